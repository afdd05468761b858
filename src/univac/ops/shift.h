/* Shifts (section 5.8). A count above 72, which is undefined, shifts as far as it says. */
#pragma once

#include "univac/ops/operands.h"

enum {
    SHIFT_COUNT_MASK = 0177
};

ALWAYS_INLINE uint32_t shift_count(const Operands *o)
{
    return o->address.u & SHIFT_COUNT_MASK;
}

/* The count is at most the width. */
ALWAYS_INLINE Word word_rotated_left(Word word, uint32_t count)
{
    return (word << count | word >> (WORD_BITS - count)) & WORD_MASK;
}

ALWAYS_INLINE DoubleWord double_rotated_left(DoubleWord value, uint32_t count)
{
    return value << count | value >> (DOUBLE_BITS - count);
}

INLINE_HANDLER(rotate_right)
{
    return put(o->a, word_rotated_left(o->old, WORD_BITS - shift_count(o) % WORD_BITS));
}

INLINE_HANDLER(rotate_left)
{
    return put(o->a, word_rotated_left(o->old, shift_count(o) % WORD_BITS));
}

INLINE_HANDLER(shift_right)
{
    return put(o->a, o->old >> MIN(shift_count(o), WORD_BITS));
}

INLINE_HANDLER(shift_left)
{
    return put(o->a, o->old << MIN(shift_count(o), WORD_BITS) & WORD_MASK);
}

INLINE_HANDLER(shift_signed)
{
    Word magnitude = word_magnitude(o->old) >> MIN(shift_count(o), WORD_BITS);

    return put(o->a, word_negated_if(magnitude, word_is_negative(o->old)));
}

INLINE_HANDLER(double_rotate_right)
{
    uint32_t count = DOUBLE_BITS - shift_count(o) % DOUBLE_BITS;

    return put_pair(o->a, double_rotated_left(register_pair(o), count));
}

INLINE_HANDLER(double_rotate_left)
{
    return put_pair(o->a, double_rotated_left(register_pair(o), shift_count(o) % DOUBLE_BITS));
}

INLINE_HANDLER(double_shift_right)
{
    return put_pair(o->a, register_pair(o) >> shift_count(o));
}

INLINE_HANDLER(double_shift_left)
{
    return put_pair(o->a, register_pair(o) << shift_count(o));
}

INLINE_HANDLER(double_shift_signed)
{
    DoubleWord magnitude = double_magnitude(register_pair(o)) >> shift_count(o);

    return put_pair(o->a, double_negated_if(magnitude, word_is_negative(o->old)));
}

INLINE_HANDLER(scale)
{
    uint32_t count = WORD_BITS - 1 - bit_length(word_magnitude(o->value));

    o->a[1] = count;
    return put(o->a, word_rotated_left(o->value, count));
}

INLINE_HANDLER(double_scale)
{
    uint32_t count = DOUBLE_BITS - 1 - bit_length(double_magnitude(operand_pair(o)));

    o->a[2] = count;
    return put_pair(o->a, double_rotated_left(operand_pair(o), count));
}
