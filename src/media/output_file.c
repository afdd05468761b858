#include "media/output_file.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/memory.h"
#include "media/file.h"

/* /dev/stdout may stand for a regular file, which is not ours to empty. */
static bool is_replaceable(const char *path, int descriptor)
{
    struct stat status;

    return strncmp(path, "/dev/std", 8) != 0 && strncmp(path, "/dev/fd/", 8) != 0 &&
           fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode);
}

bool output_file_open(OutputFile *file, Outside *outside, const char *path, bool append,
                      Error *error)
{
    OutputFile opened = {.outside = outside};
    Error ignored;

    if (path && path[0] == '|')
        return error_set(error, "'%s': output cannot go to a command; use a named pipe", path);
    if (path) {
        opened.descriptor = open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
        if (opened.descriptor < 0)
            return file_error(path, error);
        opened.path = memory_copy_string(path);
        opened.holds_old_contents = !append && is_replaceable(path, opened.descriptor);
    }
    output_file_close(file, &ignored);
    *file = opened;
    return true;
}

bool output_file_write(OutputFile *file, const void *bytes, size_t size, Error *error)
{
    if (file->outside && outside_is_repeating(file->outside))
        return true;
    if (file->holds_old_contents && ftruncate(file->descriptor, 0) != 0)
        return file_error(file->path, error);
    file->holds_old_contents = false;
    return file_write_all(file->descriptor, bytes, size) || file_error(file->path, error);
}

bool output_file_close(OutputFile *file, Error *error)
{
    bool ok = !file->path || close(file->descriptor) == 0 || file_error(file->path, error);

    free(file->path);
    *file = (OutputFile){0};
    return ok;
}
