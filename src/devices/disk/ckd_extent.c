/* Define Extent and Locate Record, which the 3880 and 3990 have in place of masks and searches. */
#include "devices/disk/ckd.h"

enum {
    PARAMETERS_SIZE = 16,
    ATTRIBUTE_MODE = 0xC0,
    OPERATION_CODE = 0x3F,
    AUXILIARY_LENGTH = 0x80,
    AUXILIARY_RESERVED = 0x7E,
    AUXILIARY_READ_COUNT = 0x01,
};

/* Where Locate Record leaves the head: after this field. */
typedef enum Orientation {
    ORIENT_COUNT,
    ORIENT_HOME_ADDRESS,
    ORIENT_DATA,
    ORIENT_INDEX,
} Orientation;

typedef struct Operation {
    uint8_t code;
    uint8_t domain;
    bool takes[4]; /* by Orientation */
} Operation;

static const Operation operations[] = {
    {0x00, DOMAIN_NONE, {true, true, true, false}},
    {0x01, DOMAIN_WRITE_DATA, {true, false, true, false}},
    {0x03, DOMAIN_FORMAT, {true, true, false, true}},
    {0x06, DOMAIN_READ, {true, true, true, false}},
    {0x0B, DOMAIN_WRITE_TRACK, {true, false, false, false}},
    {0x0C, DOMAIN_READ_TRACKS, {true, true, false, false}},
    {0x16, DOMAIN_READ, {true, true, true, true}},
};

/* Too high a head stands for the last. */
static uint32_t track_at(const Ckd *ckd, const uint8_t *address)
{
    const DiskGeometry *geometry = drive_geometry(&ckd->drive);
    uint32_t head = load_be16(address + 2);

    return load_be16(address) * geometry->heads + MIN(head, geometry->heads - 1);
}

/* A second one may only narrow the first. */
static bool agrees(const CkdChain *chain, const CkdChain *next)
{
    return chain->attributes && next->mask == chain->mask &&
           next->attributes == chain->attributes && next->block_size == chain->block_size &&
           next->first_track >= chain->first_track && next->last_track <= chain->last_track;
}

static uint16_t largest_block(const Ckd *ckd)
{
    return (uint16_t)(ckd->drive.model->track->largest_record_zero + COUNT_SIZE);
}

bool ckd_define_extent(Ckd *ckd)
{
    uint8_t bytes[PARAMETERS_SIZE];
    CkdChain next = ckd->chain;

    if (!ckd_receive(ckd, bytes, sizeof bytes))
        return false;
    next.has_mask = next.has_extent = true;
    next.mask = bytes[0];
    next.attributes = bytes[1];
    next.block_size = load_be16(bytes + 2) ? load_be16(bytes + 2) : largest_block(ckd);
    next.first_track = track_at(ckd, bytes + 8);
    next.last_track = track_at(ckd, bytes + 12);
    if (next.has_spaced || (ckd->chain.has_mask && !agrees(&ckd->chain, &next)))
        return ckd_reject(ckd, REJECT_SEQUENCE);
    if (next.mask & MASK_RESERVED || (next.attributes & ATTRIBUTE_MODE) != ATTRIBUTE_MODE ||
        next.block_size > largest_block(ckd) || load_be(bytes + 4, 3) != 0 ||
        next.first_track > next.last_track || next.last_track >= drive_geometry(&ckd->drive)->units)
        return ckd_reject(ckd, REJECT_ARGUMENT);
    ckd->chain = next;
    return true;
}

static const Operation *operation_of(uint8_t byte)
{
    for (size_t i = 0; i < COUNT_OF(operations); i++)
        if (operations[i].code == (byte & OPERATION_CODE) && operations[i].takes[byte >> 6])
            return &operations[i];
    return NULL;
}

static bool is_sound(const Ckd *ckd, const Operation *operation, const uint8_t *bytes)
{
    uint8_t auxiliary = bytes[1];
    uint8_t count = bytes[3];
    uint16_t length = load_be16(bytes + 14);

    if (!operation || auxiliary & AUXILIARY_RESERVED || bytes[2] != 0 ||
        (count == 0) != (operation->domain == DOMAIN_NONE))
        return false;
    if (auxiliary & AUXILIARY_READ_COUNT &&
        (count < 2 || (operation->code != 0x01 && operation->code != 0x16)))
        return false;
    return (bytes[13] == 0xFF || bytes[13] < ckd->drive.model->track->sectors) &&
           (length != 0) == ((auxiliary & AUXILIARY_LENGTH) != 0) &&
           length <= ckd->chain.block_size;
}

static bool orient(Ckd *ckd, Orientation orientation, const uint8_t *id)
{
    uint8_t count[COUNT_SIZE];

    if (orientation == ORIENT_INDEX)
        return true;
    if (orientation == ORIENT_HOME_ADDRESS)
        return memcmp(ckd->track + 1, id, HOME_ADDRESS_SIZE - 1) == 0;
    while (ckd_step(ckd, true)) {
        ckd_copy_count(ckd, count);
        if (memcmp(count, id, RECORD_ID_SIZE) == 0) {
            ckd->chain.area = orientation == ORIENT_DATA ? AREA_DATA : AREA_COUNT;
            return true;
        }
    }
    return false;
}

bool ckd_locate_record(Ckd *ckd)
{
    CkdChain *chain = &ckd->chain;
    uint8_t bytes[PARAMETERS_SIZE];

    if (!ckd_receive(ckd, bytes, sizeof bytes))
        return false;

    const Operation *operation = operation_of(bytes[0]);

    if (!chain->has_extent || !is_sound(ckd, operation, bytes))
        return ckd_reject(ckd, chain->has_extent ? REJECT_ARGUMENT : REJECT_SEQUENCE);
    if (!ckd_move_to(ckd, load_be16(bytes + 4), load_be16(bytes + 6)) || !ckd_load(ckd))
        return false;
    if (!orient(ckd, bytes[0] >> 6, bytes + 8))
        return ckd_check(ckd, SENSE_1_NO_RECORD_FOUND, "a record that it needs is not there");
    chain->has_sought = true;
    chain->domain = operation->domain;
    chain->domain_count = bytes[3];
    chain->ends_with_read_count = (bytes[1] & AUXILIARY_READ_COUNT) != 0;
    chain->transfer_length = load_be16(bytes + 14) ? load_be16(bytes + 14) : chain->block_size;
    return true;
}
