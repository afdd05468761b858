/*
 * The frame of a region: its guards, the ways between its nodes and out of it, and the count of
 * instructions. The budget is checked only on entry and in loops, against the longest way to the
 * next check; when it is too small, the interpreter runs the last few instructions of the slice.
 */
#include "ibm/interpreter.h"
#include "ibm/translator/unit.h"

enum {
    LOOP_WEIGHT_SHIFT = 2,
    DEEPEST_WEIGHED_LOOP = 7,
    CC_LOOKAHEAD = 12,
    GOES_ON = 0,
};

#define MUST_LEAVE (UINT64_C(1) << 32)

/* The labels of the nodes are their indexes. */
static uint32_t index_of(const Unit *unit)
{
    return (uint32_t)(unit->node - unit->graph->nodes);
}

static uint32_t mode_of(const Unit *unit)
{
    return unit->region->key & ~(uint32_t)ADDRESS_MASK;
}

static void begin_cold(Unit *unit, IrLabel label)
{
    unit->ir->cold = true;
    ir_place(unit->ir, label);
}

static void begin_cold_if(Unit *unit, IrTest test)
{
    IrLabel label = ir_new_label(unit->ir);

    ir_branch(unit->ir, test, label);
    begin_cold(unit, label);
}

Detour unit_begin_detour(Unit *unit, IrTest test)
{
    begin_cold_if(unit, test);
    return (Detour){ir_new_label(unit->ir)};
}

void unit_end_detour(Unit *unit, Detour detour)
{
    ir_jump(unit->ir, detour.back);
    unit->ir->cold = false;
    ir_place(unit->ir, detour.back);
}

void unit_slow_if(Unit *unit, IrTest test)
{
    if (unit->slow == NO_LABEL)
        unit->slow = ir_new_label(unit->ir);
    ir_branch(unit->ir, test, unit->slow);
}

/* Ends cold code with a return to the dispatcher, before the present instruction. */
static void exit_region(Unit *unit, ExitReason reason, uint32_t uncounted)
{
    ir_leave(unit->ir, IR_EXIT,
             ir_u64(mode_of(unit) | unit->node->address | (uint64_t)reason << EXIT_REASON_SHIFT |
                    (uint64_t)uncounted << EXIT_UNCOUNTED_SHIFT |
                    (uint64_t)unit->region->index << EXIT_REGION_SHIFT));
    unit->ir->cold = false;
}

static void charge(Unit *unit)
{
    IrValue budget = unit->globals->budget;

    ir_set(unit->ir, budget, ir_binary(unit->ir, IR_SUBTRACT, budget, ir_u64(unit->uncounted)));
}

static bool cc_is_wanted(const Graph *graph, uint16_t index, uint32_t lookahead)
{
    for (; index != NO_NODE && lookahead > 0; lookahead--) {
        const Node *node = &graph->nodes[index];

        if (!node->row || (node->row->flags & FLAG_CC))
            return false;
        if ((node->row->flags & FLAG_LINKS) ||
            (node_tests_cc(node) && code_r1(node->code) % 15 != 0) ||
            cc_is_wanted(graph, node->taken, lookahead / 2))
            return true;
        index = node->next;
    }
    return false;
}

/* Stores what the code at a label expects to find stored. */
static void prepare_jump(Unit *unit, uint16_t index, Cc cc)
{
    cc_store(unit, cc, cc_is_wanted(unit->graph, index, CC_LOOKAHEAD));
    charge(unit);
}

static void chain(Unit *unit, IrValue address, Cc cc)
{
    cc_store(unit, cc, true);
    charge(unit);
    ir_leave(unit->ir, IR_CHAIN, ir_binary(unit->ir, IR_OR, address, ir_u32(mode_of(unit))));
}

static void chain_if(Unit *unit, IrTest test, IrValue address, Cc cc)
{
    begin_cold_if(unit, test);
    chain(unit, address, cc);
    unit->ir->cold = false;
}

/* Ends the present node with the way to another, or out of the region if there is none. */
static void go_on(Unit *unit, uint16_t index, IrValue address)
{
    bool is_placed_next = index == index_of(unit) + 1;

    unit->has_gone_on = true;
    unit->falls_through = is_placed_next && unit->graph->nodes[index].predecessors == 1;
    if (index == NO_NODE) {
        chain(unit, address, unit->cc);
    } else if (!unit->falls_through) {
        prepare_jump(unit, index, unit->cc);
        if (!is_placed_next)
            ir_jump(unit->ir, index);
    }
}

static void check_target(Unit *unit, IrValue target, Cc cc)
{
    if (!ir_is_constant(target))
        chain_if(unit, (IrTest){IR_NOT_EQUAL, target, ir_u32(unit->node->target)}, target, cc);
}

static void branch_within(Unit *unit, IrTest test, IrValue target, Cc if_taken)
{
    uint16_t taken = unit->node->taken;

    if (ir_is_constant(target)) {
        prepare_jump(unit, taken, if_taken);
        unit->uncounted = 0;
        ir_branch(unit->ir, test, taken);
        return;
    }

    IrLabel not_taken = ir_new_label(unit->ir);

    ir_branch(unit->ir, ir_not(test), not_taken);
    check_target(unit, target, if_taken);
    prepare_jump(unit, taken, if_taken);
    ir_jump(unit->ir, taken);
    ir_place(unit->ir, not_taken);
}

void unit_branch(Unit *unit, IrTest test, IrValue target, Cc if_taken)
{
    const Node *node = unit->node;
    IrValue end = ir_u32(node->end);
    bool is_astray = ir_is_constant(target) && target.number != node->target;
    uint16_t taken = is_astray ? NO_NODE : node->taken;
    bool only_taken_stays = node->next == NO_NODE && taken == index_of(unit) + 1;

    unit->uncounted++;
    if (test.condition == IR_ALWAYS || (only_taken_stays && test.condition != IR_NEVER)) {
        if (test.condition != IR_ALWAYS)
            chain_if(unit, ir_not(test), end, unit->cc);
        if (taken != NO_NODE)
            check_target(unit, target, unit->cc);
        go_on(unit, taken, target);
        return;
    }
    if (test.condition != IR_NEVER && taken == NO_NODE)
        chain_if(unit, test, target, if_taken);
    else if (test.condition != IR_NEVER)
        branch_within(unit, test, target, if_taken);
    go_on(unit, node->next, end);
}

/* Runs the instruction at `key`. Returns GOES_ON if the region may go on after it. */
static uint64_t call_interpreter(Cpu *cpu, uint32_t key, uint32_t next_key)
{
    uint64_t slice_end = cpu->machine->clock.slice_end;

    cc_settle(cpu);
    cpu->psw.address = key & ADDRESS_MASK;
    cpu->assumptions_changed = false;
    interpret_next(cpu);
    key = region_key_now(cpu);
    if (key == next_key && !cpu->assumptions_changed && cpu->machine->clock.slice_end == slice_end)
        return GOES_ON;
    return MUST_LEAVE | key;
}

static void emit_interpreted(Unit *unit)
{
    Ir *ir = unit->ir;
    const Node *node = unit->node;

    unit->uncounted++;
    cc_store(unit, unit->cc, false);
    charge(unit);
    unit->uncounted = 0;
    unit->cc = (Cc){.rule = CC_STORED_NUMBER};

    IrValue outcome = ir_call(
        ir, IR_CALL_SYNCED, 8,
        IR_CALL_OF(call_interpreter, ir_pointer(unit_memory(unit, unit->cpu, ir_u32(0), 1)),
                   ir_u32(mode_of(unit) | node->address), ir_u32(mode_of(unit) | node->end)));

    begin_cold_if(unit, (IrTest){IR_NOT_EQUAL, outcome, ir_u64(GOES_ON)});
    ir_leave(ir, IR_CHAIN, ir_narrow(ir, outcome));
    ir->cold = false;
    go_on(unit, node->next, ir_u32(node->end));
}

/* An EXECUTE must find the subject that was expected, even if the interpreter then runs it. */
static void prepare_second_byte(Unit *unit)
{
    const Node *node = unit->node;
    Ir *ir = unit->ir;

    unit->byte = ir_u32(code_byte(node->code));
    if (node->has_patched_byte)
        unit->byte = unit_load(
            unit, unit_memory(unit, unit->cpu->storage->bytes, ir_u32(node->real + 1), 1), 1);
    if (!node->execute)
        return;

    IrValue subject = unit_address_of(unit, address_parts(node->execute, FORMAT_RX, 0));

    unit_slow_if(unit, (IrTest){IR_NOT_EQUAL, subject, ir_u32(node->target)});
    if (code_r1(node->execute))
        unit->byte =
            ir_binary(ir, IR_OR, unit->byte,
                      ir_binary(ir, IR_AND, unit_gr(unit, code_r1(node->execute)), ir_u32(0xFF)));
}

static void emit_instruction(Unit *unit)
{
    const Node *node = unit->node;
    Cc cc_before = unit->cc;
    uint32_t uncounted_before = unit->uncounted;

    unit->slow = NO_LABEL;
    unit->has_declined = !node->row || node->is_awkward;
    unit->has_gone_on = false;
    prepare_second_byte(unit);

    size_t start = unit->ir->code.count;

    if (!unit->has_declined)
        unit_emit(unit);
    if (unit->has_declined) {
        unit->ir->code.count = start;
        unit->cc = cc_before;
        emit_interpreted(unit);
    } else if (!unit->has_gone_on) {
        unit->uncounted++;
        go_on(unit, node->next, ir_u32(node->end));
    }
    if (unit->slow != NO_LABEL) {
        begin_cold(unit, unit->slow);
        cc_store(unit, cc_before, false);
        exit_region(unit, EXIT_SLOW, uncounted_before);
    }
}

static void emit_node(Unit *unit)
{
    const Node *node = unit->node;

    unit->ir->weight =
        (uint16_t)(1U << LOOP_WEIGHT_SHIFT * MIN(node->loop_depth, DEEPEST_WEIGHED_LOOP));
    if (!unit->falls_through) {
        ir_place(unit->ir, index_of(unit));
        unit->cc = (Cc){.rule = CC_STORED};
        unit->uncounted = 0;
    }
    if (node->checks_budget) {
        begin_cold_if(unit, (IrTest){IR_LESS, unit->globals->budget, ir_u64(node->longest_run)});
        exit_region(unit, EXIT_BUDGET, 0);
    }
    emit_instruction(unit);
}

/* Bytes that keep being patched are read when they are needed, and so are not claimed. */
static void claim_instruction(Unit *unit, const Node *node)
{
    if (node->is_unstable)
        return;
    if (node->has_patched_byte) {
        regions_claim(unit->regions, unit->region, node->real, 1, false);
        regions_claim(unit->regions, unit->region, node->real + 2, node->length - 2, false);
        return;
    }
    regions_claim(unit->regions, unit->region, node->real, node->length, false);
    if (node->execute)
        regions_claim(unit->regions, unit->region, node->subject_real,
                      format_length(node->row->format), false);
}

static void emit_guards(Unit *unit)
{
    Ir *ir = unit->ir;
    Region *region = unit->region;
    const Cpu *cpu = unit->cpu;
    IrLabel failed = ir_new_label(ir);

    ir->weight = 1;
    for (const PageGuard *guard = region->pages; guard < region->pages + region->page_count;
         guard++) {
        IrValue page = ir_u32(guard->page);
        const uint32_t *limits = cpu->limits->of[reach_for(guard->access)];

        ir_branch(ir, (IrTest){IR_EQUAL, unit_memory(unit, limits, page, 4), ir_u32(0)}, failed);
        if (unit_has_mode(unit, MODE_RELOCATED))
            ir_branch(ir,
                      (IrTest){IR_NOT_EQUAL, unit_memory(unit, cpu->space->offset, page, 4),
                               ir_u32(guard->offset)},
                      failed);
    }
    for (uint32_t r = 0; r < 16; r++) {
        if (!(region->assumed >> r & 1))
            continue;
        region->addresses[r] = cpu->gr[r] & ADDRESS_MASK;

        IrValue difference = ir_sum(ir, unit_gr(unit, r), ir_u32(0), 0 - region->addresses[r]);

        ir_branch(ir, (IrTest){IR_SHARE_A_BIT, difference, ir_u32(ADDRESS_MASK)}, failed);
    }
    begin_cold(unit, failed);
    exit_region(unit, EXIT_GUARD, 0);
}

void unit_translate(Unit *unit)
{
    const Node *nodes = unit->graph->nodes;
    const Node *end = nodes + unit->graph->count;

    ir_clear(unit->ir);
    for (const Node *node = nodes; node < end; node++) {
        ir_new_label(unit->ir);
        claim_instruction(unit, node);
    }
    for (unit->node = nodes; unit->node < end; unit->node++)
        emit_node(unit);

    /* Only now is it known what the guards must be. */
    size_t guards = unit->ir->code.count;

    unit->node = nodes;
    emit_guards(unit);
    ir_move_to_front(unit->ir, guards);
}
