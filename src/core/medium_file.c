#include "core/medium_file.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/bytes.h"

enum {
    COPIED_AT_ONCE = 1 << 16,
    RECENT_WRITES = 8,
};

static bool fail(const char *path, Error *error)
{
    return error_set(error, "%s: %s", path, strerror(errno));
}

/* ---- Opening and closing ---- */

static MediumFile *add_file(Media *media, const char *path, int descriptor)
{
    MediumFile *file = memory_allocate(1, sizeof *file);

    *file = (MediumFile){.path = memory_copy_string(path), .descriptor = descriptor};
    ARRAY_PUSH(&media->files, file);
    return file;
}

/* With no status, only a store or a private file can be meant. */
static MediumFile *find_file(const Media *media, const char *path, const struct stat *status)
{
    for (size_t i = media->files.count; i--;) {
        MediumFile *file = media->files.items[i];

        if (status ? !file->store && file->device == status->st_dev && file->inode == status->st_ino
                   : (file->is_private || file->store) && strcmp(file->path, path) == 0)
            return file;
    }
    return NULL;
}

/* The permission bits are looked at too, because they do not stop the superuser. */
static MediumFile *open_file(Media *media, const char *path, MediumUse use, Error *error)
{
    struct stat status;

    if (stat(path, &status) != 0) {
        fail(path, error);
        return NULL;
    }

    MediumFile *file = find_file(media, path, &status);
    bool may_write = use == MEDIUM_UPDATE && status.st_mode & (S_IWUSR | S_IWGRP | S_IWOTH) &&
                     access(path, W_OK) == 0;

    if (file && file->is_private)
        return file;
    if (!file || (may_write && !file->is_writable)) {
        int mode = may_write && !media->are_private ? O_RDWR : O_RDONLY;
        int descriptor = open(path, mode | O_CLOEXEC | O_NONBLOCK);

        if (descriptor < 0) {
            fail(path, error);
            return NULL;
        }
        if (file)
            close(file->descriptor);
        else
            file = add_file(media, path, descriptor);
        file->descriptor = descriptor;
        file->is_writable = may_write;
    }
    file->device = status.st_dev;
    file->inode = status.st_ino;
    file->size = (uint64_t)status.st_size;
    return file;
}

MediumFile *media_hold(Media *media, const char *path, MediumUse use, Error *error)
{
    MediumFile *file = find_file(media, path, NULL);

    if (!file)
        file = open_file(media, path, use, error);
    if (file)
        file->users++;
    return file;
}

MediumFile *media_find(const Media *media, const char *name)
{
    return find_file(media, name, NULL);
}

MediumFile *media_hold_store(Media *media, const char *name, MediumStore *store)
{
    MediumFile *file = media_find(media, name);

    if (!file || file->mounts)
        file = add_file(media, name, -1);
    if (file->store)
        file->store->destroy(file->store);
    file->store = store;
    if (!file->is_private) {
        file->size = store->page_count * store->page_size;
        file->is_writable = store->is_writable;
    }
    file->users++;
    return file;
}

bool media_spare(const Media *media, const char *path, Error *error)
{
    struct stat status;
    struct stat own;
    bool is_medium = false;

    for (size_t i = 0; stat(path, &status) == 0 && i < media->files.count; i++)
        is_medium |= stat(media->files.items[i]->path, &own) == 0 && own.st_dev == status.st_dev &&
                     own.st_ino == status.st_ino;
    return !is_medium ||
           error_set(error, "%s is a tape or disk of this machine, and would be overwritten", path);
}

static int create_private(const char *path, Error *error)
{
    int descriptor = memfd_create("ferrite-medium", MFD_CLOEXEC);

    if (descriptor < 0)
        fail(path, error);
    return descriptor;
}

/* A private file holds itself, because it could not be opened again. */
static void make_private(MediumFile *file, int descriptor)
{
    if (file->descriptor >= 0)
        close(file->descriptor);
    file->descriptor = descriptor;
    file->users += !file->is_private;
    file->is_private = file->is_writable = true;
}

MediumFile *media_hold_private(Media *media, const char *path, Error *error)
{
    MediumFile *file = find_file(media, path, NULL);

    for (size_t i = 0; !file && i < media->files.count; i++)
        if (strcmp(media->files.items[i]->path, path) == 0)
            file = media->files.items[i];
    if (!file || !file->is_private) {
        int descriptor = create_private(path, error);

        if (descriptor < 0)
            return NULL;
        if (!file)
            file = add_file(media, path, -1);
        make_private(file, descriptor);
        file->size = 0;
    }
    file->users++;
    return file;
}

static bool leave_original(MediumFile *file, Error *error)
{
    int descriptor = create_private(file->path, error);

    if (descriptor < 0)
        return false;
    if (!medium_file_copy(file, descriptor, error)) {
        close(descriptor);
        return false;
    }
    make_private(file, descriptor);
    return true;
}

void media_keep_nameless(Media *media, const char *path)
{
    MediumFile *file = media_hold(media, path, MEDIUM_UPDATE, &(Error){0});

    if (file && media->are_private && !file->is_private && !leave_original(file, &(Error){0}))
        return;
    if (file)
        file->is_private = file->is_nameless = true;
}

static bool close_file(MediumFile *file, Error *error)
{
    bool ok = file->descriptor < 0 || close(file->descriptor) == 0 || fail(file->path, error);

    if (file->store)
        file->store->destroy(file->store);
    free(file->path);
    free(file);
    return ok;
}

bool medium_file_release(Media *media, MediumFile *file, Error *error)
{
    size_t kept = 0;

    if (--file->users)
        return true;
    for (size_t i = 0; i < media->files.count; i++)
        if (media->files.items[i] != file)
            media->files.items[kept++] = media->files.items[i];
    media->files.count = kept;
    return close_file(file, error);
}

void media_free(Media *media)
{
    media_forget_before(media, media_mark(media));
    for (size_t i = 0; i < media->files.count; i++)
        close_file(media->files.items[i], &(Error){0});
    free((void *)media->files.items);
    free(media->log.items);
    *media = (Media){0};
}

/* ---- Reading and writing ---- */

static MediumStore *store_of(const MediumFile *file)
{
    return file->is_private ? NULL : file->store;
}

static bool read_store(MediumStore *store, uint64_t offset, uint8_t *bytes, size_t size,
                       Error *error)
{
    uint8_t *page = memory_allocate(store->page_size, 1);
    bool good = true;

    for (size_t done = 0, part; good && done < size; done += part) {
        size_t within = (offset + done) % store->page_size;

        part = MIN(size - done, store->page_size - within);
        good = store->read(store, (offset + done) / store->page_size, page, error);
        memcpy(bytes + done, page + within, part);
    }
    free(page);
    return good;
}

bool medium_file_read(const MediumFile *file, uint64_t offset, void *bytes, size_t size,
                      Error *error)
{
    if (store_of(file))
        return read_store(file->store, offset, bytes, size, error);

    ssize_t count = pread(file->descriptor, bytes, size, (off_t)offset);

    if (count < 0)
        return fail(file->path, error);
    return (size_t)count == size ||
           error_set(error, "%s: damaged at byte %" PRIu64 ": the file ends too soon", file->path,
                     offset);
}

static bool write_at(int descriptor, uint64_t offset, const uint8_t *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t count = pwrite(descriptor, bytes + done, size - done, (off_t)(offset + done));

        if (count < 0)
            return false;
        done += (size_t)count;
    }
    return true;
}

static bool put_bytes(MediumFile *file, uint64_t offset, const uint8_t *bytes, size_t size,
                      Error *error)
{
    MediumStore *store = store_of(file);

    if (!store)
        return write_at(file->descriptor, offset, bytes, size) || fail(file->path, error);
    if (offset % store->page_size || size % store->page_size)
        return error_set(error, "%s: this is another kind of disk now", file->path);
    for (size_t done = 0; done < size; done += store->page_size)
        if (!store->write(store, (offset + done) / store->page_size, bytes + done, error))
            return false;
    return true;
}

bool medium_file_copy(const MediumFile *file, int descriptor, Error *error)
{
    uint8_t piece[COPIED_AT_ONCE];

    for (uint64_t offset = 0; offset < file->size; offset += sizeof piece) {
        size_t size = MIN(sizeof piece, file->size - offset);

        if (!medium_file_read(file, offset, piece, size, error))
            return false;
        if (!bytes_are_zero(piece, size) && !write_at(descriptor, offset, piece, size))
            return fail(file->path, error);
    }
    return ftruncate(descriptor, (off_t)file->size) == 0 || fail(file->path, error);
}

/* A track is written a record at a time, and only what it held before the first is needed. */
static bool is_logged(const Media *media, const MediumFile *file, uint64_t offset, uint64_t length)
{
    uint64_t since_mark = media_mark(media) - MIN(media->latest_mark, media_mark(media));

    for (size_t back = 1; back <= MIN(MIN(since_mark, media->log.count), RECENT_WRITES); back++) {
        const MediumUndo *undo = &media->log.items[media->log.count - back];

        if (undo->file == file && undo->offset == offset && undo->bytes.length == length &&
            file->store)
            return true;
    }
    return false;
}

bool medium_file_log(Media *media, MediumFile *file, uint64_t offset, uint64_t length, Error *error)
{
    if (!media->logs_writes || is_logged(media, file, offset, length))
        return true;

    MediumUndo undo = {file, file->size, offset, length, {0}};
    size_t existing = MIN(length, file->size - MIN(offset, file->size));

    if (existing &&
        !medium_file_read(file, offset, buffer_extend(&undo.bytes, existing), existing, error)) {
        buffer_free(&undo.bytes);
        return false;
    }
    file->users++;
    media->logged_bytes += sizeof undo + existing;
    ARRAY_PUSH(&media->log, undo);
    return true;
}

static bool prepare_change(Media *media, MediumFile *file, uint64_t offset, uint64_t length,
                           Error *error)
{
    if (media->are_private && !file->is_private && !leave_original(file, error))
        return false;
    return medium_file_log(media, file, offset, length, error);
}

bool medium_file_write(Media *media, MediumFile *file, uint64_t offset, const void *bytes,
                       size_t size, Error *error)
{
    struct stat status;

    if (!prepare_change(media, file, offset, size, error))
        return false;
    if (put_bytes(file, offset, bytes, size, error)) {
        file->size = MAX(file->size, size ? offset + size : 0);
        return true;
    }
    if (fstat(file->descriptor, &status) == 0) /* part of it may be there */
        file->size = (uint64_t)status.st_size;
    return false;
}

static bool set_size(MediumFile *file, uint64_t size, Error *error)
{
    if (size != file->size && store_of(file))
        return error_set(error, "%s: this is another size of disk now", file->path);
    if (size != file->size && ftruncate(file->descriptor, (off_t)size) != 0)
        return fail(file->path, error);
    file->size = size;
    return true;
}

bool medium_file_resize(Media *media, MediumFile *file, uint64_t size, Error *error)
{
    return size == file->size ||
           (prepare_change(media, file, size, file->size - MIN(size, file->size), error) &&
            set_size(file, size, error));
}

/* ---- The log ---- */

static void drop_undo(Media *media, MediumUndo *undo)
{
    media->logged_bytes -= sizeof *undo + undo->bytes.length;
    buffer_free(&undo->bytes);
    medium_file_release(media, undo->file, &(Error){0});
}

bool media_roll_back(Media *media, uint64_t mark, Error *error)
{
    while (media_mark(media) > mark) {
        MediumUndo *undo = &media->log.items[media->log.count - 1];
        MediumFile *file = undo->file;

        if (!set_size(file, undo->size, error) ||
            !put_bytes(file, undo->offset, undo->bytes.bytes, undo->bytes.length, error))
            return false;
        drop_undo(media, undo);
        media->log.count--;
    }
    media->latest_mark = mark;
    return true;
}

void media_forget_before(Media *media, uint64_t mark)
{
    size_t count = mark - media->first_mark;

    for (size_t i = 0; i < count; i++)
        drop_undo(media, &media->log.items[i]);
    ARRAY_REMOVE(&media->log, 0, count);
    media->first_mark = mark;
}
