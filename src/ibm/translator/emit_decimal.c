/*
 * Decimal arithmetic. Numbers of up to 15 digits travel in registers, even from longer fields.
 * Where that bet is lost, or a length varies, the interpreter's kernel is called.
 */
#include "ibm/kernels/packed.h"
#include "ibm/translator/decimal.h"
#include "ibm/translator/emitters.h"

#define TEN_TO_THE_15 UINT64_C(1000000000000000)

typedef struct Operands {
    IrValue memory; /* of the first */
    uint32_t lengths[2];
    Decimal first;
    Decimal second;
} Operands;

static bool is_inline(const Unit *unit, const UnitField fields[2])
{
    uint32_t longest = node_may_bet(unit->node, BET_RANGE) ? LONGEST_PACKED : 8;

    return short_length(fields[0], longest) && short_length(fields[1], longest);
}

/* Only ZERO AND ADD needs this. In the others, a wrong overlap makes a digit of a sign. */
static IrTest overlaps_wrongly(Unit *unit, Reached reached, const uint32_t lengths[2])
{
    IrValue sign = ir_beside(reached.first, lengths[0] - 1, 1);
    uint32_t reach = lengths[1] - 1;

    if (reach == 0 || sign.variable == reached.second.variable)
        return (IrTest){.condition =
                            sign.number - reached.second.number < reach ? IR_ALWAYS : IR_NEVER};
    return (IrTest){IR_BELOW,
                    ir_binary(unit->ir, IR_SUBTRACT, ir_pointer(sign), ir_pointer(reached.second)),
                    ir_u64(reach)};
}

static Operands load_operands(Unit *unit, const UnitField fields[2], Access access, bool uses_first)
{
    Reached reached = reach_both(unit, fields, access);
    Operands operands = {
        .memory = reached.first,
        .lengths = {(uint32_t)fields[0].length.number, (uint32_t)fields[1].length.number}};

    if (uses_first)
        operands.first = decimal_load(unit, reached.first, operands.lengths[0], false);
    else
        unit_slow_if(unit, overlaps_wrongly(unit, reached, operands.lengths));
    operands.second = decimal_load(unit, reached.second, operands.lengths[1], true);
    return operands;
}

static IrTest needs_more_digits(Unit *unit, Decimal number, uint32_t count)
{
    if (number.count <= count)
        return (IrTest){.condition = IR_NEVER};
    return (IrTest){IR_NOT_EQUAL, ir_with(unit->ir, IR_SHIFT_RIGHT, number.digits, 4 * count),
                    ir_u32(0)};
}

static void check_room(Unit *unit, Decimal number, uint32_t length)
{
    if (length > 8)
        unit_lose_if(unit, BET_RANGE, needs_more_digits(unit, number, DECIMAL_MOST_DIGITS));
    else
        unit_slow_if(unit, needs_more_digits(unit, number, 2 * length - 1));
}

/* A zero must be plus. */
static void deliver(Unit *unit, IrValue memory, uint32_t length, Decimal result)
{
    check_room(unit, result, length);

    IrValue word = decimal_store(unit, memory, length, result);

    unit->cc = ir_is_same(result.negative, ir_u32(0)) ? (Cc){CC_UNSIGNED, result.digits, ir_u32(0)}
                                                      : (Cc){CC_PACKED, word, {0}};
}

static void add(Unit *unit, const UnitField fields[2], Kernel *kernel)
{
    if (!is_inline(unit, fields)) {
        unit->cc = cc_of_number(unless_refused(unit, emit_kernel(unit, kernel, fields)));
        return;
    }

    Operands operands = load_operands(unit, fields, ACCESS_STORE, kernel != packed_zero_and_add);
    Decimal second = operands.second;

    if (kernel == packed_subtract)
        second.negative = ir_with(unit->ir, IR_XOR, second.negative, 1);
    deliver(unit, operands.memory, operands.lengths[0],
            kernel == packed_zero_and_add ? decimal_with_plus_zero(unit, second)
                                          : decimal_sum(unit, operands.first, second));
}

void emit_add_decimal(Unit *unit, const UnitField fields[2])
{
    add(unit, fields, packed_add);
}

void emit_subtract_decimal(Unit *unit, const UnitField fields[2])
{
    add(unit, fields, packed_subtract);
}

void emit_zero_and_add(Unit *unit, const UnitField fields[2])
{
    add(unit, fields, packed_zero_and_add);
}

/* Digits compare as binary numbers do. */
void emit_compare_decimal(Unit *unit, const UnitField fields[2])
{
    if (!is_inline(unit, fields)) {
        Reached reached = reach_both(unit, fields, ACCESS_FETCH);

        unit->cc = cc_of_number(unless_refused(
            unit, unit_call_kernel(unit, packed_compare, reached.first, reached.second, fields)));
        return;
    }

    Operands operands = load_operands(unit, fields, ACCESS_FETCH, true);
    IrValue first = decimal_signed(unit, operands.first, operands.first.digits);

    unit->cc =
        (Cc){CC_SIGNED_WIDE, first, decimal_signed(unit, operands.second, operands.second.digits)};
}

static void multiply(Unit *unit, const Operands *operands, IrValue negative)
{
    Ir *ir = unit->ir;
    uint32_t room = 2 * (operands->lengths[0] - operands->lengths[1]) - 1;
    uint32_t count = MIN(operands->first.count, room) + operands->second.count;

    unit_slow_if(unit, needs_more_digits(unit, operands->first, room));

    IrValue first = decimal_magnitude(unit, operands->first);
    IrValue second = decimal_magnitude(unit, operands->second);
    IrValue product = ir_binary(ir, IR_MULTIPLY, first, second);

    if (count > DECIMAL_MOST_DIGITS) {
        unit_lose_if(
            unit, BET_RANGE,
            (IrTest){IR_NOT_EQUAL, ir_binary(ir, IR_MULTIPLY_HIGH, first, second), ir_u32(0)});
        unit_lose_if(unit, BET_RANGE, (IrTest){IR_ABOVE_OR_EQUAL, product, ir_u64(TEN_TO_THE_15)});
    }
    decimal_store(unit, operands->memory, operands->lengths[0],
                  decimal_of_magnitude(unit, product, negative, count));
}

static void divide(Unit *unit, const Operands *operands, IrValue negative)
{
    Ir *ir = unit->ir;
    uint32_t length = operands->lengths[0] - operands->lengths[1];
    uint32_t count = MIN(operands->first.count, 2 * length - 1);
    IrValue excess = ir_with(ir, IR_SHIFT_RIGHT, operands->first.digits, 4 * count);

    /* The manual's trial subtraction, which a divisor of zero fails too. */
    unit_slow_if(unit, (IrTest){IR_ABOVE_OR_EQUAL, excess, operands->second.digits});

    IrValue dividend = decimal_magnitude(unit, operands->first);
    IrValue divisor = decimal_magnitude(unit, operands->second);
    IrValue quotient = unit_quotient(unit, dividend, divisor);
    IrValue remainder =
        ir_binary(ir, IR_SUBTRACT, dividend, ir_binary(ir, IR_MULTIPLY, quotient, divisor));

    decimal_store(unit, operands->memory, length,
                  decimal_of_magnitude(unit, quotient, negative, count));
    decimal_store(
        unit, ir_beside(operands->memory, length, 1), operands->lengths[1],
        decimal_of_magnitude(unit, remainder, operands->first.negative, operands->second.count));
}

/* A zero keeps the sign that algebra gives it. */
static void multiply_or_divide(Unit *unit, const UnitField fields[2], Kernel *kernel)
{
    if (!packed_lengths_suit_product(short_length(fields[0], LONGEST_PACKED),
                                     short_length(fields[1], LONGEST_PACKED))) {
        unit_decline(unit);
    } else if (!is_inline(unit, fields)) {
        unless_refused(unit, emit_kernel(unit, kernel, fields));
    } else {
        Operands operands = load_operands(unit, fields, ACCESS_STORE, true);

        (kernel == packed_multiply ? multiply : divide)(
            unit, &operands,
            ir_binary(unit->ir, IR_XOR, operands.first.negative, operands.second.negative));
    }
}

void emit_multiply_decimal(Unit *unit, const UnitField fields[2])
{
    multiply_or_divide(unit, fields, packed_multiply);
}

void emit_divide_decimal(Unit *unit, const UnitField fields[2])
{
    multiply_or_divide(unit, fields, packed_divide);
}

static Decimal shift_left(Unit *unit, Decimal number, uint32_t places)
{
    unit_lose_if(unit, BET_RANGE, needs_more_digits(unit, number, DECIMAL_MOST_DIGITS - places));
    return (Decimal){ir_with(unit->ir, IR_SHIFT_LEFT, number.digits, 4 * places),
                     number.negative,
                     MIN(number.count + places, DECIMAL_MOST_DIGITS),
                     {0}};
}

static Decimal shift_right(Unit *unit, Decimal number, uint32_t places, uint32_t rounding)
{
    Ir *ir = unit->ir;
    uint32_t count = number.count - MIN(number.count - 1, places - 1);
    Decimal kept = {
        ir_with(ir, IR_SHIFT_RIGHT, number.digits, 4 * (places - 1)), ir_u32(0), count, {0}};

    if (rounding)
        kept = decimal_sum(unit, kept, (Decimal){ir_u64(rounding), ir_u32(0), 1, {0}});
    return (Decimal){ir_with(ir, IR_SHIFT_RIGHT, kept.digits, 4), number.negative, count, {0}};
}

static void shift_by_kernel(Unit *unit, IrValue memory, IrValue length, IrValue shift)
{
    Ir *ir = unit->ir;
    IrValue options = ir_with(ir, IR_OR, ir_with(ir, IR_SHIFT_LEFT, shift, PACKED_SHIFT_AT),
                              code_r2(unit->node->code) << PACKED_ROUNDING_AT);
    IrCall call = IR_CALL_OF(packed_shift_and_round, ir_pointer(memory), ir_pointer(memory), length,
                             length, options);

    unit->cc = cc_of_number(unless_refused(unit, ir_call(ir, IR_CALL, 4, call)));
}

void emit_shift_and_round(Unit *unit, Code code)
{
    uint32_t length = code_r1(code) + 1;

    if (!ir_is_constant(unit->byte)) {
        unit_decline(unit);
        return;
    }

    IrValue memory =
        unit_reach(unit, (UnitField){unit_address(unit, 0), ir_u32(length)}, ACCESS_STORE);
    IrValue shift = shift_count(unit, unit_address(unit, 1));
    uint32_t places = (uint32_t)(shift.number < 32 ? shift.number : 64 - shift.number);

    if (!ir_is_constant(shift) || places > DECIMAL_MOST_DIGITS || code_r2(code) > 9 ||
        !node_may_bet(unit->node, BET_RANGE)) {
        shift_by_kernel(unit, memory, ir_u32(length), shift);
        return;
    }

    Decimal number = decimal_load(unit, memory, length, false);

    number = shift.number < 32 ? shift_left(unit, number, places)
                               : shift_right(unit, number, places, code_r2(code));
    deliver(unit, memory, length, decimal_with_plus_zero(unit, number));
}

void emit_convert_to_binary(Unit *unit, uint32_t r1, IrValue operand)
{
    Decimal number =
        decimal_load(unit, unit_reach_aligned(unit, operand, 8, ACCESS_FETCH), 8, false);
    IrValue value = decimal_signed(unit, number, decimal_magnitude(unit, number));

    unit_set(unit, unit_gr(unit, r1), unit_narrow_or_slow(unit, value));
}

void emit_convert_to_decimal(Unit *unit, uint32_t r1, IrValue operand)
{
    const uint32_t digits_of_word = 10;
    Ir *ir = unit->ir;
    IrValue memory = unit_reach_aligned(unit, operand, 8, ACCESS_STORE);
    IrValue word = unit_gr(unit, r1);
    IrValue magnitude = ir_select(ir, (IrTest){IR_LESS, word, ir_u32(0)},
                                  ir_binary(ir, IR_SUBTRACT, ir_u32(0), word), word);
    IrValue negative = ir_with(ir, IR_SHIFT_RIGHT, word, 31);

    decimal_store(unit, memory, 8, decimal_of_magnitude(unit, magnitude, negative, digits_of_word));
}
