#include "asm/diagnostics.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static const char *keep(Diagnostics *diagnostics, const char *text)
{
    return text ? arena_copy_string(&diagnostics->strings, text) : NULL;
}

void diagnostics_add(Diagnostics *diagnostics, Diagnostic diagnostic)
{
    diagnostic.file = keep(diagnostics, diagnostic.file);
    diagnostic.message = keep(diagnostics, diagnostic.message);
    diagnostic.excerpt = keep(diagnostics, diagnostic.excerpt);
    diagnostic.sequence = (uint32_t)diagnostics->list.count;
    ARRAY_PUSH(&diagnostics->list, diagnostic);
    if (diagnostic.severity == SEVERITY_ERROR)
        diagnostics->errors++;
}

bool diagnostics_report(Diagnostics *diagnostics, Severity severity, const char *file,
                        uint32_t line, const char *format, ...)
{
    Error text;

    FORMAT_MESSAGE(text, format);
    diagnostics_add(
        diagnostics,
        (Diagnostic){.severity = severity, .file = file, .line = line, .message = text.message});
    return false;
}

bool diagnostics_refuse(Diagnostics *diagnostics, const Error *error)
{
    diagnostics->unusable_file = true;
    return diagnostics_report(diagnostics, SEVERITY_ERROR, NULL, 0, "%s", error->message);
}

static int compare_places(const void *left, const void *right)
{
    const Diagnostic *a = left;
    const Diagnostic *b = right;

    if (a->statement != b->statement)
        return a->statement < b->statement ? -1 : 1;
    return a->sequence < b->sequence ? -1 : 1;
}

void diagnostics_sort(Diagnostics *diagnostics, size_t first)
{
    if (diagnostics->list.count > first)
        qsort(diagnostics->list.items + first, diagnostics->list.count - first, sizeof(Diagnostic),
              compare_places);
}

const char *severity_name(Severity severity)
{
    static const char *const names[] = {"note", "warning", "error"};

    return names[severity];
}

void diagnostics_format(const Diagnostics *diagnostics, Buffer *text)
{
    for (size_t i = 0; i < diagnostics->list.count; i++) {
        const Diagnostic *diagnostic = &diagnostics->list.items[i];

        buffer_printf(text, "%s:", diagnostic->file ? diagnostic->file : "ferrite");
        if (diagnostic->line)
            buffer_printf(text, "%u:", diagnostic->line);
        if (diagnostic->column)
            buffer_printf(text, "%u:", diagnostic->column);
        buffer_printf(text, " %s: %s\n%s", severity_name(diagnostic->severity), diagnostic->message,
                      diagnostic->excerpt ? diagnostic->excerpt : "");
    }
}

void diagnostics_free(Diagnostics *diagnostics)
{
    free(diagnostics->list.items);
    arena_free(&diagnostics->strings);
    *diagnostics = (Diagnostics){0};
}
