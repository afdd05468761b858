#include "media/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MOST_TEMPORARY_NAMES = 100
};

bool file_error(const char *path, Error *error)
{
    return error_set(error, "%s: %s", path, strerror(errno));
}

void file_mend_path(char *path)
{
    char *backslash = strchr(path, '\\');

    if (backslash && access(path, F_OK) != 0)
        for (; backslash; backslash = strchr(backslash, '\\'))
            *backslash = '/';
}

static bool read_to_end(int descriptor, const char *path, size_t limit, Buffer *contents,
                        Error *error)
{
    uint8_t chunk[1 << 16];

    for (size_t total = 0;;) {
        ssize_t count = read(descriptor, chunk, sizeof chunk);

        if (count <= 0)
            return count == 0 || file_error(path, error);
        total += (size_t)count;
        if (total > limit)
            return error_set(error, "%s: larger than the limit of %zu bytes", path, limit);
        buffer_append(contents, chunk, (size_t)count);
    }
}

bool file_read(const char *path, size_t limit, Buffer *contents, Error *error)
{
    size_t start = contents->length;
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);

    if (descriptor < 0)
        return file_error(path, error);

    bool ok = read_to_end(descriptor, path, limit, contents, error);

    close(descriptor);
    if (!ok)
        buffer_truncate(contents, start);
    return ok;
}

bool file_write_all(int descriptor, const void *bytes, size_t size)
{
    for (const uint8_t *next = bytes; size;) {
        ssize_t count = write(descriptor, next, size);

        if (count < 0)
            return false;
        next += count;
        size -= (size_t)count;
    }
    return true;
}

static bool write_and_close(int descriptor, const void *bytes, size_t size)
{
    bool written = file_write_all(descriptor, bytes, size);
    int cause = errno;

    if (close(descriptor) != 0)
        return false;
    errno = cause;
    return written;
}

int file_create_beside(const char *path, Buffer *name)
{
    for (int attempt = 0; attempt < MOST_TEMPORARY_NAMES; attempt++) {
        buffer_truncate(name, 0);
        buffer_printf(name, "%s.%ld-%d", path, (long)getpid(), attempt);

        int descriptor = open(buffer_text(name), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);

        if (descriptor >= 0 || errno != EEXIST)
            return descriptor;
    }
    return -1;
}

static bool replace(const char *path, const struct stat *old, const void *bytes, size_t size)
{
    Buffer name = {0};
    int descriptor = file_create_beside(path, &name);

    if (descriptor >= 0 && old)
        fchmod(descriptor, old->st_mode & 0777);

    bool ok = descriptor >= 0 && write_and_close(descriptor, bytes, size) &&
              rename(buffer_text(&name), path) == 0;
    int cause = errno;

    if (!ok && descriptor >= 0)
        unlink(buffer_text(&name));
    buffer_free(&name);
    errno = cause;
    return ok;
}

/* Replacing the file behind /dev/stdout would lose what has been printed there. */
static int standard_stream_of(const struct stat *file)
{
    struct stat stream;

    for (int descriptor = STDOUT_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fstat(descriptor, &stream) == 0 && stream.st_dev == file->st_dev &&
            stream.st_ino == file->st_ino)
            return descriptor;
    return -1;
}

bool file_write(const char *path, const void *bytes, size_t size, Error *error)
{
    struct stat old;

    if (stat(path, &old) != 0)
        return replace(path, NULL, bytes, size) || file_error(path, error);
    if (standard_stream_of(&old) >= 0)
        return file_write_all(standard_stream_of(&old), bytes, size) || file_error(path, error);
    if (!S_ISREG(old.st_mode)) {
        int descriptor = open(path, O_WRONLY | O_CLOEXEC);

        return (descriptor >= 0 && write_and_close(descriptor, bytes, size)) ||
               file_error(path, error);
    }

    char *target = realpath(path, NULL); /* so that a symbolic link stays one */
    bool ok = (target && access(target, W_OK) == 0 && replace(target, &old, bytes, size)) ||
              file_error(path, error);

    free(target);
    return ok;
}

bool is_same_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;

    if (!a || !b || strcmp(a, "-") == 0)
        return false;
    if (stat(a, &first) != 0 || stat(b, &second) != 0)
        return strcmp(a, b) == 0;
    return S_ISREG(first.st_mode) && first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

bool file_check_writable(const char *path, Error *error)
{
    struct stat old;
    bool exists = stat(path, &old) == 0;

    if (exists && S_ISDIR(old.st_mode)) {
        errno = EISDIR;
        return file_error(path, error);
    }
    if (exists)
        return standard_stream_of(&old) >= 0 || access(path, W_OK) == 0 || file_error(path, error);

    Buffer name = {0};
    int descriptor = file_create_beside(path, &name);
    bool ok = descriptor >= 0 || file_error(path, error);

    if (ok) {
        close(descriptor);
        unlink(buffer_text(&name));
    }
    buffer_free(&name);
    return ok;
}
