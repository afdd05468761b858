/* The free space of a compressed file. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/memory.h"

enum {
    SMALLEST_HOLE = 8 /* a hole holds its own link in the file's list */
};

typedef struct Hole {
    uint32_t offset;
    uint32_t length;
} Hole;

typedef struct Space {
    ARRAY(Hole) holes; /* in order; none touches another, or the end */
    uint32_t end;
} Space;

/* Takes the first place that fits. False if the file would pass 4 GB. */
bool space_allocate(Space *space, uint32_t length, uint32_t *offset);
void space_release(Space *space, uint32_t offset, uint32_t length);

/* Of all the holes. */
uint32_t space_free_bytes(const Space *space);
