#include "univac/clocks.h"

enum {
    CYCLE_NANOSECONDS = 200000,
    DAYCLOCK_PERIOD = 1 << 15, /* cycles: 6.5536 seconds */
    TICKS_PER_QUANTUM_UNIT = 100 / NANOSECONDS_PER_UNIVAC_TICK,
};

static uint64_t current_cycle(UnivacSystem *system)
{
    return clock_time(&system->machine.clock) / CYCLE_NANOSECONDS;
}

static void schedule_cycle(UnivacSystem *system, Event *event, uint64_t cycle)
{
    clock_schedule_timer(&system->machine.clock, event, cycle * CYCLE_NANOSECONDS);
}

/* The cycles until the clock reads zero. The one after that interrupts. */
static uint32_t real_time_left(const UnivacCpu *cpu)
{
    return word_h2(cpu->grs[GRS_R0]) % HALF_MASK;
}

void univac_count_real_time(UnivacCpu *cpu)
{
    if (!cpu->system->clocks_run)
        return;

    uint64_t now = MAX(current_cycle(cpu->system), cpu->real_time_cycle);
    uint64_t passed = now - cpu->real_time_cycle;
    uint32_t left = real_time_left(cpu);

    if (passed == 0)
        return;
    cpu->real_time_cycle = now;
    cpu->grs[GRS_R0] = word_with_field(cpu->grs[GRS_R0], 17, 0,
                                       (left + HALF_MASK - passed % HALF_MASK) % HALF_MASK);
    if (passed > left) {
        univac_request(cpu, INTERRUPT_REAL_TIME_CLOCK, 0);
        univac_real_time_changed(cpu);
    }
}

void univac_real_time_changed(UnivacCpu *cpu)
{
    if (cpu->system->clocks_run)
        schedule_cycle(cpu->system, &cpu->real_time_event,
                       cpu->real_time_cycle + real_time_left(cpu) + 1);
    else
        event_cancel(&cpu->real_time_event);
}

static void on_real_time(void *owner)
{
    univac_count_real_time(owner);
}

static bool keeps_dayclock(const UnivacSystem *system, const UnivacCpu *cpu)
{
    return cpu->number == system->dayclock_cpu && cpu->dayclock_is_enabled;
}

void univac_dayclocks_changed(UnivacSystem *system)
{
    bool has_work = false;

    for (uint32_t i = 0; i < MOST_UNIVAC_CPUS; i++)
        has_work |= system->cpus[i].loads_dayclock || keeps_dayclock(system, &system->cpus[i]);
    if (!has_work || !system->clocks_run) {
        event_cancel(&system->dayclock_event);
    } else if (!event_is_pending(&system->dayclock_event)) {
        system->dayclock_cycle = current_cycle(system);
        schedule_cycle(system, &system->dayclock_event, system->dayclock_cycle + 1);
    }
    clock_end_slice(&system->machine.clock);
}

/* Under the host's clock, several cycles may have passed. */
static void on_dayclock(void *owner)
{
    UnivacSystem *system = owner;
    UnivacStorage *storage = &system->storage;
    uint32_t location = system->module_select + FIXED_DAYCLOCK;
    bool has_location = univac_has_word(storage, location);
    UnivacCpu *keeper = &system->cpus[system->dayclock_cpu];
    uint64_t last = system->dayclock_cycle;
    uint64_t now = current_cycle(system);

    for (UnivacCpu *cpu = system->cpus; cpu < system->cpus + MOST_UNIVAC_CPUS; cpu++) {
        if (cpu->loads_dayclock && has_location)
            cpu->dayclock_offset = (storage->words[location] - last) & WORD_MASK;
        cpu->loads_dayclock = false;
    }
    if (keeps_dayclock(system, keeper)) {
        uint64_t value = keeper->dayclock_offset + now;

        if (has_location)
            univac_write(storage, location, value & WORD_MASK);
        system->dayclock_is_due |= value % DAYCLOCK_PERIOD < now - last;
    }
    univac_dayclocks_changed(system);
}

void univac_init_clocks(UnivacSystem *system)
{
    system->dayclock_event = (Event){.fire = on_dayclock, .owner = system};
    for (UnivacCpu *cpu = system->cpus; cpu < system->cpus + MOST_UNIVAC_CPUS; cpu++) {
        cpu->real_time_event = (Event){.fire = on_real_time, .owner = cpu};
        cpu->quantum_tick = NEVER;
    }
}

void univac_run_clocks(UnivacSystem *system, bool run)
{
    if (run == system->clocks_run)
        return;
    for (uint32_t i = 0; i < MOST_UNIVAC_CPUS; i++)
        if (system->cpus[i].state != UNIVAC_OFFLINE)
            univac_count_real_time(&system->cpus[i]);
    system->clocks_run = run;
    for (UnivacCpu *cpu = system->cpus; cpu < system->cpus + MOST_UNIVAC_CPUS; cpu++) {
        if (cpu->state != UNIVAC_OFFLINE) {
            cpu->real_time_cycle = run ? current_cycle(system) : 0;
            univac_real_time_changed(cpu);
        }
    }
    univac_dayclocks_changed(system);
}

void univac_begin_quantum(UnivacCpu *cpu)
{
    cpu->quantum_tick = clock_ticks(cpu->clock);
    if (cpu->d & D_QUANTUM_TIMER)
        clock_limit_slice(cpu->clock, MAX(cpu->quantum, 1));
}

Word univac_quantum(UnivacCpu *cpu)
{
    if (cpu->quantum_tick != NEVER) {
        uint64_t now = clock_ticks(cpu->clock);

        if (cpu->d & D_QUANTUM_TIMER)
            cpu->quantum -= MIN(cpu->quantum, now - cpu->quantum_tick);
        cpu->quantum_tick = now;
    }
    return (cpu->quantum + TICKS_PER_QUANTUM_UNIT - 1) / TICKS_PER_QUANTUM_UNIT;
}

void univac_end_quantum(UnivacCpu *cpu)
{
    univac_quantum(cpu);
    cpu->quantum_tick = NEVER;
}

void univac_set_quantum(UnivacCpu *cpu, Word quantum)
{
    univac_quantum(cpu);
    cpu->quantum = quantum * TICKS_PER_QUANTUM_UNIT;
    clock_end_slice(cpu->clock);
}
