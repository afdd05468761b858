/* A file that is written under a temporary name, and gets its own only when it is whole. */
#pragma once

#include <stdbool.h>

#include "core/error.h"

typedef struct NewFile {
    char *path;
    char *temporary; /* beside it */
    int descriptor;
    bool may_replace;
} NewFile;

/* After a failure there is nothing to end. */
bool new_file_begin(NewFile *file, const char *path, bool may_replace, Error *error);

/* Gives it its name if it `is_whole`, or removes it. True if it now has its name. */
bool new_file_end(NewFile *file, bool is_whole, Error *error);
