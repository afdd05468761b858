#include "hosted/history.h"

#include <string.h>

/* An epoch lasts long enough for its copy to cost under a hundredth of its time. */
enum {
    SHORTEST_EPOCH = 1 << 22,
    INSTRUCTIONS_PER_BYTE = 16,
    FEWEST_CHANGE_BYTES = 1 << 20,
};

/* Followed by the bytes stored, or if there are none, by Registers. */
typedef struct Change {
    uint64_t count;
    uint32_t address;
    uint32_t length;
} Change;

typedef struct Replay {
    IbmSystem *system;
    uint64_t first_step; /* the count from which instructions are kept */
    Step *steps;
    size_t step_count;
} Replay;

static Registers registers_of(const IbmSystem *system)
{
    Registers registers = {.psw = ibm_psw(system)};

    memcpy(registers.general, system->cpu.gr, sizeof registers.general);
    memcpy(registers.floating, system->cpu.fpr, sizeof registers.floating);
    return registers;
}

static void set_registers(IbmSystem *system, const Registers *registers)
{
    memcpy(system->cpu.gr, registers->general, sizeof registers->general);
    memcpy(system->cpu.fpr, registers->floating, sizeof registers->floating);
    ibm_set_psw(system, registers->psw);
}

static bool is_over(const Epoch *epoch, uint64_t count)
{
    uint64_t age = count - epoch->start;
    size_t size = epoch->storage.length;

    return !size || age > MAX(SHORTEST_EPOCH, size * INSTRUCTIONS_PER_BYTE) ||
           (age > HISTORY_STEPS && epoch->changes.length > MAX(FEWEST_CHANGE_BYTES, size));
}

void history_keep_up(History *history, const IbmSystem *system, uint32_t top)
{
    history->latest = system->machine.instructions;
    if (!is_over(&history->newer, system->machine.instructions))
        return;

    Epoch epoch = history->older;

    epoch.start = system->machine.instructions;
    epoch.registers = registers_of(system);
    buffer_truncate(&epoch.changes, 0);
    buffer_truncate(&epoch.storage, 0);
    buffer_append(&epoch.storage, system->storage.bytes, top);
    *history = (History){history->newer, epoch, epoch.start};
}

void history_resume(History *history, const IbmSystem *system, uint32_t top)
{
    if (history->latest == system->machine.instructions)
        return;
    history_free(history);
    history_keep_up(history, system, top);
}

void history_note_store(History *history, const IbmSystem *system, uint32_t address,
                        uint32_t length)
{
    Change change = {system->machine.instructions, address, length};

    if (!length)
        return;
    buffer_append(&history->newer.changes, &change, sizeof change);
    buffer_append(&history->newer.changes, system->storage.bytes + address, length);
}

void history_note_registers(History *history, const IbmSystem *system)
{
    Change change = {.count = system->machine.instructions};
    Registers registers = registers_of(system);

    buffer_append(&history->newer.changes, &change, sizeof change);
    buffer_append(&history->newer.changes, &registers, sizeof registers);
}

static void keep_step(Replay *replay)
{
    Step *step = &replay->steps[replay->step_count++];

    step->address = replay->system->cpu.psw.address;
    memcpy(step->bytes, replay->system->storage.bytes + step->address, sizeof step->bytes);
}

/* Fails if the program is interrupted sooner than it was the first time. */
static bool run_to(Replay *replay, uint64_t count)
{
    Machine *machine = &replay->system->machine;

    while (machine->instructions < count) {
        bool is_step = machine->instructions >= replay->first_step;
        RunGoal goal = RUN_GOAL_NONE;

        goal.instructions = is_step ? machine->instructions + 1 : MIN(count, replay->first_step);
        if (is_step)
            keep_step(replay);
        machine_run(machine, goal);
        if (machine->instructions != goal.instructions)
            return false;
    }
    return true;
}

static bool replay_changes(Replay *replay, const Buffer *changes)
{
    for (size_t at = 0; at < changes->length;) {
        const uint8_t *contents = changes->bytes + at + sizeof(Change);
        Change change;
        Registers registers;

        memcpy(&change, changes->bytes + at, sizeof change);
        at += sizeof change + (change.length ? change.length : sizeof registers);
        if (!run_to(replay, change.count))
            return false;
        if (change.length) {
            storage_write(&replay->system->storage, change.address, contents, change.length);
        } else {
            memcpy(&registers, contents, sizeof registers);
            set_registers(replay->system, &registers);
        }
    }
    return true;
}

size_t history_recall(const History *history, const IbmSystem *system, uint32_t address,
                      Step steps[HISTORY_STEPS])
{
    uint64_t end = system->machine.instructions;
    IbmOptions options = {.model = &system->model,
                          .storage_size = system->storage.size,
                          .engine = system->translator ? ENGINE_AUTO : ENGINE_INTERPRET,
                          .clock = CLOCK_KIND_VIRTUAL};
    Error error;
    Replay replay = {ibm_create(&options, &error), end - MIN(end, HISTORY_STEPS), steps, 0};
    bool needs_older = history->newer.start > replay.first_step && history->older.storage.length;
    const Epoch *epoch = needs_older ? &history->older : &history->newer;

    if (!replay.system)
        return 0;
    storage_write(&replay.system->storage, 0, epoch->storage.bytes,
                  (uint32_t)epoch->storage.length);
    memcpy(replay.system->storage.keys, system->storage.keys, sizeof system->storage.keys);
    replay.system->machine.instructions = epoch->start;
    set_registers(replay.system, &epoch->registers);
    ibm_start(replay.system);

    bool repeated =
        replay_changes(&replay, &epoch->changes) &&
        (epoch == &history->newer || replay_changes(&replay, &history->newer.changes)) &&
        run_to(&replay, end) && replay.step_count &&
        steps[replay.step_count - 1].address == address;

    machine_destroy(&replay.system->machine);
    return repeated ? replay.step_count : 0;
}

void history_free(History *history)
{
    buffer_free(&history->older.storage);
    buffer_free(&history->older.changes);
    buffer_free(&history->newer.storage);
    buffer_free(&history->newer.changes);
}
