/*
 * One side of a channel-to-channel adapter, with System/360's commands. Its argument is the address
 * of the other side. A read, write or control command raises attention there and waits. The other
 * program learns the command by a sense, and answers a read with a write or a write with a read.
 */
#include <stdlib.h>

#include "devices/driver.h"

enum {
    PIECE = 4096,
    LONGEST_TRANSFER = 16 << 20, /* two channel programs may chain data for ever */
};

typedef struct Adapter {
    Device device;
    struct Adapter *next; /* in the room */
    uint16_t other_address;
    bool is_answered;
} Adapter;

typedef enum Kind {
    KIND_NONE,
    KIND_WRITE,
    KIND_READ,
    KIND_CONTROL,
    KIND_SENSE,
    KIND_NO_OPERATION,
} Kind;

/* The other bits of a command are the programs' own, for the other side to sense. */
static Kind kind_of(uint8_t command)
{
    if ((command & 3) == COMMAND_WRITE)
        return KIND_WRITE;
    if ((command & 3) == COMMAND_READ || (command & 15) == COMMAND_READ_BACKWARD)
        return KIND_READ;
    if ((command & 3) == COMMAND_NO_OPERATION)
        return command & 4 ? KIND_CONTROL : KIND_NO_OPERATION;
    return KIND_SENSE;
}

/* NULL unless both sides are on channels, and name each other. */
static Adapter *other_side(const Adapter *adapter)
{
    for (Adapter *other = adapter->device.room->adapters; other; other = other->next)
        if (other->device.address == adapter->other_address &&
            other->other_address == adapter->device.address && other->device.link)
            return other;
    return NULL;
}

/* The kind of command with which a side is waiting for the other. */
static Kind request_of(const Adapter *adapter)
{
    if (!adapter || adapter->is_answered || adapter->device.is_halted ||
        (adapter->device.phase != PHASE_STARTING && adapter->device.phase != PHASE_WAITING))
        return KIND_NONE;
    return kind_of(adapter->device.command) == KIND_SENSE ? KIND_NONE
                                                          : kind_of(adapter->device.command);
}

static bool are_matched(Kind one, Kind other)
{
    return (one == KIND_READ && other == KIND_WRITE) || (one == KIND_WRITE && other == KIND_READ);
}

/* A command that answers a request takes the place of its attention; any other is turned away. */
static uint8_t select_side(Device *device, uint8_t command)
{
    Kind request = request_of(other_side((Adapter *)device));

    if (request == KIND_NONE)
        return 0;
    device->unsolicited &= (uint8_t)~UNIT_ATTENTION;
    if (kind_of(command) == KIND_SENSE || are_matched(kind_of(command), request))
        return 0;
    return UNIT_BUSY | UNIT_ATTENTION;
}

static Plan plan(Device *device)
{
    Adapter *adapter = (Adapter *)device;
    Kind kind = kind_of(device->command);

    adapter->is_answered = false;
    if (kind == KIND_SENSE)
        return PLAN_TRANSFER;
    if (!other_side(adapter))
        return PLAN_NOT_READY;
    return kind == KIND_NO_OPERATION ? PLAN_AT_ONCE
           : kind == KIND_CONTROL    ? PLAN_MOTION
                                     : PLAN_TRANSFER;
}

static void answer(Adapter *other)
{
    other->is_answered = true;
    device_wake(&other->device);
}

static void sense(Device *device, Adapter *other)
{
    Kind request = request_of(other);
    uint8_t byte = request ? other->device.command : device->sense;

    device->unsolicited &= (uint8_t)~UNIT_ATTENTION;
    device_send(device, &byte, 1);
    if (request == KIND_CONTROL)
        answer(other);
}

/* The writer's count ends it. A reader that has another count gets an incorrect length. */
static void transfer(Device *writer, Device *reader)
{
    uint8_t bytes[PIECE];
    size_t count = PIECE;

    for (size_t done = 0; count == PIECE && done < LONGEST_TRANSFER; done += count) {
        count = device_receive(writer, bytes, PIECE, DEMAND_AT_MOST);
        device_send(reader, bytes, count);
    }
}

static uint8_t perform(Device *device)
{
    Adapter *adapter = (Adapter *)device;
    Adapter *other = other_side(adapter);
    Kind kind = kind_of(device->command);

    if (kind == KIND_SENSE)
        sense(device, other);
    if (!request_of(adapter))
        return 0;
    if (!other)
        return device_check(device, SENSE_INTERVENTION_REQUIRED, "its other side has gone");
    if (!are_matched(kind, request_of(other))) {
        device_signal(&other->device, UNIT_ATTENTION);
        return PERFORM_LATER;
    }
    if (kind == KIND_WRITE)
        transfer(device, &other->device);
    else
        transfer(&other->device, device);
    answer(other);
    return 0;
}

static bool unmount(Device *device, Error *error)
{
    Adapter *adapter = (Adapter *)device;
    Adapter *other = other_side(adapter);

    (void)error;
    for (Adapter **link = &device->room->adapters; *link; link = &(*link)->next) {
        if (*link == adapter) {
            *link = adapter->next;
            break;
        }
    }
    if (other)
        device_wake(&other->device);
    return true;
}

static bool mount(Device *device, DeviceArguments arguments, Error *error)
{
    Adapter *adapter = (Adapter *)device;
    uint16_t first = 0;
    const char *digits = arguments.count == 1 ? device_channel_set(arguments.words[0], &first) : "";
    char *end;
    unsigned long address = strtoul(digits, &end, 16);

    if (end == digits || *end || address > (uint16_t)~first || address + first == device->address)
        return error_set(error, "a CTCA needs the address of its other side, and nothing else");
    unmount(device, error);
    adapter->other_address = (uint16_t)(address + first);
    adapter->next = device->room->adapters;
    device->room->adapters = adapter;
    device->may_wait = true;
    return true;
}

static void describe(const Device *device, Buffer *text)
{
    const Adapter *adapter = (const Adapter *)device;

    buffer_printf(text, "to %03X%s", adapter->other_address,
                  other_side(adapter) ? "" : ", which is not its other side");
}

static void walk_state(Device *device, StateWalk *walk)
{
    STATE_FIELD(walk, (Adapter *)device, is_answered);
}

const DeviceDriver adapter_driver = {
    .class = DEVICE_ADAPTER,
    .size = sizeof(Adapter),
    .mount = mount,
    .unmount = unmount,
    .plan = plan,
    .perform = perform,
    .describe = describe,
    .walk_state = walk_state,
    .select = select_side,
    .performs_sense = true,
};
