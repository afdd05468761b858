#include "asm/source/excerpt.h"

#include <stdio.h>

#include "core/memory.h"

enum {
    EXCERPT_WIDTH = 160
};

void excerpt_append(Buffer *excerpt, uint32_t number, Span line, size_t column)
{
    char margin[16] = "+";
    size_t skipped = column > EXCERPT_WIDTH ? column - EXCERPT_WIDTH / 2 : 0;
    Span shown = span_between(line.start + span_offset(line, skipped),
                              line.start + span_offset(line, skipped + EXCERPT_WIDTH));

    if (number)
        snprintf(margin, sizeof margin, "%u", number);
    buffer_printf(excerpt, "%5s | ", margin);
    for (size_t i = 0; i < shown.length; i++)
        buffer_append_byte(excerpt, (uint8_t)shown.start[i] < ' ' ? '?' : (uint8_t)shown.start[i]);
    buffer_printf(excerpt, "\n%*s | %*s\n", (int)MAX(strlen(margin), 5), "",
                  (int)MAX(column - skipped, 1), "^");
}

const char *lookalike_advice(Span character)
{
    if (span_is(character, "‘") || span_is(character, "’") || span_is(character, "\"") ||
        span_is(character, "“") || span_is(character, "`"))
        return "; quote with a plain apostrophe (')";
    if (span_is(character, "–") || span_is(character, "−"))
        return "; use a plain minus sign (-)";
    if (span_is(character, ";"))
        return "; remarks need only a blank before them";
    return "";
}
