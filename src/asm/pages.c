#include "asm/pages.h"

#include "asm/source/scan.h"

enum {
    PAGE_LINES = 55,
    TITLE_COLUMNS = 112,
};

Pages pages_open(Buffer *text, const Diagnostics *diagnostics, size_t first_diagnostic)
{
    return (Pages){.text = text,
                   .diagnostics = diagnostics,
                   .first_diagnostic = first_diagnostic,
                   .next_diagnostic = first_diagnostic};
}

void pages_begin_part(Pages *pages, const char *title, const char *heading)
{
    pages->title = title;
    pages->heading = heading;
    pages->lines_left = 0;
}

void pages_begin_line(Pages *pages)
{
    if (!pages->lines_left) {
        size_t title_width = MIN(span_width(span_of(pages->title)), TITLE_COLUMNS - 1);

        pages->page++;
        buffer_printf(pages->text, "%s%s%*sPAGE %4u\n\n%s\n\n", pages->page > 1 ? "\f" : "",
                      pages->title, (int)(TITLE_COLUMNS - title_width), "", pages->page,
                      pages->heading);
        pages->lines_left = PAGE_LINES;
    }
    pages->lines_left--;
    pages->line_start = pages->text->length;
}

void pages_end_line(Pages *pages)
{
    Buffer *text = pages->text;

    while (text->length > pages->line_start && text->bytes[text->length - 1] == ' ')
        buffer_truncate(text, text->length - 1);
    buffer_append_byte(text, '\n');
}

void pages_tab(Pages *pages, size_t column)
{
    size_t used = pages->text->length - pages->line_start;

    if (used < column)
        memset(buffer_extend(pages->text, column - used), ' ', column - used);
}

bool pages_has_diagnostic(const Pages *pages, uint32_t statement)
{
    const Diagnostics *diagnostics = pages->diagnostics;

    return pages->next_diagnostic < diagnostics->list.count &&
           diagnostics->list.items[pages->next_diagnostic].statement <= statement;
}

void pages_list_diagnostics(Pages *pages, uint32_t statement)
{
    while (pages_has_diagnostic(pages, statement)) {
        const Diagnostic *item = &pages->diagnostics->list.items[pages->next_diagnostic++];

        pages_begin_line(pages);
        buffer_printf(pages->text, "*** %s: %s", severity_name(item->severity), item->message);
        pages_end_line(pages);
    }
}

void pages_summarise(Pages *pages)
{
    const Diagnostics *diagnostics = pages->diagnostics;
    size_t counts[SEVERITY_ERROR + 1] = {0};

    for (size_t i = pages->first_diagnostic; i < diagnostics->list.count; i++)
        counts[diagnostics->list.items[i].severity]++;
    buffer_printf(pages->text, "\nERRORS: %zu  WARNINGS: %zu\n", counts[SEVERITY_ERROR],
                  counts[SEVERITY_WARNING]);
}
