/* Runs the cases in conformance/univac/. An argument is a pattern of other files to run. */
#include <glob.h>
#include <stdlib.h>
#include <string.h>

#include "unit.h"
#include "univac/clocks.h"
#include "univac_case.h"

enum {
    RUNS = 3, /* translated code leaves to the interpreter whatever it meets for the first time */
    CLOCK_CYCLE_MICROSECONDS = 200,
    LONGEST_SECONDS = 3,
    HALT_NANOSECONDS = 200,
    REQUEST_NANOSECONDS = 1250,
    SERIAL_NUMBER = 01234,
    MOST_SHOWN = 8,
};

typedef struct Trial {
    const char *path;
    size_t line;
    const UnivacCase *item;
    Engine engine;
    bool is_preempted;
    UnivacSystem *system;
    Word *got; /* by slot */
} Trial;

static UnivacSystem *create(const Word *given, Engine engine)
{
    Error error;
    UnivacSystem *system =
        univac_create(&(UnivacOptions){.engine = engine,
                                       .clock = CLOCK_KIND_VIRTUAL,
                                       .cpus = (uint32_t)given[SLOT_CPUS],
                                       .storage_size = (uint32_t)given[SLOT_WORDS],
                                       .serial_number = SERIAL_NUMBER,
                                       .recovery_seconds = (uint32_t)given[SLOT_RECOVERY],
                                       .system_status = {0111111111111, 0222222222222}},
                      &error);

    assert_non_null(system);
    return system;
}

/* Every run begins just as the clocks have ticked, and with the first processor's turn. */
static void set_up_system(UnivacSystem *system, const Word *given)
{
    Clock *clock = &system->machine.clock;
    uint64_t cycle = (uint64_t)CLOCK_CYCLE_MICROSECONDS * clock->ticks_per_microsecond;

    univac_master_clear(system, false);
    clock_skip(clock, cycle - clock_ticks(clock) % cycle);
    system->turn = 0;
    system->turn_end = clock_ticks(clock) + cycle / 8;
    system->dayclock_cpu = 0;
    system->next_load_path = false;
    system->jump_keys = (uint32_t)given[SLOT_JUMP_KEYS];
    system->stop_keys = (uint32_t)given[SLOT_STOP_KEYS];
    for (uint32_t at = 0; at < given[SLOT_WORDS]; at++)
        if (system->storage.words[at] != given[SLOT_STORAGE + at])
            univac_write(&system->storage, at, given[SLOT_STORAGE + at]);
}

static void set_up_cpu(UnivacCpu *cpu, const Word *given, Word start)
{
    memcpy(cpu->grs, given, sizeof cpu->grs);
    for (uint32_t i = 0; i < BDR_COUNT; i++) {
        const Word *bank = &given[SLOT_BANKS + 3 * i];

        univac_set_bdr(cpu, i, (Bdr){(uint32_t)bank[0], (uint32_t)bank[1], (uint32_t)bank[2]});
    }
    cpu->history_count = 0;
    univac_set_quantum(cpu, 0);
    univac_set_designators(cpu, given[SLOT_DESIGNATORS]);
    univac_set_p(cpu, (uint32_t)start, word_is_negative(start));
    cpu->state = start ? UNIVAC_RUNNING : UNIVAC_HALTED;
}

static void set_up(const Trial *trial)
{
    const Word *given = trial->item->before.items;
    UnivacCpu *cpu = trial->system->cpus;

    set_up_system(trial->system, given);
    for (uint32_t i = 0; i < MOST_UNIVAC_CPUS; i++)
        if (given[SLOT_CPUS] >> i & 1)
            set_up_cpu(&cpu[i], given, given[i ? SLOT_OTHER_START : SLOT_START]);
    for (const Word *asked = given + SLOT_ASKED; asked < given + SLOT_STORAGE && *asked; asked += 2)
        univac_request(cpu, (UnivacInterrupt)asked[0], asked[1]);
    if (trial->is_preempted) {
        univac_write(cpu->storage, INTERRUPT_QUANTUM_TIMER, ABSOLUTE_JUMP | trial->item->preemptor);
        univac_set_designators(cpu, cpu->d | D_QUANTUM_TIMER);
    }
}

/* Moves what the interrupt captured to its own slots, from the registers of section 7.2.1. */
static void take_capture(Word *got, const Word *given)
{
    static const struct {
        Word interrupt, address, status;
    } captures[] = {
        {0202, 056, 0},   {0203, 056, 0},   {0210, 043, 0},   {0211, 043, 0},   {0217, 043, 0},
        {0220, 041, 054}, {0221, 043, 055}, {0222, 043, 055}, {0223, 051, 053}, {0224, 043, 055},
        {0225, 043, 0},   {0226, 043, 0},   {0227, 043, 0},   {0230, 043, 055}, {0231, 043, 055},
        {0232, 043, 055}, {0233, 043, 055}, {0234, 043, 055}, {0235, 043, 0},   {0236, 043, 055},
    };

    for (size_t i = 0; i < COUNT_OF(captures); i++) {
        if (captures[i].interrupt != got[SLOT_INTERRUPT] % 0200000)
            continue;

        Word address = captures[i].address;
        Word status = captures[i].status;

        assert_int_equal(got[SLOT_DESIGNATORS], (got[address + 1] & D_SECOND_PAIR) | 0300);
        got[SLOT_RETURN] = got[address];
        got[SLOT_DESIGNATORS] = got[address + 1];
        memcpy(&got[address], &given[address], 2 * sizeof *got);
        if (status) {
            got[SLOT_STATUS] = got[status];
            got[status] = given[status];
        }
    }
    got[SLOT_NANOSECONDS] -= HALT_NANOSECONDS;
    got[SLOT_NANOSECONDS] -= got[SLOT_STATUS] == END_REQUEST ? REQUEST_NANOSECONDS : 0;
}

static void observe(const Trial *trial, StopReason reason, uint64_t nanoseconds)
{
    const Word *given = trial->item->before.items;
    const UnivacCpu *cpu = trial->system->cpus;
    Word *got = trial->got;

    memcpy(got, given, SLOT_STORAGE * sizeof *got);
    memcpy(got, cpu->grs, sizeof cpu->grs);
    memcpy(got + SLOT_STORAGE, cpu->storage->words, given[SLOT_WORDS] * sizeof *got);
    for (size_t i = 0; i < BDR_COUNT; i++)
        memcpy(&got[SLOT_BANKS + 3 * i],
               (Word[]){cpu->bdrs[i].base, cpu->bdrs[i].lower, cpu->bdrs[i].upper},
               3 * sizeof *got);
    got[SLOT_DESIGNATORS] = cpu->d;
    got[SLOT_INTERRUPT] = cpu->is_absolute && cpu->state == UNIVAC_HALTED ? cpu->p : 0;
    got[SLOT_RETURN] = cpu->p;
    got[SLOT_STATUS] = 0;
    got[SLOT_NANOSECONDS] = nanoseconds;
    got[SLOT_LOAD_PATH] = trial->system->next_load_path;
    got[SLOT_RELOADED] = reason == STOP_LOAD_FAILED;
    if (got[SLOT_INTERRUPT])
        take_capture(got, given);
    if (trial->is_preempted) {
        got[SLOT_DESIGNATORS] &= ~(Word)D_QUANTUM_TIMER;
        got[SLOT_NANOSECONDS] = trial->item->after.items[SLOT_NANOSECONDS];
        got[GRS_R0] = trial->item->after.items[GRS_R0];
        got[SLOT_STORAGE + INTERRUPT_QUANTUM_TIMER] = given[SLOT_STORAGE + INTERRUPT_QUANTUM_TIMER];
    }
}

static bool compare(const Trial *trial)
{
    const WordArray *wanted = &trial->item->after;
    Buffer report = {0};
    size_t faults = 0;

    for (size_t slot = 0; slot < wanted->count && faults < MOST_SHOWN; slot++) {
        if (wanted->items[slot] != trial->got[slot] && wanted->items[slot] != ANY_WORD) {
            univac_slot_name(slot, &report);
            buffer_printf(&report, slot == SLOT_NANOSECONDS ? "=%lu, not %lu; " : "=%lo, not %lo; ",
                          trial->got[slot], wanted->items[slot]);
            faults++;
        }
    }
    if (faults)
        print_error("%s:%zu: engine %d%s: %s\n", trial->path, trial->line, trial->engine,
                    trial->is_preempted ? ", preempted" : "", buffer_text(&report));
    buffer_free(&report);
    return !faults;
}

static bool run_once(const Trial *trial)
{
    Machine *machine = &trial->system->machine;
    RunGoal goal = RUN_GOAL_NONE;

    set_up(trial);

    uint64_t start = clock_time(&machine->clock);

    goal.guest_deadline = start + LONGEST_SECONDS * NANOSECONDS_PER_SECOND;

    StopReason reason = machine_run(machine, goal);

    observe(trial, reason, clock_time(&machine->clock) - start);
    return compare(trial);
}

/* Adds the number of instructions that could have run as translated code, and that did. */
static bool passes(Trial *trial, uint64_t *instructions, uint64_t *translated)
{
    static const Engine engines[] = {ENGINE_INTERPRET, ENGINE_TRANSLATE, ENGINE_AUTO};
    const Word *given = trial->item->before.items;
    bool is_right = true;

    for (size_t i = 0; i < COUNT_OF(engines) && is_right; i++) {
        trial->engine = engines[i];
        trial->system = create(given, engines[i]);
        for (size_t run = 0; run < RUNS + given[SLOT_PREEMPT] && is_right; run++) {
            trial->is_preempted = run == RUNS;
            is_right = run_once(trial);
        }
        if (engines[i] == ENGINE_TRANSLATE && trial->system->translator) {
            *instructions += trial->system->machine.instructions;
            *translated += trial->system->machine.translated;
        }
        machine_destroy(&trial->system->machine);
    }
    return is_right;
}

static void run_file(void **state)
{
    const char *path = *state;
    CaseTexts texts = case_texts_read(path);
    uint64_t instructions = 0;
    uint64_t translated = 0;
    size_t failures = 0;

    for (CaseText *text = texts.items; text < texts.items + texts.count; text++) {
        UnivacCase item = univac_case_make(text, path);
        Trial trial = {.path = path, .line = text->line, .item = &item};

        trial.got = memory_allocate(item.before.count, sizeof *trial.got);
        failures += !passes(&trial, &instructions, &translated);
        free(trial.got);
        univac_case_free(&item);
        case_text_free(text);
    }
    free(texts.items);
    print_message("%zu cases; %lu of %lu instructions ran as translated code\n", texts.count,
                  translated, instructions);
    assert_int_equal(failures, 0);
    assert_true(translated >= instructions / 2);
}

static void note_timed_rows(const UnivacCase *item, bool *is_timed)
{
    if (item->after.items[SLOT_NANOSECONDS] == ANY_WORD)
        return;
    for (uint32_t at = UNIVAC_CASE_ORIGIN; at < item->end; at++) {
        const UnivacInstruction *row = univac_decode(item->before.items[SLOT_STORAGE + at]);

        if (row)
            is_timed[row - univac_instructions] = true;
    }
}

static void every_instruction_has_a_case_with_its_time(void **state)
{
    const glob_t *files = *state;
    bool is_timed[UNIVAC_INVALID] = {false};

    for (size_t i = 0; i < files->gl_pathc; i++) {
        CaseTexts texts = case_texts_read(files->gl_pathv[i]);

        for (CaseText *text = texts.items; text < texts.items + texts.count; text++) {
            UnivacCase item = univac_case_make(text, files->gl_pathv[i]);

            note_timed_rows(&item, is_timed);
            univac_case_free(&item);
            case_text_free(text);
        }
        free(texts.items);
    }
    assert_int_equal(UNIVAC_INVALID, 206);
    for (size_t row = 0; row < UNIVAC_INVALID; row++)
        if (!is_timed[row])
            fail_msg("%s has none", univac_instructions[row].mnemonic);
}

int main(int count, char **arguments)
{
    return case_files_run(
        count > 1 ? arguments[1] : NULL, "conformance/univac", run_file,
        (struct CMUnitTest)cmocka_unit_test(every_instruction_has_a_case_with_its_time));
}
