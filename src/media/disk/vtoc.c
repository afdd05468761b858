#include "media/disk/vtoc.h"

#include <stdlib.h>

#include "media/disk/track.h"

/* A data set control block. Offsets count from the start of its key. */
enum {
    DSCB_KEY_SIZE = 44,
    DSCB_SIZE = 140,
    DSCB_FORMAT = 44,
    DSCB_CREATED = 53,
    DSCB_EXTENT_COUNT = 59,
    DSCB_ORGANISATION = 82,
    DSCB_RECORD_FORMAT = 84,
    DSCB_BLOCK_SIZE = 86,
    DSCB_RECORD_LENGTH = 88,
    DSCB_LAST_BLOCK = 98,
    DSCB_EXTENTS = 105, /* in format 4, that of the VTOC */
    DSCB_NEXT = 135,
    EARLIEST_YEAR = 60, /* systems that know only two digits go round */
    FORMAT_1 = 0xF1,
    FORMAT_3 = 0xF3,
    FORMAT_4 = 0xF4,
    EXTENT_SIZE = 10,
    EXTENT_OF_LABELS = 0x40,
};

enum {
    LABEL_KEY_SIZE = 4,
    LABEL_RECORD = 3,
    LABEL_VTOC = 11,
    DIRECTORY_ENTRY_SIZE = 12,
    ENTRY_ALIAS = 0x80,
    ENTRY_HALFWORDS = 0x1F,
};

static bool is_volume_label(const uint8_t *bytes)
{
    return load_be32(bytes) == 0xE5D6D3F1;
}

/* Beyond the disk if it has no such track. */
static uint32_t track_at(const Disk *disk, const uint8_t *address)
{
    const DiskGeometry *geometry = disk_geometry_of(disk);
    uint32_t head = load_be16(address + 2);

    return head < geometry->heads ? load_be16(address) * geometry->heads + head : geometry->units;
}

typedef enum Lookup {
    LOOKUP_FAILED,
    LOOKUP_MISSING,
    LOOKUP_FOUND,
} Lookup;

/* Copies the key and data of the record at CCHHR, if they are at least `size` bytes. */
static Lookup fetch(Disk *disk, const uint8_t *address, uint8_t *bytes, size_t size, Error *error)
{
    uint32_t unit = track_at(disk, address);
    TrackRecord record;
    size_t length;

    if (unit >= disk_geometry_of(disk)->units)
        return LOOKUP_MISSING;

    const uint8_t *track = disk_read(disk, unit, &length, error);

    if (!track)
        return LOOKUP_FAILED;
    for (bool more = track_first_record(track, length, &record); more;
         more = track_next_record(track, length, &record))
        if (record.count[4] == address[4] &&
            (size_t)record.key_length + record.data_length >= size) {
            memcpy(bytes, record.key, size);
            return LOOKUP_FOUND;
        }
    return LOOKUP_MISSING;
}

static bool decode_extent(const Disk *disk, const uint8_t *bytes, Extent *extent)
{
    uint32_t first = track_at(disk, bytes + 2);
    uint32_t last = track_at(disk, bytes + 6);

    *extent = (Extent){first, last - first + 1};
    return first <= last && last < disk_geometry_of(disk)->units;
}

static void add_extents(const Disk *disk, DataSet *data_set, size_t wanted, const uint8_t *bytes,
                        size_t count)
{
    Extent extent;

    for (; count-- && data_set->extents.count < wanted && !data_set->damage; bytes += EXTENT_SIZE) {
        if (bytes[0] == 0 || bytes[0] == EXTENT_OF_LABELS)
            continue;
        if (!decode_extent(disk, bytes, &extent)) {
            data_set->damage = "an extent is not on the disk";
            return;
        }
        ARRAY_PUSH(&data_set->extents, extent);
        data_set->tracks += extent.tracks;
    }
}

/* Three extents are in the first block, and thirteen in each of format 3 that is chained to it. */
static bool read_extents(Disk *disk, DataSet *data_set, uint8_t *dscb, Error *error)
{
    size_t wanted = dscb[DSCB_EXTENT_COUNT];

    add_extents(disk, data_set, wanted, dscb + DSCB_EXTENTS, 3);
    for (size_t blocks = 0; data_set->extents.count < wanted && !data_set->damage; blocks++) {
        uint8_t next[RECORD_ID_SIZE];

        memcpy(next, dscb + DSCB_NEXT, sizeof next);

        Lookup lookup = fetch(disk, next, dscb, DSCB_SIZE, error);

        if (lookup == LOOKUP_FAILED)
            return false;
        if (lookup == LOOKUP_MISSING || blocks == MOST_EXTENTS) {
            data_set->damage = "the VTOC lacks some of its extents";
        } else if (dscb[DSCB_FORMAT] == FORMAT_3) {
            add_extents(disk, data_set, wanted, dscb + 4, 4);
            add_extents(disk, data_set, wanted, dscb + DSCB_FORMAT + 1, 9);
        }
    }
    return true;
}

static bool add_data_set(Disk *disk, Volume *volume, uint8_t *dscb, Error *error)
{
    uint32_t last_block = (uint32_t)load_be(dscb + DSCB_LAST_BLOCK, 3);
    DataSet data_set = {
        .organisation = load_be16(dscb + DSCB_ORGANISATION),
        .layout = {dscb[DSCB_RECORD_FORMAT], load_be16(dscb + DSCB_RECORD_LENGTH),
                   load_be16(dscb + DSCB_BLOCK_SIZE)},
        .year = (uint16_t)(dscb[DSCB_CREATED] + (dscb[DSCB_CREATED] < EARLIEST_YEAR ? 2000 : 1900)),
        .day = load_be16(dscb + DSCB_CREATED + 1),
        .used_tracks = last_block ? (last_block >> 8) + 1 : 0,
    };

    label_text(dscb, DSCB_KEY_SIZE, data_set.name);

    bool ok = read_extents(disk, &data_set, dscb, error);

    ARRAY_PUSH(&volume->data_sets, data_set);
    return ok;
}

/* The track is read anew for each block, since a data set's other blocks may displace it. */
static bool read_vtoc_track(Disk *disk, Volume *volume, uint32_t unit, Error *error)
{
    for (TrackRecord record = {.end = HOME_ADDRESS_SIZE};;) {
        uint8_t dscb[DSCB_SIZE];
        size_t length;
        const uint8_t *track = disk_read(disk, unit, &length, error);

        if (!track || !track_next_record(track, length, &record))
            return track != NULL;
        if (record.key_length + record.data_length != DSCB_SIZE ||
            record.key[DSCB_FORMAT] != FORMAT_1)
            continue;
        if (!add_data_set(disk, volume, memcpy(dscb, record.key, DSCB_SIZE), error))
            return false;
    }
}

static int by_name(const void *left, const void *right)
{
    return strcmp(((const DataSet *)left)->name, ((const DataSet *)right)->name);
}

static bool read_vtoc(Disk *disk, Volume *volume, const uint8_t *address, Error *error)
{
    uint8_t dscb[DSCB_SIZE];
    Lookup lookup = fetch(disk, address, dscb, sizeof dscb, error);
    Extent extent;

    if (lookup != LOOKUP_FOUND || dscb[DSCB_FORMAT] != FORMAT_4)
        return lookup != LOOKUP_FAILED;
    volume->has_vtoc = true;
    if (!decode_extent(disk, dscb + DSCB_EXTENTS, &extent))
        return error_set(error, "%s: the VTOC is damaged: its own extent is not on the disk",
                         disk_path(disk));
    for (uint32_t i = 0; i < extent.tracks; i++)
        if (!read_vtoc_track(disk, volume, extent.first_track + i, error))
            return false;
    if (volume->data_sets.count)
        qsort(volume->data_sets.items, volume->data_sets.count, sizeof(DataSet), by_name);
    return true;
}

static Lookup fetch_label(Disk *disk, uint8_t *keyed_label, Error *error)
{
    const uint8_t address[RECORD_ID_SIZE] = {0, 0, 0, 0, LABEL_RECORD};
    size_t length;

    if (!geometry_is_fba(disk_geometry_of(disk)))
        return fetch(disk, address, keyed_label, LABEL_KEY_SIZE + LABEL_SIZE, error);

    const uint8_t *blocks = disk_read(disk, 0, &length, error);

    if (blocks)
        memcpy(keyed_label + LABEL_KEY_SIZE, blocks + FBA_BLOCK_SIZE, LABEL_SIZE);
    return blocks ? LOOKUP_FOUND : LOOKUP_FAILED;
}

bool volume_read(Disk *disk, Volume *volume, Error *error)
{
    uint8_t keyed[LABEL_KEY_SIZE + LABEL_SIZE] = {0};
    const uint8_t *label = keyed + LABEL_KEY_SIZE;
    Lookup lookup = fetch_label(disk, keyed, error);

    *volume = (Volume){.has_label = lookup == LOOKUP_FOUND && is_volume_label(label)};
    if (!volume->has_label)
        return lookup != LOOKUP_FAILED;
    label_text(label + 4, SERIAL_SIZE, volume->serial);
    return geometry_is_fba(disk_geometry_of(disk)) ||
           read_vtoc(disk, volume, label + LABEL_VTOC, error);
}

void volume_free(Volume *volume)
{
    for (size_t i = 0; i < volume->data_sets.count; i++)
        free(volume->data_sets.items[i].extents.items);
    free(volume->data_sets.items);
}

/* ---- Data sets ---- */

static uint32_t track_of(const DataSet *data_set, uint32_t relative)
{
    const Extent *extent = data_set->extents.items;

    for (; relative >= extent->tracks; extent++)
        relative -= extent->tracks;
    return extent->first_track + relative;
}

typedef struct Reading {
    BlockSink *sink;
    bool joins_segments;
    Buffer block;
    bool has_ended;
} Reading;

static bool read_track(Reading *reading, const uint8_t *track, size_t length, uint8_t first,
                       Error *error)
{
    TrackRecord record;

    for (bool more = track_first_record(track, length, &record); more;
         more = track_next_record(track, length, &record)) {
        if (record.count[4] < first)
            continue;
        reading->has_ended = record.data_length == 0;
        if (reading->has_ended)
            break;
        buffer_append(&reading->block, record.data, record.data_length);
        if (reading->joins_segments && record.count[0] & OVERFLOW_FLAG &&
            reading->block.length <= UINT16_MAX)
            continue;
        if (!reading->sink->take(reading->sink, reading->block.bytes, reading->block.length, error))
            return false;
        buffer_truncate(&reading->block, 0);
    }
    return true;
}

bool data_set_read(Disk *disk, const DataSet *data_set, uint32_t ttr, BlockSink *sink, Error *error)
{
    Reading reading = {sink, .joins_segments = disk_geometry_of(disk)->model->type < 0x3380};
    uint8_t first = (uint8_t)ttr;
    bool ok = !data_set->damage || error_set(error, "%s", data_set->damage);

    if (ok && ttr != START_OF_DATA_SET && ttr >> 8 >= data_set->tracks)
        return error_set(error, "it would begin beyond the data set's last track");
    for (uint32_t i = ttr >> 8; ok && i < data_set->tracks && !reading.has_ended; i++, first = 0) {
        size_t length;
        const uint8_t *track = disk_read(disk, track_of(data_set, i), &length, error);

        ok = track && read_track(&reading, track, length, first, error);
    }
    buffer_free(&reading.block);
    return ok;
}

typedef struct DirectorySink {
    BlockSink sink;
    Members *members;
    bool has_ended;
} DirectorySink;

static bool take_directory_block(BlockSink *sink, const uint8_t *block, size_t size, Error *error)
{
    DirectorySink *directory = (DirectorySink *)sink;
    size_t used = size >= 2 ? load_be16(block) : SIZE_MAX;

    if (!directory->has_ended && used > size)
        return error_set(error, "its directory is damaged");
    for (size_t at = 2; !directory->has_ended && at + MEMBER_NAME_SIZE <= used;) {
        const uint8_t *entry = block + at;

        directory->has_ended = load_be64(entry) == UINT64_MAX;
        if (directory->has_ended || at + DIRECTORY_ENTRY_SIZE > used)
            break;

        Member member = {.ttr = (uint32_t)load_be(entry + MEMBER_NAME_SIZE, 3),
                         .is_alias = (entry[11] & ENTRY_ALIAS) != 0};

        label_text(entry, MEMBER_NAME_SIZE, member.name);
        ARRAY_PUSH(directory->members, member);
        at += DIRECTORY_ENTRY_SIZE + 2U * (entry[11] & ENTRY_HALFWORDS);
    }
    return true;
}

bool data_set_members(Disk *disk, const DataSet *data_set, Members *members, Error *error)
{
    DirectorySink directory = {{take_directory_block}, members, false};

    return data_set_read(disk, data_set, START_OF_DATA_SET, &directory.sink, error);
}

/* ---- New volumes ---- */

static size_t append_keyed(uint8_t *track, size_t length, uint8_t number, const char *key,
                           const uint8_t *data, size_t given, uint16_t size)
{
    uint8_t *contents = track + length - END_MARKER_SIZE + COUNT_SIZE;

    length = track_append(track, length, number, LABEL_KEY_SIZE, size, NULL);
    label_encode(key, contents, LABEL_KEY_SIZE);
    memcpy(contents + LABEL_KEY_SIZE, data, given);
    return length;
}

size_t volume_write_label(const DiskGeometry *geometry, const char *serial, uint8_t *image,
                          size_t length)
{
    /* A disabled wait, and a No-operation to end the load. */
    static const uint8_t no_system[] = {0, 6, 0, 0, 0, 0, 0, 0x0F, 3, 0, 0, 0, 0, 0, 0, 1};
    uint8_t label[LABEL_SIZE];

    label_encode("VOL1", label, sizeof label);
    label_encode(serial, label + 4, SERIAL_SIZE);
    if (geometry_is_fba(geometry)) {
        memcpy(image + FBA_BLOCK_SIZE, label, 4 + SERIAL_SIZE);
        return length;
    }
    store_be(label + LABEL_VTOC, RECORD_ID_SIZE, 0x0101); /* where it customarily will be */
    length = append_keyed(image, length, 1, "IPL1", no_system, sizeof no_system, 24);
    length = append_keyed(image, length, 2, "IPL2", no_system, 0, 144);
    return append_keyed(image, length, LABEL_RECORD, "VOL1", label, sizeof label, LABEL_SIZE);
}
