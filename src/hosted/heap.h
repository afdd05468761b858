/* The storage that GETMAIN gives out: whole doublewords, first fit, each in a subpool. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/state.h"

enum {
    DOUBLEWORD = 8,
    LAST_SUBPOOL = 127, /* that a program in the problem state may use */
};

typedef struct Heap {
    uint32_t start;
    uint32_t count;        /* of doublewords, as are the next two */
    uint32_t lowest_free;  /* none below it is free */
    uint32_t highest;      /* none from it on has ever been given out */
    uint32_t ever_highest; /* in any state that has been walked */
    uint8_t *owners;       /* by doubleword: 0 if it is free, else its subpool plus one */
} Heap;

void heap_init(Heap *heap, uint32_t start, uint32_t end);
void heap_free(Heap *heap);
void heap_walk_state(Heap *heap, StateWalk *walk);

/* The address, or 0 if there is no room. `boundary` is a power of two, from DOUBLEWORD up. */
uint32_t heap_obtain(Heap *heap, uint32_t length, uint32_t boundary, uint32_t subpool);

/* How many of these bytes, from the first on, the subpool holds. Whole doublewords are counted. */
uint32_t heap_held(const Heap *heap, uint32_t address, uint32_t length, uint32_t subpool);

/* Fails, changing nothing, unless the subpool has all of it. */
bool heap_release(Heap *heap, uint32_t address, uint32_t length, uint32_t subpool);
void heap_release_subpool(Heap *heap, uint32_t subpool);

/* The length of the largest free area. */
uint32_t heap_largest(const Heap *heap);

/* The address after all that was ever given out. */
static inline uint32_t heap_top(const Heap *heap)
{
    return heap->start + heap->highest * DOUBLEWORD;
}
