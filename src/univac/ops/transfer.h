/* Loads, stores and logic (sections 5.2, 5.3 and 5.12). */
#pragma once

#include "univac/ops/operands.h"

INLINE_HANDLER(load)
{
    return put(o->a, o->value);
}

INLINE_HANDLER(load_negative)
{
    return put(o->a, word_negated(o->value));
}

INLINE_HANDLER(load_magnitude)
{
    return put(o->a, word_magnitude(o->value));
}

INLINE_HANDLER(load_negative_magnitude)
{
    return put(o->a, word_negated(word_magnitude(o->value)));
}

INLINE_HANDLER(load_r)
{
    return write_register(cpu, (uint32_t)(o->a - cpu->grs), o->value);
}

INLINE_HANDLER(load_modifier)
{
    return put(o->a, word_of_halves(word_h1(*o->a), o->value));
}

INLINE_HANDLER(load_increment)
{
    return put(o->a, word_of_halves(o->value, *o->a));
}

INLINE_HANDLER(double_load)
{
    return put_pair(o->a, operand_pair(o));
}

INLINE_HANDLER(double_load_negative)
{
    return put_pair(o->a, operand_pair(o) ^ DOUBLE_MASK);
}

INLINE_HANDLER(double_load_magnitude)
{
    return put_pair(o->a, double_magnitude(operand_pair(o)));
}

INLINE_HANDLER(store)
{
    return put(&o->value, o->old);
}

INLINE_HANDLER(store_negative)
{
    return put(&o->value, word_negated(o->old));
}

INLINE_HANDLER(store_magnitude)
{
    return put(&o->value, word_magnitude(o->old));
}

static inline Word stored_constant(Word code)
{
    static const Word constants[] = {
        0,
        0777777777777,
        1,
        0777777777776,
        0050505050505,
        0606060606060,
        0040040040040,
        0060060060060,
    };

    return constants[field_a(code) % COUNT_OF(constants)];
}

INLINE_HANDLER(store_constant)
{
    return put(&o->value, stored_constant(o->code));
}

INLINE_HANDLER(double_store)
{
    return univac_store_pair(cpu, o->address, o->old, o->a[1]);
}

INLINE_HANDLER(or)
{
    return put(&o->a[1], o->old | o->value);
}

INLINE_HANDLER(xor)
{
    return put(&o->a[1], o->old ^ o->value);
}

INLINE_HANDLER(and)
{
    return put(&o->a[1], o->old & o->value);
}

INLINE_HANDLER(masked_load)
{
    return put(&o->a[1], (o->value & cpu->r[R_MASK]) | (o->old & ~cpu->r[R_MASK]));
}
