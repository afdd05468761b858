#include "hosted/heap.h"

#include <stdlib.h>
#include <string.h>

#include "core/memory.h"

void heap_init(Heap *heap, uint32_t start, uint32_t end)
{
    *heap = (Heap){.start = start, .count = (end - start) / DOUBLEWORD};
    heap->owners = memory_allocate(heap->count + 1, 1);
}

void heap_free(Heap *heap)
{
    free(heap->owners);
}

static bool is_page_used(const void *context, size_t offset)
{
    return offset < ((const Heap *)context)->ever_highest;
}

static void store_page(void *context, size_t offset, const uint8_t *bytes, size_t size)
{
    Heap *heap = context;

    memcpy(heap->owners + offset, bytes, size);
    heap->ever_highest = MAX(heap->ever_highest, (uint32_t)(offset + size));
}

void heap_walk_state(Heap *heap, StateWalk *walk)
{
    heap->ever_highest = MAX(heap->ever_highest, heap->highest);
    state_enter(walk, "heap");
    state_storage(walk, "owners",
                  &(StateStorage){heap->owners, heap->count, heap, is_page_used, store_page});
    STATE_AT_MOST(walk, heap, lowest_free, heap->count);
    STATE_AT_MOST(walk, heap, highest, heap->count);
    state_leave(walk);
}

static uint32_t doublewords(uint32_t length)
{
    return length / DOUBLEWORD + (length % DOUBLEWORD != 0);
}

/* The spare entry after the last is always free, and ends the search. */
static uint32_t next_free(const Heap *heap, uint32_t from)
{
    return (uint32_t)((const uint8_t *)rawmemchr(heap->owners + from, 0) - heap->owners);
}

/* How many doublewords from `first` on, up to `most`, have that owner. */
static uint32_t run_length(const Heap *heap, uint32_t first, uint32_t most, uint32_t owner)
{
    uint32_t count = 0;

    most = MIN(most, heap->count - first);
    while (count < most && heap->owners[first + count] == owner)
        count++;
    return count;
}

uint32_t heap_obtain(Heap *heap, uint32_t length, uint32_t boundary, uint32_t subpool)
{
    uint32_t wanted = doublewords(length);

    heap->lowest_free = next_free(heap, heap->lowest_free);
    for (uint32_t first = heap->lowest_free;;) {
        first += (0 - (heap->start + first * DOUBLEWORD)) % boundary / DOUBLEWORD;
        if (first + wanted > heap->count)
            return 0;

        uint32_t found = run_length(heap, first, wanted, 0);

        if (found == wanted) {
            memset(heap->owners + first, (int)subpool + 1, wanted);
            heap->highest = MAX(heap->highest, first + wanted);
            return heap->start + first * DOUBLEWORD;
        }
        first = next_free(heap, first + found);
    }
}

uint32_t heap_held(const Heap *heap, uint32_t address, uint32_t length, uint32_t subpool)
{
    uint32_t first = (address - heap->start) / DOUBLEWORD;

    if (address < heap->start || first >= heap->count)
        return 0;
    return run_length(heap, first, doublewords(length), subpool + 1) * DOUBLEWORD;
}

bool heap_release(Heap *heap, uint32_t address, uint32_t length, uint32_t subpool)
{
    uint32_t first = (address - heap->start) / DOUBLEWORD;
    uint32_t count = doublewords(length);

    if (!length || heap_held(heap, address, length, subpool) < length)
        return false;
    memset(heap->owners + first, 0, count);
    heap->lowest_free = MIN(heap->lowest_free, first);
    return true;
}

void heap_release_subpool(Heap *heap, uint32_t subpool)
{
    for (uint32_t i = 0; i < heap->highest; i++)
        if (heap->owners[i] == subpool + 1)
            heap->owners[i] = 0;
    heap->lowest_free = 0;
}

uint32_t heap_largest(const Heap *heap)
{
    uint32_t largest = 0;

    for (uint32_t first = next_free(heap, heap->lowest_free); first < heap->count;) {
        uint32_t found = run_length(heap, first, heap->count, 0);

        largest = MAX(largest, found);
        first = next_free(heap, first + found);
    }
    return largest * DOUBLEWORD;
}
