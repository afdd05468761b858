/*
 * The shape of a volume. Images are read and written in *units*: the tracks of a count-key-data
 * disk, or the groups of 120 blocks in which Hercules compresses a fixed-block one.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/error.h"
#include "media/disk/model.h"

enum {
    FBA_BLOCK_SIZE = 512,
    FBA_GROUP_BLOCKS = 120,
    FBA_GROUP_SIZE = FBA_GROUP_BLOCKS * FBA_BLOCK_SIZE,
    LARGEST_UNIT = FBA_GROUP_SIZE,
    MOST_CYLINDERS = 65536,
    MOST_BLOCKS = INT32_MAX,
    DEVICE_HEADER_SIZE = 512,
};

typedef struct DiskGeometry {
    const DiskModel *model; /* an image of a fixed-block disk does not say, so its size decides */
    uint32_t size;          /* cylinders or blocks */
    uint32_t heads;         /* zero for a fixed-block disk */
    uint32_t units;
    uint32_t unit_size;
} DiskGeometry;

DiskGeometry disk_geometry(const DiskModel *model, uint32_t size);
DiskGeometry disk_geometry_of_blocks(uint32_t blocks);

static inline bool geometry_is_fba(const DiskGeometry *geometry)
{
    return geometry->heads == 0;
}

/* Returns its length. */
size_t geometry_make_empty_unit(const DiskGeometry *geometry, uint32_t unit, uint8_t *image);

/* The bytes that count, of the `size` in an image. Zero, with the error set, if it is damaged. */
size_t geometry_check_unit(const DiskGeometry *geometry, uint32_t unit, const uint8_t *image,
                           size_t size, Error *error);

/* Puts the file's name and the unit's place before the message, and returns false. */
bool geometry_locate_error(const DiskGeometry *geometry, const char *path, uint32_t unit,
                           Error *error);

/* The first 512 bytes of every kind of file but a plain fixed-block one. */
typedef enum HeaderKind {
    HEADER_NONE = 0,
    HEADER_PLAIN = 'P',
    HEADER_COMPRESSED = 'C',
    HEADER_SHADOW = 'S',
} HeaderKind;

HeaderKind device_header_kind(const uint8_t *header);
void device_header_make(uint8_t *header, const DiskGeometry *geometry, HeaderKind kind);

/* `size` is the number of cylinders or blocks, which this header does not hold. */
bool device_header_geometry(const uint8_t *header, uint32_t size, DiskGeometry *geometry,
                            Error *error);
