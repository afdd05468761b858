/* Jumps (sections 5.9 and 5.11). */
#pragma once

#include "univac/ops/operands.h"
#include "univac/ops/shift.h"
#include "univac/system.h"

INLINE_HANDLER(store_location)
{
    ATTEMPT(univac_store_half(cpu, o->address, cpu->p));
    jump(cpu, address_after(o->address, 1));
    return INTERRUPT_NONE;
}

INLINE_HANDLER(link)
{
    *o->a = word_of_halves(word_h1(*o->a), cpu->p);
    jump(cpu, o->address);
    return INTERRUPT_NONE;
}

INLINE_HANDLER(jump_and_decrement)
{
    Word less = ones_difference(o->old, 1, WORD_BITS);

    ATTEMPT(write_register(cpu, (uint32_t)(o->a - cpu->grs), less));
    return jump_if(cpu, o, o->old != 0 && !word_is_negative(o->old));
}

INLINE_HANDLER(double_jump_zero)
{
    return jump_if(cpu, o, word_is_zero(o->old) && o->a[1] == o->old);
}

INLINE_HANDLER(jump_positive_shift)
{
    *o->a = word_rotated_left(o->old, 1);
    return jump_if(cpu, o, !word_is_negative(o->old));
}

INLINE_HANDLER(jump_negative_shift)
{
    *o->a = word_rotated_left(o->old, 1);
    return jump_if(cpu, o, word_is_negative(o->old));
}

INLINE_HANDLER(jump_zero)
{
    return jump_if(cpu, o, word_is_zero(o->old));
}

INLINE_HANDLER(jump_nonzero)
{
    return jump_if(cpu, o, !word_is_zero(o->old));
}

INLINE_HANDLER(jump_positive)
{
    return jump_if(cpu, o, !word_is_negative(o->old));
}

INLINE_HANDLER(jump_negative)
{
    return jump_if(cpu, o, word_is_negative(o->old));
}

INLINE_HANDLER(jump_key)
{
    uint32_t key = field_a(o->code);

    return jump_if(cpu, o, key == 0 || (cpu->system->jump_keys >> key & 1));
}

INLINE_HANDLER(halt)
{
    uint32_t keys = field_a(o->code);

    if (!(cpu->d & D_GUARD_MODE) && (keys == 0 || (keys & cpu->system->stop_keys)))
        univac_halt(cpu);
    jump(cpu, o->address);
    return INTERRUPT_NONE;
}

INLINE_HANDLER(jump_even)
{
    return jump_if(cpu, o, !(o->old & 1));
}

INLINE_HANDLER(jump_odd)
{
    return jump_if(cpu, o, o->old & 1);
}

INLINE_HANDLER(jump_modifier)
{
    *o->a = index_stepped(o->old, HALF_BITS);
    return jump_if(cpu, o, word_h2(o->old) != 0 && !(o->old & HALF_SIGN));
}

INLINE_HANDLER(jump_overflow)
{
    return jump_if(cpu, o, cpu->d & D_OVERFLOW);
}

INLINE_HANDLER(jump_no_overflow)
{
    return jump_if(cpu, o, !(cpu->d & D_OVERFLOW));
}

INLINE_HANDLER(jump_carry)
{
    return jump_if(cpu, o, cpu->d & D_CARRY);
}

INLINE_HANDLER(jump_no_carry)
{
    return jump_if(cpu, o, !(cpu->d & D_CARRY));
}

/* An a field of 1, 2 or 3 names D21, D22 or D23, which the test clears. */
ALWAYS_INLINE bool take_fault_designator(UnivacCpu *cpu, Word code)
{
    Word designator = cpu->d & (Word)D_ARITHMETIC_INTERRUPTS << field_a(code);

    cpu->d ^= designator;
    return designator;
}

INLINE_HANDLER(jump_fault)
{
    return jump_if(cpu, o, take_fault_designator(cpu, o->code));
}

INLINE_HANDLER(jump_no_fault)
{
    return jump_if(cpu, o, !take_fault_designator(cpu, o->code));
}
