/* CCW lists on byte and block multiplexers (the 1100/80 manual's sections 6.5 to 6.16). */
#include "iou_rig.h"

#define NINE_BYTES "123456789ABCDEF011"
#define ONES WORD_MASK

static Word quarters(Word a, Word b, Word c, Word d)
{
    return a << 27 | b << 18 | c << 9 | d;
}

/* Reads over words of all ones. */
static void assert_read(IouRig *rig, uint32_t address, uint32_t command, Word rest, Word first,
                        Word second)
{
    rig->words[DATA] = rig->words[DATA + 1] = ONES;
    ccw(rig, command, DATA, rest);
    assert_list_ends(rig, address, ENDED);
    assert_int_equal(rig->words[DATA], first);
    assert_int_equal(rig->words[DATA + 1], second);
}

IOU_TEST(input_is_packed_from_the_left)
{
    add_puppet(rig, BLOCK, NINE_BYTES);
    add_puppet(rig, BYTE + 0x80, NINE_BYTES);
    assert_read(rig, BLOCK, READ, FA | 6, quarters(0x12, 0x34, 0x56, 0x78),
                quarters(0x9A, 0xBC, 0777, 0777));
    assert_read(rig, BLOCK, READ, FB | 8, 0226426703274, 0366000000000);
    assert_read(rig, BYTE + 0x80, READ, FB | 8, 0226426703274, 0366077777777);
    assert_read(rig, BLOCK, READ, FC | 9, 0x123456789, 0xABCDEF011);
}

/* Table 6-14. */
IOU_TEST(format_c_ends_on_any_boundary)
{
    add_puppet(rig, BLOCK, NINE_BYTES);
    assert_read(rig, BLOCK, READ, FC | 4, 0x123456780, ONES);
    assert_read(rig, BLOCK, READ, FC | 5, 0x123456789, ONES);
    assert_read(rig, BLOCK, READ, FC | 6, 0x123456789, 0xABC000000);
    ccw(rig, READ, DATA + 5, FC | CD | 5);
    assert_read(rig, BLOCK, 0, 4, 0xABCDEF011, ONES);
    assert_int_equal(rig->words[DATA + 5], 0x123456789);
    ccw(rig, READ, DATA + 5, FC | CD | 2);
    assert_read(rig, BLOCK, 0, 2, 0x567800000, ONES);
}

IOU_TEST(a_backward_read_fills_words_from_the_right)
{
    add_puppet(rig, BLOCK, "11F0DEBC9A78563412");
    ccw(rig, BACKWARD, DATA + 1, FC | DAD | 9);
    assert_list_ends(rig, BLOCK, ENDED);
    assert_int_equal(rig->words[DATA], 0x123456789);
    assert_int_equal(rig->words[DATA + 1], 0xABCDEF011);
    assert_read(rig, BLOCK, BACKWARD, FA | 2, quarters(0777, 0777, 0xF0, 0x11), ONES);
}

static void assert_written(IouRig *rig, Puppet *puppet, Word status, const char *hex)
{
    buffer_truncate(&puppet->received, 0);
    assert_list_ends(rig, puppet->device.address, status);
    assert_received(&puppet->received, hex);
}

IOU_TEST(output_is_unpacked_in_each_format)
{
    Puppet *puppet = add_puppet(rig, BLOCK, "");

    rig->words[DATA] = 0x123456789;
    rig->words[DATA + 1] = 0xABCDEF011;
    rig->words[DATA + 2] = quarters(1, 2, 3, 0xFF);
    ccw(rig, WRITE, DATA, FC | SK | 9);
    assert_written(rig, puppet, ENDED, NINE_BYTES);
    ccw(rig, WRITE, DATA, FC | 5);
    assert_written(rig, puppet, ENDED, "1234567891");
    ccw(rig, WRITE, DATA, FC | CD | 5);
    ccw(rig, 0, DATA + 1, FA | 1);
    assert_written(rig, puppet, ENDED, "123456789ABC");
    ccw(rig, WRITE, DATA, FB | 7);
    assert_written(rig, puppet, ENDED, "04 23 11 16 1E 09 2A");
    ccw(rig, WRITE, DATA + 2, FA | DAL | DAD | 6);
    assert_written(rig, puppet, ENDED, "010203FF0102");
}

IOU_TEST(only_a_byte_multiplexer_changes_format_in_a_data_chain)
{
    rig->words[DATA] = 0010203040506;
    ccw(rig, WRITE, DATA, FA | CD | 1);
    ccw(rig, 0, DATA, FB | 2);
    assert_written(rig, add_puppet(rig, BYTE + 0x80, ""), ENDED, "08 01 02");
    assert_written(rig, add_puppet(rig, BLOCK, ""), ENDED, "08 08 83");
}

IOU_TEST(a_stop_code_ends_data_but_not_commands)
{
    Puppet *puppet = add_puppet(rig, BLOCK, "");

    rig->words[DATA] = quarters(1, 2, 0403, 4);
    ccw(rig, WRITE, DATA, FA | CD | 4);
    ccw(rig, WRITE, DATA, FA | 1);
    assert_written(rig, puppet, ENDED | STOP_CODE | 2, "0102");
    assert_written(rig, add_puppet(rig, BYTE + 0x80, ""), ENDED, "0102030401");
    ccw(rig, WRITE, DATA, FA | CC | 4);
    assert_written(rig, puppet, ENDED, "010201");
}

IOU_TEST(lengths_are_judged_as_in_table_6_9)
{
    static const struct {
        Word rest;
        uint8_t ending;
        Word status; /* with a count of 9 if it has chained */
    } rows[] = {
        {2, 0, ENDED},
        {1, 0, ENDED},
        {3, 0, ENDED | WRONG_LENGTH | 1},
        {SLI | 3, 0, ENDED | 1},
        {CC | 2, 0, ENDED | 9},
        {CC | 1, 0, ENDED | 9},
        {CC | 3, 0, ENDED | WRONG_LENGTH | 1},
        {CC | SLI | 3, 0, ENDED | 9},
        {CC | 2, UNIT_EXCEPTION, ENDED | EXCEPTION},
        {CC | 3, UNIT_CHECK, ENDED | CHECK | WRONG_LENGTH | 1},
        {CC | SLI | 3, UNIT_CHECK, ENDED | CHECK | 1},
        {TS | 3, UNIT_CHECK, ENDED | CHECK | WRONG_LENGTH | 1},
        {TS | SLI | 3, UNIT_CHECK, ENDED | CHECK | 1},
        {CD | SLI | 3, 0, ENDED | WRONG_LENGTH | 1},
        {CD | CC | SLI | 3, 0, ENDED | WRONG_LENGTH | 1},
        {CD | 2, 0, ENDED | WRONG_LENGTH | 9},
    };
    Puppet *puppet = add_puppet(rig, BLOCK, "0102");

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        puppet->ending = rows[i].ending;
        ccw(rig, READ, DATA, FA | rows[i].rest);
        ccw(rig, CONTROL, DATA, FA | 9);
        assert_list_ends(rig, BLOCK, rows[i].status);
    }
}

IOU_TEST(a_chain_waits_for_device_end)
{
    Puppet *puppet = add_puppet(rig, BLOCK, "");

    ccw(rig, 0x07, DATA, FA | CC | 1);
    ccw(rig, CONTROL, DATA, FA | CC | 1);
    ccw(rig, 0x07, DATA, FA | 1);
    assert_list_ends(rig, BLOCK, CHANNEL_END | 1);
    assert_normal(rig, BLOCK, DEVICE_END);
    assert_received(&puppet->commands, "070307");
}

/* Section 6.8.4. Each record has two bytes, and the search has the status modifier at once. */
IOU_TEST(a_truncated_search_reads_record_after_record)
{
    Puppet *puppet = add_puppet(rig, BLOCK, "0102");

    rig->words[DATA] = quarters(7, 0, 0, 0);
    ccw(rig, 0x31, DATA, FA | CC | 1);
    ccw(rig, TIC, LIST, 0);
    ccw(rig, READ, DATA + 1, FA | TS | CD | 3);
    ccw(rig, 0, DATA + 2, 3);
    assert_list_ends(rig, BLOCK, ENDED);
    assert_received(&puppet->commands, "31 02 B1 02 B1 02");
    assert_received(&puppet->received, "07");
    assert_int_equal(rig->words[DATA + 1], quarters(1, 2, 1, 0));
    assert_int_equal(rig->words[DATA + 2], quarters(2, 1, 2, 0));
    puppet->splits_status = true;
    ccw(rig, CONTROL, DATA, FA | CC | 1);
    ccw(rig, READ, DATA, FA | TS | CC | SLI | 3);
    assert_list_ends(rig, BLOCK, CHANNEL_END | 1);
}

/* Section 6.14.7. */
IOU_TEST(mistakes_are_program_checks)
{
    enum {
        OUTSIDE = 07000000
    };
    static const struct {
        uint32_t device, command, address;
        Word rest;
    } rows[] = {
        {BLOCK, 0x10, DATA, FA | 1},
        {BLOCK, READ, DATA, FA},
        {BLOCK, TIC, LIST + 2, 0},
        {BLOCK, TIC, DATA + 1, 0},
        {BLOCK, TIC, OUTSIDE, 0},
        {BLOCK, SST, DATA + 1, 0},
        {BLOCK, SST, OUTSIDE, 0},
        {BLOCK, READ, DATA, 1},
        {BLOCK, READ, DATA, FA | FB | 1},
        {BLOCK, READ, DATA, EMULATE | FA | 1},
        {BLOCK, READ, OUTSIDE, FA | 1},
        {BLOCK, WRITE, OUTSIDE, FC | 1},
        {BLOCK, READ, DATA, FA | CD | 1},
        {BYTE + 0x80, READ, DATA, FC | 1},
        {BYTE + 0x80, READ, DATA, FA | TS | 1},
    };

    add_puppet(rig, BLOCK, "0102");
    add_puppet(rig, BYTE + 0x80, "0102");
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        ccw(rig, CONTROL, DATA, FA | CC | 1);
        ccw(rig, rows[i].command, rows[i].address, rows[i].rest);
        start_list(rig, rows[i].device);
        settle(rig);
        assert_int_equal(take_interrupt(rig), 0204);
        assert_int_equal(csw_of(rig, 1) >> 16, (ENDED | PROGRAM_CHECK) >> 16);
    }
}

IOU_TEST(a_pci_interrupts_a_list_that_goes_on)
{
    add_puppet(rig, BLOCK, "01");
    ccw(rig, READ, DATA, FA | PCI | CC | 1);
    ccw(rig, CONTROL, DATA, FA | CC | 5);
    ccw(rig, TIC, LIST + 2, PCI);
    assert_list_ends(rig, BLOCK, PCI_STATUS | 5);
    settle(rig);
    assert_int_equal(take_interrupt(rig), INTERRUPT_NONE);
    assert_int_equal(instruct(rig, TSC, BLOCK, 0), 2);
}

/* Section 6.23, but with four bytes from F0 where its text has two: no format has fewer. */
IOU_TEST(the_block_multiplexer_example)
{
    Puppet *puppet = add_puppet(rig, BLOCK + 3, NINE_BYTES);

    rig->system->module_select = 0200000; /* the list would lie over the CSW */
    rig->words[0x30] = quarters(9, 9, 9, 9);
    rig->words[0xF0] = quarters(1, 2, 3, 4);
    rig->words[0xEF] = quarters(5, 6, 7, 8);
    rig->next_ccw = 0xB0;
    ccw(rig, READ, 0x20, FC | CC | SK | PCI | 9);
    ccw(rig, WRITE, 0x30, FA | CD | DAL | 36);
    ccw(rig, 0, 0xF0, CC | DAD | PCI | 6);
    ccw(rig, SST, 0x44, 0);
    ccw(rig, BACKWARD, 0x50, FA | FB | 1);
    rig->words += 0200000;
    assert_int_equal(instruct(rig, SIOF, BLOCK + 3, 0xB0), 0);
    settle(rig);
    assert_normal(rig, BLOCK + 3, ENDED | PROGRAM_CHECK | PCI_STATUS | 1);
    assert_int_equal(csw_of(rig, 0), 3 << 24 | 0xBA);
    rig->words -= 0200000;
    assert_int_equal(rig->words[0x20], 0);
    assert_int_equal(rig->words[0x44], 3 << 24 | 0xB8);
    assert_int_equal(rig->words[0x45], 0);
    assert_int_equal(puppet->received.length, 42);
    assert_memory_equal(puppet->received.bytes + 34, "\11\11\1\2\3\4\5\6", 8);
}

IOU_TEST(nonshared_subchannels_table_two_words)
{
    Puppet *puppet = add_puppet(rig, EXPANDED + 0x21, "01");

    ccw(rig, READ, DATA, FA | 1);
    start_list(rig, EXPANDED + 0x21);
    settle(rig);
    assert_int_equal(take_interrupt(rig), INTERRUPT_NONE);
    start_table(rig, EXPANDED, 6);
    start_list(rig, EXPANDED + 0x21);
    settle(rig);
    device_signal(&puppet->device, UNIT_ATTENTION);
    settle(rig);
    assert_int_equal(take_interrupt(rig), 0205);
    assert_int_equal(csw_of(rig, 1), 2);
    assert_int_equal(rig->words[TABLE], 0x21 << 24 | (LIST + 2));
    assert_int_equal(rig->words[TABLE + 1], ENDED);
    assert_int_equal(rig->words[TABLE + 3], ATTENTION);
}

IOU_TEST(cards_and_lines_are_ascii)
{
    put_text("deck", "Go 9@\n");
    add_device(rig, BYTE + 0x90, "3505", "deck", "ascii");
    add_device(rig, BYTE + 0xA0, "1403", "paper", NULL);
    ccw(rig, READ, DATA, FA | 80);
    assert_list_ends(rig, BYTE + 0x90, ENDED);
    assert_int_equal(rig->words[DATA], quarters('G', 'o', ' ', '9'));
    assert_int_equal(rig->words[DATA + 1], quarters('@', ' ', ' ', ' '));
    ccw(rig, 0x09, DATA, FA | CC | 80);
    ccw(rig, CONTROL, DATA, FA | 1);
    assert_list_ends(rig, BYTE + 0xA0, ENDED | 1);
    assert_string_equal(buffer_text(&rig->shown), "Go 9@\n");
}

IOU_TEST(or_fieldata_in_format_b)
{
    codepage_fieldata(&rig->system->room.code_page);
    assert_true(
        device_type_line(add_device(rig, BYTE + 0x80, "3215", NULL, NULL), "ab 19@", &(Error){0}));
    ccw(rig, 0x0A, DATA, FB | CC | 6);
    ccw(rig, 0x09, DATA, FB | 6);
    assert_list_ends(rig, BYTE + 0x80, ENDED);
    assert_int_equal(rig->words[DATA], 0060705617100);
    assert_string_equal(buffer_text(&rig->shown), "AB 19@\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        IOU_CASE(input_is_packed_from_the_left),
        IOU_CASE(format_c_ends_on_any_boundary),
        IOU_CASE(a_backward_read_fills_words_from_the_right),
        IOU_CASE(output_is_unpacked_in_each_format),
        IOU_CASE(only_a_byte_multiplexer_changes_format_in_a_data_chain),
        IOU_CASE(a_stop_code_ends_data_but_not_commands),
        IOU_CASE(lengths_are_judged_as_in_table_6_9),
        IOU_CASE(a_chain_waits_for_device_end),
        IOU_CASE(a_truncated_search_reads_record_after_record),
        IOU_CASE(mistakes_are_program_checks),
        IOU_CASE(a_pci_interrupts_a_list_that_goes_on),
        IOU_CASE(the_block_multiplexer_example),
        IOU_CASE(nonshared_subchannels_table_two_words),
        IOU_CASE(cards_and_lines_are_ascii),
        IOU_CASE(or_fieldata_in_format_b),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
