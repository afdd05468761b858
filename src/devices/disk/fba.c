/* Fixed-block drives: Define Extent names a run of blocks, and Locate some of them to transfer. */
#include "core/bytes.h"
#include "devices/disk/drive.h"

enum {
    FBA_READ_IPL = 0x02,
    FBA_UNCONDITIONAL_RESERVE = 0x14,
    FBA_WRITE = 0x41,
    FBA_READ = 0x42,
    FBA_LOCATE = 0x43,
    FBA_DEFINE_EXTENT = 0x63,
    FBA_READ_CHARACTERISTICS = 0x64,
    FBA_RELEASE = 0x94,
    FBA_READ_LOG = 0xA4,
    FBA_RESERVE = 0xB4,
    FBA_SENSE_ID = 0xE4,
};

enum {
    MASK_WRITES = 0xC0,
    MASK_NO_FORMATTING = 0x00,
    MASK_NO_WRITES = 0x40,
    MASK_UNDEFINED = 0x80,
    MASK_RESERVED = 0x3B, /* with the bit for the engineers' blocks, which an image lacks */
};

enum {
    OPERATION_WRITE = 1,
    OPERATION_READ_REPLICATED = 2,
    OPERATION_FORMAT_DEFECTIVE = 4,
    OPERATION_WRITE_AND_CHECK = 5,
    OPERATION_READ = 6,
    OPERATION_CODE = 0x0F,
    OPERATION_RESERVED = 0xE0,
};

typedef struct Fba {
    DiskDrive drive;
    bool has_extent;
    uint8_t mask;
    uint32_t origin; /* on the disk, of the extent */
    uint32_t first;  /* of its blocks, as the data set numbers them */
    uint32_t last;
    uint8_t operation;
    uint32_t block; /* on the disk, of those that were located */
    uint16_t count;
    uint8_t field[FBA_GROUP_SIZE];
} Fba;

static uint8_t check(Fba *fba, uint8_t sense_0, uint8_t sense_1, const char *trouble)
{
    fba->drive.sense[0] = sense_0;
    fba->drive.sense[1] = sense_1;
    return device_check(&fba->drive.device, sense_0, trouble);
}

static uint8_t reject(Fba *fba)
{
    return check(fba, SENSE_COMMAND_REJECT, 0, "it rejected a command");
}

static uint8_t fail(Fba *fba, const Error *error)
{
    fba->drive.sense[0] = SENSE_EQUIPMENT_CHECK;
    return device_fail(&fba->drive.device, SENSE_EQUIPMENT_CHECK, error);
}

static bool receive_whole(Fba *fba, size_t count)
{
    return device_receive(&fba->drive.device, fba->field, count, DEMAND_AT_MOST) == count;
}

/* ---- Positioning ---- */

static uint8_t define_extent(Fba *fba)
{
    if (!receive_whole(fba, 16) || fba->has_extent)
        return reject(fba);
    fba->mask = fba->field[0];
    fba->origin = load_be32(fba->field + 4);
    fba->first = load_be32(fba->field + 8);
    fba->last = load_be32(fba->field + 12);
    fba->has_extent =
        !(fba->mask & MASK_RESERVED) && (fba->mask & MASK_WRITES) != MASK_UNDEFINED &&
        fba->first <= fba->last &&
        (uint64_t)fba->origin + (fba->last - fba->first) < drive_geometry(&fba->drive)->size;
    return fba->has_extent ? 0 : reject(fba);
}

static bool is_permitted(const Fba *fba, uint8_t replication)
{
    switch (fba->operation) {
    case OPERATION_READ:
        return true;
    case OPERATION_READ_REPLICATED:
        return replication && replication % fba->count == 0;
    case OPERATION_WRITE:
    case OPERATION_WRITE_AND_CHECK:
        return (fba->mask & MASK_WRITES) != MASK_NO_WRITES;
    case OPERATION_FORMAT_DEFECTIVE:
        return (fba->mask & MASK_WRITES) == MASK_WRITES;
    default:
        return false;
    }
}

static uint8_t locate(Fba *fba)
{
    if (!receive_whole(fba, 8) || !fba->has_extent || fba->field[0] & OPERATION_RESERVED)
        return reject(fba);

    uint32_t first = load_be32(fba->field + 4);

    fba->operation = fba->field[0] & OPERATION_CODE;
    fba->count = load_be16(fba->field + 2);
    if (fba->count == 0 || first < fba->first || (uint64_t)first + fba->count - 1 > fba->last ||
        !is_permitted(fba, fba->field[1]))
        return reject(fba);
    fba->block = fba->origin + (first - fba->first);
    return 0;
}

/* ---- Transfers ---- */

static bool read_piece(Fba *fba, uint32_t group, size_t offset, size_t size, Error *error)
{
    size_t length;
    const uint8_t *bytes = drive_read(&fba->drive, group, &length, error);

    if (bytes)
        device_send(&fba->drive.device, bytes + offset, size);
    return bytes != NULL;
}

/* If the channel stops early, the rest of the located blocks become zeros. */
static bool write_piece(Fba *fba, uint32_t group, size_t offset, size_t size, Error *error)
{
    size_t given = device_receive(&fba->drive.device, fba->field, size, DEMAND_ALL);

    memset(fba->field + given, 0, size - given);
    return drive_write(&fba->drive, group, offset, fba->field, size, error);
}

static uint8_t transfer(Fba *fba, bool (*move)(Fba *, uint32_t, size_t, size_t, Error *))
{
    Error error;

    while (fba->count) {
        uint32_t within = fba->block % FBA_GROUP_BLOCKS;
        uint16_t count = (uint16_t)MIN(fba->count, FBA_GROUP_BLOCKS - within);

        if (!move(fba, fba->block / FBA_GROUP_BLOCKS, (size_t)within * FBA_BLOCK_SIZE,
                  (size_t)count * FBA_BLOCK_SIZE, &error))
            return fail(fba, &error);
        fba->block += count;
        fba->count -= count;
    }
    return 0;
}

static bool was_located_for(const Fba *fba, uint8_t operation, uint8_t other)
{
    return fba->drive.device.chained_from == FBA_LOCATE &&
           (fba->operation == operation || fba->operation == other);
}

static uint8_t write_blocks(Fba *fba)
{
    if (!was_located_for(fba, OPERATION_WRITE, OPERATION_WRITE_AND_CHECK))
        return reject(fba);
    if (drive_is_protected(&fba->drive))
        return check(fba, SENSE_EQUIPMENT_CHECK, SENSE_1_WRITE_INHIBITED, "it is read-only");
    return transfer(fba, write_piece);
}

static uint8_t read_ipl(Fba *fba)
{
    uint8_t previous = fba->drive.device.chained_from;

    if (previous && previous != FBA_READ_IPL)
        return reject(fba);
    fba->has_extent = true;
    fba->mask = MASK_NO_FORMATTING;
    fba->origin = fba->first = fba->block = 0;
    fba->last = drive_geometry(&fba->drive)->size - 1;
    fba->count = 1;
    return transfer(fba, read_piece);
}

/* ---- Sensing ---- */

static uint8_t send(Fba *fba, const uint8_t *bytes, size_t count)
{
    device_send(&fba->drive.device, bytes, count);
    return 0;
}

static uint8_t sense(Fba *fba, const uint8_t *bytes)
{
    return send(fba, bytes, fba->drive.device.type->sense_length);
}

static uint8_t sense_id(Fba *fba)
{
    const DiskModel *model = fba->drive.model;
    uint8_t id[] = {0xFF, 0, 0, 0x01, 0, 0, model->model};

    store_be16(id + 1, model->type == 0x3310 ? 0x4331 : 0x3880);
    store_be16(id + 4, model->type);
    return send(fba, id, sizeof id);
}

static uint8_t read_characteristics(Fba *fba)
{
    bool is_3310 = fba->drive.model->type == 0x3310;
    uint8_t bytes[32] = {0x30, 0x08, 0x21, fba->drive.model->type_code};

    store_be16(bytes + 4, FBA_BLOCK_SIZE);
    store_be32(bytes + 6, is_3310 ? 32 : 62);    /* blocks on a track */
    store_be32(bytes + 10, is_3310 ? 352 : 744); /* and on a cylinder */
    store_be32(bytes + 14, drive_geometry(&fba->drive)->size);
    return send(fba, bytes, sizeof bytes);
}

static uint8_t perform(Device *device)
{
    Fba *fba = (Fba *)device;
    uint8_t last_sense[DISK_SENSE_SIZE];

    if (device->is_empty)
        return device_check(device, SENSE_INTERVENTION_REQUIRED, "its volume was removed");
    fba->has_extent &= device->chained_from != 0;
    if (device->command == COMMAND_NO_OPERATION)
        return 0;
    memcpy(last_sense, fba->drive.sense, sizeof last_sense);
    memset(fba->drive.sense, 0, sizeof fba->drive.sense);
    switch (device->command) {
    case FBA_READ_IPL:
        return read_ipl(fba);
    case FBA_DEFINE_EXTENT:
        return define_extent(fba);
    case FBA_LOCATE:
        return locate(fba);
    case FBA_READ:
        return was_located_for(fba, OPERATION_READ, OPERATION_READ_REPLICATED)
                   ? transfer(fba, read_piece)
                   : reject(fba);
    case FBA_WRITE:
        return write_blocks(fba);
    case FBA_UNCONDITIONAL_RESERVE:
        return device->chained_from ? reject(fba) : sense(fba, last_sense);
    case FBA_RESERVE:
    case FBA_RELEASE:
        return fba->has_extent ? reject(fba) : sense(fba, last_sense);
    case COMMAND_SENSE:
        return sense(fba, last_sense);
    case FBA_READ_LOG:
        return sense(fba, fba->drive.sense);
    case FBA_SENSE_ID:
        return sense_id(fba);
    case FBA_READ_CHARACTERISTICS:
        return read_characteristics(fba);
    default:
        return reject(fba);
    }
}

/* The disk refuses a block that it lacks, so any values are safe. */
static void walk_state(Device *device, StateWalk *walk)
{
    Fba *fba = (Fba *)device;

    drive_walk_state(&fba->drive, walk);
    STATE_FIELD(walk, fba, has_extent);
    STATE_FIELD(walk, fba, mask);
    STATE_FIELD(walk, fba, origin);
    STATE_FIELD(walk, fba, first);
    STATE_FIELD(walk, fba, last);
    STATE_FIELD(walk, fba, operation);
    STATE_FIELD(walk, fba, block);
    STATE_FIELD(walk, fba, count);
}

const DeviceDriver fba_driver = {
    .class = DEVICE_DISK,
    .size = sizeof(Fba),
    .mount = drive_mount,
    .unmount = drive_unmount,
    .plan = drive_plan,
    .perform = perform,
    .describe = drive_describe,
    .walk_state = walk_state,
    .performs_sense = true,
};
