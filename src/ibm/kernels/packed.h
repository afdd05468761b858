/* Arithmetic on packed decimal fields of up to 31 digits. */
#pragma once

#include <stdbool.h>

#include "ibm/kernels/kernel.h"

enum {
    LONGEST_PACKED = 16
};

Kernel packed_add, packed_subtract, packed_zero_and_add, packed_compare;

/* Only for lengths that suit them. */
Kernel packed_multiply, packed_divide;

static inline bool packed_lengths_suit_product(uint32_t first_length, uint32_t second_length)
{
    return second_length <= 8 && second_length < first_length;
}

/* `options` also holds the shift, six bits with a sign, and the rounding digit. */
enum {
    PACKED_SHIFT_AT = 8,
    PACKED_ROUNDING_AT = 16,
};
Kernel packed_shift_and_round;

/* A doubleword of 15 digits and a sign. */
#define PACKED_INVALID INT64_MIN
int64_t packed_to_binary(uint64_t doubleword);
uint64_t packed_from_binary(int32_t number, bool ascii);
