/* Words of 36 bits and double words of 72, in ones' complement. Bit 0 is the rightmost. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef uint64_t Word; /* the upper 28 bits are always zero */
__extension__ typedef unsigned __int128 DoubleWord;

enum {
    WORD_BITS = 36,
    HALF_BITS = 18,
    DOUBLE_BITS = 72,
    HALF_MASK = 0777777,
    HALF_SIGN = 0400000,
};

#define WORD_MASK UINT64_C(0777777777777)
#define WORD_SIGN UINT64_C(0400000000000)
#define WORD_BIT(n) (UINT64_C(1) << (n))
#define DOUBLE_MASK (((DoubleWord)1 << DOUBLE_BITS) - 1)

static inline Word word_ones(uint32_t width)
{
    return WORD_BIT(width) - 1;
}

/* Bits `high` to `low`, as the manual numbers them. */
static inline Word word_field(Word word, uint32_t high, uint32_t low)
{
    return word >> low & word_ones(high - low + 1);
}

static inline Word word_with_field(Word word, uint32_t high, uint32_t low, Word value)
{
    Word mask = word_ones(high - low + 1) << low;

    return (word & ~mask) | (value << low & mask);
}

static inline uint32_t word_h1(Word word)
{
    return (uint32_t)(word >> HALF_BITS);
}

static inline uint32_t word_h2(Word word)
{
    return (uint32_t)word & HALF_MASK;
}

static inline Word word_of_halves(Word h1, Word h2)
{
    return (h1 & HALF_MASK) << HALF_BITS | (h2 & HALF_MASK);
}

static inline bool word_is_negative(Word word)
{
    return word >> (WORD_BITS - 1);
}

/* Either zero. */
static inline bool word_is_zero(Word word)
{
    return word == 0 || word == WORD_MASK;
}

static inline Word word_negated(Word word)
{
    return word ^ WORD_MASK;
}

static inline Word word_negated_if(Word word, bool negate)
{
    return negate ? word_negated(word) : word;
}

static inline Word word_magnitude(Word word)
{
    return word_negated_if(word, word_is_negative(word));
}

/* Extends the sign of a field that has `width` bits. */
static inline Word word_extended(Word field, uint32_t width)
{
    return (Word)((int64_t)(field << (64 - width)) >> (64 - width)) & WORD_MASK;
}

/* Orders words as the machine's signed tests do, with -0 below +0. */
static inline Word word_rank(Word word)
{
    return word ^ WORD_SIGN;
}

static inline int64_t word_to_number(Word word)
{
    return word_is_negative(word) ? -(int64_t)word_negated(word) : (int64_t)word;
}

static inline Word word_of_number(int64_t number)
{
    return ((Word)number - (number < 0)) & WORD_MASK;
}

/* The adder subtracts, with an end-around borrow. So only -0 minus +0 gives -0. */
static inline Word ones_difference(Word minuend, Word subtrahend, uint32_t width)
{
    return (minuend - subtrahend - (minuend < subtrahend)) & word_ones(width);
}

/* The same as subtracting the complement. */
static inline Word ones_sum(Word augend, Word addend, uint32_t width)
{
    Word sum = augend + addend;

    return sum >= word_ones(width) ? sum - word_ones(width) : sum;
}

/* The position of the highest one, counted from 1; 0 if there is none. */
static inline uint32_t bit_length(DoubleWord value)
{
    uint64_t high = (uint64_t)(value >> 64);

    if (high)
        return 128 - (uint32_t)__builtin_clzll(high);
    return value ? 64 - (uint32_t)__builtin_clzll((uint64_t)value) : 0;
}

static inline DoubleWord double_of(Word high, Word low)
{
    return (DoubleWord)high << WORD_BITS | low;
}

static inline Word double_high(DoubleWord value)
{
    return (Word)(value >> WORD_BITS) & WORD_MASK;
}

static inline Word double_low(DoubleWord value)
{
    return (Word)value & WORD_MASK;
}

static inline bool double_is_negative(DoubleWord value)
{
    return word_is_negative(double_high(value));
}

static inline DoubleWord double_negated_if(DoubleWord value, bool negate)
{
    return negate ? value ^ DOUBLE_MASK : value;
}

static inline DoubleWord double_magnitude(DoubleWord value)
{
    return double_negated_if(value, double_is_negative(value));
}
