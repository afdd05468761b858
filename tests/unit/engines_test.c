/*
 * The translator must agree with the interpreter after any number of instructions.
 * FERRITE_RANDOM_SEED and FERRITE_RANDOM_PROGRAMS choose other programs, or more of them.
 */
#include <inttypes.h>
#include <stdlib.h>

#include "random_program.h"
#include "unit.h"

enum {
    ENGINE_COUNT = 3,
    ROUNDS = 16
};

typedef struct Totals {
    uint64_t instructions;
    uint64_t translated[ENGINE_COUNT];
} Totals;

static uint64_t setting(const char *name, uint64_t otherwise)
{
    const char *text = getenv(name);

    return text ? strtoull(text, NULL, 10) : otherwise;
}

static void show_differences(const IbmSystem *expected, const IbmSystem *found)
{
    print_error("psw %016" PRIX64 " / %016" PRIX64 "\n", ibm_psw(expected), ibm_psw(found));
    for (uint32_t r = 0; r < 16; r++)
        if (expected->cpu.gr[r] != found->cpu.gr[r])
            print_error("r%u %08X / %08X\n", r, expected->cpu.gr[r], found->cpu.gr[r]);
    for (uint32_t at = 0, shown = 0; at < RANDOM_STORAGE && shown < 16; at++) {
        if (expected->storage.bytes[at] != found->storage.bytes[at]) {
            print_error("m%X %02X / %02X\n", at, expected->storage.bytes[at],
                        found->storage.bytes[at]);
            shown++;
        }
    }
}

/* Both run the same program on the same data, the second with low storage of its own. */
static void restart_second(const RandomProgram *program, IbmSystem *system, uint64_t seed)
{
    const uint32_t prefix = RANDOM_STORAGE - PREFIX_AREA_SIZE;

    ibm_select(system, 1);
    random_program_restart(program, system, seed);
    storage_write(&system->storage, prefix, system->storage.bytes, PREFIX_AREA_SIZE);
    cpu_set_prefix(&system->cpu, prefix);
    ibm_select(system, 0);
}

static void run_round(const RandomProgram *program, IbmSystem *const *systems, uint64_t seed)
{
    RunGoal goal = RUN_GOAL_NONE;

    goal.until_idle = true;
    goal.instructions = systems[0]->machine.instructions + 1 + unit_random(&seed) % 8000;
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        if (systems[i]->processors.count > 1)
            restart_second(program, systems[i], ~seed);
        random_program_restart(program, systems[i], seed);
        machine_run(&systems[i]->machine, goal);
    }
}

static void compare_engines(const Model *model, uint32_t cpus, uint64_t seed, Totals *totals)
{
    static const Engine engines[ENGINE_COUNT] = {ENGINE_INTERPRET, ENGINE_AUTO, ENGINE_TRANSLATE};
    static const char *const hosts[] = {"best", "plain", "best", "scalar"};
    static RandomProgram program;
    IbmSystem *systems[ENGINE_COUNT];
    Error error;

    setenv("FERRITE_HOST", hosts[seed % COUNT_OF(hosts)], 1);
    random_program_make(&program, model, seed);
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        systems[i] = ibm_create(
            &(IbmOptions){.model = model,
                          .storage_size = RANDOM_STORAGE,
                          .engine = engines[i],
                          .clock = CLOCK_KIND_VIRTUAL,
                          .setup = {.cpu_count = cpus, .is_seeded = seed % 2, .seed = seed}},
            &error);
        random_program_load(&program, systems[i]);
    }
    for (uint64_t round = 0; round < ROUNDS; round++) {
        run_round(&program, systems, seed * ROUNDS + round);

        uint64_t expected = machine_state_hash(&systems[0]->machine);

        for (size_t i = 1; i < ENGINE_COUNT; i++) {
            if (machine_state_hash(&systems[i]->machine) == expected)
                continue;
            show_differences(systems[0], systems[i]);
            fail_msg("%s, seed %" PRIu64 ", round %" PRIu64 ": engine %d differs", model->name,
                     seed, round, engines[i]);
        }
    }
    totals->instructions += systems[0]->machine.instructions;
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        totals->translated[i] += systems[i]->machine.translated;
        machine_destroy(&systems[i]->machine);
    }
}

static void compare_on(const char *model, uint32_t cpus, uint64_t share)
{
    uint64_t first = setting("FERRITE_RANDOM_SEED", 1);
    uint64_t count = share * setting("FERRITE_RANDOM_PROGRAMS", 60);
    Totals totals = {0};

    for (uint64_t seed = first; seed < first + count; seed++)
        compare_engines(ibm_model_named(model), cpus, seed, &totals);
    print_message("%" PRIu64 " instructions; translated: %" PRIu64 " when hot, %" PRIu64
                  " on first sight\n",
                  totals.instructions, totals.translated[1], totals.translated[2]);
#ifdef __x86_64__
    assert_true(totals.translated[1] > totals.instructions / 10);
    assert_true(totals.translated[2] > totals.instructions / 3);
#endif
}

TEST(engines_agree_on_s370)
{
    compare_on("s370", 1, 3);
}

TEST(engines_agree_on_s360)
{
    compare_on("s360", 1, 1);
}

TEST(engines_agree_on_s360_1964)
{
    compare_on("s360-1964", 1, 1);
}

TEST(engines_agree_on_nssc2)
{
    compare_on("nssc2", 1, 2);
}

TEST(engines_agree_on_two_processors)
{
    compare_on("s370", 2, 1);
    compare_on("s360", 2, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(engines_agree_on_s370),           cmocka_unit_test(engines_agree_on_s360),
        cmocka_unit_test(engines_agree_on_s360_1964),      cmocka_unit_test(engines_agree_on_nssc2),
        cmocka_unit_test(engines_agree_on_two_processors),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
