/* Condition codes (the 1100/80 manual's section 6.4) and interrupts (6.18 and 7.4). */
#include "iou_rig.h"

static const uint32_t operations[] = {SIOF, TSC, HDV, HCH, LCR, LTCW};

/* Leaves a block multiplexer in burst mode, before any data has moved. */
static void begin_read(IouRig *rig, uint32_t address)
{
    ccw(rig, READ, DATA, FA | 1);
    start_list(rig, address);
    pass_microseconds(rig, 3);
}

static void leave_status(IouRig *rig, uint32_t address)
{
    begin_read(rig, address);
    settle(rig);
}

IOU_TEST(what_is_not_there_is_not_operational)
{
    for (size_t i = 0; i < COUNT_OF(operations); i++) {
        assert_int_equal(instruct(rig, operations[i], ABSENT, LIST), 3);
        assert_int_equal(instruct(rig, operations[i], 0x3101, LIST), 3);
    }
    assert_int_equal(instruct(rig, 00, BLOCK, LIST), 3);
    assert_int_equal(instruct(rig, 02, BLOCK, LIST), 3);
}

IOU_TEST(subchannels_have_the_addresses_of_table_6_1)
{
    for (uint32_t device = 0; device < 256; device++) {
        bool is_isi = device >= 0x80 && !(device & 0x10);

        assert_int_equal(instruct(rig, TSC, BYTE + device, 0), device >= 0x80 ? 0 : 3);
        assert_int_equal(instruct(rig, TSC, BLOCK + device, 0), 0);
        assert_int_equal(instruct(rig, TSC, WORD + device, 0), is_isi ? 0 : 3);
        assert_int_equal(instruct(rig, TSC, ESI + device, 0),
                         device < 0x80 || (is_isi && device >= 0xC0) ? 0 : 3);
    }
    assert_int_equal(instruct(rig, SIOF, BYTE + 0x10, LIST), 3);
    assert_int_equal(instruct(rig, HDV, WORD + 0x90, 0), 3);
    assert_int_equal(instruct(rig, TSC, BLOCK | 1 << 11, 0), 0);
}

IOU_TEST(a_processor_reaches_only_its_own_cluster)
{
    add_puppet(rig, 0x2180, "00");
    assert_int_equal(instruct(rig, TSC, 0x2180, 0), 3);
    rig->cpu = 3;
    assert_int_equal(instruct(rig, TSC, BLOCK, 0), 3);
    leave_status(rig, 0x2180);
    rig->cpu = 1;
    assert_int_equal(take_interrupt(rig), INTERRUPT_NONE);
    rig->cpu = 2;
    assert_normal(rig, 0x2180, ENDED);
    assert_int_equal(rig->words[0270], 0x2180);
    rig->cpu = 3;
    assert_int_equal(take_interrupt(rig), INTERRUPT_NONE);
}

IOU_TEST(siof_checks_the_first_address)
{
    static const uint32_t addresses[] = {BYTE + 0x80, BLOCK, WORD + 0x80, ESI};

    for (size_t i = 0; i < COUNT_OF(addresses); i++) {
        assert_int_equal(instruct(rig, SIOF, addresses[i], LIST + 1), 1);
        assert_int_equal(csw_of(rig, 1), PROGRAM_CHECK);
        assert_int_equal(instruct(rig, TSC, addresses[i], 0), 0);
    }
}

IOU_TEST(siof_learns_later_that_a_device_is_missing_or_busy)
{
    Puppet *puppet = add_puppet(rig, BLOCK + 1, "");

    ccw(rig, READ, DATA, FA | 1);
    assert_list_ends(rig, BLOCK + 2, SIOF_CHECK | 1);
    device_signal(&puppet->device, UNIT_ATTENTION);
    assert_list_ends(rig, BLOCK + 1, BUSY | ATTENTION | 1);
}

IOU_TEST(the_siof_queue_holds_64_and_keeps_their_order)
{
    Puppet *first = add_puppet(rig, BLOCK + 63, "11");
    Puppet *second = add_puppet(rig, BLOCK + 62, "22");

    ccw(rig, READ, DATA, FA | 1);
    for (uint32_t i = 0; i < 64; i++)
        start_list(rig, BLOCK + 63 - i);
    assert_int_equal(instruct(rig, SIOF, BLOCK + 64, LIST), 2);
    pass_microseconds(rig, 5);
    assert_int_equal(first->commands.length, 1);
    assert_int_equal(second->commands.length, 0);
    assert_int_equal(instruct(rig, SIOF, BLOCK + 64, LIST), 0);
    settle(rig);
    assert_int_equal(rig->words[DATA] >> 27, 0x22);
}

IOU_TEST(pending_status_goes_to_one_instruction_and_no_interrupt)
{
    add_puppet(rig, BLOCK + 5, "00");
    for (size_t i = 0; i < 3; i++) {
        leave_status(rig, BLOCK + 5);
        assert_int_equal(instruct(rig, operations[i], BLOCK + 5, LIST), 1);
        assert_int_equal(csw_of(rig, 0), 5 << 24 | (LIST + 2));
        assert_int_equal(csw_of(rig, 1), ENDED);
        assert_int_equal(take_interrupt(rig), INTERRUPT_NONE);
        assert_int_equal(instruct(rig, TSC, BLOCK + 5, 0), 0);
    }
}

IOU_TEST(a_shared_subchannel_serves_one_device_at_a_time)
{
    add_puppet(rig, BYTE + 0x91, "00");
    begin_read(rig, BYTE + 0x91);
    assert_int_equal(instruct(rig, SIOF, BYTE + 0x91, LIST), 2);
    assert_int_equal(instruct(rig, SIOF, BYTE + 0x92, LIST), 2);
    assert_int_equal(instruct(rig, TSC, BYTE + 0x92, 0), 2);
    assert_int_equal(instruct(rig, TSC, BYTE + 0xA0, 0), 0);
    settle(rig);
    assert_int_equal(instruct(rig, SIOF, BYTE + 0x92, LIST), 2);
    assert_int_equal(instruct(rig, HDV, BYTE + 0x92, 0), 2);
    assert_int_equal(instruct(rig, TSC, BYTE + 0x92, 0), 1);
    assert_int_equal(csw_of(rig, 0) >> 24, 0x91);
}

IOU_TEST(only_some_instructions_penetrate_burst_mode)
{
    add_puppet(rig, BLOCK, "FF");
    begin_read(rig, BLOCK);
    assert_int_equal(instruct(rig, TSC, BLOCK + 1, 0), 2);
    assert_int_equal(instruct(rig, HDV, BLOCK + 1, 0), 2);
    assert_int_equal(instruct(rig, LCR, BLOCK, 0), 2);
    assert_int_equal(instruct(rig, SIOF, BLOCK, LIST), 2);
    assert_int_equal(instruct(rig, SIOF, BLOCK + 1, LIST), 0);
    assert_int_equal(instruct(rig, HDV, BLOCK, 0), 1);
    assert_int_equal(csw_of(rig, 1), 1);
    assert_int_equal(instruct(rig, TSC, BLOCK, 0), 0);
    settle(rig);
    assert_int_equal(rig->words[DATA], 0);
    assert_normal(rig, BLOCK, ENDED);
    assert_normal(rig, BLOCK + 1, SIOF_CHECK | 1);
}

IOU_TEST(hdv_asks_the_device_when_the_subchannel_is_available)
{
    Puppet *puppet = add_puppet(rig, BYTE + 0x80, "FF");

    assert_int_equal(instruct(rig, HDV, BYTE + 0x80, 0), 0);
    assert_int_equal(instruct(rig, HDV, BYTE + 0x81, 0), 3);
    device_signal(&puppet->device, UNIT_ATTENTION);
    assert_int_equal(instruct(rig, HDV, BYTE + 0x80, 0), 1);
    assert_int_equal(csw_of(rig, 1), ATTENTION);
    begin_read(rig, BYTE + 0x80);
    assert_int_equal(instruct(rig, HDV, BYTE + 0x80, 0), 0);
    assert_int_equal(instruct(rig, HDV, BYTE + 0x80, 0), 1);
    assert_int_equal(csw_of(rig, 1), BUSY);
}

IOU_TEST(hch_ends_a_burst_and_is_refused_by_a_word_channel)
{
    add_puppet(rig, BLOCK + 7, "FF");
    assert_int_equal(instruct(rig, HCH, BYTE, 0), 0);
    assert_int_equal(instruct(rig, HCH, BLOCK, 0), 0);
    assert_int_equal(instruct(rig, HCH, WORD + 0x80, 0), 3);
    begin_read(rig, BLOCK + 7);
    assert_int_equal(instruct(rig, HCH, BLOCK, 0), 0);
    assert_int_equal(instruct(rig, TSC, BLOCK + 7, 0), 0);
    settle(rig);
    assert_int_equal(rig->words[DATA], 0);
}

IOU_TEST(a_word_channel_has_the_codes_of_table_6_5)
{
    assert_int_equal(instruct(rig, HDV, WORD + 0x80, 0), 0);
    ccw(rig, READ, DATA, 1);
    start_list(rig, WORD + 0x80);
    settle(rig);
    assert_int_equal(instruct(rig, SIOF, WORD + 0x8F, LIST), 2);
    assert_int_equal(instruct(rig, TSC, WORD + 0x80, 0), 2);
    assert_int_equal(instruct(rig, HDV, WORD + 0x80, 0), 0);
    ccw(rig, CONTROL, DATA, MON | 1);
    for (size_t i = 0; i < 3; i++) {
        start_list(rig, WORD + 0x80);
        settle(rig);
        assert_int_equal(instruct(rig, operations[i], WORD + 0x83, LIST), 1);
        assert_int_equal(csw_of(rig, 1), MONITOR);
    }
}

IOU_TEST(lcr_and_ltcw_need_nonshared_subchannels)
{
    ccw(rig, 0, TABLE, 8);
    for (size_t i = 4; i < COUNT_OF(operations); i++) {
        assert_int_equal(instruct(rig, operations[i], BYTE, LIST), 3);
        assert_int_equal(instruct(rig, operations[i], BLOCK, LIST), 3);
        assert_int_equal(instruct(rig, operations[i], WORD, LIST), 3);
        assert_int_equal(instruct(rig, operations[i], ESI, LIST), 0);
        assert_int_equal(instruct(rig, operations[i], ESI, LIST), 0);
        assert_int_equal(instruct(rig, operations[i], EXPANDED, LIST), 0);
    }
}

/* The example of section 6.18, which is for channel module 3. */
IOU_TEST(the_mask_routes_interrupts)
{
    add_puppet(rig, 0x1300, "00");
    leave_status(rig, 0x1300);
    assert_int_equal(instruct(rig, LCR, 0x1001, SECOND(39) | SECOND(57)), 0);
    for (rig->cpu = 0; rig->cpu < 2; rig->cpu++)
        assert_int_equal(take_interrupt(rig), INTERRUPT_NONE);
    rig->cpu = 0;
    assert_int_equal(instruct(rig, LCR, 0x1001, WORD_MASK & ~SECOND(57)), 0);
    assert_int_equal(take_interrupt(rig), INTERRUPT_NONE);
    rig->cpu = 1;
    assert_normal(rig, 0x1300, ENDED);
}

static void table_something(IouRig *rig)
{
    start_table(rig, ESI, 400);
    ccw(rig, CONTROL, DATA, MON | 1);
    start_list(rig, ESI + 3);
    settle(rig);
}

IOU_TEST(communications_have_mask_bits_of_their_own)
{
    table_something(rig);
    instruct(rig, LCR, 1, SECOND(48));
    assert_int_equal(take_interrupt(rig), INTERRUPT_NONE);
    instruct(rig, LCR, 1, WORD_MASK & ~SECOND(48));
    assert_int_equal(take_interrupt(rig), 0205);
}

IOU_TEST(interrupts_come_in_the_order_of_table_7_1)
{
    static const uint16_t devices[] = {0x1000, BLOCK, BYTE + 0x80};

    table_something(rig);
    for (size_t i = 0; i < COUNT_OF(devices); i++) {
        add_puppet(rig, devices[i], "00");
        leave_status(rig, devices[i]);
    }
    assert_true(univac_io_inject(rig->system->io, IO_FAULT_INTERFACE, 0x1001, &(Error){0}));
    assert_int_equal(take_interrupt(rig), 0206);
    assert_int_equal(iaw_of(rig), 1 << 16 | 0x1000);
    assert_normal(rig, BYTE + 0x80, ENDED);
    assert_normal(rig, BLOCK, ENDED);
    assert_normal(rig, 0x1000, ENDED);
    assert_int_equal(take_interrupt(rig), 0205);
    assert_int_equal(take_interrupt(rig), INTERRUPT_NONE);
}

IOU_TEST(a_fault_in_the_caw_gives_code_2_and_a_machine_check)
{
    for (uint32_t operation = 0; operation <= LTCW; operation++) {
        assert_true(univac_io_inject(rig->system->io, IO_FAULT_CAW, BLOCK, &(Error){0}));
        assert_int_equal(instruct(rig, operation, BLOCK + 4, LIST), 2);
        assert_int_equal(take_interrupt(rig), 0206);
        assert_int_equal(iaw_of(rig), 1 << 23 | BLOCK);
    }
}

IOU_TEST(a_rejected_csw_gives_an_interrupt_error)
{
    add_puppet(rig, 0x1000, "");
    assert_true(univac_io_inject(rig->system->io, IO_FAULT_CSW, 0x1000, &(Error){0}));
    assert_int_equal(instruct(rig, SIOF, 0x1000, LIST + 1), 1);
    assert_int_equal(csw_of(rig, 1), 0);
    univac_start(rig->system, 0);
    assert_true(univac_take_request(rig->system->cpus));
    assert_int_equal(rig->system->cpus[0].p, 0203);
    assert_int_equal(take_interrupt(rig), 0206);
    assert_int_equal(iaw_of(rig), 1 << 18 | 0x1000);
}

IOU_TEST(the_scratch_pad_must_be_in_storage)
{
    add_device(rig, ESI + 0xC0, "DRUM", NULL, NULL);
    assert_int_equal(instruct(rig, LCR, ESI, 077777), 0);
    ccw(rig, READ, DATA, 1);
    for (uint32_t line = 0; line < 5; line++) {
        assert_int_equal(take_interrupt(rig), INTERRUPT_NONE);
        start_list(rig, ESI + line);
    }
    assert_int_equal(take_interrupt(rig), 0206);
    assert_int_equal(iaw_of(rig), 1 << 21 | (ESI + 4));
}

IOU_TEST(hardware_faults_end_an_operation)
{
    static const Word checks[] = {[IO_FAULT_DATA] = DATA_CHECK,
                                  [IO_FAULT_CONTROL] = CONTROL_CHECK,
                                  [IO_FAULT_INTERFACE] = INTERFACE_CHECK};
    Puppet *puppet = add_puppet(rig, BLOCK, "00");

    for (size_t fault = 0; fault < COUNT_OF(checks); fault++) {
        begin_read(rig, BLOCK);
        assert_true(univac_io_inject(rig->system->io, (IoFault)fault, BLOCK, &(Error){0}));
        assert_normal(rig, BLOCK, checks[fault] | 1);
        settle(rig);
        assert_normal(rig, BLOCK, ENDED);
    }
    begin_read(rig, BLOCK);
    univac_io_detach(rig->system->io, BLOCK);
    device_destroy(&puppet->device, &(Error){0});
    assert_normal(rig, BLOCK, INTERFACE_CHECK | 1);
}

IOU_TEST(a_module_that_a_device_brought_goes_with_it)
{
    Device *line = add_device(rig, ABSENT + 0x40, "LINE", NULL, NULL);

    assert_int_equal(instruct(rig, TSC, ABSENT + 0x41, 0), 0);
    assert_int_equal(instruct(rig, TSC, ABSENT + 0xA0, 0), 3);
    univac_io_detach(rig->system->io, ABSENT + 0x40);
    device_destroy(line, &(Error){0});
    assert_int_equal(instruct(rig, TSC, ABSENT + 0x80, 0), 3);
}

/* Mostly plausible, so that lists get some way, and often endless. */
static void write_random_ccws(IouRig *rig, uint64_t *seed)
{
    static const uint8_t commands[] = {WRITE, READ, CONTROL, SENSE, TIC, BACKWARD, SST, 0x31, 0x07};

    for (rig->next_ccw = LIST; rig->next_ccw < LIST + 64;) {
        uint64_t bits = unit_random(seed);
        uint8_t command = commands[unit_random(seed) % COUNT_OF(commands)];
        uint32_t address = (command == TIC ? LIST : DATA) + 4 * (uint32_t)(bits >> 60);

        rig->words[address + (command == TIC ? TABLE : 0)] =
            word_with_field(bits & 0777, 35, 30, bits >> 40 & 042);
        ccw(rig, command, bits % 61 ? address : USUAL_WORDS - 2,
            (bits & (CD | CC | SLI | SK | PCI | TS | DAD | DAL)) | FC << (bits >> 50) % 3 |
                (bits >> 8 & 014) | (bits >> 16 & bits >> 17 & 1));
    }
}

IOU_TEST(whatever_a_program_does_it_can_be_cleared_up)
{
    static const uint16_t addresses[] = {BYTE + 0x80, BYTE + 0x81, BLOCK,       BLOCK + 1,
                                         EXPANDED,    WORD + 0x80, WORD + 0xC0, WORD + 0xE0,
                                         ESI,         ESI + 0x40};
    uint64_t seed = 1;

    for (size_t i = 0; i < 5; i++)
        add_puppet(rig, addresses[i], "0102030405060708090A0B")->splits_status = i % 2;
    add_device(rig, WORD + 0x80, "DRUM", "drum", "words=1K");
    add_device(rig, ESI, "LINE", NULL, NULL);
    add_device(rig, ESI + 0x40, "LINE", NULL, NULL);
    for (size_t i = 0; i < 20000; i++) {
        uint64_t bits = unit_random(&seed);

        if (i % 100 == 0)
            write_random_ccws(rig, &seed);
        instruct(rig, bits % 2 ? SIOF : operations[(bits >> 8) % COUNT_OF(operations)],
                 addresses[(bits >> 16) % COUNT_OF(addresses)], LIST + (bits >> 32 & 076));
        pass_microseconds(rig, bits >> 40 & 15);
        take_interrupt(rig);
    }
    for (size_t i = 0; i < COUNT_OF(addresses); i++) {
        instruct(rig, HCH, addresses[i], 0);
        instruct(rig, TSC, addresses[i], 0);
        instruct(rig, HDV, addresses[i], 0);
        instruct(rig, HCH, addresses[i], 0);
        assert_int_equal(instruct(rig, TSC, addresses[i], 0), 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        IOU_CASE(what_is_not_there_is_not_operational),
        IOU_CASE(subchannels_have_the_addresses_of_table_6_1),
        IOU_CASE(a_processor_reaches_only_its_own_cluster),
        IOU_CASE(siof_checks_the_first_address),
        IOU_CASE(siof_learns_later_that_a_device_is_missing_or_busy),
        IOU_CASE(the_siof_queue_holds_64_and_keeps_their_order),
        IOU_CASE(pending_status_goes_to_one_instruction_and_no_interrupt),
        IOU_CASE(a_shared_subchannel_serves_one_device_at_a_time),
        IOU_CASE(only_some_instructions_penetrate_burst_mode),
        IOU_CASE(hdv_asks_the_device_when_the_subchannel_is_available),
        IOU_CASE(hch_ends_a_burst_and_is_refused_by_a_word_channel),
        IOU_CASE(a_word_channel_has_the_codes_of_table_6_5),
        IOU_CASE(lcr_and_ltcw_need_nonshared_subchannels),
        IOU_CASE(the_mask_routes_interrupts),
        IOU_CASE(communications_have_mask_bits_of_their_own),
        IOU_CASE(interrupts_come_in_the_order_of_table_7_1),
        IOU_CASE(a_fault_in_the_caw_gives_code_2_and_a_machine_check),
        IOU_CASE(a_rejected_csw_gives_an_interrupt_error),
        IOU_CASE(the_scratch_pad_must_be_in_storage),
        IOU_CASE(hardware_faults_end_an_operation),
        IOU_CASE(a_module_that_a_device_brought_goes_with_it),
        IOU_CASE(whatever_a_program_does_it_can_be_cleared_up),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
