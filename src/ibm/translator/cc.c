#include "ibm/translator/cc.h"

#include "ibm/translator/unit.h"

static uint32_t cc_of_signed(int64_t exact)
{
    return exact == (int32_t)exact ? CC_OF_ORDER(exact, 0) : 3;
}

uint32_t cc_evaluate(uint32_t rule, uint64_t a, uint64_t b)
{
    uint32_t result = (uint32_t)a;
    uint32_t operand = (uint32_t)b;

    switch (rule) {
    case CC_SIGNED:
        return CC_OF_ORDER((int32_t)result, (int32_t)operand);
    case CC_SIGNED_WIDE:
        return CC_OF_ORDER((int64_t)a, (int64_t)b);
    case CC_UNSIGNED:
        return CC_OF_ORDER(a, b);
    case CC_SUM:
        return cc_of_signed((int64_t)(int32_t)(result - operand) + (int32_t)operand);
    case CC_DIFFERENCE:
        return cc_of_signed((int64_t)(int32_t)(result + operand) - (int32_t)operand);
    case CC_LOGICAL_SUM:
        return 2U * (result < operand) + (result != 0);
    case CC_LOGICAL_DIFFERENCE:
        return 2U * (result + operand >= operand) + (result != 0);
    case CC_MASKED:
        return a == 0 ? 0 : a == b ? 3 : 1;
    default:
        return a >> 4 ? 2 - (result & 1) : 0;
    }
}

static IrValue order(Ir *ir, IrCondition greater, IrValue a, IrValue b)
{
    IrValue differs = ir_test(ir, (IrTest){IR_NOT_EQUAL, a, b});

    if (greater == IR_ABOVE && ir_is_same(a, ir_u32(0)))
        return differs;
    return ir_binary(ir, IR_ADD, differs, ir_test(ir, (IrTest){greater, a, b}));
}

/* Undoing the operation overflows exactly when the operation did. */
static IrTest overflowed(Cc cc)
{
    return (IrTest){cc.rule == CC_SUM ? IR_DIFFERENCE_OVERFLOWS : IR_SUM_OVERFLOWS, cc.a, cc.b};
}

static IrTest carried(Ir *ir, Cc cc)
{
    if (cc.rule == CC_LOGICAL_SUM)
        return (IrTest){IR_BELOW, cc.a, cc.b};
    return (IrTest){IR_ABOVE_OR_EQUAL, ir_binary(ir, IR_ADD, cc.a, cc.b), cc.b};
}

/* A binary number with the same sign. */
static IrValue sign_of_packed(Ir *ir, IrValue packed)
{
    return ir_binary(ir, IR_OR, ir_with(ir, IR_SHIFT_RIGHT, packed, 4),
                     ir_with(ir, IR_SHIFT_LEFT, ir_wide(packed), 63));
}

static IrValue work_out(Ir *ir, Cc cc)
{
    switch (cc.rule) {
    case CC_SIGNED:
    case CC_SIGNED_WIDE:
        return order(ir, IR_GREATER, cc.a, cc.b);
    case CC_UNSIGNED:
        return order(ir, IR_ABOVE, cc.a, cc.b);
    case CC_SUM:
    case CC_DIFFERENCE:
        return ir_select(ir, overflowed(cc), ir_u32(3), order(ir, IR_GREATER, cc.a, ir_u32(0)));
    case CC_LOGICAL_SUM:
    case CC_LOGICAL_DIFFERENCE: {
        IrValue carry = ir_binary(ir, IR_SHIFT_LEFT, ir_test(ir, carried(ir, cc)), ir_u32(1));

        return ir_binary(ir, IR_OR, carry, ir_test(ir, (IrTest){IR_NOT_EQUAL, cc.a, ir_u32(0)}));
    }
    case CC_MASKED:
        return ir_select(ir, (IrTest){IR_EQUAL, cc.a, ir_u32(0)}, ir_u32(0),
                         ir_select(ir, (IrTest){IR_EQUAL, cc.a, cc.b}, ir_u32(3), ir_u32(1)));
    case CC_PACKED:
        return order(ir, IR_GREATER, sign_of_packed(ir, cc.a), ir_u32(0));
    default:
        return cc.a;
    }
}

static void settle_stored(Unit *unit)
{
    const Globals *globals = unit->globals;
    Detour detour = unit_begin_detour(unit, (IrTest){IR_ABOVE, globals->cc, ir_u32(3)});

    ir_set(unit->ir, globals->cc,
           ir_call(unit->ir, IR_CALL, 4,
                   IR_CALL_OF(cc_evaluate, globals->cc, globals->cc_operands[0],
                              globals->cc_operands[1])));
    unit_end_detour(unit, detour);
    unit->cc.rule = CC_STORED_NUMBER;
}

IrValue cc_number(Unit *unit)
{
    if (unit->cc.rule == CC_STORED)
        settle_stored(unit);
    if (unit->cc.rule == CC_STORED_NUMBER)
        return unit->globals->cc;
    unit->cc = (Cc){CC_NUMBER, work_out(unit->ir, unit->cc), {0}};
    return unit->cc.a;
}

static void store_operand(Unit *unit, IrValue global, IrValue operand)
{
    if (operand.kind)
        ir_set(unit->ir, global, operand);
    else
        ir_forget(unit->ir, global);
}

void cc_store(Unit *unit, Cc cc, bool as_number)
{
    bool is_known = ir_is_constant(cc.a) && ir_is_constant(cc.b);

    if (cc.rule < CC_NUMBER)
        return;
    if (cc.rule == CC_NUMBER || as_number || is_known) {
        ir_set(unit->ir, unit->globals->cc, work_out(unit->ir, cc));
        cc = (Cc){0};
    } else {
        ir_set(unit->ir, unit->globals->cc, ir_u32(cc.rule));
    }
    store_operand(unit, unit->globals->cc_operands[0], cc.a);
    store_operand(unit, unit->globals->cc_operands[1], cc.b);
}

/* The bits of a branch mask. */
enum {
    IF_0 = 8,
    IF_1 = 4,
    IF_2 = 2,
    IF_3 = 1
};

/* The mask leaves out code 0. */
static IrTest test_number(Ir *ir, IrValue cc, uint32_t mask)
{
    switch (mask) {
    case IF_1 | IF_2 | IF_3:
        return (IrTest){IR_NOT_EQUAL, cc, ir_u32(0)};
    case IF_2 | IF_3:
        return (IrTest){IR_SHARE_A_BIT, cc, ir_u32(2)};
    case IF_1 | IF_3:
        return (IrTest){IR_SHARE_A_BIT, cc, ir_u32(1)};
    case IF_1 | IF_2:
        return (IrTest){IR_BELOW, ir_binary(ir, IR_SUBTRACT, cc, ir_u32(1)), ir_u32(2)};
    default:
        return (IrTest){IR_EQUAL, cc, ir_u32((uint32_t)__builtin_clz(mask) - 28)};
    }
}

static IrTest test_order(Cc cc, uint32_t mask)
{
    /* By the bits for equal, low and high. */
    static const IrCondition conditions[2][8] = {
        {IR_NEVER, IR_GREATER, IR_LESS, IR_NOT_EQUAL, IR_EQUAL, IR_GREATER_OR_EQUAL,
         IR_LESS_OR_EQUAL, IR_ALWAYS},
        {IR_NEVER, IR_ABOVE, IR_BELOW, IR_NOT_EQUAL, IR_EQUAL, IR_ABOVE_OR_EQUAL, IR_BELOW_OR_EQUAL,
         IR_ALWAYS},
    };

    return (IrTest){conditions[cc.rule == CC_UNSIGNED][mask >> 1], cc.a, cc.b};
}

/* The mask leaves out code 0, so a result of zero stands in for an overflow that does not branch.
 */
static IrTest test_arithmetic(Unit *unit, Cc cc, uint32_t mask)
{
    if (mask == IF_3)
        return overflowed(cc);
    if (node_may_bet(unit->node, BET_RANGE)) {
        unit_lose_if(unit, BET_RANGE, overflowed(cc));
        unit->cc = cc_of_sign(cc.a);
        return test_order(unit->cc, mask);
    }

    uint32_t branching = mask & IF_1 ? UINT32_MAX : 1;
    IrValue sign = ir_select(unit->ir, overflowed(cc), ir_u32(mask & IF_3 ? branching : 0), cc.a);

    return test_order(cc_of_sign(sign), mask);
}

static IrTest test_operands(Unit *unit, uint32_t mask)
{
    Cc cc = unit->cc;
    bool is_logical = cc.rule == CC_LOGICAL_SUM || cc.rule == CC_LOGICAL_DIFFERENCE;

    if (cc.rule >= CC_SIGNED && cc.rule <= CC_UNSIGNED)
        return test_order(cc, mask);
    if (mask & IF_0)
        return ir_not(test_operands(unit, mask ^ 15));
    if (cc.rule == CC_SUM || cc.rule == CC_DIFFERENCE)
        return test_arithmetic(unit, cc, mask);
    if (cc.rule == CC_PACKED)
        return test_order(cc_of_sign(sign_of_packed(unit->ir, cc.a)), mask);
    if (is_logical && mask == (IF_2 | IF_3))
        return carried(unit->ir, cc);
    if ((is_logical && mask == (IF_1 | IF_3)) ||
        (cc.rule == CC_MASKED && (mask | IF_2) == (IF_1 | IF_2 | IF_3)))
        return (IrTest){IR_NOT_EQUAL, cc.a, ir_u32(0)};
    if (cc.rule == CC_MASKED && (mask | IF_2) == (IF_2 | IF_3) && ir_is_constant(cc.b) &&
        cc.b.number)
        return (IrTest){IR_EQUAL, cc.a, cc.b};
    return test_number(unit->ir, cc_number(unit), mask);
}

/* The codes that the rule can give, as a mask. */
static uint32_t possible_codes(Cc cc)
{
    if (cc.rule == CC_UNSIGNED && ir_is_same(cc.a, ir_u32(0)))
        return IF_0 | IF_1;
    return cc.rule >= CC_SIGNED && cc.rule <= CC_UNSIGNED ? IF_0 | IF_1 | IF_2 : 15;
}

IrTest cc_test(Unit *unit, uint32_t mask, Cc *if_taken)
{
    IrTest test = {.condition = mask ? IR_ALWAYS : IR_NEVER};

    if (mask != 0 && mask != 15)
        test = test_operands(unit, mask);

    uint32_t codes = mask & possible_codes(unit->cc);

    *if_taken = unit->cc;
    if (unit->cc.rule >= CC_NUMBER && __builtin_popcount(codes) == 1)
        *if_taken = (Cc){CC_NUMBER, ir_u32((uint32_t)__builtin_clz(codes) - 28), {0}};
    return test;
}
