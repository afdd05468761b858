/* The wiring of System/360 and System/370: channels, and the timers of ibm/timers.h. */
#include "ibm/wiring.h"

#include <inttypes.h>

#include "ibm/interruption.h"

static void create(IbmSystem *system, const Model *model)
{
    system->channels = channels_create(model, &system->storage, &system->machine.clock);
}

static void destroy(IbmSystem *system)
{
    channels_destroy(system->channels);
}

static void walk_state(IbmSystem *system, StateWalk *walk)
{
    channels_walk_state(system->channels, walk);
}

static void reset(IbmSystem *system, bool clear)
{
    (void)clear;
    channels_reset(system->channels);
}

static bool attach(IbmSystem *system, Device *device, Error *error)
{
    if (device_class(device) == DEVICE_PAPER_TAPE || device_class(device) == DEVICE_TIMED)
        return error_set(error, "only the nssc2 has devices of this type");
    if (device_class(device) == DEVICE_DRUM)
        return error_set(error, "only the u1100 has devices of this type");
    return channels_attach(system->channels, device, error);
}

static void detach(IbmSystem *system, uint16_t address)
{
    channels_detach(system->channels, address);
}

static Device *device_at(const IbmSystem *system, size_t index)
{
    return channels_device_at(system->channels, index);
}

static void begin_load(IbmSystem *system, uint16_t device)
{
    channels_begin_load(system->channels, device);
}

static LoadProgress follow_load(IbmSystem *system, Error *error)
{
    Cpu *cpu = &system->cpu;
    LoadProgress progress = channels_load_progress(system->channels, error);

    if (progress != LOAD_COMPLETE)
        return progress;
    interrupt_load(cpu, cpu->load_device);
    if (!cpu->psw_is_invalid)
        return LOAD_COMPLETE;
    error_set(error, "device %03X gave the PSW %016" PRIX64 ", which is not valid in EC mode",
              cpu->load_device, cpu_psw(cpu));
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
};
