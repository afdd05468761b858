/* The input/output units, as the processors see them (section 6). */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/error.h"
#include "core/state.h"
#include "univac/interrupt.h"

typedef struct UnivacIo UnivacIo;
struct UnivacSystem;

typedef struct UnivacIoOptions {
    uint32_t units; /* a bit for each one in the application; 0 for IOU 0 alone */
} UnivacIoOptions;

UnivacIo *univac_io_create(struct UnivacSystem *system, const UnivacIoOptions *options);
void univac_io_destroy(UnivacIo *io);
void univac_io_clear(UnivacIo *io);
void univac_io_walk_state(UnivacIo *io, StateWalk *walk);

/* Carries out the instruction in this processor's CAW, and returns the condition code. */
uint32_t univac_io_execute(UnivacIo *io, uint32_t cpu);

/*
 * Returns the interrupt of highest priority that this processor may have, with its IAW and CSW
 * stored, or INTERRUPT_NONE. It is asked between slices, so new status must end the slice.
 */
UnivacInterrupt univac_io_take_interrupt(UnivacIo *io, uint32_t cpu);

/* Begins the initial load, which ends in a normal status interrupt or in STOP_LOAD_FAILED. */
bool univac_io_load(UnivacIo *io, uint16_t device, uint32_t cpu, Error *error);
