/* The files of page/, which the build puts into the program. */
#pragma once

#include <stddef.h>

typedef struct PageFile {
    const char *name;
    const char *text;
} PageFile;

extern const PageFile page_files[];
extern const size_t page_file_count;
