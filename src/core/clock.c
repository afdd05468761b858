#include "core/clock.h"

#include "core/chronicler.h"
#include "core/state_walk.h"

/* 1975-01-01 00:00 UTC: a date that every guest can print. */
#define VIRTUAL_START_DATE (UINT64_C(157766400) * NANOSECONDS_PER_SECOND)

enum {
    NANOSECONDS_PER_MICROSECOND = 1000,
    USUAL_TICKS_PER_MICROSECOND = 10,
    MOST_EVENTS_AT_ONCE = 1024,
};

void clock_init(Clock *clock, ClockKind kind)
{
    *clock = (Clock){.kind = kind,
                     .ticks_per_microsecond = USUAL_TICKS_PER_MICROSECOND,
                     .start_date = VIRTUAL_START_DATE};
    if (kind == CLOCK_KIND_HOST) {
        clock->start_date = outside_date();
        clock->host_origin = outside_monotonic_time();
    }
}

void clock_walk_state(Clock *clock, StateWalk *walk)
{
    walk->clock = clock;
    clock_end_slice(clock);
    if (clock->kind == CLOCK_KIND_HOST && !clock->chronicler)
        clock->time = clock_host_time(clock);
    state_enter(walk, "clock");
    STATE_AT_MOST(walk, clock, slice_end, INT64_MAX);
    STATE_FIELD(walk, clock, start_date);
    STATE_AT_MOST(walk, clock, time, INT64_MAX);
    state_leave(walk);
    if (!state_is_loading(walk))
        return;
    clock_resume(clock);
    /* Their owners' walks schedule them again. */
    while (clock->device_events)
        event_cancel(clock->device_events);
    while (clock->timer_events)
        event_cancel(clock->timer_events);
}

uint64_t clock_host_time(const Clock *clock)
{
    return outside_monotonic_time() - clock->host_origin;
}

void clock_resume(Clock *clock)
{
    clock->host_origin = outside_monotonic_time() - clock->time;
}

/* In two parts, since a wait may skip years. */
static uint64_t scale(uint64_t count, uint64_t times, uint64_t over, uint64_t rounding)
{
    return count / over * times + (count % over * times + rounding) / over;
}

uint64_t clock_time(const Clock *clock)
{
    if (clock->kind == CLOCK_KIND_VIRTUAL)
        return scale(clock_ticks(clock), NANOSECONDS_PER_MICROSECOND, clock->ticks_per_microsecond,
                     0);
    if (!clock->chronicler)
        return clock_host_time(clock);
    clock->chronicler->read_time(clock->chronicler);
    return clock->time;
}

uint64_t clock_ticks_until(const Clock *clock, uint64_t time)
{
    uint64_t tick = scale(time, clock->ticks_per_microsecond, NANOSECONDS_PER_MICROSECOND,
                          NANOSECONDS_PER_MICROSECOND - 1);

    return tick - MIN(tick, clock_ticks(clock));
}

void clock_limit_slice(Clock *clock, uint64_t ticks)
{
    if (clock->budget > 0 && ticks < (uint64_t)clock->budget) {
        clock->slice_end = clock_ticks(clock) + ticks;
        clock->budget = (int64_t)ticks;
    }
}

void event_cancel(Event *event)
{
    Event **link = event->queue;

    if (!link)
        return;
    while (*link != event)
        link = &(*link)->next;
    *link = event->next;
    event->queue = NULL;
}

/* The queue is in the order of (due, rank), whatever the order of loading. */
static void load_event(Event **queue, Event *event)
{
    Event **link = queue;

    while (*link && ((*link)->due < event->due ||
                     ((*link)->due == event->due && (*link)->rank <= event->rank)))
        link = &(*link)->next;
    event->queue = queue;
    event->next = *link;
    *link = event;
}

static uint32_t rank_of(const Event *event)
{
    uint32_t rank = 0;

    for (const Event *other = *event->queue; other != event; other = other->next)
        rank += other->due == event->due;
    return rank;
}

void state_event(StateWalk *walk, const char *name, Event *event)
{
    Event **queues[] = {NULL, &walk->clock->device_events, &walk->clock->timer_events};
    struct {
        uint8_t queue;
        uint64_t due;
        uint32_t rank;
    } place = {0};

    if (event_is_pending(event)) {
        place.queue = event->queue == queues[1] ? 1 : 2;
        place.due = event->due;
        place.rank = rank_of(event);
    }
    state_enter(walk, "%s", name);
    STATE_AT_MOST(walk, &place, queue, COUNT_OF(queues) - 1);
    STATE_FIELD(walk, &place, due);
    if (!state_is_hashing(walk)) /* timers are set again wherever a run happens to pause */
        STATE_FIELD(walk, &place, rank);
    state_leave(walk);
    if (!state_is_loading(walk))
        return;
    event_cancel(event);
    event->due = place.due;
    event->rank = place.rank;
    if (place.queue)
        load_event(queues[place.queue], event);
}

static void enqueue(Event **queue, Event *event, uint64_t due)
{
    Event **link = queue;

    event_cancel(event);
    while (*link && (*link)->due <= due)
        link = &(*link)->next;
    event->due = due;
    event->queue = queue;
    event->next = *link;
    *link = event;
}

void clock_schedule(Clock *clock, Event *event, uint64_t ticks_from_now)
{
    enqueue(&clock->device_events, event, clock_ticks(clock) + ticks_from_now);
    clock_limit_slice(clock, ticks_from_now);
}

void clock_heed_timers(Clock *clock)
{
    const Event *first = clock->timer_events;

    if (first && clock->kind == CLOCK_KIND_VIRTUAL)
        clock_limit_slice(clock, clock_ticks_until(clock, first->due));
    else if (first && clock->chronicler && first->due <= clock->time)
        clock_limit_slice(clock, 0);
}

void clock_schedule_timer(Clock *clock, Event *event, uint64_t time)
{
    enqueue(&clock->timer_events, event, time);
    clock_heed_timers(clock);
}

void clock_begin_slice(Clock *clock, uint64_t most_ticks)
{
    uint64_t now = clock_ticks(clock);

    clock->budget = (int64_t)MIN(most_ticks, (uint64_t)INT64_MAX);
    clock->slice_end = now + (uint64_t)clock->budget;
    if (clock->device_events)
        clock_limit_slice(clock, clock->device_events->due - MIN(now, clock->device_events->due));
    clock_heed_timers(clock);
}

void clock_skip(Clock *clock, uint64_t most_ticks)
{
    clock_begin_slice(clock, most_ticks);
    clock->budget = 0;
}

/* Where time has wrapped round, an event may always be due again, and must not hold the host. */
static void fire_until(Event *const *queue, uint64_t now)
{
    for (int fired = 0; fired < MOST_EVENTS_AT_ONCE && *queue && (*queue)->due <= now; fired++) {
        Event *event = *queue;

        event_cancel(event);
        event->fire(event->owner);
    }
}

void clock_fire_device_events(Clock *clock)
{
    fire_until(&clock->device_events, clock_ticks(clock));
}

void clock_fire_due_events(Clock *clock)
{
    if (clock->timer_events)
        fire_until(&clock->timer_events, clock_time(clock));
    clock_fire_device_events(clock);
}
