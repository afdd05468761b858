/* Loads, stores, logic and arithmetic. Compare univac/ops/transfer.h and fixed.h. */
#include "univac/ops/float_format.h"
#include "univac/ops/transfer.h"
#include "univac/translator/emitters.h"

static void put_a(SiteUnit *unit, IrValue value)
{
    univac_put(unit, unit->a, value);
}

static void put_upper(SiteUnit *unit, IrValue value)
{
    univac_put(unit, unit->a + 1, value);
}

/* The second may be the very register that the first goes to. */
void univac_put_pair(SiteUnit *unit, IrValue high, IrValue low)
{
    if (ir_is_same(low, univac_get(unit, unit->a)))
        low = ir_copy_of(unit->ir, low);
    put_a(unit, high);
    put_upper(unit, low);
}

static IrValue operand_magnitude(SiteUnit *unit)
{
    return ir_magnitude(unit->ir, unit->value);
}

ACTION(nothing)
{
    (void)unit;
}

ACTION(load)
{
    put_a(unit, unit->value);
}

ACTION(load_r)
{
    put_a(unit, unit->value);
}

ACTION(load_negative)
{
    put_a(unit, ir_complement(unit->ir, unit->value));
}

ACTION(load_magnitude)
{
    put_a(unit, operand_magnitude(unit));
}

ACTION(load_negative_magnitude)
{
    put_a(unit, ir_complement(unit->ir, operand_magnitude(unit)));
}

void univac_put_modifier(SiteUnit *unit, uint32_t number, IrValue value)
{
    Ir *ir = unit->ir;
    IrValue modifier = ir_masked(ir, ir_wide(value), HALF_BITS);
    IrValue increment = ir_with(ir, IR_AND, univac_get(unit, number), ~(Word)HALF_MASK);

    univac_put(unit, number, ir_binary(ir, IR_OR, increment, modifier));
}

ACTION(load_modifier)
{
    univac_put_modifier(unit, unit->a, unit->value);
}

ACTION(load_increment)
{
    Ir *ir = unit->ir;
    IrValue increment =
        ir_with(ir, IR_SHIFT_LEFT, ir_masked(ir, unit->value, HALF_BITS), HALF_BITS);

    put_a(unit,
          ir_binary(ir, IR_OR, ir_masked(ir, univac_get(unit, unit->a), HALF_BITS), increment));
}

ACTION(double_load)
{
    univac_put_pair(unit, unit->value, unit->second);
}

ACTION(double_load_negative)
{
    univac_put_pair(unit, ir_complement(unit->ir, unit->value),
                    ir_complement(unit->ir, unit->second));
}

static void store(SiteUnit *unit, IrValue value)
{
    univac_write_spot(unit, unit->spots[0], unit->part, value);
}

ACTION(store)
{
    store(unit, unit->old);
}

ACTION(store_negative)
{
    store(unit, ir_complement(unit->ir, unit->old));
}

ACTION(store_magnitude)
{
    store(unit, ir_magnitude(unit->ir, unit->old));
}

ACTION(store_constant)
{
    store(unit, ir_u64(stored_constant(unit->code)));
}

ACTION(double_store)
{
    IrValue low = univac_get(unit, unit->a + 1);

    if (unit->spots[0].is_register)
        low = ir_copy_of(unit->ir, low);
    univac_write_spot(unit, unit->spots[0], WHOLE_WORD, unit->old);
    univac_write_spot(unit, unit->spots[1], WHOLE_WORD, low);
}

ACTION(or)
{
    put_upper(unit, ir_binary(unit->ir, IR_OR, unit->old, unit->value));
}

ACTION(xor)
{
    put_upper(unit, ir_binary(unit->ir, IR_XOR, unit->old, unit->value));
}

ACTION(and)
{
    put_upper(unit, ir_binary(unit->ir, IR_AND, unit->old, unit->value));
}

ACTION(masked_load)
{
    Ir *ir = unit->ir;
    IrValue mask = univac_get(unit, (uint32_t)(&unit->cpu->r[R_MASK] - unit->cpu->grs));
    IrValue changes = ir_binary(ir, IR_AND, ir_binary(ir, IR_XOR, unit->old, unit->value), mask);

    put_upper(unit, ir_binary(ir, IR_XOR, unit->old, changes));
}

/* `plain` is what the result would be after a borrow, and `difference` what it is without. */
static IrValue note_sum(SiteUnit *unit, IrValue plain, IrValue difference)
{
    Ir *ir = unit->ir;

    ir_set(ir, unit->minuend, unit->old);
    ir_set(ir, unit->difference, difference);
    return ir_choose(ir, (IrTest){IR_LESS, difference, ir_u64(0)}, plain, difference);
}

static IrValue sum_with(SiteUnit *unit, IrValue addend)
{
    IrValue plain = ir_binary(unit->ir, IR_ADD, unit->old, addend);

    return note_sum(unit, plain, ir_with(unit->ir, IR_SUBTRACT, plain, WORD_MASK));
}

static IrValue difference_with(SiteUnit *unit, IrValue subtrahend)
{
    IrValue difference = ir_binary(unit->ir, IR_SUBTRACT, unit->old, subtrahend);

    return note_sum(unit, ir_with(unit->ir, IR_ADD, difference, WORD_MASK), difference);
}

ACTION(add)
{
    put_a(unit, sum_with(unit, unit->value));
}

ACTION(subtract)
{
    put_a(unit, difference_with(unit, unit->value));
}

ACTION(add_magnitude)
{
    put_a(unit, sum_with(unit, operand_magnitude(unit)));
}

ACTION(subtract_magnitude)
{
    put_a(unit, difference_with(unit, operand_magnitude(unit)));
}

ACTION(add_upper)
{
    put_upper(unit, sum_with(unit, unit->value));
}

ACTION(subtract_upper)
{
    put_upper(unit, difference_with(unit, unit->value));
}

static void add_halves(SiteUnit *unit, IrValue addend)
{
    Ir *ir = unit->ir;
    IrValue high = univac_ones_sum(ir, ir_with(ir, IR_SHIFT_RIGHT, unit->old, HALF_BITS),
                                   ir_with(ir, IR_SHIFT_RIGHT, addend, HALF_BITS), HALF_BITS);
    IrValue low = univac_ones_sum(ir, ir_masked(ir, unit->old, HALF_BITS),
                                  ir_masked(ir, addend, HALF_BITS), HALF_BITS);

    put_a(unit, ir_binary(ir, IR_OR, ir_with(ir, IR_SHIFT_LEFT, high, HALF_BITS), low));
}

ACTION(add_halves)
{
    add_halves(unit, unit->value);
}

ACTION(subtract_halves)
{
    add_halves(unit, ir_complement(unit->ir, unit->value));
}

static IrValue signs_of_product(SiteUnit *unit)
{
    return ir_signs(unit->ir, ir_binary(unit->ir, IR_XOR, unit->old, unit->value));
}

ACTION(multiply_single)
{
    Ir *ir = unit->ir;
    IrValue product =
        ir_binary(ir, IR_MULTIPLY, ir_magnitude(ir, unit->old), operand_magnitude(unit));

    put_a(unit, ir_binary(ir, IR_XOR, ir_masked(ir, product, WORD_BITS), signs_of_product(unit)));
}

/* With one factor at the top of 64 bits, the left half of the product is the upper word. */
ACTION(multiply)
{
    Ir *ir = unit->ir;
    IrValue a = ir_magnitude(ir, unit->old);
    IrValue b = operand_magnitude(unit);
    IrValue high = ir_binary(ir, IR_MULTIPLY_HIGH, ir_at_top(ir, a), b);
    IrValue low = ir_masked(ir, ir_binary(ir, IR_MULTIPLY, a, b), WORD_BITS);
    IrValue signs = signs_of_product(unit);

    univac_put_pair(unit, ir_binary(ir, IR_XOR, high, signs), ir_binary(ir, IR_XOR, low, signs));
}

/* A dividend of more than 64 bits is a rare case. */
ACTION(divide)
{
    Ir *ir = unit->ir;
    IrValue signs = ir_signs(ir, unit->old);
    IrValue high = ir_binary(ir, IR_XOR, unit->old, signs);
    IrValue low = ir_binary(ir, IR_XOR, univac_get(unit, unit->a + 1), signs);
    IrValue dividend = ir_binary(ir, IR_OR, ir_with(ir, IR_SHIFT_LEFT, high, WORD_BITS), low);
    IrValue divisor = operand_magnitude(unit);

    univac_rare_if(unit, (IrTest){IR_ABOVE_OR_EQUAL, high, ir_u64(WORD_BIT(64 - WORD_BITS))});
    univac_rare_if(unit, (IrTest){IR_ABOVE_OR_EQUAL,
                                  ir_with(ir, IR_SHIFT_RIGHT, dividend, WORD_BITS - 1), divisor});

    IrValue quotient = ir_binary(ir, IR_DIVIDE, dividend, divisor);
    IrValue remainder =
        ir_binary(ir, IR_SUBTRACT, dividend, ir_binary(ir, IR_MULTIPLY, quotient, divisor));

    univac_put_pair(unit, ir_binary(ir, IR_XOR, quotient, signs_of_product(unit)),
                    ir_binary(ir, IR_XOR, remainder, signs));
}

static void call_float(SiteUnit *unit, Word (*function)(Word, Word), IrValue operand)
{
    IrValue result = ir_call(unit->ir, IR_CALL, 8, IR_CALL_OF(function, unit->old, operand));

    univac_rare_if(unit, (IrTest){IR_EQUAL, result, ir_u64(FLOAT_FAULT)});
    put_a(unit, result);
}

ACTION(float_add)
{
    call_float(unit, univac_float_sum, unit->value);
}

ACTION(float_subtract)
{
    call_float(unit, univac_float_sum, ir_complement(unit->ir, unit->value));
}

ACTION(float_multiply)
{
    call_float(unit, univac_float_product, unit->value);
}

ACTION(float_divide)
{
    call_float(unit, univac_float_quotient, unit->value);
}
