/* Holds a machine back to a rate of instructions. It is the host's affair: no guest can tell. */
#pragma once

#include <stdint.h>

typedef struct Pace {
    uint64_t rate; /* instructions a second; zero for as many as the host can do */
    uint64_t due;  /* the host's monotonic time by which those so far should have been done */
} Pace;

/* How many instructions may run before the next look at the time. */
uint64_t pace_stride(const Pace *pace);

/* The nanoseconds that must pass before any more may. */
uint64_t pace_delay(const Pace *pace);
void pace_count(Pace *pace, uint64_t instructions);
