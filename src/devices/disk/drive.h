/* What the two kinds of disk drive share: their volume, and the commands for shadow files. */
#pragma once

#include "devices/driver.h"
#include "media/disk/store.h"

enum {
    DISK_SENSE_SIZE = 32,
    SENSE_1_WRITE_INHIBITED = 0x02,
};

typedef struct DiskDrive {
    Device device;
    Disk *disk;
    Medium *medium; /* the same, as the machine's history sees it */
    uint8_t *unit;  /* in a replay, the last that was read from that */
    const DiskModel *model;
    uint16_t control_unit; /* from cu=, or zero for the model's usual one */
    bool fakes_writes;
    uint8_t sense[DISK_SENSE_SIZE]; /* of the last unit check, until they are read */
} DiskDrive;

static inline const DiskGeometry *drive_geometry(const DiskDrive *drive)
{
    return disk_geometry_of(drive->disk);
}

bool drive_mount(Device *device, DeviceArguments arguments, Error *error);
bool drive_unmount(Device *device, Error *error);
void drive_describe(const Device *device, Buffer *text);

/* Every command but No-operation has a turn at the data path, even if only to be refused. */
Plan drive_plan(Device *device);

/* The state that both kinds of drive have. */
void drive_walk_state(DiskDrive *drive, StateWalk *walk);

/* The unit's bytes, which last until the next of these calls; or NULL. */
const uint8_t *drive_read(DiskDrive *drive, uint32_t unit, size_t *length, Error *error);

bool drive_is_protected(const DiskDrive *drive);
bool drive_write(DiskDrive *drive, uint32_t unit, size_t offset, const uint8_t *bytes, size_t count,
                 Error *error);
