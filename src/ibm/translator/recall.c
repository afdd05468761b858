/*
 * Loads and stores. Compilers of the time kept little in registers, so what one instruction stores
 * the next often fetches; here it gets the value without waiting for memory.
 */
#include "ibm/translator/unit.h"

const Fact *unit_recall(const Unit *unit, IrValue memory, uint32_t length)
{
    const Recall *recall = &unit->recall;

    for (const Fact *fact = recall->facts; fact < recall->facts + recall->fact_count; fact++)
        if (ir_is_same(fact->memory, memory) && fact->length == length)
            return fact;
    return NULL;
}

void unit_remember(Unit *unit, Fact fact)
{
    if (unit->stored_count && ir_is_same(unit->stored[unit->stored_count - 1].memory, fact.memory))
        unit->stored_count--;
    if (unit->stored_count < COUNT_OF(unit->stored))
        unit->stored[unit->stored_count++] = fact;
}

static bool are_apart(const Fact *a, const Fact *b)
{
    int64_t distance = (int64_t)(b->memory.number - a->memory.number);

    return a->memory.variable == b->memory.variable &&
           (distance >= a->length || -distance >= b->length);
}

void unit_update_recall(Unit *unit)
{
    Recall *recall = &unit->recall;
    RegisterSet changed = node_changed_registers(unit->node);

    for (uint32_t i = recall->window_count; i-- > 0;)
        if (address_registers(recall->windows[i].first) & changed)
            recall->windows[i] = recall->windows[--recall->window_count];
    for (uint32_t i = recall->fact_count; unit->written.length && i-- > 0;)
        if (!are_apart(&recall->facts[i], &unit->written))
            recall->facts[i] = recall->facts[--recall->fact_count];
    for (uint32_t i = 0; i < unit->stored_count; i++) {
        if (recall->fact_count == MOST_FACTS)
            memmove(recall->facts, recall->facts + 1, --recall->fact_count * sizeof(Fact));
        recall->facts[recall->fact_count++] = unit->stored[i];
    }
    if (unit->region->is_forgetful)
        unit_forget(unit);
}

void unit_forget(Unit *unit)
{
    unit->recall.window_count = 0;
    unit->recall.fact_count = 0;
    memset(unit->recall.left_halves, 0, sizeof unit->recall.left_halves);
}

/* Odd sizes go in the same pieces both ways, so that the host can forward a store to a load. */
static IrValue load_pieces(Ir *ir, IrValue memory, uint32_t size)
{
    uint32_t piece = largest_piece(size, 8);
    IrValue left = ir_unary(ir, IR_LOAD_BIG_ENDIAN, ir_beside(memory, 0, piece));

    if (piece == size)
        return left;
    left = ir_with(ir, IR_SHIFT_LEFT, size > 4 ? ir_wide(left) : left, 8 * (size - piece));
    return ir_binary(ir, IR_OR, left, load_pieces(ir, ir_beside(memory, piece, 1), size - piece));
}

IrValue unit_load(Unit *unit, IrValue memory, uint32_t size)
{
    const Fact *fact = unit_recall(unit, memory, size);

    return fact && fact->value.kind ? fact->value : load_pieces(unit->ir, memory, size);
}

IrValue unit_load_literal(Unit *unit, IrValue memory, uint32_t size)
{
    const Storage *storage = unit->cpu->storage;
    const Node *node = unit->node;
    IrValue value = unit_load(unit, memory, size);

    if (ir_has_variable(memory) || ir_is_constant(value) || !node_may_bet(node, BET_LITERAL))
        return value;

    const uint8_t *bytes = (const uint8_t *)unit->cpu + (int64_t)memory.number;
    uint32_t real = (uint32_t)(bytes - storage->bytes);
    uint64_t number = load_be(bytes, size);
    IrValue literal = size > 4 ? ir_u64(number) : ir_u32((uint32_t)number);

    if (graph_stores_into(unit->graph, node->operands[node->row->format >= FORMAT_SS], size) ||
        regions_have_store_claim(unit->regions, real, size))
        return value;
    unit_lose_if(unit, BET_LITERAL, (IrTest){IR_NOT_EQUAL, value, literal});
    return literal;
}

/* The value as a load would give it, in a variable that nothing will change. */
static IrValue as_loaded(Ir *ir, IrValue value, uint32_t size)
{
    value = size > 4 ? ir_wide(value) : ir_narrow(ir, value);
    if (size < value.size && size < 8)
        return ir_with(ir, IR_AND, value, (UINT64_C(1) << 8 * size) - 1);
    return ir_is_constant(value) ? value : ir_copy_of(ir, value);
}

void unit_store(Unit *unit, IrValue memory, uint32_t size, IrValue value)
{
    for (uint32_t at = 0, piece; at < size; at += piece) {
        piece = largest_piece(size - at, 8);
        ir_store(unit->ir, IR_STORE_BIG_ENDIAN, ir_beside(memory, at, piece),
                 ir_with(unit->ir, IR_SHIFT_RIGHT, size > 4 ? ir_wide(value) : value,
                         8 * (size - at - piece)));
    }
    unit_remember(unit, (Fact){memory, size, .value = as_loaded(unit->ir, value, size)});
}

IrValue unit_call_kernel(Unit *unit, Kernel *kernel, IrValue first, IrValue second,
                         const UnitField fields[2])
{
    return ir_call(unit->ir, IR_CALL, 4,
                   IR_CALL_OF(kernel, ir_pointer(first), ir_pointer(second), fields[0].length,
                              fields[1].length, ir_u32(unit_kernel_options(unit))));
}
