/* The part of a session that runs the machine. */
#include <string.h>

#include "console/debug/hooks.h"
#include "console/history.h"
#include "console/news.h"
#include "console/script.h"
#include "console/session.h"

#define DISABLED_WAIT "disabled wait"

enum {
    /*
     * No device announces that it has begun to read, so the session looks at every multiple of this
     * count, and whenever the machine goes idle. Both are the same in every run.
     */
    INSTRUCTIONS_BETWEEN_LOOKS = 100000
};

bool stop_is_halt(StopReason reason)
{
    return reason == STOP_STOPPED || reason == STOP_DISABLED_WAIT || reason == STOP_BREAKPOINT ||
           reason == STOP_WATCHPOINT || reason == STOP_LOAD_FAILED || reason == STOP_REPLAY_ENDED ||
           reason == STOP_DIVERGED;
}

void session_tell_place(Session *session, const char *what)
{
    Buffer message = {0};

    buffer_printf(&message, "%s: ", what);
    session->target->ops->describe_place(session->target, &message);

    size_t length = message.length;

    debugger_quote_line(session->debugger, debugger_address(session->debugger), "\n", &message);
    terminal_message(&session->terminal, "%s", buffer_text(&message));
    buffer_truncate(&message, length);
    news_of_processor(session, buffer_text(&message), strcmp(what, DISABLED_WAIT) == 0);
    buffer_free(&message);
}

bool session_deliver_typing(Session *session, bool may_request)
{
    Error error;
    bool acted;

    if (session->keyboard.held.count)
        session_begin_change(session);
    if (!keyboard_deliver(&session->keyboard, session->target, may_request, &acted, &error))
        session_fail(session, ENDING_COMMAND_FAILED, error.message);
    if (acted)
        session->is_idle = false;
    return acted;
}

/* A halted machine gives its reason again each time that it is run; the user hears it once. */
static void note_halt(Session *session, StopReason reason)
{
    bool has_run = session->halt_count != session->machine->instructions;
    bool is_repeated = reason == session->halt || (reason == STOP_STOPPED && session->halt);

    if (!stop_is_halt(reason) || (is_repeated && !has_run))
        return;
    session->halt = reason;
    session->halt_count = session->machine->instructions;
    if (reason == STOP_DISABLED_WAIT)
        session_tell_place(session, DISABLED_WAIT);
    else if (reason == STOP_BREAKPOINT || reason == STOP_WATCHPOINT)
        debugger_tell_stop(session->debugger);
    else if (reason == STOP_REPLAY_ENDED)
        session_tell_place(session, "the replay has ended");
    else if (reason == STOP_LOAD_FAILED && !session->awaits_load)
        session_fail(session, ENDING_LOAD_FAILED, session->machine->load_failure.message);
}

static RunGoal narrow_goal(const Session *session, RunGoal goal)
{
    uint64_t count = session->machine->instructions;

    goal.instructions = MIN(goal.instructions, session->options.instruction_limit);
    goal.host_deadline = MIN(goal.host_deadline, session->deadline);
    if (!session->watches_keyboard && !session->keyboard.held.count)
        return goal;
    if (session->is_idle) {
        goal.instructions = MIN(goal.instructions, count + 1); /* that is, until it wakes */
    } else {
        uint64_t next_look = (count / INSTRUCTIONS_BETWEEN_LOOKS + 1) * INSTRUCTIONS_BETWEEN_LOOKS;

        goal.instructions = MIN(goal.instructions, next_look);
        goal.until_idle = true;
    }
    return goal;
}

static void check_host(Session *session)
{
    if (session->terminal.write_error)
        session_end(session, ENDING_BAD_FILE);
    if (session->deadline != NEVER && outside_monotonic_time() >= session->deadline)
        session_end(session, ENDING_TIMEOUT);
}

/* Hides from the caller a stop that only the narrowed goal asked for. */
static StopReason widen_reason(Session *session, RunGoal goal, StopReason reason)
{
    uint64_t count = session->machine->instructions;

    if (reason == STOP_INSTRUCTION_LIMIT && count < goal.instructions) {
        if (count >= session->options.instruction_limit)
            session_end(session, ENDING_INSTRUCTION_LIMIT);
        return STOP_REQUESTED;
    }
    if (reason == STOP_HOST_DEADLINE && session->deadline <= goal.host_deadline)
        return STOP_REQUESTED;
    return reason == STOP_IDLE && !goal.until_idle ? STOP_REQUESTED : reason;
}

/* Whoever runs on from the past does not mean to be stopped by the key that was pressed before. */
static StopReason run_machine(Session *session, RunGoal goal)
{
    const Outside *outside = &session->machine->outside;
    bool was_in_past = outside->tense != TENSE_PRESENT;
    StopReason reason = debugger_after_run(
        session->debugger,
        machine_run(session->machine, debugger_before_run(session->debugger, goal)));

    if (reason != STOP_STOPPED || !was_in_past || outside_is_repeating(outside) ||
        !session->is_stopped_by_key)
        return session_review_stop(session, reason);
    session_press(session, PANEL_START);
    return STOP_REQUESTED;
}

static StopReason advance(Session *session, RunGoal goal)
{
    StopReason reason = run_machine(session, narrow_goal(session, goal));

    session->is_idle = reason == STOP_IDLE;
    note_halt(session, reason);
    if (!stop_is_halt(reason))
        check_host(session);
    if ((reason == STOP_IDLE || reason == STOP_INSTRUCTION_LIMIT) &&
        !outside_is_repeating(&session->machine->outside) &&
        session_deliver_typing(session, session->is_idle) && reason == STOP_IDLE)
        reason = STOP_REQUESTED;
    reason = widen_reason(session, goal, reason);
    if (reason != STOP_LOAD_FAILED &&
        (script_run_automatic(session) || visitor_visit(&session->visitor)))
        return STOP_REQUESTED;
    return reason;
}

StopReason session_advance(Session *session, RunGoal goal)
{
    session->advances++;

    StopReason reason = advance(session, goal);

    session->advances--;
    return reason;
}

void session_sleep(Session *session, uint64_t host_deadline)
{
    uint64_t deadline = MIN(host_deadline, session->deadline);
    uint64_t now = outside_monotonic_time();

    if (visitor_visit(&session->visitor))
        return;
    outside_wait(&session->machine->outside,
                 deadline == NEVER ? NEVER : deadline - MIN(deadline, now));
    check_host(session);
    visitor_visit(&session->visitor);
}
