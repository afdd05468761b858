/*
 * Random 1100/80 programs leave the same state on every engine, wherever they are stopped.
 * FERRITE_RANDOM_SEED and FERRITE_RANDOM_PROGRAMS give other programs, or more.
 */
#include <stdio.h>
#include <stdlib.h>

#include "unit.h"
#include "univac/clocks.h"
#include "univac/system.h"

enum {
    STORAGE_WORDS = 020000,
    CODE = 01000,
    LONGEST_CODE = 0200,
    DATA = 04000,
    DATA_WORDS = 0400,
    OTHER_BANK = 010000,
    HANDLER = 0300,
    ENGINES = 3,
    STOPS = 6,
};

typedef struct Maker {
    uint64_t random;
    uint32_t length;
    bool is_absolute;
} Maker;

static uint32_t below(Maker *maker, uint32_t limit)
{
    return (uint32_t)(unit_random(&maker->random) % limit);
}

static bool one_in(Maker *maker, uint32_t count)
{
    return below(maker, count) == 0;
}

static uint32_t code_address(Maker *maker)
{
    return CODE + below(maker, maker->length);
}

static Word any_word(Maker *maker)
{
    static const Word edges[] = {0,
                                 WORD_MASK,
                                 1,
                                 WORD_MASK - 1,
                                 WORD_SIGN,
                                 WORD_SIGN - 1,
                                 HALF_MASK,
                                 0777777000000,
                                 0204600000000};

    switch (below(maker, 6)) {
    case 0:
        return edges[below(maker, COUNT_OF(edges))];
    case 1:
        return word_of_number((int64_t)below(maker, 80) - 20);
    case 2:
        return DATA + below(maker, DATA_WORDS);
    case 3:
        return code_address(maker);
    default:
        return unit_random(&maker->random) & WORD_MASK;
    }
}

static Word index_word(Maker *maker)
{
    Word step = word_of_number((int64_t)below(maker, 4) - 1);
    Word offset = word_of_number((int64_t)below(maker, 40) - 8);

    if (maker->is_absolute)
        return (step << ABSOLUTE_BITS | (offset & ABSOLUTE_MASK)) & WORD_MASK;
    return word_of_halves(step, offset);
}

static uint32_t operand_address(Maker *maker, const UnivacInstruction *row)
{
    if (row->use == USE_JUMP || row == &univac_instructions[UNIVAC_EX] || one_in(maker, 40))
        return code_address(maker);
    if (one_in(maker, row->use == USE_ADDRESS ? 2 : 5))
        return below(maker, one_in(maker, 4) ? GRS_SIZE : 040);
    if (one_in(maker, 8))
        return OTHER_BANK - 2 + below(maker, 0110);
    return DATA + below(maker, DATA_WORDS);
}

static const UnivacInstruction *any_row(Maker *maker)
{
    while (!one_in(maker, 30)) {
        const UnivacInstruction *row = &univac_instructions[below(maker, UNIVAC_INVALID)];
        bool is_rare = row->flags || row->use == USE_STRINGS || row->use == USE_REPEAT ||
                       row->f == 07 || row == &univac_instructions[UNIVAC_HJ];

        if (row->f != 075 && (!is_rare || one_in(maker, 12)))
            return row;
    }
    return &univac_instructions[UNIVAC_EX];
}

static Word any_instruction(Maker *maker)
{
    const UnivacInstruction *row = any_row(maker);
    Word j = row->j != FIELD_ANY ? row->j : below(maker, 16) * !one_in(maker, 3);
    Word a = row->a != FIELD_ANY ? row->a : below(maker, 16);
    Word x = one_in(maker, row->use == USE_JUMP ? 8 : 2) ? 1 + below(maker, 15) : 0;
    Word h = one_in(maker, 4);
    Word i = one_in(maker, 10) != maker->is_absolute;

    if (row->role == ROLE_KEY && !one_in(maker, 8))
        a = 0;
    return (Word)row->f << 30 | j << 26 | a << 22 | x << 18 | h << 17 | i << 16 |
           operand_address(maker, row);
}

static Word jump_to(uint32_t address, bool is_absolute)
{
    return 0742000000000 | (Word)is_absolute << 16 | address;
}

/* It reloads some index registers each time round, so that most operands stay in reach. */
static void write_program(Maker *maker, UnivacStorage *storage)
{
    for (uint32_t at = DATA; at < DATA + DATA_WORDS; at++)
        univac_write(storage, at, any_word(maker));
    for (uint32_t at = CODE; at < CODE + maker->length; at++)
        univac_write(storage, at, any_instruction(maker));
    for (uint32_t at = CODE + maker->length; at < CODE + maker->length + 24; at++) {
        Word load_x = (Word)027 << 30 | (Word)below(maker, 16) << 22;

        univac_write(storage, at, load_x | (at + LONGEST_CODE));
        univac_write(storage, at + LONGEST_CODE, index_word(maker));
    }
    univac_write(storage, CODE + maker->length + 24, jump_to(CODE, maker->is_absolute));
}

static Word any_designators(Maker *maker)
{
    static const Word options[] = {
        D_GUARD_MODE,   D_CHARACTER_MODE, D_EXECUTIVE_REGISTERS,
        D_KEEP_ZERO,    D_QUARTER_WORDS,  D_SECOND_PAIR,
        D_PROTECT_BDR0, D_PROTECT_BDR3,   D_ARITHMETIC_INTERRUPTS,
        D_RESIDUE,      D_QUANTUM_TIMER,
    };
    Word designators = D_ALLOW_INTERRUPTS | (maker->is_absolute ? D_ABSOLUTE : 0);

    for (size_t i = 0; i < COUNT_OF(options); i++)
        designators |= one_in(maker, 4) ? options[i] : 0;
    return designators;
}

static void place_banks(UnivacCpu *cpu)
{
    univac_set_bdr(cpu, 0, (Bdr){0, CODE / 512, CODE / 64 + 7});
    univac_set_bdr(cpu, 2, (Bdr){0, DATA / 512, (DATA + DATA_WORDS) / 64});
    univac_set_bdr(cpu, 3, (Bdr){040, OTHER_BANK / 512, OTHER_BANK / 64});
    univac_set_bdr(cpu, 1, (Bdr){0, DATA / 512, DATA / 64 + 1});
}

/* Carries on after any fault, from somewhere in the program. */
static void serve(void *context, UnivacCpu *cpu, const UnivacFault *fault)
{
    Maker *maker = context;

    univac_set_quantum(cpu, 1 + below(maker, 3000));
    if (!fault->code || cpu->p - CODE > maker->length + 24) {
        place_banks(cpu);
        univac_set_p(cpu, code_address(maker), maker->is_absolute);
    }
}

/* An Executive in storage, which begins the program again after every interrupt. */
static void write_handler(Maker *maker, UnivacStorage *storage, Word designators)
{
    for (uint32_t at = FIRST_INTERRUPT; at < FIRST_INTERRUPT + INTERRUPT_COUNT; at++)
        univac_write(storage, at, jump_to(HANDLER, true));
    univac_write(storage, HANDLER, 0736460200000 | (HANDLER + 4));     /* LQT */
    univac_write(storage, HANDLER + 1, 0736740200000 | (HANDLER + 2)); /* UR */
    univac_write(storage, HANDLER + 2, code_address(maker) | (maker->is_absolute ? WORD_SIGN : 0));
    univac_write(storage, HANDLER + 3, designators);
    univac_write(storage, HANDLER + 4, 100 + below(maker, 3000));
}

static UnivacSystem *build(Maker *maker, uint64_t seed, Engine engine)
{
    Error error;

    *maker = (Maker){.random = seed};
    maker->length = 4 + below(maker, LONGEST_CODE - 32);
    maker->is_absolute = one_in(maker, 5);

    UnivacOptions options = {.engine = engine,
                             .clock = CLOCK_KIND_VIRTUAL,
                             .cpus = one_in(maker, 6) ? 3 : 1,
                             .storage_size = STORAGE_WORDS};
    UnivacSystem *system = univac_create(&options, &error);
    Word designators = any_designators(maker);

    assert_non_null(system);
    write_program(maker, &system->storage);
    if (one_in(maker, 5))
        write_handler(maker, &system->storage, designators);
    else
        system->executive = (UnivacExecutive){maker, serve};
    for (UnivacCpu *cpu = system->cpus; cpu->state != UNIVAC_OFFLINE; cpu++) {
        for (uint32_t i = 0; i < GRS_SIZE; i++)
            cpu->grs[i] = i % GRS_EXECUTIVE_X0 < 020 ? index_word(maker) : any_word(maker);
        cpu->grs[GRS_R0 + R_REPEAT_COUNT] = below(maker, 50);
        cpu->grs[GRS_EXECUTIVE_R0 + R_REPEAT_COUNT] = below(maker, 50);
        place_banks(cpu);
        univac_set_designators(cpu, designators);
        univac_set_p(cpu, CODE, maker->is_absolute);
        cpu->state = UNIVAC_RUNNING;
    }
    return system;
}

/* The count of a repeat may have become anything, so time is limited too. */
static uint64_t run_to(UnivacSystem *system, uint64_t count)
{
    RunGoal goal = RUN_GOAL_NONE;

    goal.instructions = count;
    goal.guest_deadline = count * 3000;
    for (uint32_t halts = 0; halts < 200 && machine_run(&system->machine, goal) == STOP_STOPPED;
         halts++)
        univac_start(system, 0);
    return machine_state_hash(&system->machine);
}

static void describe(const UnivacSystem *expected, const UnivacSystem *got)
{
    const UnivacCpu *a = expected->cpus;
    const UnivacCpu *b = got->cpus;

    print_error("p %o/%o, d %lo/%lo, ticks %lu/%lu\n", a->p, b->p, a->d, b->d,
                clock_ticks(a->clock), clock_ticks(b->clock));
    for (uint32_t i = 0; i < GRS_SIZE; i++)
        if (a->grs[i] != b->grs[i])
            print_error("register %03o: %012lo/%012lo\n", i, a->grs[i], b->grs[i]);
}

static uint64_t setting(const char *name, uint64_t usual)
{
    const char *text = getenv(name);

    return text ? strtoull(text, NULL, 0) : usual;
}

TEST(engines_agree)
{
    uint64_t first = setting("FERRITE_RANDOM_SEED", 1);
    uint64_t end = first + setting("FERRITE_RANDOM_PROGRAMS", 400);
    uint64_t instructions = 0;
    uint64_t translated = 0;

    for (uint64_t seed = first; seed < end; seed++) {
        static const Engine engines[ENGINES] = {ENGINE_INTERPRET, ENGINE_TRANSLATE, ENGINE_AUTO};
        UnivacSystem *systems[ENGINES];
        Maker makers[ENGINES];
        Maker pace = {.random = seed};
        uint64_t count = 0;

        for (uint32_t i = 0; i < ENGINES; i++)
            systems[i] = build(&makers[i], seed, engines[i]);
        for (uint32_t stop = 0; stop < STOPS; stop++) {
            count += 1 + below(&pace, (seed % 64 ? 200U : 12000U) << stop);

            uint64_t expected = run_to(systems[0], count);

            for (uint32_t i = 1; i < ENGINES; i++) {
                if (run_to(systems[i], count) != expected) {
                    describe(systems[0], systems[i]);
                    fail_msg("seed %lu, engine %d, by instruction %lu", seed, engines[i], count);
                }
            }
        }
        instructions += systems[1]->machine.instructions;
        translated += systems[1]->translator ? systems[1]->machine.translated : count;
        for (uint32_t i = 0; i < ENGINES; i++)
            machine_destroy(&systems[i]->machine);
    }
    print_message("%lu instructions, %lu of them translated\n", instructions, translated);
    assert_true(translated > instructions / 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(engines_agree)};

    return cmocka_run_group_tests(tests, NULL, NULL);
}
