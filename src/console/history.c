#include "console/history.h"

#include <inttypes.h>

#include "console/script.h"

Timeline *session_timeline(Session *session)
{
    Subject subject = session->target->ops->subject(session->target);

    if (!session->timeline)
        session->timeline = timeline_create(&subject);
    return session->timeline;
}

static bool is_repeating(const Session *session)
{
    return outside_is_repeating(&session->machine->outside);
}

static bool is_held(const Session *session)
{
    return session->timeline && timeline_is_held(session->timeline);
}

void session_keep_history(Session *session)
{
    bool is_new = !session->timeline;

    timeline_keep_history(session_timeline(session));
    if (is_new)
        session_begin_change(session);
}

void session_begin_change(Session *session)
{
    if (session->timeline)
        timeline_begin_change(session->timeline);
}

bool session_end_change(Session *session, Error *error)
{
    return !session->timeline || timeline_end_change(session->timeline, error);
}

/* ---- Stopping and going on ---- */

void session_hold(Session *session)
{
    timeline_hold(session_timeline(session));
}

static bool is_stop(PanelKey key)
{
    return key == PANEL_STOP || key == PANEL_STOP_ALL;
}

static bool press_really(Session *session, PanelKey key)
{
    Target *target = session->target;

    session_begin_change(session);
    session->is_stopped_by_key = is_stop(key);
    if (target->ops->press)
        return target->ops->press(target, key);
    if (is_stop(key))
        target->ops->stop(target);
    else
        target->ops->start(target);
    return false;
}

void session_stop(Session *session)
{
    if (is_repeating(session)) {
        session_hold(session);
        return;
    }
    if (is_held(session))
        timeline_release(session->timeline);
    session_begin_change(session);
    session->is_stopped_by_key = true;
    session->target->ops->stop(session->target);
}

bool session_press(Session *session, PanelKey key)
{
    if (is_stop(key) && (is_repeating(session) || is_held(session)))
        session_stop(session);
    else if (is_repeating(session))
        timeline_release(session->timeline);
    else
        return press_really(session, key);
    return false;
}

void session_resume(Session *session, PanelKey key)
{
    bool was_held = is_held(session);

    if (was_held)
        timeline_release(session->timeline);
    if (!is_repeating(session) &&
        (!was_held || session->target->ops->activity(session->target) == ACTIVITY_STOPPED))
        press_really(session, key);
}

/* ---- Going back ---- */

typedef struct Traveller {
    Session *session;
    bool (*counts)(void *context, StopReason reason);
    void *context;
} Traveller;

static bool traveller_goes_on(void *context)
{
    return session_goes_on(((Traveller *)context)->session);
}

static bool traveller_counts(void *context, StopReason reason)
{
    const Traveller *traveller = context;

    return !traveller->counts || traveller->counts(traveller->context, reason);
}

static Guide guide_for(Traveller *traveller)
{
    return (Guide){traveller, traveller->session->deadline, traveller_goes_on, traveller_counts};
}

static bool has_history(const Session *session, Error *error)
{
    return (session->timeline && timeline_earliest(session->timeline) != NEVER) ||
           error_set(error, "there is no history to go back in: it begins at the first step, "
                            "breakpoint or watch");
}

static Arrival arrive(Session *session, Arrival arrival)
{
    session->halt = STOP_NONE;
    session->held_by_step = true;
    session->is_idle = false;
    if (arrival == ARRIVAL_INTERRUPTED && session_goes_on(session))
        session_end(session, ENDING_TIMEOUT);
    return arrival;
}

Arrival session_back(Session *session, uint64_t instructions, Error *error)
{
    Traveller traveller = {.session = session};
    Guide guide = guide_for(&traveller);

    if (!has_history(session, error))
        return ARRIVAL_FAILED;
    return arrive(session, timeline_back(session->timeline, instructions, &guide, error));
}

Arrival session_reverse(Session *session, bool (*counts)(void *context, StopReason reason),
                        void *context, Error *error)
{
    Traveller traveller = {session, counts, context};
    Guide guide = guide_for(&traveller);

    if (!has_history(session, error))
        return ARRIVAL_FAILED;
    return arrive(session, timeline_reverse(session->timeline, &guide, error));
}

/* ---- Journals ---- */

static void tell_end_of_replay(Session *session)
{
    if (!session->has_replayed && !*timeline_recorded_ending(session->timeline))
        terminal_message(&session->terminal,
                         "warning: %s is cut short, and ends at instruction %" PRIu64,
                         session->options.replay, session->machine->instructions);
    session->has_replayed = true;
}

static void tell_divergence(Session *session)
{
    Error error;

    error_set(&error, "%s", timeline_divergence(session->timeline));
    if (session->options.replay)
        error_prefix(&error, "%s: ", session->options.replay);
    session_hold(session);
    session_fail(session, ENDING_DIVERGED, error.message);
}

StopReason session_review_stop(Session *session, StopReason reason)
{
    if (reason == STOP_BREAKPOINT || reason == STOP_WATCHPOINT)
        session_hold(session);
    if (reason == STOP_DIVERGED)
        tell_divergence(session);
    /* The operator went on after that, or the journal is about to end. */
    if (reason == STOP_LOAD_FAILED && is_repeating(session))
        return STOP_REQUESTED;
    if (reason != STOP_REPLAY_ENDED)
        return reason;
    tell_end_of_replay(session);
    return session->target->ops->activity(session->target) == ACTIVITY_DISABLED_WAIT
               ? STOP_DISABLED_WAIT
               : reason;
}

/* A hosted program ends its session just before the journal's last check. */
static void finish_replay(Session *session)
{
    RunGoal goal = RUN_GOAL_NONE;
    StopReason reason = STOP_REQUESTED;

    if (timeline_is_held(session->timeline) || !timeline_is_at_last_tick(session->timeline) ||
        session->ending == ENDING_DIVERGED)
        return;
    while (reason == STOP_REQUESTED)
        reason = machine_run(session->machine, goal);
    if (reason == STOP_DIVERGED) {
        session->ending = ENDING_NONE;
        tell_divergence(session);
    }
}

void session_finish_history(Session *session)
{
    Error error;

    if (!session->timeline)
        return;
    if (session->options.replay && session->ending == ENDING_HALTED && session->has_replayed)
        session_end_as(session, timeline_recorded_ending(session->timeline));
    else if (session->options.replay && timeline_earliest(session->timeline) != NEVER)
        finish_replay(session);
    if (timeline_is_recording(session->timeline) &&
        !timeline_finish_recording(session->timeline, session_name_ending(session), &error)) {
        terminal_message(&session->terminal, "%s", error.message);
        session->ending = ENDING_BAD_FILE;
    }
}
