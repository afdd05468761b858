/* Floating-point numbers (section 4.2.8). A negative one is the complement of its magnitude. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "univac/word.h"

typedef struct FloatFormat {
    uint32_t words;
    uint32_t mantissa_bits;
    int32_t bias; /* half the range of characteristics */
} FloatFormat;

#define SINGLE_FLOAT ((FloatFormat){1, 27, 0200})
#define DOUBLE_FLOAT ((FloatFormat){2, 60, 02000})

typedef struct Float {
    bool is_negative;
    int32_t characteristic;
    uint64_t mantissa; /* its magnitude */
} Float;

static inline DoubleWord float_ones(FloatFormat format)
{
    return format.words == 1 ? WORD_MASK : DOUBLE_MASK;
}

static inline Float float_unpack(FloatFormat format, DoubleWord bits)
{
    bool is_negative = bits >> (format.words * WORD_BITS - 1);
    DoubleWord magnitude = is_negative ? bits ^ float_ones(format) : bits;

    return (Float){is_negative, (int32_t)(magnitude >> format.mantissa_bits),
                   (uint64_t)magnitude & word_ones(format.mantissa_bits)};
}

static inline bool float_fits(FloatFormat format, Float number)
{
    return number.characteristic >= 0 && number.characteristic < 2 * format.bias;
}

/* A number whose characteristic does not fit becomes the zero of its sign. */
static inline DoubleWord float_pack(FloatFormat format, Float number)
{
    DoubleWord magnitude = 0;

    if (float_fits(format, number))
        magnitude = (DoubleWord)number.characteristic << format.mantissa_bits | number.mantissa;
    return number.is_negative ? magnitude ^ float_ones(format) : magnitude;
}

/* Gives `number` a mantissa of any length, normalized. Bits shifted out on the right are lost. */
static inline Float float_normalized(FloatFormat format, Float number, DoubleWord mantissa)
{
    int32_t excess = mantissa ? (int32_t)bit_length(mantissa) - (int32_t)format.mantissa_bits : 0;

    number.characteristic += excess;
    number.mantissa = (uint64_t)(excess > 0 ? mantissa >> excess : mantissa << -excess);
    return number;
}

/* For translated code: single precision with neither D8 nor D17. A fault is left to the handler. */
#define FLOAT_FAULT UINT64_MAX

Word univac_float_sum(Word a, Word b);
Word univac_float_product(Word a, Word b);
Word univac_float_quotient(Word a, Word b);
