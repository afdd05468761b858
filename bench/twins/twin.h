/*
 * A twin does the work of the deck of the same name as one would in C, and prints the deck's
 * checksum. Its time is the limit that a translator could approach.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

/* Keeps a call a call, where the calls are the work. */
#define ROUTINE static __attribute__((noinline))

static inline uint32_t draw(uint32_t *seed)
{
    return *seed = *seed * 69069 + 1;
}

static inline uint32_t word_at(const uint8_t *bytes)
{
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

static inline int finish(uint32_t checksum)
{
    return printf("%08X\n", checksum) < 0;
}
