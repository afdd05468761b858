/* What the assembler and the linker have to say, collected for the caller to show. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "asm/arena.h"
#include "core/buffer.h"
#include "core/memory.h"

typedef enum Severity {
    SEVERITY_NOTE,
    SEVERITY_WARNING,
    SEVERITY_ERROR,
} Severity;

typedef struct Diagnostic {
    Severity severity;
    const char *file;    /* NULL if the message names it, or none is concerned */
    uint32_t line;       /* from 1; 0 if unknown */
    uint32_t column;     /* likewise */
    uint32_t statement;  /* its number in the listing */
    uint32_t sequence;   /* the order of arrival */
    const char *message; /* the cause and, after a semicolon, the likely fix */
    const char *excerpt; /* whole lines that show the place; may be NULL */
} Diagnostic;

/* Empty when zeroed. */
typedef struct Diagnostics {
    ARRAY(Diagnostic) list;
    size_t errors;
    bool unusable_file; /* an input could not be read at all */
    Arena strings;
} Diagnostics;

/* Copies the strings. */
void diagnostics_add(Diagnostics *diagnostics, Diagnostic diagnostic);

/* For a message with no excerpt. Returns false. */
bool diagnostics_report(Diagnostics *diagnostics, Severity severity, const char *file,
                        uint32_t line, const char *format, ...) PRINTF_LIKE(5, 6);

/* Records that a file cannot be used. Returns false. */
bool diagnostics_refuse(Diagnostics *diagnostics, const Error *error);

/* Puts those from `first` on in the order of their statements. */
void diagnostics_sort(Diagnostics *diagnostics, size_t first);

const char *severity_name(Severity severity);

/* Fills an Error from the arguments of a variadic function. */
#define FORMAT_MESSAGE(text, format)                                          \
    do {                                                                      \
        va_list arguments;                                                    \
        va_start(arguments, format);                                          \
        vsnprintf((text).message, sizeof((text).message), format, arguments); \
        va_end(arguments);                                                    \
    } while (0)

/* Appends them all, as "file:line:column: error: message" and the excerpt. */
void diagnostics_format(const Diagnostics *diagnostics, Buffer *text);
void diagnostics_free(Diagnostics *diagnostics);
