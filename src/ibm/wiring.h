/*
 * What surrounds a processor, and differs wholesale between models: interruptions, timers, input
 * and output, reset and loading. A model names its wiring.
 */
#pragma once

#include "ibm/system.h"

typedef struct Wiring {
    void (*create)(IbmSystem *system, const Model *model);
    void (*destroy)(IbmSystem *system);
    void (*walk_state)(IbmSystem *system, StateWalk *walk);
    void (*reset)(Cpu *cpu, bool clear);

    bool (*attach)(IbmSystem *system, Device *device, Error *error);
    void (*detach)(IbmSystem *system, uint16_t address);
    Device *(*device_at)(const IbmSystem *system, size_t index);

    /* Loads the first PSW too, once it is there. */
    LoadProgress (*follow_load)(IbmSystem *system, Error *error);

    /* Tells the timers what the processor is doing. */
    void (*follow)(Cpu *cpu, bool running, bool waiting);

    /* For interruptions between instructions: whether the PSW allows any, and one is pending. */
    bool (*is_possible)(const Cpu *cpu);
    bool (*is_due)(const Cpu *cpu);
    void (*take)(Cpu *cpu);
    void (*interrupt_program)(Cpu *cpu, Exception exception);
    /* An injected machine check, as ibm/machine_check.h writes it. */
    void (*raise_check)(Cpu *cpu, uint32_t conditions);

    /* The rest are optional. */
    void (*begin_load)(IbmSystem *system, uint16_t device);
    /* Which exception is reported for an instruction whose handler has found this one. */
    Exception (*foremost)(const Cpu *cpu, Code code, Exception found);
    /* Follows an interruption of any class. */
    void (*interrupted)(Cpu *cpu);
} Wiring;

static inline const Wiring *wiring_of(const IbmSystem *system)
{
    return system->cpu.model->wiring;
}

extern const Wiring mainframe_wiring;
extern const Wiring nssc_wiring;
