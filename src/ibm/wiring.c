/* The wiring of System/360 and System/370: channels, and the timers of ibm/timers.h. */
#include "ibm/wiring.h"

#include <inttypes.h>

#include "ibm/interruption.h"

static void create(IbmSystem *system, const Model *model)
{
    for (uint32_t set = 0; set <= system->processors.count; set++)
        system->channel_sets[set] =
            channels_create(model, &system->storage, &system->machine.clock);
}

static void destroy(IbmSystem *system)
{
    for (uint32_t set = 0; set <= system->processors.count; set++)
        channels_destroy(system->channel_sets[set]);
}

static void walk_state(IbmSystem *system, StateWalk *walk)
{
    for (uint32_t set = 0; set < system->processors.count; set++)
        channels_walk_state(system->channel_sets[set], set, walk);
}

static void reset(Cpu *cpu, bool clear)
{
    (void)clear;
    channels_reset(cpu->channels);
}

static bool attach(IbmSystem *system, Device *device, Error *error)
{
    uint16_t address = device_address(device);
    uint32_t count = system->processors.count;

    if (device_class(device) == DEVICE_PAPER_TAPE || device_class(device) == DEVICE_TIMED)
        return error_set(error, "only the nssc2 has devices of this type");
    if (device_class(device) == DEVICE_DRUM)
        return error_set(error, "only the u1100 has devices of this type");
    if (address >= count * CHANNEL_SET_SIZE)
        return error_set(error,
                         "device %03X: the highest address is %X, with a channel set of 2000 "
                         "addresses for each processor",
                         address, count * CHANNEL_SET_SIZE - 1);
    return channels_attach(ibm_channels_of(system, address), device, error);
}

static void detach(IbmSystem *system, uint16_t address)
{
    channels_detach(ibm_channels_of(system, address), address);
}

static Device *device_at(const IbmSystem *system, size_t index)
{
    for (uint32_t set = 0; set < system->processors.count; set++) {
        size_t count = channels_device_count(system->channel_sets[set]);

        if (index < count)
            return channels_device_at(system->channel_sets[set], index);
        index -= count;
    }
    return NULL;
}

static void begin_load(IbmSystem *system, uint16_t device)
{
    channels_begin_load(ibm_channels_of(system, device), device);
}

static void raise_check(Cpu *cpu, uint32_t conditions)
{
    if (conditions & CHECK_CLOCK_DAMAGE)
        timers_set_tod_state(cpu, TOD_ERROR);
    machine_check_raise(cpu, (Malfunction){conditions, 0});
}

static const char *why_invalid(const Cpu *cpu)
{
    if (cpu->psw.key && !cpu_has(cpu, FEATURE_PROTECTION))
        return "without storage protection";
    return cpu_in_ec_mode(cpu) ? "in EC mode" : "without EC mode";
}

static LoadProgress follow_load(IbmSystem *system, Error *error)
{
    Cpu *cpu = &system->cpu;
    LoadProgress progress =
        channels_load_progress(ibm_channels_of(system, cpu->load_device), error);

    if (progress != LOAD_COMPLETE)
        return progress;
    interrupt_load(cpu, cpu->load_device % CHANNEL_SET_SIZE);
    if (!cpu->psw_is_invalid)
        return LOAD_COMPLETE;
    error_set(error, "device %03X gave the PSW %016" PRIX64 ", which is not valid %s",
              cpu->load_device, cpu_psw(cpu), why_invalid(cpu));
    return LOAD_FAILED;
}

const Wiring mainframe_wiring = {
    .create = create,
    .destroy = destroy,
    .walk_state = walk_state,
    .reset = reset,
    .attach = attach,
    .detach = detach,
    .device_at = device_at,
    .begin_load = begin_load,
    .follow_load = follow_load,
    .follow = timers_follow,
    .is_possible = interruption_is_possible,
    .is_due = interruption_is_due,
    .take = interruption_take,
    .interrupt_program = interrupt_program,
    .raise_check = raise_check,
};
