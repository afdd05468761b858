#include "univac/subject.h"

static UnivacSystem *system_of(Machine *machine)
{
    return (UnivacSystem *)machine;
}

static void walk_module(ModuleOptions *module, StateWalk *walk)
{
    STATE_AT_MOST(walk, module, kind, MODULE_WORD);
    for (size_t i = 0; i < ESI_INTERFACES; i++) {
        state_enter(walk, "interface %zu", i);
        state_number(walk, "mode", &module->interfaces[i], sizeof(InterfaceMode), INTERFACE_HALF);
        state_leave(walk);
    }
    STATE_FIELD(walk, module, is_expanded);
    STATE_FIELD(walk, module, is_back_to_back);
}

static void walk_options(void *context, StateWalk *walk)
{
    UnivacOptions *options = context;
    Buffer name = {0};

    buffer_printf(&name, UNIVAC_NAME);
    state_buffer(walk, SETUP_MACHINE, &name, LONGEST_MACHINE_NAME);
    buffer_free(&name);
    STATE_FIELD(walk, options, storage_size);
    STATE_FIELD(walk, options, storage_first);
    STATE_FIELD(walk, options, cpus);
    STATE_FIELD(walk, options, module_select);
    STATE_FIELD(walk, options, serial_number);
    STATE_FIELD(walk, options, recovery_seconds);
    STATE_FIELD(walk, options, system_status);
    STATE_AT_MOST(walk, options, io.units, (1U << MOST_IOUS) - 1);
    state_require(walk, (options->system_status[0] | options->system_status[1]) <= WORD_MASK,
                  "system_status");
    for (size_t unit = 0; unit < MOST_IOUS; unit++) {
        for (size_t channel = 0;
             MAX(options->io.units, 1) >> unit & 1 && channel < CHANNELS_PER_IOU; channel++) {
            state_enter(walk, "channel %zu.%zu", unit, channel);
            walk_module(&options->io.modules[unit][channel], walk);
            state_leave(walk);
        }
    }
}

static void walk_setup(Machine *machine, StateWalk *walk)
{
    walk_options(&system_of(machine)->options, walk);
}

bool univac_options_for(Snapshot *snapshot, UnivacOptions *options, Error *error)
{
    return snapshot_load_setup(snapshot, walk_options, options, error);
}

static Device *device_at(Machine *machine, size_t index)
{
    return univac_io_device_at(system_of(machine)->io, index);
}

static bool attach(Machine *machine, Device *device, Error *error)
{
    return univac_io_attach(system_of(machine)->io, device, error);
}

static void detach(Machine *machine, uint16_t address)
{
    univac_io_detach(system_of(machine)->io, address);
}

static void stop(Machine *machine)
{
    univac_stop(system_of(machine));
}

Subject univac_subject(UnivacSystem *system)
{
    static const SubjectOps ops = {walk_setup, device_at, attach, detach, stop};

    return (Subject){&ops, &system->machine, &system->room};
}
