/* Unsigned integers of up to 2,048 bits, for exact conversion between decimal and binary. */
#pragma once

#include <stdint.h>

enum {
    LIMB_BITS = 32,
    BIG_LIMBS = 64 /* the caller bounds its exponents so that results fit */
};

/* The least significant limb is first. Zero has no limbs. */
typedef struct Big {
    uint32_t count;
    uint32_t limbs[BIG_LIMBS];
} Big;

Big big_of(uint64_t number);

/* The last 64 bits. */
uint64_t big_low(const Big *big);

void big_multiply_add(Big *big, uint32_t factor, uint32_t addend);

/* Returns the remainder. */
uint32_t big_divide(Big *big, uint32_t divisor);

/* Multiplies by base^power, dropping any fraction. */
void big_scale(Big *big, uint32_t base, int32_t power);

int32_t big_bit_length(const Big *big);
uint32_t big_bit(const Big *big, uint32_t place);
