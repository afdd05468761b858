#include "core/medium.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/memory.h"

struct Medium {
    char *path;
    int descriptor;
    bool is_read_only;
    uint64_t size;
};

static bool fail(const char *path, Error *error)
{
    return error_set(error, "%s: %s", path, strerror(errno));
}

Medium *medium_open(struct Outside *outside, const char *path, MediumUse use, Error *error)
{
    struct stat status;

    (void)outside;
    if (stat(path, &status) != 0) {
        fail(path, error);
        return NULL;
    }

    /* The permission bits are looked at too, because they do not stop the superuser. */
    bool may_write = use == MEDIUM_UPDATE && status.st_mode & (S_IWUSR | S_IWGRP | S_IWOTH);
    int writable = may_write ? open(path, O_RDWR | O_CLOEXEC) : -1;
    int descriptor = writable >= 0 ? writable : open(path, O_RDONLY | O_CLOEXEC);

    if (descriptor < 0) {
        fail(path, error);
        return NULL;
    }

    Medium *medium = memory_allocate(1, sizeof *medium);

    *medium =
        (Medium){memory_copy_string(path), descriptor, writable < 0, (uint64_t)status.st_size};
    return medium;
}

bool medium_close(Medium *medium, Error *error)
{
    if (!medium)
        return true;

    bool ok = close(medium->descriptor) == 0 || fail(medium->path, error);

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
    return medium->size;
}

bool medium_read(const Medium *medium, uint64_t offset, void *bytes, size_t size, Error *error)
{
    ssize_t count = pread(medium->descriptor, bytes, size, (off_t)offset);

    if (count < 0)
        return fail(medium->path, error);
    return (size_t)count == size ||
           error_set(error, "%s: damaged at byte %" PRIu64 ": the file ends too soon", medium->path,
                     offset);
}

bool medium_write(Medium *medium, uint64_t offset, const void *bytes, size_t size, Error *error)
{
    for (const uint8_t *next = bytes; size;) {
        ssize_t count = pwrite(medium->descriptor, next, size, (off_t)offset);

        if (count < 0)
            return fail(medium->path, error);
        next += count;
        size -= (size_t)count;
        offset += (uint64_t)count;
        medium->size = MAX(medium->size, offset);
    }
    return true;
}

bool medium_resize(Medium *medium, uint64_t size, Error *error)
{
    if (size != medium->size && ftruncate(medium->descriptor, (off_t)size) != 0)
        return fail(medium->path, error);
    medium->size = size;
    return true;
}

bool medium_sync(Medium *medium, Error *error)
{
    return fdatasync(medium->descriptor) == 0 || fail(medium->path, error);
}
