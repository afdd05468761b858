/* Decimal numbers as fixed-point and floating-point constants, exactly rounded. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/big.h"

enum {
    MAX_NUMBER_DIGITS = 200 /* a Big holds these at any exponent and scale that could fit */
};

/* digits × 10^exponent */
typedef struct Number {
    Big digits;
    int32_t exponent;
    bool negative;
} Number;

typedef enum Fit {
    FIT_GOOD,
    FIT_TOO_LARGE,
    FIT_TOO_SMALL,
} Fit;

void number_append_digit(Number *number, uint32_t digit);

/* The number × 2^scale as a signed integer of `bits` bits, at most 64. A half rounds outwards. */
Fit number_to_fixed(const Number *number, int32_t scale, uint32_t bits, uint64_t *fixed);

/*
 * Hexadecimal floating point, `scale` digits short of normalised, in the first `bits` bits of the
 * 16 bytes, which start as zeros. Beyond 64 bits it is the extended format.
 */
Fit number_to_float(const Number *number, int32_t scale, uint32_t bits, uint8_t *bytes);
