/* New disk images. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "media/disk/stack.h"
#include "media/file.h"
#include "media/new_file.h"

typedef struct Creation {
    const DiskGeometry *geometry;
    UnitSource source;
    void *context;
    Progress *progress;
    ImageFile file;
    UnitImage image;
} Creation;

static bool take_unit(Creation *creation, uint32_t unit, Error *error)
{
    UnitImage *image = &creation->image;

    image->unit = unit;
    image->length = creation->source(creation->context, unit, image->bytes, error);
    return image->length &&
           progress_report(creation->progress, unit + 1, creation->geometry->units, error);
}

static bool is_all_zeros(const UnitImage *image)
{
    for (size_t i = 0; i < image->length; i++)
        if (image->bytes[i])
            return false;
    return true;
}

/* All its room is taken now, so that a guest never finds the host's disk full. */
static bool write_plain(Creation *creation, Error *error)
{
    const DiskGeometry *geometry = creation->geometry;
    const UnitImage *image = &creation->image;
    bool is_fba = geometry_is_fba(geometry);
    uint64_t offset = is_fba ? 0 : DEVICE_HEADER_SIZE;
    uint64_t size = is_fba ? (uint64_t)geometry->size * FBA_BLOCK_SIZE
                           : offset + (uint64_t)geometry->units * geometry->unit_size;
    uint8_t header[DEVICE_HEADER_SIZE];

    errno = posix_fallocate(creation->file.descriptor, 0, (off_t)size);
    if (errno)
        return file_error(creation->file.path, error);
    device_header_make(header, geometry, HEADER_PLAIN);
    if (!image_file_write(&creation->file, 0, header, offset, error))
        return false;
    for (uint32_t unit = 0; unit < geometry->units; unit++, offset += geometry->unit_size)
        if (!take_unit(creation, unit, error) ||
            !(is_all_zeros(image) || image_file_write(&creation->file, offset, image->bytes,
                                                      MIN(image->length, size - offset), error)))
            return false;
    return true;
}

static bool write_compressed(Creation *creation, DiskFormat format, Error *error)
{
    if (!compressed_write_empty(&creation->file, creation->geometry, format.compression,
                                format.is_big_endian, error))
        return false;

    Layer *layer = layer_open(creation->file.path, true, (DiskOptions){0}, error);
    bool ok = layer != NULL;

    for (uint32_t unit = 0; ok && unit < creation->geometry->units; unit++)
        ok = take_unit(creation, unit, error) && layer->ops->store(layer, &creation->image, error);
    ok = ok && layer->ops->settle(layer, false, error);
    if (layer)
        layer->ops->free(layer);
    return ok;
}

size_t disk_copy_unit(void *disk, uint32_t unit, uint8_t *image, Error *error)
{
    size_t length;
    const uint8_t *bytes = disk_read(disk, unit, &length, error);

    if (bytes)
        memcpy(image, bytes, length);
    return length;
}

bool disk_create(const char *path, const DiskGeometry *geometry, DiskFormat format,
                 UnitSource source, void *context, Progress *progress, Error *error)
{
    NewFile file;

    if (!new_file_begin(&file, path, format.may_replace, error))
        return false;

    Creation creation = {geometry,
                         source,
                         context,
                         progress,
                         {.path = file.temporary, .descriptor = file.descriptor},
                         {.bytes = memory_allocate(geometry->unit_size, 1)}};
    bool ok = format.is_compressed ? write_compressed(&creation, format, error)
                                   : write_plain(&creation, error);

    free(creation.image.bytes);
    return new_file_end(&file, ok, error);
}
