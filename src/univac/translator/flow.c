/* The frame of each instruction, and the ways from one to the next. */
#include <stdlib.h>

#include "univac/ops/operands.h"
#include "univac/system.h"
#include "univac/translator/emitters.h"

enum {
    HEAVIEST = 1000,
    SKIP_TICKS = SKIP_NANOSECONDS / NANOSECONDS_PER_UNIVAC_TICK,
    JUMP_TICKS = JUMP_NANOSECONDS / NANOSECONDS_PER_UNIVAC_TICK,
};

/* An instruction has an action or a condition, or else is left to the interpreter. */
typedef struct Emitter {
    Action *action;
    Condition *condition;
} Emitter;

#define EMITTER_CALL(handler) \
    {                         \
        NULL, NULL            \
    }
#define EMITTER_INLINE(handler)                         \
    {                                                   \
        _Generic(univac_emit_##handler, Action *        \
                 : univac_emit_##handler, default       \
                 : NULL),                               \
            _Generic(univac_emit_##handler, Condition * \
                     : univac_emit_##handler, default   \
                     : NULL)                            \
    }

static const Emitter emitters[UNIVAC_INVALID + 1] = {
#define X(name, alias, f, j, a, role, use, flags, nanoseconds, handler, made) \
    EMITTER_##made(handler),
#include "univac/instructions.def"
#undef X
};

static uint32_t named_register(const UnivacCpu *cpu, Word code, UnivacRole role)
{
    return (uint32_t)(univac_named_register(cpu, code, role) - cpu->grs);
}

/* The forms of an instruction that its emitter need not know. */
static bool is_unusual(const UnivacCpu *cpu, const UnivacInstruction *row, Word code)
{
    uint32_t a = named_register(cpu, code, row->role);
    bool is_jump_absolute = field_i(code) && (cpu->d & D_ABSOLUTE);

    if (univac_has_designator(row) && (is_character_operand(cpu->d, code) ||
                                       (row->use != USE_LOAD && field_j(code) >= J_IMMEDIATE)))
        return true;
    if (row->role == ROLE_R || row->role == ROLE_GRS)
        if (a == GRS_R0 || (is_executive_register(a) && (cpu->d & D_GUARD_MODE)))
            return true;
    return (row->use == USE_JUMP && is_jump_absolute != cpu->is_absolute) ||
           (row->role == ROLE_KEY && field_a(code)) ||
           (row->f == univac_instructions[UNIVAC_FA].f && (cpu->d & (D_KEEP_ZERO | D_RESIDUE)));
}

Shape univac_shape_of(const UnivacCpu *cpu, Word code)
{
    UnivacOperation operation = univac_operation(cpu->system, code);
    Emitter emitter = emitters[operation];

    if ((!emitter.action && !emitter.condition) ||
        is_unusual(cpu, &univac_instructions[operation], code))
        return SHAPE_CALL;
    if (univac_instructions[operation].use == USE_JUMP)
        return emitter.condition ? SHAPE_BRANCH : SHAPE_JUMP;
    return emitter.condition ? SHAPE_SKIP : SHAPE_PLAIN;
}

static int64_t counted_ticks(uint32_t ticks)
{
    return (int64_t)ticks << COUNTED_BITS;
}

static void pay(SiteUnit *unit, int64_t debt)
{
    ir_set(unit->ir, unit->counter, ir_with(unit->ir, IR_ADD, unit->counter, (uint64_t)debt));
}

static void leave(SiteUnit *unit, Leaving why, uint32_t address, int64_t debt)
{
    pay(unit, debt);
    ir_leave(unit->ir, IR_EXIT,
             ir_u64((uint64_t)unit->region << REGION_NUMBER_SHIFT | (uint64_t)why << LEAVING_SHIFT |
                    unit->environment | address));
}

void univac_rare_if(SiteUnit *unit, IrTest test)
{
    Ir *ir = unit->ir;
    IrLabel exit = ir_new_label(ir);

    if (ir_decide(test) == IR_NEVER)
        return;
    ir_branch(ir, test, exit);
    ir->cold = true;
    ir_place(ir, exit);
    if (unit->has_stepped)
        univac_put(unit, named_register(unit->cpu, 0, ROLE_X) + field_x(unit->code),
                   unit->unstepped);
    leave(unit, LEFT_FOR_RARE_CASE, unit->node->address, unit->debt);
    ir->cold = false;
}

static SiteNode *way_to(const SiteUnit *unit, uint32_t address)
{
    for (uint32_t i = 0; i < unit->node->way_count; i++)
        if (unit->node->ways[i] == address)
            return univac_node_at(unit->graph, address);
    return NULL;
}

static bool is_next(const SiteUnit *unit, const SiteNode *node)
{
    return node && node->position == unit->node->position + 1;
}

/* The first way to an instruction decides what is owed there. Returns what this one must pay. */
static int64_t due_at(SiteUnit *unit, const SiteNode *node, int64_t debt)
{
    SiteLabel *label = &unit->labels[node->position];

    if (!label->has_debt)
        *label = (SiteLabel){label->label, true, debt};
    return debt - label->debt;
}

typedef struct Way {
    uint32_t address;
    int64_t debt;
    bool is_jump;
} Way;

static void go(SiteUnit *unit, Way way, bool may_fall)
{
    const SiteNode *node = way_to(unit, way.address);
    uint32_t absolute = 0;

    if (node) {
        pay(unit, due_at(unit, node, way.debt));
        if (!may_fall || !is_next(unit, node))
            ir_jump(unit->ir, unit->labels[node->position].label);
    } else if (way.is_jump || univac_may_translate(unit->cpu, way.address, &absolute)) {
        pay(unit, way.debt);
        ir_leave(unit->ir, IR_CHAIN, ir_u32(unit->environment | way.address));
    } else {
        leave(unit, LEFT_IN_SEQUENCE, way.address, way.debt);
    }
}

static void go_if(SiteUnit *unit, IrTest test, Way way)
{
    Ir *ir = unit->ir;
    const SiteNode *node = way_to(unit, way.address);
    IrLabel label = ir_new_label(ir);

    if (node && due_at(unit, node, way.debt) == 0) {
        ir_branch(ir, test, unit->labels[node->position].label);
    } else if (node) {
        ir_branch(ir, ir_not(test), label);
        go(unit, way, false);
        ir_place(ir, label);
    } else {
        ir_branch(ir, test, label);
        ir->cold = true;
        ir_place(ir, label);
        go(unit, way, false);
        ir->cold = false;
    }
}

/* The way that can fall into the next code comes last. */
static void fork_ways(SiteUnit *unit, IrTest test, Way if_true, Way if_false)
{
    if (is_next(unit, way_to(unit, if_true.address))) {
        go_if(unit, ir_not(test), if_false);
        go(unit, if_true, true);
    } else {
        go_if(unit, test, if_true);
        go(unit, if_false, true);
    }
}

/* Tries each known way. Any other is left to the caller, in cold code if there were some. */
static void try_ways(SiteUnit *unit, IrValue target, int64_t debt, uint32_t first_way)
{
    Ir *ir = unit->ir;
    const SiteNode *following = NULL;
    IrLabel other = ir_new_label(ir);

    for (uint32_t i = first_way; i < unit->node->way_count; i++) {
        const SiteNode *node = univac_node_at(unit->graph, unit->node->ways[i]);

        if (is_next(unit, node))
            following = node;
        else if (node)
            go_if(unit, (IrTest){IR_EQUAL, target, ir_u32(node->address)},
                  (Way){node->address, debt, true});
    }
    if (following) {
        ir_branch(ir, (IrTest){IR_NOT_EQUAL, target, ir_u32(following->address)}, other);
        go(unit, (Way){following->address, debt, true}, true);
        ir->cold = true;
        ir_place(ir, other);
    }
}

static void go_computed(SiteUnit *unit, IrValue target, int64_t debt, uint32_t first_way)
{
    try_ways(unit, target, debt, first_way);
    pay(unit, debt);
    ir_leave(unit->ir, IR_CHAIN, ir_with(unit->ir, IR_OR, target, unit->environment));
    unit->ir->cold = false;
}

static void emit_call(SiteUnit *unit)
{
    Ir *ir = unit->ir;

    pay(unit, unit->debt);

    IrValue next = ir_call(
        ir, IR_CALL_SYNCED, 4,
        IR_CALL_OF(unit->call, ir_u64((uintptr_t)unit->call_context), ir_u32(unit->node->address)));

    try_ways(unit, next, 0, 0);
    leave(unit, LEFT_AFTER_CALL, 0, 0);
    ir->cold = false;
}

/* Takes the u field from a word that must otherwise be the expected instruction. */
static void fetch(SiteUnit *unit, IrValue memory, Word expected)
{
    Ir *ir = unit->ir;
    IrValue code = ir_copy_of(ir, memory);

    univac_rare_if(unit, (IrTest){IR_NOT_EQUAL, ir_with(ir, IR_SHIFT_RIGHT, code, U_BITS),
                                  ir_u64(expected >> U_BITS)});
    unit->code = expected;
    unit->u_field = ir_masked(ir, ir_narrow(ir, code), U_BITS);
}

static void fetch_instruction(SiteUnit *unit)
{
    const SiteNode *node = unit->node;

    unit->code = node->site.code;
    unit->u_field = ir_u32(field_u(unit->code));
    if (node->site.is_patched)
        fetch(unit, univac_word_at(unit, (Sum){ir_u32(0), node->absolute, false}), unit->code);
    if (node->is_remote)
        fetch(unit, univac_remote_word(unit), node->code);
}

static void make_ready(SiteUnit *unit, UnivacOperation operation)
{
    UnivacUse use = univac_instructions[operation].use;

    if (use <= USE_UPDATE) {
        univac_take_operand(unit, use == USE_LOAD ? REFERENCE_READ : REFERENCE_WRITE);
    } else if (use == USE_WORD || use == USE_DOUBLE) {
        univac_take_spots(unit, REFERENCE_READ, use == USE_WORD ? 1 : 2);
        unit->value = univac_read_spot(unit, unit->spots[0], WHOLE_WORD);
        if (use == USE_DOUBLE)
            unit->second = univac_read_spot(unit, unit->spots[1], WHOLE_WORD);
    } else if (operation == UNIVAC_DS || operation == UNIVAC_SLJ) {
        univac_take_spots(unit, REFERENCE_WRITE, operation == UNIVAC_DS ? 2 : 1);
    } else {
        univac_take_u(unit);
    }
}

static Way way_after(const SiteUnit *unit, uint32_t address, uint32_t extra_ticks, bool is_jump)
{
    return (Way){address, unit->debt + 1 - counted_ticks(unit->ticks + extra_ticks), is_jump};
}

static void emit_jump(SiteUnit *unit, IrTest test, uint32_t extra_ticks)
{
    Ir *ir = unit->ir;
    Way taken = way_after(unit, (uint32_t)unit->value.number, extra_ticks, true);
    Way onward = way_after(unit, unit->node->address + 1, 0, false);
    bool is_certain = ir_decide(test) == IR_ALWAYS;

    if (ir_is_constant(unit->value) && is_certain) {
        go(unit, taken, true);
    } else if (ir_is_constant(unit->value)) {
        fork_ways(unit, test, taken, onward);
    } else {
        if (!is_certain)
            go_if(unit, ir_not(test), onward);
        go_computed(unit, ir_narrow(ir, unit->value), taken.debt, !is_certain);
    }
}

static void emit_in_line(SiteUnit *unit)
{
    const SiteNode *node = unit->node;
    UnivacOperation operation = univac_operation(unit->cpu->system, node->code);
    Emitter emitter = emitters[operation];
    IrTest test = {.condition = IR_ALWAYS};

    unit->ticks = node->ticks;
    unit->has_stepped = false;
    fetch_instruction(unit);
    unit->is_absolute = false;
    unit->a = named_register(unit->cpu, unit->code, univac_instructions[operation].role);
    make_ready(unit, operation);
    if (emitter.action)
        emitter.action(unit);
    else
        test = emitter.condition(unit);

    if (node->shape == SHAPE_PLAIN)
        go(unit, way_after(unit, node->address + 1, 0, false), true);
    else if (node->shape == SHAPE_SKIP)
        fork_ways(
            unit, test,
            way_after(unit, node->address + 2, operation == UNIVAC_ENZ ? 0 : SKIP_TICKS, false),
            way_after(unit, node->address + 1, 0, false));
    else
        emit_jump(unit, test, emitter.condition || operation == UNIVAC_J ? JUMP_TICKS : 0);
}

static void check_budget(SiteUnit *unit)
{
    Ir *ir = unit->ir;
    IrLabel exit = ir_new_label(ir);
    int64_t least = counted_ticks(unit->node->ticks_ahead) - unit->debt;

    ir_branch(ir, (IrTest){IR_LESS, unit->counter, ir_u64((uint64_t)least)}, exit);
    ir->cold = true;
    ir_place(ir, exit);
    leave(unit, LEFT_FOR_BUDGET, unit->node->address, unit->debt);
    ir->cold = false;
}

static IrValue global_for(SiteUnit *unit, const void *field, IrResidence residence)
{
    int32_t home = (int32_t)((const char *)field - (const char *)unit->cpu->system);

    return ir_global(unit->ir, home, 8, residence);
}

/* Their homes depend on the processor and its register set. */
static void declare_globals(SiteUnit *unit)
{
    const Tally *tally = &unit->cpu->system->tally;

    unit->ir->global_count = 0;
    ir_clear(unit->ir);
    unit->counter = global_for(unit, &tally->counter, IR_COUNTER);
    unit->minuend = global_for(unit, &tally->minuend, IR_AT_HOME);
    unit->difference = global_for(unit, &tally->difference, IR_AT_HOME);
    for (uint32_t i = 1; i < HELD_REGISTERS; i++)
        unit->registers[i] = global_for(unit, &unit->cpu->x[i], IR_ANYWHERE);
}

void univac_translate_region(SiteUnit *unit)
{
    const SiteGraph *graph = unit->graph;
    uint32_t entries = MAX(graph->nodes[0].site.runs, 1);

    declare_globals(unit);
    unit->labels = memory_allocate(graph->count, sizeof *unit->labels);
    for (uint32_t i = 0; i < graph->count; i++)
        unit->labels[i].label = ir_new_label(unit->ir);
    for (uint32_t i = 0; i < graph->count; i++) {
        unit->node = graph->order[i];
        unit->debt = -due_at(unit, unit->node, 0);
        unit->ir->weight = (uint16_t)MIN(1 + 8U * unit->node->site.runs / entries, HEAVIEST);
        ir_place(unit->ir, unit->labels[i].label);
        if (unit->node->checks_budget)
            check_budget(unit);
        if (unit->node->shape == SHAPE_CALL)
            emit_call(unit);
        else
            emit_in_line(unit);
    }
    free(unit->labels);
}
