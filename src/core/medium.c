#include "core/medium.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/outside.h"

struct Medium {
    Media *media;
    MediumFile *file;
    char *path;
    bool is_read_only;
    Media own; /* of a tool, which has no machine */
};

static Medium *mount(Medium *medium, const char *path, MediumUse use)
{
    medium->file->mounts++;
    medium->path = memory_copy_string(path);
    medium->is_read_only = use == MEDIUM_READ || !medium->file->is_writable;
    return medium;
}

Medium *medium_open(struct Outside *outside, const char *path, MediumUse use, Error *error)
{
    Medium *medium = memory_allocate(1, sizeof *medium);

    medium->media = outside ? &outside->media : &medium->own;
    medium->file = media_hold(medium->media, path, use, error);
    if (!medium->file) {
        free(medium);
        return NULL;
    }
    return mount(medium, path, use);
}

Medium *medium_adopt(struct Outside *outside, const char *name, MediumStore *store)
{
    Medium *medium = memory_allocate(1, sizeof *medium);

    medium->media = &outside->media;
    medium->file = media_hold_store(medium->media, name, store);
    return mount(medium, name, store->is_writable ? MEDIUM_UPDATE : MEDIUM_READ);
}

bool medium_is_private(const Medium *medium)
{
    return medium->file->is_private || (medium->media->are_private && !medium->is_read_only);
}

bool medium_foretell(Medium *medium, uint64_t offset, uint64_t size, Error *error)
{
    return medium_file_log(medium->media, medium->file, offset, size, error);
}

bool medium_close(Medium *medium, Error *error)
{
    if (!medium)
        return true;
    medium->file->mounts--;
    if (medium->file->store)
        medium->file->store->unmount(medium->file->store);

    bool ok = medium_file_release(medium->media, medium->file, error);

    media_free(&medium->own);
    free(medium->path);
    free(medium);
    return ok;
}

const char *medium_path(const Medium *medium)
{
    return medium->path;
}

bool medium_is_read_only(const Medium *medium)
{
    return medium->is_read_only;
}

uint64_t medium_size(const Medium *medium)
{
    return medium->file->size;
}

bool medium_read(const Medium *medium, uint64_t offset, void *bytes, size_t size, Error *error)
{
    return medium_file_read(medium->file, offset, bytes, size, error);
}

static bool may_write(const Medium *medium, Error *error)
{
    return !medium->is_read_only || error_set(error, "%s: it is read-only", medium->path);
}

bool medium_write(Medium *medium, uint64_t offset, const void *bytes, size_t size, Error *error)
{
    return may_write(medium, error) &&
           medium_file_write(medium->media, medium->file, offset, bytes, size, error);
}

bool medium_resize(Medium *medium, uint64_t size, Error *error)
{
    return may_write(medium, error) && medium_file_resize(medium->media, medium->file, size, error);
}

bool medium_sync(Medium *medium, Error *error)
{
    return fdatasync(medium->file->descriptor) == 0 ||
           error_set(error, "%s: %s", medium->path, strerror(errno));
}
