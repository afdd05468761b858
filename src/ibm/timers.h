/* The interval timer, and System/370's time-of-day clock, clock comparator and CPU timer. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/clock.h"
#include "core/state.h"

/* In the order of the condition codes of STORE CLOCK. */
typedef enum TodState {
    TOD_SET,
    TOD_NOT_SET,
    TOD_ERROR,
    TOD_NOT_OPERATIONAL,
} TodState;

/* The time-of-day clock, which the processors of a machine share. */
typedef struct TodClock {
    uint64_t base; /* its value when guest time was zero */
    uint64_t last; /* the last value stored, since no two may be equal */
    TodState state;
    bool is_secure; /* the security switch */
} TodClock;

typedef struct Timers {
    /* The interval and CPU timers follow "running time", which stands still in a stopped CPU. */
    bool running;
    bool waiting;
    uint64_t running_origin; /* guest time minus running time; when stopped, running time itself */

    uint64_t interval_period; /* how many 300ths of a second have been counted off location 80 */
    bool interval_pending;

    uint64_t comparator;
    uint64_t cpu_timer_base; /* the CPU timer when running time was zero */
    bool comparator_pending;
    bool cpu_timer_pending;

    Event *event; /* the next moment at which any of them needs attention */
} Timers;

struct Cpu;

void tod_init(TodClock *tod, const Clock *clock, int64_t offset_seconds);
void tod_walk_state(TodClock *tod, StateWalk *walk);

void timers_init(struct Cpu *cpu);
void timers_reset(struct Cpu *cpu);
void timers_walk_state(struct Cpu *cpu, StateWalk *walk);

/* Tells the timers what the processor is doing, so that an idle one is woken only when it must. */
void timers_follow(struct Cpu *cpu, bool running, bool waiting);

/* Brings location 80 and the pending conditions up to date, and sets the event afresh. */
void timers_refresh(struct Cpu *cpu);

uint64_t timers_read_tod(struct Cpu *cpu);
void timers_set_tod(struct Cpu *cpu, uint64_t value);
void timers_set_tod_state(struct Cpu *cpu, TodState state);
void timers_set_comparator(struct Cpu *cpu, uint64_t value);
uint64_t timers_read_cpu_timer(const struct Cpu *cpu);
void timers_set_cpu_timer(struct Cpu *cpu, uint64_t value);
