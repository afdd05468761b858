#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/buffer.h"
#include "ferrite.h"
#include "media/file.h"
#include "unit.h"

enum {
    PROGRAM = 0x400
};

/* Adds 100, 99, ... 1 in register 2, and enters a disabled wait: 203 instructions. */
static const char summation[] = "41100064 1B22 1A21 46100406 82000410 0002000000000ABC";

static void put(Ferrite *ferrite, uint32_t address, const char *digits)
{
    uint8_t bytes[80];

    assert_true(ferrite_write(ferrite, address, bytes, (uint32_t)unit_hex(digits, bytes)));
}

static Ferrite *start_summation(const char *machine, FerriteEngine engine)
{
    FerriteOptions options = {
        .machine = machine, .storage_size = 65536, .engine = engine, .virtual_clock = true};
    Ferrite *ferrite = ferrite_create(&options, NULL);

    assert_non_null(ferrite);
    put(ferrite, PROGRAM, summation);
    ferrite_start(ferrite, PROGRAM);
    return ferrite;
}

TEST(two_machines_take_turns_without_touching_each_other)
{
    Ferrite *first = start_summation("s370", FERRITE_ENGINE_TRANSLATE);
    Ferrite *second = start_summation("s360", FERRITE_ENGINE_INTERPRET);
    FerriteState state;

    put(second, PROGRAM + 2, "00C8");
    for (int turn = 0; turn < 20; turn++) {
        assert_int_equal(ferrite_run(first, 10), FERRITE_LIMIT);
        assert_int_equal(ferrite_run(second, 10), FERRITE_LIMIT);
    }
    assert_int_equal(ferrite_run(first, 1000), FERRITE_DISABLED_WAIT);
    ferrite_inspect(first, &state);
    assert_int_equal(state.general[2], 100 * 101 / 2);
    assert_int_equal(state.instructions, 203);
    assert_int_equal(state.psw & 0xFFFFFF, 0xABC);
    assert_true(ferrite_destroy(first, NULL));

    assert_int_equal(ferrite_run(second, 1000), FERRITE_DISABLED_WAIT);
    ferrite_inspect(second, &state);
    assert_int_equal(state.general[2], 200 * 201 / 2);
    assert_true(ferrite_destroy(second, NULL));
}

TEST(the_hash_follows_the_state_and_not_the_engine)
{
    Ferrite *first = start_summation("s370", FERRITE_ENGINE_TRANSLATE);
    Ferrite *second = start_summation("s370", FERRITE_ENGINE_INTERPRET);

    ferrite_run(first, 50);
    ferrite_run(second, 49);
    assert_true(ferrite_state_hash(first) != ferrite_state_hash(second));
    ferrite_run(second, 1);
    assert_int_equal(ferrite_state_hash(first), ferrite_state_hash(second));
    ferrite_destroy(first, NULL);
    ferrite_destroy(second, NULL);
}

static void collect(void *text, uint16_t device, const char *piece, size_t size)
{
    assert_int_equal(device, 0x009);
    buffer_append(text, piece, size);
}

TEST(a_deck_is_loaded_and_its_typing_is_delivered)
{
    char path[] = "/tmp/ferrite-api-XXXXXX";
    uint8_t cards[160] = {0};
    Buffer typed = {0};
    FerriteError error;
    Ferrite *ferrite =
        ferrite_create(&(FerriteOptions){.output = collect, .context = &typed}, NULL);

    close(mkstemp(path));
    unit_hex("0000000000000400 0200040020000050", cards);
    /* The CAW, SIO 009 and a disabled wait; then the CAW's value, the PSW, the CCW and "HI". */
    unit_hex("D20300480414 9C000009 82000418 000000000000 00000420 0002000000000000"
             "0900042820000002 C8C9",
             cards + 80);
    assert_true(file_write(path, cards, sizeof cards, &(Error){0}));
    assert_true(ferrite_attach(ferrite, 0x00C, "3505", (const char *[]){path, NULL}, &error));
    unlink(path);
    assert_true(ferrite_attach(ferrite, 0x009, "3215", NULL, &error));
    assert_false(ferrite_attach(ferrite, 0x009, "3215", NULL, &error));
    assert_true(ferrite_ipl(ferrite, 0x00C, 60, &error));
    assert_int_equal(typed.length, 0);
    assert_int_equal(ferrite_run(ferrite, 1000), FERRITE_DISABLED_WAIT);
    assert_string_equal(buffer_text(&typed), "HI\n");
    assert_true(ferrite_destroy(ferrite, &error));
    buffer_free(&typed);
}

TEST(mistakes_are_refused_with_their_cause)
{
    FerriteError error;
    uint8_t bytes[2];

    assert_null(ferrite_create(&(FerriteOptions){.machine = "pdp11"}, &error));
    assert_non_null(strstr(error.message, "pdp11"));

    Ferrite *ferrite = ferrite_create(&(FerriteOptions){.storage_size = 8192}, &error);

    assert_int_equal(ferrite_run(ferrite, 1), FERRITE_STOPPED);
    assert_false(ferrite_ipl(ferrite, 0x123, 60, &error));
    assert_non_null(strstr(error.message, "123"));
    assert_false(ferrite_type(ferrite, 0x009, "", &error));
    assert_true(ferrite_read(ferrite, 8190, bytes, 2));
    assert_false(ferrite_read(ferrite, 8191, bytes, 2));
    assert_false(ferrite_write(ferrite, UINT32_MAX, bytes, 2));
    ferrite_destroy(ferrite, NULL);
}

typedef struct Sensor {
    Ferrite *ferrite;
    uint16_t command;
    uint16_t word;
} Sensor;

/* Answers a command with a burst of two samples, and an interruption. */
static uint16_t sense(void *context, uint16_t command, uint16_t word)
{
    Sensor *sensor = context;
    uint16_t samples[] = {word, (uint16_t)(3 * word)};

    sensor->command = command;
    sensor->word = word;
    assert_int_equal(ferrite_nssc_buffered(sensor->ferrite, 9, FERRITE_INPUT, samples, 2), 2);
    assert_true(ferrite_nssc_interrupt(sensor->ferrite, 9, 5));
    return 0xBEEF;
}

TEST(a_device_of_ones_own_feeds_an_nssc2)
{
    FerriteOptions options = {.machine = "nssc2", .virtual_clock = true};
    Sensor sensor = {.ferrite = ferrite_create(&options, NULL)};
    Ferrite *ferrite = sensor.ferrite;
    uint16_t words[2] = {0x1234};
    uint8_t bytes[4];
    FerriteState state;

    put(ferrite, 72, "00000200");
    put(ferrite, 88, "80000000 00000408");  /* the timer: go on */
    put(ferrite, 120, "00000000 0000040C"); /* the device: likewise */
    put(ferrite, 0x248, "0600 FFFE");
    put(ferrite, 0x500, "01020000 00000000 00020000 00000000 0009 FF93");
    /* TMRS, wait; SIO; LS and AS of the samples, and stop. */
    put(ferrite, PROGRAM, "A4310510 82000500 A5120512 74300600 53300602 82000508");
    assert_true(ferrite_nssc_connect(ferrite, 9, sense, &sensor));
    assert_false(ferrite_nssc_connect(ferrite, 16, sense, &sensor));
    assert_false(ferrite_nssc_interrupt(ferrite, 9, 0));
    assert_int_equal(ferrite_nssc_buffered(ferrite, 9, FERRITE_INPUT, words, 1), 0); /* stopped */
    ferrite_start(ferrite, PROGRAM);

    assert_int_equal(ferrite_run_for(ferrite, 10 * 112640 - 100), FERRITE_LIMIT);
    assert_int_equal(sensor.command, 0);
    assert_int_equal(ferrite_run_for(ferrite, 10000), FERRITE_DISABLED_WAIT);
    assert_int_equal(sensor.command, 0xFF93);
    assert_int_equal(sensor.word, 0xFFFF);
    ferrite_inspect(ferrite, &state);
    assert_int_equal(state.general[2], 0xBEEF);
    assert_int_equal(state.general[3], 0xFFFC);
    assert_true(ferrite_read(ferrite, 56, bytes, 4));
    assert_memory_equal(bytes, "\x80\x00\x20\x95", 4);

    assert_int_equal(ferrite_nssc_dma(ferrite, 0xFFFFE, FERRITE_INPUT, words, 2), 1);
    assert_int_equal(ferrite_nssc_dma(ferrite, 0x600, FERRITE_OUTPUT, words, 2), 2);
    assert_int_equal(words[1], 0xFFFD);
    assert_true(ferrite_destroy(ferrite, NULL));
}

TEST(only_an_nssc2_has_places_for_such_devices)
{
    Ferrite *ferrite = start_summation("s370", FERRITE_ENGINE_AUTO);
    uint16_t word = 0;

    assert_false(ferrite_nssc_connect(ferrite, 9, sense, NULL));
    assert_int_equal(ferrite_nssc_dma(ferrite, 0, FERRITE_INPUT, &word, 1), 0);
    assert_true(ferrite_destroy(ferrite, NULL));
}

TEST(an_1100_has_words_and_registers_of_its_own)
{
    static const uint64_t program[] = {0140000000015, 0742400000077}; /* AA A0,A1 and HJ 077 */
    Ferrite *ferrite = ferrite_create(&(FerriteOptions){.machine = "u1100"}, NULL);
    Ferrite *other = ferrite_create(&(FerriteOptions){0}, NULL);
    FerriteU1100Registers registers = {.stack = {[12] = 2, [13] = 3}};
    FerriteState state;
    uint64_t word;

    assert_true(ferrite_u1100_write(ferrite, 01000, program, 2));
    assert_true(ferrite_u1100_set_registers(ferrite, &registers));
    ferrite_start(ferrite, 01000);
    assert_int_equal(ferrite_run(ferrite, 100), FERRITE_STOPPED);
    ferrite_inspect(ferrite, &state);
    assert_int_equal(state.psw, 077);
    assert_int_equal(state.instructions, 2);
    assert_true(ferrite_u1100_get_registers(ferrite, &registers));
    assert_int_equal(registers.stack[12], 5);
    assert_true(ferrite_u1100_read(ferrite, 01001, &word, 1));
    assert_int_equal(word, program[1]);
    assert_false(ferrite_u1100_read(ferrite, 524288, &word, 1));
    assert_false(ferrite_read(ferrite, 0, &word, 1));
    assert_false(ferrite_nssc_interrupt(ferrite, 1, 1));
    assert_false(ferrite_u1100_read(other, 0, &word, 1));
    assert_false(ferrite_u1100_get_registers(other, &registers));
    assert_true(ferrite_attach(ferrite, 0x200, "LINE", NULL, NULL));
    assert_true(ferrite_type(ferrite, 0x200, "text", NULL));
    assert_false(ferrite_ipl(ferrite, 0x180, 1, NULL));
    assert_true(ferrite_destroy(ferrite, NULL) && ferrite_destroy(other, NULL));
}

static FerriteEnding end_as_told(void *context, uint8_t command, uint8_t *bytes, size_t *count)
{
    assert_int_equal(command, 0x02);
    bytes[0] = 0xC1;
    *count = 1;
    return *(FerriteEnding *)context;
}

TEST(a_device_of_ones_own_gives_data_and_status_to_a_channel)
{
    static const struct {
        FerriteEnding ending;
        uint8_t status, data;
    } cases[] = {{FERRITE_DONE, 0x0C, 0xC1},
                 {FERRITE_UNIT_EXCEPTION, 0x0D, 0},
                 {FERRITE_UNIT_CHECK, 0x0E, 0}};

    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        Ferrite *ferrite = start_summation("s370", FERRITE_ENGINE_AUTO);
        FerriteEnding ending = cases[i].ending;
        uint8_t status = 0;
        uint8_t data = 0;

        assert_true(ferrite_connect(ferrite, 0x0E0, end_as_told, &ending, NULL));
        assert_false(ferrite_connect(ferrite, 0x0E0, end_as_told, &ending, NULL));
        put(ferrite, 0x48, "00000418");
        /* SIO, TIO until it is not busy, and a disabled wait; then a CCW that reads to 500. */
        put(ferrite, PROGRAM,
            "9C0000E0 9D0000E0 47200404 82000410 0002000000000ABC 0200050020000001");
        assert_int_equal(ferrite_run(ferrite, 100000), FERRITE_DISABLED_WAIT);
        assert_true(ferrite_read(ferrite, 0x44, &status, 1) &&
                    ferrite_read(ferrite, 0x500, &data, 1));
        assert_int_equal(status, cases[i].status);
        assert_int_equal(data, cases[i].data);
        assert_true(ferrite_destroy(ferrite, NULL));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_1100_has_words_and_registers_of_its_own),
        cmocka_unit_test(a_device_of_ones_own_feeds_an_nssc2),
        cmocka_unit_test(a_device_of_ones_own_gives_data_and_status_to_a_channel),
        cmocka_unit_test(only_an_nssc2_has_places_for_such_devices),
        cmocka_unit_test(two_machines_take_turns_without_touching_each_other),
        cmocka_unit_test(the_hash_follows_the_state_and_not_the_engine),
        cmocka_unit_test(a_deck_is_loaded_and_its_typing_is_delivered),
        cmocka_unit_test(mistakes_are_refused_with_their_cause),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
