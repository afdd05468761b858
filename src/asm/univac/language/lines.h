/* Turns text into statements, and finds their fields. */
#pragma once

#include "asm/univac/language/state.h"

/* Takes over the text. The source lasts as long as the assembly. */
Source *ua_read_source(Assembler *as, const char *name, Text *text);

static inline const char *skip_blanks(const char *at)
{
    while (*at == ' ')
        at++;
    return at;
}

/* The name that begins the text; empty if none does. */
Span scan_name(const char *at);

/* Finds the blank, unmatched parenthesis or NUL that ends a field. */
const char *field_end(const char *at);

/* The name in an operation field; empty if the field is an expression that is more than a name. */
Span operation_name(const char *at);

/* The operands that follow an operation's name and its subfields. */
const char *operands_after(const char *at);

static inline bool line_names_counter(const Line *line)
{
    return line->text[0] == '$' && line->text[1] == '(';
}

/* The name in a line's label field, or NULL, and how many asterisks follow it. */
const Name *ua_line_label(Assembler *as, const Line *line, size_t *stars);
