/*
 * The last instructions before an abend, at no cost to each instruction. Now and then the program's
 * storage and registers are copied, and what the services do to them is noted. A second machine
 * can then run the end again, and take the last steps one by one.
 */
#pragma once

#include "core/buffer.h"
#include "ibm/system.h"

enum {
    HISTORY_STEPS = 12
};

typedef struct Registers {
    uint64_t psw;
    uint32_t general[16];
    uint64_t floating[4];
} Registers;

/* A copy of the machine, and what the services did after it. */
typedef struct Epoch {
    uint64_t start; /* as Machine.instructions counts */
    Registers registers;
    Buffer storage;
    Buffer changes;
} Epoch;

/* Empty when zeroed. */
typedef struct History {
    Epoch older;
    Epoch newer;
    uint64_t latest; /* the count at which it last kept up */
} History;

typedef struct Step {
    uint32_t address;
    uint8_t bytes[6];
} Step;

/* Call it first before the program starts. It can change nothing from `top` on. */
void history_keep_up(History *history, const IbmSystem *system, uint32_t top);

/* After a state has been loaded. If that is of another moment, what went before is not known. */
void history_resume(History *history, const IbmSystem *system, uint32_t top);

/* For a service: what it is storing, and the registers that it returns with. */
void history_note_store(History *history, const IbmSystem *system, uint32_t address,
                        uint32_t length);
void history_note_registers(History *history, const IbmSystem *system);

/*
 * Gives the last steps, oldest first, and returns their number. The very last is the one that was
 * interrupted, at `address`. There are none if the run does not repeat, because the program
 * followed the host's clock or the operator changed it.
 */
size_t history_recall(const History *history, const IbmSystem *system, uint32_t address,
                      Step steps[HISTORY_STEPS]);
void history_free(History *history);
