/*
 * Guest time and the event queues.
 *
 * Ticks count a processor's work: one for each instruction, or several where instructions have
 * times of their own. Devices count their delays in ticks under either kind of clock, so they keep
 * pace with the program and a waiting machine skips straight to their next event. Timers count
 * nanoseconds, which follow from ticks under the virtual clock and come from the host otherwise.
 *
 * A processor runs in slices: it counts `budget` down, and stops when none is left, where something
 * may be due. Where slices end must never be visible to a guest.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/outside.h"
#include "core/state.h"

typedef enum ClockKind {
    CLOCK_KIND_HOST,
    CLOCK_KIND_VIRTUAL,
} ClockKind;

/* Embedded in its owner. Events that are due together fire in the order of their scheduling. */
typedef struct Event {
    void (*fire)(void *owner);
    void *owner;
    uint64_t due;
    struct Event **queue; /* NULL unless it is pending */
    struct Event *next;
    uint32_t rank; /* in its queue; only while a state is loaded */
} Event;

typedef struct Clock {
    int64_t budget;     /* ticks left in this slice */
    uint64_t slice_end; /* the tick at which the budget runs out */
    ClockKind kind;
    uint32_t ticks_per_microsecond; /* a machine may change it before it first runs */
    uint64_t start_date;            /* nanoseconds since 1970 when guest time was zero */
    uint64_t host_origin;           /* the host's monotonic time then */
    uint64_t time;                  /* of the host clock, as it was last read */
    struct Chronicler *chronicler;  /* if there is one, it alone reads the host clock */
    Event *device_events;           /* due at a tick */
    Event *timer_events;            /* due at a time */
} Clock;

void clock_init(Clock *clock, ClockKind kind);
void clock_walk_state(Clock *clock, StateWalk *walk);

static inline uint64_t clock_ticks(const Clock *clock)
{
    return clock->slice_end - (uint64_t)clock->budget;
}

/* Nanoseconds of guest time since the machine was made. */
uint64_t clock_time(const Clock *clock);

/* Whether that may give the same until the next tick, however long one waits. */
static inline bool clock_moves_by_ticks(const Clock *clock)
{
    return clock->kind == CLOCK_KIND_VIRTUAL || clock->chronicler;
}

/* What the host clock shows, though the guest may not have been told yet. */
uint64_t clock_host_time(const Clock *clock);

/* Lets the host clock go on from Clock.time. */
void clock_resume(Clock *clock);

/* Scheduling a pending event moves it. */
void clock_schedule(Clock *clock, Event *event, uint64_t ticks_from_now);
void clock_schedule_timer(Clock *clock, Event *event, uint64_t time);
void event_cancel(Event *event);

/* Whether it is pending, when it is due, and its place among its equals. Loading schedules it. */
#define STATE_EVENT(walk, owner, field) state_event(walk, #field, &(owner)->field)
void state_event(StateWalk *walk, const char *name, Event *event);

static inline bool event_is_pending(const Event *event)
{
    return event->queue != NULL;
}

/* Makes the processor return to the run loop when its current instruction is complete. */
static inline void clock_end_slice(Clock *clock)
{
    clock->slice_end = clock_ticks(clock);
    clock->budget = 0;
}

/* The same after so many more ticks, unless the slice ends sooner. */
void clock_limit_slice(Clock *clock, uint64_t ticks);

/* For the run loop. */
void clock_begin_slice(Clock *clock, uint64_t most_ticks);
void clock_fire_due_events(Clock *clock);
void clock_fire_device_events(Clock *clock); /* only those, which needs no reading of the time */

/* Ends the slice where the first timer is due, as far as that is known. */
void clock_heed_timers(Clock *clock);

/* Lets ticks pass with no instructions: `most_ticks`, or fewer if an event is due sooner. */
void clock_skip(Clock *clock, uint64_t most_ticks);

/* The ticks until the virtual clock shows `time`. */
uint64_t clock_ticks_until(const Clock *clock, uint64_t time);
