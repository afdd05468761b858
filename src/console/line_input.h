/* Lines from standard input when there is no prompt. It never blocks. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "core/buffer.h"
#include "media/text.h"

#define STANDARD_INPUT_NAME "standard input"

/* Ready for use when zeroed. */
typedef struct LineInput {
    Buffer partial;        /* bytes of a line whose end has not come */
    TextEncoding encoding; /* once known, unless it is UTF-8, which may yet prove to be binary */
    Text text;
    size_t next;        /* index into text.lines */
    size_t line_number; /* of the line last returned */
    bool closed;
} LineInput;

/* *line is NULL if none has come yet, and otherwise lasts until the next call. */
bool line_input_next(LineInput *input, const char **line, Error *error);
void line_input_free(LineInput *input);

/* Whether a read of standard input would return at once. */
bool standard_input_is_ready(void);
