/*
 * A drum of 36-bit words. The file begins with "FERRDRUM", the version of the format and the
 * number of words, each number in four bytes. Five bytes follow for each word. All are big-endian.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/error.h"
#include "core/medium.h"

enum {
    FEWEST_DRUM_WORDS = 1024,
    MOST_DRUM_WORDS = 1 << 24,
};

typedef struct Drum {
    Medium *medium;
    uint32_t size; /* in words */
} Drum;

bool drum_recognise(const uint8_t *bytes, size_t size);

/* Makes a file of zeros. It never replaces one. */
bool drum_create(const char *path, uint32_t words, Error *error);
bool drum_open(Drum *drum, struct Outside *outside, const char *path, MediumUse use, Error *error);

/* The words must be on the drum. */
bool drum_read(const Drum *drum, uint32_t address, uint64_t *words, size_t count, Error *error);
bool drum_write(Drum *drum, uint32_t address, const uint64_t *words, size_t count, Error *error);
