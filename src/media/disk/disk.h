/*
 * A disk volume in any of Hercules' formats, with its shadow files. When disk_write returns, the
 * host has the bytes, so no kill can lose them; if it fails or is cut short, the unit is as it
 * was. Memory holds only a few units, whatever the size of the disk.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/buffer.h"
#include "media/compression.h"
#include "media/disk/geometry.h"
#include "media/image.h"
#include "media/progress.h"

typedef struct Disk Disk;

typedef struct DiskOptions {
    bool read_only;      /* the image itself; its shadow files take the writes */
    const char *shadows; /* a name for disk_numbered_name, or NULL */
    bool is_inspecting;  /* no file is written or made */
    bool may_be_plain_fba;
    uint32_t origin; /* of a plain fixed-block disk in its file */
    uint32_t blocks; /* of the same, or zero for all the rest */
} DiskOptions;

/* A file that cannot be written is opened read-only. Errors begin with a file's name. */
Disk *disk_open(const char *path, DiskOptions options, Error *error);

bool disk_may_write(const char *path);

/* The disk is gone even if this fails, and no write is lost. It may be NULL. */
bool disk_close(Disk *disk, Error *error);

const DiskGeometry *disk_geometry_of(const Disk *disk);
const char *disk_path(const Disk *disk);
bool disk_is_writable(const Disk *disk);

/* Such as "CCKD, zlib". */
const char *disk_format_name(const Disk *disk);

/* The unit's bytes, which last until the next call for this disk; or NULL. */
const uint8_t *disk_read(Disk *disk, uint32_t unit, size_t *length, Error *error);

/* Changes part of a unit. A track gets longer or shorter by a change that has its end marker. */
bool disk_write(Disk *disk, uint32_t unit, size_t offset, const uint8_t *bytes, size_t count,
                Error *error);

/* Puts 1 to 9, then A to Z, for the `*` in a name, or else the character before its first dot. */
char *disk_numbered_name(const char *pattern, size_t number);

/* As image_recognise, but it also guesses at a plain fixed-block disk, which has no header. */
bool disk_or_image_recognise(const char *path, ImageKind *kind, Error *error);

/* ---- Shadow files ---- */

typedef enum ShadowRemoval {
    SHADOW_MERGE,
    SHADOW_MERGE_INTO_READ_ONLY,
    SHADOW_DISCARD,
} ShadowRemoval;

size_t disk_shadow_count(const Disk *disk);
bool disk_takes_shadows(const Disk *disk);
bool disk_is_compressed(const Disk *disk); /* its newest file is */
bool disk_add_shadow(Disk *disk, Error *error);

/* Removes the newest. After a failure it is still there, and the disk reads as before. */
bool disk_remove_shadow(Disk *disk, ShadowRemoval removal, Progress *progress, Error *error);

/* Closes up the free space of the newest file. */
bool disk_compact(Disk *disk, Progress *progress, Error *error);

/* Appends a line for each file. Fails if the tables of one are damaged. */
bool disk_describe_files(Disk *disk, Buffer *text, Error *error);

/* ---- New images ---- */

typedef struct DiskFormat {
    bool is_compressed;
    Compression compression;
    bool is_big_endian;
    bool may_replace;
} DiskFormat;

/* Puts a unit of the new disk in `image`, and returns its length, or zero for a failure. */
typedef size_t (*UnitSource)(void *context, uint32_t unit, uint8_t *image, Error *error);

/* A UnitSource for the context of a Disk. */
size_t disk_copy_unit(void *disk, uint32_t unit, uint8_t *image, Error *error);

/* The file appears whole or not at all. */
bool disk_create(const char *path, const DiskGeometry *geometry, DiskFormat format,
                 UnitSource source, void *context, Progress *progress, Error *error);
