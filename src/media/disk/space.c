#include "media/disk/space.h"

#include <string.h>

static void remove_hole(Space *space, size_t index)
{
    Hole *hole = &space->holes.items[index];

    memmove(hole, hole + 1, (--space->holes.count - index) * sizeof *hole);
}

bool space_allocate(Space *space, uint32_t length, uint32_t *offset)
{
    for (size_t i = 0; i < space->holes.count; i++) {
        Hole *hole = &space->holes.items[i];

        if (hole->length != length && hole->length < length + SMALLEST_HOLE)
            continue;
        *offset = hole->offset;
        hole->offset += length;
        hole->length -= length;
        if (hole->length == 0)
            remove_hole(space, i);
        return true;
    }
    if (length >= UINT32_MAX - space->end)
        return false;
    *offset = space->end;
    space->end += length;
    return true;
}

static size_t first_hole_after(const Space *space, uint32_t offset)
{
    size_t low = 0;

    for (size_t high = space->holes.count; low < high;) {
        size_t middle = (low + high) / 2;

        if (space->holes.items[middle].offset < offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void space_release(Space *space, uint32_t offset, uint32_t length)
{
    size_t index = first_hole_after(space, offset);
    Hole *holes = space->holes.items;

    if (index < space->holes.count && holes[index].offset == offset + length) {
        length += holes[index].length;
        remove_hole(space, index);
    }
    if (index && holes[index - 1].offset + holes[index - 1].length == offset) {
        offset = holes[--index].offset;
        length += holes[index].length;
        remove_hole(space, index);
    }
    if (offset + length == space->end) {
        space->end = offset;
        return;
    }
    ARRAY_PUSH(&space->holes, (Hole){0});
    holes = space->holes.items;
    memmove(holes + index + 1, holes + index, (space->holes.count - 1 - index) * sizeof *holes);
    holes[index] = (Hole){offset, length};
}

uint32_t space_free_bytes(const Space *space)
{
    uint32_t total = 0;

    for (size_t i = 0; i < space->holes.count; i++)
        total += space->holes.items[i].length;
    return total;
}
