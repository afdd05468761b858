#include "media/disk/disk.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/bytes.h"
#include "core/memory.h"
#include "media/disk/stack.h"
#include "media/text.h"

enum {
    CACHE_SIZE = 1 << 20
};

/* ---- Opening ---- */

static bool has_fba_label(const uint8_t *start)
{
    return load_be32(start + FBA_BLOCK_SIZE) == 0xE5D6D3F1; /* VOL1 */
}

/* Define Extent, Locate, or a Read IPL of more than a card. */
static bool has_fba_loader(const uint8_t *start)
{
    const uint8_t *ccw = start + 8;

    return ccw[0] == 0x63 || ccw[0] == 0x43 ||
           (ccw[0] == 0x02 && load_be16(ccw + 6) > CARD_COLUMNS);
}

static bool looks_like_plain_fba(const char *path, ImageKind kind)
{
    static const uint8_t blank[FBA_BLOCK_SIZE];
    uint8_t start[2 * FBA_BLOCK_SIZE] = {0};
    struct stat status;

    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size % FBA_BLOCK_SIZE)
        return false;

    FILE *file = fopen(path, "rbe");
    bool is_read = file && fread(start, 1, sizeof start, file) >= FBA_BLOCK_SIZE;

    if (file)
        fclose(file);
    if (is_read && kind == IMAGE_BINARY_DECK &&
        (has_fba_label(start) || has_fba_loader(start) || status.st_size % CARD_COLUMNS != 0))
        return true;
    return is_read && kind != IMAGE_PAPER_TAPE && memcmp(start, blank, sizeof blank) == 0;
}

bool disk_or_image_recognise(const char *path, ImageKind *kind, Error *error)
{
    if (!image_recognise(path, kind, error))
        return false;
    if (looks_like_plain_fba(path, *kind))
        *kind = IMAGE_DISK;
    return true;
}

static Layer *open_headerless(ImageFile file, DiskOptions options, Error *error)
{
    ImageKind kind;

    if (image_recognise(file.path, &kind, error)) {
        if (options.may_be_plain_fba && kind != IMAGE_EMPTY &&
            (file.size % FBA_BLOCK_SIZE == 0 || kind == IMAGE_BINARY_DECK))
            return plain_fba_open(file, options.origin, options.blocks, error);
        if (kind == IMAGE_DISK)
            error_set(error, "%s: the header is damaged or cut short", file.path);
        else if (kind == IMAGE_BINARY_DECK || looks_like_plain_fba(file.path, kind))
            error_set(error, "%s: this has no header of a count-key-data disk image", file.path);
        else
            error_set(error, "%s: this is %s, not a disk image", file.path, image_kind_name(kind));
    }
    image_file_close(&file);
    return NULL;
}

Layer *layer_open(const char *path, bool is_writable, DiskOptions options, Error *error)
{
    ImageFile file;
    uint8_t header[DEVICE_HEADER_SIZE];

    if (!image_file_open(&file, path, is_writable, error))
        return NULL;

    HeaderKind kind = image_file_read(&file, 0, header, sizeof header, error)
                          ? device_header_kind(header)
                          : HEADER_NONE;

    if (kind == HEADER_NONE)
        return open_headerless(file, options, error);
    return (kind == HEADER_PLAIN ? plain_ckd_open : compressed_open)(file, header, error);
}

/* The permission bits are looked at too, because they do not stop the superuser. */
bool disk_may_write(const char *path)
{
    struct stat status;

    return access(path, W_OK) == 0 && stat(path, &status) == 0 &&
           status.st_mode & (S_IWUSR | S_IWGRP | S_IWOTH);
}

/* Zero is the image itself. A name that cannot be looked up is an error for its opening to find. */
static size_t newest_shadow(const char *pattern)
{
    size_t count = 0;

    for (bool exists = pattern; exists && count < MOST_SHADOWS; count += exists) {
        char *path = disk_numbered_name(pattern, count + 1);

        exists = access(path, F_OK) == 0 || errno != ENOENT;
        free(path);
    }
    return count;
}

static bool open_layers(Disk *disk, const char *path, DiskOptions options, Error *error)
{
    size_t newest = newest_shadow(options.shadows);
    bool writes_image =
        !newest && !options.read_only && !options.is_inspecting && disk_may_write(path);
    Layer *layer = layer_open(path, writes_image, options, error);

    if (!layer)
        return false;
    disk->layers[disk->count++] = layer;
    if (layer->kind == HEADER_SHADOW)
        return error_set(error,
                         "%s: this is a shadow file, which holds only the changes to an "
                         "image; name that image, and this file as its shadow",
                         path);
    while (layer && disk->count <= newest) {
        char *name = disk_numbered_name(options.shadows, disk->count);

        layer = shadow_open(disk, name,
                            disk->count == newest && !options.is_inspecting && disk_may_write(name),
                            error);
        free(name);
        if (layer)
            disk->layers[disk->count++] = layer;
    }
    return layer && (!options.shadows || options.is_inspecting || layer->file.is_writable ||
                     disk_add_shadow(disk, error));
}

static void free_disk(Disk *disk)
{
    while (disk->count) {
        top_layer(disk)->ops->free(top_layer(disk));
        disk->count--;
    }
    for (size_t i = 0; i < disk->slot_count; i++)
        free(disk->slots[i].image.bytes);
    buffer_free(&disk->replaced);
    free(disk->shadows);
    free(disk);
}

Disk *disk_open(const char *path, DiskOptions options, Error *error)
{
    Disk *disk = memory_allocate(1, sizeof *disk);

    disk->shadows = options.shadows ? memory_copy_string(options.shadows) : NULL;
    disk->protects_image = options.read_only;
    disk->newest = disk->slots;
    if (!open_layers(disk, path, options, error)) {
        free_disk(disk);
        return NULL;
    }
    disk->slot_count = MIN(MOST_SLOTS, CACHE_SIZE / disk_geometry_of(disk)->unit_size);
    return disk;
}

bool disk_close(Disk *disk, Error *error)
{
    if (!disk)
        return true;

    bool ok = disk_settle(disk, error);

    free_disk(disk);
    return ok;
}

const DiskGeometry *disk_geometry_of(const Disk *disk)
{
    return &disk->layers[0]->geometry;
}

const char *disk_path(const Disk *disk)
{
    return disk->layers[0]->file.path;
}

bool disk_is_writable(const Disk *disk)
{
    return top_layer(disk)->file.is_writable;
}

const char *disk_format_name(const Disk *disk)
{
    static const char *const names[2][4] = {
        {"CCKD, stored", "CCKD, zlib", "CCKD, bzip2", "CKD"},
        {"CFBA, stored", "CFBA, zlib", "CFBA, bzip2", "FBA"},
    };
    const Layer *image = disk->layers[0];

    return names[geometry_is_fba(&image->geometry)]
                [image->kind == HEADER_PLAIN ? 3 : image->compression];
}

char *disk_numbered_name(const char *pattern, size_t number)
{
    char *path = memory_copy_string(pattern);
    char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    char *place = strchr(name, '*');

    if (!place && *name)
        place = name + strcspn(name + 1, ".");
    if (place)
        *place = (char)(number <= 9 ? '0' + number : 'A' + number - 10);
    return path;
}

/* ---- Reading and writing ---- */

/* If there is no room to compress it, it stays as it is. */
static void vacate(Disk *disk, Slot *slot)
{
    if (slot->is_loose)
        top_layer(disk)->ops->store(top_layer(disk), &slot->image, &(Error){0});
    slot->is_loose = false;
    slot->image.length = 0;
    slot->last_use = 0;
}

bool disk_settle(Disk *disk, Error *error)
{
    for (size_t i = 0; i < disk->slot_count; i++)
        vacate(disk, &disk->slots[i]);
    return top_layer(disk)->ops->settle(top_layer(disk), false, error);
}

static bool holds(const Slot *slot, uint32_t unit)
{
    return slot->image.length && slot->image.unit == unit;
}

static bool fill(Disk *disk, Slot *slot, uint32_t unit, Error *error)
{
    vacate(disk, slot);
    if (!slot->image.bytes)
        slot->image.bytes = memory_allocate(disk_geometry_of(disk)->unit_size, 1);
    slot->image.unit = unit;
    for (size_t i = disk->count; i-- && !slot->image.length;)
        if (!disk->layers[i]->ops->read(disk->layers[i], &slot->image, error))
            return false;
    return true;
}

static Slot *slot_for(Disk *disk, uint32_t unit, Error *error)
{
    Slot *slot = disk->slots;

    if (holds(disk->newest, unit))
        return disk->newest;
    if (unit >= disk_geometry_of(disk)->units) {
        error_set(error, "the disk is not that large");
        geometry_locate_error(disk_geometry_of(disk), disk_path(disk), unit, error);
        return NULL;
    }
    for (size_t i = 1; i < disk->slot_count && !holds(slot, unit); i++)
        if (holds(&disk->slots[i], unit) || disk->slots[i].last_use < slot->last_use)
            slot = &disk->slots[i];
    if (!holds(slot, unit) && !fill(disk, slot, unit, error))
        return NULL;
    slot->last_use = ++disk->uses;
    return disk->newest = slot;
}

const uint8_t *disk_read(Disk *disk, uint32_t unit, size_t *length, Error *error)
{
    const Slot *slot = slot_for(disk, unit, error);

    *length = slot ? slot->image.length : 0;
    return slot ? slot->image.bytes : NULL;
}

bool disk_write(Disk *disk, uint32_t unit, size_t offset, const uint8_t *bytes, size_t count,
                Error *error)
{
    const DiskGeometry *geometry = disk_geometry_of(disk);
    Layer *layer = top_layer(disk);
    Slot *slot = slot_for(disk, unit, error);

    if (!slot)
        return false;

    UnitImage *image = &slot->image;

    if (!layer->file.is_writable)
        return error_set(error, "%s: the disk is read-only", layer->file.path);
    if (offset > image->length || count > geometry->unit_size - offset)
        return error_set(error, "%s: a write would pass the end of a track", layer->file.path);
    if (offset + count <= image->length && memcmp(image->bytes + offset, bytes, count) == 0)
        return true;
    buffer_truncate(&disk->replaced, 0);
    buffer_append(&disk->replaced, image->bytes + offset, count);
    memcpy(image->bytes + offset, bytes, count);
    image->length = geometry_check_unit(geometry, unit, image->bytes,
                                        MAX(image->length, offset + count), error);
    if (!image->length)
        geometry_locate_error(geometry, layer->file.path, unit, error);

    bool ok =
        image->length &&
        layer->ops->update(layer, image, (Change){offset, count, disk->replaced.bytes}, error);

    slot->is_loose = ok && layer->compression != COMPRESSION_NONE;
    if (!ok)
        vacate(disk, slot);
    return ok;
}
