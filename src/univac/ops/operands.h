/*
 * What a handler is given. The interpreter has followed any indirection, formed U, stepped the
 * index register and advanced P. A handler returns the fault that it meets, with its status noted.
 */
#pragma once

#include "univac/access.h"

typedef struct Operands {
    Word code;
    Address address; /* U */
    Word *a;         /* the register that the a field names */
    Word old;        /* what it held before any incrementation */
    Word value;      /* the operand; a handler of USE_STORE sets it */
    Word second;     /* the word after, for USE_DOUBLE */
    bool is_resumed; /* a repeat goes on after a pause */
} Operands;

#define HANDLER(name)                                                        \
    UnivacInterrupt univac_op_##name(UnivacCpu *cpu __attribute__((unused)), \
                                     Operands *o __attribute__((unused)))
#define INLINE_HANDLER(name) ALWAYS_INLINE HANDLER(name)

/*
 * An instruction that might never end stops after so many links or passes, and is begun again, so
 * that a limit on instructions holds.
 */
enum {
    LONGEST_CHAIN = 1 << 14
};

/* What Appendix C adds to an instruction's time. */
enum {
    SKIP_NANOSECONDS = 200,
    JUMP_NANOSECONDS = 100,
    REPEAT_NANOSECONDS = 200,
    INDIRECT_NANOSECONDS = 200, /* it gives none: this is the time of a load */
};

ALWAYS_INLINE UnivacInterrupt put(Word *target, Word value)
{
    *target = value;
    return INTERRUPT_NONE;
}

ALWAYS_INLINE UnivacInterrupt put_pair(Word *pair, DoubleWord value)
{
    pair[0] = double_high(value);
    return put(&pair[1], double_low(value));
}

ALWAYS_INLINE DoubleWord register_pair(const Operands *o)
{
    return double_of(o->old, o->a[1]);
}

ALWAYS_INLINE DoubleWord operand_pair(const Operands *o)
{
    return double_of(o->value, o->second);
}

ALWAYS_INLINE void skip(UnivacCpu *cpu)
{
    cpu->p = address_after(program_address(cpu), 1).u;
}

/* Returns P to the current instruction. */
static inline void back_up(UnivacCpu *cpu)
{
    cpu->p = address_after(program_address(cpu), UINT32_MAX).u;
}

ALWAYS_INLINE UnivacInterrupt skip_if(UnivacCpu *cpu, bool condition)
{
    if (condition) {
        skip(cpu);
        univac_spend(cpu, SKIP_NANOSECONDS);
    }
    return INTERRUPT_NONE;
}

ALWAYS_INLINE UnivacInterrupt jump_if(UnivacCpu *cpu, const Operands *o, bool condition)
{
    if (condition) {
        univac_spend(cpu, JUMP_NANOSECONDS);
        jump(cpu, o->address);
    }
    return INTERRUPT_NONE;
}

/* The interrupts whose status is U. */
ALWAYS_INLINE UnivacInterrupt raise_with_u(UnivacCpu *cpu, const Operands *o,
                                           UnivacInterrupt interrupt)
{
    cpu->fault_status = o->address.u;
    return interrupt;
}

/* Sets a fault's designator. Unless D20 asks for the interrupt, `count` results become zero. */
static inline UnivacInterrupt arithmetic_fault(UnivacCpu *cpu, UnivacInterrupt interrupt,
                                               Word *results, uint32_t count)
{
    cpu->d |= (Word)D_UNDERFLOW << (interrupt - INTERRUPT_UNDERFLOW);
    if (cpu->d & D_ARITHMETIC_INTERRUPTS)
        return interrupt;
    for (uint32_t i = 0; i < count; i++)
        results[i] = 0;
    return INTERRUPT_NONE;
}

/* The same in double precision, where D5 makes an underflow quiet. */
static inline UnivacInterrupt double_range_fault(UnivacCpu *cpu, UnivacInterrupt interrupt,
                                                 Word *results)
{
    UnivacInterrupt fault = arithmetic_fault(cpu, interrupt, results, 2);
    bool is_quiet = fault == INTERRUPT_UNDERFLOW && (cpu->d & D_QUIET_UNDERFLOW);

    return is_quiet ? put_pair(results, 0) : fault;
}

/*
 * Between the passes of an instruction that can be interrupted. It pauses whenever the slice is
 * over, and then either goes on as if it had not, or is interrupted and later begins again.
 */
static inline UnivacInterrupt pause_if_due(UnivacCpu *cpu, const Operands *o)
{
    if (cpu->clock->budget > 0)
        return INTERRUPT_NONE;
    cpu->repeat.code = o->code;
    return INSTRUCTION_PAUSED;
}
