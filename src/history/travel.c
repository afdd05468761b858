/* Going back: to a checkpoint, and from there forward again to the place that is wanted. */
#include "history/timeline_parts.h"

/* The last breakpoint or watchpoint that a stretch of the run came to. */
typedef struct Sighting {
    StopReason reason; /* or STOP_NONE */
    Moment moment;
} Sighting;

typedef struct Journey {
    Timeline *timeline;
    const Guide *guide;
    Error *error;
    Arrival mishap; /* ARRIVED, unless the journey has been cut short */
    Sighting sighting;
} Journey;

static Moment moment_of(const Journey *journey, size_t checkpoint)
{
    return journey->timeline->checkpoints.list.items[checkpoint].moment;
}

/* The latest checkpoint before the moment, or else the first. */
static size_t checkpoint_before(const Journey *journey, Moment moment)
{
    size_t index = journey->timeline->checkpoints.list.count - 1;

    while (index && !moment_precedes(moment_of(journey, index), moment))
        index--;
    return index;
}

static bool return_to(Journey *journey, size_t checkpoint)
{
    Timeline *timeline = journey->timeline;

    timeline->machine->outside.tense = TENSE_SEEKING;
    *timeline->divergence.message = '\0';
    if (!timeline_return_to(timeline, checkpoint, journey->error))
        journey->mishap = ARRIVAL_FAILED;
    return !journey->mishap;
}

static void take_sighting(Journey *journey, StopReason reason)
{
    const Guide *guide = journey->guide;

    if (!guide->counts || guide->counts(guide->context, reason))
        journey->sighting = (Sighting){reason, timeline_now(journey->timeline)};
}

static bool run_to(Journey *journey, uint64_t instructions, Destination destination)
{
    Timeline *timeline = journey->timeline;
    const Guide *guide = journey->guide;
    RunGoal goal = {instructions, NEVER, guide->host_deadline, false};
    StopReason reason;

    timeline->destination = destination;
    for (;;) {
        reason = machine_run(timeline->machine, goal);
        if (reason == STOP_BREAKPOINT || reason == STOP_WATCHPOINT)
            take_sighting(journey, reason);
        else if (reason != STOP_LOAD_FAILED &&
                 (reason != STOP_REQUESTED || !guide->goes_on(guide->context)))
            break;
    }
    timeline->destination = (Destination){0};
    if (reason == STOP_REQUESTED || reason == STOP_HOST_DEADLINE)
        journey->mishap = ARRIVAL_INTERRUPTED;
    if (reason == STOP_DIVERGED && !error_set(journey->error, "%s", timeline_divergence(timeline)))
        journey->mishap = ARRIVAL_FAILED;
    return !journey->mishap;
}

static bool run_to_moment(Journey *journey, Moment moment)
{
    return run_to(journey, NEVER, (Destination){.has_moment = true, .moment = moment});
}

/* To where a step would have stopped: the first turn with that count. */
static bool go_to_count(Journey *journey, uint64_t instructions)
{
    size_t index = journey->timeline->checkpoints.list.count - 1;

    while (index && moment_of(journey, index).instructions >= instructions)
        index--;
    return return_to(journey, index) && run_to(journey, instructions, (Destination){0});
}

/* What the operator did while the machine stood here belongs to the place. */
static void take_operators_changes(Journey *journey)
{
    const Timeline *timeline = journey->timeline;
    Moment now = timeline_now(timeline);
    Moment last = now;
    const Entry *entry;

    for (uint64_t number = now.entry;
         (entry = journal_entry(&timeline->journal, number)) && entry->tick == now.tick; number++)
        if (entry->kind == ENTRY_CHANGE && entry->value)
            last = (Moment){now.instructions, now.tick, number + 1, false};
    if (!timeline->machine->outside.is_replay && moment_precedes(now, last))
        run_to_moment(journey, last);
}

static Journey set_out(Timeline *timeline, const Guide *guide, Error *error)
{
    const Outside *outside = &timeline->machine->outside;

    timeline_release(timeline);
    if (outside->tense == TENSE_PRESENT) {
        if (!outside->is_replay)
            note_check(timeline);
        checkpoints_capture(&timeline->checkpoints, NULL); /* which writes out what is buffered */
        timeline->present = timeline_now(timeline);
    }
    return (Journey){.timeline = timeline, .guide = guide, .error = error};
}

static Arrival arrive(Journey *journey, Arrival arrival)
{
    Outside *outside = &journey->timeline->machine->outside;

    timeline_hold(journey->timeline);
    if (outside->tense == TENSE_SEEKING)
        outside->tense = TENSE_RETRACING;
    return journey->mishap ? journey->mishap : arrival;
}

Arrival timeline_back(Timeline *timeline, uint64_t instructions, const Guide *guide, Error *error)
{
    Journey journey = set_out(timeline, guide, error);
    uint64_t count = timeline->machine->instructions;
    uint64_t most = count - timeline_earliest(timeline);

    if (instructions && go_to_count(&journey, count - MIN(instructions, most)))
        take_operators_changes(&journey);
    return arrive(&journey, instructions > most ? ARRIVED_AT_START : ARRIVED);
}

/* Repeats the stretches between checkpoints, the latest first, until one has a sighting. */
static bool search(Journey *journey, Moment end)
{
    while (!journey->sighting.reason && moment_precedes(moment_of(journey, 0), end)) {
        size_t index = checkpoint_before(journey, end);
        Moment start = moment_of(journey, index);

        if (!return_to(journey, index) || !run_to_moment(journey, end))
            return false;
        end = start;
    }
    return true;
}

/* A channel in a wait, or a long instruction that is not yet counted, comes after that count. */
static void go_before_change(Journey *journey, Moment change)
{
    if (go_to_count(journey, change.instructions) &&
        timeline_now(journey->timeline).tick >= change.tick &&
        go_to_count(journey, change.instructions - 1))
        run_to(journey, change.instructions, (Destination){.is_next_instruction = true});
}

Arrival timeline_reverse(Timeline *timeline, const Guide *guide, Error *error)
{
    Journey journey = set_out(timeline, guide, error);
    bool has_searched = search(&journey, timeline_now(timeline));
    Sighting sighting = journey.sighting;

    if (!has_searched)
        return arrive(&journey, ARRIVED);
    if (sighting.reason == STOP_BREAKPOINT) {
        if (return_to(&journey, checkpoint_before(&journey, sighting.moment)))
            run_to_moment(&journey, sighting.moment);
        return arrive(&journey, ARRIVED_AT_BREAKPOINT);
    }
    if (sighting.reason && sighting.moment.instructions > timeline_earliest(timeline)) {
        go_before_change(&journey, sighting.moment);
        return arrive(&journey, ARRIVED_AT_CHANGE);
    }
    if (go_to_count(&journey, 0))
        take_operators_changes(&journey);
    return arrive(&journey, ARRIVED_AT_START);
}
