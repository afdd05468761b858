/* Between zoned, packed and edited numbers. */
#include "ibm/kernels/edit.h"
#include "ibm/kernels/fields.h"
#include "ibm/translator/decimal.h"
#include "ibm/translator/emitters.h"

/* The bits that hold digits while they are one, two, four and eight together. */
static const uint64_t groups[] = {0x0F0F0F0F0F0F0F0F, 0x00FF00FF00FF00FF, 0x0000FFFF0000FFFF,
                                  0x00000000FFFFFFFF};

/* The right digits of up to eight bytes, side by side. */
static IrValue gather_digits(Ir *ir, IrValue zoned, uint32_t count)
{
    if (ir->can_gather && count > 1)
        return ir_with(ir, IR_GATHER_BITS, zoned, groups[0]);

    IrValue digits = ir_with(ir, IR_AND, zoned, groups[0]);

    for (uint32_t step = 0; step + 1 < COUNT_OF(groups) && 1U << step < count; step++)
        digits =
            ir_with(ir, IR_AND,
                    ir_binary(ir, IR_OR, digits, ir_with(ir, IR_SHIFT_RIGHT, digits, 4U << step)),
                    groups[step + 1]);
    return digits;
}

/* The last `count` digits, up to eight, in a byte each. */
static IrValue spread_digits(Ir *ir, IrValue digits, uint32_t count)
{
    if (ir->can_gather)
        return ir_with(ir, IR_SPREAD_BITS, digits, groups[0]);
    digits = ir_with(ir, IR_AND, digits, in_digits(15, count));
    for (uint32_t step = 3; step-- > 0;)
        if (1U << step < count)
            digits = ir_with(
                ir, IR_AND,
                ir_binary(ir, IR_OR, digits, ir_with(ir, IR_SHIFT_LEFT, digits, 4U << step)),
                groups[step]);
    return digits;
}

/* An instruction that is being emitted. Its lengths are zero if it needs its kernel. */
typedef struct Conversion {
    Reached reached;
    uint32_t first_length;
    uint32_t second_length;
} Conversion;

static bool keep_apart(Unit *unit, const Conversion *c)
{
    IrValue first_end = ir_beside(c->reached.first, c->first_length - 1, 1);
    uint32_t span = c->first_length + c->second_length - 1;

    if (first_end.variable == c->reached.second.variable)
        return first_end.number - c->reached.second.number >= span;
    if (!node_may_bet(unit->node, BET_RANGE))
        return false;

    IrValue gap =
        ir_binary(unit->ir, IR_SUBTRACT, ir_pointer(first_end), ir_pointer(c->reached.second));

    unit_lose_if(unit, BET_RANGE, (IrTest){IR_BELOW, gap, ir_u64(span)});
    return true;
}

/* Calls the kernel, and returns false, for operands that overlap or are longer than these. */
static bool begin(Unit *unit, const UnitField fields[2], Kernel *kernel, Conversion *c)
{
    *c = (Conversion){reach_both(unit, fields, ACCESS_STORE),
                      short_length(fields[0], c->first_length),
                      short_length(fields[1], c->second_length)};
    if (c->first_length && c->second_length && keep_apart(unit, c))
        return true;
    unit_call_kernel(unit, kernel, c->reached.first, c->reached.second, fields);
    return false;
}

void emit_pack(Unit *unit, const UnitField fields[2])
{
    Ir *ir = unit->ir;
    Conversion c = {.first_length = 16, .second_length = DECIMAL_MOST_DIGITS};

    if (!begin(unit, fields, field_pack, &c))
        return;

    uint32_t left_length = c.second_length - MIN(c.second_length, 8);
    uint32_t right_length = c.second_length - left_length;
    IrValue right = unit_load(unit, ir_beside(c.reached.second, left_length, 1), right_length);
    IrValue digits = ir_wide(gather_digits(ir, right, right_length));

    if (left_length) {
        IrValue left =
            gather_digits(ir, unit_load(unit, c.reached.second, left_length), left_length);

        digits = ir_binary(ir, IR_OR, digits, ir_with(ir, IR_SHIFT_LEFT, ir_wide(left), 32));
    }

    IrValue sign = ir_with(ir, IR_AND, ir_with(ir, IR_SHIFT_RIGHT, right, 4), 15);

    unit_store_right(unit, c.reached.first, c.first_length,
                     ir_binary(ir, IR_OR, ir_with(ir, IR_SHIFT_LEFT, digits, 4), sign));
}

void emit_unpack(Unit *unit, const UnitField fields[2])
{
    const uint64_t zones = (unit_has_mode(unit, MODE_ASCII) ? 0x50 : 0xF0) * (UINT64_MAX / 0xFF);
    Ir *ir = unit->ir;
    Conversion c = {.first_length = 16, .second_length = 8};

    if (!begin(unit, fields, field_unpack, &c))
        return;

    uint32_t left_length = c.first_length - MIN(c.first_length, 8);
    uint32_t right_length = c.first_length - left_length;
    IrValue word = ir_wide(unit_load(unit, c.reached.second, c.second_length));
    IrValue sign = ir_with(ir, IR_SHIFT_LEFT, ir_with(ir, IR_AND, word, 15), 4);
    IrValue right = spread_digits(ir, ir_with(ir, IR_SHIFT_RIGHT, word, 4), right_length);

    if (left_length) {
        IrValue left = spread_digits(ir, ir_with(ir, IR_SHIFT_RIGHT, word, 36), left_length);

        unit_store(unit, c.reached.first, left_length, ir_with(ir, IR_OR, left, zones));
    }
    unit_store(unit, ir_beside(c.reached.first, left_length, 1), right_length,
               ir_binary(ir, IR_OR, right, ir_with(ir, IR_OR, sign, zones << 8)));
}

void emit_move_with_offset(Unit *unit, const UnitField fields[2])
{
    Ir *ir = unit->ir;
    Conversion c = {.first_length = 8, .second_length = 8};

    if (!begin(unit, fields, field_move_with_offset, &c))
        return;

    IrValue last = unit_load(unit, ir_beside(c.reached.first, c.first_length - 1, 1), 1);
    IrValue digits = ir_wide(unit_load(unit, c.reached.second, c.second_length));

    digits = ir_with(ir, IR_SHIFT_LEFT, digits, 4);
    unit_store(unit, c.reached.first, c.first_length,
               ir_binary(ir, IR_OR, digits, ir_with(ir, IR_AND, last, 15)));
}

static IrValue edit(Unit *unit, const UnitField fields[2])
{
    IrValue result = unless_refused(unit, emit_kernel(unit, unit->cpu->kernels->edit, fields));

    unit->cc = cc_of_number(ir_with(unit->ir, IR_AND, result, 3));
    return ir_with(unit->ir, IR_SHIFT_RIGHT, result, EDIT_MARK_AT);
}

void emit_edit(Unit *unit, const UnitField fields[2])
{
    edit(unit, fields);
}

void emit_edit_and_mark(Unit *unit, const UnitField fields[2])
{
    IrValue mark = edit(unit, fields);
    IrLabel done = ir_new_label(unit->ir);

    ir_branch(unit->ir, (IrTest){IR_EQUAL, mark, ir_u32(EDIT_NO_MARK)}, done);
    mark_address(unit, fields[0].address, mark);
    ir_place(unit->ir, done);
}
