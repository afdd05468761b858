/*
 * A mispredicted branch costs as much as dozens of instructions. Where an erratic one only chooses
 * between two bits of arithmetic, both are done, and conditional moves keep the right results.
 */
#include <stdlib.h>

#include "jit/ir.h"

enum {
    LONGEST_ARM = 8,
    MOST_RESULTS = 6,
};

typedef struct Arm {
    size_t start;
    size_t end;
    uint32_t written; /* a bit for each global */
} Arm;

/* The second arm is where the branch goes, and may be empty. */
typedef struct Fork {
    const IrInstruction *branch;
    Arm arms[2];
} Fork;

typedef struct Flattener {
    Ir *ir;
    const IrInstruction *old;
    size_t count;
} Flattener;

static bool is_harmless(const IrInstruction *instruction)
{
    return instruction->op <= IR_MOVE_IF && !instruction->cold &&
           (instruction->op < IR_DIVIDE_SIGNED || instruction->op > IR_DIVIDE_HIGH);
}

static Arm arm_from(const Flattener *flattener, size_t start)
{
    Arm arm = {start, start, 0};

    for (; arm.end < MIN(flattener->count - 1, start + LONGEST_ARM) &&
           is_harmless(&flattener->old[arm.end]);
         arm.end++)
        if (flattener->old[arm.end].result.variable < flattener->ir->global_count)
            arm.written |= 1U << flattener->old[arm.end].result.variable;
    return arm;
}

static bool is_at(const Flattener *flattener, size_t at, IrOp op, IrLabel label)
{
    return at < flattener->count && flattener->old[at].op == op && !flattener->old[at].cold &&
           flattener->old[at].target == label;
}

static uint32_t count_ways_to(const Flattener *flattener, IrLabel label)
{
    uint32_t ways = 0;

    for (const IrInstruction *each = flattener->old; each < flattener->old + flattener->count;
         each++)
        ways += (each->op == IR_BRANCH || each->op == IR_JUMP) && each->target == label;
    return ways;
}

static bool find_fork(const Flattener *flattener, size_t at, Fork *fork)
{
    const IrInstruction *branch = &flattener->old[at];
    Arm first = arm_from(flattener, at + 1);
    const IrInstruction *after = &flattener->old[first.end];

    *fork = (Fork){branch, {first, {first.end, first.end, 0}}};
    if (!is_at(flattener, first.end, IR_LABEL, branch->target)) {
        if (after->op != IR_JUMP || after->cold ||
            !is_at(flattener, first.end + 1, IR_LABEL, branch->target))
            return false;
        fork->arms[1] = arm_from(flattener, first.end + 2);
        if (!is_at(flattener, fork->arms[1].end, IR_LABEL, after->target) ||
            count_ways_to(flattener, branch->target) != 1)
            return false;
    }
    return __builtin_popcount(first.written) + __builtin_popcount(fork->arms[1].written) <=
           MOST_RESULTS;
}

static IrValue global_value(const Ir *ir, uint16_t global)
{
    return (IrValue){IR_VARIABLE, ir->variables.items[global].size, 0, global, 0};
}

static void substitute(const Ir *ir, IrValue *value, const IrValue *stand_ins)
{
    if (ir_has_variable(*value) && value->variable < ir->global_count &&
        stand_ins[value->variable].kind)
        value->variable = stand_ins[value->variable].variable;
}

/* The arm's results go to temporaries, in place of the globals. */
static void rehearse(const Flattener *flattener, Arm arm, IrValue *stand_ins)
{
    Ir *ir = flattener->ir;

    for (size_t at = arm.start; at < arm.end; at++) {
        IrInstruction instruction = flattener->old[at];
        uint16_t result = instruction.result.variable;

        substitute(ir, &instruction.a, stand_ins);
        substitute(ir, &instruction.b, stand_ins);
        substitute(ir, &instruction.c, stand_ins);
        if (result < ir->global_count)
            instruction.result = stand_ins[result] =
                ir_temporary(ir, global_value(ir, result).size);
        ARRAY_PUSH(&ir->code, instruction);
    }
}

static IrValue unless_written(Ir *ir, IrValue operand, uint32_t written)
{
    bool is_changed = ir_has_variable(operand) && operand.variable < ir->global_count &&
                      (written >> operand.variable & 1);

    return is_changed ? ir_copy_of(ir, operand) : operand;
}

static void flatten(const Flattener *flattener, const Fork *fork)
{
    Ir *ir = flattener->ir;
    IrValue stand_ins[2][IR_MOST_GLOBALS] = {0};
    IrInstruction move = *fork->branch;
    uint32_t written = fork->arms[0].written | fork->arms[1].written;

    ir->cold = false;
    ir->weight = move.weight;
    rehearse(flattener, fork->arms[0], stand_ins[0]);
    rehearse(flattener, fork->arms[1], stand_ins[1]);
    move.op = IR_MOVE_IF;
    move.a = unless_written(ir, move.a, written);
    move.b = unless_written(ir, move.b, written);
    for (size_t arm = 0; arm < 2; arm++) {
        move.condition ^= 1;
        for (uint32_t rest = fork->arms[arm].written; rest; rest &= rest - 1) {
            move.result = global_value(ir, (uint16_t)__builtin_ctz(rest));
            move.c = stand_ins[arm][move.result.variable];
            ARRAY_PUSH(&ir->code, move);
        }
    }
}

static bool is_candidate(const Flattener *flattener, size_t at, Fork *fork)
{
    return flattener->old[at].is_erratic && flattener->old[at].op == IR_BRANCH &&
           at + 1 < flattener->count && find_fork(flattener, at, fork);
}

void ir_flatten(Ir *ir)
{
    IrInstruction *old = ir->code.items;
    Flattener flattener = {ir, old, ir->code.count};
    Fork fork;
    size_t at = 0;

    while (at < flattener.count && !is_candidate(&flattener, at, &fork))
        at++;
    if (at == flattener.count)
        return;
    ir->code.items = memory_allocate(ir->code.capacity, sizeof *old);
    ir->code.count = 0;
    for (at = 0; at < flattener.count;) {
        if (is_candidate(&flattener, at, &fork)) {
            flatten(&flattener, &fork);
            at = fork.arms[1].end;
        } else {
            ARRAY_PUSH(&ir->code, old[at]);
            at++;
        }
    }
    free(old);
}
