/* Registers and addresses in translated code. */
#include "ibm/translator/unit.h"

static int32_t home_of(const Cpu *cpu, const void *field)
{
    return (int32_t)((const uint8_t *)field - (const uint8_t *)cpu);
}

Globals globals_declare(Ir *ir, Cpu *cpu)
{
    Globals globals;

    for (size_t r = 0; r < COUNT_OF(globals.gr); r++)
        globals.gr[r] = ir_global(ir, home_of(cpu, &cpu->gr[r]), 4, IR_ANYWHERE);
    for (size_t r = 0; r < COUNT_OF(globals.fpr); r++)
        globals.fpr[r] = ir_global(ir, home_of(cpu, &cpu->fpr[r]), 8, IR_ANYWHERE);
    for (size_t i = 0; i < COUNT_OF(globals.cc_operands); i++)
        globals.cc_operands[i] = ir_global(ir, home_of(cpu, &cpu->cc_operands[i]), 8, IR_AT_HOME);
    globals.cc = ir_global(ir, home_of(cpu, &cpu->psw.cc), 4, IR_AT_HOME);
    globals.budget = ir_global(ir, home_of(cpu, &cpu->machine->clock.budget), 8, IR_COUNTER);
    return globals;
}

static void detach(Unit *unit, IrValue *operand, IrValue global)
{
    if (ir_is_same(*operand, global))
        *operand = ir_copy_of(unit->ir, *operand);
}

void unit_set(Unit *unit, IrValue global, IrValue value)
{
    if (ir_is_same(global, value))
        return;
    detach(unit, &unit->cc.a, global);
    detach(unit, &unit->cc.b, global);
    ir_set(unit->ir, global, value);
}

/* The code then refers to the register, so that the result needs no second place. */
void unit_set_with_cc(Unit *unit, IrValue global, IrValue value, Cc cc)
{
    bool can_share = !ir_is_constant(value) && global.size == value.size;

    unit->cc = cc;
    unit_set(unit, global, value);
    if (can_share && ir_is_same(cc.a, value))
        unit->cc.a = global;
    if (can_share && ir_is_same(cc.b, value))
        unit->cc.b = global;
}

void unit_insert(Unit *unit, uint32_t r, IrValue bits, uint32_t replaced)
{
    IrValue kept = ir_binary(unit->ir, IR_AND, unit_gr(unit, r), ir_u32(~replaced));

    unit_set(unit, unit_gr(unit, r), ir_binary(unit->ir, IR_OR, kept, bits));
}

IrValue unit_pair(Unit *unit, uint32_t even)
{
    IrValue high = ir_binary(unit->ir, IR_SHIFT_LEFT, ir_wide(unit_gr(unit, even)), ir_u32(32));

    return ir_binary(unit->ir, IR_OR, high, unit_gr(unit, even + 1));
}

void unit_set_pair(Unit *unit, uint32_t even, IrValue value)
{
    unit_set(unit, unit_gr(unit, even + 1), ir_narrow(unit->ir, value));
    unit_set(unit, unit_gr(unit, even), ir_binary(unit->ir, IR_SHIFT_RIGHT, value, ir_u32(32)));
}

static IrValue address_part(Unit *unit, uint32_t r)
{
    const Knowledge *knowledge = &unit->node->knowledge;

    if (r == 0)
        return ir_u32(0);
    if (!(knowledge->known >> r & 1))
        return unit_gr(unit, r);
    unit->region->guards.assumed |= (RegisterSet)knowledge->basis[r];
    return ir_u32(knowledge->address[r]);
}

IrValue unit_sum_of(Unit *unit, AddressParts parts)
{
    return ir_sum(unit->ir, address_part(unit, parts.base), address_part(unit, parts.index),
                  parts.displacement);
}

IrValue unit_address_of(Unit *unit, AddressParts parts)
{
    return ir_with(unit->ir, IR_AND, unit_sum_of(unit, parts), unit->cpu->address_mask);
}

IrValue unit_instruction_byte(Unit *unit, uint32_t place)
{
    const Node *node = unit->node;

    if (!(node->patched >> place & 1) || node->kind == NODE_VARIANT)
        return ir_u32(node->code >> (56 - 8 * place) & 0xFF);
    return unit_load(
        unit, unit_memory(unit, unit->cpu->storage->bytes, ir_u32(node->real + place), 1), 1);
}

/* One that is patched must keep its base register. */
static IrValue displacement_of(Unit *unit, uint32_t which)
{
    Ir *ir = unit->ir;
    Code code = unit->node->code;

    if (!node_reads_displacement(unit->node, which))
        return ir_u32(code_displacement(code, which));

    IrValue left = ir_with(ir, IR_XOR, unit_instruction_byte(unit, 2 + 2 * which),
                           code_base(code, which) << 4);

    unit_lose_if(unit, BET_RANGE, (IrTest){IR_ABOVE, left, ir_u32(15)});
    left = ir_with(ir, IR_SHIFT_LEFT, left, 8);
    return ir_binary(ir, IR_OR, left, unit_instruction_byte(unit, 3 + 2 * which));
}

/* What is known of a register goes no further than the model's addresses do. */
IrValue unit_address_sum(Unit *unit)
{
    AddressParts parts = address_parts(unit->node->code, FORMAT_RX, 0);

    if (unit->cpu->address_mask == ADDRESS_MASK)
        return unit_address(unit, 0);

    IrValue sum = ir_sum(unit->ir, parts.base ? unit_gr(unit, parts.base) : ir_u32(0),
                         parts.index ? unit_gr(unit, parts.index) : ir_u32(0), 0);

    sum = ir_binary(unit->ir, IR_ADD, sum, displacement_of(unit, 0));
    return ir_with(unit->ir, IR_AND, sum, ADDRESS_MASK);
}

IrValue unit_address(Unit *unit, uint32_t which)
{
    AddressParts parts = address_parts(unit->node->code, unit->node->row->format, which);

    if (!node_reads_displacement(unit->node, which))
        return unit->addresses[which] = unit_address_of(unit, parts);
    parts.displacement = 0;

    IrValue displacement = displacement_of(unit, which);

    return ir_with(unit->ir, IR_AND,
                   ir_binary(unit->ir, IR_ADD, unit_sum_of(unit, parts), displacement),
                   unit->cpu->address_mask);
}
