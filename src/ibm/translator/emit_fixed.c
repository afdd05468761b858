/* Fixed-point arithmetic. */
#include "ibm/translator/emitters.h"

static void signed_result(Unit *unit, uint32_t r1, IrValue result)
{
    unit_set_with_cc(unit, unit_gr(unit, r1), result, cc_of_sign(result));
}

void emit_load(Unit *unit, uint32_t r1, IrValue operand)
{
    unit_set(unit, unit_gr(unit, r1), operand);
}

void emit_load_and_test(Unit *unit, uint32_t r1, IrValue operand)
{
    signed_result(unit, r1, operand);
}

static IrValue negated(Unit *unit, IrValue operand)
{
    return ir_binary(unit->ir, IR_SUBTRACT, ir_u32(0), operand);
}

static void slow_if_least(Unit *unit, IrValue operand)
{
    unit_slow_if(unit, (IrTest){IR_EQUAL, operand, ir_u32((uint32_t)INT32_MIN)});
}

void emit_load_complement(Unit *unit, uint32_t r1, IrValue operand)
{
    slow_if_least(unit, operand);
    signed_result(unit, r1, negated(unit, operand));
}

static void negate_if(Unit *unit, uint32_t r1, IrValue operand, IrCondition sign)
{
    signed_result(
        unit, r1,
        ir_select(unit->ir, (IrTest){sign, operand, ir_u32(0)}, negated(unit, operand), operand));
}

void emit_load_positive(Unit *unit, uint32_t r1, IrValue operand)
{
    slow_if_least(unit, operand);
    negate_if(unit, r1, operand, IR_LESS);
}

void emit_load_negative(Unit *unit, uint32_t r1, IrValue operand)
{
    negate_if(unit, r1, operand, IR_GREATER);
}

static void accumulate(Unit *unit, uint32_t r1, IrValue operand, IrOp op, CcRule rule)
{
    IrValue result = ir_binary(unit->ir, op, unit_gr(unit, r1), operand);

    unit_set_with_cc(unit, unit_gr(unit, r1), result, (Cc){rule, result, operand});
}

/* With the mask on, an overflow is an interruption, so the code need not be able to show one. */
static void accumulate_signed(Unit *unit, uint32_t r1, IrValue operand, IrOp op)
{
    IrValue first = unit_gr(unit, r1);
    bool adds = op == IR_ADD;

    if (unit_has_mode(unit, MODE_FIXED_OVERFLOW)) {
        unit_slow_if(unit,
                     (IrTest){adds ? IR_SUM_OVERFLOWS : IR_DIFFERENCE_OVERFLOWS, first, operand});
        signed_result(unit, r1, ir_binary(unit->ir, op, first, operand));
    } else {
        accumulate(unit, r1, operand, op, adds ? CC_SUM : CC_DIFFERENCE);
    }
}

void emit_add(Unit *unit, uint32_t r1, IrValue operand)
{
    accumulate_signed(unit, r1, operand, IR_ADD);
}

void emit_subtract(Unit *unit, uint32_t r1, IrValue operand)
{
    if (ir_is_same(operand, unit_gr(unit, r1)))
        signed_result(unit, r1, ir_u32(0));
    else
        accumulate_signed(unit, r1, operand, IR_SUBTRACT);
}

void emit_add_logical(Unit *unit, uint32_t r1, IrValue operand)
{
    accumulate(unit, r1, operand, IR_ADD, CC_LOGICAL_SUM);
}

void emit_subtract_logical(Unit *unit, uint32_t r1, IrValue operand)
{
    if (ir_is_same(operand, unit_gr(unit, r1)))
        unit_set_with_cc(unit, operand, ir_u32(0), cc_of_number(ir_u32(2)));
    else
        accumulate(unit, r1, operand, IR_SUBTRACT, CC_LOGICAL_DIFFERENCE);
}

void emit_compare(Unit *unit, uint32_t r1, IrValue operand)
{
    unit->cc = (Cc){CC_SIGNED, unit_gr(unit, r1), operand};
}

void emit_multiply(Unit *unit, uint32_t r1, IrValue operand)
{
    IrValue multiplicand = ir_sign_extend(unit->ir, unit_gr(unit, r1 + 1));

    unit_set_pair(
        unit, r1,
        ir_binary(unit->ir, IR_MULTIPLY, multiplicand, ir_sign_extend(unit->ir, operand)));
}

void emit_multiply_halfword(Unit *unit, uint32_t r1, IrValue operand)
{
    unit_set(unit, unit_gr(unit, r1), ir_binary(unit->ir, IR_MULTIPLY, unit_gr(unit, r1), operand));
}

IrValue unit_narrow_or_slow(Unit *unit, IrValue number)
{
    IrValue word = ir_narrow(unit->ir, number);

    unit_slow_if(unit, (IrTest){IR_NOT_EQUAL, ir_sign_extend(unit->ir, word), number});
    return word;
}

IrValue unit_quotient(Unit *unit, IrValue dividend, IrValue divisor)
{
    Ir *ir = unit->ir;

    if (!ir_is_constant(divisor) || divisor.number - 2 > INT32_MAX)
        return ir_binary(ir, IR_DIVIDE_SIGNED, dividend, divisor);

    /* The reciprocal is too great by less than a unit, which a small dividend cannot show. */
    uint64_t reciprocal = UINT64_MAX / divisor.number + 1;
    IrValue quotient = ir_with(ir, IR_MULTIPLY_HIGH, dividend, reciprocal);
    uint64_t limit = MIN(reciprocal - 1, INT64_MAX);
    Detour large = unit_begin_detour(unit, (IrTest){IR_ABOVE_OR_EQUAL, dividend, ir_u64(limit)});

    ir_set(ir, quotient, ir_binary(ir, IR_DIVIDE_SIGNED, dividend, divisor));
    unit_end_detour(unit, large);
    return quotient;
}

void emit_divide(Unit *unit, uint32_t r1, IrValue operand)
{
    Ir *ir = unit->ir;

    /* Dividing by 0 or by -1 can trap on the host. */
    unit_slow_if(unit, (IrTest){IR_BELOW, ir_binary(ir, IR_ADD, operand, ir_u32(1)), ir_u32(2)});

    IrValue dividend = unit_pair(unit, r1);
    IrValue quotient =
        unit_narrow_or_slow(unit, unit_quotient(unit, dividend, ir_sign_extend(ir, operand)));

    unit_set(unit, unit_gr(unit, r1),
             ir_binary(ir, IR_SUBTRACT, unit_gr(unit, r1 + 1),
                       ir_binary(ir, IR_MULTIPLY, quotient, operand)));
    unit_set(unit, unit_gr(unit, r1 + 1), quotient);
}

static void store_number(Unit *unit, IrValue address, uint32_t size, IrValue value)
{
    unit_store(unit, unit_reach_aligned(unit, address, size, ACCESS_STORE), size, value);
}

void emit_store(Unit *unit, uint32_t r1, IrValue operand)
{
    store_number(unit, operand, 4, unit_gr(unit, r1));
}

void emit_store_halfword(Unit *unit, uint32_t r1, IrValue operand)
{
    store_number(unit, operand, 2, unit_gr(unit, r1));
}

static void move_multiple(Unit *unit, Code code, Access access)
{
    uint32_t count = code_register_count(code);
    IrValue address = unit_address(unit, 0);

    unit_check_alignment(unit, address, 4);

    IrValue first = unit_reach(unit, (UnitField){address, ir_u32(4 * count)}, access);

    for (uint32_t i = 0; i < count; i++) {
        IrValue word = ir_beside(first, 4 * (int64_t)i, 4);
        IrValue gr = unit_gr(unit, (code_r1(code) + i) & 15);

        if (access == ACCESS_STORE)
            unit_store(unit, word, 4, gr);
        else
            unit_set(unit, gr, unit_load(unit, word, 4));
    }
}

void emit_load_multiple(Unit *unit, Code code)
{
    move_multiple(unit, code, ACCESS_FETCH);
}

void emit_store_multiple(Unit *unit, Code code)
{
    move_multiple(unit, code, ACCESS_STORE);
}

/* Without an overflow, which is left to the interpreter, the sign takes care of itself. */
static IrValue shift_left_signed(Unit *unit, IrValue number, IrValue count)
{
    IrValue shifted = ir_binary(unit->ir, IR_SHIFT_LEFT, number, count);

    unit_slow_if(
        unit,
        (IrTest){IR_NOT_EQUAL, ir_binary(unit->ir, IR_SHIFT_RIGHT_SIGNED, shifted, count), number});
    return shifted;
}

void emit_shift_left(Unit *unit, uint32_t r1, IrValue operand)
{
    IrValue count = shift_count(unit, operand);

    unit_slow_if(unit, (IrTest){IR_ABOVE, count, ir_u32(31)});
    signed_result(unit, r1, shift_left_signed(unit, unit_gr(unit, r1), count));
}

void emit_shift_right(Unit *unit, uint32_t r1, IrValue operand)
{
    Ir *ir = unit->ir;
    IrValue count = shift_count(unit, operand);
    IrValue number =
        is_short_shift(count) ? unit_gr(unit, r1) : ir_sign_extend(ir, unit_gr(unit, r1));

    signed_result(unit, r1, ir_narrow(ir, ir_binary(ir, IR_SHIFT_RIGHT_SIGNED, number, count)));
}

static void signed_pair_result(Unit *unit, uint32_t r1, IrValue result)
{
    unit->cc = cc_of_sign(result);
    unit_set_pair(unit, r1, result);
}

void emit_shift_left_double(Unit *unit, uint32_t r1, IrValue operand)
{
    signed_pair_result(unit, r1,
                       shift_left_signed(unit, unit_pair(unit, r1), shift_count(unit, operand)));
}

void emit_shift_right_double(Unit *unit, uint32_t r1, IrValue operand)
{
    IrValue count = shift_count(unit, operand);

    /* A shift of 32 is how a word is made ready for division. */
    if (ir_is_same(count, ir_u32(32)))
        signed_pair_result(unit, r1, ir_sign_extend(unit->ir, unit_gr(unit, r1)));
    else
        signed_pair_result(unit, r1,
                           ir_binary(unit->ir, IR_SHIFT_RIGHT_SIGNED, unit_pair(unit, r1), count));
}
