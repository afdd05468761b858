/* The commands that start, stop and wait for the processor. */
#include "console/command.h"
#include "console/debug/hooks.h"
#include "console/history.h"

/* How long `step` sits out an idle wait, in case a timer ends it. Virtual time costs nothing. */
enum {
    HOST_PATIENCE_SECONDS = 1,
    VIRTUAL_PATIENCE_SECONDS = 60,
};

static bool load(Call *call, bool clear)
{
    Session *session = call->session;
    RunGoal goal = RUN_GOAL_NONE;
    StopReason reason;
    uint16_t address;

    if (!parse_device_address(call->words[0], &address, call->error))
        return false;
    if (call->count == 2 && word_is_among(call->words[1], "clear"))
        clear = true;
    else if (call->count > 1 && word_is_among(call->words[1], "parm loadparm"))
        terminal_message(&session->terminal, "warning: '%s' has no meaning here", call->words[1]);
    else if (call->count > 1)
        return error_set(call->error, "unexpected '%s' after the address", call->words[1]);
    call_forget_halt(call);
    call->target->ops->load(call->target, address, clear);
    if (!session_end_change(session, call->error))
        return false;
    goal.instructions = session->machine->instructions;
    session->awaits_load = true;
    do
        reason = session_advance(session, goal);
    while (reason == STOP_REQUESTED && session_goes_on(session) &&
           call->target->ops->activity(call->target) == ACTIVITY_LOADING);
    session->awaits_load = false;
    if (reason != STOP_LOAD_FAILED)
        return true;
    call->failure = ENDING_LOAD_FAILED;
    *call->error = session->machine->load_failure;
    return false;
}

static bool run_ipl(Call *call)
{
    return load(call, false);
}

static bool run_iplc(Call *call)
{
    return load(call, true);
}

static bool reset(Call *call, bool clear)
{
    call_forget_halt(call);
    call->target->ops->reset(call->target, clear);
    return true;
}

static bool run_sysreset(Call *call)
{
    if (call->count && !word_is_among(call->words[0], "normal clear"))
        return error_set(call->error, "'%s' is not normal or clear", call->words[0]);
    return reset(call, call->count && word_is_among(call->words[0], "clear"));
}

static bool run_sysclear(Call *call)
{
    return reset(call, true);
}

/* Runs on until the goal is reached, the processor halts or the session ends. */
static StopReason run_to(Session *session, RunGoal goal)
{
    StopReason reason = STOP_REQUESTED;

    while (reason == STOP_REQUESTED && session_goes_on(session))
        reason = session_advance(session, goal);
    return reason;
}

/* With an address, Hercules presses a printer's key. A printer here is always ready. */
static bool press(Call *call, PanelKey key)
{
    uint16_t address;

    if (call->count == 0) {
        RunGoal one_step = RUN_GOAL_NONE;

        one_step.instructions = call->session->machine->instructions + 1;
        call_forget_halt(call);
        if (session_press(call->session, key))
            run_to(call->session, one_step);
        return true;
    }
    if (!parse_device_address(call->words[0], &address, call->error))
        return false;
    terminal_message(&call->session->terminal,
                     "warning: the start and stop keys of device %03X have no meaning here",
                     address);
    return true;
}

static bool run_start(Call *call)
{
    return press(call, PANEL_START);
}

static bool run_start_all(Call *call)
{
    return press(call, PANEL_START_ALL);
}

static bool run_stop(Call *call)
{
    return press(call, PANEL_STOP);
}

static bool run_stop_all(Call *call)
{
    return press(call, PANEL_STOP_ALL);
}

/* Returns false if nothing ended the wait. */
static bool sit_out_wait(Session *session)
{
    const Clock *clock = &session->machine->clock;
    uint64_t seconds =
        clock->kind == CLOCK_KIND_HOST ? HOST_PATIENCE_SECONDS : VIRTUAL_PATIENCE_SECONDS;
    RunGoal goal = RUN_GOAL_NONE;

    goal.instructions = session->machine->instructions + 1;
    goal.guest_deadline = clock_time(clock) + seconds * NANOSECONDS_PER_SECOND;
    return run_to(session, goal) == STOP_INSTRUCTION_LIMIT;
}

static bool run_step(Call *call)
{
    Session *session = call->session;
    const TargetOps *ops = call->target->ops;
    RunGoal goal = RUN_GOAL_NONE;
    uint64_t count = 1;

    if (call->count && !parse_number(call->words[0], 10, UINT64_MAX, &count, call->error))
        return false;
    session_keep_history(session);
    session->held_by_step |= ops->activity(call->target) != ACTIVITY_STOPPED;
    session->halt = STOP_NONE;
    goal.instructions = session->machine->instructions;
    goal.instructions += MIN(count, NEVER - goal.instructions);
    goal.until_idle = true;
    session_resume(session, PANEL_START);
    while (run_to(session, goal) == STOP_IDLE && sit_out_wait(session))
        continue;
    if (!session_goes_on(session))
        return true;
    session_hold(session);
    if (session->halt) {
        session->held_by_step = false;
        return true;
    }
    debugger_note_stop(session->debugger, CAUSE_STEP, "stopped");
    debugger_tell_stop(session->debugger);
    return true;
}

/* A script that steps through part of a run and then waits means the run to go on. */
static void resume_after_step(Call *call)
{
    if (call->session->held_by_step) {
        call_forget_halt(call);
        session_resume(call->session, PANEL_RESUME);
    }
}

static bool run_wait(Call *call)
{
    RunGoal goal = RUN_GOAL_NONE;

    goal.until_idle = true;
    resume_after_step(call);
    run_to(call->session, goal);
    return true;
}

static bool run_pause(Call *call)
{
    Session *session = call->session;
    const Clock *clock = &session->machine->clock;
    RunGoal goal = RUN_GOAL_NONE;
    uint64_t length;

    if (!parse_seconds(call->words[0], &length, call->error))
        return false;
    resume_after_step(call);
    goal.guest_deadline = clock_time(clock) + length;

    uint64_t end = outside_monotonic_time() + length;

    /* The host's clock goes on when the processor has halted; the virtual one has no reason to. */
    while (stop_is_halt(run_to(session, goal)) && clock->kind == CLOCK_KIND_HOST &&
           outside_monotonic_time() < end)
        session_sleep(session, end);
    return true;
}

static bool fail_to_find(Call *call, StopReason reason)
{
    call->failure = ENDING_EXPECT_FAILED;
    if (reason == STOP_HOST_DEADLINE)
        return error_set(call->error, "\"%s\" did not appear within %s seconds", call->words[0],
                         call->words[1]);
    return error_set(call->error, "\"%s\" did not appear, and the processor is %s", call->words[0],
                     reason == STOP_DISABLED_WAIT ? "in a disabled wait" : "stopped");
}

static bool run_expect(Call *call)
{
    Session *session = call->session;
    Expectation expectation = {.text = call->words[0], .found = !*call->words[0]};
    RunGoal goal = RUN_GOAL_NONE;
    StopReason reason = STOP_REQUESTED;

    if (call->count > 1) {
        if (!parse_seconds(call->words[1], &goal.host_deadline, call->error))
            return false;
        goal.host_deadline += outside_monotonic_time();
    }
    resume_after_step(call);
    transcript_search(&session->transcript, &expectation);
    session->expectation = &expectation;
    while (!expectation.found && reason == STOP_REQUESTED && session_goes_on(session))
        reason = session_advance(session, goal);
    session->expectation = NULL;
    return expectation.found || !session_goes_on(session) || fail_to_find(call, reason);
}

const Command running_commands[] = {
    {"ipl load", "DEV", 1, ANY_NUMBER, run_ipl, READ_WITH_SYMBOLS, "load a program from a device",
     NULL},
    {"iplc", "DEV", 1, ANY_NUMBER, run_iplc, READ_WITH_SYMBOLS, "clear storage, and load", NULL},
    {"sysreset", "", 0, 1, run_sysreset, READ_WITH_SYMBOLS, "reset the system", NULL},
    {"sysclear", "", 0, 0, run_sysclear, READ_WITH_SYMBOLS, "reset it, and clear storage", NULL},
    {"start", "", 0, 1, run_start, READ_WITH_SYMBOLS, "start the processor", NULL},
    {"stop", "", 0, 1, run_stop, READ_WITH_SYMBOLS, "stop the processor",
     "At the prompt, Ctrl-C stops them all.\n"},
    {"startall", "", 0, 1, run_start_all, READ_WITH_SYMBOLS, "start every processor", NULL},
    {"stopall", "", 0, 1, run_stop_all, READ_WITH_SYMBOLS, "stop every processor", NULL},
    {"step", "[N]", 0, 1, run_step, READ_WITH_SYMBOLS, "execute N instructions, and stop",
     "N is decimal. A step includes the interruption that its instruction causes.\n"},
    {"wait", "", 0, 0, run_wait, READ_WITH_SYMBOLS, "run until the processor stops or is idle",
     "It is idle when it is in the wait state with no input or output under way.\n"},
    {"pause", "SECONDS", 1, 1, run_pause, READ_WITH_SYMBOLS, "run for this much guest time", NULL},
    {"expect", "\"TEXT\" [SECONDS]", 1, 2, run_expect, READ_AS_TEXT,
     "run until a device shows the text",
     "The text may be anywhere after the last match, on a typewriter, screen or printer.\n"
     "It fails if the processor halts first, or after SECONDS of the host's time.\n"},
    {0},
};
