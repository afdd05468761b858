/*
 * Timelines on programs that patch themselves, change keys and page tables, and fault; and states
 * that lie, which must be refused or else be harmless.
 */
#include <stdlib.h>

#include "core/state_walk.h"
#include "history/timeline.h"
#include "ibm/subject.h"
#include "random_program.h"
#include "scratch.h"
#include "univac/subject.h"

enum {
    PROGRAMS = 12,
    STOPS = 300, /* more than there may be checkpoints, so that they are thinned */
    LIES = 400,
    LYING_ODDS = 200, /* against the delta's length, so that a state of any size gets a few lies */
};

static bool always(void *context)
{
    (void)context;
    return true;
}

static void run_for(Machine *machine, uint64_t instructions)
{
    RunGoal goal = RUN_GOAL_NONE;

    goal.instructions = machine->instructions + instructions;
    goal.guest_deadline = clock_time(&machine->clock) + NANOSECONDS_PER_SECOND / 100;
    machine_run(machine, goal);
}

static IbmSystem *create_ibm(const char *model, Engine engine)
{
    IbmOptions options = {ibm_model_named(model), RANDOM_STORAGE, engine,
                          .clock = CLOCK_KIND_VIRTUAL};

    return ibm_create(&options, &(Error){0});
}

static void check_going_back(const char *model, Engine engine, uint64_t seed)
{
    static RandomProgram program;
    const Guide guide = {.host_deadline = NEVER, .goes_on = always};
    IbmSystem *system = create_ibm(model, engine);
    Machine *machine = &system->machine;
    Subject subject = ibm_subject(system);
    uint64_t counts[STOPS];
    uint64_t hashes[STOPS];
    size_t stops = 0;
    Error error;

    random_program_make(&program, ibm_model_named(model), seed);
    random_program_load(&program, system);

    Timeline *timeline = timeline_create(&subject);

    timeline_keep_history(timeline);
    for (size_t round = 0; round < STOPS; round++) {
        uint64_t length = 2 + unit_random(&seed) % 50;
        uint64_t middle = machine->instructions + length / 2;

        timeline_begin_change(timeline);
        random_program_restart(&program, system, unit_random(&seed));
        run_for(machine, length / 2);
        timeline_hold(timeline);
        counts[stops] = machine->instructions;
        hashes[stops] = machine_state_hash(machine);
        timeline_release(timeline);
        run_for(machine, length / 2);
        stops += counts[stops] == middle && machine->instructions > middle;
    }
    assert_true(stops > 0);
    for (size_t skipped; stops; stops -= MIN(stops, skipped)) {
        skipped = 1 + unit_random(&seed) % 20;

        uint64_t distance = machine->instructions - counts[stops - 1];

        assert_int_equal(timeline_back(timeline, distance, &guide, &error), ARRIVED);
        assert_int_equal(machine_state_hash(machine), hashes[stops - 1]);
    }
    timeline_destroy(timeline);
    machine_destroy(machine);
}

TEST(going_back_gives_the_states_that_were_passed)
{
    static const char *const models[] = {"s370", "s360", "s360-1964", "nssc2"};

    for (uint64_t seed = 1; seed <= PROGRAMS; seed++)
        check_going_back(models[seed % COUNT_OF(models)], (Engine)(seed % 3), seed);
}

/* Replaces a byte in a few of the pages in a delta. */
static void tell_lies(Buffer *delta, uint64_t *seed)
{
    for (Wire wire = wire_of(delta); wire.size;) {
        bool names_files = strstr(wire_text(&wire), "statement");

        wire_number(&wire, UINT64_MAX);
        wire_number(&wire, UINT64_MAX);

        Wire page = wire_bytes(&wire);
        uint8_t *bytes = delta->bytes + (page.bytes - delta->bytes);

        if (page.size && !names_files && unit_random(seed) % delta->length < LYING_ODDS)
            bytes[unit_random(seed) % page.size] = (uint8_t)unit_random(seed);
    }
}

typedef struct Speller {
    StateWalk walk;
    Buffer *delta;
} Speller;

/* Every byte of every small field is there, zero or not, so that any can be lied about. */
static void spell_out(StateWalk *walk, const StateStorage *field)
{
    Buffer *delta = ((Speller *)walk)->delta;

    if (field->size == 0 || field->size > STATE_PAGE)
        return;
    wire_put_text(delta, walk->path);
    wire_put_number(delta, field->size);
    wire_put_number(delta, 0);
    wire_put_bytes(delta, field->bytes, field->size);
}

static void check_lies(Subject subject, const char *const *statements, uint64_t seed)
{
    Image truth = {0};
    Buffer whole = {0};
    size_t refused = 0;
    Error error;

    for (; *statements; statements += 3) {
        Device *device =
            device_create(subject.room, (uint16_t)strtoul(statements[0], NULL, 16), statements[1],
                          (DeviceArguments){statements + 2, *statements[2] != '\0'}, &error);

        assert_true(device && subject.ops->attach(subject.machine, device, &error));
    }
    subject_capture(&subject, &truth, &whole, NULL);

    uint64_t hash = machine_state_hash(subject.machine);

    for (size_t i = 0; i < LIES; i++) {
        Image lie = {0};
        Buffer delta = {0};

        machine_walk_state(subject.machine, &(Speller){{.give = spell_out}, &delta}.walk);
        tell_lies(&delta, &seed);
        assert_true(image_apply(&lie, wire_of(&whole), NULL) &&
                    image_apply(&lie, wire_of(&delta), NULL));
        if (subject_load(&subject, &lie, &error))
            run_for(subject.machine, 20);
        else
            refused++;
        if (!subject_load(&subject, &truth, &error))
            fail_msg("after lie %zu: %s", i, error.message);
        assert_int_equal(machine_state_hash(subject.machine), hash);
        image_free(&lie);
        buffer_free(&delta);
    }
    assert_in_range(refused, 1, LIES - 1);
    image_free(&truth);
    buffer_free(&whole);
    machine_destroy(subject.machine);
}

TEST(a_state_that_lies_is_refused_or_harmless)
{
    static const char *const mainframe[] = {"00C",   "3505", "cards", "00E",  "1403",
                                            "paper", "180",  "3420",  "tape", NULL};
    static const char *const nssc2[] = {"008", "TIMED", "table", "060", "1052", "", NULL};
    static const char *const univac[] = {"180", "3420", "tape", NULL};
    UnivacOptions options = {
        .engine = ENGINE_INTERPRET, .clock = CLOCK_KIND_VIRTUAL, .storage_size = 1024};

    put_text("cards", "CARD\n");
    put_text("tape", "");
    put_text("table", "1 in 1 2\n2 data 3\n");
    check_lies(ibm_subject(create_ibm("s370", ENGINE_INTERPRET)), mainframe, 1);
    check_lies(ibm_subject(create_ibm("nssc2", ENGINE_INTERPRET)), nssc2, 2);
    check_lies(univac_subject(univac_create(&options, &(Error){0})), univac, 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(going_back_gives_the_states_that_were_passed),
        SCRATCH_TEST(a_state_that_lies_is_refused_or_harmless),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
