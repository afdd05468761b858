#include "asm/ordinary/number.h"

#include "core/memory.h"

enum {
    GREATEST_EXPONENT = 150, /* above this, nothing but zero fits */
    LEAST_EXPONENT = -400,   /* below it, everything rounds to zero */

    /* Binary places enough for the last bit of the smallest extended number. */
    FLOAT_PLACES = 512,
    EXPONENT_BIAS = 64,
    CHARACTERISTIC_MASK = 0x7F,
    LONG_FRACTION_BITS = 56,
};

/* The whole part of the magnitude × 2^places. Multiplying before dividing keeps it exact. */
static Big whole_part(const Number *number, int32_t places)
{
    Big big = number->digits;
    int32_t exponent = MAX(number->exponent, LEAST_EXPONENT);

    big_scale(&big, 2, MAX(places, 0));
    big_scale(&big, 10, exponent);
    big_scale(&big, 2, MIN(places, 0));
    return big;
}

/* Drops the last bit, and rounds by it. */
static void round_off(Big *big)
{
    big_multiply_add(big, 1, 1);
    big_divide(big, 2);
}

void number_append_digit(Number *number, uint32_t digit)
{
    big_multiply_add(&number->digits, 10, digit);
}

Fit number_to_fixed(const Number *number, int32_t scale, uint32_t bits, uint64_t *fixed)
{
    *fixed = 0;
    if (!number->digits.count)
        return FIT_GOOD;
    if (number->exponent > GREATEST_EXPONENT)
        return FIT_TOO_LARGE;

    Big big = whole_part(number, scale + 1);

    round_off(&big);
    *fixed = big_low(&big);
    if (big.count > 2 || *fixed > (UINT64_C(1) << (bits - 1)) - !number->negative)
        return FIT_TOO_LARGE;
    if (number->negative)
        *fixed = 0 - *fixed;
    return FIT_GOOD;
}

static void store_fraction(const Big *fraction, uint32_t bits, uint8_t *bytes)
{
    for (uint32_t i = 0; i < bits; i++) {
        uint32_t place = i + (i < LONG_FRACTION_BITS ? 8 : 16);

        bytes[place / 8] |= (uint8_t)(big_bit(fraction, bits - 1 - i) << (7 - place % 8));
    }
}

Fit number_to_float(const Number *number, int32_t scale, uint32_t bits, uint8_t *bytes)
{
    int32_t fraction_bits = (int32_t)(bits <= 64 ? MAX(bits, 8) - 8 : MAX(bits, 72) - 16);

    if (!number->digits.count)
        return FIT_GOOD;
    if (number->exponent > GREATEST_EXPONENT)
        return FIT_TOO_LARGE;

    Big fraction = whole_part(number, FLOAT_PLACES);
    int32_t exponent = (big_bit_length(&fraction) + 3) / 4 - FLOAT_PLACES / 4 + scale;

    if (!fraction.count || exponent < -EXPONENT_BIAS - 1)
        return FIT_TOO_SMALL;
    big_scale(&fraction, 2, fraction_bits + 1 - FLOAT_PLACES - 4 * exponent);
    round_off(&fraction);
    if (big_bit_length(&fraction) > MAX(fraction_bits - 4 * scale, 0) && fraction_bits) {
        big_divide(&fraction, 16);
        exponent++;
    }
    if (exponent < -EXPONENT_BIAS)
        return FIT_TOO_SMALL;
    if (exponent >= EXPONENT_BIAS)
        return FIT_TOO_LARGE;
    bytes[0] = bytes[8] = number->negative ? 0x80 : 0;
    bytes[0] |= (uint8_t)(exponent + EXPONENT_BIAS);
    bytes[8] |=
        (uint8_t)((exponent + EXPONENT_BIAS - LONG_FRACTION_BITS / 4) & CHARACTERISTIC_MASK);
    store_fraction(&fraction, (uint32_t)fraction_bits, bytes);
    return FIT_GOOD;
}
