/* Setting the machine going, either way, and finding why it has stopped. */
#include "console/debug/parts.h"
#include "console/history.h"

enum {
    LONGEST_LINE_BACK = 1000 /* instructions */
};

void debugger_note_stop(Debugger *debugger, Cause cause, const char *text)
{
    Stop *stop = &debugger->stop;

    errand_end(debugger);
    debugger->is_going = false;
    stop->serial++;
    stop->cause = cause;
    stop->trap = 0;
    buffer_truncate(&debugger->detail, 0);
    buffer_truncate(&stop->text, 0);
    buffer_printf(&stop->text, "%s", text);
}

const Stop *debugger_last_stop(const Debugger *debugger)
{
    return &debugger->stop;
}

void debugger_tell_stop(Debugger *debugger)
{
    Session *session = debugger->session;

    if (debugger->detail.length)
        terminal_message(&session->terminal, "%s", buffer_text(&debugger->detail));
    session_tell_place(session, buffer_text(&debugger->stop.text));
}

static void note_trap(Debugger *debugger, const SetTrap *set, bool is_coming)
{
    if (set->trap.kind == TRAP_BREAK) {
        debugger_note_stop(debugger, CAUSE_BREAK, "breakpoint");
    } else if (set->trap.kind == TRAP_WATCH) {
        debugger_note_stop(debugger, CAUSE_WATCH,
                           is_coming ? "watched storage changes next" : "watched storage changed");
        if (!is_coming)
            trap_describe_change(debugger, set, &debugger->detail);
    } else {
        debugger_note_stop(debugger, CAUSE_CATCH, "");
        describe_happening(debugger, &set->happening, &debugger->stop.text);
        buffer_printf(&debugger->stop.text, "%s", is_coming ? " comes next" : "");
    }
    debugger->stop.trap = set->trap.id;
}

/* Such as the address-compare switches make. */
static bool is_foreign_breakpoint(const Debugger *debugger, StopReason reason)
{
    uint32_t address = next_address(debugger);

    return reason == STOP_BREAKPOINT && !traps_has_breakpoint(debugger, address) &&
           !errand_awaits(debugger, address);
}

/* ---- A hosted program ---- */

void debugger_host_program(Debugger *debugger, KeptEnds kept)
{
    debugger->has_program = true;
    debugger->kept = kept;
}

bool debugger_has_program(const Debugger *debugger)
{
    return debugger->has_program;
}

void debugger_enter(Debugger *debugger)
{
    session_hold(debugger->session);
    debugger->session->held_by_step = true;
    debugger_note_stop(debugger, CAUSE_ENTRY, "entry");
}

bool debugger_meets_breakpoint(Debugger *debugger)
{
    const SetTrap *set = traps_judge(debugger, STOP_BREAKPOINT);

    if (set)
        note_trap(debugger, set, false);
    return set != NULL;
}

bool debugger_keep_end(Debugger *debugger, Ending ending, const char *report, uint32_t address)
{
    ProgramEnd *end = &debugger->end;
    bool is_kept =
        ending == ENDING_ABEND ? debugger->kept != KEEP_NO_END : debugger->kept == KEEP_EVERY_END;

    if (!is_kept || ending == ENDING_BAD_FILE || debugger->session->ending)
        return false;
    end->ending = ending;
    end->is_news = true;
    end->address = address;
    buffer_truncate(&end->report, 0);
    buffer_printf(&end->report, "%s", report);
    return true;
}

Ending debugger_ending(const Debugger *debugger)
{
    return debugger->end.instructions == debugger->session->machine->instructions
               ? debugger->end.ending
               : ENDING_NONE;
}

static void note_end(Debugger *debugger)
{
    const ProgramEnd *end = &debugger->end;

    debugger_note_stop(debugger, end->ending == ENDING_ABEND ? CAUSE_ABEND : CAUSE_END,
                       buffer_text(&end->report));
    terminal_message(&debugger->session->terminal,
                     "the program has ended: 'back' and 'reverse' go back, and 'quit' leaves");
}

/* ---- Forward ---- */

void debugger_go(Debugger *debugger, Motion motion)
{
    Session *session = debugger->session;

    if (debugger_ending(debugger)) {
        note_end(debugger);
        return;
    }
    errand_end(debugger);
    session_keep_history(session);
    session->held_by_step = motion != MOTION_RUN &&
                            (session->held_by_step ||
                             session->target->ops->activity(session->target) != ACTIVITY_STOPPED);
    session->halt = STOP_NONE;
    session->is_idle = false;
    session_resume(session, PANEL_START);
    debugger->is_going = true;
    if (motion != MOTION_RUN)
        errand_begin(debugger, motion);
}

void debugger_pause(Debugger *debugger)
{
    session_hold(debugger->session);
    debugger_note_stop(debugger, CAUSE_PAUSE, "stopped");
}

RunGoal debugger_before_run(Debugger *debugger, RunGoal goal)
{
    debugger->run_start = debugger->session->machine->instructions;
    if (!debugger_ending(debugger))
        debugger->end.ending = ENDING_NONE;
    traps_prepare(debugger);
    if (debugger->errand.is_under_way)
        goal.instructions = MIN(goal.instructions, debugger->errand.goal);
    if (debugger->stops_at_each)
        goal.instructions = MIN(goal.instructions, debugger->run_start + 1);
    return goal;
}

static StopReason complete_step(Debugger *debugger)
{
    session_hold(debugger->session);
    debugger_note_stop(debugger, CAUSE_STEP, "stopped");
    debugger_tell_stop(debugger);
    return STOP_REQUESTED;
}

static StopReason judge_trap(Debugger *debugger, StopReason reason)
{
    const SetTrap *set = traps_judge(debugger, reason);

    if (set)
        note_trap(debugger, set, false);
    else if (is_foreign_breakpoint(debugger, reason))
        debugger_note_stop(debugger, CAUSE_BREAK, "breakpoint");
    else if (debugger->errand.is_under_way && errand_follow(debugger, reason))
        return complete_step(debugger);
    else
        return STOP_REQUESTED;
    debugger->session->halt = STOP_NONE;
    debugger->session->held_by_step = false;
    return debugger->stop.cause == CAUSE_WATCH ? STOP_WATCHPOINT : STOP_BREAKPOINT;
}

StopReason debugger_after_run(Debugger *debugger, StopReason reason)
{
    uint64_t count = debugger->session->machine->instructions;
    bool has_run = count != debugger->run_start;

    debugger->is_going |= has_run;
    if (debugger->end.is_news) {
        debugger->end.is_news = false;
        debugger->end.instructions = count;
        debugger->session->held_by_step = false;
        note_end(debugger);
        return STOP_REQUESTED;
    }
    if (debugger->session->ending)
        return reason == STOP_WATCHPOINT ? STOP_REQUESTED : reason;
    if (reason == STOP_BREAKPOINT || reason == STOP_WATCHPOINT)
        return judge_trap(debugger, reason);
    if (stop_is_halt(reason) && debugger->is_going)
        debugger_note_stop(debugger, CAUSE_HALT,
                           reason == STOP_DISABLED_WAIT ? "disabled wait" : "stopped");
    else if ((debugger->stops_at_each && has_run && !stop_is_halt(reason)) ||
             (debugger->errand.is_under_way && errand_follow(debugger, reason)))
        return complete_step(debugger);
    return reason;
}

/* ---- Back ---- */

typedef struct Search {
    Debugger *debugger;
    SetTrap latest; /* a copy, which keeps its happening */
    uint64_t instructions;
} Search;

static bool counts(void *context, StopReason reason)
{
    Search *search = context;
    Debugger *debugger = search->debugger;
    const SetTrap *set = traps_judge(debugger, reason);
    uint64_t count = debugger->session->machine->instructions;

    if (set && count >= search->instructions) {
        search->latest = *set;
        search->instructions = count;
    }
    return set || is_foreign_breakpoint(debugger, reason);
}

static bool note_arrival(Debugger *debugger, Arrival arrival, const SetTrap *set)
{
    if (arrival == ARRIVED_AT_START)
        debugger_note_stop(debugger, CAUSE_ENTRY, "the history begins here");
    else if (arrival == ARRIVAL_INTERRUPTED)
        debugger_note_stop(debugger, CAUSE_PAUSE, "stopped on the way");
    else if (arrival == ARRIVED)
        debugger_note_stop(debugger, CAUSE_STEP, "stopped");
    else if (arrival != ARRIVAL_FAILED && set && set->trap.id)
        note_trap(debugger, set, true);
    else if (arrival != ARRIVAL_FAILED)
        debugger_note_stop(debugger, CAUSE_BREAK, "breakpoint");
    return arrival != ARRIVAL_FAILED;
}

bool debugger_back(Debugger *debugger, uint64_t instructions, Error *error)
{
    errand_end(debugger);
    return note_arrival(debugger, session_back(debugger->session, instructions, error), NULL);
}

static bool is_at_start_of_line(const Debugger *debugger)
{
    uint32_t address = next_address(debugger);
    const MapLine *line = source_map_line_at(&debugger->source, address);

    return line ? line->is_first && line->address == address : !debugger->source.lines.count;
}

bool debugger_go_back(Debugger *debugger, Motion motion, Error *error)
{
    Search search = {.debugger = debugger};
    bool is_by_line = motion == MOTION_LINE || motion == MOTION_OVER_LINE;

    if (motion == MOTION_RUN) {
        errand_end(debugger);
        traps_prepare(debugger);
        return note_arrival(debugger, session_reverse(debugger->session, counts, &search, error),
                            &search.latest);
    }
    for (unsigned i = 0; i < LONGEST_LINE_BACK; i++) {
        if (!debugger_back(debugger, 1, error))
            return false;
        if (!is_by_line || debugger->stop.cause != CAUSE_STEP || is_at_start_of_line(debugger))
            break;
    }
    return true;
}
