/* Branching. */
#include "ibm/translator/emitters.h"

static void branch_if(Unit *unit, IrTest test, IrValue target)
{
    if (target.kind)
        unit_branch(unit, test, target, unit->cc);
}

/* A program switch: the mask is read each time, and the index field must be as it was. */
static IrTest test_patched_mask(Unit *unit)
{
    Ir *ir = unit->ir;
    IrValue index = ir_binary(ir, IR_AND, unit->byte, ir_u32(15));

    unit_lose_if(unit, BET_RANGE, (IrTest){IR_NOT_EQUAL, index, ir_u32(code_r2(unit->node->code))});
    return (IrTest){IR_SHARE_A_BIT, ir_binary(ir, IR_SHIFT_LEFT, unit->byte, cc_number(unit)),
                    ir_u32(0x80)};
}

void emit_branch_on_condition(Unit *unit, uint32_t r1, IrValue operand)
{
    Cc if_taken;

    if (node_reads_second_byte(unit->node)) {
        branch_if(unit, test_patched_mask(unit), operand);
    } else if (operand.kind) {
        IrTest test = cc_test(unit, r1, &if_taken);

        unit_branch(unit, test, operand, if_taken);
    }
}

static void link_and_branch(Unit *unit, uint32_t r1, IrValue link, IrValue target)
{
    unit_set(unit, unit_gr(unit, r1), link);
    branch_if(unit, (IrTest){.condition = IR_ALWAYS}, target);
}

void emit_branch_and_link(Unit *unit, uint32_t r1, IrValue operand)
{
    Ir *ir = unit->ir;
    IrValue cc = ir_binary(ir, IR_SHIFT_LEFT, cc_number(unit), ir_u32(28));
    IrValue mask = unit_memory(unit, &unit->cpu->psw.program_mask, ir_u32(0), 1);
    IrValue link = ir_sum(ir, cc, ir_binary(ir, IR_SHIFT_LEFT, mask, ir_u32(24)),
                          unit->node->length << 29 | unit->node->end);

    link_and_branch(unit, r1, link, operand);
}

void emit_branch_and_save(Unit *unit, uint32_t r1, IrValue operand)
{
    link_and_branch(unit, r1, ir_u32(unit->node->end), operand);
}

void emit_branch_on_count(Unit *unit, uint32_t r1, IrValue operand)
{
    IrValue count = unit_gr(unit, r1);

    unit_set(unit, count, ir_binary(unit->ir, IR_SUBTRACT, count, ir_u32(1)));
    branch_if(unit, (IrTest){IR_NOT_EQUAL, count, ir_u32(0)}, operand);
}

static void branch_on_index(Unit *unit, Code code, IrCondition condition)
{
    IrValue target = unit_address(unit, 0);
    IrValue index = unit_gr(unit, code_r1(code));
    IrValue limit = unit_gr(unit, code_r2(code) | 1);

    if (ir_is_same(limit, index))
        limit = ir_copy_of(unit->ir, limit);
    unit_set(unit, index, ir_binary(unit->ir, IR_ADD, index, unit_gr(unit, code_r2(code))));
    branch_if(unit, (IrTest){condition, index, limit}, target);
}

void emit_branch_on_index_high(Unit *unit, Code code)
{
    branch_on_index(unit, code, IR_GREATER);
}

void emit_branch_on_index_low(Unit *unit, Code code)
{
    branch_on_index(unit, code, IR_LESS_OR_EQUAL);
}
