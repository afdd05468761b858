#include "ibm/wiring.h"

#include <stdlib.h>

#include "ibm/interruption.h"
#include "nssc/nssc.h"

static void create(IbmSystem *system, const Model *model)
{
    Nssc *nssc = memory_allocate(1, sizeof *nssc);

    (void)model;
    nssc->cpu = &system->cpu;
    nssc->storage = &system->storage;
    nssc->clock = &system->machine.clock;
    nssc_timers_init(nssc);
    support_init(nssc);
    for (size_t i = 0; i < PORT_COUNT; i++)
        port_init(&nssc->ports[i], nssc);
    system->nssc = nssc;
}

static Device *device_at(const IbmSystem *system, size_t index)
{
    const Nssc *nssc = system->nssc;

    for (size_t i = 0; i < PORT_COUNT; i++)
        if (nssc->ports[i].device && index-- == 0)
            return nssc->ports[i].device;
    if (nssc->support.reader && index-- == 0)
        return nssc->support.reader;
    return index == 0 ? nssc->support.typing.device : NULL;
}

static void plug(Nssc *nssc, uint16_t address, Device *device)
{
    if (address == SUPPORT_TYPEWRITER)
        support_connect_typewriter(nssc, device);
    else if (address == SUPPORT_READER)
        nssc->support.reader = device;
    else if (address < PORT_COUNT)
        port_connect(&nssc->ports[address], device);
}

static bool attach(IbmSystem *system, Device *device, Error *error)
{
    uint16_t address = device_address(device);
    DeviceClass class = device_class(device);

    if (!(class == DEVICE_TIMED && address < PORT_COUNT) &&
        !(class == DEVICE_PAPER_TAPE && address == SUPPORT_READER) &&
        !(class == DEVICE_TYPEWRITER && address == SUPPORT_TYPEWRITER))
        return error_set(error,
                         "the nssc2 takes only the types TIMED at 000 to 00F, PTR at %03X, and "
                         "1052 at %03X",
                         SUPPORT_READER, SUPPORT_TYPEWRITER);
    plug(system->nssc, address, device);
    return true;
}

static void detach(IbmSystem *system, uint16_t address)
{
    plug(system->nssc, address, NULL);
}

static void destroy(IbmSystem *system)
{
    for (Device *device; (device = device_at(system, 0));) {
        detach(system, device_address(device));
        device_destroy(device, &(Error){0});
    }
    support_free(system->nssc);
    free(system->nssc->requests.items);
    free(system->nssc);
}

/* Setting each key anew puts the locks where the processor meets them. */
static void walk_protection(Nssc *nssc, StateWalk *walk)
{
    uint8_t keys[PROTECTED_BLOCK_COUNT];

    memcpy(keys, nssc->protection, sizeof keys);
    state_bytes(walk, "protection", keys, sizeof keys);
    for (uint32_t at = 0; state_is_loading(walk) && at < nssc->storage->size;
         at += PROTECTED_BLOCK_SIZE)
        nssc_protect(nssc, at, keys[at / PROTECTED_BLOCK_SIZE]);
}

static void walk_state(IbmSystem *system, StateWalk *walk)
{
    Nssc *nssc = system->nssc;
    Device *device;

    for (size_t i = 0; (device = device_at(system, i)); i++)
        device_walk_state(device, walk);
    state_enter(walk, "nssc");
    walk_protection(nssc, walk);
    STATE_FIELD(walk, nssc, has_parity_error);
    STATE_AT_MOST(walk, nssc, buffered_exception, EXCEPTION_PARITY);
    STATE_ARRAY(walk, nssc, requests, UINT16_MAX);
    nssc_timers_walk_state(nssc, walk);
    support_walk_state(nssc, walk);
    for (size_t i = 0; i < PORT_COUNT; i++) {
        state_enter(walk, "port %zX", i);
        port_walk_state(&nssc->ports[i], walk);
        state_leave(walk);
    }
    state_leave(walk);
}

static void follow(Cpu *cpu, bool running, bool waiting)
{
    Nssc *nssc = nssc_of(cpu);

    (void)waiting;
    if (running == nssc->timers.is_running)
        return;
    nssc_timers_set_running(nssc, running);
    for (size_t i = 0; i < PORT_COUNT; i++)
        port_set_running(&nssc->ports[i], running);
}

static void raise_check(Cpu *cpu, uint32_t conditions)
{
    (void)conditions;
    nssc_of(cpu)->has_parity_error = true;
}

static void reset(Cpu *cpu, bool clear)
{
    Nssc *nssc = nssc_of(cpu);

    follow(nssc->cpu, false, false);
    nssc_timers_reset(nssc);
    support_reset(nssc);
    for (size_t i = 0; i < PORT_COUNT; i++)
        port_reset(&nssc->ports[i]);
    nssc->has_parity_error = false;
    nssc->buffered_exception = EXCEPTION_NONE;
    nssc->requests.count = 0;
    for (uint32_t at = 0; clear && at < nssc->storage->size; at += PROTECTED_BLOCK_SIZE)
        nssc_protect(nssc, at, 0);
}

static LoadProgress follow_load(IbmSystem *system, Error *error)
{
    if (!support_load(system->nssc, system->cpu.load_device, error))
        return LOAD_FAILED;
    interrupt_restart(&system->cpu);
    return LOAD_COMPLETE;
}

const Wiring nssc_wiring = {
    .create = create,
    .destroy = destroy,
    .walk_state = walk_state,
    .reset = reset,
    .attach = attach,
    .detach = detach,
    .device_at = device_at,
    .follow_load = follow_load,
    .follow = follow,
    .is_possible = nssc_interruption_is_possible,
    .is_due = nssc_interruption_is_due,
    .take = nssc_take_interruption,
    .interrupt_program = nssc_interrupt_program,
    .raise_check = raise_check,
    .foremost = nssc_foremost_exception,
    .interrupted = nssc_interrupted,
};
