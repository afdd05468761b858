#include "web/upload.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/memory.h"
#include "media/file.h"
#include "media/text.h"

enum {
    LONGEST_NAME = 200 /* bytes */
};

static void append_name(Buffer *path, const char *name)
{
    size_t start = path->length;

    if (!name[strspn(name, ".")])
        name = "upload";
    while (*name && path->length - start < LONGEST_NAME) {
        uint32_t character = utf8_next(&name);

        utf8_append(path, character == '/' || character < ' ' ? '_' : character);
    }
}

int upload_create(const char *name, Buffer *path, Error *error)
{
    const char *scratch = getenv("TMPDIR");

    buffer_printf(path, "%s/ferrite-upload-XXXXXX", scratch && *scratch ? scratch : "/tmp");
    if (!mkdtemp((char *)path->bytes)) {
        file_error(buffer_text(path), error);
        return -1;
    }
    buffer_append_byte(path, '/');
    append_name(path, name);

    int descriptor = open(buffer_text(path), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);

    if (descriptor < 0) {
        file_error(buffer_text(path), error);
        upload_remove(buffer_text(path));
    }
    return descriptor;
}

void upload_remove(const char *path)
{
    char *folder = memory_copy_string(path);

    unlink(path);
    *strrchr(folder, '/') = '\0';
    rmdir(folder);
    free(folder);
}
