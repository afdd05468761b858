#include "ibm/system.h"

#include <stdlib.h>

#include "ibm/interpreter.h"
#include "ibm/translator/translator.h"
#include "ibm/wiring.h"

/* Serial number 000001 of a Model 145. */
#define DEFAULT_CPU_ID UINT64_C(0x0000000101450000)

/* New PSWs may allow one interruption after another for ever. */
enum {
    LONGEST_INTERRUPTION_STRING = 64
};

static IbmSystem *system_of(Machine *machine)
{
    return (IbmSystem *)machine;
}

Activity ibm_activity(const IbmSystem *system)
{
    const Cpu *cpu = &system->cpu;

    if (cpu->state != CPU_OPERATING)
        return cpu->state == CPU_LOADING ? ACTIVITY_LOADING : ACTIVITY_STOPPED;
    if (!(cpu->psw.states & PSW_WAIT) || cpu->psw_is_invalid || wiring_of(system)->is_due(cpu))
        return ACTIVITY_RUNNING;
    return wiring_of(system)->is_possible(cpu) ? ACTIVITY_WAITING : ACTIVITY_DISABLED_WAIT;
}

static void follow_load(IbmSystem *system)
{
    LoadProgress progress = wiring_of(system)->follow_load(system, &system->machine.load_failure);

    if (progress != LOAD_UNDER_WAY)
        system->cpu.state = progress == LOAD_COMPLETE ? CPU_OPERATING : CPU_STOPPED;
    if (progress == LOAD_FAILED)
        machine_request_stop(&system->machine, STOP_LOAD_FAILED);
}

static void tell_timers(Cpu *cpu)
{
    cpu->model->wiring->follow(cpu, cpu->state == CPU_OPERATING, cpu->psw.states & PSW_WAIT);
}

static Activity prepare(Machine *machine)
{
    IbmSystem *system = system_of(machine);
    Cpu *cpu = &system->cpu;

    if (cpu->state == CPU_LOADING)
        follow_load(system);
    tell_timers(cpu);
    for (uint32_t taken = 0; cpu->state == CPU_OPERATING && !cpu->psw_is_invalid &&
                             taken < LONGEST_INTERRUPTION_STRING && wiring_of(system)->is_due(cpu);
         taken++) {
        /* Leaving a wait brings the timers up to date, and one of them may then come first. */
        wiring_of(system)->follow(cpu, true, false);
        wiring_of(system)->take(cpu);
        tell_timers(cpu);
    }
    return ibm_activity(system);
}

/* An invalid PSW or an endless string of interruptions costs an instruction, so limits end it. */
static uint64_t execute(Machine *machine)
{
    IbmSystem *system = system_of(machine);
    Cpu *cpu = &system->cpu;
    uint64_t start = clock_ticks(&machine->clock);

    if (cpu->psw_is_invalid || wiring_of(system)->is_due(cpu)) {
        machine->clock.budget--;
        cpu->length = 0;
        if (cpu->psw_is_invalid)
            wiring_of(system)->interrupt_program(cpu, EXCEPTION_SPECIFICATION);
    } else if (system->translator) {
        translator_run(system->translator);
    } else {
        interpret_slice(cpu);
    }
    return clock_ticks(&machine->clock) - start;
}

/* The operator may now look at the timer, or change what a wait is waiting for. */
static void settle(Machine *machine)
{
    Cpu *cpu = &system_of(machine)->cpu;

    cpu->model->wiring->follow(cpu, cpu->state == CPU_OPERATING, false);
}

static void walk_state(Machine *machine, StateWalk *walk)
{
    IbmSystem *system = system_of(machine);

    cpu_walk_state(&system->cpu, walk);
    STATE_FIELD(walk, system, takes_commands);
    storage_walk_state(&system->storage, walk);
    wiring_of(system)->walk_state(system, walk);
}

static void destroy(Machine *machine)
{
    IbmSystem *system = system_of(machine);

    translator_destroy(system->translator);
    wiring_of(system)->destroy(system);
    device_room_free(&system->room);
    outside_free(&machine->outside);
    free(system->cpu.breakpoints.items);
    memory_unmap(system, sizeof *system);
}

static void on_watched_change(void *context, uint32_t address, uint32_t length, uint32_t kinds)
{
    IbmSystem *system = context;

    if (kinds & WATCH_CODE)
        translator_code_changed(system->translator, address, length);
    if (kinds & WATCH_TABLE) {
        cpu_forget_translations(&system->cpu);
        storage_unwatch(&system->storage, address, length, WATCH_TABLE);
    }
    if ((kinds & WATCH_USER) && system->machine.is_running) {
        system->cpu.state = CPU_STOPPED;
        machine_request_stop(&system->machine, STOP_WATCHPOINT);
    }
}

static void on_new_watch(void *context, uint32_t address, uint32_t length)
{
    IbmSystem *system = context;

    for (uint32_t at = address; at < address + length; at = (at | BLOCK_MASK) + 1)
        cpu_revoke_block(&system->cpu, at, REACH_STORE_UNWATCHED);
    if (system->translator)
        translator_bytes_watched(system->translator, address, length);
}

static bool check_options(const IbmOptions *options, Error *error)
{
    uint32_t size = options->storage_size;
    uint32_t most = ibm_model_address_space(options->model);

    if (size < SMALLEST_STORAGE || size > most || size % BLOCK_SIZE)
        return error_set(error, "storage must be a multiple of 2K, from 8K to %uM", most >> 20);
    return true;
}

IbmSystem *ibm_create(const IbmOptions *options, Error *error)
{
    static const MachineOps ops = {prepare, execute, settle, walk_state, destroy};

    if (!check_options(options, error))
        return NULL;

    IbmSystem *system = memory_map(sizeof *system);

    if (!system) {
        error_set(error, "the host has no memory for the machine");
        return NULL;
    }
    system->machine.ops = &ops;
    system->machine.least_ticks = 1;
    clock_init(&system->machine.clock, options->clock);
    system->storage.size = options->storage_size;
    system->storage.zero_key_is_open = options->model->features & FEATURE_OPEN_ZERO_KEY;
    system->storage.observer = (StorageObserver){system, on_watched_change, on_new_watch};
    device_room_init(&system->room, &system->machine.clock, &system->machine.outside);
    options->model->wiring->create(system, options->model);

    Cpu *cpu = &system->cpu;

    cpu->machine = &system->machine;
    cpu->storage = &system->storage;
    cpu->channels = system->channels;
    cpu->id = options->cpu_id ? options->cpu_id : DEFAULT_CPU_ID;
    cpu_init(cpu, options->model, options->tod_offset_seconds);
    if (options->engine != ENGINE_INTERPRET)
        system->translator = translator_create(cpu, options->engine, &system->engine_fallback);
    return system;
}
