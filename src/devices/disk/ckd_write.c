/* The write commands. Each record is on the host's side before its command ends. */
#include "devices/disk/ckd.h"

enum {
    LONGEST_HOME_ADDRESS = 32,   /* later drives put the places of defects before it */
    ATTRIBUTE_CONVERSION = 0x20, /* of Define Extent: records may have any length */
};

/* If the channel stops early, the rest is zeros. */
static void receive(Ckd *ckd, uint8_t *bytes, size_t count)
{
    size_t given = device_receive(&ckd->drive.device, bytes, count, DEMAND_ALL);

    memset(bytes + given, 0, count - given);
}

/* Writes from Ckd.field. */
static bool put(Ckd *ckd, size_t offset, size_t count)
{
    Error error;

    ckd->track = NULL;
    return (drive_write(&ckd->drive, ckd_track_number(ckd), offset, ckd->field, count, &error) ||
            ckd_fail(ckd, &error)) &&
           ckd_load(ckd);
}

static bool is_cleared(Ckd *ckd, uint8_t clearances)
{
    return ckd_is_in_domain(ckd) || ckd->chain.clearances & clearances ||
           ckd_reject(ckd, REJECT_SEQUENCE);
}

static bool is_permitted(Ckd *ckd, bool by_mask)
{
    if (!by_mask)
        return ckd_reject(ckd, REJECT_SEQUENCE);
    return drive_is_protected(&ckd->drive) ? ckd_refuse_write(ckd) : ckd_load(ckd);
}

static uint8_t write_mask(const Ckd *ckd)
{
    return ckd->chain.mask & MASK_WRITES;
}

static bool overrun(Ckd *ckd)
{
    return ckd_check(ckd, SENSE_1_TRACK_FORMAT, "a record does not fit its track");
}

/* ---- Formatting ---- */

static bool may_format(Ckd *ckd)
{
    return is_cleared(ckd, AFTER_EQUAL_ID | AFTER_EQUAL_KEY | AFTER_FORMAT_WRITE) &&
           is_permitted(ckd,
                        write_mask(ckd) == MASK_ALL_BUT_HOME || write_mask(ckd) == MASK_ALL_WRITES);
}

/* Into Ckd.field, if it would fit after the present record. */
static bool receive_record(Ckd *ckd, size_t *length)
{
    const TrackFormat *format = ckd->drive.model->track;
    size_t offset = ckd_next_offset(ckd);

    receive(ckd, ckd->field, COUNT_SIZE);

    uint8_t key_length = ckd->field[5];
    uint16_t data_length = load_be16(ckd->field + 6);

    *length = (size_t)COUNT_SIZE + key_length + data_length;
    if (ckd_cost_before(ckd, offset) + track_format_cost(format, key_length, data_length, true) >
            track_format_capacity(format) ||
        offset + *length + END_MARKER_SIZE > drive_geometry(&ckd->drive)->unit_size)
        return overrun(ckd);
    receive(ckd, ckd->field + COUNT_SIZE, *length - COUNT_SIZE);
    return true;
}

/* The first `length` bytes of Ckd.field become the last on the track. */
static bool end_track(Ckd *ckd, size_t length)
{
    store_be64(ckd->field + length, UINT64_MAX);
    return put(ckd, ckd_next_offset(ckd), length + END_MARKER_SIZE);
}

static bool append_record(Ckd *ckd)
{
    size_t length;

    if (!receive_record(ckd, &length))
        return false;
    if (ckd_command(ckd) == CKD_WRITE_SPECIAL)
        ckd->field[0] |= OVERFLOW_FLAG;
    if (!end_track(ckd, length))
        return false;
    if (!ckd_step(ckd, true)) /* the write was faked, so any record will do */
        ckd_step(ckd, true);
    if (ckd->chain.area != AREA_INDEX)
        ckd->chain.area = AREA_DATA;
    ckd->chain.clearances = AFTER_FORMAT_WRITE;
    return true;
}

/* An image's home addresses are fixed, and its tracks are never defective. */
bool ckd_write_home_address(Ckd *ckd)
{
    if (write_mask(ckd) != MASK_ALL_WRITES)
        return ckd_check(ckd, SENSE_1_FILE_PROTECTED, "its file mask forbids a write");
    if (!is_permitted(ckd, true))
        return false;
    device_receive(&ckd->drive.device, ckd->field, LONGEST_HOME_ADDRESS, DEMAND_AT_MOST);
    ckd->chain.area = AREA_INDEX;
    ckd->chain.clearances = AFTER_HOME_ADDRESS;
    return true;
}

bool ckd_write_record_zero(Ckd *ckd)
{
    if (ckd->chain.area != AREA_INDEX)
        return ckd_reject(ckd, REJECT_SEQUENCE);
    return is_cleared(ckd, AFTER_HOME_ADDRESS) &&
           is_permitted(ckd, write_mask(ckd) == MASK_ALL_WRITES) && append_record(ckd);
}

bool ckd_write_record(Ckd *ckd)
{
    bool lacks_overflow = ckd->drive.model->type >= 0x3380;

    if (ckd->chain.area == AREA_INDEX || (ckd_command(ckd) == CKD_WRITE_SPECIAL && lacks_overflow))
        return ckd_reject(ckd, REJECT_SEQUENCE);
    return may_format(ckd) && append_record(ckd);
}

bool ckd_write_next_track(Ckd *ckd)
{
    uint8_t previous = ckd->drive.device.chained_from;

    if (previous != CKD_WRITE_RECORD && previous != CKD_WRITE_NEXT_TRACK)
        return ckd_reject(ckd, REJECT_SEQUENCE);
    return may_format(ckd) && ckd_switch_head(ckd) &&
           (ckd_step(ckd, true) ||
            ckd_check(ckd, SENSE_1_NO_RECORD_FOUND, "a track has no record zero")) &&
           append_record(ckd);
}

bool ckd_erase(Ckd *ckd)
{
    size_t length;

    if (!may_format(ckd) || !receive_record(ckd, &length) || !end_track(ckd, 0))
        return false;
    if (ckd->chain.area != AREA_INDEX)
        ckd->chain.area = AREA_DATA;
    return true;
}

/* ---- Updating ---- */

static bool has_expected_length(const Ckd *ckd, size_t length)
{
    const CkdChain *chain = &ckd->chain;

    if (!ckd_is_in_domain(ckd) || chain->attributes & ATTRIBUTE_CONVERSION)
        return true;
    return length ==
           (chain->domain == DOMAIN_WRITE_TRACK ? RECORD_ZERO_DATA : chain->transfer_length);
}

static bool update(Ckd *ckd, bool with_key)
{
    const TrackRecord *record = &ckd->record;
    size_t length = (size_t)record->data_length + (with_key ? record->key_length : 0);

    if (!has_expected_length(ckd, length))
        return overrun(ckd);
    if (record->data_length == 0) {
        ckd->status = device_exception(&ckd->drive.device, "it met an end-of-file record");
        return true;
    }
    for (;; length = record->data_length) {
        receive(ckd, ckd->field, length);
        if (!put(ckd, record->end - length, length))
            return false;
        ckd->chain.area = AREA_DATA;
        if (!ckd_record_overflows(ckd))
            return true;
        if (!ckd_next_segment(ckd))
            return false;
    }
}

static bool writes_key(const Ckd *ckd)
{
    return (ckd_command(ckd) & ~CKD_MULTITRACK) == CKD_WRITE_KEY_DATA;
}

bool ckd_write_data(Ckd *ckd)
{
    bool with_key = writes_key(ckd);

    if (!is_cleared(ckd, with_key ? AFTER_EQUAL_ID : AFTER_EQUAL_ID | AFTER_EQUAL_KEY) ||
        !is_permitted(ckd, write_mask(ckd) != MASK_NO_WRITES))
        return false;
    if (ckd->chain.area != AREA_COUNT && (with_key || ckd->chain.area != AREA_KEY))
        return ckd_reject(ckd, REJECT_SEQUENCE);
    return update(ckd, with_key);
}

bool ckd_write_update(Ckd *ckd)
{
    if (!is_permitted(ckd, write_mask(ckd) != MASK_NO_WRITES))
        return false;

    bool is_there = ckd->chain.area == AREA_COUNT && ckd->record.offset != HOME_ADDRESS_SIZE;

    return (is_there || ckd_next_count(ckd, false)) && update(ckd, writes_key(ckd));
}
