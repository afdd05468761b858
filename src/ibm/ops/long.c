/*
 * MOVE LONG and COMPARE LOGICAL LONG. They go a block at a time, and an exception leaves the
 * registers showing how far they came, so that they resume after a page fault. If the PSW allows
 * interruptions, they pause in the same way after each piece, so that one can be taken.
 */
#include <string.h>

#include "ibm/interruption.h"
#include "ibm/kernels/choice.h"
#include "ibm/ops/operations.h"

enum {
    PIECE = 32 * 1024
};

typedef struct LongOperand {
    uint32_t even; /* its pair of registers */
    uint32_t address;
    uint32_t length;
} LongOperand;

static LongOperand read_operand(const Cpu *cpu, uint32_t even)
{
    return (LongOperand){even, cpu->gr[even] & ADDRESS_MASK, cpu->gr[even + 1] & ADDRESS_MASK};
}

static void write_operand(Cpu *cpu, const LongOperand *operand)
{
    uint32_t *pair = &cpu->gr[operand->even];

    pair[0] = operand->address;
    pair[1] = (pair[1] & ~(uint32_t)ADDRESS_MASK) | operand->length;
}

/* How many bytes may be taken at once. Padding never runs out. */
static uint32_t next_unit(const LongOperand *operand)
{
    return operand->length ? MIN(operand->length, BLOCK_SIZE - (operand->address & BLOCK_MASK))
                           : BLOCK_SIZE;
}

static void advance(LongOperand *operand, uint32_t count)
{
    count = MIN(count, operand->length);
    operand->address = (operand->address + count) & ADDRESS_MASK;
    operand->length -= count;
}

typedef struct Unit {
    const uint8_t *bytes;
    uint8_t copy[BLOCK_SIZE];
} Unit;

static inline Exception fetch_unit(Cpu *cpu, const LongOperand *operand, uint32_t count,
                                   uint8_t pad, Unit *unit)
{
    Field field = {operand->address, count};

    unit->bytes = operand->length ? access_direct(cpu, field, REACH_FETCH) : NULL;
    if (unit->bytes)
        return EXCEPTION_NONE;
    unit->bytes = unit->copy;
    if (operand->length)
        return access_read(cpu, field, unit->copy);
    memset(unit->copy, pad, count);
    return EXCEPTION_NONE;
}

static bool pauses(Cpu *cpu, uint32_t done)
{
    if (done < PIECE || !interruption_is_possible(cpu))
        return false;
    cpu->psw.address = (cpu->psw.address - cpu->length) & cpu->address_mask;
    cpu->has_paused = true;
    cpu->passing_breakpoint = cpu->breakpoints.count != 0;
    clock_end_slice(&cpu->machine->clock);
    return true;
}

/* Each of these gives the condition code only if it comes to its end. */
typedef Exception LongWork(Cpu *cpu, LongOperand *first, LongOperand *second, uint8_t pad);

static Exception move(Cpu *cpu, LongOperand *first, LongOperand *second, uint8_t pad)
{
    uint32_t cc = CC_OF_ORDER(first->length, second->length);
    uint32_t ahead = (first->address - second->address) & ADDRESS_MASK;
    Unit unit;

    if (ahead != 0 && ahead < MIN(first->length, second->length))
        cc = 3;
    for (uint32_t whole = first->length; first->length && cc != 3;) {
        Field target = {first->address, MIN(next_unit(first), next_unit(second))};

        if (pauses(cpu, whole - first->length))
            return EXCEPTION_NONE;
        TRY(fetch_unit(cpu, second, target.length, pad, &unit));
        if (cpu->storage->has_had_marks) /* the unit may end within an ECC block */
            access_validate(cpu, (Field){first->address, MIN(next_unit(first),
                                                             target.length + ECC_BLOCK_SIZE - 1)});
        TRY(access_write(cpu, target, unit.bytes));
        advance(first, target.length);
        advance(second, target.length);
    }
    cpu->psw.cc = cc;
    return EXCEPTION_NONE;
}

static Exception compare(Cpu *cpu, LongOperand *first, LongOperand *second, uint8_t pad)
{
    Unit left;
    Unit right;

    for (uint32_t done = 0, count; first->length || second->length; done += count) {
        count = MIN(next_unit(first), next_unit(second));
        if (pauses(cpu, done))
            return EXCEPTION_NONE;
        TRY(fetch_unit(cpu, first, count, pad, &left));
        TRY(fetch_unit(cpu, second, count, pad, &right));

        uint32_t equal = cpu->kernels->match((uint8_t *)left.bytes, right.bytes, count, count, 0);

        advance(first, equal);
        advance(second, equal);
        if (equal < count) {
            cpu->psw.cc = CC_OF_ORDER(left.bytes[equal], right.bytes[equal]);
            return EXCEPTION_NONE;
        }
    }
    cpu->psw.cc = 0;
    return EXCEPTION_NONE;
}

static Exception run_long(Cpu *cpu, Code code, LongWork *work)
{
    LongOperand first = read_operand(cpu, code_r1(code));
    LongOperand second = read_operand(cpu, code_r2(code));
    Exception exception = work(cpu, &first, &second, (uint8_t)(cpu->gr[second.even + 1] >> 24));

    write_operand(cpu, &first);
    write_operand(cpu, &second);
    return exception;
}

Exception op_move_long(Cpu *cpu, Code code)
{
    return run_long(cpu, code, move);
}

Exception op_compare_long(Cpu *cpu, Code code)
{
    return run_long(cpu, code, compare);
}
