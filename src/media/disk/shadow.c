/* Shadow files: compressed files that take a disk's writes, and leave those below as they were. */
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/memory.h"
#include "media/disk/stack.h"
#include "media/file.h"
#include "media/new_file.h"

size_t disk_shadow_count(const Disk *disk)
{
    return disk->count - 1;
}

bool disk_takes_shadows(const Disk *disk)
{
    return disk->shadows != NULL;
}

bool disk_is_compressed(const Disk *disk)
{
    return top_layer(disk)->kind != HEADER_PLAIN;
}

static bool is_same_shape(const DiskGeometry *a, const DiskGeometry *b)
{
    return a->model == b->model && a->size == b->size && a->unit_size == b->unit_size;
}

Layer *shadow_open(const Disk *disk, const char *path, bool is_writable, Error *error)
{
    Layer *layer = layer_open(path, is_writable, (DiskOptions){0}, error);

    if (!layer ||
        (layer->kind == HEADER_SHADOW && is_same_shape(&layer->geometry, disk_geometry_of(disk))))
        return layer;
    error_set(error, "%s: this is not a shadow file of %s", path, disk_path(disk));
    layer->ops->free(layer);
    return NULL;
}

static bool create_shadow(const Layer *below, const char *path, Error *error)
{
    NewFile file;

    if (access(path, F_OK) == 0)
        return error_set(error, "%s: a file of that name is in the way", path);
    if (!new_file_begin(&file, path, false, error))
        return error_prefix(error, "cannot make the shadow file ");

    ImageFile host = {.path = file.path, .descriptor = file.descriptor};

    return new_file_end(&file, compressed_write_shadow(&host, below, error), error);
}

bool disk_add_shadow(Disk *disk, Error *error)
{
    Layer *below = top_layer(disk);

    if (!disk->shadows)
        return error_set(error, "%s: the drive has no sf= to name its shadow files",
                         disk_path(disk));
    if (disk_shadow_count(disk) == MOST_SHADOWS)
        return error_set(error, "%s: a disk has at most %d shadow files", disk_path(disk),
                         MOST_SHADOWS);

    char *path = disk_numbered_name(disk->shadows, disk->count);
    bool is_made = disk_settle(disk, error) && create_shadow(below, path, error);
    Layer *layer = is_made ? shadow_open(disk, path, true, error) : NULL;

    if (layer) {
        below->ops->set_writable(below, false, &(Error){0}); /* so that others can share it */
        disk->layers[disk->count++] = layer;
    } else if (is_made) {
        unlink(path);
    }
    free(path);
    return layer != NULL;
}

/* Until the shadow goes it hides every unit that this changes, so the work may stop anywhere. */
static bool merge(Layer *shadow, Layer *below, Progress *progress, Error *error)
{
    const DiskGeometry *geometry = &shadow->geometry;
    UnitImage image = {.bytes = memory_allocate(geometry->unit_size, 1)};
    bool ok = true;

    for (; ok && image.unit < geometry->units; image.unit++)
        ok = shadow->ops->read(shadow, &image, error) &&
             (!image.length || below->ops->store(below, &image, error)) &&
             progress_report(progress, image.unit + 1, geometry->units, error);
    free(image.bytes);
    return ok && below->ops->settle(below, true, error);
}

static bool give_up_writing(Layer *layer)
{
    Error ignored;

    layer->ops->settle(layer, false, &ignored);
    layer->ops->set_writable(layer, false, &ignored);
    return false;
}

bool disk_remove_shadow(Disk *disk, ShadowRemoval removal, Progress *progress, Error *error)
{
    if (disk->count == 1)
        return error_set(error, "%s: the disk has no shadow file", disk_path(disk));

    Layer *shadow = top_layer(disk);
    Layer *below = disk->layers[disk->count - 2];
    bool is_protected =
        (disk->count == 2 && disk->protects_image) || !disk_may_write(below->file.path);

    if (is_protected && removal == SHADOW_MERGE)
        return error_set(error,
                         "%s is read-only; 'force' merges into it, and 'nomerge' discards "
                         "the changes",
                         disk_path(disk));
    disk_settle(disk, &(Error){0});
    if (removal != SHADOW_DISCARD &&
        !(below->ops->set_writable(below, true, error) && merge(shadow, below, progress, error))) {
        error_prefix(error, "%s is kept, since it cannot be merged: ", shadow->file.path);
        return give_up_writing(below);
    }
    if (unlink(shadow->file.path) != 0) {
        file_error(shadow->file.path, error);
        return give_up_writing(below);
    }
    shadow->ops->free(shadow);
    disk->count--;
    if (!is_protected && below->ops->set_writable(below, true, &(Error){0}))
        return true;
    give_up_writing(below);
    return disk_add_shadow(disk, error);
}

bool disk_compact(Disk *disk, Progress *progress, Error *error)
{
    if (!disk_is_compressed(disk) || !disk_is_writable(disk))
        return error_set(error, "%s: the file is %s", top_layer(disk)->file.path,
                         disk_is_compressed(disk) ? "read-only" : "not a compressed one");
    return disk_settle(disk, error) && compressed_compact(top_layer(disk), progress, error) &&
           disk_settle(disk, error);
}

bool disk_describe_files(Disk *disk, Buffer *text, Error *error)
{
    const DiskGeometry *geometry = disk_geometry_of(disk);

    for (size_t i = 0; i < disk->count; i++) {
        Layer *layer = disk->layers[i];
        SpaceUse use = {.size = layer->file.size, .units = geometry->units};

        if (layer->kind != HEADER_PLAIN && !compressed_survey(layer, &use, error))
            return false;
        buffer_printf(text, "[%zu] %s: %s, %" PRIu64 " bytes, %" PRIu64 " free, %u %s%s\n", i,
                      layer->file.path, layer->file.is_writable ? "rw" : "ro", use.size, use.free,
                      use.units, geometry_is_fba(geometry) ? "block groups" : "tracks",
                      use.was_left_open ? ", not closed by its last writer" : "");
    }
    return true;
}
