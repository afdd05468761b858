/*
 * Processors take turns of equal length. A tick is 50 ns of one processor's time, so with n of them
 * the clock has n times as many ticks in a microsecond, and a halted one still has its turn.
 */
#include "univac/system.h"

#include <stdlib.h>

#include "jit/jit.h"
#include "univac/clocks.h"
#include "univac/interpreter.h"
#include "univac/translator/translator.h"

enum {
    TICKS_PER_MICROSECOND = 1000 / NANOSECONDS_PER_UNIVAC_TICK,
    SHORTEST_INSTRUCTION_NANOSECONDS = 200,
    TURN_TICKS = 50 * TICKS_PER_MICROSECOND,
    MODULE_SIZE = 0200000,
    ALL_CPUS = (1 << MOST_UNIVAC_CPUS) - 1,
    LAST_UPPER_LIMIT = 07777,
    MOST_NESTED_REQUESTS = 8,
};

static UnivacSystem *system_of(Machine *machine)
{
    return (UnivacSystem *)machine;
}

static bool is_online(const UnivacSystem *system, uint32_t cpu)
{
    return system->options.cpus >> cpu & 1;
}

Activity univac_activity(const UnivacSystem *system)
{
    Activity activity =
        event_is_pending(&system->recovery_event) ? ACTIVITY_WAITING : ACTIVITY_STOPPED;

    for (const UnivacCpu *cpu = system->cpus; cpu < system->cpus + MOST_UNIVAC_CPUS; cpu++) {
        if (cpu->state == UNIVAC_RUNNING || univac_is_called(cpu))
            activity = ACTIVITY_RUNNING;
        else if (cpu->state == UNIVAC_LOADING && activity != ACTIVITY_RUNNING)
            activity = ACTIVITY_LOADING;
    }
    return system->is_held ? ACTIVITY_STOPPED : activity;
}

/* A request that any processor may honour goes first to the one whose turn it is. */
static Activity prepare(Machine *machine)
{
    UnivacSystem *system = system_of(machine);

    for (uint32_t i = 0; i < MOST_UNIVAC_CPUS && !system->is_held; i++) {
        UnivacCpu *cpu = &system->cpus[(system->turn + i) % MOST_UNIVAC_CPUS];
        uint32_t taken = 0;

        while (taken < MOST_NESTED_REQUESTS && univac_take_request(cpu))
            taken++;
    }

    Activity activity = univac_activity(system);

    univac_run_clocks(system, activity == ACTIVITY_RUNNING);
    return activity;
}

uint32_t univac_next_turn(const UnivacSystem *system)
{
    uint32_t turn = system->turn;

    if (clock_ticks(&system->machine.clock) < system->turn_end)
        return turn;
    do
        turn = (turn + 1) % MOST_UNIVAC_CPUS;
    while (!is_online(system, turn));
    return turn;
}

static void keep_to_turn(UnivacSystem *system)
{
    Clock *clock = &system->machine.clock;
    uint64_t now = clock_ticks(clock);

    if (clock->ticks_per_microsecond == TICKS_PER_MICROSECOND || clock->budget <= 0)
        return;
    if (now >= system->turn_end) {
        system->turn = univac_next_turn(system);
        system->turn_end = now + TURN_TICKS;
    }
    clock_limit_slice(clock, system->turn_end - now);
}

static uint64_t execute(Machine *machine)
{
    UnivacSystem *system = system_of(machine);

    keep_to_turn(system);

    UnivacCpu *cpu = &system->cpus[system->turn];

    if (cpu->state != UNIVAC_RUNNING) {
        machine->clock.budget = MIN(machine->clock.budget, 0);
        return 0;
    }
    univac_begin_quantum(cpu);

    uint64_t count =
        system->translator ? univac_run_translated(system->translator, cpu) : univac_interpret(cpu);

    univac_end_quantum(cpu);
    return count;
}

static void settle(Machine *machine)
{
    UnivacSystem *system = system_of(machine);

    for (uint32_t i = 0; i < MOST_UNIVAC_CPUS; i++)
        if (is_online(system, i))
            univac_count_real_time(&system->cpus[i]);
}

static void walk_state(Machine *machine, StateWalk *walk)
{
    UnivacSystem *system = system_of(machine);

    for (uint32_t i = 0; i < MOST_UNIVAC_CPUS; i++) {
        if (is_online(system, i)) {
            state_enter(walk, "cpu %u", i);
            univac_walk_cpu(&system->cpus[i], walk);
            state_leave(walk);
        }
    }
    STATE_FIELD(walk, system, is_held);
    STATE_AT_MOST(walk, system, turn, MOST_UNIVAC_CPUS - 1);
    state_require(walk, is_online(system, system->turn), "turn");
    STATE_FIELD(walk, system, turn_end);
    STATE_AT_MOST(walk, system, module_select, ABSOLUTE_SPACE - MODULE_SIZE);
    STATE_FIELD(walk, system, jump_keys);
    STATE_FIELD(walk, system, stop_keys);
    STATE_FIELD(walk, system, clocks_run);
    STATE_AT_MOST(walk, system, dayclock_cpu, MOST_UNIVAC_CPUS - 1);
    STATE_FIELD(walk, system, dayclock_cycle);
    STATE_FIELD(walk, system, dayclock_is_due);
    STATE_EVENT(walk, system, dayclock_event);
    STATE_FIELD(walk, system, load_device);
    STATE_AT_MOST(walk, system, load_cpu, MOST_UNIVAC_CPUS - 1);
    STATE_FIELD(walk, system, next_load_path);
    STATE_EVENT(walk, system, recovery_event);
    system->passing_breakpoint &= !state_is_loading(walk);
    univac_walk_storage(&system->storage, walk);
    univac_io_walk_state(system->io, walk);
}

static void destroy(Machine *machine)
{
    UnivacSystem *system = system_of(machine);

    univac_translator_destroy(system->translator);
    univac_io_destroy(system->io);
    device_room_free(&system->room);
    outside_free(&machine->outside);
    free(system->breakpoints.items);
    memory_unmap(system, sizeof *system);
}

static void on_watched_change(void *context, uint32_t address, uint32_t watches)
{
    UnivacSystem *system = context;

    if (watches & WORD_WATCH_CODE)
        univac_code_changed(system->translator, address);
    if ((watches & WORD_WATCH_USER) && system->machine.is_running) {
        PROBE(&system->machine.outside.probe, HAPPENING_CHANGE, .code = 1, .address = address);
        machine_request_stop(&system->machine, STOP_WATCHPOINT);
    }
}

/* Each attempt takes the other load path (section 5.15.17). */
static void recover(void *owner)
{
    UnivacSystem *system = owner;

    if (system->is_held)
        return;
    outside_notice(&system->machine.outside,
                   "the auto-recovery timer has run out; loading again from device %03X",
                   system->load_device);
    system->next_load_path = !system->next_load_path;
    univac_load(system, system->load_device, system->load_cpu, false);
}

static bool check_options(const UnivacOptions *options, Error *error)
{
    uint32_t size = options->storage_size;
    uint32_t first = options->storage_first;

    if (options->cpus > ALL_CPUS)
        return error_set(error, "there are at most %d processors", MOST_UNIVAC_CPUS);
    if (size < 2 * STORAGE_GRANULE || size > MOST_WORDS || size % STORAGE_GRANULE)
        return error_set(error, "storage must be a multiple of %d words, from 1K to 4M",
                         STORAGE_GRANULE);
    if (first % STORAGE_GRANULE || first > ABSOLUTE_SPACE - size)
        return error_set(error, "storage must start at a multiple of %d words, and end by %o",
                         STORAGE_GRANULE, ABSOLUTE_MASK);
    if (options->module_select % MODULE_SIZE || options->module_select - first >= size)
        return error_set(error, "the module select register must be a multiple of %o, in storage",
                         MODULE_SIZE);
    return true;
}

static void init_cpu(UnivacSystem *system, uint32_t number)
{
    UnivacCpu *cpu = &system->cpus[number];

    cpu->number = number;
    cpu->system = system;
    cpu->clock = &system->machine.clock;
    cpu->storage = &system->storage;
    cpu->state = is_online(system, number) ? UNIVAC_HALTED : UNIVAC_OFFLINE;
    cpu->bdrs[0] = (Bdr){.base = system->module_select / 64, .upper = LAST_UPPER_LIMIT};
    for (uint32_t i = 1; i < BDR_COUNT; i++)
        cpu->bdrs[i] = EMPTY_BDR;
    univac_derive(cpu);
}

UnivacSystem *univac_create(const UnivacOptions *given, Error *error)
{
    static const MachineOps ops = {prepare, execute, settle, walk_state, destroy};
    UnivacOptions options = *given;

    options.cpus = options.cpus ? options.cpus : 1;
    options.storage_size = options.storage_size ? options.storage_size : USUAL_WORDS;
    if (!check_options(&options, error))
        return NULL;

    UnivacSystem *system = memory_map(sizeof *system);

    if (!system) {
        error_set(error, "the host has no memory for the machine");
        return NULL;
    }
    system->options = options;
    system->machine.ops = &ops;
    system->machine.least_ticks = SHORTEST_INSTRUCTION_NANOSECONDS / NANOSECONDS_PER_UNIVAC_TICK;
    clock_init(&system->machine.clock, options.clock);
    system->machine.clock.ticks_per_microsecond =
        TICKS_PER_MICROSECOND * (uint32_t)__builtin_popcount(options.cpus);
    system->storage.first = options.storage_first;
    system->storage.size = options.storage_size;
    system->storage.context = system;
    system->storage.changed = on_watched_change;
    system->module_select = options.module_select;
    system->turn = (uint32_t)__builtin_ctz(options.cpus);
    system->turn_end = TURN_TICKS;
    system->dayclock_cpu = system->turn;
    system->recovery_event = (Event){.fire = recover, .owner = system};
    for (uint32_t i = 0; i < MOST_UNIVAC_CPUS; i++)
        init_cpu(system, i);
    univac_init_clocks(system);
    univac_fill_decoder(system->operations);
    device_room_init(&system->room, &system->machine.clock, &system->machine.outside);
    codepage_ascii(&system->room.code_page);
    system->io = univac_io_create(system, &options.io);
    if (options.engine != ENGINE_INTERPRET && jit_check_host(&system->engine_fallback))
        system->translator = univac_translator_create(system, &system->engine_fallback);
    return system;
}
