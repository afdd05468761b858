#include "nssc/nssc.h"

enum {
    PULSE_NANOSECONDS = 112640
};

static uint64_t present_pulse(const Nssc *nssc)
{
    return clock_time(nssc->clock) / PULSE_NANOSECONDS;
}

static void count_interval(Nssc *nssc)
{
    NsscTimers *timers = &nssc->timers;
    uint64_t now = present_pulse(nssc);
    uint64_t pulses = timers->is_running ? now - timers->counted : 0;

    timers->is_pending |= pulses > timers->interval;
    timers->interval = (uint16_t)(timers->interval - pulses);
    timers->counted = now;
}

/* While one request is pending, another underflow adds nothing. */
static void await_underflow(Nssc *nssc)
{
    NsscTimers *timers = &nssc->timers;

    event_cancel(&timers->underflow);
    if (timers->is_pending)
        clock_end_slice(nssc->clock);
    else if (timers->is_running)
        clock_schedule_timer(nssc->clock, &timers->underflow,
                             (timers->counted + timers->interval + 1) * PULSE_NANOSECONDS);
}

static void underflow(void *owner)
{
    count_interval(owner);
    await_underflow(owner);
}

void nssc_timers_init(Nssc *nssc)
{
    nssc->timers =
        (NsscTimers){.interval = UINT16_MAX, .underflow = {.fire = underflow, .owner = nssc}};
}

void nssc_timers_reset(Nssc *nssc)
{
    nssc_timers_set_running(nssc, false);
    nssc->timers.interval = UINT16_MAX;
    nssc->timers.is_pending = false;
}

void nssc_timers_walk_state(Nssc *nssc, StateWalk *walk)
{
    state_enter(walk, "timers");
    STATE_FIELD(walk, &nssc->timers, clock_base);
    STATE_FIELD(walk, &nssc->timers, interval);
    STATE_FIELD(walk, &nssc->timers, counted);
    STATE_FIELD(walk, &nssc->timers, is_running);
    STATE_FIELD(walk, &nssc->timers, is_pending);
    STATE_EVENT(walk, &nssc->timers, underflow);
    state_leave(walk);
}

void nssc_timers_set_running(Nssc *nssc, bool running)
{
    count_interval(nssc);
    nssc->timers.is_running = running;
    await_underflow(nssc);
}

void nssc_timers_acknowledge(Nssc *nssc)
{
    count_interval(nssc);
    nssc->timers.is_pending = false;
    await_underflow(nssc);
}

uint32_t nssc_timers_exchange_clock(Nssc *nssc, const uint32_t *value)
{
    uint32_t present = nssc->timers.clock_base + (uint32_t)present_pulse(nssc);

    if (value)
        nssc->timers.clock_base += *value - present;
    return present;
}

uint32_t nssc_timers_exchange_interval(Nssc *nssc, const uint32_t *value)
{
    count_interval(nssc);

    uint32_t present = nssc->timers.interval;

    if (value)
        nssc->timers.interval = (uint16_t)*value;
    await_underflow(nssc);
    return present;
}
