#include "media/disk/geometry.h"

#include "core/memory.h"
#include "media/disk/track.h"

/* The device header's numbers are little-endian on every host. */
enum {
    HEADER_KIND = 4,
    HEADER_VERSION = 5,
    HEADER_HEADS = 8,
    HEADER_TRACK_SIZE = 12,
    HEADER_TYPE = 16,
    TRACK_SIZE_STEP = 512,
};

DiskGeometry disk_geometry(const DiskModel *model, uint32_t size)
{
    const TrackFormat *track = model->track;
    const uint32_t frame = HOME_ADDRESS_SIZE + 2 * COUNT_SIZE + RECORD_ZERO_DATA + END_MARKER_SIZE;

    if (!track)
        return (DiskGeometry){model, size, 0, PIECES_OF(size, FBA_GROUP_BLOCKS), FBA_GROUP_SIZE};
    return (DiskGeometry){model, size, track->heads, size * track->heads,
                          ROUND_UP(frame + track->largest_record, TRACK_SIZE_STEP)};
}

DiskGeometry disk_geometry_of_blocks(uint32_t blocks)
{
    const DiskModel *small = disk_model_named("3310");

    return disk_geometry(blocks <= small->size ? small : disk_model_of(0x70, blocks), blocks);
}

size_t geometry_make_empty_unit(const DiskGeometry *geometry, uint32_t unit, uint8_t *image)
{
    if (!geometry_is_fba(geometry))
        return track_make_empty(image, unit / geometry->heads, unit % geometry->heads);
    memset(image, 0, FBA_GROUP_SIZE);
    return FBA_GROUP_SIZE;
}

size_t geometry_check_unit(const DiskGeometry *geometry, uint32_t unit, const uint8_t *image,
                           size_t size, Error *error)
{
    if (geometry_is_fba(geometry))
        return size == FBA_GROUP_SIZE ? size : error_set(error, "the group is too short");
    if (size < HOME_ADDRESS_SIZE || image[0] != 0 ||
        load_be16(image + 1) != unit / geometry->heads ||
        load_be16(image + 3) != unit % geometry->heads)
        return error_set(error, "the track does not begin with its home address");

    size_t length = track_length(image, size);

    return length ? length : error_set(error, "the records run past the end of the track");
}

bool geometry_locate_error(const DiskGeometry *geometry, const char *path, uint32_t unit,
                           Error *error)
{
    if (geometry_is_fba(geometry))
        return error_prefix(error, "%s: blocks from %u: ", path, unit * FBA_GROUP_BLOCKS);
    return error_prefix(error, "%s: cylinder %u head %u: ", path, unit / geometry->heads,
                        unit % geometry->heads);
}

static bool is_fba_header(const uint8_t *header)
{
    return memcmp(header, "FBA_", HEADER_KIND) == 0;
}

HeaderKind device_header_kind(const uint8_t *header)
{
    uint8_t kind = header[HEADER_KIND];

    if (memcmp(header, "CKD_", HEADER_KIND) != 0 && !is_fba_header(header))
        return HEADER_NONE;
    return kind == HEADER_PLAIN || kind == HEADER_COMPRESSED || kind == HEADER_SHADOW ? kind
                                                                                      : HEADER_NONE;
}

void device_header_make(uint8_t *header, const DiskGeometry *geometry, HeaderKind kind)
{
    static const uint8_t names[2][8] = {"CKD_?370", "FBA_?370"};

    memset(header, 0, DEVICE_HEADER_SIZE);
    memcpy(header, names[geometry_is_fba(geometry)], sizeof names[0]);
    header[HEADER_KIND] = (uint8_t)kind;
    if (geometry_is_fba(geometry))
        return;
    store_le32(header + HEADER_HEADS, geometry->heads);
    store_le32(header + HEADER_TRACK_SIZE, geometry->unit_size);
    header[HEADER_TYPE] = (uint8_t)geometry->model->type;
}

bool device_header_geometry(const uint8_t *header, uint32_t size, DiskGeometry *geometry,
                            Error *error)
{
    if (memcmp(header + HEADER_VERSION, "370", 3) != 0)
        return error_set(error, "this is not one of Hercules' 32-bit formats; the dasdcopy64 of "
                                "Hercules 4 converts its 64-bit ones");
    if (size == 0 || size > (is_fba_header(header) ? MOST_BLOCKS : MOST_CYLINDERS))
        return error_set(error, "the header is damaged: no disk has %u %s", size,
                         is_fba_header(header) ? "blocks" : "cylinders");
    if (is_fba_header(header)) {
        *geometry = disk_geometry_of_blocks(size);
        return true;
    }

    const DiskModel *model = disk_model_of(header[HEADER_TYPE], size);
    uint32_t heads = load_le32(header + HEADER_HEADS);
    uint32_t track_size = load_le32(header + HEADER_TRACK_SIZE);

    if (!model || !model->track)
        return error_set(error, "the header names an unknown type of disk, X'%02X'",
                         header[HEADER_TYPE]);
    if (heads != model->track->heads || track_size < TRACK_SIZE_STEP || track_size > LARGEST_UNIT)
        return error_set(error, "the header is damaged: no %04X has %u heads and %u bytes a track",
                         model->type, heads, track_size);
    *geometry = disk_geometry(model, size);
    geometry->unit_size = track_size;
    return true;
}
