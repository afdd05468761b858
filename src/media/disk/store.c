#include "media/disk/store.h"

#include <stdlib.h>
#include <string.h>

#include "core/memory.h"

typedef struct DiskStore {
    MediumStore store;
    Disk *disk; /* NULL once no drive has it; it is then opened for each use */
    char *path;
    DiskOptions options;
} DiskStore;

static Disk *borrow(const DiskStore *store, Error *error)
{
    return store->disk ? store->disk : disk_open(store->path, store->options, error);
}

static bool give_back(const DiskStore *store, Disk *disk, Error *error)
{
    return disk == store->disk || disk_close(disk, error);
}

static bool read_page(MediumStore *base, uint64_t page, uint8_t *bytes, Error *error)
{
    const DiskStore *store = (DiskStore *)base;
    Disk *disk = borrow(store, error);
    size_t length = disk ? disk_copy_unit(disk, (uint32_t)page, bytes, error) : 0;

    memset(bytes + length, 0, base->page_size - length);
    return give_back(store, disk, error) && length;
}

static bool write_page(MediumStore *base, uint64_t page, const uint8_t *bytes, Error *error)
{
    const DiskStore *store = (DiskStore *)base;
    Disk *disk = borrow(store, error);
    uint32_t unit = (uint32_t)page;

    if (!disk)
        return false;

    const DiskGeometry *geometry = disk_geometry_of(disk);
    size_t length = geometry_check_unit(geometry, unit, bytes, base->page_size, error);
    bool written = length ? disk_write(disk, unit, 0, bytes, length, error)
                          : geometry_locate_error(geometry, store->path, unit, error);

    return give_back(store, disk, error) && written;
}

static bool copy(MediumStore *base, const char *path, Error *error)
{
    const DiskStore *store = (DiskStore *)base;
    Disk *disk = borrow(store, error);
    DiskFormat format = {
        .is_compressed = true, .compression = COMPRESSION_ZLIB, .may_replace = true};
    bool copied = disk && disk_create(path, disk_geometry_of(disk), format, disk_copy_unit, disk,
                                      NULL, error);

    return give_back(store, disk, error) && copied;
}

static void unmount(MediumStore *base)
{
    ((DiskStore *)base)->disk = NULL;
}

static void destroy(MediumStore *base)
{
    DiskStore *store = (DiskStore *)base;

    free(store->path);
    free((void *)store->options.shadows);
    free(store);
}

Medium *disk_medium(struct Outside *outside, Disk *disk, DiskOptions options, bool is_writable)
{
    const DiskGeometry *geometry = disk_geometry_of(disk);
    DiskStore *store = memory_allocate(1, sizeof *store);
    Buffer name = {0};

    *store = (DiskStore){{geometry->unit_size, geometry->units, is_writable, read_page, write_page,
                          copy, unmount, destroy, NULL},
                         disk,
                         memory_copy_string(disk_path(disk)),
                         options};
    store->store.title = store->path;
    /* Several drives may share an image, each with a part of it or with shadow files of its own. */
    if (options.shadows) {
        char *first = disk_numbered_name(options.shadows, 1);

        store->options.shadows = memory_copy_string(options.shadows);
        buffer_printf(&name, "%s", first);
        free(first);
    } else {
        buffer_printf(&name, options.origin ? "%s+%u" : "%s", store->path, options.origin);
    }

    Medium *medium = medium_adopt(outside, buffer_text(&name), &store->store);

    buffer_free(&name);
    return medium;
}
