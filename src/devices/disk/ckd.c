/* The commands of the count-key-data control units, and which may follow which. */
#include "devices/disk/ckd.h"

typedef enum Trait {
    MULTITRACK = 1,    /* it has that form too */
    NEEDS_SEEK = 2,    /* on a 3990, earlier in the chain */
    COUNTS_INDEX = 4,  /* a run of these ends at the second index point */
    NEEDS_SECTORS = 8, /* only these drives and control units know it */
    NEEDS_EXTENTS = 16,
    NEEDS_FILE_SCAN = 32,
    KEEPS_SENSE = 64,
} Trait;

typedef struct CkdCommand {
    bool (*run)(Ckd *ckd);
    uint8_t traits;
    uint8_t domains;    /* in which it is allowed */
    uint8_t clearances; /* that outlast it, or that it may give */
} CkdCommand;

static bool do_nothing(Ckd *ckd)
{
    (void)ckd;
    return true;
}

enum {
    SEARCH = MULTITRACK | NEEDS_SEEK | COUNTS_INDEX,
    READ = MULTITRACK | NEEDS_SEEK,
    READING = DOMAIN_NONE | DOMAIN_READ,
    UPDATING = DOMAIN_NONE | DOMAIN_WRITE_DATA | DOMAIN_WRITE_TRACK,
    FORMATTING = DOMAIN_NONE | DOMAIN_FORMAT,
    AFTER_SEARCH = AFTER_EQUAL_ID | AFTER_EQUAL_KEY,
};

static const CkdCommand commands[256] = {
    /* Control. */
    [0x03] = {do_nothing, KEEPS_SENSE, DOMAIN_NONE, 0},
    [0x07] = {ckd_seek, 0, DOMAIN_NONE, 0},
    [0x0B] = {ckd_seek, 0, DOMAIN_NONE, 0},
    [0x1B] = {ckd_seek, NEEDS_SEEK, DOMAIN_NONE, 0},
    [0x0F] = {ckd_space_count, NEEDS_SEEK, DOMAIN_NONE, 0},
    [0x13] = {ckd_recalibrate, 0, DOMAIN_NONE, 0},
    [0x17] = {do_nothing, 0, DOMAIN_NONE, 0}, /* Restore, which is for the 2321's strips */
    [0x1F] = {ckd_set_file_mask, 0, DOMAIN_NONE, 0},
    [0x23] = {ckd_set_sector, NEEDS_SECTORS | NEEDS_SEEK, DOMAIN_NONE, 0},
    [0x47] = {ckd_locate_record, NEEDS_EXTENTS, DOMAIN_NONE, 0},
    [0x63] = {ckd_define_extent, NEEDS_EXTENTS, DOMAIN_NONE, 0},
    [0x5B] = {do_nothing, NEEDS_EXTENTS, DOMAIN_NONE, 0}, /* Suspend Multipath Reconnection */
    [0xAF] = {ckd_set_path_group, NEEDS_EXTENTS, DOMAIN_NONE, 0},
    /* Search: equal, high, and either. */
    [0x39] = {ckd_search_home_address, SEARCH, DOMAIN_NONE, AFTER_HOME_ADDRESS},
    [0x31] = {ckd_search_id, SEARCH, DOMAIN_NONE, AFTER_EQUAL_ID},
    [0x51] = {ckd_search_id, SEARCH, DOMAIN_NONE, 0},
    [0x71] = {ckd_search_id, SEARCH, DOMAIN_NONE, 0},
    [0x29] = {ckd_search_key, SEARCH, DOMAIN_NONE, AFTER_EQUAL_KEY},
    [0x49] = {ckd_search_key, SEARCH, DOMAIN_NONE, 0},
    [0x69] = {ckd_search_key, SEARCH, DOMAIN_NONE, 0},
    [0x2D] = {ckd_scan, SEARCH | NEEDS_FILE_SCAN, DOMAIN_NONE, 0},
    [0x4D] = {ckd_scan, SEARCH | NEEDS_FILE_SCAN, DOMAIN_NONE, 0},
    [0x6D] = {ckd_scan, SEARCH | NEEDS_FILE_SCAN, DOMAIN_NONE, 0},
    /* Read. */
    [0x02] = {ckd_read_ipl, 0, DOMAIN_NONE, 0},
    [0x1A] = {ckd_read_home_address, READ, READING, 0},
    [0x16] = {ckd_read_record_zero, READ, READING, 0},
    [0x12] = {ckd_read_count, READ | COUNTS_INDEX, READING, 0},
    [0x06] = {ckd_read_data, READ, READING, AFTER_SEARCH},
    [0x0E] = {ckd_read_key_data, READ, READING, AFTER_EQUAL_ID},
    [0x1E] = {ckd_read_record, READ, READING, 0},
    [0x5E] = {ckd_read_records, NEEDS_SEEK, DOMAIN_NONE, 0},
    [0xDE] = {ckd_read_track, NEEDS_EXTENTS, DOMAIN_READ_TRACKS, 0},
    [0x22] = {ckd_read_sector, NEEDS_SECTORS | COUNTS_INDEX, DOMAIN_NONE, 0},
    /* Write. */
    [0x19] = {ckd_write_home_address, NEEDS_SEEK, FORMATTING, AFTER_HOME_ADDRESS},
    [0x15] = {ckd_write_record_zero, 0, FORMATTING, AFTER_FORMAT_WRITE},
    [0x1D] = {ckd_write_record, 0, FORMATTING | DOMAIN_WRITE_TRACK, AFTER_FORMAT_WRITE},
    [0x01] = {ckd_write_record, 0, DOMAIN_NONE, 0},
    [0x9D] = {ckd_write_next_track, NEEDS_EXTENTS, DOMAIN_FORMAT, 0},
    [0x11] = {ckd_erase, 0, DOMAIN_NONE | DOMAIN_WRITE_TRACK, 0},
    [0x05] = {ckd_write_data, 0, UPDATING, AFTER_SEARCH},
    [0x0D] = {ckd_write_data, 0, UPDATING, AFTER_EQUAL_ID},
    [0x85] = {ckd_write_update, NEEDS_EXTENTS, DOMAIN_WRITE_DATA, 0},
    [0x8D] = {ckd_write_update, NEEDS_EXTENTS, DOMAIN_WRITE_DATA, 0},
    /* Sense. */
    [0x04] = {ckd_sense, KEEPS_SENSE, DOMAIN_NONE, 0},
    [0xE4] = {ckd_sense_id, 0, DOMAIN_NONE, 0},
    [0xB4] = {ckd_reserve, KEEPS_SENSE, DOMAIN_NONE, 0},
    [0x14] = {ckd_reserve, KEEPS_SENSE, DOMAIN_NONE, 0},
    [0x94] = {ckd_release, KEEPS_SENSE, DOMAIN_NONE, 0},
    [0xA4] = {ckd_read_log, 0, DOMAIN_NONE, 0},
    [0x64] = {ckd_read_characteristics, NEEDS_EXTENTS, DOMAIN_NONE, 0},
    [0x34] = {ckd_sense_path_group, NEEDS_EXTENTS, DOMAIN_NONE, 0},
};

static const CkdCommand *command_of(uint8_t code)
{
    const CkdCommand *single = &commands[code & ~CKD_MULTITRACK];

    return single->traits & MULTITRACK ? single : &commands[code];
}

static bool is_known(const Ckd *ckd, const CkdCommand *command)
{
    uint16_t unit = ckd_control_unit(ckd)->type;

    return command->run &&
           (!(command->traits & NEEDS_SECTORS) || ckd->drive.model->track->sectors) &&
           (!(command->traits & NEEDS_EXTENTS) || unit >= 0x3880) &&
           (!(command->traits & NEEDS_FILE_SCAN) || unit == 0x2841 || unit == 0x2314);
}

static bool is_in_sequence(const Ckd *ckd, const CkdCommand *command)
{
    const CkdChain *chain = &ckd->chain;

    if (chain->ends_with_read_count && chain->domain_count == 1)
        return command->run == ckd_read_count;
    if (command->traits & NEEDS_SEEK && !chain->has_sought && ckd_control_unit(ckd)->type == 0x3990)
        return false;
    return (command->domains & (ckd_is_in_domain(ckd) ? chain->domain : DOMAIN_NONE)) != 0;
}

static void run(Ckd *ckd, const CkdCommand *command)
{
    CkdChain *chain = &ckd->chain;
    bool was_in_domain = ckd_is_in_domain(ckd);

    if (!(command->traits & COUNTS_INDEX))
        chain->has_passed_index = false;
    command->run(ckd);
    chain->clearances &= command->clearances;
    chain->domain_count = (uint8_t)(chain->domain_count - was_in_domain);
}

static uint8_t perform(Device *device)
{
    Ckd *ckd = (Ckd *)device;
    const CkdCommand *command = command_of(device->command);

    if (device->is_empty)
        return device_check(device, SENSE_INTERVENTION_REQUIRED, "its volume was removed");
    if (!device->chained_from)
        ckd->chain = (CkdChain){0};
    if (!(command->traits & KEEPS_SENSE))
        memset(ckd->drive.sense, 0, sizeof ckd->drive.sense);
    ckd->status = 0;
    ckd->track = NULL;
    if (!is_known(ckd, command))
        ckd_reject(ckd, REJECT_COMMAND);
    else if (!is_in_sequence(ckd, command))
        ckd_reject(ckd, REJECT_SEQUENCE);
    else
        run(ckd, command);
    return ckd->status;
}

static bool mount(Device *device, DeviceArguments arguments, Error *error)
{
    Ckd *ckd = (Ckd *)device;

    if (!drive_mount(device, arguments, error))
        return false;
    ckd->cylinder = ckd->head = 0;
    ckd->chain = (CkdChain){0};
    return true;
}

/* Each use of a position checks it against the track, so any values are safe. */
static void glance(const Device *device, Glance *glance)
{
    const Ckd *ckd = (const Ckd *)device;

    glance->position = ckd->cylinder;
    glance->extent = drive_geometry(&ckd->drive)->size;
}

static void walk_state(Device *device, StateWalk *walk)
{
    Ckd *ckd = (Ckd *)device;

    drive_walk_state(&ckd->drive, walk);
    STATE_FIELD(walk, ckd, cylinder);
    STATE_FIELD(walk, ckd, head);
    STATE_FIELD(walk, ckd, path_group);
    STATE_AT_MOST(walk, ckd, chain.area, AREA_DATA);
    STATE_FIELD(walk, ckd, chain.offset);
    STATE_FIELD(walk, ckd, chain.has_passed_index);
    STATE_FIELD(walk, ckd, chain.clearances);
    STATE_FIELD(walk, ckd, chain.mask);
    STATE_FIELD(walk, ckd, chain.has_mask);
    STATE_FIELD(walk, ckd, chain.has_sought);
    STATE_FIELD(walk, ckd, chain.has_spaced);
    STATE_FIELD(walk, ckd, chain.has_extent);
    STATE_FIELD(walk, ckd, chain.first_track);
    STATE_FIELD(walk, ckd, chain.last_track);
    STATE_FIELD(walk, ckd, chain.attributes);
    STATE_FIELD(walk, ckd, chain.block_size);
    STATE_FIELD(walk, ckd, chain.domain);
    STATE_FIELD(walk, ckd, chain.domain_count);
    STATE_FIELD(walk, ckd, chain.ends_with_read_count);
    STATE_FIELD(walk, ckd, chain.transfer_length);
}

const DeviceDriver ckd_driver = {
    .class = DEVICE_DISK,
    .size = sizeof(Ckd),
    .mount = mount,
    .unmount = drive_unmount,
    .plan = drive_plan,
    .perform = perform,
    .describe = drive_describe,
    .walk_state = walk_state,
    .glance = glance,
    .performs_sense = true,
};
