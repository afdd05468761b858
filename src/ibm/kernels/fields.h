/* Moves, comparisons and translation. Overlapping operands behave as if taken a byte at a time. */
#pragma once

#include <stdbool.h>

#include "ibm/kernels/kernel.h"

/* Whether a byte of `first` is stored and then fetched again as part of `second`. */
static inline bool overlaps_destructively(const uint8_t *first, const uint8_t *second,
                                          uint32_t length)
{
    return (uintptr_t)first - (uintptr_t)second - 1 < length - 1;
}

Kernel field_move, field_move_numerics, field_move_zones, field_move_inverse;
Kernel field_and, field_or, field_xor, field_compare;
Kernel field_pack, field_unpack, field_move_with_offset;

/* `options` is the argument whose function byte is the first of `second`. */
Kernel field_translate;

/* Gives the place of the first argument with a function byte other than zero, or the length. */
Kernel field_scan;

/* Gives the number of bytes that are equal before any differ. The length may be a whole block. */
Kernel field_match;
