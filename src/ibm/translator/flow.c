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

Detour unit_begin_detour_at(Unit *unit, IrLabel label)
{
    begin_cold(unit, label);
    return (Detour){ir_new_label(unit->ir)};
}

void unit_end_detour(Unit *unit, Detour detour)
{
    ir_jump(unit->ir, detour.back);
    unit->ir->cold = false;
    ir_place(unit->ir, detour.back);
}

static void branch_to_exit(Unit *unit, IrLabel *exit, IrTest test)
{
    if (ir_decide(test) == IR_NEVER)
        return;
    if (*exit == NO_LABEL)
        *exit = ir_new_label(unit->ir);
    ir_branch(unit->ir, test, *exit);
}

void unit_slow_if(Unit *unit, IrTest test)
{
    branch_to_exit(unit, &unit->slow, test);
}

void unit_lose_if(Unit *unit, Bet bet, IrTest test)
{
    branch_to_exit(unit, &unit->lost[bet], test);
}

typedef struct Exit {
    ExitReason reason;
    Bet bet;
    uint32_t address;
    uint32_t uncounted;
    Cc cc;
} Exit;

/* Ends cold code with a return to the dispatcher. */
static void exit_region(Unit *unit, Exit exit)
{
    cc_store(unit, exit.cc, false);
    ir_leave(unit->ir, IR_EXIT,
             ir_u64(mode_of(unit) | exit.address | (uint64_t)exit.reason << EXIT_REASON_SHIFT |
                    (uint64_t)exit.bet << EXIT_BET_SHIFT |
                    (uint64_t)exit.uncounted << EXIT_UNCOUNTED_SHIFT |
                    (uint64_t)unit->region->index << EXIT_REGION_SHIFT));
    unit->ir->cold = false;
}

/* For the way from the present instruction, which is complete, to `address`. */
static void check_expected(Unit *unit, uint32_t address, Cc cc)
{
    for (uint32_t rest = unit->node->expected; rest; rest &= rest - 1) {
        uint32_t r = (uint32_t)__builtin_ctz(rest);

        begin_cold_if(unit, unit_base_differs(unit, r, unit->node->results[r]));
        exit_region(unit, (Exit){EXIT_LOST, BET_BASE + r, address, unit->uncounted, cc});
    }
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
    check_expected(unit, unit->node->target, cc);
}

static void jump_if(Unit *unit, IrTest test, uint16_t index, Cc cc)
{
    prepare_jump(unit, index, cc);
    unit->uncounted = 0;
    (unit->node->is_erratic ? ir_branch_erratically : ir_branch)(unit->ir, test, index);
}

static void branch_within(Unit *unit, IrTest test, IrValue target, Cc if_taken)
{
    uint16_t taken = unit->node->taken;

    if (ir_is_constant(target)) {
        jump_if(unit, test, taken, if_taken);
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
    bool taken_is_next = taken == index_of(unit) + 1;

    unit->uncounted++;
    if (test.condition == IR_ALWAYS || (taken_is_next && test.condition != IR_NEVER)) {
        if (test.condition != IR_ALWAYS && node->next == NO_NODE)
            chain_if(unit, ir_not(test), end, unit->cc);
        else if (test.condition != IR_ALWAYS)
            jump_if(unit, ir_not(test), node->next, unit->cc);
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

/*
 * Runs the instruction at `key`, and fetches it first if `code` is 0. Returns GOES_ON if the region
 * may go on after it.
 */
static uint64_t call_interpreter(Cpu *cpu, uint32_t key, uint32_t next_key, Code code)
{
    uint64_t slice_end = cpu->machine->clock.slice_end;

    cc_settle(cpu);
    cpu->psw.address = key & ADDRESS_MASK;
    cpu->assumptions_changed = false;
    if (code)
        interpret_code(cpu, code);
    else
        interpret_next(cpu);
    key = region_key_now(cpu);
    if (key == next_key && !cpu->assumptions_changed && cpu->machine->clock.slice_end == slice_end)
        return GOES_ON;
    return MUST_LEAVE | key;
}

static Code fetched_code(const Node *node)
{
    if (node->patched && node->kind != NODE_VARIANT)
        return 0;
    return node->execute ? node->execute : node->code;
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

    IrValue outcome =
        ir_call(ir, IR_CALL_SYNCED, 8,
                IR_CALL_OF(call_interpreter, ir_pointer(unit_memory(unit, unit->cpu, ir_u32(0), 1)),
                           ir_u32(mode_of(unit) | node->address), ir_u32(mode_of(unit) | node->end),
                           ir_u64(fetched_code(node))));

    begin_cold_if(unit, (IrTest){IR_NOT_EQUAL, outcome, ir_u64(GOES_ON)});
    ir_leave(ir, IR_CHAIN, ir_narrow(ir, outcome));
    ir->cold = false;
    unit_forget(unit);
}

/* An EXECUTE must find the subject that was expected, even if the interpreter then runs it. */
static void prepare_second_byte(Unit *unit)
{
    const Node *node = unit->node;
    Ir *ir = unit->ir;

    unit->byte = unit_instruction_byte(unit, 1);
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

    unit->has_declined = !node->row || node->is_awkward;
    prepare_second_byte(unit);

    size_t start = unit->ir->code.count;

    if (!unit->has_declined)
        unit_emit(unit);
    if (unit->has_declined) {
        unit->ir->code.count = start;
        unit->cc = cc_before;
        emit_interpreted(unit);
    } else {
        unit->uncounted += !unit->has_gone_on;
        unit_update_recall(unit);
    }
    if (unit->has_gone_on)
        return;
    if (node->row && !(node->row->flags & FLAG_BRANCH))
        check_expected(unit, node->end, unit->cc);
    go_on(unit, node->next, ir_u32(node->end));
}

static void emit_choice(Unit *unit)
{
    const Node *node = unit->node;
    Ir *ir = unit->ir;
    IrTest differs = {IR_NOT_EQUAL, ir_u32(0), ir_u32(0)};

    for (uint32_t i = 0; i < node->length; i++)
        differs.a = ir_binary(
            ir, IR_OR, differs.a,
            ir_with(ir, IR_XOR, unit_instruction_byte(unit, i), node->code >> (56 - 8 * i) & 0xFF));
    if (node->taken == NO_NODE || node->next == NO_NODE) {
        differs.condition = node->next == NO_NODE ? IR_ALWAYS : IR_NOT_EQUAL;
        unit_lose_if(unit, BET_VARIANT, differs);
    } else {
        branch_within(unit, differs, ir_u32(node->address), unit->cc);
    }
    go_on(unit, node->next, ir_u32(node->address));
}

static void place_exit(Unit *unit, IrLabel label, Exit exit)
{
    if (label == NO_LABEL)
        return;
    begin_cold(unit, label);
    exit_region(unit, exit);
}

static void emit_with_exits(Unit *unit)
{
    Exit before = {EXIT_SLOW, 0, unit->node->address, unit->uncounted, unit->cc};

    unit->slow = NO_LABEL;
    memset(unit->lost, 0xFF, sizeof unit->lost);
    memset(unit->addresses, 0, sizeof unit->addresses);
    unit->written.length = 0;
    unit->stored_count = 0;
    unit->has_gone_on = false;
    if (unit->node->kind == NODE_CHOICE)
        emit_choice(unit);
    else
        emit_instruction(unit);
    place_exit(unit, unit->slow, before);
    before.reason = EXIT_LOST;
    for (; before.bet < COUNT_OF(unit->lost); before.bet++)
        place_exit(unit, unit->lost[before.bet], before);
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
        unit_forget(unit);
    }
    if (node->checks_budget) {
        begin_cold_if(unit, (IrTest){IR_LESS, unit->globals->budget, ir_u64(node->longest_run)});
        exit_region(unit, (Exit){.reason = EXIT_BUDGET, .address = node->address});
    }
    emit_with_exits(unit);
}

void unit_translate(Unit *unit)
{
    const Node *nodes = unit->graph->nodes;
    const Node *end = nodes + unit->graph->count;

    ir_clear(unit->ir);
    for (const Node *node = nodes; node < end; node++) {
        ir_new_label(unit->ir);
        unit_claim_instruction(unit, node);
    }
    for (unit->node = nodes; unit->node < end; unit->node++)
        emit_node(unit);

    /* Only now is it known what the guards must be. */
    size_t guards = unit->ir->code.count;
    IrLabel failed = ir_new_label(unit->ir);

    unit->ir->weight = 1;
    unit_check_guards(unit, failed);
    place_exit(unit, failed, (Exit){.reason = EXIT_GUARD, .address = nodes->address});
    ir_move_to_front(unit->ir, guards);
}
