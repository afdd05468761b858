#include "jit/allocate.h"

#include <stdlib.h>
#include <string.h>

enum {
    UNASSIGNED = UINT8_MAX
};

typedef struct Survey {
    const Ir *ir;
    Allocation *allocation;
    uint32_t *last_mention; /* by variable */
    CellSet occupied;
    CellSet written;
    int64_t gain[MOST_CELLS];      /* from being in a register */
    int64_t call_cost[MOST_CELLS]; /* of being in one that calls clobber */
    int64_t synced_calls;
} Survey;

static CellSet cell_bit(uint32_t cell)
{
    return (CellSet)1 << cell;
}

static void find_last_mentions(Survey *survey)
{
    for (uint32_t at = 0; at < survey->ir->code.count; at++) {
        const IrInstruction *instruction = &survey->ir->code.items[at];
        uint16_t inputs[IR_MOST_ARGUMENTS];

        for (uint32_t i = ir_inputs(survey->ir, instruction, inputs); i-- > 0;)
            survey->last_mention[inputs[i]] = at;
        if (instruction->result.kind)
            survey->last_mention[instruction->result.variable] = at;
    }
}

static void mention(Survey *survey, uint16_t variable, uint32_t at)
{
    uint8_t cell = survey->allocation->cell_of[variable];

    /* A temporary in memory costs a load and a store at each step of a calculation. */
    survey->gain[cell] += (cell < IR_MOST_GLOBALS ? 1 : 2) * survey->ir->code.items[at].weight;
    if (cell >= IR_MOST_GLOBALS && survey->last_mention[variable] == at)
        survey->occupied &= ~cell_bit(cell);
}

static void note_call(Survey *survey, const IrInstruction *call)
{
    survey->allocation->live_across_call[call->target] = survey->occupied;
    if (call->op == IR_CALL_SYNCED)
        survey->synced_calls += call->weight;
    for (uint32_t cell = 0; cell < MOST_CELLS; cell++)
        if (cell < IR_MOST_GLOBALS ? call->op == IR_CALL : (survey->occupied & cell_bit(cell)) != 0)
            survey->call_cost[cell] += 2 * (int64_t)call->weight;
}

/* The cell that the first operand has just left saves a move, and otherwise low cells do best. */
static bool assign_cell(Survey *survey, const IrInstruction *instruction)
{
    uint8_t *cell_of = survey->allocation->cell_of;
    CellSet vacant = ~survey->occupied & ~(cell_bit(IR_MOST_GLOBALS) - 1);
    uint8_t *cell = &cell_of[instruction->result.variable];

    if (*cell != UNASSIGNED)
        return true;
    if (!vacant)
        return false;
    if (instruction->a.kind == IR_VARIABLE && (vacant & cell_bit(cell_of[instruction->a.variable])))
        *cell = cell_of[instruction->a.variable];
    else
        *cell = (uint8_t)__builtin_ctzll(vacant);
    survey->occupied |= cell_bit(*cell);
    return true;
}

static bool assign_cells(Survey *survey)
{
    for (uint32_t at = 0; at < survey->ir->code.count; at++) {
        const IrInstruction *instruction = &survey->ir->code.items[at];
        uint16_t inputs[IR_MOST_ARGUMENTS];

        for (uint32_t i = ir_inputs(survey->ir, instruction, inputs); i-- > 0;)
            mention(survey, inputs[i], at);
        if (instruction->op == IR_CALL || instruction->op == IR_CALL_SYNCED)
            note_call(survey, instruction);
        if (!instruction->result.kind)
            continue;
        if (!assign_cell(survey, instruction))
            return false;
        mention(survey, instruction->result.variable, at);
        survey->written |= cell_bit(survey->allocation->cell_of[instruction->result.variable]);
    }
    return true;
}

/* A global in a register is loaded and stored at the ends of the code, and around synced calls. */
static void charge_globals(Survey *survey, const RegisterFile *file)
{
    for (uint32_t global = 0; global < survey->ir->global_count; global++) {
        IrResidence residence = survey->ir->variables.items[global].residence;
        int64_t moves = survey->written & cell_bit(global) ? 2 : 1;

        survey->gain[global] -= moves * (1 + survey->synced_calls);
        if (residence != IR_ANYWHERE)
            survey->gain[global] = 0;
        if (residence == IR_COUNTER)
            survey->allocation->register_of[global] = file->counter;
    }
}

static uint32_t neediest_cell(const Survey *survey)
{
    uint32_t best = 0;

    for (uint32_t cell = 1; cell < MOST_CELLS; cell++)
        if (survey->gain[cell] > survey->gain[best])
            best = cell;
    return best;
}

static void hand_out_registers(Survey *survey, RegisterFile file)
{
    Allocation *allocation = survey->allocation;

    for (uint32_t cell = neediest_cell(survey); survey->gain[cell] > 0;
         cell = neediest_cell(survey)) {
        bool is_global = cell < IR_MOST_GLOBALS;

        if (file.preserved_count && (is_global || !file.clobbered_count)) {
            allocation->register_of[cell] = file.preserved[--file.preserved_count];
        } else if (file.clobbered_count && survey->gain[cell] > survey->call_cost[cell]) {
            allocation->register_of[cell] = file.clobbered[--file.clobbered_count];
            allocation->clobbered |= cell_bit(cell);
        }
        if (is_global && allocation->register_of[cell] != NO_REGISTER)
            allocation->held_globals |= cell_bit(cell);
        survey->gain[cell] = 0;
    }
    allocation->changed_globals = allocation->held_globals & survey->written;
}

bool allocation_make(Allocation *allocation, const Ir *ir, const RegisterFile *file)
{
    Survey survey = {.ir = ir,
                     .allocation = allocation,
                     .last_mention = memory_allocate(ir->variables.count, sizeof(uint32_t))};

    *allocation =
        (Allocation){.cell_of = memory_allocate(ir->variables.count, 1),
                     .live_across_call = memory_allocate(ir->calls.count, sizeof(CellSet))};
    memset(allocation->register_of, NO_REGISTER, sizeof allocation->register_of);
    for (uint32_t variable = 0; variable < ir->variables.count; variable++)
        allocation->cell_of[variable] =
            variable < ir->global_count ? (uint8_t)variable : UNASSIGNED;
    find_last_mentions(&survey);

    bool fits = assign_cells(&survey);

    charge_globals(&survey, file);
    hand_out_registers(&survey, *file);
    free(survey.last_mention);
    return fits;
}

void allocation_free(Allocation *allocation)
{
    free(allocation->cell_of);
    free(allocation->live_across_call);
}
