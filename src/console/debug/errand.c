/*
 * Stepping by lines, over calls and out of routines. These machines have no stack to consult, so a
 * call is run through at full speed to breakpoints after it, and a return is known by its form.
 */
#include "console/debug/parts.h"

enum {
    MOST_ARGUMENTS = 16 /* shortest instructions that a routine may skip when it returns */
};

static bool goes_over(Motion motion)
{
    return motion != MOTION_INSTRUCTION && motion != MOTION_LINE;
}

static void await(Debugger *debugger, uint32_t address)
{
    ARRAY_PUSH(&debugger->errand.awaited, address);
    debugger->architecture->set_breakpoint(target_of(debugger), address, true);
    debugger->errand.goal = NEVER;
    debugger_tune_probe(debugger);
}

static void stop_awaiting(Debugger *debugger)
{
    Errand *errand = &debugger->errand;

    while (errand->awaited.count)
        debugger->architecture->set_breakpoint(
            target_of(debugger), errand->awaited.items[--errand->awaited.count], false);
    errand->awaits_return = false;
    debugger_tune_probe(debugger);
}

static Transfer transfer_at(const Debugger *debugger, uint32_t address)
{
    return debugger->architecture->transfer(target_of(debugger), &debugger->source, address);
}

/* The call itself is awaited too, to count recursion. */
static void await_return(Debugger *debugger)
{
    Errand *errand = &debugger->errand;
    uint32_t step = debugger_notation(debugger)->instruction_units;
    uint32_t address = errand->transfer.next;

    errand->awaits_return = true;
    errand->depth = 0;
    await(debugger, errand->from);
    for (uint32_t i = 0; i < MOST_ARGUMENTS && (!i || address != errand->transfer.target);
         i++, address += step) {
        await(debugger, address);
        if (transfer_at(debugger, address).kind == TRANSFER_RETURN)
            break;
    }
}

static void take_step(Debugger *debugger)
{
    Errand *errand = &debugger->errand;

    errand->from = next_address(debugger);
    errand->transfer = transfer_at(debugger, errand->from);
    errand->goal = debugger->session->machine->instructions + 1;
    errand->was_interrupted = false;
}

void errand_begin(Debugger *debugger, Motion motion)
{
    Errand *errand = &debugger->errand;
    const MapLine *line = source_map_line_at(&debugger->source, next_address(debugger));

    if (!line && (motion == MOTION_LINE || motion == MOTION_OVER_LINE))
        motion = motion == MOTION_LINE ? MOTION_INSTRUCTION : MOTION_OVER_INSTRUCTION;
    errand->is_under_way = true;
    errand->motion = motion;
    errand->line = line ? *line : (MapLine){0};
    take_step(debugger);
    debugger_tune_probe(debugger);
}

void errand_end(Debugger *debugger)
{
    debugger->errand.is_under_way = false;
    stop_awaiting(debugger);
}

bool errand_awaits(const Debugger *debugger, uint32_t address)
{
    for (size_t i = 0; i < debugger->errand.awaited.count; i++)
        if (debugger->errand.awaited.items[i] == address)
            return true;
    return false;
}

/* A supervisor's routines have no source, and are passed through. */
static bool is_on_new_line(const Debugger *debugger, uint32_t address)
{
    const MapLine *line = source_map_line_at(&debugger->source, address);
    const MapLine *first = &debugger->errand.line;

    if (!line)
        return !debugger->has_program;
    return line->number != first->number || strcmp(line->file, first->file) != 0 ||
           (line->is_first && line->address == address);
}

/* One instruction is done, with all that it led to. */
static bool has_arrived(const Debugger *debugger)
{
    const Errand *errand = &debugger->errand;
    uint32_t address = next_address(debugger);

    if (errand->motion == MOTION_OUT)
        return errand->transfer.kind == TRANSFER_RETURN && address != errand->transfer.next &&
               (!debugger->has_program || !debugger->source.lines.count ||
                source_map_line_at(&debugger->source, address));
    return (errand->motion != MOTION_LINE && errand->motion != MOTION_OVER_LINE) ||
           is_on_new_line(debugger, address);
}

static bool has_come_back(Debugger *debugger)
{
    Errand *errand = &debugger->errand;
    uint32_t address = next_address(debugger);

    if (!errand_awaits(debugger, address))
        return false;
    if (!errand->awaits_return)
        return true;
    if (address == errand->from) {
        errand->depth++;
        return false;
    }
    if (errand->depth) {
        errand->depth -= address == errand->transfer.next;
        return false;
    }
    return address == errand->transfer.next ||
           debugger->architecture->may_have_returned(target_of(debugger), &errand->transfer);
}

/* Any other program interruption is what the user is looking for, and may never come back. */
static bool is_fault(const Errand *errand)
{
    return errand->was_interrupted && errand->interruption.kind == HAPPENING_PROGRAM &&
           errand->interruption.address != errand->from;
}

/* Returns true if the machine must now run through a call or an interruption. */
static bool runs_through(Debugger *debugger)
{
    Errand *errand = &debugger->errand;

    if (!goes_over(errand->motion))
        return false;
    if (errand->transfer.kind == TRANSFER_CALL && next_address(debugger) != errand->transfer.next)
        await_return(debugger);
    else if (errand->was_interrupted && !debugger->has_program)
        await(debugger, errand->interruption.address);
    return errand->awaited.count;
}

bool errand_follow(Debugger *debugger, StopReason reason)
{
    Errand *errand = &debugger->errand;

    if (errand->awaited.count) {
        if (reason != STOP_BREAKPOINT || !has_come_back(debugger))
            return false;
        stop_awaiting(debugger);
    } else {
        if (reason != STOP_INSTRUCTION_LIMIT ||
            debugger->session->machine->instructions < errand->goal)
            return false;
        if (is_fault(errand) && !debugger->has_program)
            return true;
        if (runs_through(debugger))
            return false;
    }
    if (has_arrived(debugger))
        return true;
    take_step(debugger);
    return false;
}
