/* A whole machine of the System/360 family, and the controls of its operator. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/error.h"
#include "core/machine.h"
#include "devices/device.h"
#include "ibm/channel/channels.h"
#include "ibm/cpu.h"
#include "ibm/direct.h"
#include "ibm/faults.h"
#include "ibm/model.h"
#include "ibm/processors.h"
#include "ibm/storage.h"

enum {
    SMALLEST_STORAGE = 8 * 1024
};

/* How a machine differs from the plain one of its model, for which all this is zero. */
typedef struct IbmSetup {
    uint32_t cpu_count;
    uint32_t added_features;
    uint32_t removed_features;
    uint16_t model_number; /* replaces that of the CPU identification */
    bool is_seeded;        /* the turns of the processors have lengths that follow from `seed` */
    uint64_t seed;
} IbmSetup;

typedef struct IbmOptions {
    const Model *model;
    uint32_t storage_size; /* a multiple of 2K, from 8K to the model's address space */
    Engine engine;
    ClockKind clock;
    uint64_t cpu_id;            /* what STORE CPU ID gives: version, serial and model; 0 for ours */
    int64_t tod_offset_seconds; /* added to the date that the time-of-day clock starts from */
    IbmSetup setup;
} IbmOptions;

/* One block of address space, so that translated code reaches all of it from one register. */
typedef struct IbmSystem {
    Machine machine;
    DeviceRoom room;
    Model model; /* with the features that this machine has */
    Processors processors;
    TodClock tod;
    DirectControl direct;
    Injections faults;
    /* One for each processor, then an empty one; or else the next, as the wiring has it. */
    Channels *channel_sets[MOST_CPUS + 1];
    struct Nssc *nssc;
    struct Translator *translator; /* NULL when only the interpreter runs */
    Error engine_fallback;         /* why, if that is not what the options asked for; else empty */
    CommandLink commands;
    bool takes_commands; /* by DIAGNOSE 8 */
    Cpu cpu;             /* between runs, the processor that is selected */
    Storage storage;
} IbmSystem;

static inline IbmSystem *ibm_system_of(const Cpu *cpu)
{
    return (IbmSystem *)cpu->machine;
}

/* Those of the channel set that a device's address names. */
static inline Channels *ibm_channels_of(const IbmSystem *system, uint16_t device)
{
    return system->channel_sets[MIN((uint32_t)device / CHANNEL_SET_SIZE, system->processors.count)];
}

/* A stopped machine with no devices. machine_destroy releases it. */
IbmSystem *ibm_create(const IbmOptions *options, Error *error);

/* The machine owns a device until it is detached. */
bool ibm_attach(IbmSystem *system, Device *device, Error *error);
void ibm_detach(IbmSystem *system, uint16_t address);

/* NULL if there is none. The index is in order of address. */
Device *ibm_device(const IbmSystem *system, uint16_t address);
Device *ibm_device_at(const IbmSystem *system, size_t index);

/* Chooses the processor that the functions below act on, which changes nothing for the guest. */
void ibm_select(IbmSystem *system, uint32_t address);

/* Holds the whole machine, and lets those processors go on that it stopped. */
void ibm_stop(IbmSystem *system);
void ibm_resume(IbmSystem *system);

/* The operator's keys. Their effects unfold in machine_run. To start is to resume as well. */
void ibm_start(IbmSystem *system);
void ibm_start_selected(IbmSystem *system);
void ibm_stop_selected(IbmSystem *system);
void ibm_restart(IbmSystem *system);
void ibm_interrupt_key(IbmSystem *system);
void ibm_reset(IbmSystem *system, bool clear);
void ibm_load(IbmSystem *system, uint16_t device, bool clear);
bool ibm_store_status(IbmSystem *system, Error *error);

/* What the machine or one processor is doing now, without taking any interruption. */
Activity ibm_activity(const IbmSystem *system);
Activity ibm_cpu_activity(const Cpu *cpu);

/*
 * Between runs, the general and floating-point registers, psw.address and psw.cc of system->cpu
 * may be changed directly, and storage through storage_write. The rest goes through these.
 */
uint64_t ibm_psw(const IbmSystem *system);
void ibm_set_psw(IbmSystem *system, uint64_t psw);
void ibm_set_control_register(IbmSystem *system, uint32_t number, uint32_t value);

/* Whether instruction and operand addresses are virtual now. */
bool ibm_is_translating(const IbmSystem *system);

/* Gives the real address by the current tables, whatever the PSW says, and changes nothing. */
bool ibm_translate(const IbmSystem *system, uint32_t address, uint32_t *real, Error *error);

/*
 * The run ends, with STOP_BREAKPOINT, before an instruction at this logical address. The next one
 * carries on without stopping there again at once, as it does after ibm_start.
 * The addresses are in system->cpu.breakpoints, once for each time that they were added.
 */
void ibm_add_breakpoint(IbmSystem *system, uint32_t address);
bool ibm_remove_breakpoint(IbmSystem *system, uint32_t address);

/* The run ends, with STOP_WATCHPOINT, after anything changes these real locations. */
void ibm_add_watchpoint(IbmSystem *system, uint32_t address, uint32_t length);
void ibm_remove_watchpoint(IbmSystem *system, uint32_t address, uint32_t length);
