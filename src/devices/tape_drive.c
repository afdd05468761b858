/* Reel-to-reel tape drives, each with a control unit of its own. */
#include <inttypes.h>

#include "devices/driver.h"
#include "devices/options.h"
#include "media/tape.h"

enum {
    COMMAND_REWIND = 0x07,
    COMMAND_UNLOAD = 0x0F,
    COMMAND_ERASE_GAP = 0x17,
    COMMAND_TRACK_IN_ERROR = 0x1B,
    COMMAND_WRITE_TAPE_MARK = 0x1F,
    COMMAND_BACKSPACE_BLOCK = 0x27,
    COMMAND_BACKSPACE_FILE = 0x2F,
    COMMAND_FORWARD_SPACE_BLOCK = 0x37,
    COMMAND_FORWARD_SPACE_FILE = 0x3F,
    COMMAND_SECURITY_ERASE = 0x97,
};

enum {
    SENSE_1_READY = 0x40,
    SENSE_1_NOT_READY = 0x20,
    SENSE_1_LOAD_POINT = 0x08,
    SENSE_1_WRITING = 0x04,
    SENSE_1_FILE_PROTECTED = 0x02,
    SENSE_3_BACKWARD = 0x02,
    SENSE_4_TAPE_INDICATE = 0x20,
    SENSE_5_NEW_SUBSYSTEM = 0x40,
    USUAL_END_MARGIN = 128 << 10,
    WRITE_PIECE = 4096,
};

typedef struct TapeDrive {
    Device device;
    Tape tape;
    uint64_t capacity;   /* bytes of the file, or zero for no limit */
    uint64_t end_margin; /* how far before that the reflective marker is */
    bool is_writing;
    TapeDirection direction;
    Buffer block;
} TapeDrive;

static bool writes(uint8_t command)
{
    return command == COMMAND_WRITE || command == COMMAND_WRITE_TAPE_MARK ||
           command == COMMAND_ERASE_GAP || command == COMMAND_SECURITY_ERASE;
}

static Plan plan(Device *device)
{
    if (writes(device->command) && ((TapeDrive *)device)->tape.is_read_only)
        return PLAN_REJECT;
    switch (device->command) {
    case COMMAND_WRITE:
    case COMMAND_READ:
    case COMMAND_READ_BACKWARD:
    case COMMAND_TRACK_IN_ERROR:
        return PLAN_TRANSFER;
    case COMMAND_REWIND:
    case COMMAND_UNLOAD:
    case COMMAND_ERASE_GAP:
    case COMMAND_WRITE_TAPE_MARK:
    case COMMAND_BACKSPACE_BLOCK:
    case COMMAND_BACKSPACE_FILE:
    case COMMAND_FORWARD_SPACE_BLOCK:
    case COMMAND_FORWARD_SPACE_FILE:
    case COMMAND_SECURITY_ERASE:
        return PLAN_MOTION;
    default: /* no operation, or a setting of density and parity, which a file does not have */
        return (device->command & 7) == COMMAND_NO_OPERATION ? PLAN_AT_ONCE : PLAN_REJECT;
    }
}

/* ---- Reading and spacing ---- */

static TapeItem move(TapeDrive *drive, TapeDirection direction, Buffer *block, Error *error)
{
    drive->is_writing = false;
    drive->direction = direction;
    return tape_read(&drive->tape, direction, block, error);
}

static uint8_t status_of(TapeDrive *drive, TapeItem item, const Error *error)
{
    Device *device = &drive->device;

    switch (item) {
    case TAPE_BLOCK:
        return 0;
    case TAPE_MARK:
        return device_exception(device,
                                drive->tape.size ? "it read a tape mark" : "the tape is blank");
    case TAPE_BAD_BLOCK:
        return device_check(device, SENSE_DATA_CHECK, "the image marks the block as unreadable");
    case TAPE_END:
        if (drive->direction == TAPE_BACKWARD)
            return device_check(device, 0, "the tape is at its load point");
        return device_check(device, SENSE_EQUIPMENT_CHECK, "nothing more is on the tape");
    default:
        return device_fail(device, SENSE_DATA_CHECK, error);
    }
}

static void reverse(uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count / 2; i++) {
        uint8_t byte = bytes[i];

        bytes[i] = bytes[count - 1 - i];
        bytes[count - 1 - i] = byte;
    }
}

static uint8_t read_block(TapeDrive *drive, TapeDirection direction)
{
    Error error;
    TapeItem item = move(drive, direction, &drive->block, &error);

    if (item == TAPE_BLOCK || item == TAPE_BAD_BLOCK) {
        if (direction == TAPE_BACKWARD)
            reverse(drive->block.bytes, drive->block.length);
        device_send(&drive->device, drive->block.bytes, drive->block.length);
    }
    return status_of(drive, item, &error);
}

static uint8_t space_block(TapeDrive *drive, TapeDirection direction)
{
    Error error;

    return status_of(drive, move(drive, direction, NULL, &error), &error);
}

static uint8_t space_file(TapeDrive *drive, TapeDirection direction)
{
    Error error;
    TapeItem item;

    do
        item = move(drive, direction, NULL, &error);
    while (item == TAPE_BLOCK);
    return item == TAPE_MARK ? 0 : status_of(drive, item, &error);
}

/* ---- Writing ---- */

static bool is_past_marker(const TapeDrive *drive)
{
    return drive->capacity && drive->tape.offset + drive->end_margin > drive->capacity;
}

/* A drive asks for bytes until the channel stops it, which is always an incorrect length. */
static void receive_block(TapeDrive *drive)
{
    Buffer *block = &drive->block;
    size_t count = WRITE_PIECE;

    buffer_truncate(block, 0);
    while (count == WRITE_PIECE && block->length < LARGEST_TAPE_BLOCK) {
        count = device_receive(&drive->device, buffer_extend(block, WRITE_PIECE), WRITE_PIECE,
                               DEMAND_ALL);
        buffer_truncate(block, block->length - WRITE_PIECE + count);
    }
}

static bool record(TapeDrive *drive, Error *error)
{
    switch (drive->device.command) {
    case COMMAND_WRITE:
        receive_block(drive);
        return drive->block.length == 0 ||
               tape_write_block(&drive->tape, drive->block.bytes, drive->block.length, error);
    case COMMAND_WRITE_TAPE_MARK:
        return tape_write_mark(&drive->tape, error);
    case COMMAND_SECURITY_ERASE:
        return tape_erase_rest(&drive->tape, error);
    default:
        return true; /* a file has no gaps */
    }
}

static uint8_t write_tape(TapeDrive *drive)
{
    Device *device = &drive->device;
    Error error;

    drive->is_writing = true;
    drive->direction = TAPE_FORWARD;
    if (drive->capacity && drive->tape.offset >= drive->capacity)
        return device_check(device, SENSE_EQUIPMENT_CHECK, "the tape has run off its reel");
    if (!record(drive, &error))
        return device_fail(device, SENSE_EQUIPMENT_CHECK, &error);
    return is_past_marker(drive) ? device_exception(device, "the tape is nearly full") : 0;
}

/* ---- The rest ---- */

static uint8_t unload(TapeDrive *drive)
{
    Device *device = &drive->device;
    Error error;

    device->is_empty = true;
    if (!tape_close(&drive->tape, &error))
        return device_fail(device, SENSE_EQUIPMENT_CHECK, &error);
    return UNIT_CONTROL_UNIT_END |
           device_check(device, SENSE_INTERVENTION_REQUIRED, "its tape was unloaded");
}

static uint8_t perform(Device *device)
{
    TapeDrive *drive = (TapeDrive *)device;
    uint8_t track;

    switch (device->command) {
    case COMMAND_READ:
        return read_block(drive, TAPE_FORWARD);
    case COMMAND_READ_BACKWARD:
        return read_block(drive, TAPE_BACKWARD);
    case COMMAND_FORWARD_SPACE_BLOCK:
        return space_block(drive, TAPE_FORWARD);
    case COMMAND_BACKSPACE_BLOCK:
        return space_block(drive, TAPE_BACKWARD);
    case COMMAND_FORWARD_SPACE_FILE:
        return space_file(drive, TAPE_FORWARD);
    case COMMAND_BACKSPACE_FILE:
        return space_file(drive, TAPE_BACKWARD);
    case COMMAND_REWIND:
        drive->is_writing = false;
        drive->direction = TAPE_FORWARD;
        tape_rewind(&drive->tape);
        return 0;
    case COMMAND_UNLOAD:
        return unload(drive);
    case COMMAND_TRACK_IN_ERROR:
        device_receive(device, &track, 1, DEMAND_ALL);
        return 0;
    default:
        return writes(device->command) ? write_tape(drive) : 0;
    }
}

static void complete_sense(const Device *device, uint8_t *sense)
{
    const TapeDrive *drive = (const TapeDrive *)device;

    if (device->type->model != 0x2400)
        sense[5] = SENSE_5_NEW_SUBSYSTEM;
    if (device->is_empty) {
        sense[1] = SENSE_1_NOT_READY | SENSE_1_FILE_PROTECTED;
        return;
    }
    sense[1] = SENSE_1_READY | (drive->tape.items_passed == 0 ? SENSE_1_LOAD_POINT : 0) |
               (drive->is_writing ? SENSE_1_WRITING : 0) |
               (drive->tape.is_read_only ? SENSE_1_FILE_PROTECTED : 0);
    sense[3] = drive->direction == TAPE_BACKWARD ? SENSE_3_BACKWARD : 0;
    if (device->type->model != 0x2400 && is_past_marker(drive))
        sense[4] = SENSE_4_TAPE_INDICATE;
}

static bool mount(Device *device, DeviceArguments arguments, Error *error)
{
    TapeDrive *drive = (TapeDrive *)device;
    const char *path = device_medium_name(arguments);
    TapeOptions chosen = TAPE_DEFAULT_OPTIONS;
    uint64_t sizes[3] = {0}; /* in bytes, kilobytes and megabytes */
    uint64_t margin = USUAL_END_MARGIN;
    const DeviceOption options[] = {
        {"readonly", .set = &chosen.read_only},
        {"ro", .set = &chosen.read_only},
        {"noring", .set = &chosen.read_only},
        {"rw", .clear = &chosen.read_only},
        {"ring", .clear = &chosen.read_only},
        {"awstape", .clear = &chosen.compress},
        {"compress", .set = &chosen.compress},
        {"idrc", .set = &chosen.compress},
        {"method", .number = &chosen.method, .least = 1, .most = 2},
        {"level", .number = &chosen.level, .least = 1, .most = 9},
        {"chunksize", .number = &chosen.chunk_size, .least = 4096, .most = UINT16_MAX},
        {"maxsize", .number = &sizes[0], .most = UINT64_C(1) << 50, .is_size = true},
        {"maxsizek", .number = &sizes[1], .most = UINT64_C(1) << 40},
        {"maxsizem", .number = &sizes[2], .most = UINT64_C(1) << 30},
        {"eotmargin", .number = &margin, .most = UINT32_MAX, .is_size = true},
        {.name = "strictsize"},
        {.name = "deonirq"},
        {.name = "noautomount"},
        {0},
    };
    Tape tape = {0};
    Error ignored;

    chosen.outside = device->room->outside;
    if (!device_options_apply(options, arguments, 1, error) ||
        (path && !tape_open(&tape, path, chosen, error)))
        return false;
    tape_close(&drive->tape, &ignored);
    drive->tape = tape;
    drive->capacity = MAX(sizes[0], MAX(sizes[1] << 10, sizes[2] << 20));
    drive->end_margin = margin < drive->capacity ? margin : drive->capacity / 8;
    drive->is_writing = false;
    drive->direction = TAPE_FORWARD;
    device->is_empty = !path;
    return true;
}

static bool unmount(Device *device, Error *error)
{
    TapeDrive *drive = (TapeDrive *)device;

    buffer_free(&drive->block);
    return tape_close(&drive->tape, error);
}

static void describe(const Device *device, Buffer *text)
{
    const Tape *tape = &((const TapeDrive *)device)->tape;

    buffer_printf(text, "%s%s (%s, file %" PRIu64 ", byte %" PRIu64 ")", tape->path,
                  tape->is_read_only ? " ro" : "", image_kind_name(tape->kind),
                  tape->marks_passed + 1, tape->offset);
}

static void glance(const Device *device, Glance *glance)
{
    glance->position = ((const TapeDrive *)device)->tape.offset;
}

static void walk_state(Device *device, StateWalk *walk)
{
    TapeDrive *drive = (TapeDrive *)device;

    tape_walk_state(&drive->tape, walk);
    STATE_FIELD(walk, drive, is_writing);
    STATE_AT_MOST(walk, drive, direction, TAPE_BACKWARD);
}

const DeviceDriver tape_driver = {
    .class = DEVICE_TAPE,
    .size = sizeof(TapeDrive),
    .mount = mount,
    .unmount = unmount,
    .plan = plan,
    .perform = perform,
    .describe = describe,
    .walk_state = walk_state,
    .glance = glance,
    .complete_sense = complete_sense,
};
