/* A timeline's place in the run loop, and its checkpoints. */
#include <stdlib.h>
#include <time.h>

#include "history/timeline_parts.h"

/* Going back repeats the run from a checkpoint, so it takes about as long as lies between two. */
enum {
    SHORTEST_INTERVAL = 15000000, /* nanoseconds */
    INTERVAL_PER_COST = 12,
    MOST_CHECKPOINTS = 256,
    FEWEST_TO_THIN = 8,
    LONG_SLEEP = 50000000, /* nanoseconds */
};

static Timeline *timeline_of(Chronicler *chronicler)
{
    return (Timeline *)chronicler;
}

static bool is_repeating(const Timeline *timeline)
{
    return outside_is_repeating(&timeline->machine->outside);
}

/* ---- Checkpoints ---- */

/* Thinning cannot lessen these. A replay's journal is its file, and is not counted. */
static size_t bytes_in_logs(const Timeline *timeline)
{
    const Outside *outside = &timeline->machine->outside;

    return outside->media.logged_bytes + (outside->is_replay ? 0 : timeline->journal.bytes_held);
}

static void keep_within_limit(Timeline *timeline)
{
    Checkpoints *checkpoints = &timeline->checkpoints;

    if (checkpoints->list.count > MOST_CHECKPOINTS)
        checkpoints_thin(checkpoints);
    while (checkpoints->list.count > 1 &&
           checkpoints_bytes_held(checkpoints) + bytes_in_logs(timeline) > HISTORY_LIMIT) {
        if (checkpoints->list.count >= FEWEST_TO_THIN &&
            bytes_in_logs(timeline) < HISTORY_LIMIT / 2) {
            checkpoints_thin(checkpoints);
            continue;
        }
        checkpoints_drop_oldest(checkpoints);
        if (!timeline->machine->outside.is_replay)
            journal_drop_before(&timeline->journal, checkpoints->list.items[0].moment.entry);
    }
}

/* Neither sleeping nor the host's other work brings the next checkpoint nearer. */
static uint64_t processor_time(void)
{
    struct timespec spent;

    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &spent);
    return (uint64_t)spent.tv_sec * NANOSECONDS_PER_SECOND + (uint64_t)spent.tv_nsec;
}

void timeline_checkpoint(Timeline *timeline)
{
    uint64_t start = processor_time();

    checkpoints_add(&timeline->checkpoints, timeline_now(timeline));
    keep_within_limit(timeline);
    timeline->checkpoint_time = processor_time();

    uint64_t cost = timeline->checkpoint_time - start;

    /* The lesser of two, since a program that changes much at once seldom does so again. */
    timeline->checkpoint_interval = INTERVAL_PER_COST * MIN(cost, timeline->checkpoint_cost);
    timeline->checkpoint_cost = cost;
}

static void checkpoint_if_due(Timeline *timeline, uint64_t now)
{
    uint64_t interval = MAX(SHORTEST_INTERVAL, timeline->checkpoint_interval);
    uint64_t spent = processor_time() - timeline->checkpoint_time;

    timeline->next_look = now + interval - MIN(spent, interval);
    if (spent >= interval)
        timeline_checkpoint(timeline);
}

bool timeline_return_to(Timeline *timeline, size_t checkpoint, Error *error)
{
    Moment moment = timeline->checkpoints.list.items[checkpoint].moment;

    timeline->next_entry = timeline->next_cut = moment.entry;
    timeline->turned_tick = moment.has_turned ? moment.tick : NEVER;
    timeline->read_tick = NEVER;
    timeline->is_held = timeline->expects_change = false;
    timeline->checkpoint_time = processor_time();
    timeline->machine->passed_tick = 0;
    return checkpoints_return_to(&timeline->checkpoints, checkpoint, error);
}

void timeline_keep_history(Timeline *timeline)
{
    bool expected_change = timeline->expects_change;

    if (timeline->checkpoints.list.count)
        return;
    timeline_end_change(timeline, &(Error){0});
    timeline_checkpoint(timeline);
    if (expected_change)
        timeline_begin_change(timeline);
}

uint64_t timeline_earliest(const Timeline *timeline)
{
    const Checkpoints *checkpoints = &timeline->checkpoints;

    return checkpoints->list.count ? checkpoints->list.items[0].moment.instructions : NEVER;
}

/* ---- Holding ---- */

/* The latest checkpoint is the machine as it really is. */
void timeline_hold(Timeline *timeline)
{
    Machine *machine = timeline->machine;

    timeline_end_change(timeline, &(Error){0});
    if (timeline->is_held)
        return;
    machine->ops->settle(machine);
    timeline_checkpoint(timeline);
    timeline->checkpoints.subject.ops->stop(machine);
    buffer_truncate(&timeline->hold, 0);
    checkpoints_capture(&timeline->checkpoints, &timeline->hold);
    timeline->is_held = true;
}

bool timeline_is_held(const Timeline *timeline)
{
    return timeline->is_held;
}

void timeline_release(Timeline *timeline)
{
    timeline_end_change(timeline, &(Error){0});
    if (!timeline->is_held)
        return;
    timeline_return_to(timeline, timeline->checkpoints.list.count - 1, &(Error){0});
    if (timeline->activity == ACTIVITY_RUNNING)
        timeline->machine->passed_tick = clock_ticks(&timeline->machine->clock) + 1;
}

/* ---- The run loop ---- */

static StopReason before_turn(Chronicler *chronicler)
{
    Timeline *timeline = timeline_of(chronicler);

    if (timeline->expects_change)
        timeline_end_change(timeline, &(Error){0});
    if (timeline->is_held)
        return STOP_STOPPED;

    StopReason reason = is_repeating(timeline) ? repeat_what_is_due(timeline) : STOP_NONE;
    uint64_t now = outside_monotonic_time();

    if (reason)
        return reason;
    if (!is_repeating(timeline))
        note_what_is_due(timeline, now);
    /* A stop that is pending would not be seen again from there. */
    if (timeline->checkpoints.list.count && now >= timeline->next_look &&
        !timeline->machine->stop_request)
        checkpoint_if_due(timeline, now);
    timeline->last_turn = timeline_now(timeline);
    return STOP_NONE;
}

static uint64_t ticks_to_input(Chronicler *chronicler)
{
    Timeline *timeline = timeline_of(chronicler);

    return is_repeating(timeline) ? ticks_to_repeat(timeline) : NEVER;
}

static StopReason after_turn(Chronicler *chronicler, Activity activity)
{
    Timeline *timeline = timeline_of(chronicler);

    timeline->turned_tick = clock_ticks(&timeline->machine->clock);
    timeline->activity = activity;
    if (timeline->destination.is_next_instruction && activity == ACTIVITY_RUNNING &&
        ticks_to_input(chronicler))
        return STOP_INSTRUCTION_LIMIT;
    return STOP_NONE;
}

static void before_input(Chronicler *chronicler)
{
    if (!timeline_of(chronicler)->expects_change)
        note_coming_change(timeline_of(chronicler));
}

static void before_sleep(Chronicler *chronicler, uint64_t nanoseconds)
{
    Timeline *timeline = timeline_of(chronicler);

    if (timeline->journal.path && nanoseconds >= LONG_SLEEP)
        note_rest(timeline);
}

/* Between instructions the clock stands still, so it does not matter how often it is read there. */
static void read_time(Chronicler *chronicler)
{
    Timeline *timeline = timeline_of(chronicler);
    Clock *clock = &timeline->machine->clock;

    if (!timeline->machine->is_executing)
        return;
    if (is_repeating(timeline))
        repeat_readings(timeline, clock_ticks(clock));
    else
        note_reading(timeline);
    clock_heed_timers(clock);
}

static bool ask(Chronicler *chronicler, Informant *inform, void *context, Buffer *answer)
{
    Timeline *timeline = timeline_of(chronicler);

    return is_repeating(timeline) ? repeat_answer(timeline, answer)
                                  : note_answer(timeline, inform, context, answer);
}

Timeline *timeline_create(const Subject *subject)
{
    Timeline *timeline = memory_allocate(1, sizeof *timeline);
    Machine *machine = subject->machine;

    timeline->chronicler = (Chronicler){
        before_turn, after_turn, ticks_to_input, before_input, before_sleep, read_time, ask};
    timeline->machine = machine;
    timeline->checkpoints.subject = *subject;
    timeline->turned_tick = timeline->read_tick = NEVER;
    if (machine->clock.kind == CLOCK_KIND_HOST)
        machine->clock.time = clock_time(&machine->clock);
    machine->outside.chronicler = machine->clock.chronicler = &timeline->chronicler;
    return timeline;
}

void timeline_destroy(Timeline *timeline)
{
    if (!timeline)
        return;

    Machine *machine = timeline->machine;

    machine->outside.chronicler = machine->clock.chronicler = NULL;
    machine->outside.tense = TENSE_PRESENT;
    machine->passed_tick = 0;
    clock_resume(&machine->clock);
    checkpoints_free(&timeline->checkpoints);
    journal_free(&timeline->journal);
    buffer_free(&timeline->hold);
    buffer_free(&timeline->recorded_ending);
    free(timeline);
}
