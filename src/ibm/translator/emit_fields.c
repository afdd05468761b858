/* Logical operations on fields. Short ones of constant length need no kernel. */
#include "ibm/kernels/fields.h"
#include "ibm/translator/emitters.h"

enum {
    LONGEST_INLINE_COMPARISON = 24,
    LONGEST_INLINE_CONNECTION = 32,
    LONGEST_INLINE_TRANSLATION = 4,
};

/* Whether the first operand is certain to begin this many bytes after the second. */
static bool is_ahead_by(const Unit *unit, const UnitField fields[2], uint32_t distance)
{
    Code code = unit->node->code;

    if (ir_is_constant(fields[0].address) && ir_is_constant(fields[1].address))
        return fields[0].address.number == fields[1].address.number + distance;
    return !node_reads_displacement(unit->node, 0) && !node_reads_displacement(unit->node, 1) &&
           code_base(code, 0) == code_base(code, 1) &&
           code_displacement(code, 0) == code_displacement(code, 1) + distance;
}

/* Rules out a first operand that begins inside the second. False if that cannot be done. */
static bool exclude_overlap(Unit *unit, Reached reached, uint32_t length)
{
    if (length == 1)
        return true;
    if (reached.first.variable == reached.second.variable)
        return reached.first.number - reached.second.number - 1 >= length - 1;
    if (!node_may_bet(unit->node, BET_RANGE))
        return false;

    IrValue gap = ir_binary(unit->ir, IR_SUBTRACT, ir_pointer(reached.first),
                            ir_pointer(ir_beside(reached.second, 1, 1)));

    unit_lose_if(unit, BET_RANGE, (IrTest){IR_BELOW, gap, ir_u64(length - 1)});
    return true;
}

/* Nothing comes of the load unless a later instruction wants the number. */
static void copy(Unit *unit, Reached reached, uint32_t length)
{
    const Fact *known = unit_recall(unit, reached.second, length);
    Fact fact = known ? *known : (Fact){.length = length};

    fact.memory = reached.first;
    if (length <= 8 && !fact.value.kind)
        fact.value = unit_load(unit, reached.second, length);
    ir_block(unit->ir, IR_COPY, reached.first, reached.second, length);
    if (length <= 8 || known)
        unit_remember(unit, fact);
}

void emit_move(Unit *unit, const UnitField fields[2])
{
    uint32_t length = short_length(fields[0], LONGEST_FIELD);
    Reached reached = reach_both(unit, fields, ACCESS_STORE);

    if (length && is_ahead_by(unit, fields, 1))
        ir_block(unit->ir, IR_FILL, reached.first, unit_load(unit, reached.second, 1), length);
    else if (length && exclude_overlap(unit, reached, length))
        copy(unit, reached, length);
    else
        unit_call_kernel(unit, unit->cpu->kernels->move, reached.first, reached.second, fields);
}

static void move_bits(Unit *unit, const UnitField fields[2], Kernel *kernel, uint32_t moved)
{
    Ir *ir = unit->ir;

    if (!short_length(fields[0], 1)) {
        emit_kernel(unit, kernel, fields);
        return;
    }

    Reached reached = reach_both(unit, fields, ACCESS_STORE);
    IrValue kept = ir_binary(ir, IR_AND, unit_load(unit, reached.first, 1), ir_u32(moved ^ 0xFF));
    IrValue taken = ir_binary(ir, IR_AND, unit_load(unit, reached.second, 1), ir_u32(moved));

    unit_store(unit, reached.first, 1, ir_binary(ir, IR_OR, kept, taken));
}

void emit_move_numerics(Unit *unit, const UnitField fields[2])
{
    move_bits(unit, fields, field_move_numerics, 0x0F);
}

void emit_move_zones(Unit *unit, const UnitField fields[2])
{
    move_bits(unit, fields, field_move_zones, 0xF0);
}

/* The order of the bytes does not matter here. The result is zero only if every piece is. */
static IrValue connect_pieces(Ir *ir, Reached reached, uint32_t length, IrOp op)
{
    IrValue ones = ir_u32(0);

    for (uint32_t at = 0, size; at < length; at += size) {
        size = largest_piece(length - at, 8);

        IrValue first = ir_beside(reached.first, at, size);
        IrValue result = ir_binary(ir, op, first, ir_beside(reached.second, at, size));

        ir_store(ir, IR_STORE, first, result);
        ones = ir_binary(ir, IR_OR, ones, result);
    }
    return ones;
}

static void connect(Unit *unit, const UnitField fields[2], Kernel *kernel, IrOp op)
{
    uint32_t length = short_length(fields[0], LONGEST_INLINE_CONNECTION);
    Reached reached = reach_both(unit, fields, ACCESS_STORE);

    unit->cc =
        cc_of_bits(length && exclude_overlap(unit, reached, length)
                       ? connect_pieces(unit->ir, reached, length, op)
                       : unit_call_kernel(unit, kernel, reached.first, reached.second, fields));
}

void emit_and_field(Unit *unit, const UnitField fields[2])
{
    connect(unit, fields, field_and, IR_AND);
}

void emit_or_field(Unit *unit, const UnitField fields[2])
{
    connect(unit, fields, field_or, IR_OR);
}

void emit_xor_field(Unit *unit, const UnitField fields[2])
{
    uint32_t length = short_length(fields[0], LONGEST_FIELD);

    if (!length || !is_ahead_by(unit, fields, 0)) {
        connect(unit, fields, field_xor, IR_XOR);
        return;
    }
    ir_block(unit->ir, IR_FILL, unit_reach(unit, fields[0], ACCESS_STORE), ir_u32(0), length);
    unit->cc = cc_of_number(ir_u32(0));
}

/* From the right, so that the leftmost doublewords that differ are the ones that remain. */
static Cc compare_inline(Unit *unit, Reached reached, uint32_t length)
{
    uint32_t size = MIN(length, 8);
    Cc cc = {.rule = CC_UNSIGNED};

    for (uint32_t at = length - size;; at = (at - 1) & ~7U) {
        IrValue first = unit_load(unit, ir_beside(reached.first, at, 1), size);
        IrValue second = unit_load(unit, ir_beside(reached.second, at, 1), size);
        IrTest differ = {IR_NOT_EQUAL, first, second};

        cc.a = cc.a.kind ? ir_select(unit->ir, differ, first, cc.a) : first;
        cc.b = cc.b.kind ? ir_select(unit->ir, differ, second, cc.b) : second;
        if (at == 0)
            return cc;
    }
}

void emit_compare_field(Unit *unit, const UnitField fields[2])
{
    uint32_t length = short_length(fields[0], LONGEST_INLINE_COMPARISON);
    Reached reached = reach_both(unit, fields, ACCESS_FETCH);

    if (length)
        unit->cc = compare_inline(unit, reached, length);
    else
        unit->cc = cc_of_number(unit_call_kernel(unit, unit->cpu->kernels->compare, reached.first,
                                                 reached.second, fields));
}

static IrValue call_with_table(Unit *unit, Kernel *kernel, IrValue arguments, IrValue table,
                               IrValue length)
{
    return ir_call(unit->ir, IR_CALL, 4,
                   IR_CALL_OF(kernel, ir_pointer(arguments), ir_pointer(table), length,
                              ir_u32(LONGEST_FIELD), ir_u32(0)));
}

static Reached reach_with_table(Unit *unit, const UnitField fields[2], Access access)
{
    return reach_both(unit, (UnitField[]){fields[0], {fields[1].address, ir_u32(LONGEST_FIELD)}},
                      access);
}

/* The byte at a distance from `memory` that is known only at run time. */
static IrValue byte_at(Unit *unit, IrValue memory, IrValue distance)
{
    if (ir_has_variable(memory))
        distance =
            ir_binary(unit->ir, IR_ADD, (IrValue){IR_VARIABLE, 4, 0, memory.variable, 0}, distance);
    return ir_copy_of(unit->ir, ir_memory((int64_t)memory.number, distance, 0, 1));
}

void emit_translate(Unit *unit, const UnitField fields[2])
{
    Reached reached = reach_with_table(unit, fields, ACCESS_STORE);
    uint32_t length = short_length(fields[0], LONGEST_INLINE_TRANSLATION);

    if (!length)
        call_with_table(unit, unit->cpu->kernels->translate, reached.first, reached.second,
                        fields[0].length);
    for (uint32_t at = 0; at < length; at++) {
        IrValue byte = ir_beside(reached.first, at, 1);

        ir_store(unit->ir, IR_STORE, byte,
                 byte_at(unit, reached.second, ir_copy_of(unit->ir, byte)));
    }
}

void emit_translate_and_test(Unit *unit, const UnitField fields[2])
{
    Ir *ir = unit->ir;
    IrValue length = fields[0].length;
    Reached reached = reach_with_table(unit, fields, ACCESS_FETCH);
    IrValue place =
        call_with_table(unit, unit->cpu->kernels->scan, reached.first, reached.second, length);
    IrValue cc = ir_copy_of(ir, ir_u32(0));
    IrLabel done = ir_new_label(ir);

    unit->cc = cc_of_number(cc);
    ir_branch(ir, (IrTest){IR_EQUAL, place, length}, done);
    mark_address(unit, fields[0].address, place);
    unit_insert(unit, 2, byte_at(unit, reached.second, byte_at(unit, reached.first, place)), 0xFF);

    IrValue is_last =
        ir_test(ir, (IrTest){IR_EQUAL, ir_binary(ir, IR_ADD, place, ir_u32(1)), length});

    ir_set(ir, cc, ir_binary(ir, IR_ADD, is_last, ir_u32(1)));
    ir_place(ir, done);
}
