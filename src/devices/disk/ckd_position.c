/* Which track is under the head, and where on it the head is. */
#include "devices/disk/ckd.h"

enum {
    SEEK_ADDRESS_SIZE = 6,
    SPACE_COUNT_SIZE = 3,
    NO_SECTOR = 0xFF,
    FLAGLESS_CYLINDERS = 32768, /* so many need the bit that marks an overflow record */
};

static bool refuse_motion(Ckd *ckd)
{
    return ckd_check(ckd, SENSE_1_FILE_PROTECTED, "its file mask forbids a seek");
}

static bool is_in_extent(const Ckd *ckd, uint32_t track)
{
    const CkdChain *chain = &ckd->chain;

    return !chain->has_extent || (track >= chain->first_track && track <= chain->last_track);
}

bool ckd_move_to(Ckd *ckd, uint32_t cylinder, uint32_t head)
{
    const DiskGeometry *geometry = drive_geometry(&ckd->drive);

    if (cylinder >= geometry->size || head >= geometry->heads)
        return ckd_reject(ckd, REJECT_ARGUMENT);
    if (!is_in_extent(ckd, cylinder * geometry->heads + head))
        return refuse_motion(ckd);
    ckd->cylinder = (uint16_t)cylinder;
    ckd->head = (uint16_t)head;
    ckd->track = NULL;
    ckd->chain.area = AREA_INDEX;
    return true;
}

/* Only in the domain of a Locate Record does this go on to the next cylinder. */
bool ckd_switch_head(Ckd *ckd)
{
    uint32_t heads = drive_geometry(&ckd->drive)->heads;
    uint32_t next = ckd_track_number(ckd) + 1;

    if (!ckd_is_in_domain(ckd) && (ckd->chain.mask & MASK_SEEKS) == MASK_NO_SEEKS)
        return refuse_motion(ckd);
    if (!ckd_is_in_domain(ckd) && next % heads == 0)
        return ckd_check(ckd, SENSE_1_END_OF_CYLINDER, "it reached the end of the cylinder");
    if (!is_in_extent(ckd, next))
        return refuse_motion(ckd);
    return ckd_move_to(ckd, next / heads, next % heads) && ckd_load(ckd);
}

bool ckd_load(Ckd *ckd)
{
    Error error;

    if (ckd->track)
        return true;
    ckd->track = drive_read(&ckd->drive, ckd_track_number(ckd), &ckd->track_length, &error);
    if (!ckd->track)
        return ckd_fail(ckd, &error);
    /* The operator may have discarded a shadow file, and the record with it. */
    if (ckd->chain.area != AREA_INDEX &&
        !track_record(ckd->track, ckd->track_length, ckd->chain.offset, &ckd->record))
        ckd->chain.area = AREA_INDEX;
    return true;
}

size_t ckd_next_offset(const Ckd *ckd)
{
    return ckd->chain.area == AREA_INDEX ? HOME_ADDRESS_SIZE : ckd->record.end;
}

bool ckd_step(Ckd *ckd, bool takes_record_zero)
{
    do {
        if (!track_record(ckd->track, ckd->track_length, ckd_next_offset(ckd), &ckd->record)) {
            ckd->chain.area = AREA_INDEX;
            return false;
        }
        ckd->chain.area = AREA_COUNT;
        ckd->chain.offset = (uint16_t)ckd->record.offset;
    } while (ckd->record.offset == HOME_ADDRESS_SIZE && !takes_record_zero);
    return true;
}

static bool pass_index(Ckd *ckd)
{
    bool is_multitrack = (ckd_command(ckd) & CKD_MULTITRACK) != 0;

    if (is_multitrack && !ckd_is_in_domain(ckd))
        return ckd_switch_head(ckd);
    if (ckd->chain.has_passed_index)
        return ckd_check(ckd, SENSE_1_NO_RECORD_FOUND, "a record that it needs is not there");
    ckd->chain.has_passed_index = true;
    return !is_multitrack || ckd_switch_head(ckd);
}

bool ckd_next_count(Ckd *ckd, bool takes_record_zero)
{
    if (!ckd_load(ckd))
        return false;
    while (!ckd_step(ckd, takes_record_zero))
        if (!pass_index(ckd))
            return false;
    return true;
}

bool ckd_reach(Ckd *ckd, Area area)
{
    return ckd_load(ckd) && ((ckd->chain.area != AREA_INDEX && ckd->chain.area < area) ||
                             ckd_next_count(ckd, false));
}

bool ckd_reach_index(Ckd *ckd)
{
    ckd->chain.area = AREA_INDEX;
    if (ckd_command(ckd) & CKD_MULTITRACK && !ckd_is_in_domain(ckd))
        return ckd_switch_head(ckd);
    return ckd_load(ckd);
}

bool ckd_record_overflows(const Ckd *ckd)
{
    uint8_t first = ckd->record.count[0];

    return first & OVERFLOW_FLAG && first != 0xFF &&
           drive_geometry(&ckd->drive)->size < FLAGLESS_CYLINDERS;
}

bool ckd_next_segment(Ckd *ckd)
{
    if (!ckd_switch_head(ckd)) {
        ckd_note_incomplete(ckd);
        return false;
    }
    return ckd_step(ckd, false) ||
           ckd_check(ckd, SENSE_1_NO_RECORD_FOUND, "an overflow record lacks a segment");
}

void ckd_copy_count(const Ckd *ckd, uint8_t *count)
{
    memcpy(count, ckd->record.count, COUNT_SIZE);
    if (ckd_record_overflows(ckd))
        count[0] &= (uint8_t)~OVERFLOW_FLAG;
}

uint32_t ckd_cost_before(const Ckd *ckd, size_t offset)
{
    TrackRecord record = {.end = HOME_ADDRESS_SIZE};
    uint32_t cost = 0;

    while (record.end < offset && track_next_record(ckd->track, ckd->track_length, &record))
        cost += track_format_cost(ckd->drive.model->track, record.key_length, record.data_length,
                                  false);
    return cost;
}

/* ---- Commands ---- */

static bool seek_within_mask(Ckd *ckd, uint8_t strictest)
{
    return (ckd->chain.mask & MASK_SEEKS) <= strictest || refuse_motion(ckd);
}

bool ckd_seek(Ckd *ckd)
{
    uint8_t command = ckd_command(ckd);
    uint8_t address[SEEK_ADDRESS_SIZE];

    if (!seek_within_mask(ckd, command == CKD_SEEK            ? MASK_ALL_SEEKS
                               : command == CKD_SEEK_CYLINDER ? MASK_CYLINDER_SEEKS
                                                              : MASK_HEAD_SEEKS) ||
        !ckd_receive(ckd, address, sizeof address))
        return false;
    if (load_be16(address) != 0) /* the bin, which only a data cell has */
        return ckd_reject(ckd, REJECT_ARGUMENT);
    ckd->chain.has_sought = true;
    return ckd_move_to(ckd, command == CKD_SEEK_HEAD ? ckd->cylinder : load_be16(address + 2),
                       load_be16(address + 4));
}

bool ckd_recalibrate(Ckd *ckd)
{
    if (ckd->drive.model->type == 0x3390)
        return ckd_reject(ckd, REJECT_COMMAND);
    ckd->chain.has_sought = true;
    return seek_within_mask(ckd, MASK_ALL_SEEKS) && ckd_move_to(ckd, 0, 0);
}

bool ckd_set_file_mask(Ckd *ckd)
{
    CkdChain *chain = &ckd->chain;

    if (chain->has_mask || chain->has_spaced)
        return ckd_reject(ckd, REJECT_SEQUENCE);
    chain->has_mask = true;
    return ckd_receive(ckd, &chain->mask, 1) &&
           (!(chain->mask & MASK_RESERVED) || ckd_reject(ckd, REJECT_ARGUMENT));
}

/*
 * There is no turning to wait for. The sector is checked only on drives that systems of the time
 * knew: their patches for later ones have run on emulators alone, which take any value.
 */
bool ckd_set_sector(Ckd *ckd)
{
    const TrackFormat *track = ckd->drive.model->track;
    uint8_t sector;

    return ckd_receive(ckd, &sector, 1) &&
           (sector < track->sectors || sector == NO_SECTOR || track->formula != FORMULA_LINEAR ||
            ckd_reject(ckd, REJECT_ARGUMENT));
}

bool ckd_read_sector(Ckd *ckd)
{
    uint8_t sector = 0;

    if (!ckd_load(ckd))
        return false;
    if (ckd->chain.area != AREA_INDEX)
        sector =
            track_format_sector(ckd->drive.model->track, ckd_cost_before(ckd, ckd->record.offset));
    device_send(&ckd->drive.device, &sector, 1);
    return true;
}

/* The program gives the lengths of a count that cannot be read. Here every count can be. */
bool ckd_space_count(Ckd *ckd)
{
    uint8_t lengths[SPACE_COUNT_SIZE];

    if (ckd->chain.clearances & AFTER_FORMAT_WRITE)
        return ckd_reject(ckd, REJECT_SEQUENCE);
    ckd->chain.has_spaced = true;
    device_receive(&ckd->drive.device, lengths, sizeof lengths, DEMAND_AT_MOST);
    return ckd_next_count(ckd, true);
}
