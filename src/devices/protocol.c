#include "devices/protocol.h"

#include "devices/driver.h"

/*
 * In instructions. Old programs count on getting some way past START I/O before anything happens;
 * beyond that, the sooner the better.
 */
enum {
    STARTING_TICKS = 250,
    ENDING_TICKS = 50, /* after the last byte, so that a PCI can come before channel end */
    MOTION_TICKS = 250,
};

static void enter(Device *device, Phase phase, uint64_t ticks)
{
    device->phase = phase;
    clock_schedule(device->room->clock, &device->event, ticks);
}

static void present(Device *device, uint8_t status)
{
    PROBE(device_probe(device), HAPPENING_STATUS, .code = device->address, .data = {status});
    device->status |= status;
    device->link->request(device->link);
}

uint8_t device_exception(Device *device, const char *trouble)
{
    device->trouble = trouble;
    return UNIT_EXCEPTION;
}

uint8_t device_check(Device *device, uint8_t sense, const char *trouble)
{
    device->sense |= sense;
    device->trouble = trouble;
    return UNIT_CHECK;
}

uint8_t device_fail(Device *device, uint8_t sense, const Error *error)
{
    if (sense != SENSE_DATA_CHECK && device_class(device) != DEVICE_DISK)
        device->room->has_lost_output = true;
    outside_notice(device->room->outside, "device %03X: %s", device->address, error->message);
    return device_check(device, sense, "its medium cannot be used");
}

static uint8_t not_ready(Device *device)
{
    bool is_reader = device_class(device) == DEVICE_READER;

    return device_check(device, SENSE_INTERVENTION_REQUIRED,
                        is_reader ? "it has no more cards" : "it has no medium");
}

static uint8_t send_sense(Device *device)
{
    uint8_t sense[MOST_SENSE_BYTES] = {device->sense};

    if (device->is_empty)
        sense[0] |= SENSE_INTERVENTION_REQUIRED;
    if (device->type->driver->complete_sense)
        device->type->driver->complete_sense(device, sense);
    device_send(device, sense, device->type->sense_length);
    return 0;
}

static uint8_t perform(Device *device)
{
    if (device->command == COMMAND_SENSE &&
        (device->is_empty || !device->type->driver->performs_sense))
        return send_sense(device);
    return device->type->driver->perform(device);
}

static void begin_work(Device *device)
{
    device->ending = perform(device);
    if (device->ending == PERFORM_LATER) {
        device->phase = PHASE_WAITING;
        return;
    }
    if (device->plan == PLAN_TRANSFER)
        device->ending |= UNIT_CHANNEL_END;
    enter(device, device->plan == PLAN_TRANSFER_THEN_MOTION ? PHASE_CHANNEL_END : PHASE_DEVICE_END,
          ENDING_TICKS);
}

void device_hurry(Device *device)
{
    if (device->phase == PHASE_STARTING) {
        event_cancel(&device->event);
        begin_work(device);
    }
}

static void advance(void *owner)
{
    Device *device = owner;

    if (device->phase == PHASE_STARTING) {
        begin_work(device);
    } else if (device->phase == PHASE_CHANNEL_END) {
        enter(device, PHASE_DEVICE_END, MOTION_TICKS);
        present(device, UNIT_CHANNEL_END);
    } else {
        device->phase = PHASE_IDLE;
        present(device, device->ending | UNIT_DEVICE_END);
    }
}

void device_init_protocol(Device *device)
{
    device->event = (Event){.fire = advance, .owner = device};
}

static Plan make_plan(Device *device)
{
    if (device->command == COMMAND_SENSE)
        return PLAN_TRANSFER;
    device->sense = 0;
    device->trouble = NULL;
    return device->is_empty ? PLAN_NOT_READY : device->type->driver->plan(device);
}

uint8_t device_start(Device *device, uint8_t command, bool chained)
{
    const DeviceDriver *driver = device->type->driver;
    bool is_free = device->phase == PHASE_IDLE && !device->status;
    uint8_t refusal = is_free && driver->select ? driver->select(device, command) : 0;

    if (refusal)
        return refusal;
    /* Unsolicited status waits for the end of a chain rather than break it. */
    if (device->phase != PHASE_IDLE || (!chained && device_has_status(device)))
        return UNIT_BUSY | device_take_status(device);
    device->chained_from = chained ? device->command : 0;
    device->command = command;
    device->commands++;
    device->is_halted = false;
    device->plan = make_plan(device);
    switch (device->plan) {
    case PLAN_REJECT:
        return device_check(device, SENSE_COMMAND_REJECT, "it rejected the command");
    case PLAN_NOT_READY:
        return not_ready(device);
    case PLAN_AT_ONCE:
        return UNIT_CHANNEL_END | UNIT_DEVICE_END | perform(device);
    default:
        enter(device, PHASE_STARTING, STARTING_TICKS);
        return device->plan == PLAN_MOTION ? UNIT_CHANNEL_END : 0;
    }
}

bool device_has_status(const Device *device)
{
    return device->status || (device->unsolicited && device->phase == PHASE_IDLE);
}

uint8_t device_take_status(Device *device)
{
    uint8_t *source =
        device->status || device->phase != PHASE_IDLE ? &device->status : &device->unsolicited;
    uint8_t status = *source;

    *source = 0;
    return status;
}

void device_stack_status(Device *device, uint8_t status)
{
    device->status |= status;
}

uint8_t device_test(Device *device)
{
    if (device_has_status(device))
        return device_take_status(device);
    if (device->phase != PHASE_IDLE)
        return UNIT_BUSY;
    return device->is_empty ? not_ready(device) : 0;
}

void device_wake(Device *device)
{
    if (device->phase == PHASE_WAITING)
        enter(device, PHASE_STARTING, STARTING_TICKS);
}

void device_halt(Device *device)
{
    device->is_halted = true;
    device_wake(device);
}

void device_signal(Device *device, uint8_t status)
{
    device->unsolicited |= status;
    if (device->link && device->phase == PHASE_IDLE)
        device->link->request(device->link);
}

void device_reset(Device *device)
{
    if (device->plan == PLAN_MOTION)
        device_hurry(device);
    event_cancel(&device->event);
    device->phase = PHASE_IDLE;
    device->status = device->unsolicited = device->sense = 0;
    device->trouble = NULL;
}

void device_forget_operation(Device *device)
{
    event_cancel(&device->event);
    device->phase = PHASE_IDLE;
}

void device_abandon(Device *device)
{
    uint8_t held = device->unsolicited;

    device_reset(device);
    if (held)
        device_signal(device, held);
}

void device_connect(Device *device, ChannelLink *link)
{
    device_reset(device);
    device->link = link;
}

bool device_may_wait(const Device *device)
{
    return device->may_wait;
}

const char *device_trouble(const Device *device)
{
    return device->trouble ? device->trouble : "it ended with unusual status";
}

/* Whether whatever the device does next is something that it has the means for. */
static bool can_go_on(const Device *device)
{
    if (device->phase == PHASE_IDLE)
        return !event_is_pending(&device->event);
    return device->type->driver->perform &&
           (device->phase > PHASE_WAITING || !device->is_empty || device->command == COMMAND_SENSE);
}

/* A tape that the guest has unloaded is mounted again for a state from before that. */
static void walk_emptiness(Device *device, StateWalk *walk)
{
    bool was_empty = device->is_empty;
    Error error;

    STATE_FIELD(walk, device, is_empty);
    if (!was_empty || device->is_empty)
        return;
    if (!device->type->driver->mount(device, device_arguments(device), &error)) {
        device->is_empty = true;
        state_refuse(walk, &error);
    }
    state_require(walk, !device->is_empty, "is_empty");
}

void device_walk_state(Device *device, StateWalk *walk)
{
    state_enter(walk, "device %03X", device->address);
    walk_emptiness(device, walk);
    STATE_EVENT(walk, device, event);
    STATE_AT_MOST(walk, device, phase, PHASE_DEVICE_END);
    STATE_AT_MOST(walk, device, plan, PLAN_TRANSFER_THEN_MOTION);
    STATE_FIELD(walk, device, command);
    STATE_FIELD(walk, device, chained_from);
    STATE_FIELD(walk, device, is_halted);
    STATE_FIELD(walk, device, ending);
    STATE_FIELD(walk, device, status);
    STATE_FIELD(walk, device, unsolicited);
    STATE_FIELD(walk, device, sense);
    state_require(walk, can_go_on(device), "phase");
    if (state_is_loading(walk))
        device->trouble = NULL;
    if (device->type->driver->walk_state)
        device->type->driver->walk_state(device, walk);
    state_leave(walk);
}
