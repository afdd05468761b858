/* Runs the cases in conformance/ on every model and engine. The README there has the format. */
#include <glob.h>
#include <stdlib.h>
#include <string.h>

#include "case_file.h"
#include "case_state.h"
#include "case_text.h"
#include "core/bytes.h"
#include "ibm/system.h"
#include "ibm/translator/translator.h"
#include "unit.h"

enum {
    CONDITION_CODES = 4,
    ROUNDS_TO_GET_HOT = 104,
    MOST_INSTRUCTIONS = 2000000,
    ASSIGNED_STORAGE = 0x200,
    NEW_PSW_DISTANCE = 64,
    MODELS = 4,
    ENGINES = 3,
};

static const char *const model_names[MODELS] = {"s370", "s360", "s360-1964", "nssc2"};
static const char *const engine_names[ENGINES] = {
    [ENGINE_AUTO] = "auto", [ENGINE_INTERPRET] = "interpret", [ENGINE_TRANSLATE] = "translate"};

typedef struct Trial {
    const Case *item;
    const Model *model;
    CasePattern given;
    CasePattern expected;
    CaseState found;
    Buffer differences;
    IbmSystem *kept[MODELS][ENGINES]; /* making a machine costs far more than running a case */
} Trial;

static bool is_extended(const Trial *trial, uint64_t psw)
{
    return (psw >> 48 & PSW_MODE) && (trial->model->features & FEATURE_TRANSLATION);
}

/* Every interruption leads to a wait whose address is that of the old PSW. */
static bool prepare_given(Trial *trial)
{
    CaseState *given = &trial->given.value;

    memset(&trial->given, 0, sizeof trial->given);
    memset(given->keys, KEY_REFERENCED | KEY_CHANGED, sizeof given->keys);
    for (uint32_t old = OLD_EXTERNAL; old <= OLD_IO; old += 8)
        store_be64(given->storage + old + NEW_PSW_DISTANCE, (uint64_t)PSW_WAIT << 48 | old);
    memcpy(given->storage + CASE_ORIGIN, trial->item->code.bytes, trial->item->code.length);
    return case_pattern_set(&trial->given, "c0=E0 c2=FFFFFFFF c14=C2000000 c15=200") &&
           case_pattern_set(&trial->given, buffer_text(&trial->item->given));
}

static const Instruction *row_at(const Case *item, const Model *model, uint32_t at)
{
    return instruction_decode(model, item->code.bytes[at], item->code.bytes[at + 1]);
}

static uint32_t length_at(const Case *item, uint32_t at)
{
    const Instruction *row = row_at(item, item->language, at);

    return row ? format_length(row->format) : instruction_length(item->code.bytes[at]);
}

static uint8_t last_length_code(const Case *item)
{
    uint32_t length = 0;

    for (uint32_t at = 0; CASE_ORIGIN + at < item->end; at += length)
        length = length_at(item, at);
    return (uint8_t)(length / 2);
}

static bool prepare_expected(Trial *trial)
{
    CaseState *value = &trial->expected.value;
    CaseState *known = &trial->expected.known;
    const Case *item = trial->item;

    *value = trial->given.value;
    memset(known, 0xFF, sizeof *known);
    memset(known->storage, 0, ASSIGNED_STORAGE);
    memset(known->keys, 0, sizeof known->keys);
    value->ending[0] = OLD_SVC;
    known->ilc = 0;
    if (!case_pattern_set(&trial->expected, buffer_text(&item->results)))
        return false;
    if (strstr(buffer_text(&item->results), "ia="))
        return true;

    bool falls_through = load_be(value->ending, 3) == OLD_SVC << 16;

    store_be(value->ia, 3, item->end + (falls_through ? 2 : 0));
    if (value->ending[0] == OLD_SVC || value->ending[0] == OLD_PROGRAM) {
        value->ilc = falls_through ? 1 : last_length_code(item);
        known->ilc = 0xFF;
    }
    return true;
}

static bool needs_top(const Trial *trial)
{
    return memchr(trial->given.known.top, 0xFF, BLOCK_SIZE) != NULL;
}

static IbmSystem *create_system(const Trial *trial, Engine engine)
{
    IbmOptions options = {trial->model,
                          needs_top(trial) ? ibm_model_address_space(trial->model) : CASE_STORAGE,
                          engine, .clock = CLOCK_KIND_VIRTUAL};
    Error error;
    IbmSystem *system = ibm_create(&options, &error);

    assert_non_null(system);
    if (trial->given.known.attention[0]) {
        Device *device = device_create(&system->room, load_be16(trial->given.value.attention),
                                       "1052", (DeviceArguments){0}, &error);

        assert_non_null(device);
        assert_true(ibm_attach(system, device, &error));
    }
    return system;
}

static void restore_storage(IbmSystem *system, uint32_t address, const uint8_t *bytes,
                            uint32_t length)
{
    for (uint32_t at = 0; at < length && address + at < system->storage.size; at += BLOCK_SIZE)
        if (memcmp(system->storage.bytes + address + at, bytes + at, BLOCK_SIZE) != 0)
            storage_write(&system->storage, address + at, bytes + at, BLOCK_SIZE);
}

static void set_up(const Trial *trial, IbmSystem *system)
{
    const CaseState *given = &trial->given.value;
    Psw psw = psw_unpack((uint64_t)load_be16(given->psw) << 48 | CASE_ORIGIN, false);

    restore_storage(system, 0, given->storage, sizeof given->storage);
    restore_storage(system, CASE_TOP_BLOCK & system->cpu.address_mask, given->top,
                    sizeof given->top);
    for (uint32_t block = 0; block < COUNT_OF(given->keys); block++)
        cpu_set_storage_key(&system->cpu, block * BLOCK_SIZE, given->keys[block]);
    for (uint32_t r = 0; r < 16; r++) {
        system->cpu.gr[r] = load_be32(given->gr[r]);
        system->cpu.fpr[r / 4] = load_be64(given->fpr[r / 4]);
        ibm_set_control_register(system, r, load_be32(given->cr[r]));
    }
    psw.cc = given->cc;
    psw.program_mask = given->mask;
    ibm_set_psw(system, psw_pack(&psw, is_extended(trial, psw_pack(&psw, false))));
}

static void press_keys(const Trial *trial, IbmSystem *system)
{
    const CaseState *given = &trial->given.value;
    Device *typewriter = ibm_device(system, load_be16(given->attention));
    Error error;

    if (typewriter) {
        assert_true(device_attention(typewriter, &error));
        machine_run(&system->machine, RUN_GOAL_NONE);
    }
    if (given->press)
        ibm_interrupt_key(system);
    if (given->restart)
        ibm_restart(system);
    ibm_start(system);
}

/* Takes the old PSW apart by the manuals' figures, not by the code under test. */
static void read_ending(Trial *trial, uint32_t old)
{
    static const uint32_t ec_codes[] = {
        [OLD_EXTERNAL] = 132, [OLD_SVC] = 136, [OLD_PROGRAM] = 140, [OLD_IO] = 184};
    CaseState *found = &trial->found;
    const uint8_t *psw = found->storage + old;
    bool extended = is_extended(trial, load_be64(psw));
    const uint8_t *code = extended ? found->storage + ec_codes[old] : psw;

    found->ending[0] = (uint8_t)old;
    memcpy(found->ending + 1, code + 2, 2);
    memcpy(found->psw, psw, 2);
    memcpy(found->ia, psw + 5, 3);
    found->ilc = extended ? code[1] >> 1 : psw[4] >> 6;
    found->cc = psw[extended ? 2 : 4] >> 4 & 3;
    found->mask = psw[extended ? 2 : 4] & 15;
}

static void capture(Trial *trial, const IbmSystem *system)
{
    CaseState *found = &trial->found;

    memcpy(found, &trial->given.value, offsetof(CaseState, gr));
    for (uint32_t r = 0; r < 16; r++) {
        store_be32(found->gr[r], system->cpu.gr[r]);
        store_be32(found->cr[r], system->cpu.cr[r]);
        store_be64(found->fpr[r / 4], system->cpu.fpr[r / 4]);
    }
    memcpy(found->keys, system->storage.keys, sizeof found->keys);
    memcpy(found->top, system->storage.bytes + (CASE_TOP_BLOCK & system->cpu.address_mask),
           sizeof found->top);
    memcpy(found->storage, system->storage.bytes, sizeof found->storage);
    read_ending(trial, system->cpu.psw.address);
}

static bool run_round(Trial *trial, IbmSystem *system, bool is_judged)
{
    RunGoal goal = RUN_GOAL_NONE;

    goal.instructions = system->machine.instructions + MOST_INSTRUCTIONS;
    goal.host_deadline = outside_monotonic_time() + UINT64_C(20000000000);
    set_up(trial, system);
    press_keys(trial, system);
    if (machine_run(&system->machine, goal) != STOP_DISABLED_WAIT ||
        system->cpu.psw.address > OLD_IO) {
        buffer_printf(&trial->differences, "    it does not end\n");
        return false;
    }
    if (!is_judged)
        return true;
    capture(trial, system);
    return case_pattern_matches(&trial->expected, &trial->found, &trial->differences);
}

static bool run_rounds(Trial *trial, IbmSystem *system, Engine engine)
{
    uint32_t unjudged = engine == ENGINE_AUTO ? ROUNDS_TO_GET_HOT : 0;
    bool varies_cc = !trial->given.known.cc;
    bool keeps_cc = !strstr(buffer_text(&trial->item->results), "cc=");
    bool passed = true;

    for (uint32_t round = 0; passed && round < unjudged + CONDITION_CODES; round++) {
        if (varies_cc)
            trial->given.value.cc = round % CONDITION_CODES;
        if (keeps_cc)
            trial->expected.value.cc = trial->given.value.cc;
        passed = run_round(trial, system, round >= unjudged || trial->given.value.once);
        if (trial->given.value.once)
            break;
    }
    return passed;
}

/* What the translator learned from one case must not steer it in the next. */
static void forget(IbmSystem *system)
{
    ibm_reset(system, false);
    if (system->translator) {
        translator_code_changed(system->translator, 0, CASE_STORAGE);
        translator_flush(system->translator);
    }
}

static bool run_on_engine(Trial *trial, Engine engine, IbmSystem **kept)
{
    bool is_special = trial->given.value.once || needs_top(trial);
    IbmSystem *system = *kept && !is_special ? *kept : create_system(trial, engine);
    bool passed = run_rounds(trial, system, engine);

    if (is_special) {
        machine_destroy(&system->machine);
    } else {
        forget(system);
        *kept = system;
    }
    return passed;
}

static bool has_its_instructions(const Case *item, const Model *model)
{
    for (uint32_t at = 0; CASE_ORIGIN + at < item->end; at += length_at(item, at))
        if (row_at(item, model, at) != row_at(item, item->language, at))
            return false;
    return true;
}

static bool applies(const Case *item, const Model *model)
{
    Buffer word = {0};
    const char *models = buffer_text(&item->models);

    buffer_printf(&word, " %s ", model->name);

    bool named = strstr(models, buffer_text(&word)) ||
                 (strcmp(models, " all ") == 0 &&
                  (!(model->features & FEATURE_NSSC) || has_its_instructions(item, model)));

    buffer_free(&word);
    return named;
}

static bool run_case(Trial *trial, const char *path)
{
    const Case *item = trial->item;
    size_t runs = 0;

    if (!prepare_given(trial) || !prepare_expected(trial))
        fail_msg("%s:%zu: a setting is malformed", path, item->line);
    for (size_t i = 0; i < (size_t)MODELS * ENGINES; i++) {
        Engine engine = (Engine)((i + ENGINE_INTERPRET) % ENGINES);

        trial->model = ibm_model_named(model_names[i / ENGINES]);
        if (!applies(item, trial->model))
            continue;
        runs++;
        if (!run_on_engine(trial, engine, &trial->kept[i / ENGINES][engine])) {
            print_error("%s:%zu:\n%s(%s, %s)\n%s", path, item->line, buffer_text(&item->statements),
                        trial->model->name, engine_names[engine], buffer_text(&trial->differences));
            buffer_free(&trial->differences);
            return false;
        }
    }
    assert_true(runs > 0);
    return true;
}

static void run_file(void **state)
{
    const char *path = *state;
    Cases cases = cases_read(path);
    Trial *trial = memory_allocate(1, sizeof *trial);
    size_t failures = 0;

    assert_true(cases.count > 0);
    for (trial->item = cases.items; trial->item < cases.items + cases.count; trial->item++)
        failures += !run_case(trial, path);
    for (size_t i = 0; i < (size_t)MODELS * ENGINES; i++)
        if (trial->kept[i / ENGINES][i % ENGINES])
            machine_destroy(&trial->kept[i / ENGINES][i % ENGINES]->machine);
    free(trial);
    cases_free(&cases);
    assert_int_equal(failures, 0);
}

static void note_rows(const Case *item, const Model *model, bool *is_tried)
{
    for (uint32_t at = 0; CASE_ORIGIN + at < item->end; at += length_at(item, at))
        if (row_at(item, model, at))
            is_tried[instruction_id(row_at(item, model, at))] = true;
}

/* Its manual counts 171, in section 1.1. */
static void every_instruction_of_the_nssc2_has_a_case(void **state)
{
    const glob_t *files = *state;
    const Model *model = ibm_model_named("nssc2");
    bool is_tried[INSTRUCTION_COUNT] = {false};
    size_t count = 0;

    for (size_t i = 0; i < files->gl_pathc; i++) {
        Cases cases = cases_read(files->gl_pathv[i]);

        for (const Case *item = cases.items; item < cases.items + cases.count; item++)
            if (applies(item, model))
                note_rows(item, model, is_tried);
        cases_free(&cases);
    }
    for (size_t id = 0; id < INSTRUCTION_COUNT; id++) {
        if (!(ibm_instructions[id].feature & model->features))
            continue;
        count++;
        if (!is_tried[id])
            fail_msg("%s has no case", ibm_instructions[id].mnemonic);
    }
    assert_int_equal(count, 171);
}

/* An argument is a pattern of other files to run. */
int main(int count, char **arguments)
{
    return case_files_run(
        count > 1 ? arguments[1] : NULL, "conformance", run_file,
        (struct CMUnitTest)cmocka_unit_test(every_instruction_of_the_nssc2_has_a_case));
}
