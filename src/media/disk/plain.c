/*
 * Uncompressed images. A count-key-data one is a header and tracks of one size, and may be divided
 * at cylinders among several files. A fixed-block one is nothing but its blocks.
 */
#include <inttypes.h>
#include <stdlib.h>

#include "core/bytes.h"
#include "core/memory.h"
#include "media/disk/disk.h"
#include "media/disk/layer.h"
#include "media/disk/undo.h"

enum {
    HEADER_SHAPE_SIZE = 17, /* what all the files of a volume share */
    HEADER_SEQUENCE = 17,
    HEADER_HIGH_CYLINDER = 18, /* zero in the last file */
    MOST_FILES = 35,
};

typedef struct Part {
    ImageFile *file;
    Undo undo;
    uint32_t first_unit;
    uint64_t start; /* in the file */
    uint64_t end;
} Part;

typedef struct Plain {
    Layer layer;
    ImageFile later_files[MOST_FILES - 1];
    Part parts[MOST_FILES];
    size_t count;
} Plain;

typedef struct Place {
    Part *part;
    uint64_t offset;
    size_t size; /* the last group of a fixed-block disk may be short */
} Place;

static Place place_of(Layer *layer, uint32_t unit)
{
    Plain *plain = (Plain *)layer;
    Part *part = &plain->parts[plain->count - 1];

    while (part->first_unit > unit)
        part--;

    uint64_t offset = part->start + (uint64_t)(unit - part->first_unit) * layer->geometry.unit_size;

    return (Place){part, offset, MIN(layer->geometry.unit_size, part->end - offset)};
}

static bool read_unit(Layer *layer, UnitImage *image, Error *error)
{
    const DiskGeometry *geometry = &layer->geometry;
    Place place = place_of(layer, image->unit);

    if (!undo_read(&place.part->undo, place.part->file, place.offset, image->bytes, place.size,
                   error))
        return false;
    memset(image->bytes + place.size, 0, geometry->unit_size - place.size);
    image->length =
        geometry_check_unit(geometry, image->unit, image->bytes, geometry->unit_size, error);
    return image->length ||
           geometry_locate_error(geometry, place.part->file->path, image->unit, error);
}

static bool update(Layer *layer, const UnitImage *image, Change change, Error *error)
{
    Place place = place_of(layer, image->unit);

    return change.offset >= place.size ||
           undo_write(&place.part->undo, place.part->file, place.offset + change.offset,
                      change.before, image->bytes + change.offset,
                      MIN(change.count, place.size - change.offset), error);
}

static bool store(Layer *layer, const UnitImage *image, Error *error)
{
    return update(layer, image, (Change){0, image->length, NULL}, error);
}

static bool settle(Layer *layer, bool sync, Error *error)
{
    Plain *plain = (Plain *)layer;

    for (size_t i = 0; sync && i < plain->count; i++)
        if (!image_file_sync(plain->parts[i].file, error))
            return false;
    return true;
}

static bool set_part_writable(Part *part, bool is_writable, Error *error)
{
    if (!image_file_set_writable(part->file, is_writable, error))
        return false;
    undo_close(&part->undo);
    return undo_open(&part->undo, part->file, error);
}

static bool set_writable(Layer *layer, bool is_writable, Error *error)
{
    Plain *plain = (Plain *)layer;
    bool was_writable = layer->file.is_writable;
    bool ok = true;

    for (size_t i = 0; ok && i < plain->count; i++)
        ok = set_part_writable(&plain->parts[i], is_writable, error);
    for (size_t i = 0; !ok && i < plain->count; i++)
        set_part_writable(&plain->parts[i], was_writable, &(Error){0});
    return ok;
}

static void free_plain(Layer *layer)
{
    Plain *plain = (Plain *)layer;

    for (size_t i = 0; i < plain->count; i++) {
        undo_close(&plain->parts[i].undo);
        image_file_close(plain->parts[i].file);
    }
    free(plain);
}

static const LayerOps plain_ops = {read_unit, update, store, settle, set_writable, free_plain};

static Plain *create(ImageFile file, uint64_t start, uint64_t end)
{
    Plain *plain = memory_allocate(1, sizeof *plain);

    plain->layer = (Layer){.ops = &plain_ops, .file = file, .kind = HEADER_PLAIN};
    plain->parts[plain->count++] = (Part){.file = &plain->layer.file, .start = start, .end = end};
    return plain;
}

static Layer *finish(Plain *plain, bool ok, Error *error)
{
    for (size_t i = 0; ok && i < plain->count; i++)
        ok = undo_open(&plain->parts[i].undo, plain->parts[i].file, error);
    if (ok)
        return &plain->layer;
    free_plain(&plain->layer);
    return NULL;
}

Layer *plain_fba_open(ImageFile file, uint32_t origin, uint32_t blocks, Error *error)
{
    uint64_t in_file = MIN(file.size / FBA_BLOCK_SIZE, MOST_BLOCKS);
    uint64_t end = blocks ? (uint64_t)origin + blocks : in_file;
    Plain *plain = create(file, (uint64_t)origin * FBA_BLOCK_SIZE, end * FBA_BLOCK_SIZE);
    bool ok = (origin < end && end <= in_file) ||
              error_set(error, "%s: the file has only %" PRIu64 " blocks", file.path, in_file);

    if (ok)
        plain->layer.geometry = disk_geometry_of_blocks((uint32_t)(end - origin));
    return finish(plain, ok, error);
}

/* Adds the cylinders of the newest part. *is_last says whether it ends the volume. */
static bool count_cylinders(const Plain *plain, const uint8_t *header, uint32_t *cylinders,
                            bool *is_last, Error *error)
{
    const ImageFile *file = plain->parts[plain->count - 1].file;
    const DiskGeometry *shape = &plain->layer.geometry;
    uint64_t cylinder_size = (uint64_t)shape->heads * shape->unit_size;
    uint64_t count = (file->size - DEVICE_HEADER_SIZE) / MAX(cylinder_size, 1);
    uint32_t high = load_le16(header + HEADER_HIGH_CYLINDER);
    size_t sequence = MAX(header[HEADER_SEQUENCE], 1);

    if (sequence != plain->count)
        return error_set(error, "%s: this is file %zu of its volume, and file %zu is needed",
                         file->path, sequence, plain->count);
    if (count == 0 || count > MOST_CYLINDERS ||
        file->size != DEVICE_HEADER_SIZE + count * cylinder_size)
        return error_set(error,
                         "%s: the file is cut short or damaged: its %" PRIu64
                         " bytes are not a header and whole cylinders of %" PRIu64,
                         file->path, file->size, cylinder_size);
    *cylinders += (uint32_t)count;
    *is_last = high == 0 || (plain->count == 1 && high == *cylinders);
    return *is_last || high == *cylinders - 1 ||
           error_set(error, "%s: the file ends with cylinder %u, and its header says %u",
                     file->path, *cylinders - 1, high);
}

static bool open_next_part(Plain *plain, uint32_t cylinders, uint8_t *header, Error *error)
{
    const ImageFile *first = &plain->layer.file;

    if (plain->count == MOST_FILES)
        return error_set(error, "%s: a volume has at most %d files", first->path, MOST_FILES);

    ImageFile *file = &plain->later_files[plain->count - 1];
    char *path = disk_numbered_name(first->path, plain->count + 1);
    uint8_t shape[HEADER_SHAPE_SIZE];
    bool opened = image_file_open(file, path, first->is_writable, error);

    free(path);
    if (!opened)
        return false;
    plain->parts[plain->count++] = (Part){.file = file,
                                          .first_unit = cylinders * plain->layer.geometry.heads,
                                          .start = DEVICE_HEADER_SIZE,
                                          .end = file->size};
    memcpy(shape, header, sizeof shape);
    return image_file_read(file, 0, header, DEVICE_HEADER_SIZE, error) &&
           (memcmp(shape, header, sizeof shape) == 0 ||
            error_set(error, "%s: this is not part of the volume %s", file->path, first->path));
}

static bool take_geometry(Layer *layer, const uint8_t *header, uint32_t cylinders, Error *error)
{
    if (!device_header_geometry(header, cylinders, &layer->geometry, error))
        return error_prefix(error, "%s: ", layer->file.path);
    return !geometry_is_fba(&layer->geometry) ||
           error_set(error, "%s: the header is damaged", layer->file.path);
}

Layer *plain_ckd_open(ImageFile file, const uint8_t *first_header, Error *error)
{
    Plain *plain = create(file, DEVICE_HEADER_SIZE, file.size);
    uint8_t header[DEVICE_HEADER_SIZE];
    uint32_t cylinders = 0;
    bool is_last = false;
    bool ok = take_geometry(&plain->layer, first_header, 1, error);

    memcpy(header, first_header, sizeof header);
    while (ok && !is_last)
        ok = count_cylinders(plain, header, &cylinders, &is_last, error) &&
             (is_last || open_next_part(plain, cylinders, header, error));
    return finish(plain, ok && take_geometry(&plain->layer, header, cylinders, error), error);
}
