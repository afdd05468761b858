/* Double-precision integers, and the floating-point product. An overflow takes the slow way. */
#include "nssc/emitters.h"

void emit_double_load(Unit *unit, uint32_t r1, IrValue operand)
{
    unit_set_pair(unit, r1, operand);
}

static void combine(Unit *unit, uint32_t r1, IrOp op, IrValue first, IrValue second)
{
    unit_slow_if(
        unit, (IrTest){op == IR_ADD ? IR_SUM_OVERFLOWS : IR_DIFFERENCE_OVERFLOWS, first, second});

    IrValue result = ir_binary(unit->ir, op, first, second);

    unit->cc = cc_of_sign(result);
    unit_set_pair(unit, r1, result);
}

void emit_double_complement(Unit *unit, uint32_t r1, IrValue operand)
{
    combine(unit, r1, IR_SUBTRACT, ir_u64(0), operand);
}

void emit_double_add(Unit *unit, uint32_t r1, IrValue operand)
{
    combine(unit, r1, IR_ADD, unit_pair(unit, r1), operand);
}

void emit_double_subtract(Unit *unit, uint32_t r1, IrValue operand)
{
    combine(unit, r1, IR_SUBTRACT, unit_pair(unit, r1), operand);
}

void emit_double_compare(Unit *unit, uint32_t r1, IrValue operand)
{
    unit->cc = (Cc){CC_SIGNED_WIDE, unit_pair(unit, r1), operand};
}

void emit_double_store(Unit *unit, uint32_t r1, IrValue operand)
{
    unit_check_alignment(unit, operand, 4);

    IrValue memory = unit_reach(unit, (UnitField){operand, ir_u32(8)}, ACCESS_STORE);

    unit_store(unit, memory, 8, unit_pair(unit, r1));
}

void emit_float_multiply_short(Unit *unit, uint32_t r1, IrValue operand, uint64_t precision)
{
    IrValue fpr = unit->globals->fpr[r1 / 2];

    emit_float_multiply(unit, r1, operand, precision);
    unit_set(unit, fpr, ir_binary(unit->ir, IR_AND, fpr, ir_u64(precision)));
}
