/* System data format: lines of text in words, as in symbolic elements and data files. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/buffer.h"
#include "media/fieldata.h"

/* Holds no pointer, so the words may move between calls. */
typedef struct SdfCursor {
    uint64_t at;
    uint64_t end;
    uint32_t code;   /* a CharacterCode; the text can change it */
    bool has_cycles; /* as an element has, so that some lines are deleted ones */
} SdfCursor;

typedef enum SdfResult {
    SDF_LINE,
    SDF_END,
    SDF_CUT_SHORT, /* a line runs past the end */
} SdfResult;

/* Whether the words begin with a label, as a data file does. */
bool sdf_recognise(const uint64_t *words, size_t count);

/* Appends the next line, without its trailing blanks. */
SdfResult sdf_next(SdfCursor *cursor, const uint64_t *words, Buffer *line);

/* Appends the remaining lines, each with a newline. False if they are cut short. */
bool sdf_text(SdfCursor cursor, const uint64_t *words, Buffer *text);

/* These append to a file: its label, any number of lines, and its end. */
void sdf_begin(WordArray *file, CharacterCode code);
void sdf_add_line(WordArray *file, CharacterCode code, const char *line);
void sdf_switch_code(WordArray *file, CharacterCode code);
void sdf_end(WordArray *file);
