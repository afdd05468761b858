/* Fixed-point arithmetic (section 5.4). */
#pragma once

#include "univac/ops/operands.h"

/* Carry is the absence of a borrow. The words are the upper ones of a double-length operation. */
ALWAYS_INLINE void note_difference(UnivacCpu *cpu, Word minuend, Word subtrahend, Word difference,
                                   bool borrow)
{
    bool overflow = word_is_negative((minuend ^ subtrahend) & (minuend ^ difference));

    cpu->d = (cpu->d & ~(Word)(D_CARRY | D_OVERFLOW)) | (Word)!borrow | (Word)overflow << 1;
}

ALWAYS_INLINE UnivacInterrupt subtract_into(UnivacCpu *cpu, Word *target, Word minuend,
                                            Word subtrahend)
{
    Word difference = ones_difference(minuend, subtrahend, WORD_BITS);

    note_difference(cpu, minuend, subtrahend, difference, minuend < subtrahend);
    return put(target, difference);
}

/* What INC, DEC, INC2, DEC2 and ENZ add, by their a fields from 010 on. */
static inline int64_t increase_of(Word code)
{
    static const int32_t changes[] = {1, -1, 2, -2, 0, 0, 0, 0};

    return changes[field_a(code) % COUNT_OF(changes)];
}

INLINE_HANDLER(add)
{
    return subtract_into(cpu, o->a, o->old, word_negated(o->value));
}

INLINE_HANDLER(subtract)
{
    return subtract_into(cpu, o->a, o->old, o->value);
}

INLINE_HANDLER(add_magnitude)
{
    return subtract_into(cpu, o->a, o->old, word_negated(word_magnitude(o->value)));
}

INLINE_HANDLER(subtract_magnitude)
{
    return subtract_into(cpu, o->a, o->old, word_magnitude(o->value));
}

INLINE_HANDLER(add_upper)
{
    return subtract_into(cpu, &o->a[1], o->old, word_negated(o->value));
}

INLINE_HANDLER(subtract_upper)
{
    return subtract_into(cpu, &o->a[1], o->old, o->value);
}

static inline UnivacInterrupt subtract_pair(UnivacCpu *cpu, Operands *o, DoubleWord subtrahend)
{
    DoubleWord minuend = register_pair(o);
    bool borrow = minuend < subtrahend;
    DoubleWord difference = minuend - subtrahend - borrow;

    note_difference(cpu, o->old, double_high(subtrahend), double_high(difference), borrow);
    return put_pair(o->a, difference);
}

INLINE_HANDLER(double_add)
{
    return subtract_pair(cpu, o, operand_pair(o) ^ DOUBLE_MASK);
}

INLINE_HANDLER(double_subtract)
{
    return subtract_pair(cpu, o, operand_pair(o));
}

ALWAYS_INLINE Word subtract_fields(Word minuend, Word subtrahend, uint32_t width)
{
    Word mask = word_ones(width);
    Word fields = 0;

    for (uint32_t at = 0; at < WORD_BITS; at += width)
        fields |= ones_difference(minuend >> at & mask, subtrahend >> at & mask, width) << at;
    return fields;
}

INLINE_HANDLER(add_halves)
{
    return put(o->a, subtract_fields(o->old, word_negated(o->value), HALF_BITS));
}

INLINE_HANDLER(subtract_halves)
{
    return put(o->a, subtract_fields(o->old, o->value, HALF_BITS));
}

INLINE_HANDLER(add_thirds)
{
    return put(o->a, subtract_fields(o->old, word_negated(o->value), WORD_BITS / 3));
}

INLINE_HANDLER(subtract_thirds)
{
    return put(o->a, subtract_fields(o->old, o->value, WORD_BITS / 3));
}

/* The rule of signs holds for zeros too. */
ALWAYS_INLINE DoubleWord product_of(const Operands *o)
{
    DoubleWord magnitude = (DoubleWord)word_magnitude(o->old) * word_magnitude(o->value);

    return double_negated_if(magnitude, word_is_negative(o->old ^ o->value));
}

INLINE_HANDLER(multiply)
{
    return put_pair(o->a, product_of(o));
}

INLINE_HANDLER(multiply_single)
{
    return put(o->a, double_low(product_of(o)));
}

INLINE_HANDLER(multiply_fractional)
{
    DoubleWord product = product_of(o);

    return put_pair(o->a, product << 1 | double_is_negative(product));
}

/* Divides a magnitude that has the sign of Aa. A second result is the remainder. */
static inline UnivacInterrupt divide_into(UnivacCpu *cpu, const Operands *o, DoubleWord dividend,
                                          Word *results, uint32_t count)
{
    Word divisor = word_magnitude(o->value);

    if (dividend >= (DoubleWord)divisor << (WORD_BITS - 1))
        return arithmetic_fault(cpu, INTERRUPT_DIVIDE_CHECK, results, count);

    Word quotient = (Word)(dividend / divisor);

    if (count > 1)
        results[1] = word_negated_if((Word)dividend - quotient * divisor, word_is_negative(o->old));
    return put(results, word_negated_if(quotient, word_is_negative(o->old ^ o->value)));
}

INLINE_HANDLER(divide)
{
    return divide_into(cpu, o, double_magnitude(register_pair(o)), o->a, 2);
}

INLINE_HANDLER(divide_fractional)
{
    return divide_into(cpu, o, double_magnitude(register_pair(o)) >> 1, o->a, 2);
}

INLINE_HANDLER(divide_single_fractional)
{
    return divide_into(cpu, o, double_of(word_magnitude(o->old), 0) >> 1, &o->a[1], 1);
}
