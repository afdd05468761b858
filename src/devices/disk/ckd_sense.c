/* Unit checks, and the commands by which a drive says what it is and what went wrong. */
#include "devices/disk/ckd.h"

enum {
    FORMAT_EQUIPMENT_CHECK = 0x10, /* in sense byte 7 */
    SENSE_ID_SIZE = 7,
    CHARACTERISTICS_SIZE = 64,
    CLASS_DIRECT_ACCESS = 0x20,
    PATH_FUNCTION = 0x60,
};

static const ControlUnit control_units[] = {
    {0x2841, 0x00, 6, 0x00, 0x00},  {0x2314, 0x00, 6, 0x00, 0x00},  {0x2835, 0x00, 24, 0x00, 0x00},
    {0x3830, 0x02, 24, 0x00, 0x00}, {0x3880, 0x05, 24, 0x09, 0x80}, {0x3990, 0xC2, 32, 0x10, 0xD0},
};

static uint16_t usual_control_unit(uint16_t drive)
{
    switch (drive) {
    case 0x2305:
        return 0x2835;
    case 0x2311:
        return 0x2841;
    case 0x2314:
        return 0x2314;
    case 0x3375:
    case 0x3380:
        return 0x3880;
    case 0x3390:
        return 0x3990;
    default:
        return 0x3830;
    }
}

const ControlUnit *ckd_control_unit(const Ckd *ckd)
{
    const DiskDrive *drive = &ckd->drive;
    uint16_t type =
        drive->control_unit ? drive->control_unit : usual_control_unit(drive->model->type);
    const ControlUnit *unit = control_units;

    while (unit->type != type)
        unit++;
    return unit;
}

/* ---- Sense bytes ---- */

/* Bytes 5 and 6 hold the last seek address, with the cylinder's high bits wherever they fit. */
static void sense_address(const Ckd *ckd, uint8_t *sense, unsigned shift)
{
    if (drive_geometry(&ckd->drive)->size > 0xFFF) {
        store_be16(sense + 5, UINT16_MAX);
        return;
    }
    sense[5] = (uint8_t)ckd->cylinder;
    sense[6] = (uint8_t)(ckd->cylinder >> 8 << shift | ckd->head);
}

static void sense_drive(const Ckd *ckd, uint8_t *sense)
{
    const DiskModel *model = ckd->drive.model;
    uint8_t unit = ckd->drive.device.address & 7;

    switch (model->type) {
    case 0x2305:
    case 0x2311:
    case 0x2314: /* on line, and for a 2311 ready; end of cylinder is repeated */
        sense[3] =
            (model->type == 0x2311 ? 0xC8 : 0x40) | (sense[1] & SENSE_1_END_OF_CYLINDER ? 0x04 : 0);
        break;
    case 0x3330: /* the drive's plug, in a code of three bits from six */
        sense[4] = (uint8_t)((unit ^ 7) << 3 | unit);
        sense_address(ckd, sense, model->model == 0x01 ? 6 : 5);
        break;
    case 0x3340:
    case 0x3350: /* a 3340 says that it senses rotation, and how large its module is */
        sense[2] = model->type == 0x3340 ? 0x80 | model->model : 0;
        sense[4] = 0x80 >> unit;
        sense_address(ckd, sense, 5);
        break;
    case 0x3375:
        sense[4] = unit;
        sense_address(ckd, sense, 6);
        break;
    default:
        sense[4] = model->type == 0x3380 ? ckd->drive.device.address & 0xF : 0;
        sense_address(ckd, sense, 4);
    }
}

static void build_sense(Ckd *ckd, uint8_t sense_0, uint8_t sense_1, uint8_t message)
{
    uint8_t *sense = memset(ckd->drive.sense, 0, DISK_SENSE_SIZE);

    sense[0] = sense_0;
    sense[1] = sense_1;
    sense[7] = message;
    sense_drive(ckd, sense);
    sense[27] = 0x80; /* a 3990's first 24 bytes are in the old form */
    store_be16(sense + 29, ckd->cylinder);
    sense[31] = (uint8_t)ckd->head;
}

static bool check(Ckd *ckd, uint8_t sense_0, uint8_t sense_1, uint8_t message, const char *trouble)
{
    build_sense(ckd, sense_0, sense_1, message);
    ckd->status = device_check(&ckd->drive.device, sense_0, trouble);
    return false;
}

bool ckd_check(Ckd *ckd, uint8_t sense_1, const char *trouble)
{
    return check(ckd, 0, sense_1, 0, trouble);
}

bool ckd_reject(Ckd *ckd, Rejection rejection)
{
    return check(ckd, SENSE_COMMAND_REJECT, 0, (uint8_t)rejection, "it rejected a command");
}

bool ckd_refuse_write(Ckd *ckd)
{
    return check(ckd, SENSE_EQUIPMENT_CHECK, SENSE_1_WRITE_INHIBITED, FORMAT_EQUIPMENT_CHECK,
                 "it is read-only");
}

bool ckd_fail(Ckd *ckd, const Error *error)
{
    build_sense(ckd, SENSE_EQUIPMENT_CHECK, 0, FORMAT_EQUIPMENT_CHECK);
    ckd->status = device_fail(&ckd->drive.device, SENSE_EQUIPMENT_CHECK, error);
    return false;
}

/* The sense names the command that would finish the record. */
void ckd_note_incomplete(Ckd *ckd)
{
    uint8_t *sense = ckd->drive.sense;

    sense[1] |= SENSE_1_INCOMPLETE;
    sense[ckd_control_unit(ckd)->sense_length == 6 ? 5 : 3] = ckd_command(ckd) & 1 ? 0x05 : 0x06;
}

bool ckd_receive(Ckd *ckd, uint8_t *bytes, size_t count)
{
    return device_receive(&ckd->drive.device, bytes, count, DEMAND_AT_MOST) == count ||
           ckd_reject(ckd, REJECT_COUNT);
}

/* ---- Commands ---- */

bool ckd_sense(Ckd *ckd)
{
    uint8_t *sense = ckd->drive.sense;

    if (!sense[0] && !sense[1])
        build_sense(ckd, 0, 0, 0);
    device_send(&ckd->drive.device, sense, ckd_control_unit(ckd)->sense_length);
    memset(sense, 0, DISK_SENSE_SIZE);
    return true;
}

/* The image's lock has reserved it already, and no other channel leads here. */
bool ckd_reserve(Ckd *ckd)
{
    uint8_t previous = ckd->drive.device.chained_from;

    return previous && previous != CKD_SUSPEND_RECONNECTION ? ckd_reject(ckd, REJECT_SEQUENCE)
                                                            : ckd_sense(ckd);
}

bool ckd_release(Ckd *ckd)
{
    return ckd->chain.has_mask || ckd->chain.has_spaced ? ckd_reject(ckd, REJECT_SEQUENCE)
                                                        : ckd_sense(ckd);
}

/* Nothing is ever logged. */
bool ckd_read_log(Ckd *ckd)
{
    const uint8_t log[DISK_SENSE_SIZE] = {0};

    device_send(&ckd->drive.device, log, ckd_control_unit(ckd)->sense_length);
    return true;
}

static void identify(const Ckd *ckd, uint8_t *bytes)
{
    store_be16(bytes, ckd_control_unit(ckd)->type);
    bytes[2] = ckd_control_unit(ckd)->model;
    store_be16(bytes + 3, ckd->drive.model->type);
    bytes[5] = ckd->drive.model->model;
}

bool ckd_sense_id(Ckd *ckd)
{
    uint8_t id[SENSE_ID_SIZE] = {0xFF};

    if (ckd_control_unit(ckd)->sense_length == 6) /* System/360's are older than the command */
        return ckd_reject(ckd, REJECT_COMMAND);
    identify(ckd, id + 1);
    device_send(&ckd->drive.device, id, sizeof id);
    return true;
}

/* The factors from which a program works out a track's capacity and a record's sector. */
static void describe_formula(const TrackFormat *track, uint8_t *bytes)
{
    if (track->formula == FORMULA_SUBBLOCKS) {
        memcpy(bytes + 22, (const uint8_t[]){2, 34, 19, 9, 6, 116}, 6);
        bytes[48] = 6;
        store_be16(bytes + 49, 0x7708);
    } else if (track->formula == FORMULA_CELLS) {
        store_be16(bytes + 22, 0x0120);
        store_be16(bytes + 24, track->record_overhead);
        store_be16(bytes + 26, track->key_overhead);
        store_be16(bytes + 49, 0x5007);
    }
}

bool ckd_read_characteristics(Ckd *ckd)
{
    const DiskModel *model = ckd->drive.model;
    const TrackFormat *track = model->track;
    uint32_t cylinders = drive_geometry(&ckd->drive)->size;
    uint16_t primary = (uint16_t)MIN(cylinders, model->size);
    uint8_t bytes[CHARACTERISTICS_SIZE] = {0};

    identify(ckd, bytes);
    bytes[6] = ckd_control_unit(ckd)->facilities;
    bytes[9] = ckd_control_unit(ckd)->type == 0x3990 && model->type == 0x3380; /* old sense */
    bytes[10] = CLASS_DIRECT_ACCESS;
    bytes[11] = bytes[40] = bytes[41] = model->type_code;
    store_be16(bytes + 12, primary);
    store_be16(bytes + 14, track->heads);
    bytes[16] = (uint8_t)track->sectors;
    store_be16(bytes + 18, track->length);
    store_be16(bytes + 20, track->origin);
    describe_formula(track, bytes);
    if (cylinders > primary) {
        store_be16(bytes + 28, primary);
        store_be16(bytes + 30, (uint16_t)((cylinders - primary) * track->heads));
    }
    bytes[42] = ckd_control_unit(ckd)->code;
    bytes[43] = 2;
    store_be16(bytes + 44, track->largest_record_zero);
    bytes[47] = 1;
    bytes[57] = 0xFF; /* an array, which keeps ICKDSF from diagnosing alternate tracks */
    device_send(&ckd->drive.device, bytes, sizeof bytes);
    return true;
}

bool ckd_sense_path_group(Ckd *ckd)
{
    uint8_t bytes[1 + PATH_GROUP_ID_SIZE] = {0};

    memcpy(bytes + 1, ckd->path_group, PATH_GROUP_ID_SIZE);
    device_send(&ckd->drive.device, bytes, sizeof bytes);
    return true;
}

bool ckd_set_path_group(Ckd *ckd)
{
    uint8_t bytes[1 + PATH_GROUP_ID_SIZE];

    if (!ckd_receive(ckd, bytes, sizeof bytes))
        return false;
    if (!(bytes[0] & PATH_FUNCTION)) /* establish */
        memcpy(ckd->path_group, bytes + 1, PATH_GROUP_ID_SIZE);
    return true;
}
