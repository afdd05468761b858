/*
 * Dead-code removal. A front end may therefore compute whatever might be wanted, such as a
 * condition code at every branch, and pay only where it is.
 */
#include <stdlib.h>
#include <string.h>

#include "jit/ir.h"

typedef uint32_t GlobalSet;

#define ALL_GLOBALS UINT32_MAX

typedef struct Liveness {
    Ir *ir;
    GlobalSet *at_label;
    bool *was_consulted; /* by label, in this sweep: it is the target of a backward branch */
    bool *is_read_later; /* by temporary */
    GlobalSet live[2];   /* in the hot code and in the cold, which do not fall into each other */
    bool has_grown;
} Liveness;

static bool only_gives_result(const IrInstruction *instruction)
{
    return instruction->op <= IR_FORGET;
}

static bool is_live(const Liveness *liveness, const IrInstruction *instruction, uint16_t variable)
{
    if (variable < liveness->ir->global_count)
        return liveness->live[instruction->cold] >> variable & 1;
    return liveness->is_read_later[variable];
}

static bool is_dead(const Liveness *liveness, const IrInstruction *instruction)
{
    return instruction->op == IR_NOP ||
           (only_gives_result(instruction) &&
            !is_live(liveness, instruction, instruction->result.variable));
}

static void follow_control(Liveness *liveness, const IrInstruction *instruction, GlobalSet *live)
{
    switch (instruction->op) {
    case IR_LABEL:
        liveness->has_grown |= liveness->was_consulted[instruction->target] &&
                               liveness->at_label[instruction->target] != *live;
        liveness->at_label[instruction->target] = *live;
        break;
    case IR_BRANCH:
        liveness->was_consulted[instruction->target] = true;
        *live |= liveness->at_label[instruction->target];
        break;
    case IR_JUMP:
        liveness->was_consulted[instruction->target] = true;
        *live = liveness->at_label[instruction->target];
        break;
    case IR_CALL_SYNCED:
    case IR_CHAIN:
    case IR_EXIT:
        *live = ALL_GLOBALS;
        break;
    default:
        break;
    }
}

static void step_back_over(Liveness *liveness, const IrInstruction *instruction)
{
    const Ir *ir = liveness->ir;
    GlobalSet *live = &liveness->live[instruction->cold];
    uint16_t inputs[IR_MOST_ARGUMENTS];

    if (instruction->result.kind && instruction->result.variable < ir->global_count)
        *live &= ~(1U << instruction->result.variable);
    follow_control(liveness, instruction, live);
    for (uint32_t i = ir_inputs(ir, instruction, inputs); i-- > 0;) {
        if (inputs[i] < ir->global_count)
            *live |= 1U << inputs[i];
        else
            liveness->is_read_later[inputs[i]] = true;
    }
}

/* Turns `t = x; v = t` into `v = x`, where nothing else wants t. */
static bool absorb_move(const Liveness *liveness, const IrInstruction *move, IrInstruction *before)
{
    const Ir *ir = liveness->ir;

    if (move->op != IR_MOVE || move->a.kind != IR_VARIABLE || move->a.variable < ir->global_count ||
        liveness->is_read_later[move->a.variable] || !ir_is_same(before->result, move->a) ||
        before->op == IR_MOVE_IF || before->op == IR_NOP || before->op == IR_CALL_SYNCED ||
        before->result.size != move->result.size || before->cold != move->cold)
        return false;
    before->result = move->result;
    return true;
}

static void sweep(Liveness *liveness, bool removes)
{
    Ir *ir = liveness->ir;

    memset(liveness->is_read_later, 0, ir->variables.count);
    memset(liveness->was_consulted, 0, ir->label_count);
    liveness->has_grown = false;
    for (size_t i = ir->code.count; i-- > 0;) {
        IrInstruction *instruction = &ir->code.items[i];

        if (!is_dead(liveness, instruction) &&
            !(removes && i > 0 && absorb_move(liveness, instruction, instruction - 1)))
            step_back_over(liveness, instruction);
        else if (removes)
            instruction->op = IR_NOP;
    }
}

static void compact(Ir *ir)
{
    size_t kept = 0;

    for (size_t i = 0; i < ir->code.count; i++)
        if (ir->code.items[i].op != IR_NOP && ir->code.items[i].op != IR_FORGET)
            ir->code.items[kept++] = ir->code.items[i];
    ir->code.count = kept;
}

void ir_optimize(Ir *ir)
{
    Liveness liveness = {
        .ir = ir,
        .at_label = memory_allocate(ir->label_count, sizeof(GlobalSet)),
        .was_consulted = memory_allocate(ir->label_count, sizeof(bool)),
        .is_read_later = memory_allocate(ir->variables.count, sizeof(bool)),
    };

    do
        sweep(&liveness, false);
    while (liveness.has_grown);
    sweep(&liveness, true);
    compact(ir);
    free(liveness.at_label);
    free(liveness.was_consulted);
    free(liveness.is_read_later);
}
