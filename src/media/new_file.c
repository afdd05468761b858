#include "media/new_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/memory.h"
#include "media/file.h"

static bool check_replaceable(const char *path, const struct stat *old, bool may_replace,
                              Error *error)
{
    if (!S_ISREG(old->st_mode))
        return error_set(error, "%s: this is not a regular file", path);
    if (!may_replace)
        return error_set(error, "%s: the file exists (--force replaces it)", path);
    return access(path, W_OK) == 0 || file_error(path, error);
}

bool new_file_begin(NewFile *file, const char *path, bool may_replace, Error *error)
{
    struct stat old;
    bool exists = stat(path, &old) == 0;

    if (exists && !check_replaceable(path, &old, may_replace, error))
        return false;

    char *target = exists ? realpath(path, NULL) : NULL; /* so that a symbolic link stays one */
    Buffer name = {0};

    *file = (NewFile){.path = target ? target : memory_copy_string(path), .may_replace = exists};
    file->descriptor = file_create_beside(file->path, &name);
    file->temporary = (char *)name.bytes;
    if (file->descriptor < 0) {
        file_error(path, error);
        free(file->path);
        free(file->temporary);
        return false;
    }
    if (exists)
        fchmod(file->descriptor, old.st_mode & 0777);
    return true;
}

static bool publish(const NewFile *file)
{
    /* What it replaces must not be lost to a power cut. */
    if (file->may_replace)
        return fdatasync(file->descriptor) == 0 && rename(file->temporary, file->path) == 0;
    return renameat2(AT_FDCWD, file->temporary, AT_FDCWD, file->path, RENAME_NOREPLACE) == 0 ||
           (errno != EEXIST && rename(file->temporary, file->path) == 0);
}

/* The user knows the file only by its own name. */
static void rename_in_message(const NewFile *file, Error *error)
{
    size_t length = strlen(file->temporary);

    if (strncmp(error->message, file->temporary, length) == 0) {
        memmove(error->message, error->message + length, strlen(error->message + length) + 1);
        error_prefix(error, "%s", file->path);
    }
}

bool new_file_end(NewFile *file, bool is_whole, Error *error)
{
    bool ok = is_whole && (publish(file) || file_error(file->path, error));

    close(file->descriptor);
    if (!ok) {
        unlink(file->temporary);
        rename_in_message(file, error);
    }
    free(file->path);
    free(file->temporary);
    return ok;
}
