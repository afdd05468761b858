/*
 * Everything that a session prints. What was asked for goes to standard output and messages go to
 * standard error, and neither runs into the other, or into the line being typed.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "console/editor.h"
#include "core/buffer.h"

/* One who is told every message too. */
typedef struct Overhearer {
    void *context;
    void (*message)(void *context, const char *text); /* or NULL */
} Overhearer;

/* Ready for use when zeroed. */
typedef struct Terminal {
    Editor *editor;    /* NULL unless a line is being typed */
    char label[16];    /* the prompt, unless the guest has left a line unfinished */
    Buffer unfinished; /* that line, which then serves as the prompt */
    bool line_was_cut; /* it has been ended for the guest, whose own line end is now surplus */
    int write_error;   /* errno, once standard output has failed */
    Overhearer overhearer;
    bool hides_displays; /* while the command is not the terminal's own */
} Terminal;

/* A guest's text, in pieces of any size. */
void terminal_write(Terminal *terminal, const char *text, size_t size);

/* Whole lines, which begin at the margin. */
void terminal_display(Terminal *terminal, const char *lines);
void terminal_message(Terminal *terminal, const char *format, ...) PRINTF_LIKE(2, 3);

/* A message that goes above the guest's unfinished line, which remains the prompt. */
void terminal_advise(Terminal *terminal, const char *advice);

void terminal_set_label(Terminal *terminal, const char *label);
EditResult terminal_read(Terminal *terminal, Editor *editor, const char **line);

/* After the window has changed size, or another program has had the terminal. */
void terminal_redraw(Terminal *terminal);
void terminal_close(Terminal *terminal);
