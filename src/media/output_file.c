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
    if (path && outside && outside->is_replay) {
        opened.descriptor = -1;
    } else if (path) {
        opened.descriptor = open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
        if (opened.descriptor < 0)
            return file_error(path, error);
        opened.is_replaced = opened.has_more = !append && is_replaceable(path, opened.descriptor);
    }
    opened.path = path ? memory_copy_string(path) : NULL;
    output_file_close(file, &ignored);
    *file = opened;
    return true;
}

static bool cut_off_rest(const OutputFile *file)
{
    struct stat status;

    return fstat(file->descriptor, &status) == 0 &&
           ((uint64_t)status.st_size <= file->length ||
            ftruncate(file->descriptor, (off_t)file->length) == 0);
}

bool output_file_write(OutputFile *file, const void *bytes, size_t size, Error *error)
{
    bool is_repeated = file->outside && outside_is_repeating(file->outside);

    if (!is_repeated && file->has_more && !cut_off_rest(file))
        return file_error(file->path, error);
    file->has_more &= is_repeated;
    file->length += size;
    return is_repeated || file_write_all(file->descriptor, bytes, size) ||
           file_error(file->path, error);
}

bool output_file_close(OutputFile *file, Error *error)
{
    bool ok = !file->path || file->descriptor < 0 || close(file->descriptor) == 0 ||
              file_error(file->path, error);

    free(file->path);
    *file = (OutputFile){0};
    return ok;
}

void output_file_walk_state(OutputFile *file, StateWalk *walk)
{
    uint64_t length = file->length;

    if (!state_is_hashing(walk))
        state_number(walk, "file_length", &file->length, sizeof file->length, INT64_MAX);
    file->has_more |= file->is_replaced && file->length != length;
}
