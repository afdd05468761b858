#include "iou_rig.h"

#include <stdlib.h>

enum {
    COMMAND_SEEK = 0x07,
    COMMAND_SEARCH = 0x31,
    SETTLING_MICROSECONDS = 20000,
};

static Plan plan(Device *device)
{
    Puppet *puppet = (Puppet *)device;

    buffer_append_byte(&puppet->commands, device->command);
    if (device->command == CONTROL)
        return PLAN_AT_ONCE;
    if (device->command == COMMAND_SEEK)
        return PLAN_MOTION;
    return puppet->splits_status ? PLAN_TRANSFER_THEN_MOTION : PLAN_TRANSFER;
}

static uint8_t perform(Device *device)
{
    Puppet *puppet = (Puppet *)device;
    uint8_t bytes[256];

    if (device->command % 4 == WRITE)
        buffer_append(&puppet->received, bytes,
                      device_receive(device, bytes, puppet->wanted, DEMAND_ALL));
    else if (device->command % 4 != CONTROL)
        device_send(device, puppet->offered, puppet->offered_count);
    return (device->command & 0x7F) == COMMAND_SEARCH ? UNIT_STATUS_MODIFIER : puppet->ending;
}

static bool unmount(Device *device, Error *error)
{
    (void)error;
    buffer_free(&((Puppet *)device)->received);
    buffer_free(&((Puppet *)device)->commands);
    return true;
}

Puppet *add_puppet(IouRig *rig, uint16_t address, const char *offered_hex)
{
    static const DeviceDriver driver = {
        .class = DEVICE_TAPE, .unmount = unmount, .plan = plan, .perform = perform};
    static const DeviceType type = {.name = "puppet", .driver = &driver, .sense_length = 1};
    Puppet *puppet = memory_allocate(1, sizeof *puppet);

    puppet->device = (Device){.type = &type, .room = &rig->system->room, .address = address};
    puppet->offered_count = unit_hex(offered_hex, puppet->offered);
    puppet->wanted = 256;
    device_init_protocol(&puppet->device);
    assert_true(univac_io_attach(rig->system->io, &puppet->device, &(Error){0}));
    return puppet;
}

Device *add_device(IouRig *rig, uint16_t address, const char *type, const char *file,
                   const char *option)
{
    DeviceArguments arguments = {(const char *[]){file, option}, option ? 2 : file != NULL};
    Error error = {0};
    Device *device = device_create(&rig->system->room, address, type, arguments, &error);

    if (!device || !univac_io_attach(rig->system->io, device, &error))
        fail_msg("%s", error.message);
    return device;
}

static void collect_output(void *context, OutputKind kind, uint16_t device, const char *text,
                           size_t size)
{
    (void)kind;
    (void)device;
    buffer_append(&((IouRig *)context)->shown, text, size);
}

int iou_rig_setup(void **state)
{
    UnivacOptions options = {.clock = CLOCK_KIND_VIRTUAL, .cpus = 017, .io.units = 07};
    ModuleOptions *modules = options.io.modules[0];
    IouRig *rig = memory_allocate(1, sizeof *rig);

    modules[0] = (ModuleOptions){.kind = MODULE_BYTE};
    modules[1] = (ModuleOptions){.kind = MODULE_BLOCK};
    modules[2] = (ModuleOptions){.kind = MODULE_WORD, .is_back_to_back = true};
    modules[3] =
        (ModuleOptions){.kind = MODULE_WORD, .interfaces = {INTERFACE_QUARTER, INTERFACE_HALF}};
    modules[4] = (ModuleOptions){.kind = MODULE_BYTE, .is_expanded = true};
    rig->system = univac_create(&options, &(Error){0});
    rig->words = rig->system->storage.words;
    rig->next_ccw = LIST;
    rig->system->machine.outside.observer = (Observer){.context = rig, .output = collect_output};
    *state = rig;
    return scratch_enter(&rig->scratch);
}

int iou_rig_teardown(void **state)
{
    IouRig *rig = *state;
    void *scratch = rig->scratch;

    machine_destroy(&rig->system->machine);
    buffer_free(&rig->shown);
    free(rig);
    return scratch_leave(&scratch);
}

void ccw(IouRig *rig, uint32_t command, uint32_t address, Word rest)
{
    rig->words[rig->next_ccw++] = (Word)command << 24 | address;
    rig->words[rig->next_ccw++] = rest;
}

uint32_t instruct(IouRig *rig, uint32_t operation, uint32_t address, Word operand)
{
    rig->words[0240 + 4 * rig->cpu] = (Word)operation << 26 | address;
    rig->words[0241 + 4 * rig->cpu] = operand;
    return univac_io_execute(rig->system->io, rig->cpu);
}

void start_list(IouRig *rig, uint32_t address)
{
    rig->next_ccw = LIST;
    assert_int_equal(instruct(rig, SIOF, address, LIST), 0);
}

void pass_microseconds(IouRig *rig, uint32_t microseconds)
{
    Clock *clock = &rig->system->machine.clock;
    uint64_t end = clock_ticks(clock) + (uint64_t)microseconds * clock->ticks_per_microsecond;

    while (clock_ticks(clock) < end) {
        clock_skip(clock, end - clock_ticks(clock));
        clock_fire_due_events(clock);
    }
}

void settle(IouRig *rig)
{
    pass_microseconds(rig, SETTLING_MICROSECONDS);
}

void assert_normal(IouRig *rig, uint32_t iaw, Word status_and_count)
{
    assert_int_equal(take_interrupt(rig), 0204);
    assert_int_equal(iaw_of(rig), iaw);
    assert_int_equal(csw_of(rig, 1), status_and_count);
}

void assert_list_ends(IouRig *rig, uint32_t address, Word status_and_count)
{
    start_list(rig, address);
    settle(rig);
    assert_normal(rig, address, status_and_count);
    assert_int_equal(word_field(csw_of(rig, 0), 31, 24), address & 0xFF);
}

void assert_received(const Buffer *bytes, const char *hex)
{
    uint8_t expected[256];

    assert_int_equal(bytes->length, unit_hex(hex, expected));
    assert_memory_equal(bytes->bytes, expected, bytes->length);
}

void start_table(IouRig *rig, uint32_t channel, Word rest)
{
    rig->words[STCW] = TABLE;
    rig->words[STCW + 1] = rest;
    assert_int_equal(instruct(rig, LTCW, channel, STCW), 0);
}
