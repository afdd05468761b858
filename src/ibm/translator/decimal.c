#include "ibm/translator/decimal.h"

#include "ibm/kernels/bcd.h"

/* Bits 11 and 13 of each half, for a shift whose count takes a bit from the last digit. */
#define MINUS_SIGNS 0x28002800

static Decimal decimal_of_word(Unit *unit, IrValue word, uint32_t length)
{
    Ir *ir = unit->ir;
    IrValue twice = ir_with(ir, IR_SHIFT_LEFT, word, 1);
    IrValue above_nine = ir_with(ir, IR_SHIFT_LEFT, ir_binary(ir, IR_OR, twice, word), 1);

    above_nine =
        ir_with(ir, IR_AND, ir_binary(ir, IR_AND, above_nine, word), in_digits(8, 2 * length));
    unit_slow_if(unit, (IrTest){IR_NOT_EQUAL, above_nine, ir_u32(8)});

    IrValue minus = ir_binary(ir, IR_SHIFT_RIGHT, ir_u32(MINUS_SIGNS), word);

    return (Decimal){ir_wide(ir_with(ir, IR_SHIFT_RIGHT, word, 4)),
                     ir_with(ir, IR_AND, minus, 1),
                     2 * length - 1,
                     {0}};
}

static Decimal fetch(Unit *unit, IrValue memory, uint32_t length, bool may_be_literal)
{
    const Fact *fact = unit_recall(unit, memory, length);

    if (fact && fact->decimal.digits.kind)
        return fact->decimal;
    if (length > 8) {
        unit_lose_if(unit, BET_RANGE,
                     (IrTest){IR_NOT_EQUAL, unit_load(unit, memory, length - 8), ir_u32(0)});
        return fetch(unit, ir_beside(memory, length - 8, 1), 8, false);
    }
    return decimal_of_word(
        unit, (may_be_literal ? unit_load_literal : unit_load)(unit, memory, length), length);
}

Decimal decimal_load(Unit *unit, IrValue memory, uint32_t length, bool may_be_literal)
{
    Decimal number = fetch(unit, memory, length, may_be_literal);

    if (node_may_bet(unit->node, BET_SIGN) && !ir_is_constant(number.negative)) {
        unit_lose_if(unit, BET_SIGN, (IrTest){IR_NOT_EQUAL, number.negative, ir_u32(0)});
        number.negative = ir_u32(0);
    }
    return number;
}

void unit_store_right(Unit *unit, IrValue memory, uint32_t length, IrValue word)
{
    uint32_t zeros = length - MIN(length, 8);

    if (zeros)
        unit_store(unit, memory, zeros, ir_u32(0));
    unit_store(unit, ir_beside(memory, zeros, 1), length - zeros, word);
}

IrValue decimal_store(Unit *unit, IrValue memory, uint32_t length, Decimal number)
{
    Ir *ir = unit->ir;
    uint32_t facts_before = unit->stored_count;
    IrValue word = ir_binary(ir, IR_ADD, ir_with(ir, IR_SHIFT_LEFT, number.digits, 4),
                             ir_with(ir, IR_ADD, number.negative,
                                     bcd_preferred_sign(false, unit_has_mode(unit, MODE_ASCII))));

    unit_store_right(unit, memory, length, word);
    number.count = MIN(number.count, MIN(2 * length - 1, DECIMAL_MOST_DIGITS));
    unit->stored_count = facts_before;
    unit_remember(unit, (Fact){memory, length,
                               length > 8   ? (IrValue){0}
                               : length > 4 ? word
                                            : ir_narrow(ir, word),
                               number});
    return word;
}

/* Takes 6 from each digit that has sent a one into the next digit of `marks`. */
static IrValue less_sixes(Ir *ir, IrValue digits, IrValue marks, uint32_t count)
{
    IrValue ones = ir_with(ir, IR_AND, ir_with(ir, IR_SHIFT_RIGHT, marks, 4), in_digits(1, count));

    return ir_binary(ir, IR_SUBTRACT, digits, ir_with(ir, IR_MULTIPLY, ones, 6));
}

/* With 6 added to each digit, binary carries are decimal ones. */
static IrValue add_digits(Ir *ir, IrValue first, IrValue second, uint32_t count)
{
    IrValue raised = ir_with(ir, IR_ADD, second, in_digits(6, count));
    IrValue sum = ir_binary(ir, IR_ADD, first, raised);
    IrValue uncarried = ir_binary(ir, IR_XOR, ir_with(ir, IR_XOR, raised, UINT64_MAX), first);

    return less_sixes(ir, sum, ir_binary(ir, IR_XOR, uncarried, sum), count);
}

static IrValue subtract_digits(Ir *ir, IrValue larger, IrValue smaller, uint32_t count)
{
    IrValue difference = ir_binary(ir, IR_SUBTRACT, larger, smaller);
    IrValue borrowed = ir_binary(ir, IR_XOR, ir_binary(ir, IR_XOR, larger, smaller), difference);

    return less_sixes(ir, difference, borrowed, count);
}

static Decimal sum_of_like_signs(Ir *ir, Decimal first, Decimal second, uint32_t count)
{
    return (Decimal){
        add_digits(ir, first.digits, second.digits, count), first.negative, count + 1, {0}};
}

static Decimal sum_of_unlike_signs(Unit *unit, Decimal first, Decimal second, uint32_t count)
{
    Ir *ir = unit->ir;
    IrTest is_short = {IR_BELOW, first.digits, second.digits};

    if (node_may_bet(unit->node, BET_SIGN) && ir_is_same(first.negative, ir_u32(0)) &&
        ir_is_constant(second.negative)) {
        unit_lose_if(unit, BET_SIGN, is_short);
        is_short.condition = IR_NEVER;
    }

    IrValue larger = ir_choose(ir, is_short, second.digits, first.digits);
    IrValue smaller = ir_choose(ir, is_short, first.digits, second.digits);

    return (Decimal){subtract_digits(ir, larger, smaller, count),
                     ir_choose(ir, is_short, second.negative, first.negative),
                     count,
                     {0}};
}

Decimal decimal_with_plus_zero(Unit *unit, Decimal number)
{
    if (!ir_is_same(number.negative, ir_u32(0)))
        number.negative = ir_choose(unit->ir, (IrTest){IR_EQUAL, number.digits, ir_u32(0)},
                                    ir_u32(0), number.negative);
    return number;
}

Decimal decimal_sum(Unit *unit, Decimal first, Decimal second)
{
    Ir *ir = unit->ir;
    uint32_t count = MAX(first.count, second.count);
    IrTest differ = {IR_NOT_EQUAL, first.negative, second.negative};
    Decimal sum = ir_decide(differ) == IR_ALWAYS ? sum_of_unlike_signs(unit, first, second, count)
                                                 : sum_of_like_signs(ir, first, second, count);

    /* Signs that vary at all vary at random, so both results are worked out. */
    if (ir_decide(differ) < IR_ALWAYS) {
        Decimal other = sum_of_unlike_signs(unit, first, second, count);

        sum.digits = ir_select(ir, differ, other.digits, sum.digits);
        sum.negative = ir_select(ir, differ, other.negative, sum.negative);
    }
    return decimal_with_plus_zero(unit, sum);
}

IrValue decimal_magnitude(Unit *unit, Decimal number)
{
    static const uint64_t lefts[] = {0x0F0F0F0F0F0F0F0F, 0x00FF00FF00FF00FF, 0x0000FFFF0000FFFF,
                                     0x00000000FFFFFFFF};
    Ir *ir = unit->ir;
    IrValue value = number.digits;

    if (number.binary.kind)
        return number.binary;
    for (uint64_t step = 0, ten = 10; 1U << step < number.count; step++, ten *= ten) {
        uint32_t bits = 4U << step;
        IrValue left = ir_with(ir, IR_AND, ir_with(ir, IR_SHIFT_RIGHT, value, bits),
                               lefts[step] & in_digits(15, number.count));

        value = ir_binary(ir, IR_SUBTRACT, value,
                          ir_with(ir, IR_MULTIPLY, left, (UINT64_C(1) << bits) - ten));
    }
    return value;
}

static IrValue look_up_digits(Unit *unit, IrValue number)
{
    return ir_wide(ir_copy_of(unit->ir, unit_memory(unit, unit->cpu->four_digits, number, 2)));
}

/* The multiplier divides by 10,000. */
static IrValue eight_digits(Unit *unit, IrValue number)
{
    Ir *ir = unit->ir;
    IrValue left = ir_with(ir, IR_SHIFT_RIGHT, ir_with(ir, IR_MULTIPLY, number, 109951163), 40);
    IrValue right = ir_binary(ir, IR_SUBTRACT, number, ir_with(ir, IR_MULTIPLY, left, 10000));

    left = ir_with(ir, IR_SHIFT_LEFT, look_up_digits(unit, left), 16);
    return ir_binary(ir, IR_OR, left, look_up_digits(unit, right));
}

/* The multiplier divides by 100,000,000. */
static IrValue sixteen_digits(Unit *unit, IrValue number)
{
    const uint32_t ninth_digit = 100000000;
    Ir *ir = unit->ir;
    IrValue right = ir_copy_of(ir, number);
    IrValue left = ir_copy_of(ir, ir_u64(0));
    Detour large = unit_begin_detour(unit, (IrTest){IR_ABOVE_OR_EQUAL, right, ir_u32(ninth_digit)});
    IrValue quotient =
        ir_with(ir, IR_SHIFT_RIGHT, ir_with(ir, IR_MULTIPLY_HIGH, right, 0xABCC77118461CEFD), 26);

    ir_set(ir, right,
           ir_binary(ir, IR_SUBTRACT, right, ir_with(ir, IR_MULTIPLY, quotient, ninth_digit)));
    ir_set(ir, left, ir_with(ir, IR_SHIFT_LEFT, eight_digits(unit, quotient), 32));
    unit_end_detour(unit, large);
    return ir_binary(ir, IR_OR, eight_digits(unit, right), left);
}

static void fill_digit_table(uint16_t *table)
{
    for (uint32_t number = table[1] ? 10000 : 1; number < 10000; number++)
        table[number] = (uint16_t)(table[number / 10] * 16U + number % 10);
}

Decimal decimal_of_magnitude(Unit *unit, IrValue magnitude, IrValue negative, uint32_t count)
{
    Decimal number = {.negative = negative, .count = count, .binary = ir_wide(magnitude)};

    fill_digit_table(unit->cpu->four_digits);
    if (ir_is_constant(magnitude))
        number.digits = ir_u64(bcd_from_binary(magnitude.number));
    else if (count <= 4)
        number.digits = look_up_digits(unit, magnitude);
    else
        number.digits = (count <= 8 ? eight_digits : sixteen_digits)(unit, number.binary);
    return number;
}

IrValue decimal_signed(Unit *unit, Decimal number, IrValue magnitude)
{
    return ir_choose(unit->ir, (IrTest){IR_NOT_EQUAL, number.negative, ir_u32(0)},
                     ir_binary(unit->ir, IR_SUBTRACT, ir_u64(0), magnitude), magnitude);
}
