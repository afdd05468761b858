/* The parts of a 36-bit word by their usual names, numbered from the left and from 1. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

static inline uint32_t half_of(uint64_t word, unsigned half)
{
    return (uint32_t)(word >> (36 - 18 * half)) & 0777777;
}

static inline uint32_t third_of(uint64_t word, unsigned third)
{
    return (uint32_t)(word >> (36 - 12 * third)) & 07777;
}

static inline uint32_t sixth_of(uint64_t word, unsigned sixth)
{
    return (uint32_t)(word >> (36 - 6 * sixth)) & 077;
}

/* Bits count from the right and from 0. */
static inline bool bit_of(uint64_t word, unsigned bit)
{
    return word >> bit & 1;
}

static inline uint64_t from_halves(uint64_t h1, uint64_t h2)
{
    return (h1 & 0777777) << 18 | (h2 & 0777777);
}

static inline uint64_t with_sixth(uint64_t word, unsigned sixth, uint64_t value)
{
    unsigned shift = 36 - 6 * sixth;

    return (word & ~(UINT64_C(077) << shift)) | (value & 077) << shift;
}
