/* The search and read commands. */
#include "devices/disk/ckd.h"

enum {
    SEARCH_EQUAL = 0x20,
    SEARCH_HIGH = 0x40,
    SCAN_WILDCARD = 0xFF,
};

static void send(Ckd *ckd, const uint8_t *bytes, size_t count)
{
    device_send(&ckd->drive.device, bytes, count);
}

/* ---- Searching ---- */

/* A short argument is compared with the start of the field. */
static size_t take_argument(Ckd *ckd, size_t length)
{
    return device_receive(&ckd->drive.device, ckd->field, length, DEMAND_AT_MOST);
}

static int judge(Ckd *ckd, const uint8_t *field, size_t length)
{
    int order = memcmp(field, ckd->field, length);

    if (length && order >= 0 && ckd_command(ckd) & (order ? SEARCH_HIGH : SEARCH_EQUAL))
        ckd->status = UNIT_STATUS_MODIFIER;
    return order;
}

/* Only a search that was equal in every byte clears the way for a write. */
static void search(Ckd *ckd, const uint8_t *field, size_t length, Clearance clearance)
{
    size_t given = take_argument(ckd, length);
    bool is_equal = judge(ckd, field, given) == 0 && length && given == length;

    ckd->chain.clearances = is_equal ? (uint8_t)clearance : 0;
}

bool ckd_search_home_address(Ckd *ckd)
{
    CkdChain *chain = &ckd->chain;
    bool is_repeated = ckd->drive.device.chained_from == CKD_SEARCH_HOME_ADDRESS &&
                       ckd_command(ckd) == CKD_SEARCH_HOME_ADDRESS;

    if (is_repeated && chain->has_passed_index)
        return ckd_check(ckd, SENSE_1_NO_RECORD_FOUND, "a home address is not the one sought");
    if (!ckd_reach_index(ckd))
        return false;
    search(ckd, ckd->track + 1, HOME_ADDRESS_SIZE - 1, AFTER_HOME_ADDRESS);
    chain->has_passed_index = is_repeated && !ckd->status;
    return true;
}

bool ckd_search_id(Ckd *ckd)
{
    uint8_t count[COUNT_SIZE];

    if (!ckd_next_count(ckd, true))
        return false;
    ckd_copy_count(ckd, count);
    search(ckd, count, RECORD_ID_SIZE, AFTER_EQUAL_ID);
    return true;
}

bool ckd_search_key(Ckd *ckd)
{
    if (!ckd_reach(ckd, AREA_KEY))
        return false;
    ckd->chain.area = AREA_KEY;
    search(ckd, ckd->record.key, ckd->record.key_length, AFTER_EQUAL_KEY);
    return true;
}

static void end_record(Ckd *ckd)
{
    ckd->chain.area = AREA_DATA;
    if (ckd->record.data_length == 0)
        ckd->status = device_exception(&ckd->drive.device, "it read an end-of-file record");
}

/* Search Key and Data, of the file scan feature. */
bool ckd_scan(Ckd *ckd)
{
    const TrackRecord *record = &ckd->record;

    if (!ckd_reach(ckd, AREA_KEY))
        return false;

    size_t given = take_argument(ckd, (size_t)record->key_length + record->data_length);

    for (size_t i = 0; i < given; i++)
        if (ckd->field[i] == SCAN_WILDCARD)
            ckd->field[i] = record->key[i];
    judge(ckd, record->key, given);
    end_record(ckd);
    return true;
}

/* ---- Reading ---- */

static bool send_count(Ckd *ckd)
{
    uint8_t count[COUNT_SIZE];

    ckd_copy_count(ckd, count);
    send(ckd, count, sizeof count);
    return true;
}

static bool send_key(Ckd *ckd)
{
    send(ckd, ckd->record.key, ckd->record.key_length);
    return true;
}

/* The data of an overflow record goes on in the first record of each next track. */
static bool send_data(Ckd *ckd)
{
    for (;;) {
        send(ckd, ckd->record.data, ckd->record.data_length);
        if (!ckd_record_overflows(ckd))
            break;
        if (!ckd_next_segment(ckd))
            return false;
    }
    ckd->chain.has_passed_index = false;
    end_record(ckd);
    return true;
}

bool ckd_read_ipl(Ckd *ckd)
{
    CkdChain *chain = &ckd->chain;

    if (chain->has_mask)
        return ckd_reject(ckd, REJECT_SEQUENCE);
    chain->has_mask = chain->has_sought = chain->has_extent = true;
    chain->last_track = drive_geometry(&ckd->drive)->units - 1;
    return ckd_move_to(ckd, 0, 0) && ckd_read_data(ckd);
}

bool ckd_read_home_address(Ckd *ckd)
{
    if (!ckd_reach_index(ckd))
        return false;
    send(ckd, ckd->track, HOME_ADDRESS_SIZE);
    return true;
}

/* Straight after the home address, it passes no index point and so switches no head. */
bool ckd_read_record_zero(Ckd *ckd)
{
    int previous = ckd->drive.device.chained_from & ~CKD_MULTITRACK;
    bool is_there = previous == CKD_READ_HOME_ADDRESS || previous == CKD_SEARCH_HOME_ADDRESS;

    return (is_there || ckd_reach_index(ckd)) && ckd_next_count(ckd, true) && send_count(ckd) &&
           send_key(ckd) && send_data(ckd);
}

bool ckd_read_count(Ckd *ckd)
{
    if (ckd_is_in_domain(ckd))
        ckd->chain.has_passed_index = false;
    return ckd_next_count(ckd, false) && send_count(ckd);
}

bool ckd_read_data(Ckd *ckd)
{
    return ckd_reach(ckd, AREA_DATA) && send_data(ckd);
}

bool ckd_read_key_data(Ckd *ckd)
{
    return ckd_reach(ckd, AREA_KEY) && send_key(ckd) && send_data(ckd);
}

bool ckd_read_record(Ckd *ckd)
{
    return ckd_next_count(ckd, false) && send_count(ckd) && send_key(ckd) && send_data(ckd);
}

static bool send_rest_of_track(Ckd *ckd, bool takes_record_zero)
{
    const TrackRecord *record = &ckd->record;

    if (!ckd_load(ckd))
        return false;
    while (ckd_step(ckd, takes_record_zero)) {
        send_count(ckd);
        send(ckd, record->key, (size_t)record->key_length + record->data_length);
    }
    return true;
}

bool ckd_read_records(Ckd *ckd)
{
    return send_rest_of_track(ckd, false);
}

bool ckd_read_track(Ckd *ckd)
{
    if ((ckd->drive.device.chained_from == CKD_READ_TRACK && !ckd_switch_head(ckd)) ||
        !send_rest_of_track(ckd, true))
        return false;
    send(ckd, ckd->track + ckd->track_length - END_MARKER_SIZE, END_MARKER_SIZE);
    return true;
}
