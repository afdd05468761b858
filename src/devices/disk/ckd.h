/*
 * A count-key-data drive with its control unit. The track does not turn by itself: it moves on a
 * field at a time as commands ask, and a seek or a new channel program finds it at the index point.
 *
 * A command returns false when it has set unit check, so its steps are joined by &&.
 */
#pragma once

#include "devices/disk/drive.h"
#include "media/disk/track.h"

enum {
    CKD_WRITE_SPECIAL = 0x01,
    CKD_WRITE_DATA = 0x05,
    CKD_SEEK = 0x07,
    CKD_SEEK_CYLINDER = 0x0B,
    CKD_WRITE_KEY_DATA = 0x0D,
    CKD_READ_KEY_DATA = 0x0E,
    CKD_WRITE_HOME_ADDRESS = 0x19,
    CKD_READ_HOME_ADDRESS = 0x1A,
    CKD_SEEK_HEAD = 0x1B,
    CKD_WRITE_RECORD = 0x1D,
    CKD_SEARCH_HOME_ADDRESS = 0x39,
    CKD_LOCATE_RECORD = 0x47,
    CKD_SUSPEND_RECONNECTION = 0x5B,
    CKD_WRITE_NEXT_TRACK = 0x9D,
    CKD_READ_TRACK = 0xDE,
    CKD_MULTITRACK = 0x80,
};

/* The file mask. */
enum {
    MASK_WRITES = 0xC0,
    MASK_ALL_BUT_HOME = 0x00,
    MASK_NO_WRITES = 0x40,
    MASK_UPDATES_ONLY = 0x80,
    MASK_ALL_WRITES = 0xC0,
    MASK_RESERVED = 0x20,
    MASK_SEEKS = 0x18,
    MASK_ALL_SEEKS = 0x00,
    MASK_CYLINDER_SEEKS = 0x08,
    MASK_HEAD_SEEKS = 0x10,
    MASK_NO_SEEKS = 0x18,
};

enum {
    SENSE_1_TRACK_FORMAT = 0x40, /* the records would overrun the track */
    SENSE_1_END_OF_CYLINDER = 0x20,
    SENSE_1_NO_RECORD_FOUND = 0x08,
    SENSE_1_FILE_PROTECTED = 0x04,
    SENSE_1_INCOMPLETE = 0x01, /* an overflow record was left part of the way */
};

/* Sense byte 7, with command reject. */
typedef enum Rejection {
    REJECT_COMMAND = 1,
    REJECT_SEQUENCE,
    REJECT_COUNT,
    REJECT_ARGUMENT,
} Rejection;

/* The field that last passed the head. */
typedef enum Area {
    AREA_INDEX,
    AREA_COUNT,
    AREA_KEY,
    AREA_DATA,
} Area;

/* What the commands so far in a chain have cleared the way for. */
typedef enum Clearance {
    AFTER_HOME_ADDRESS = 1,
    AFTER_EQUAL_ID = 2,
    AFTER_EQUAL_KEY = 4,
    AFTER_FORMAT_WRITE = 8,
} Clearance;

/* The operations of Locate Record, which says what the next commands will be. */
typedef enum Domain {
    DOMAIN_NONE = 1,
    DOMAIN_WRITE_DATA = 2,
    DOMAIN_FORMAT = 4,
    DOMAIN_READ = 8,
    DOMAIN_WRITE_TRACK = 16,
    DOMAIN_READ_TRACKS = 32,
} Domain;

/* Forgotten when a channel program starts. */
typedef struct CkdChain {
    uint8_t area;
    uint16_t offset; /* of the count of the record in which that area is */
    bool has_passed_index;
    uint8_t clearances;
    uint8_t mask;
    bool has_mask;
    bool has_sought;
    bool has_spaced;

    bool has_extent;
    uint32_t first_track;
    uint32_t last_track;
    uint8_t attributes;
    uint16_t block_size;
    uint8_t domain;
    uint8_t domain_count; /* commands that are still to come in it */
    bool ends_with_read_count;
    uint16_t transfer_length;
} CkdChain;

typedef struct ControlUnit {
    uint16_t type;
    uint8_t model;
    uint8_t sense_length;
    uint8_t code;
    uint8_t facilities;
} ControlUnit;

enum {
    PATH_GROUP_ID_SIZE = 11
};

typedef struct Ckd {
    DiskDrive drive;
    uint16_t cylinder;
    uint16_t head;
    uint8_t path_group[PATH_GROUP_ID_SIZE];
    CkdChain chain;

    /* These last for one command. */
    uint8_t status;
    const uint8_t *track; /* NULL until it is needed */
    size_t track_length;
    TrackRecord record; /* the one at CkdChain.offset */
    uint8_t field[LARGEST_UNIT];
} Ckd;

static inline uint8_t ckd_command(const Ckd *ckd)
{
    return ckd->drive.device.command;
}

static inline uint32_t ckd_track_number(const Ckd *ckd)
{
    return ckd->cylinder * drive_geometry(&ckd->drive)->heads + ckd->head;
}

static inline bool ckd_is_in_domain(const Ckd *ckd)
{
    return ckd->chain.domain_count != 0;
}

/* ---- ckd_sense.c ---- */

const ControlUnit *ckd_control_unit(const Ckd *ckd);

/* These set unit check, and return false. */
bool ckd_check(Ckd *ckd, uint8_t sense_1, const char *trouble);
bool ckd_reject(Ckd *ckd, Rejection rejection);
bool ckd_fail(Ckd *ckd, const Error *error);
bool ckd_refuse_write(Ckd *ckd);
void ckd_note_incomplete(Ckd *ckd);

/* Receives a command's argument, which must be whole. */
bool ckd_receive(Ckd *ckd, uint8_t *bytes, size_t count);

bool ckd_sense(Ckd *ckd);
bool ckd_sense_id(Ckd *ckd);
bool ckd_reserve(Ckd *ckd);
bool ckd_release(Ckd *ckd);
bool ckd_read_log(Ckd *ckd);
bool ckd_read_characteristics(Ckd *ckd);
bool ckd_sense_path_group(Ckd *ckd);
bool ckd_set_path_group(Ckd *ckd);

/* ---- ckd_position.c ---- */

/* Goes to the index point of a track, which must exist and be in the extent. */
bool ckd_move_to(Ckd *ckd, uint32_t cylinder, uint32_t head);
bool ckd_switch_head(Ckd *ckd);

/* Makes Ckd.track and Ckd.record good. */
bool ckd_load(Ckd *ckd);

/* Where the next count would be. The track must be loaded. */
size_t ckd_next_offset(const Ckd *ckd);

/* Passes the next count. False, with no unit check, if the track has no more. */
bool ckd_step(Ckd *ckd, bool takes_record_zero);

/* The same, going on past the index point: to the next track if the command is multitrack. */
bool ckd_next_count(Ckd *ckd, bool takes_record_zero);

/* The same, unless the head is still before the given area of a record. */
bool ckd_reach(Ckd *ckd, Area area);

/* Goes to the index point for a command on the home address or record zero. */
bool ckd_reach_index(Ckd *ckd);

bool ckd_record_overflows(const Ckd *ckd);
bool ckd_next_segment(Ckd *ckd);

/* The record's count as the guest wrote it. */
void ckd_copy_count(const Ckd *ckd, uint8_t *count);

/* What the records before `offset` take of the track. */
uint32_t ckd_cost_before(const Ckd *ckd, size_t offset);

bool ckd_seek(Ckd *ckd);
bool ckd_recalibrate(Ckd *ckd);
bool ckd_set_file_mask(Ckd *ckd);
bool ckd_set_sector(Ckd *ckd);
bool ckd_read_sector(Ckd *ckd);
bool ckd_space_count(Ckd *ckd);

/* ---- ckd_read.c ---- */

bool ckd_search_home_address(Ckd *ckd);
bool ckd_search_id(Ckd *ckd);
bool ckd_search_key(Ckd *ckd);
bool ckd_scan(Ckd *ckd);
bool ckd_read_ipl(Ckd *ckd);
bool ckd_read_home_address(Ckd *ckd);
bool ckd_read_record_zero(Ckd *ckd);
bool ckd_read_count(Ckd *ckd);
bool ckd_read_data(Ckd *ckd);
bool ckd_read_key_data(Ckd *ckd);
bool ckd_read_record(Ckd *ckd);
bool ckd_read_records(Ckd *ckd);
bool ckd_read_track(Ckd *ckd);

/* ---- ckd_write.c ---- */

bool ckd_write_home_address(Ckd *ckd);
bool ckd_write_record_zero(Ckd *ckd);
bool ckd_write_record(Ckd *ckd);
bool ckd_write_next_track(Ckd *ckd);
bool ckd_erase(Ckd *ckd);
bool ckd_write_data(Ckd *ckd);
bool ckd_write_update(Ckd *ckd);

/* ---- ckd_extent.c ---- */

bool ckd_define_extent(Ckd *ckd);
bool ckd_locate_record(Ckd *ckd);
