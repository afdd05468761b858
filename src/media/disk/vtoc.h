/* A disk's label, its volume table of contents, and the data sets and members in it. */
#pragma once

#include "core/memory.h"
#include "media/data_set.h"
#include "media/disk/disk.h"

enum {
    MOST_EXTENTS = 255,
    MEMBER_NAME_SIZE = 8,
    START_OF_DATA_SET = 1, /* as a TTR: track zero, record one */
};

/* The first byte of the organisation, then the second. */
enum {
    DSORG_INDEXED = 0x8000,
    DSORG_SEQUENTIAL = 0x4000,
    DSORG_DIRECT = 0x2000,
    DSORG_PARTITIONED = 0x0200,
    DSORG_VSAM = 0x0008,
};

typedef struct Extent {
    uint32_t first_track;
    uint32_t tracks;
} Extent;

typedef struct DataSet {
    char name[NAME_ROOM];
    uint16_t organisation;
    RecordLayout layout;
    uint16_t year; /* of its creation */
    uint16_t day;
    uint32_t tracks;
    uint32_t used_tracks;
    ARRAY(Extent) extents;
    const char *damage; /* NULL unless its extents cannot all be found */
} DataSet;

typedef struct Volume {
    bool has_label;
    bool has_vtoc;
    char serial[NAME_ROOM];
    ARRAY(DataSet) data_sets; /* in order of name */
} Volume;

typedef struct Member {
    char name[MEMBER_NAME_SIZE * 3 + 1];
    uint32_t ttr;
    bool is_alias;
} Member;

typedef ARRAY(Member) Members;

/* To lack a label or a VTOC is no failure. volume_free is needed even after one. */
bool volume_read(Disk *disk, Volume *volume, Error *error);
void volume_free(Volume *volume);

/* Reads from a TTR to the next end-of-file record. The sink must not use the disk. */
bool data_set_read(Disk *disk, const DataSet *data_set, uint32_t ttr, BlockSink *sink,
                   Error *error);

/* Appends the directory of a partitioned one. */
bool data_set_members(Disk *disk, const DataSet *data_set, Members *members, Error *error);

/* Gives the empty first unit of a new disk its label, and returns its new length. */
size_t volume_write_label(const DiskGeometry *geometry, const char *serial, uint8_t *image,
                          size_t length);
