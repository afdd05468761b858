#include "ibm/subject.h"

static IbmSystem *system_of(Machine *machine)
{
    return (IbmSystem *)machine;
}

static void walk_options(void *context, StateWalk *walk)
{
    IbmOptions *options = context;
    IbmSetup *setup = &options->setup;
    Buffer name = {0};

    buffer_printf(&name, "%s", options->model ? options->model->name : "");
    state_buffer(walk, SETUP_MACHINE, &name, LONGEST_MACHINE_NAME);
    options->model = ibm_model_named(buffer_text(&name));
    state_require(walk, options->model, SETUP_MACHINE);
    STATE_FIELD(walk, options, storage_size);
    STATE_FIELD(walk, setup, cpu_count);
    STATE_FIELD(walk, setup, added_features);
    STATE_FIELD(walk, setup, removed_features);
    buffer_free(&name);
}

static void walk_setup(Machine *machine, StateWalk *walk)
{
    const IbmSystem *system = system_of(machine);
    const Model *plain = ibm_model_named(system->model.name);
    IbmOptions options = {.model = plain,
                          .storage_size = system->storage.size,
                          .setup = {.cpu_count = system->processors.count,
                                    .added_features = system->model.features & ~plain->features,
                                    .removed_features = plain->features & ~system->model.features}};

    walk_options(&options, walk);
}

bool ibm_options_for(Snapshot *snapshot, IbmOptions *options, Error *error)
{
    return snapshot_load_setup(snapshot, walk_options, options, error);
}

static Device *device_at(Machine *machine, size_t index)
{
    return ibm_device_at(system_of(machine), index);
}

static bool attach(Machine *machine, Device *device, Error *error)
{
    return ibm_attach(system_of(machine), device, error);
}

static void detach(Machine *machine, uint16_t address)
{
    ibm_detach(system_of(machine), address);
}

static void stop(Machine *machine)
{
    ibm_stop(system_of(machine));
}

Subject ibm_subject(IbmSystem *system)
{
    static const SubjectOps ops = {walk_setup, device_at, attach, detach, stop};

    return (Subject){&ops, &system->machine, &system->room};
}
