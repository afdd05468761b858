/* Absolute elements, in the old format with two banks and in the new one with a table of them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/error.h"
#include "media/absolute.h"
#include "media/program_file.h"

/* Errors name the file and the element. After one, there is nothing to free. */
bool absolute_read(Absolute *absolute, const ProgramFile *file, const Element *element,
                   Error *error);

/* A place among the load groups of an element. */
typedef struct LoadCursor {
    const uint64_t *words;
    size_t count;
    size_t group;  /* the first word of the sector of access words */
    size_t access; /* the next of them, from 0 */
    size_t text;
} LoadCursor;

/* Words to be stored. */
typedef struct LoadRun {
    uint32_t address;
    uint32_t count;
    const uint64_t *text; /* NULL for zeros */
} LoadRun;

typedef enum LoadResult {
    LOAD_RUN,
    LOAD_END_OF_BANK, /* the cursor may go on to the next bank */
    LOAD_CUT_SHORT,
} LoadResult;

LoadCursor load_cursor_at(const uint64_t *words, size_t count, uint32_t sector);
LoadResult load_next(LoadCursor *cursor, LoadRun *run);
