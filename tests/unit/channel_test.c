/*
 * Expected values are from "Input/Output Operations" in the System/360 Principles of Operation,
 * and "I/O Condition Codes" in that of System/370. A CSW is key, command address, status, count.
 */
#include <string.h>

#include "channel_rig.h"

enum {
    READER = 0x00C,
    TYPEWRITER = 0x11F,
    TAPE = 0x180,
    OTHER_TAPE = 0x181,
    SLOW_TAPE = 0x0C0, /* on the multiplexer */
};

#define READ_BLOCK "02001000 00000008"
#define REWIND "07000000 00000001"

/* The tapes hold the blocks 01..08 and 11..14, and a tape mark. */
static Rig *machine(const char *model)
{
    Rig *rig = rig_create(model);

    put_text("deck", "AB\nCD\n");
    put_hex("tape", "08000000A000 0102030405060708 04000800A000 11121314 000004004000");
    rig_attach(rig, READER, "2540 deck eof");
    rig_attach(rig, TYPEWRITER, "1052");
    rig_attach(rig, TAPE, "2400 tape ro");
    rig_attach(rig, OTHER_TAPE, "2400 tape ro");
    rig_attach(rig, SLOW_TAPE, "2400 tape ro");
    return rig;
}

typedef struct Example {
    const char *ccws;
    uint64_t csw;
    const char *data; /* from X'1000' */
} Example;

static void check_examples(const Example *examples, size_t count, uint64_t compared)
{
    for (size_t i = 0; i < count; i++) {
        Rig *rig = machine("s360");

        assert_int_equal(rig_run(rig, TAPE, examples[i].ccws) & compared, examples[i].csw);
        rig_assert_storage(rig, 0x1000, examples[i].data);
        rig_destroy(rig);
    }
}

TEST(length_skipping_and_chaining)
{
    static const Example examples[] = {
        {READ_BLOCK, 0x000001080C000000, "0102030405060708 00"},
        {"02001000 00000003", 0x000001080C400000, "010203 00"},
        {"02001000 0000000A", 0x000001080C400002, "0102030405060708 00"},
        {"02001000 2000000A", 0x000001080C000002, "0102030405060708 00"},
        /* Incorrect length stops a chain unless it is suppressed, and data chaining undoes that. */
        {"02001000 40000002 02001002 00000004", 0x000001080C400000, "0102 00"},
        {"02001000 60000002 02001002 00000004", 0x000001100C000000, "0102 11121314"},
        {"02001000 E000000A 02001002 00000004", 0x000001080C400002, "0102030405060708"},
        /* The command of a data-chained CCW is ignored, and the CCW takes over at once. */
        {"02001004 80000002 00FFFFFF 90000004 FF001000 00000002", 0x000001180C000000,
         "0708 0000 0102"},
        {"02001000 80000008 00002000 00000005", 0x000001100C400005, "0102030405060708"},
        {"02001000 80000002 F8000118 FFFFFFFF 00000000 00000000 00001004 00000006",
         0x000001200C000000, "0102 0000 030405060708"},
        {"37000000 40000001 0C001008 80000003 00001004 00000005", 0x000001180C000000,
         "0102030405 00 060708"},
        /* A tape mark is unusual, whether it comes with channel end or with device end alone. */
        {"37000000 40000001 37000000 40000001 02001000 60000009 " READ_BLOCK, 0x000001180D000009,
         "00"},
        {"37000000 40000001 37000000 40000001 37000000 40000007 " READ_BLOCK, 0x0000011805000007,
         "00"},
        /* A chained command that is rejected has neither end, and keeps its count. */
        {"03000000 40000001 01001000 00000033", 0x0000011002000033, "00"},
        {"03000000 40000001 03000000 00000005", 0x000001100C000005, "00"},
    };

    check_examples(examples, COUNT_OF(examples), UINT64_MAX);
}

TEST(program_checks_while_chaining)
{
    static const Example examples[] = {
        {"03000000 40000001 F0001000 00000001", 0x0000011000200000, "00"},
        {"03000000 40000001 02001000 00000000", 0x0000011000200000, "00"},
        {"03000000 40000001 02001000 09000001", 0x0000011000A00000, "00"},
        {"03000000 40000001 08000114 00000000", 0x0000011000200000, "00"},
        {"03000000 40000001 08010000 00000000", 0x0000011000200000, "00"},
        {"03000000 40000001 08000110 00000000 08000100 00000000", 0x0000011800200000, "00"},
        {"02001000 80000002 00001002 00000000", 0x000001100C200000, "0102 00"},
        {"0200FFFE 00000008", 0x000001080C200000, "00"},
        {"37000000 40000001 0C000001 00000008", 0x000001100C200000, "00"},
    };

    check_examples(examples, COUNT_OF(examples),
                   ~UINT64_C(0xFFFF)); /* the count is unpredictable */
}

TEST(start_io_stores_only_the_status)
{
    static const struct {
        const char *ccws;
        uint16_t status;
    } examples[] = {
        {"08000108 00000001 " READ_BLOCK, 0x0020},
        {"00001000 00000001", 0x0020},
        {"02001000 00000000", 0x0020},
        {"02001000 04000001", 0x0020}, /* no indirect addresses on System/360 */
        {"02001000 0A000001", 0x00A0},
        {"01001000 00000001", 0x0200},
        {"03000000 00000001", 0x0C00},
        {"03000000 C0000001", 0x0C00},
    };
    Rig *rig = machine("s360");

    for (size_t i = 0; i < COUNT_OF(examples); i++) {
        assert_int_equal(rig_start(rig, TAPE, 0, examples[i].ccws), 1);
        assert_int_equal(rig_csw(rig), 0xEEEEEEEE0000EEEE | (uint32_t)examples[i].status << 16);
        assert_false(rig_step(rig) || channels_pending(rig->channels));
    }

    static const char *const bad_caws[] = {"01000100", "00000104", "00010000"};

    for (size_t i = 0; i < COUNT_OF(bad_caws); i++) {
        rig_store(rig, 72, bad_caws[i]);
        assert_int_equal(channels_start(rig->channels, TAPE, false), 1);
        rig_assert_storage(rig, 68, "0020");
    }
    rig_destroy(rig);
}

TEST(a_record_can_describe_itself)
{
    Rig *rig = rig_create("s360");

    put_hex("tape", "0A000000A000 0000100000000002 C1C2");
    rig_attach(rig, TAPE, "2400 tape");
    assert_int_equal(rig_run(rig, TAPE, "02000108 80000008"), 0x000001100C000000);
    rig_assert_storage(rig, 0x1000, "C1C2");
    rig_destroy(rig);
}

TEST(protection)
{
    Rig *rig = machine("s370");

    rig->storage->keys[2] = 0x30;
    rig->storage->keys[3] = 0x40 | KEY_FETCH_PROTECTED;
    assert_int_equal(rig_start(rig, TAPE, 3, "020017FE 00000008"), 0);
    assert_int_equal(rig_interruption(rig, TAPE) >> 16, 0x300001080C10);
    rig_assert_storage(rig, 0x17FE, "0102 00");
    assert_int_equal(rig->storage->keys[2], 0x30 | KEY_REFERENCED | KEY_CHANGED);
    assert_int_equal(rig_start(rig, TAPE, 3, "02001800 10000004"), 0);
    assert_int_equal(rig_interruption(rig, TAPE), 0x300001080C000000);
    assert_int_equal(rig_start(rig, TYPEWRITER, 3, "09001800 20000004"), 0);
    assert_int_equal(rig_interruption(rig, TYPEWRITER) >> 16, 0x300001080C10);
    assert_int_equal(rig->terminal.length, 0);
    rig_destroy(rig);
}

TEST(indirect_addresses)
{
    Rig *rig = machine("s370");

    rig_store(rig, 0x200, "000017FD 00003000  00004001 000027FF  000017FD 00003001  01001000");
    assert_int_equal(rig_run(rig, TAPE, "02000200 04000008"), 0x000001080C000000);
    rig_assert_storage(rig, 0x17FD, "010203 00");
    rig_assert_storage(rig, 0x3000, "0405060708");
    assert_int_equal(rig_run(rig, TAPE, "0C000208 04000008"), 0x000001080C000000);
    rig_assert_storage(rig, 0x4000, "0708");
    rig_assert_storage(rig, 0x27FA, "010203040506");
    assert_int_equal(rig_status(rig, TAPE, "02000210 04000008"), 0x0C20);
    assert_int_equal(rig_status(rig, TAPE, "02000218 04000004"), 0x0C20);
    assert_int_equal(rig_status(rig, TAPE, "02000202 04000004"), 0x0020);
    rig_destroy(rig);
}

TEST(addresses_wrap_only_in_full_storage)
{
    Rig *rig = machine("s370");

    rig->storage->size = ADDRESS_SPACE;
    assert_int_equal(rig_run(rig, TAPE, "02FFFFFE 00000008"), 0x000001080C000000);
    rig_assert_storage(rig, 0, "030405060708");
    rig_destroy(rig);
}

TEST(program_controlled_interruption)
{
    Rig *rig = machine("s360");
    const char *program = "02001000 80000004 00001004 48000004 02001008 00000004";

    assert_int_equal(rig_run(rig, TAPE, program) >> 16, 0x000001100080);
    assert_int_equal(rig_interruption(rig, TAPE), 0x000001180C000000);
    /* While the channel is masked, it is carried along to the end. */
    assert_int_equal(rig_start(rig, OTHER_TAPE, 0, program), 0);
    rig_settle(rig);
    assert_int_equal(rig_interruption(rig, OTHER_TAPE), 0x000001180C800000);
    assert_int_equal(channels_pending(rig->channels), 0);
    rig_destroy(rig);
}

static void assert_codes(Rig *rig, uint16_t address, const char *start_and_test_channel)
{
    assert_int_equal(rig_start(rig, address, 0, ""), start_and_test_channel[0] - '0');
    assert_int_equal(channels_test_channel(rig->channels, address),
                     start_and_test_channel[1] - '0');
}

TEST(a_selector_channel_does_one_thing)
{
    Rig *rig = machine("s360");

    assert_codes(rig, 0x182, "30");
    assert_codes(rig, 0x280, "33");
    assert_int_equal(rig_start(rig, 0x800 | TAPE, 0, READ_BLOCK), 0); /* an address has 11 bits */
    assert_codes(rig, TAPE, "22");
    assert_codes(rig, OTHER_TAPE, "22");
    assert_codes(rig, 0x182, "22");
    assert_int_equal(channels_test(rig->channels, TAPE), 2);
    rig_settle(rig);
    assert_codes(rig, TAPE, "21");
    assert_codes(rig, OTHER_TAPE, "21");
    assert_int_equal(channels_test(rig->channels, OTHER_TAPE), 2);
    assert_int_equal(channels_halt(rig->channels, OTHER_TAPE), 0);
    assert_int_equal(channels_pending(rig->channels), 0x40000000);
    assert_int_equal(channels_test(rig->channels, TAPE), 1);
    assert_int_equal(rig_csw(rig), 0x000001080C000000);
    assert_int_equal(channels_test(rig->channels, TAPE), 0);
    assert_int_equal(channels_pending(rig->channels), 0);
    rig_destroy(rig);
}

TEST(multiplexers_do_many)
{
    Rig *rig = machine("s370");

    assert_int_equal(channels_store_id(rig->channels, 0x000, true), 0);
    rig_assert_storage(rig, 168, "10000000");
    assert_int_equal(channels_store_id(rig->channels, 0x100, false), 0);
    rig_assert_storage(rig, 168, "00000000");
    assert_int_equal(channels_store_id(rig->channels, 0x100, true), 0);
    rig_assert_storage(rig, 168, "20000000");
    assert_int_equal(channels_store_id(rig->channels, 0x900, true), 3);
    rig->block_multiplexing = true;
    assert_int_equal(rig_start(rig, OTHER_TAPE, 0, READ_BLOCK), 0);
    assert_codes(rig, TAPE, "00");
    assert_codes(rig, TAPE, "20");
    assert_codes(rig, SLOW_TAPE, "00");
    assert_codes(rig, READER, "00");
    rig_settle(rig);
    assert_int_equal(channels_take_interruption(rig->channels, 0x40000000), TAPE);
    assert_int_equal(rig_interruption(rig, READER), 0x000001080C400000);
    assert_int_equal(rig_interruption(rig, SLOW_TAPE), 0x000001080C000000);
    assert_int_equal(rig_interruption(rig, OTHER_TAPE), 0x000001080C000000);
    rig_destroy(rig);
}

TEST(device_end_comes_by_itself)
{
    Rig *rig = machine("s360");

    assert_int_equal(rig_start(rig, TAPE, 0, REWIND), 1);
    rig_assert_storage(rig, 68, "0800");
    assert_codes(rig, TAPE, "10");
    assert_int_equal(rig_csw(rig), 0xEEEEEEEE1000EEEE);
    assert_int_equal(channels_test(rig->channels, TAPE), 1);
    assert_int_equal(rig_csw(rig), 0x0000000010000000);
    /* It waits in the device while the channel serves another. */
    assert_int_equal(rig_run(rig, OTHER_TAPE, READ_BLOCK), 0x000001080C000000);
    assert_int_equal(rig_interruption(rig, TAPE), 0x0000000004000000);
    assert_int_equal(rig_start(rig, TAPE, 0, REWIND), 1);
    rig_settle(rig);
    assert_codes(rig, TAPE, "10");
    assert_int_equal(rig_csw(rig), 0xEEEEEEEE1400EEEE);
    /* Only a multiplexer joins it to a channel end that is still pending. */
    assert_int_equal(rig_start(rig, TAPE, 0, "03000000 40000001 " REWIND), 0);
    assert_codes(rig, SLOW_TAPE, "00");
    rig_settle(rig);
    assert_int_equal(rig_interruption(rig, SLOW_TAPE), 0x000001100C000001);
    assert_int_equal(rig_interruption(rig, TAPE), 0x0000011008000001);
    assert_int_equal(rig_interruption(rig, TAPE), 0x0000000004000000);
    rig_destroy(rig);
}

TEST(a_waiting_typewriter_blocks_nothing_and_holds_attention_back)
{
    Rig *rig = machine("s360");
    Device *typewriter = channels_device(rig->channels, TYPEWRITER);

    assert_int_equal(rig_start(rig, TYPEWRITER, 0, "0A002000 20000010"), 0);
    assert_true(device_attention(typewriter, &rig->error));
    assert_int_equal(rig_run(rig, TAPE, READ_BLOCK), 0x000001080C000000);
    assert_false(rig_step(rig) || channels_pending(rig->channels));
    assert_true(device_type_line(typewriter, "A", &rig->error));
    assert_int_equal(rig_interruption(rig, TYPEWRITER), 0x000001080C00000F);
    assert_int_equal(rig_interruption(rig, TYPEWRITER), 0x0000000080000000);
    rig_destroy(rig);
}

TEST(halting_a_burst)
{
    Rig *rig = machine("s370");

    assert_int_equal(rig_start(rig, TAPE, 0, "02001000 40000008 " READ_BLOCK), 0);
    assert_int_equal(channels_halt_device(rig->channels, OTHER_TAPE), 2);
    assert_int_equal(channels_store_id(rig->channels, TAPE, false), 2);
    assert_int_equal(channels_halt(rig->channels, OTHER_TAPE), 2);
    assert_int_equal(rig_interruption(rig, TAPE), 0x0000010800400008);
    assert_int_equal(rig_interruption(rig, TAPE), 0x000000000C000000);
    rig_assert_storage(rig, 0x1000, "00");
    assert_int_equal(rig_run(rig, TAPE, "02001000 00000004"), 0x000001080C000000);
    rig_assert_storage(rig, 0x1000, "11121314");
    rig_destroy(rig);
}

TEST(halting_a_subchannel)
{
    Rig *old = machine("s360");
    Rig *new = machine("s370");

    assert_int_equal(channels_halt(old->channels, READER), 0);
    assert_int_equal(channels_halt(old->channels, 0x00D), 0);
    assert_int_equal(channels_halt(new->channels, READER), 1);
    assert_int_equal(channels_halt_device(new->channels, 0x00D), 3);
    assert_int_equal(rig_start(old, TYPEWRITER, 0, "0A002000 60000010 " READ_BLOCK), 0);
    rig_settle(old);
    assert_int_equal(channels_halt(old->channels, TYPEWRITER), 1);
    assert_int_equal(rig_csw(old), 0xEEEEEEEE0000EEEE);
    assert_int_equal(rig_interruption(old, TYPEWRITER), 0x000001080C000010);
    rig_destroy(old);
    rig_destroy(new);
}

TEST(an_endless_chain_can_be_halted_or_reset)
{
    Rig *rig = machine("s360");

    assert_int_equal(rig_start(rig, TAPE, 0, "03000000 40000001 08000100 00000000"), 0);
    assert_codes(rig, READER, "00");
    for (int i = 0; i < 1000; i++)
        assert_true(rig_step(rig));
    assert_int_equal(channels_halt(rig->channels, TAPE), 2);
    /* The channel ends it with no status from the device, which then presents its own. */
    assert_int_equal(rig_interruption(rig, TAPE), 0x0000010800000001);
    assert_int_equal(rig_interruption(rig, TAPE), 0x000000000C000000);
    channels_reset(rig->channels);
    assert_false(rig_step(rig) || channels_pending(rig->channels));
    rig_destroy(rig);
}

TEST(halting_a_chain_after_channel_end)
{
    Rig *rig = machine("s360");

    assert_int_equal(rig_start(rig, TAPE, 0, "07000000 40000001 " READ_BLOCK), 0);
    assert_codes(rig, SLOW_TAPE, "00");
    assert_int_equal(channels_halt(rig->channels, TAPE), 2);
    assert_int_equal(channels_halt(rig->channels, SLOW_TAPE), 1);
    assert_int_equal(rig_interruption(rig, TAPE), 0x0000010800000001);
    rig_settle(rig);
    assert_int_equal(rig_interruption(rig, SLOW_TAPE), 0x0000010804000001);
    assert_int_equal(rig_interruption(rig, TAPE), 0x0000000004000000);
    rig_assert_storage(rig, 0x1000, "00");
    rig_destroy(rig);
}

TEST(lower_channels_and_devices_come_first)
{
    static const uint16_t order[] = {READER, SLOW_TAPE, TAPE, 0x280};
    Rig *rig = machine("s360");

    rig_attach(rig, 0x280, "2400 tape ro");
    for (size_t i = COUNT_OF(order); i-- > 0;)
        assert_int_equal(rig_start(rig, order[i], 0, READ_BLOCK), 0);
    rig_settle(rig);
    for (size_t i = 0; i < COUNT_OF(order); i++)
        rig_interruption(rig, order[i]);
    rig_destroy(rig);
}

TEST(sense_data_lasts_until_another_command)
{
    Rig *rig = machine("s360");

    assert_int_equal(rig_status(rig, READER, "01001000 00000001"), 0x0200);
    assert_int_equal(rig_sense(rig, READER), 0x8000);
    assert_int_equal(rig_sense(rig, READER), 0x8000);
    assert_int_equal(rig_status(rig, READER, "02001000 00000050"), 0x0C00);
    assert_int_equal(rig_sense(rig, READER), 0);
    rig_destroy(rig);
}

TEST(a_write_from_outside_storage_leaves_the_tape_alone)
{
    Rig *rig = machine("s360");

    put_hex("work", "08000000A000 0102030405060708");
    rig_attach(rig, 0x280, "2400 work");
    assert_int_equal(rig_status(rig, 0x280, "01010000 00000008") & 0x0CFF, 0x0C20);
    assert_int_equal(rig_run(rig, 0x280, READ_BLOCK), 0x000001080C000000);
    rig_assert_storage(rig, 0x1000, "0102030405060708");
    rig_destroy(rig);
}

TEST(clear_io)
{
    Rig *rig = machine("s370");

    rig->block_multiplexing = true;
    assert_int_equal(channels_clear(rig->channels, TAPE, true), 0);
    assert_int_equal(rig_start(rig, TAPE, 0, "02001000 20000008"), 0);
    assert_int_equal(channels_clear(rig->channels, TAPE, false), 2); /* as TEST I/O */
    assert_int_equal(channels_clear(rig->channels, TAPE, true), 1);
    assert_int_equal(rig_csw(rig), 0x0000010800000008);
    assert_int_equal(rig_interruption(rig, TAPE), 0x000000000C000000);
    rig_assert_storage(rig, 0x1000, "00");
    rig_destroy(rig);
}

static LoadProgress load(Rig *rig, uint16_t address)
{
    channels_reset(rig->channels);
    channels_begin_load(rig->channels, address);
    rig_settle(rig);
    return channels_load_progress(rig->channels, &rig->error);
}

TEST(initial_program_loading)
{
    Rig *rig = machine("s360");

    put_hex("ipl", "1A000000A000 0000000000000400 02000400 48000002 03000000 00000001 FFFF "
                   "02001A00A000 07FE");
    rig_attach(rig, 0x280, "2400 ipl");
    assert_int_equal(load(rig, 0x280), LOAD_COMPLETE);
    rig_assert_storage(rig, 0x10, "03000000 00000001 0000");
    rig_assert_storage(rig, 0x400, "07FE");
    assert_int_equal(channels_pending(rig->channels), 0);
    assert_int_equal(load(rig, 0x280), LOAD_FAILED);
    assert_mentions(rig->error.message, "device 280: nothing more is on the tape");
    assert_int_equal(load(rig, READER), LOAD_FAILED);
    assert_mentions(rig->error.message, "the CCW at 000008 has no valid command");
    assert_int_equal(load(rig, 0x00D), LOAD_FAILED);
    assert_mentions(rig->error.message, "no such device");
    rig_destroy(rig);
}

/* Whatever was asked of them, a reset leaves the channels fit for work. */
TEST(random_programs_and_instructions)
{
    static const uint16_t addresses[] = {READER, TYPEWRITER, TAPE, OTHER_TAPE, 0x00E, 0x182, 0x280};
    static const uint8_t commands[] = {1, 2, 3, 4, 7, 8, 9, 10, 12, 0x1F, 0x27, 0x37, 0x63, 0x8B};
    Rig *rig = machine("s370");
    uint64_t seed = 1;

    put_text("work.het", "");
    rig_attach(rig, 0x00E, "3211 /dev/null");
    rig_attach(rig, 0x280, "3420 work.het");
    for (int round = 0; round < 20000; round++) {
        uint64_t choice = unit_random(&seed);
        uint16_t address = addresses[(choice >> 8) % COUNT_OF(addresses)];
        uint64_t command = commands[(choice >> 16) % COUNT_OF(commands)];
        uint64_t mask = command == 8 ? 0x0000003800000000 : 0x0001FFFCFC0000FF;
        uint64_t ccw = command << 56 | (unit_random(&seed) & mask) | (uint64_t)RIG_PROGRAM << 32;

        storage_write_number(rig->storage, RIG_PROGRAM + (choice >> 32 & 0x38), 8, ccw);
        rig->block_multiplexing = choice >> 40 & 1;
        assert_in_range(rig_start(rig, address, 0, ""), 0, 3);
        for (uint64_t steps = choice >> 48 & 7; steps; steps--)
            rig_step(rig);
        if (choice % 8 == 0)
            channels_halt(rig->channels, address);
        else if (choice % 8 == 1)
            channels_clear(rig->channels, address, true);
        while (choice % 8 > 3 && channels_pending(rig->channels))
            channels_take_interruption(rig->channels, UINT32_MAX);
    }
    channels_reset(rig->channels);
    assert_int_equal(rig_status(rig, TAPE, "07000000 40000001 " READ_BLOCK), 0x0C00);
    rig_assert_storage(rig, 0x1000, "0102030405060708");
    assert_int_equal(rig->notices.length, 0);
    rig_destroy(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(length_skipping_and_chaining),
        SCRATCH_TEST(program_checks_while_chaining),
        SCRATCH_TEST(start_io_stores_only_the_status),
        SCRATCH_TEST(a_record_can_describe_itself),
        SCRATCH_TEST(protection),
        SCRATCH_TEST(indirect_addresses),
        SCRATCH_TEST(addresses_wrap_only_in_full_storage),
        SCRATCH_TEST(program_controlled_interruption),
        SCRATCH_TEST(a_selector_channel_does_one_thing),
        SCRATCH_TEST(multiplexers_do_many),
        SCRATCH_TEST(device_end_comes_by_itself),
        SCRATCH_TEST(a_waiting_typewriter_blocks_nothing_and_holds_attention_back),
        SCRATCH_TEST(halting_a_burst),
        SCRATCH_TEST(halting_a_subchannel),
        SCRATCH_TEST(an_endless_chain_can_be_halted_or_reset),
        SCRATCH_TEST(halting_a_chain_after_channel_end),
        SCRATCH_TEST(lower_channels_and_devices_come_first),
        SCRATCH_TEST(sense_data_lasts_until_another_command),
        SCRATCH_TEST(a_write_from_outside_storage_leaves_the_tape_alone),
        SCRATCH_TEST(clear_io),
        SCRATCH_TEST(initial_program_loading),
        SCRATCH_TEST(random_programs_and_instructions),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
