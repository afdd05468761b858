/* One host file of a disk. While it is open, no other process can open it to write. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/error.h"

/* A zeroed one is closed. */
typedef struct ImageFile {
    char *path;
    int descriptor;
    bool is_writable; /* and then no other process can open it at all */
    uint64_t size;    /* when it was opened */
} ImageFile;

/* Errors begin with the file's name. */
bool image_file_open(ImageFile *file, const char *path, bool is_writable, Error *error);
void image_file_close(ImageFile *file);

/* A failure changes nothing. */
bool image_file_set_writable(ImageFile *file, bool is_writable, Error *error);

/* To run into the end of the file is a failure. */
bool image_file_read(const ImageFile *file, uint64_t offset, void *bytes, size_t size,
                     Error *error);
bool image_file_write(const ImageFile *file, uint64_t offset, const void *bytes, size_t size,
                      Error *error);

/* Waits until what was written is on the host's disk. */
bool image_file_sync(const ImageFile *file, Error *error);
