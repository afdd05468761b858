#include "ibm/timers.h"

#include "core/bytes.h"
#include "ibm/system.h"

enum {
    MICROSECOND_SHIFT = 12, /* bit 51 of the System/370 clocks counts microseconds */
    INTERVAL_STEP = 0x100,  /* bit 23 of the interval timer counts 300ths of a second */
    THREE_PERIODS = 10000000,
};

#define MICROSECOND (UINT64_C(1) << MICROSECOND_SHIFT)
#define SECONDS_FROM_1900_TO_1970 INT64_C(2208988800)

static Clock *clock_of(const Cpu *cpu)
{
    return &cpu->machine->clock;
}

static uint64_t clock_units(uint64_t nanoseconds)
{
    return nanoseconds / 1000 << MICROSECOND_SHIFT;
}

static uint64_t whole_microseconds(uint64_t units)
{
    return units & ~(MICROSECOND - 1);
}

static uint64_t running_time(const Timers *timers, uint64_t now)
{
    return timers->running ? now - timers->running_origin : timers->running_origin;
}

/* Whether an event is worth setting: a waiting processor is woken only to be interrupted. */
static bool would_matter(const Cpu *cpu, uint32_t subclass)
{
    bool is_deaf = cpu->timers.waiting && !(cpu->psw.system_mask & MASK_EXTERNAL);

    return cpu->timers.running && !is_deaf && (cpu->cr[0] & subclass);
}

static bool interval_timer_counts(const Cpu *cpu)
{
    return cpu_has(cpu, FEATURE_INTERVAL_TIMER) && !cpu->switches.stops_timer;
}

static void count_interval(Cpu *cpu, uint64_t now)
{
    Timers *timers = &cpu->timers;
    uint64_t period = running_time(timers, now) * 3 / THREE_PERIODS;
    uint64_t decrement = (period - timers->interval_period) * INTERVAL_STEP;
    Malfunction damage = {CHECK_TIMER_DAMAGE | CHECK_STORAGE_ERROR | CHECK_HAS_ADDRESS, 0};

    timers->interval_period = period;
    if (decrement == 0 || !interval_timer_counts(cpu))
        return;
    if (storage_find_flaw(cpu->storage, cpu->prefix + LOCATION_INTERVAL_TIMER, 4, ACCESS_FETCH,
                          &damage.address)) {
        machine_check_raise(cpu, damage);
        return;
    }

    uint64_t value = cpu_read_low(cpu, LOCATION_INTERVAL_TIMER, 4);

    timers->interval_pending |= decrement > value;
    cpu_write_low(cpu, LOCATION_INTERVAL_TIMER, 4, value - decrement);
}

/* A running program may look at location 80 at any time; a waiting one cannot. */
static uint64_t next_interval_time(const Cpu *cpu)
{
    const Timers *timers = &cpu->timers;
    uint64_t period = timers->interval_period + 1;

    if (!timers->running || !interval_timer_counts(cpu))
        return NEVER;
    if (timers->waiting) {
        uint32_t value = load_be32(cpu->storage->bytes + cpu->prefix + LOCATION_INTERVAL_TIMER);
        /* Nobody waits for a spent timer to come round, and virtual time would race to it. */
        bool is_spent = value > INT32_MAX && clock_of(cpu)->kind == CLOCK_KIND_VIRTUAL;

        if (is_spent || !would_matter(cpu, CR0_INTERVAL_TIMER))
            return NEVER;
        period += value / INTERVAL_STEP;
    }
    return timers->running_origin + (period * THREE_PERIODS + 2) / 3;
}

/* The first moment at which a clock that started at `origin` has counted more than `units`. */
static uint64_t time_after(uint64_t origin, uint64_t now, uint64_t units)
{
    return origin + ((now - origin) / 1000 + (units >> MICROSECOND_SHIFT) + 1) * 1000;
}

static uint64_t check_alarms(Cpu *cpu, uint64_t now)
{
    Timers *timers = &cpu->timers;
    uint64_t tod = cpu->tod->base + clock_units(now);
    uint64_t cpu_timer = timers->cpu_timer_base - clock_units(running_time(timers, now));
    uint64_t next = NEVER;

    timers->comparator_pending = tod > timers->comparator || cpu->tod->state >= TOD_ERROR;
    timers->cpu_timer_pending = cpu_timer > INT64_MAX;
    if (!timers->comparator_pending && timers->comparator != whole_microseconds(UINT64_MAX) &&
        would_matter(cpu, CR0_CLOCK_COMPARATOR))
        next = time_after(0, now, timers->comparator - tod);
    if (!timers->cpu_timer_pending && would_matter(cpu, CR0_CPU_TIMER))
        next = MIN(next, time_after(timers->running_origin, now, cpu_timer));
    return next;
}

void timers_refresh(Cpu *cpu)
{
    uint64_t now = clock_time(clock_of(cpu));

    count_interval(cpu, now);

    uint64_t interval = next_interval_time(cpu);
    uint64_t alarm = check_alarms(cpu, now);

    if (MIN(interval, alarm) == NEVER)
        event_cancel(cpu->timers.event);
    else
        clock_schedule_timer(clock_of(cpu), cpu->timers.event, MIN(interval, alarm));
    clock_end_slice(clock_of(cpu));
}

static void fire(void *cpu)
{
    timers_refresh(cpu);
}

void tod_init(TodClock *tod, const Clock *clock, int64_t offset_seconds)
{
    uint64_t seconds = (uint64_t)(SECONDS_FROM_1900_TO_1970 + offset_seconds);

    tod->base = clock_units(clock->start_date) + seconds * 1000000 * MICROSECOND;
}

void tod_walk_state(TodClock *tod, StateWalk *walk)
{
    state_enter(walk, "time of day");
    STATE_FIELD(walk, tod, base);
    STATE_FIELD(walk, tod, last);
    STATE_AT_MOST(walk, tod, state, TOD_NOT_OPERATIONAL);
    STATE_FIELD(walk, tod, is_secure);
    state_leave(walk);
}

void timers_init(Cpu *cpu)
{
    *cpu->timers.event = (Event){.fire = fire, .owner = cpu};
}

void timers_reset(Cpu *cpu)
{
    timers_follow(cpu, false, false);
    cpu->timers.running_origin = 0;
    cpu->timers.interval_period = 0;
    cpu->timers.interval_pending = false;
    cpu->timers.comparator = 0;
    cpu->timers.cpu_timer_base = 0;
    timers_refresh(cpu);
}

void timers_walk_state(Cpu *cpu, StateWalk *walk)
{
    Timers *timers = &cpu->timers;

    STATE_FIELD(walk, timers, running);
    STATE_FIELD(walk, timers, waiting);
    STATE_FIELD(walk, timers, running_origin);
    STATE_FIELD(walk, timers, interval_period);
    STATE_FIELD(walk, timers, interval_pending);
    STATE_FIELD(walk, timers, comparator);
    STATE_FIELD(walk, timers, cpu_timer_base);
    STATE_FIELD(walk, timers, comparator_pending);
    STATE_FIELD(walk, timers, cpu_timer_pending);
    state_event(walk, "timer", timers->event);
}

void timers_follow(Cpu *cpu, bool running, bool waiting)
{
    Timers *timers = &cpu->timers;

    if (running == timers->running && waiting == timers->waiting)
        return;
    /* One subtraction turns the origin into the running time, and back again. */
    if (running != timers->running)
        timers->running_origin = clock_time(clock_of(cpu)) - timers->running_origin;
    timers->running = running;
    timers->waiting = waiting;
    timers_refresh(cpu);
}

static void refresh_all(const Cpu *cpu)
{
    FOR_EACH_CPU (each, &ibm_system_of(cpu)->processors)
        timers_refresh(each);
}

static uint64_t current_tod(const Cpu *cpu)
{
    return cpu->tod->base + clock_units(clock_time(clock_of(cpu)));
}

/*
 * No two readings may be equal (System/370 Principles of Operation, "Time-of-Day Clock"). The
 * processor waits for the host's clock; the virtual one would never move, so it gains instead.
 */
uint64_t timers_read_tod(Cpu *cpu)
{
    uint64_t tod = current_tod(cpu);

    while (tod == cpu->tod->last) {
        if (clock_moves_by_ticks(clock_of(cpu))) {
            cpu->tod->base += MICROSECOND;
            refresh_all(cpu);
        }
        tod = current_tod(cpu);
    }
    cpu->tod->last = tod;
    return tod;
}

void timers_set_tod(Cpu *cpu, uint64_t value)
{
    cpu->tod->base += whole_microseconds(value) - current_tod(cpu);
    cpu->tod->last = whole_microseconds(value) - MICROSECOND;
    timers_set_tod_state(cpu, TOD_SET);
}

void timers_set_tod_state(Cpu *cpu, TodState state)
{
    cpu->tod->state = state;
    refresh_all(cpu);
}

void timers_set_comparator(Cpu *cpu, uint64_t value)
{
    cpu->timers.comparator = whole_microseconds(value);
    timers_refresh(cpu);
}

uint64_t timers_read_cpu_timer(const Cpu *cpu)
{
    const Timers *timers = &cpu->timers;

    return timers->cpu_timer_base - clock_units(running_time(timers, clock_time(clock_of(cpu))));
}

void timers_set_cpu_timer(Cpu *cpu, uint64_t value)
{
    cpu->timers.cpu_timer_base += whole_microseconds(value) - timers_read_cpu_timer(cpu);
    timers_refresh(cpu);
}
