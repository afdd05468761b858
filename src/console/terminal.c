#include "console/terminal.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum {
    LONGEST_UNFINISHED = 256, /* kept as a prompt */
    NARROWEST_SCREEN = 80,
};

static void put(Terminal *terminal, const void *text, size_t size)
{
    if (terminal->write_error || size == 0)
        return;
    if (fwrite(text, 1, size, stdout) != size || fflush(stdout) != 0)
        terminal->write_error = errno;
}

static bool output_is_on_screen(void)
{
    return isatty(STDOUT_FILENO);
}

/* If so, the editor draws the unfinished line, and it has not been written to standard output. */
static bool editor_holds_unfinished(const Terminal *terminal)
{
    return terminal->editor && output_is_on_screen();
}

static const char *prompt(const Terminal *terminal)
{
    if (terminal->unfinished.length && output_is_on_screen())
        return buffer_text(&terminal->unfinished);
    return terminal->label;
}

static void hide_prompt(Terminal *terminal)
{
    if (terminal->editor)
        editor_hide(terminal->editor);
}

static void show_prompt(Terminal *terminal)
{
    if (terminal->editor)
        editor_show(terminal->editor, prompt(terminal));
}

static void cut_line(Terminal *terminal)
{
    terminal->line_was_cut |= terminal->unfinished.length > 0;
    buffer_truncate(&terminal->unfinished, 0);
}

static void finish_line(Terminal *terminal)
{
    if (!terminal->unfinished.length)
        return;
    if (editor_holds_unfinished(terminal))
        put(terminal, terminal->unfinished.bytes, terminal->unfinished.length);
    put(terminal, "\n", 1);
    cut_line(terminal);
}

static size_t length_of_finished_lines(const Buffer *text)
{
    size_t length = text->length;

    while (length > 0 && text->bytes[length - 1] != '\n' && text->bytes[length - 1] != '\f')
        length--;
    return length;
}

void terminal_write(Terminal *terminal, const char *text, size_t size)
{
    Buffer *unfinished = &terminal->unfinished;

    if (terminal->line_was_cut && size && *text == '\n') {
        text++;
        size--;
    }
    terminal->line_was_cut = false;
    if (size == 0)
        return;
    buffer_append(unfinished, text, size);

    size_t finished = length_of_finished_lines(unfinished);

    if (!editor_holds_unfinished(terminal)) {
        put(terminal, text, size);
        buffer_consume(unfinished, finished);
        buffer_truncate(unfinished, LONGEST_UNFINISHED);
        return;
    }
    hide_prompt(terminal);
    put(terminal, unfinished->bytes, finished);
    buffer_consume(unfinished, finished);
    /* A line that is ready to be overprinted would make no prompt. */
    if (unfinished->length > LONGEST_UNFINISHED || strchr(buffer_text(unfinished), '\r'))
        finish_line(terminal);
    show_prompt(terminal);
}

void terminal_display(Terminal *terminal, const char *lines)
{
    if (terminal->hides_displays)
        return;
    hide_prompt(terminal);
    finish_line(terminal);
    put(terminal, lines, strlen(lines));
    show_prompt(terminal);
}

void terminal_message(Terminal *terminal, const char *format, ...)
{
    va_list arguments;
    Buffer text = {0};

    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    hide_prompt(terminal);
    if (output_is_on_screen())
        finish_line(terminal);
    fprintf(stderr, "ferrite: %s\n", buffer_text(&text));
    show_prompt(terminal);
    if (terminal->overhearer.message)
        terminal->overhearer.message(terminal->overhearer.context, buffer_text(&text));
    buffer_free(&text);
}

void terminal_advise(Terminal *terminal, const char *advice)
{
    if (!terminal->editor) {
        terminal_message(terminal, "%s", advice);
        return;
    }
    hide_prompt(terminal);
    fprintf(stderr, "ferrite: %s\n", advice);
    show_prompt(terminal);
}

void terminal_set_label(Terminal *terminal, const char *label)
{
    if (strcmp(terminal->label, label) == 0)
        return;
    hide_prompt(terminal);
    snprintf(terminal->label, sizeof terminal->label, "%s", label);
    show_prompt(terminal);
}

EditResult terminal_read(Terminal *terminal, Editor *editor, const char **line)
{
    /* The editor draws the unfinished line again over itself, which works only within one row. */
    if (output_is_on_screen() && terminal->unfinished.length >= NARROWEST_SCREEN)
        finish_line(terminal);
    else if (output_is_on_screen() && terminal->unfinished.length)
        put(terminal, "\r", 1);
    terminal->editor = editor;

    EditResult result = editor_read(editor, prompt(terminal), line);

    if (editor_holds_unfinished(terminal))
        cut_line(terminal);
    terminal->editor = NULL;
    return result;
}

void terminal_redraw(Terminal *terminal)
{
    if (terminal->editor)
        editor_reclaim_terminal(terminal->editor);
    hide_prompt(terminal);
    show_prompt(terminal);
}

void terminal_close(Terminal *terminal)
{
    finish_line(terminal);
    buffer_free(&terminal->unfinished);
}
