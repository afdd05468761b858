/* Tests and jumps. Compare univac/ops/test.h and jump.h. */
#include "univac/ops/handlers.h"
#include "univac/translator/emitters.h"

static IrTest is_set(IrValue flag)
{
    return (IrTest){IR_NOT_EQUAL, flag, ir_u32(0)};
}

static IrTest exceeds(Ir *ir, IrValue a, IrValue b)
{
    IrValue left = ir_at_top(ir, a);

    return (IrTest){IR_GREATER, left, ir_at_top(ir, b)};
}

static IrTest both(Ir *ir, IrTest a, IrTest b)
{
    IrValue first = ir_test(ir, a);

    return is_set(ir_binary(ir, IR_AND, first, ir_test(ir, b)));
}

CONDITION(test_odd)
{
    Ir *ir = unit->ir;
    IrValue bits = ir_binary(ir, IR_AND, unit->old, unit->value);

    for (uint32_t places = 32; places; places /= 2)
        bits = ir_binary(ir, IR_XOR, bits, ir_with(ir, IR_SHIFT_RIGHT, bits, places));
    return (IrTest){IR_SHARE_A_BIT, bits, ir_u64(1)};
}

CONDITION(test_even)
{
    return ir_not(univac_emit_test_odd(unit));
}

CONDITION(test_modifier)
{
    Ir *ir = unit->ir;
    IrValue limit = ir_masked(ir, unit->value, HALF_BITS);
    IrValue modifier = ir_masked(ir, unit->old, HALF_BITS);

    univac_put(unit, unit->a, univac_stepped(ir, unit->old, HALF_BITS));
    return (IrTest){IR_BELOW_OR_EQUAL, limit, modifier};
}

/* An operand without a sign has only one zero. */
static IrTest is_zero_operand(SiteUnit *unit, IrValue value)
{
    return unit->part.is_signed ? ir_is_zero(unit->ir, value) : ir_not(is_set(value));
}

CONDITION(test_zero)
{
    return is_zero_operand(unit, unit->value);
}

CONDITION(test_nonzero)
{
    return ir_not(is_zero_operand(unit, unit->value));
}

CONDITION(test_equal)
{
    return (IrTest){IR_EQUAL, unit->old, unit->value};
}

CONDITION(test_unequal)
{
    return (IrTest){IR_NOT_EQUAL, unit->old, unit->value};
}

CONDITION(test_greater)
{
    return exceeds(unit->ir, unit->value, unit->old);
}

CONDITION(test_not_greater)
{
    return ir_not(exceeds(unit->ir, unit->value, unit->old));
}

CONDITION(test_within)
{
    Ir *ir = unit->ir;
    IrTest is_above_low = exceeds(ir, unit->value, unit->old);

    return both(ir, is_above_low, ir_not(exceeds(ir, unit->value, univac_get(unit, unit->a + 1))));
}

CONDITION(test_not_within)
{
    return ir_not(univac_emit_test_within(unit));
}

CONDITION(test_negative)
{
    return ir_is_negative(unit->ir, unit->value);
}

CONDITION(test_positive)
{
    return ir_not(ir_is_negative(unit->ir, unit->value));
}

CONDITION(double_test_equal)
{
    return both(unit->ir, (IrTest){IR_EQUAL, unit->old, unit->value},
                (IrTest){IR_EQUAL, univac_get(unit, unit->a + 1), unit->second});
}

CONDITION(increase)
{
    Ir *ir = unit->ir;
    int64_t change = increase_of(unit->code);
    IrValue new =
        unit->part.is_signed
            ? univac_ones_sum(ir, unit->value, ir_u64(word_of_number(change)), WORD_BITS)
            : ir_masked(ir, ir_with(ir, IR_ADD, unit->value, (uint64_t)change), unit->part.width);
    IrTest old_counts = ir_not(is_zero_operand(unit, unit->value));
    IrTest skips = both(ir, old_counts, ir_not(is_zero_operand(unit, new)));

    univac_write_spot(unit, unit->spots[0], unit->part, new);
    return skips;
}

static IrValue return_address(const SiteUnit *unit)
{
    return ir_u64(unit->node->address + 1);
}

ACTION(store_location)
{
    if (unit->spots[0].is_register)
        univac_put_modifier(unit, unit->spots[0].number, return_address(unit));
    else
        univac_write_spot(unit, unit->spots[0], LOWER_HALF, return_address(unit));
    unit->value = ir_with(unit->ir, IR_ADD, unit->value, 1);
}

ACTION(link)
{
    univac_put_modifier(unit, unit->a, return_address(unit));
}

/* Only J, with no key, is done in line. */
ACTION(jump_key)
{
    (void)unit;
}

CONDITION(jump_and_decrement)
{
    Ir *ir = unit->ir;
    IrValue old = ir_at_top(ir, unit->old);
    IrValue less = ir_with(ir, IR_SUBTRACT, unit->old, 1);

    less = ir_choose(ir, (IrTest){IR_EQUAL, unit->old, ir_u64(0)}, ir_u64(WORD_MASK - 1), less);
    univac_put(unit, unit->a, less);
    return (IrTest){IR_GREATER, old, ir_u64(0)};
}

CONDITION(double_jump_zero)
{
    return both(unit->ir, ir_is_zero(unit->ir, unit->old),
                (IrTest){IR_EQUAL, unit->old, univac_get(unit, unit->a + 1)});
}

CONDITION(jump_zero)
{
    return ir_is_zero(unit->ir, unit->old);
}

CONDITION(jump_nonzero)
{
    return ir_not(ir_is_zero(unit->ir, unit->old));
}

CONDITION(jump_negative)
{
    return ir_is_negative(unit->ir, unit->old);
}

CONDITION(jump_positive)
{
    return ir_not(ir_is_negative(unit->ir, unit->old));
}

CONDITION(jump_odd)
{
    return (IrTest){IR_SHARE_A_BIT, unit->old, ir_u64(1)};
}

CONDITION(jump_even)
{
    return (IrTest){IR_SHARE_NO_BIT, unit->old, ir_u64(1)};
}

CONDITION(jump_modifier)
{
    IrValue modifier = ir_with(unit->ir, IR_SHIFT_LEFT, unit->old, 64 - HALF_BITS);

    univac_put(unit, unit->a, univac_stepped(unit->ir, unit->old, HALF_BITS));
    return (IrTest){IR_GREATER, modifier, ir_u64(0)};
}

CONDITION(jump_carry)
{
    return (IrTest){IR_GREATER_OR_EQUAL, unit->difference, ir_u64(0)};
}

CONDITION(jump_no_carry)
{
    return (IrTest){IR_LESS, unit->difference, ir_u64(0)};
}

CONDITION(jump_overflow)
{
    Ir *ir = unit->ir;
    IrValue subtrahend = ir_binary(ir, IR_SUBTRACT, unit->minuend, unit->difference);
    IrValue result = ir_binary(ir, IR_ADD, unit->difference,
                               ir_with(ir, IR_SHIFT_RIGHT_SIGNED, unit->difference, 63));
    IrValue signs_differ = ir_binary(ir, IR_XOR, unit->minuend, subtrahend);

    return ir_is_negative(
        ir, ir_binary(ir, IR_AND, signs_differ, ir_binary(ir, IR_XOR, unit->minuend, result)));
}

CONDITION(jump_no_overflow)
{
    return ir_not(univac_emit_jump_overflow(unit));
}
