#include "media/disk/image_file.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/memory.h"
#include "media/file.h"

/* The host grants a lease only if nobody has the file open to write. It is quick, but unsure. */
static bool may_have_writer(const char *path)
{
    int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);

    if (descriptor < 0)
        return false;
    fcntl(descriptor, F_SETSIG, SIGURG); /* the usual signal for a broken lease would kill us */

    bool is_refused = fcntl(descriptor, F_SETLEASE, F_RDLCK) != 0 && errno == EAGAIN;

    close(descriptor);
    return is_refused;
}

/* Whoever started us may still hold a file that it made for us. */
static long process_writing(const char *link, const struct stat *file)
{
    long process = strtol(link + strlen("/proc/"), NULL, 10);
    struct stat status;

    if (process == getpid() || process == getppid() || lstat(link, &status) != 0 ||
        !(status.st_mode & S_IWUSR) || stat(link, &status) != 0)
        return 0;
    return status.st_dev == file->st_dev && status.st_ino == file->st_ino ? process : 0;
}

/* Hercules takes no locks, so it has to be looked for. */
static bool check_no_writer(const char *path, Error *error)
{
    struct stat file;
    glob_t links;
    long process = 0;

    if (!may_have_writer(path) || stat(path, &file) != 0 ||
        glob("/proc/[0-9]*/fd/*", GLOB_NOSORT, NULL, &links) != 0)
        return true;
    for (size_t i = 0; i < links.gl_pathc && !process; i++)
        process = process_writing(links.gl_pathv[i], &file);
    globfree(&links);
    return !process ||
           error_set(error, "%s: the image is in use: process %ld has it open for writing", path,
                     process);
}

/* A file system that has no locks is used without them. */
static bool lock(int descriptor, bool is_writable)
{
    struct flock record = {.l_type = is_writable ? F_WRLCK : F_RDLCK};

    if (fcntl(descriptor, F_OFD_GETLK, &record) == 0 && record.l_type != F_UNLCK)
        return false;
    return flock(descriptor, (is_writable ? LOCK_EX : LOCK_SH) | LOCK_NB) == 0 ||
           errno != EWOULDBLOCK;
}

static bool claim(int descriptor, const char *path, bool is_writable, uint64_t *size, Error *error)
{
    struct stat status;

    if (fstat(descriptor, &status) != 0)
        return file_error(path, error);
    if (!S_ISREG(status.st_mode))
        return error_set(error, "%s: a disk image must be a regular file", path);
    *size = (uint64_t)status.st_size;
    return lock(descriptor, is_writable) ||
           error_set(error, "%s: the image is in use: another process or drive has it locked",
                     path);
}

bool image_file_open(ImageFile *file, const char *path, bool is_writable, Error *error)
{
    uint64_t size = 0;

    if (!check_no_writer(path, error))
        return false;

    /* The open itself waits, for a moment, if another process is trying for a lease. */
    struct stat status;
    int waiting = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? 0 : O_NONBLOCK;
    int descriptor = open(path, (is_writable ? O_RDWR : O_RDONLY) | waiting | O_CLOEXEC);

    if (descriptor < 0)
        return file_error(path, error);
    if (!claim(descriptor, path, is_writable, &size, error)) {
        close(descriptor);
        return false;
    }
    *file = (ImageFile){memory_copy_string(path), descriptor, is_writable, size};
    return true;
}

void image_file_close(ImageFile *file)
{
    if (file->path)
        close(file->descriptor);
    free(file->path);
    *file = (ImageFile){0};
}

bool image_file_set_writable(ImageFile *file, bool is_writable, Error *error)
{
    ImageFile reopened;

    if (file->is_writable == is_writable)
        return true;
    flock(file->descriptor, LOCK_UN);
    if (!image_file_open(&reopened, file->path, is_writable, error)) {
        lock(file->descriptor, file->is_writable);
        return false;
    }
    image_file_close(file);
    *file = reopened;
    return true;
}

bool image_file_read(const ImageFile *file, uint64_t offset, void *bytes, size_t size, Error *error)
{
    for (size_t done = 0; done < size;) {
        ssize_t count =
            pread(file->descriptor, (uint8_t *)bytes + done, size - done, (off_t)(offset + done));

        if (count < 0)
            return file_error(file->path, error);
        if (count == 0)
            return error_set(error, "%s: the file is cut short: it ends before byte %" PRIu64,
                             file->path, offset + size);
        done += (size_t)count;
    }
    return true;
}

bool image_file_write(const ImageFile *file, uint64_t offset, const void *bytes, size_t size,
                      Error *error)
{
    for (size_t done = 0; done < size;) {
        ssize_t count = pwrite(file->descriptor, (const uint8_t *)bytes + done, size - done,
                               (off_t)(offset + done));

        if (count < 0)
            return file_error(file->path, error);
        done += (size_t)count;
    }
    return true;
}

bool image_file_sync(const ImageFile *file, Error *error)
{
    return fdatasync(file->descriptor) == 0 || errno == EINVAL || file_error(file->path, error);
}
