/* The pages of a listing, with their headings and the messages that go among their lines. */
#pragma once

#include "asm/diagnostics.h"

typedef struct Pages {
    Buffer *text;
    const char *title;
    const char *heading;
    uint32_t page;
    uint32_t lines_left; /* 0 makes the next line begin a page */
    size_t line_start;
    const Diagnostics *diagnostics;
    size_t first_diagnostic;
    size_t next_diagnostic;
} Pages;

/* The diagnostics from `first_diagnostic` on belong to this listing, and must be in order. */
Pages pages_open(Buffer *text, const Diagnostics *diagnostics, size_t first_diagnostic);
void pages_begin_part(Pages *pages, const char *title, const char *heading);

/* Between these, the caller appends the line to Pages.text. */
void pages_begin_line(Pages *pages);
void pages_end_line(Pages *pages);

/* Columns count from 0. */
void pages_tab(Pages *pages, size_t column);

/* Both concern those not yet listed, up to a statement. */
bool pages_has_diagnostic(const Pages *pages, uint32_t statement);
void pages_list_diagnostics(Pages *pages, uint32_t statement);

/* Appends the counts of errors and warnings. */
void pages_summarise(Pages *pages);
