#include "ibm/system.h"

#include <stdlib.h>

#include "ibm/run.h"
#include "ibm/translator/translator.h"
#include "ibm/wiring.h"
#include "jit/jit.h"

/* Serial number 000001 of a Model 145. */
#define DEFAULT_CPU_ID (UINT64_C(0x0000000101450000) | EXTENDED_LOGOUT_SIZE)

static IbmSystem *system_of(Machine *machine)
{
    return (IbmSystem *)machine;
}

static void walk_state(Machine *machine, StateWalk *walk)
{
    IbmSystem *system = system_of(machine);

    STATE_FIELD(walk, system, takes_commands);
    storage_walk_state(&system->storage, walk);
    wiring_of(system)->walk_state(system, walk);
    tod_walk_state(&system->tod, walk);
    processors_walk_state(&system->processors, walk);
    direct_walk_state(&system->direct, walk);
    faults_walk_state(system, walk);
}

static void destroy(Machine *machine)
{
    IbmSystem *system = system_of(machine);

    translator_destroy(system->translator);
    wiring_of(system)->destroy(system);
    device_room_free(&system->room);
    outside_free(&machine->outside);
    direct_free(&system->direct);
    processors_destroy(&system->processors);
    free(system->faults.items);
    free(system->cpu.breakpoints.items);
    memory_unmap(system, sizeof *system);
}

static void on_watched_change(void *context, uint32_t address, uint32_t length, uint32_t kinds)
{
    IbmSystem *system = context;

    if (kinds & WATCH_CODE)
        translator_code_changed(system->translator, address, length);
    if (kinds & WATCH_TABLE) {
        cpu_forget_table_entries(&system->cpu, address, length);
        storage_unwatch(&system->storage, address, length, WATCH_TABLE);
    }
    if ((kinds & WATCH_USER) && system->machine.is_running) {
        PROBE(&system->machine.outside.probe, HAPPENING_CHANGE, .code = length, .address = address);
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

static uint32_t features_of(const IbmOptions *options)
{
    return (options->model->features | options->setup.added_features) &
           ~options->setup.removed_features;
}

static bool check_options(const IbmOptions *options, Error *error)
{
    uint32_t size = options->storage_size;
    uint32_t most = ibm_model_address_space(options->model);
    uint32_t count = options->setup.cpu_count;
    uint32_t features = features_of(options);

    if (size < SMALLEST_STORAGE || size > most || size % BLOCK_SIZE)
        return error_set(error, "storage must be a multiple of 2K, from 8K to %uM", most >> 20);
    if (count > MOST_CPUS)
        return error_set(error, "a machine has at most %d processors", MOST_CPUS);
    if (count > 1 && !(features & (FEATURE_MULTISYSTEM | FEATURE_MULTIPROCESSING)))
        return error_set(error, "this %s can have only one processor", options->model->name);
    if ((features & FEATURE_MULTISYSTEM) && size < count * PREFIX_AREA_SIZE)
        return error_set(error, "each processor needs 4K of storage for its prefix");
    return true;
}

/* The first digit of the serial number tells the processors apart, if it is free for that. */
static uint64_t identify(const IbmOptions *options, uint64_t address)
{
    const uint64_t first_digit = UINT64_C(0xF) << 52;
    uint64_t id = options->cpu_id ? options->cpu_id : DEFAULT_CPU_ID;

    if (options->setup.model_number)
        id = id >> 32 << 32 | (uint64_t)options->setup.model_number << 16 | EXTENDED_LOGOUT_SIZE;
    return id & first_digit ? id : id | address << 52;
}

/* The main prefixes come first in storage, and then the alternate ones, as far as there is room. */
static void wire_prefixes(Cpu *cpu, uint32_t count)
{
    uint32_t *prefixes = cpu->switches.prefixes;

    prefixes[0] = cpu->address * (uint32_t)PREFIX_AREA_SIZE;
    prefixes[1] = prefixes[0] + count * PREFIX_AREA_SIZE;
    if (!storage_contains(cpu->storage, prefixes[1], PREFIX_AREA_SIZE))
        prefixes[1] = prefixes[0];
}

static void set_up_processors(IbmSystem *system, const IbmOptions *options)
{
    Processors *processors = &system->processors;

    processors->is_seeded = options->setup.is_seeded && processors->count > 1;
    processors->dice = processors->is_seeded ? options->setup.seed : 0;
    processors_give_turn(processors, 0);
    tod_init(&system->tod, &system->machine.clock, options->tod_offset_seconds);
    FOR_EACH_CPU (cpu, processors) {
        cpu->machine = &system->machine;
        cpu->storage = &system->storage;
        cpu->tod = &system->tod;
        cpu->id = identify(options, cpu->address);
        if (system->model.features & FEATURE_MULTISYSTEM)
            wire_prefixes(cpu, processors->count);
        cpu_init(cpu, &system->model);
    }
}

IbmSystem *ibm_create(const IbmOptions *options, Error *error)
{
    static const MachineOps ops = {run_prepare, run_execute, run_settle, walk_state, destroy};

    if (!check_options(options, error))
        return NULL;

    IbmSystem *system = memory_map(sizeof *system);

    if (system &&
        !processors_create(&system->processors, &system->cpu, MAX(options->setup.cpu_count, 1))) {
        memory_unmap(system, sizeof *system);
        system = NULL;
    }
    if (!system) {
        error_set(error, "the host has no memory for the machine");
        return NULL;
    }
    system->model = *options->model;
    system->model.features = features_of(options);
    system->machine.ops = &ops;
    system->machine.least_ticks = 1;
    clock_init(&system->machine.clock, options->clock);
    system->storage.size = options->storage_size;
    system->storage.zero_key_is_open = options->model->features & FEATURE_OPEN_ZERO_KEY;
    system->storage.has_ecc = options->model->features & FEATURE_S370;
    system->storage.observer = (StorageObserver){system, on_watched_change, on_new_watch};
    device_room_init(&system->room, &system->machine.clock, &system->machine.outside);
    options->model->wiring->create(system, &system->model);
    set_up_processors(system, options);
    if (options->engine != ENGINE_INTERPRET && jit_check_host(&system->engine_fallback))
        system->translator =
            translator_create(&system->cpu, options->engine, &system->engine_fallback);
    return system;
}
