/* Tests that skip (section 5.7). */
#pragma once

#include "univac/ops/operands.h"

ALWAYS_INLINE bool is_greater(Word a, Word b)
{
    return word_rank(a) > word_rank(b);
}

ALWAYS_INLINE bool is_within(Word value, Word low, Word high)
{
    return is_greater(value, low) && !is_greater(value, high);
}

INLINE_HANDLER(test_even)
{
    return skip_if(cpu, !__builtin_parityll(o->old & o->value));
}

INLINE_HANDLER(test_odd)
{
    return skip_if(cpu, __builtin_parityll(o->old & o->value));
}

INLINE_HANDLER(test_modifier)
{
    *o->a = index_stepped(o->old, HALF_BITS);
    return skip_if(cpu, word_h2(o->value) <= word_h2(o->old));
}

INLINE_HANDLER(test_zero)
{
    return skip_if(cpu, word_is_zero(o->value));
}

INLINE_HANDLER(test_nonzero)
{
    return skip_if(cpu, !word_is_zero(o->value));
}

INLINE_HANDLER(test_equal)
{
    return skip_if(cpu, o->value == o->old);
}

INLINE_HANDLER(test_unequal)
{
    return skip_if(cpu, o->value != o->old);
}

INLINE_HANDLER(test_not_greater)
{
    return skip_if(cpu, !is_greater(o->value, o->old));
}

INLINE_HANDLER(test_greater)
{
    return skip_if(cpu, is_greater(o->value, o->old));
}

INLINE_HANDLER(test_within)
{
    return skip_if(cpu, is_within(o->value, o->old, o->a[1]));
}

INLINE_HANDLER(test_not_within)
{
    return skip_if(cpu, !is_within(o->value, o->old, o->a[1]));
}

INLINE_HANDLER(test_positive)
{
    return skip_if(cpu, !word_is_negative(o->value));
}

INLINE_HANDLER(test_negative)
{
    return skip_if(cpu, word_is_negative(o->value));
}

INLINE_HANDLER(double_test_equal)
{
    return skip_if(cpu, operand_pair(o) == register_pair(o));
}
