/*
 * Floating point. The usual case is worked out in line and without branches, in 32 or 64 bits: the
 * sign and characteristic take the first byte, and the fraction the rest. Zeros, operands that are
 * not normalized, and exponents out of range make a detour to the interpreter's kernel.
 */
#include "ibm/kernels/hfp.h"
#include "ibm/translator/emitters.h"

/* Given in place of an exception. A true result of this value merely takes the slow way. */
#define EXCEPTIONAL UINT64_MAX

typedef uint64_t Arithmetic(uint64_t first, uint64_t second, uint32_t program_mask);

HFP_INLINE HfpResult halve(uint64_t first, uint64_t second, HfpRules rules)
{
    (void)first;
    return hfp_halve(second, rules);
}

HFP_INLINE HfpResult compare(uint64_t first, uint64_t second, HfpRules rules)
{
    return (HfpResult){(uint32_t)hfp_compare(first, second, rules), EXCEPTION_NONE};
}

#define VARIANT(name, kernel, precision, revised)                                               \
    static uint64_t name(uint64_t first, uint64_t second, uint32_t program_mask)                \
    {                                                                                           \
        HfpResult result = kernel(first, second, (HfpRules){precision, program_mask, revised}); \
        return result.exception ? EXCEPTIONAL : result.bits;                                    \
    }

/* By whether the model is revised, and then by whether the precision is short. */
#define VARIANTS(name, kernel)                                                    \
    VARIANT(name##_long_1964, kernel, HFP_LONG, false)                            \
    VARIANT(name##_short_1964, kernel, HFP_SHORT, false)                          \
    VARIANT(name##_long, kernel, HFP_LONG, true)                                  \
    VARIANT(name##_short, kernel, HFP_SHORT, true)                                \
    static Arithmetic *const name[2][2] = {{name##_long_1964, name##_short_1964}, \
                                           {name##_long, name##_short}};

VARIANTS(sums, hfp_add)
VARIANTS(unnormal_sums, hfp_add_unnormalized)
VARIANTS(products, hfp_multiply)
VARIANTS(quotients, hfp_divide)
VARIANTS(halves, halve)
VARIANTS(orders, compare)

/* An operation that is being emitted. */
typedef struct Calculation {
    Unit *unit;
    Ir *ir;
    Arithmetic *const (*variants)[2];
    IrValue first;
    IrValue second;
    IrLabel unusual;
} Calculation;

static uint32_t fraction_bits(IrValue number)
{
    return 8U * number.size - 8;
}

/* A constant with this first byte, as wide as `like`. */
static uint64_t first_byte(IrValue like, uint64_t byte)
{
    return byte << fraction_bits(like);
}

static IrValue constant_like(IrValue like, uint64_t number)
{
    return like.size == 8 ? ir_u64(number) : ir_u32((uint32_t)number);
}

static IrValue as_long(Ir *ir, IrValue number)
{
    return number.size == 8 ? number : ir_with(ir, IR_SHIFT_LEFT, ir_wide(number), 32);
}

static IrValue left_half(Ir *ir, IrValue number)
{
    return ir_narrow(ir, ir_with(ir, IR_SHIFT_RIGHT, number, 32));
}

IrValue unit_float(Unit *unit, uint32_t r, uint64_t precision)
{
    IrValue fpr = unit->globals->fpr[r / 2];
    IrValue known = unit->recall.left_halves[r / 2];

    if (precision == HFP_LONG)
        return fpr;
    return known.kind ? known : left_half(unit->ir, fpr);
}

/* A short result leaves the right half of its register alone. */
void emit_float_load(Unit *unit, uint32_t r1, IrValue operand, uint64_t precision)
{
    Ir *ir = unit->ir;
    IrValue fpr = unit->globals->fpr[r1 / 2];

    unit->recall.left_halves[r1 / 2] = precision == HFP_LONG ? (IrValue){0} : operand;
    if (precision != HFP_LONG)
        operand = ir_binary(ir, IR_OR, as_long(ir, operand), ir_narrow(ir, fpr));
    unit_set(unit, fpr, operand);
}

/* Moved to the left end. */
static IrValue fraction_of(Ir *ir, IrValue number)
{
    return ir_with(ir, IR_SHIFT_LEFT, number, 8);
}

/* For a number whose bits are all zero if its fraction is. */
static void deliver_signed(Unit *unit, uint32_t r1, IrValue number, uint64_t precision)
{
    if (precision == HFP_LONG) {
        unit->recall.left_halves[r1 / 2] = (IrValue){0};
        unit_set_with_cc(unit, unit->globals->fpr[r1 / 2], number, cc_of_sign(number));
    } else {
        unit->cc = cc_of_sign(number);
        emit_float_load(unit, r1, number, precision);
    }
}

void emit_float_load_and_test(Unit *unit, uint32_t r1, IrValue operand, uint64_t precision)
{
    IrTest is_zero = {IR_EQUAL, fraction_of(unit->ir, operand), ir_u32(0)};

    unit->cc = cc_of_sign(ir_select(unit->ir, is_zero, ir_u32(0), operand));
    emit_float_load(unit, r1, operand, precision);
}

static IrValue with_sign(Unit *unit, IrOp op, IrValue number)
{
    return ir_with(unit->ir, op, number, first_byte(number, 0x80) - (op == IR_AND));
}

void emit_float_complement(Unit *unit, uint32_t r1, IrValue operand, uint64_t precision)
{
    emit_float_load_and_test(unit, r1, with_sign(unit, IR_XOR, operand), precision);
}

void emit_float_positive(Unit *unit, uint32_t r1, IrValue operand, uint64_t precision)
{
    emit_float_load_and_test(unit, r1, with_sign(unit, IR_AND, operand), precision);
}

void emit_float_negative(Unit *unit, uint32_t r1, IrValue operand, uint64_t precision)
{
    emit_float_load_and_test(unit, r1, with_sign(unit, IR_OR, operand), precision);
}

static Calculation begin(Unit *unit, Arithmetic *const variants[2][2], IrValue first,
                         IrValue second)
{
    return (Calculation){unit, unit->ir, variants, first, second, ir_new_label(unit->ir)};
}

static IrValue program_mask(const Unit *unit)
{
    return unit_memory(unit, &unit->cpu->psw.program_mask, ir_u32(0), 1);
}

static IrValue call_kernel(const Calculation *c, uint32_t result_size)
{
    Arithmetic *variant =
        c->variants[cpu_has(c->unit->cpu, FEATURE_REVISED_FLOAT)][c->first.size == 4];
    IrValue first = as_long(c->ir, c->first);
    IrValue second = as_long(c->ir, c->second);
    IrValue result =
        ir_call(c->ir, IR_CALL, 8, IR_CALL_OF(variant, first, second, program_mask(c->unit)));

    if (c->variants == orders)
        return ir_narrow(c->ir, result);
    unit_slow_if(c->unit, (IrTest){IR_EQUAL, result, ir_u64(EXCEPTIONAL)});
    return result_size == 8 ? result : left_half(c->ir, result);
}

/* Before the revision of 1968, long operations had no guard digit. */
static bool is_inline(const Calculation *c)
{
    return c->first.size == 4 || cpu_has(c->unit->cpu, FEATURE_REVISED_FLOAT);
}

static void unusual_if(const Calculation *c, IrCondition condition, IrValue a, uint64_t b)
{
    ir_branch(c->ir, (IrTest){condition, a, constant_like(a, b)}, c->unusual);
}

static IrValue finish(const Calculation *c, IrValue usual)
{
    IrValue result = ir_copy_of(c->ir, usual);
    Detour detour = unit_begin_detour_at(c->unit, c->unusual);

    ir_set(c->ir, result, call_kernel(c, result.size));
    unit_end_detour(c->unit, detour);
    return result;
}

/* Four times the characteristic, which is the places that it stands for. */
static IrValue places_of(Ir *ir, IrValue number)
{
    return ir_with(ir, IR_AND, ir_with(ir, IR_SHIFT_RIGHT, number, fraction_bits(number) - 2),
                   0x1FC);
}

/* With a guard digit on its right, and room for a carry on its left. */
static IrValue guarded_fraction(Ir *ir, IrValue number)
{
    return ir_with(ir, IR_SHIFT_RIGHT, fraction_of(ir, number), 4);
}

/* The distance between the characteristics does not wait to learn which is the greater. */
static IrValue alignment(const Calculation *c)
{
    Ir *ir = c->ir;
    IrValue first = places_of(ir, c->first);
    IrValue second = places_of(ir, c->second);
    IrValue ahead = ir_binary(ir, IR_SUBTRACT, first, second);
    IrValue places = ir_select(ir, (IrTest){IR_BELOW, first, second},
                               ir_binary(ir, IR_SUBTRACT, second, first), ahead);
    uint32_t all = fraction_bits(c->first) + 4;
    Detour negligible = unit_begin_detour(c->unit, (IrTest){IR_ABOVE, places, ir_u32(all)});

    ir_set(ir, places, ir_u32(all));
    unit_end_detour(c->unit, negligible);
    return places;
}

/* To subtract is to add the complement and one, and a signed shift keeps a complement. */
static IrValue intermediate_sum(const Calculation *c, IrValue larger, IrValue smaller,
                                IrValue places)
{
    Ir *ir = c->ir;
    IrValue subtracts =
        ir_with(ir, IR_SHIFT_RIGHT_SIGNED, ir_binary(ir, IR_XOR, c->first, c->second),
                fraction_bits(larger) + 7);
    IrValue addend = ir_binary(ir, IR_XOR, guarded_fraction(ir, smaller), subtracts);

    addend = ir_binary(ir, IR_SHIFT_RIGHT_SIGNED, addend, places);
    return ir_binary(ir, IR_ADD, addend,
                     ir_binary(ir, IR_SUBTRACT, guarded_fraction(ir, larger), subtracts));
}

static IrValue add_inline(const Calculation *c)
{
    Ir *ir = c->ir;
    IrValue places = alignment(c);
    IrValue first = ir_with(ir, IR_SHIFT_LEFT, c->first, 1);
    IrTest is_in_order = {IR_ABOVE_OR_EQUAL, first, ir_with(ir, IR_SHIFT_LEFT, c->second, 1)};
    IrValue larger = ir_select(ir, is_in_order, c->first, c->second);
    IrValue sum =
        intermediate_sum(c, larger, ir_select(ir, is_in_order, c->second, c->first), places);
    uint32_t bits = fraction_bits(larger);

    unusual_if(c, IR_LESS_OR_EQUAL, sum, 0);

    IrValue zeros = ir_with(ir, IR_AND, ir_unary(ir, IR_LEADING_ZEROS, sum), 0x3C);
    IrValue fraction = ir_with(ir, IR_SHIFT_RIGHT, ir_binary(ir, IR_SHIFT_LEFT, sum, zeros), 8);
    IrValue head = ir_with(ir, IR_ADD, ir_with(ir, IR_SHIFT_RIGHT, larger, bits), 1);

    head = ir_binary(ir, IR_SUBTRACT, ir_with(ir, IR_SHIFT_LEFT, head, bits),
                     ir_with(ir, IR_SHIFT_LEFT, zeros, bits - 2));
    /* A characteristic that is out of range has changed the sign. */
    unusual_if(c, IR_LESS, ir_binary(ir, IR_XOR, head, larger), 0);
    return finish(c, ir_binary(ir, IR_OR, head, fraction));
}

static IrValue head_of(Ir *ir, IrValue number)
{
    return ir_narrow(ir, ir_with(ir, IR_SHIFT_RIGHT, number, fraction_bits(number)));
}

/*
 * Packs a fraction that fills its width and may begin with one zero digit. `head` is the first byte
 * that goes with it if it does not. A characteristic out of range shows as a change from `sign`.
 */
static IrValue pack(const Calculation *c, IrValue head, IrValue sign, IrValue fraction)
{
    Ir *ir = c->ir;
    IrValue first_digits = head_of(ir, fraction);
    IrTest loses_digit = {IR_BELOW, first_digits, ir_u32(0x10)};
    IrValue shifted = ir_with(ir, IR_SHIFT_RIGHT, fraction, 4);

    unusual_if(c, IR_EQUAL, first_digits, 0);
    fraction = ir_select(ir, loses_digit, shifted, ir_with(ir, IR_SHIFT_RIGHT, fraction, 8));
    head = ir_binary(ir, IR_SUBTRACT, head, ir_test(ir, loses_digit));
    unusual_if(c, IR_SHARE_A_BIT, ir_binary(ir, IR_XOR, sign, head), 0x80);
    head = ir_with(ir, IR_SHIFT_LEFT, fraction.size == 8 ? ir_wide(head) : head,
                   fraction_bits(fraction));
    return finish(c, ir_binary(ir, IR_OR, head, fraction));
}

/* The fraction is doubled, and moved a digit to the right. */
static IrValue double_inline(const Calculation *c)
{
    IrValue head = head_of(c->ir, c->first);
    IrValue fraction = ir_with(c->ir, IR_SHIFT_RIGHT, fraction_of(c->ir, c->first), 3);

    return pack(c, ir_with(c->ir, IR_ADD, head, 1), head, fraction);
}

void emit_float_add(Unit *unit, uint32_t r1, IrValue operand, uint64_t precision)
{
    Calculation c = begin(unit, sums, unit_float(unit, r1, precision), operand);

    if (!is_inline(&c))
        deliver_signed(unit, r1, call_kernel(&c, 8), precision);
    else
        deliver_signed(unit, r1, ir_is_same(c.first, operand) ? double_inline(&c) : add_inline(&c),
                       precision);
}

void emit_float_subtract(Unit *unit, uint32_t r1, IrValue operand, uint64_t precision)
{
    const Node *node = unit->node;

    if (!format_is_rr(node->row->format) || code_r2(node->code) != r1) {
        emit_float_add(unit, r1, with_sign(unit, IR_XOR, operand), precision);
        return;
    }
    unit_slow_if(unit, (IrTest){IR_SHARE_A_BIT, program_mask(unit), ir_u32(MASK_SIGNIFICANCE)});
    deliver_signed(unit, r1, constant_like(operand, 0), precision);
}

void emit_float_add_unnormal(Unit *unit, uint32_t r1, IrValue operand, uint64_t precision)
{
    Calculation c = begin(unit, unnormal_sums, unit_float(unit, r1, precision), operand);

    deliver_signed(unit, r1, call_kernel(&c, operand.size), precision);
}

void emit_float_subtract_unnormal(Unit *unit, uint32_t r1, IrValue operand, uint64_t precision)
{
    emit_float_add_unnormal(unit, r1, with_sign(unit, IR_XOR, operand), precision);
}

static IrTest lacks_first_digit(IrValue number)
{
    return (IrTest){IR_SHARE_NO_BIT, number, constant_like(number, first_byte(number, 15) >> 4)};
}

/* Numbers that are normalized, or true zeros, are in the order of these integers. */
static IrValue ordinal(Unit *unit, IrValue number)
{
    Ir *ir = unit->ir;
    Detour zero = unit_begin_detour(unit, lacks_first_digit(number));

    unit_lose_if(unit, BET_RANGE,
                 (IrTest){IR_NOT_EQUAL, ir_with(ir, IR_SHIFT_LEFT, number, 1), ir_u32(0)});
    unit_end_detour(unit, zero);
    return ir_select(
        ir, (IrTest){IR_LESS, number, ir_u32(0)},
        ir_binary(ir, IR_SUBTRACT, constant_like(number, first_byte(number, 0x80)), number),
        number);
}

void emit_float_compare(Unit *unit, uint32_t r1, IrValue operand, uint64_t precision)
{
    Calculation c = begin(unit, orders, unit_float(unit, r1, precision), operand);

    if (!node_may_bet(unit->node, BET_RANGE)) {
        unit->cc = cc_of_sign(call_kernel(&c, 4));
        return;
    }

    Cc cc = cc_of_sign(ordinal(unit, c.first));

    cc.b = ordinal(unit, c.second);
    unit->cc = cc;
}

static IrValue pack_product(const Calculation *c, IrOp op, int32_t bias, IrValue fraction)
{
    Ir *ir = c->ir;
    IrValue first = head_of(ir, c->first);
    IrValue second = head_of(ir, c->second);
    IrValue head = op == IR_ADD
                       ? ir_sum(ir, first, second, (uint32_t)bias)
                       : ir_with(ir, IR_ADD, ir_binary(ir, op, first, second), (uint64_t)bias);

    return pack(c, head, ir_binary(ir, IR_XOR, first, second), fraction);
}

void emit_float_halve(Unit *unit, uint32_t r1, IrValue operand, uint64_t precision)
{
    Ir *ir = unit->ir;
    Calculation c = begin(unit, halves, operand, operand);

    if (!cpu_has(unit->cpu, FEATURE_REVISED_FLOAT)) {
        emit_float_load(unit, r1, call_kernel(&c, operand.size), precision);
        return;
    }

    IrValue head = head_of(ir, operand);
    IrValue half = ir_with(ir, IR_SHIFT_RIGHT, fraction_of(ir, operand), 1);

    emit_float_load(unit, r1, pack(&c, head, head, half), precision);
}

static IrValue multiply_inline(const Calculation *c)
{
    Ir *ir = c->ir;
    IrValue first = ir_wide(fraction_of(ir, c->first));
    IrValue product = ir_binary(ir, c->first.size == 8 ? IR_MULTIPLY_HIGH : IR_MULTIPLY, first,
                                fraction_of(ir, c->second));

    return pack_product(c, IR_ADD, -HFP_BIAS, product);
}

void emit_float_multiply(Unit *unit, uint32_t r1, IrValue operand, uint64_t precision)
{
    Calculation c = begin(unit, products, unit_float(unit, r1, precision), operand);

    emit_float_load(unit, r1, is_inline(&c) ? multiply_inline(&c) : call_kernel(&c, 8), HFP_LONG);
}

/* The dividend is moved a digit to the right, so the quotient is below one and above 1/256. */
void emit_float_divide(Unit *unit, uint32_t r1, IrValue operand, uint64_t precision)
{
    Ir *ir = unit->ir;
    Calculation c = begin(unit, quotients, unit_float(unit, r1, precision), operand);

    ir_branch(ir, lacks_first_digit(operand), c.unusual);

    IrValue dividend = ir_with(ir, IR_SHIFT_RIGHT, fraction_of(ir, c.first), 4);
    IrValue divisor = ir_wide(fraction_of(ir, operand));
    IrValue quotient =
        precision == HFP_LONG
            ? ir_binary(ir, IR_DIVIDE_HIGH, dividend, divisor)
            : ir_narrow(ir, ir_binary(ir, IR_DIVIDE, as_long(ir, dividend), divisor));

    emit_float_load(unit, r1, pack_product(&c, IR_SUBTRACT, HFP_BIAS + 1, quotient), precision);
}

void emit_float_store(Unit *unit, Code code)
{
    bool is_short = unit->node->row->flags & FLAG_SHORT;
    uint32_t size = is_short ? 4 : 8;
    IrValue memory = unit_reach_aligned(unit, unit_address(unit, 0), size, ACCESS_STORE);

    unit_store(unit, memory, size,
               unit_float(unit, code_r1(code), is_short ? HFP_SHORT : HFP_LONG));
}
