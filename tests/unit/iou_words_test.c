/* Word channels and their status tables (the 1100/80 manual's section 6), the drum and the line. */
#include "iou_rig.h"

enum {
    DRUM = WORD + 0x80,
    LINE = ESI + 0x05,
    HALF_LINE = ESI + 0x41,
    FUNCTIONS = 0500,
};

static Word coded(Word code, Word detail)
{
    return code << 30 | detail;
}

static Word ascii(const char *four)
{
    return (Word)four[0] << 27 | (Word)four[1] << 18 | (Word)four[2] << 9 | (Word)four[3];
}

/* Adds a CCW that forces one function. */
static void function(IouRig *rig, Word word, Word flags)
{
    uint32_t address = FUNCTIONS + rig->next_ccw - LIST;

    rig->words[address] = word;
    ccw(rig, CONTROL, address, flags | 1);
}

static void assert_external(IouRig *rig, Word count, Word status)
{
    assert_list_ends(rig, DRUM, ATTENTION | count);
    assert_int_equal(csw_of(rig, 2), status);
}

static void add_drum(IouRig *rig)
{
    add_device(rig, DRUM, "DRUM", "drum", "words=4K");
}

/* Section 6.23, with the list placed to end at 62 as there. The drum shows what it was sent. */
IOU_TEST(the_isi_example)
{
    static const Word sent[] = {7, 7, 7, 7, 0x29, 0x28, 0x27};

    add_drum(rig);
    rig->words[0x10] = coded(002, 100);
    rig->words[0x11] = coded(042, 100);
    rig->words[0x20] = 7;
    for (uint32_t i = 0x27; i <= 0x29; i++)
        rig->words[i] = i;
    rig->next_ccw = 0xA2;
    ccw(rig, CONTROL, 0x10, CC | 1);
    ccw(rig, TIC, 0x5A, 0);
    rig->next_ccw = 0x5A;
    ccw(rig, WRITE, 0x20, CD | DAL | PCI | 4);
    ccw(rig, 0, 0x29, CC | DAD | 3);
    ccw(rig, CONTROL, 0x11, CC | PCI | 1);
    ccw(rig, READ, 0x30, SK | MON | 2);
    assert_int_equal(instruct(rig, SIOF, DRUM, 0xA2), 0);
    settle(rig);
    assert_normal(rig, DRUM, MONITOR | PCI_STATUS);
    assert_int_equal(csw_of(rig, 0), (Word)0x80 << 24 | 0x62);
    assert_int_equal(rig->words[0x30], 0);
    rig->next_ccw = LIST;
    function(rig, coded(042, 100), CC);
    ccw(rig, READ, DATA, MON | 7);
    assert_list_ends(rig, DRUM, MONITOR);
    assert_memory_equal(rig->words + DATA, sent, sizeof sent);
}

/* Table 6-10. */
IOU_TEST(without_monitor_a_list_ends_in_silence)
{
    add_drum(rig);
    function(rig, coded(042, 0), CC | MON);
    ccw(rig, READ, DATA, 1000);
    start_list(rig, DRUM);
    settle(rig);
    assert_int_equal(take_interrupt(rig), INTERRUPT_NONE);
    assert_int_equal(instruct(rig, TSC, DRUM, 0), 0);
    ccw(rig, READ, DATA, PCI | 1);
    assert_list_ends(rig, DRUM, PCI_STATUS);
}

IOU_TEST(an_external_interrupt_ends_the_list)
{
    add_drum(rig);
    function(rig, coded(042, 4090), CC);
    ccw(rig, READ, DATA, CC | EIC | 10);
    assert_external(rig, 4, coded(034, 4096));
    function(rig, coded(042, 4096), CC);
    ccw(rig, READ, DATA, 10);
    assert_external(rig, 10, coded(054, 4096));
    function(rig, coded(077, 0), 0);
    assert_external(rig, 0, coded(050, 4096));
}

IOU_TEST(an_interrupt_waits_behind_status_and_collides_with_siof)
{
    add_drum(rig);
    function(rig, coded(033, 0), MON);
    assert_list_ends(rig, DRUM, MONITOR);
    assert_list_ends(rig, DRUM, ATTENTION | SIOF_CHECK);
    assert_int_equal(csw_of(rig, 2), coded(040, 0));
}

IOU_TEST(the_drum_searches)
{
    add_drum(rig);
    rig->words[DATA] = 0123;
    rig->words[DATA + 1] = WORD_MASK;
    function(rig, coded(002, 3000), CC);
    ccw(rig, WRITE, DATA, MON | 2);
    assert_list_ends(rig, DRUM, MONITOR);
    function(rig, coded(045, 5), CC);
    function(rig, WORD_MASK, 0);
    assert_external(rig, 0, coded(005, 3001));
    function(rig, coded(045, 3001), CC);
    function(rig, 0123, 0);
    assert_external(rig, 0, coded(034, 4096));
    function(rig, coded(046, 0), CC);
    function(rig, 0123, CC);
    ccw(rig, READ, DATA + 2, MON | 2);
    assert_list_ends(rig, DRUM, MONITOR);
    assert_memory_equal(rig->words + DATA, rig->words + DATA + 2, 2 * sizeof(Word));
}

/* Version 1 of the file's format must always be readable. */
IOU_TEST(a_protected_drum_of_version_1_is_only_read)
{
    uint8_t file[16 + 1024 * 5] = {0};

    unit_hex("46455252 4452554D 00000001 00000400 0000000001 0FEDCBA987", file);
    put_file("drum", file, sizeof file);
    add_device(rig, DRUM, "DRUM", "drum", "ro");
    function(rig, coded(040, 9), CC);
    ccw(rig, READ, DATA, MON | 2);
    assert_list_ends(rig, DRUM, MONITOR);
    assert_int_equal(rig->words[DATA], 1);
    assert_int_equal(rig->words[DATA + 1], 0xFEDCBA987);
    function(rig, coded(002, 7), CC);
    ccw(rig, WRITE, DATA, 2);
    assert_external(rig, 2, coded(014, 7));
}

IOU_TEST(a_word_channel_has_program_checks_of_its_own)
{
    add_drum(rig);
    ccw(rig, SENSE, DATA, 1);
    assert_list_ends(rig, DRUM, PROGRAM_CHECK | 1);
    ccw(rig, BACKWARD, DATA, 1);
    assert_list_ends(rig, DRUM, PROGRAM_CHECK | 1);
    function(rig, coded(042, 0), CC);
    ccw(rig, READ, USUAL_WORDS - 2, 5);
    assert_list_ends(rig, DRUM, PROGRAM_CHECK | 3);
    start_table(rig, ESI, 8);
    ccw(rig, CONTROL, DATA, 2);
    start_list(rig, LINE);
    settle(rig);
    assert_int_equal(rig->words[TABLE + 1], PROGRAM_CHECK | 2);
}

/* Section 6.20. */
IOU_TEST(back_to_back_interfaces_move_a_block)
{
    function(rig, 012345, 0);
    start_list(rig, WORD + 0xC0);
    settle(rig);
    assert_normal(rig, WORD + 0xE0, ATTENTION);
    assert_int_equal(csw_of(rig, 2), 012345);
    for (uint32_t i = 0; i < 200; i++)
        rig->words[DATA + i] = i;
    ccw(rig, READ, TABLE + 199, DAD | MON | 200);
    start_list(rig, WORD + 0xE0);
    settle(rig);
    ccw(rig, WRITE, DATA, CD | 150);
    ccw(rig, 0, DATA + 150, 50);
    start_list(rig, WORD + 0xC0);
    settle(rig);
    assert_normal(rig, WORD + 0xE0, MONITOR);
    for (uint32_t i = 0; i < 200; i++)
        assert_int_equal(rig->words[TABLE + 199 - i], i);
}

IOU_TEST(esi_waits_for_a_table_and_begins_at_any_quarter)
{
    add_device(rig, LINE, "LINE", NULL, NULL);
    rig->words[DATA] = ascii("..ab");
    rig->words[DATA + 1] = ascii(".c\r\n");
    ccw(rig, WRITE | 2 << 4, DATA, CD | EOT | 2);
    ccw(rig, 1 << 4, DATA + 1, EOT | MON | 3);
    start_list(rig, LINE);
    settle(rig);
    assert_int_equal(rig->shown.length, 0);
    start_table(rig, ESI, 40);
    settle(rig);
    assert_string_equal(buffer_text(&rig->shown), "abc\n");
    assert_int_equal(rig->words[TABLE], 5 << 24 | (LIST + 4));
    assert_int_equal(rig->words[TABLE + 1], MONITOR);
    assert_int_equal(rig->words[TABLE + 5], ATTENTION);
    assert_int_equal(rig->words[TABLE + 6], coded(040, 0));
    assert_int_equal(take_interrupt(rig), 0205);
    assert_int_equal(iaw_of(rig), LINE);
    assert_int_equal(csw_of(rig, 0), 5 << 24 | (STCW + 2));
    assert_int_equal(csw_of(rig, 1), 32);
    assert_int_equal(take_interrupt(rig), INTERRUPT_NONE);
}

IOU_TEST(half_words_begin_on_the_right)
{
    Device *line = add_device(rig, HALF_LINE, "LINE", NULL, NULL);

    start_table(rig, ESI, 40);
    assert_true(device_type_line(line, "wxyz!", &(Error){0}));
    ccw(rig, READ, DATA, CD | 2);
    ccw(rig, 1 << 4, DATA + 1, 2);
    start_list(rig, HALF_LINE);
    settle(rig);
    assert_int_equal(rig->words[DATA], word_of_halves('x', 'w'));
    assert_int_equal(rig->words[DATA + 1], word_of_halves('y', 0));
    assert_int_equal(rig->words[DATA + 2], 'z');
    assert_int_equal(rig->words[TABLE + 2], coded(004, 2));
}

/* Section 6.8.3. */
IOU_TEST(an_external_interrupt_chains_to_the_ccw_after_the_next)
{
    Device *line = add_device(rig, LINE, "LINE", NULL, NULL);

    start_table(rig, ESI, 40);
    ccw(rig, READ, DATA, EIC | PCI | 8);
    ccw(rig, 0, 0, 0);
    ccw(rig, WRITE, DATA, 3);
    start_list(rig, LINE);
    settle(rig);
    assert_true(device_type_line(line, "hi!", &(Error){0}));
    settle(rig);
    assert_int_equal(rig->words[DATA], ascii("hi!\r"));
    assert_int_equal(rig->words[TABLE + 1], PCI_STATUS | 7);
    assert_int_equal(rig->words[TABLE + 5], ATTENTION | 4);
    assert_int_equal(rig->words[TABLE + 6], coded(004, 0));
    assert_string_equal(buffer_text(&rig->shown), "hi!");
}

static void press_request_key(IouRig *rig, Device *line)
{
    assert_true(device_attention(line, &(Error){0}));
    settle(rig);
}

/* Section 6.12. */
IOU_TEST(the_table_chains_and_then_overflows)
{
    Device *line = add_device(rig, LINE, "LINE", NULL, NULL);

    rig->next_ccw = STCW + 2;
    ccw(rig, TIC, LIST, 0);
    rig->next_ccw = LIST;
    ccw(rig, 0, DATA, PCI | 8);
    start_table(rig, ESI, CD | 4);
    press_request_key(rig, line);
    assert_int_equal(rig->words[TABLE + 2], coded(020, 0));
    press_request_key(rig, line);
    assert_int_equal(rig->words[DATA + 2], coded(020, 0));
    assert_normal(rig, 1 << 24 | ESI, PCI_STATUS | 4);
    press_request_key(rig, line);
    press_request_key(rig, line);
    assert_int_equal(rig->words[DATA + 10], 0);
    assert_normal(rig, 1 << 24 | ESI, PROGRAM_CHECK);
    assert_int_equal(take_interrupt(rig), 0205);
    start_table(rig, ESI, 4);
    press_request_key(rig, line);
    assert_int_equal(instruct(rig, LTCW, ESI, STCW), 1);
    assert_int_equal(csw_of(rig, 1), PROGRAM_CHECK);
}

IOU_TEST(ltcw_checks_the_first_stcw)
{
    static const struct {
        uint32_t channel, first, command, address;
        Word count;
    } rows[] = {
        {ESI, LIST + 1, 0, TABLE, 4},  {ESI, 07000000, 0, TABLE, 4},
        {ESI, LIST, 0, TABLE, 0},      {ESI, LIST, TIC, LIST, 4},
        {ESI, LIST, TIC, DATA + 1, 4}, {ESI, LIST, 0, TABLE + 2, 4},
        {ESI, LIST, 0, TABLE, 6},      {EXPANDED, LIST, 0, TABLE + 1, 2},
        {EXPANDED, LIST, 0, TABLE, 3},
    };

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        rig->next_ccw = LIST;
        ccw(rig, rows[i].command, rows[i].address, rows[i].count);
        assert_int_equal(instruct(rig, LTCW, rows[i].channel, rows[i].first), 1);
        assert_int_equal(csw_of(rig, 1) >> 16, PROGRAM_CHECK >> 16);
        assert_int_equal(take_interrupt(rig), INTERRUPT_NONE);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        IOU_CASE(the_isi_example),
        IOU_CASE(without_monitor_a_list_ends_in_silence),
        IOU_CASE(an_external_interrupt_ends_the_list),
        IOU_CASE(an_interrupt_waits_behind_status_and_collides_with_siof),
        IOU_CASE(the_drum_searches),
        IOU_CASE(a_protected_drum_of_version_1_is_only_read),
        IOU_CASE(a_word_channel_has_program_checks_of_its_own),
        IOU_CASE(back_to_back_interfaces_move_a_block),
        IOU_CASE(esi_waits_for_a_table_and_begins_at_any_quarter),
        IOU_CASE(half_words_begin_on_the_right),
        IOU_CASE(an_external_interrupt_chains_to_the_ccw_after_the_next),
        IOU_CASE(the_table_chains_and_then_overflows),
        IOU_CASE(ltcw_checks_the_first_stcw),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
