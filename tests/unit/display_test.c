/* The 3270 data stream and keyboard. Expected bytes follow from the codes of the orders. */
#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "devices/display/data_stream.h"
#include "devices/display/keys.h"
#include "unit.h"

/* An input field at 1 to 4, a protected one with "P" at 6, and input from 9 to 11 before a skip. */
#define FORM "C3 1D40 13 C1C2 1140C5 1D60 D7 1140C8 1D40 C3 11404C 1DF0"

static Screen *new_screen(void)
{
    Screen *screen = memory_allocate(1, sizeof *screen);

    screen_set_alternate(screen, screen_size_of_model(5));
    screen_restore_keyboard(screen);
    return screen;
}

static Buffer hex_bytes(const char *hex)
{
    Buffer bytes = {0};

    buffer_truncate(&bytes, unit_hex(hex, buffer_extend(&bytes, strlen(hex) + 1)));
    return bytes;
}

static Stream stream_of(const Buffer *bytes)
{
    return (Stream){(const uint8_t *)buffer_text(bytes), bytes->length};
}

static void assert_record(Buffer *record, const char *hex)
{
    Buffer expected = hex_bytes(hex);

    assert_int_equal(record->length, expected.length);
    assert_memory_equal(buffer_text(record), buffer_text(&expected), expected.length);
    buffer_free(&expected);
    buffer_free(record);
}

static WriteResult write_hex(Screen *screen, StreamCommand command, const char *hex)
{
    Buffer bytes = hex_bytes(hex);
    WriteResult result = {0};

    stream_write(screen, command, stream_of(&bytes), &result);
    buffer_free(&bytes);
    return result;
}

static Screen *new_form(void)
{
    Screen *screen = new_screen();

    assert_null(write_hex(screen, STREAM_ERASE_WRITE, FORM).fault);
    return screen;
}

static void assert_buffer_begins(const Screen *screen, const char *hex)
{
    Buffer expected = hex_bytes(hex);
    Buffer record = {0};

    stream_read_buffer(screen, screen->aid, 0, &record);
    buffer_truncate(&record, expected.length);
    assert_record(&record, hex);
    buffer_free(&expected);
}

static void assert_modified(const Screen *screen, const char *hex)
{
    Buffer record = {0};

    stream_read_modified(screen, screen->aid, false, &record);
    assert_record(&record, hex);
}

static bool press(Screen *screen, const char *name)
{
    Key key;

    assert_true(key_named(name, &key, &(Error){{0}}));
    return key_press(screen, key);
}

TEST(addresses_are_coded_as_graphics)
{
    Buffer codes = {0};

    for (unsigned bits = 0; bits < 64; bits++)
        buffer_append_byte(&codes, stream_graphic(bits));
    assert_record(&codes, "40C1C2C3C4C5C6C7C8C94A4B4C4D4E4F 50D1D2D3D4D5D6D7D8D95A5B5C5D5E5F"
                          "6061E2E3E4E5E6E7E8E96A6B6C6D6E6F F0F1F2F3F4F5F6F7F8F97A7B7C7D7E7F");
}

TEST(program_tab_erases_only_after_data)
{
    Screen *screen = new_form();

    write_hex(screen, STREAM_WRITE, "40 1140C1 05 F1");
    assert_buffer_begins(screen, "6040C1 1D40 C1C20000 1D60 D700 1D40 F1");
    write_hex(screen, STREAM_WRITE, "40 1140C1 F2 05 F3");
    assert_buffer_begins(screen, "6040C1 1D40 F2000000 1D60 D700 1D40 F3");
    write_hex(screen, STREAM_WRITE, "40 1140C9 05 13");
    assert_int_equal(screen->cursor, 0);
    free(screen);
}

TEST(erasing_spares_protected_fields)
{
    Screen *screen = new_form();

    write_hex(screen, STREAM_WRITE, "40 1140C2 12404A");
    assert_buffer_begins(screen, "6040C1 1D40 C1000000 1D60 D700 1D40 00");
    assert_true(press(screen, "1,10") && press(screen, "eraseeof") && press(screen, "enter"));
    write_hex(screen, STREAM_ERASE_UNPROTECTED, "");
    assert_buffer_begins(screen, "6040C1 1D40 00000000 1D60 D700 1D40 00");
    assert_false(screen->is_locked);
    free(screen);
}

TEST(a_read_gives_modified_fields_without_nulls)
{
    Screen *screen = new_form();

    assert_modified(screen, "6040C1");
    assert_true(press(screen, "delete") && press(screen, "1,5"));
    assert_true(key_press(screen, (Key){KEY_CHARACTER, 0xF9}));
    assert_false(key_press(screen, (Key){KEY_CHARACTER, 0xF9}));
    assert_true(press(screen, "tab") && press(screen, "pf12"));
    assert_modified(screen, "7C40C9 1140C1 C2F9");
    assert_true(press(screen, "backtab") && press(screen, "PA2"));
    assert_modified(screen, "6E");
    write_hex(screen, STREAM_WRITE, "C3");
    assert_modified(screen, "6040C1");
    assert_true(press(screen, "clear") && key_press(screen, (Key){KEY_CHARACTER, 0xC1}));
    assert_true(press(screen, "enter"));
    assert_modified(screen, "7D40C1 C1");
    free(screen);
}

TEST(the_reply_mode_decides_which_attributes_are_read)
{
    Screen *screen = new_screen();

    write_hex(screen, STREAM_WRITE_STRUCTURED,
              "00040380 0000 4000F1C3 2902C0C142F2 2841F4 C1 280000 08C5");
    assert_int_equal(screen_size(screen).columns, 132);
    assert_buffer_begins(screen, "604040 1DC1 C1 08C5 00");
    write_hex(screen, STREAM_WRITE_STRUCTURED, "0005090001");
    assert_buffer_begins(screen, "604040 2902C0C142F2 C1 08C5 00");
    write_hex(screen, STREAM_WRITE_STRUCTURED, "000609000241");
    assert_modified(screen, "604040 1140C1 2841F4 C1 284100 08C5");
    free(screen);
}

TEST(a_query_tells_the_sizes)
{
    Screen *screen = new_screen();
    WriteResult result = write_hex(screen, STREAM_WRITE_STRUCTURED, "000701FF0300A6");
    ScreenSize size;

    assert_record(&result.reply, "88 001181A6 0000 0B0100 00500018 0084001B");
    result = write_hex(screen, STREAM_WRITE_STRUCTURED, "000701FF0300B0");
    assert_record(&result.reply, "88 000481FF");
    result = write_hex(screen, STREAM_WRITE_STRUCTURED, "000501FF02");
    assert_true(stream_find_size(stream_of(&result.reply), &size));
    assert_int_equal(size.rows, 27);
    buffer_free(&result.reply);
    free(screen);
}

TEST(faults_stop_a_write)
{
    Screen *screen = new_screen();

    assert_non_null(write_hex(screen, STREAM_ERASE_WRITE, "C3 C1 110780 C2").fault);
    assert_buffer_begins(screen, "604040 C100");
    assert_non_null(write_hex(screen, STREAM_WRITE, "C3 2902C060").fault);
    assert_non_null(write_hex(screen, STREAM_WRITE, "C3 2C00").fault);
    assert_non_null(write_hex(screen, STREAM_WRITE_STRUCTURED, "000901FF02").fault);
    assert_true(write_hex(screen, STREAM_WRITE_STRUCTURED, "00040C00").has_unknown);
    free(screen);
}

/* Mostly orders and small numbers, so that a stream gets some way before its first fault. */
static void make_noise(uint64_t *seed, Buffer *noise)
{
    static const uint8_t likely[] = {0,    0,    1,    1,    2,    3,    5,    8,    9,   0x11,
                                     0x12, 0x13, 0x1D, 0x28, 0x29, 0x2C, 0x3C, 0x40, 0x42};

    buffer_truncate(noise, 0);
    for (uint64_t count = unit_random(seed) % 40; count > 0; count--) {
        uint64_t choice = unit_random(seed) % (COUNT_OF(likely) + 5);

        buffer_append_byte(noise,
                           choice < COUNT_OF(likely) ? likely[choice] : (uint8_t)unit_random(seed));
    }
}

TEST(noise_leaves_the_addresses_on_the_screen)
{
    static const StreamCommand commands[] = {STREAM_WRITE, STREAM_WRITE, STREAM_ERASE_WRITE,
                                             STREAM_ERASE_WRITE_ALTERNATE, STREAM_WRITE_STRUCTURED};
    Screen *screen = new_screen();
    Buffer noise = {0};
    uint64_t seed = 1;

    for (unsigned round = 0; round < 20000; round++) {
        WriteResult result = {0};

        make_noise(&seed, &noise);
        stream_write(screen, commands[unit_random(&seed) % COUNT_OF(commands)], stream_of(&noise),
                     &result);
        stream_copy_modified(screen, stream_of(&noise));
        key_press(screen, (Key){(KeyKind)(unit_random(&seed) % KEY_RESET), 0xC1});
        buffer_free(&result.reply);
        assert_true(MAX(screen->cursor, screen->address) < screen_cell_count(screen));
    }
    buffer_free(&noise);
    free(screen);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(addresses_are_coded_as_graphics),
        cmocka_unit_test(program_tab_erases_only_after_data),
        cmocka_unit_test(erasing_spares_protected_fields),
        cmocka_unit_test(a_read_gives_modified_fields_without_nulls),
        cmocka_unit_test(the_reply_mode_decides_which_attributes_are_read),
        cmocka_unit_test(a_query_tells_the_sizes),
        cmocka_unit_test(faults_stop_a_write),
        cmocka_unit_test(noise_leaves_the_addresses_on_the_screen),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
