/* The file under a printer or a punch. Nothing is buffered, so it is always complete. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "core/error.h"
#include "core/outside.h"
#include "core/state.h"

/* A zeroed one is closed. */
typedef struct OutputFile {
    Outside *outside;
    char *path;
    int descriptor;
    bool is_replaced; /* rather than appended to */
    uint64_t length;  /* of what the machine has written */
    bool has_more;    /* old contents, which stay until there is something to replace them with */
} OutputFile;

/* Takes the place of whatever `file` had open, unless it fails. A NULL path only closes that. */
bool output_file_open(OutputFile *file, Outside *outside, const char *path, bool append,
                      Error *error);

/* Writes nothing while the machine repeats itself. `outside` above is NULL for a tool. */
bool output_file_write(OutputFile *file, const void *bytes, size_t size, Error *error);
bool output_file_close(OutputFile *file, Error *error);

/* Once a state is loaded, the file goes on from where it was then. */
void output_file_walk_state(OutputFile *file, StateWalk *walk);
