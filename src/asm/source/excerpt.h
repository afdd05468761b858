/* Parts of messages that show what is in the source. */
#pragma once

#include "asm/source/scan.h"
#include "core/buffer.h"

/*
 * Appends a line with a mark under a column; a long line is cut to the part around that. The
 * number is 0 for a generated line.
 */
void excerpt_append(Buffer *excerpt, uint32_t number, Span line, size_t column);

/* What to add to a message about a character that looks like the right one, or "". */
const char *lookalike_advice(Span character);
