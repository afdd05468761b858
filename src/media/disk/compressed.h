/*
 * Hercules' compressed images and shadow files. After the device header come a second header and
 * a directory of tables. A table has an entry for each of 256 units, which leads to the unit's
 * stored form: a byte for the method, four that name the unit, and the rest of it compressed.
 *
 * Nothing in use is ever overwritten. A unit goes to free space, and then one entry, too small for
 * the host to write in part, is turned to it. So the tables are right at every moment. The totals
 * in the header and the list of free space are not, and a flag says so until the file is settled;
 * like Hercules, we then work them out from the tables.
 */
#pragma once

#include "core/bytes.h"
#include "media/disk/layer.h"
#include "media/disk/space.h"

/* The second header. Numbers are in the file's byte order, but for the disk's size. */
enum {
    SECOND_HEADER_SIZE = 512,
    HEADER_OPTIONS = 3,
    HEADER_TABLES = 4,
    HEADER_TABLE_ENTRIES = 8,
    HEADER_FILE_SIZE = 12,
    HEADER_USED = 16,
    HEADER_FREE_LIST = 20,
    HEADER_FREE_TOTAL = 24,
    HEADER_LARGEST_HOLE = 28,
    HEADER_HOLES = 32,
    HEADER_SLACK = 36,
    HEADER_DISK_SIZE = 40,
    HEADER_NULL_FORM = 44,
    HEADER_METHOD = 45,
    HEADER_LEVEL = 46,
};

enum {
    OPTION_NO_FUDGE = 0x01,
    OPTION_BIG_ENDIAN = 0x02,
    OPTION_UNCHECKED = 0x40, /* written since Hercules last checked it */
    OPTION_OPEN = 0x80,
};

enum {
    DIRECTORY_OFFSET = DEVICE_HEADER_SIZE + SECOND_HEADER_SIZE,
    LINK_SIZE = 4,
    TABLE_ENTRIES = 256,
    ENTRY_SIZE = 8,
    TABLE_SIZE = TABLE_ENTRIES * ENTRY_SIZE,
    STORED_HEADER_SIZE = 5,
    LARGEST_STORED = STORED_HEADER_SIZE + LARGEST_UNIT,
};

/* In place of an offset. */
#define OFFSET_NULL UINT32_C(0) /* the unit is empty, and the entry's length gives its form */
#define OFFSET_BELOW UINT32_MAX /* it is in a lower layer */

typedef struct Entry {
    uint32_t offset;
    uint16_t length;
    uint16_t room; /* Hercules may leave slack after it */
} Entry;

typedef struct Compressed {
    Layer layer;
    uint8_t header[SECOND_HEADER_SIZE];
    uint32_t tables;
    uint32_t *directory;
    /* Only while it is writable. */
    Space space;
    uint32_t slack;
    uint32_t recent_unit; /* the last to be stored, if its entry has a length */
    Entry recent;
    uint8_t stored[LARGEST_STORED];
} Compressed;

static inline bool is_stored(uint32_t offset)
{
    return offset != OFFSET_NULL && offset != OFFSET_BELOW;
}

static inline bool is_big_endian_file(const Compressed *file)
{
    return (file->header[HEADER_OPTIONS] & OPTION_BIG_ENDIAN) != 0;
}

static inline uint32_t load_number(const Compressed *file, const uint8_t *bytes)
{
    return is_big_endian_file(file) ? load_be32(bytes) : load_le32(bytes);
}

static inline void store_number(const Compressed *file, uint8_t *bytes, uint32_t value)
{
    (is_big_endian_file(file) ? store_be32 : store_le32)(bytes, value);
}

static inline uint32_t directory_end(const Compressed *file)
{
    return DIRECTORY_OFFSET + file->tables * LINK_SIZE;
}

/* ---- tables.c ---- */

Entry entry_decode(const Compressed *file, const uint8_t *bytes);
bool entry_read(const Compressed *file, uint32_t unit, Entry *entry, Error *error);

/* Makes the unit the first `length` bytes of Compressed.stored, or an empty one of that form. */
bool entry_replace(Compressed *file, uint32_t unit, uint16_t length, bool is_null, Error *error);

bool table_read(const Compressed *file, uint32_t number, uint8_t *table, Error *error);

/* Writes it to the first place that is free. */
bool table_replace(Compressed *file, uint32_t number, const uint8_t *table, Error *error);

bool header_write(const Compressed *file, Error *error);

/* ---- accounts.c ---- */

/* Works out the free space from the tables. */
bool accounts_open(Compressed *file, Error *error);

/* Writes the totals and the list of free space, if anything has changed. */
bool accounts_close(Compressed *file, Error *error);
