/* Printed lines, on their way to standard output or to a file. */
#include <stdlib.h>
#include <string.h>

#include "hosted/exec8/executive.h"

enum {
    NEW_PAGE = 63, /* the least spacing that means one */
};

void peek_printable(const Executive *exec, CharacterCode code, uint32_t address, uint32_t length,
                    Buffer *text)
{
    uint32_t per_word = characters_per_word(code);
    Buffer all = {0};

    peek_text(exec, code, address, (length + per_word - 1) / per_word, &all);
    for (uint32_t i = 0; i < length; i++) {
        uint8_t character = all.bytes[i];

        if (code == CODE_FIELDATA && character == (uint8_t)fieldata_to_ascii(FIELDATA_STOP))
            break;
        /* Other control codes are for terminals of the time, and could upset today's. */
        if ((character >= ' ' && character < 0177) || character == '\t' || character == '\n')
            buffer_append_byte(text, character);
    }
    buffer_free(&all);
}

static int trimmed_length(const char *text)
{
    size_t length = strlen(text);

    while (length && text[length - 1] == ' ')
        length--;
    return (int)length;
}

static void show(Executive *exec, uint32_t spacing, const char *text, int length, const char *end)
{
    Buffer shown = {0};

    if (spacing >= NEW_PAGE)
        buffer_append_byte(&shown, exec->options.is_batch ? '\f' : '\n');
    for (uint32_t line = 1; line < spacing && spacing < NEW_PAGE; line++)
        buffer_append_byte(&shown, '\n');
    buffer_printf(&shown, "%.*s%s", length, text, end);
    outside_output(&exec->system->machine.outside, OUTPUT_TERMINAL, 0, buffer_text(&shown),
                   shown.length);
    buffer_free(&shown);
}

/* The file always has its end mark, which the next line replaces. */
static bool add_to_file(Executive *exec, File *file, CharacterCode code, uint32_t spacing,
                        const char *text)
{
    WordArray images = {0};

    if (!file_may_change(exec, file))
        return false;

    size_t at = file->is_printing && file->words.count ? file->words.count - 1 : 0;

    if (at == 0)
        sdf_begin(&images, code);
    else if (code != file->print_code)
        sdf_switch_code(&images, code);
    for (uint32_t line = 1; line < spacing && spacing < NEW_PAGE; line++)
        sdf_add_line(&images, code, "");
    sdf_add_line(&images, code, text);
    sdf_end(&images);

    bool fits = file_extend(exec, file, at + images.count);

    if (fits) {
        memcpy(file->words.items + at, images.items, images.count * sizeof *images.items);
        file->words.count = at + images.count;
        file->is_printing = true;
        file->print_code = code;
    }
    free(images.items);
    return fits;
}

static void print_to_file(Executive *exec, File *file, CharacterCode code, uint32_t spacing,
                          const char *text)
{
    if (!add_to_file(exec, file, code, spacing, text))
        raise_error(exec, ERROR_ALTERNATE_OUTPUT, "a line cannot be added to the file %s",
                    file->name);
}

void print_line(Executive *exec, uint32_t spacing, const char *text)
{
    uint32_t number = exec->print_file;

    PROBE(&exec->system->machine.outside.probe, HAPPENING_START_IO, .code = NO_DEVICE);
    if (!number || !add_to_file(exec, &exec->files[number], CODE_ASCII, spacing, text))
        show(exec, spacing, text, trimmed_length(text), "\n");
}

void print_prompt(Executive *exec, uint32_t spacing, const char *text)
{
    const char *ending = text[trimmed_length(text)] ? " " : "";

    if (exec->options.typing_is_seen && !exec->print_file && !exec->input.depth)
        show(exec, spacing, text, trimmed_length(text), ending);
    else
        print_line(exec, spacing, text);
}

/* A file that the program has not assigned is made for it, and printed by nobody. */
static File *alternate_file(Executive *exec, const char *name)
{
    FullName full = internal_name(name);
    File *file = file_meant(exec, &full);

    resolve_use_name(exec, &full);
    if (!file && (file = file_create(exec, full.parts[PART_QUALIFIER], full.parts[PART_FILE])))
        exec_warn_once(exec, "output for %s is not kept; '--file %s=FILE,write' keeps it",
                       file->name, file->name);
    if (file)
        file->is_assigned = true;
    return file;
}

void print_to_alternate(Executive *exec, const char *name, CharacterCode code, uint32_t spacing,
                        const char *text)
{
    File *file = strcmp(name, "PRINT$") == 0 ? NULL : alternate_file(exec, name);

    if (file)
        print_to_file(exec, file, code, spacing, text);
    else if (strcmp(name, "PRINT$") == 0)
        print_line(exec, spacing, text);
    else
        raise_error(exec, ERROR_ALTERNATE_OUTPUT, "the alternate file '%s' cannot be made", name);
}

void print_whole_file(Executive *exec, const File *file)
{
    SdfCursor cursor = {.end = file->words.count};
    Buffer line = {0};

    while (sdf_recognise(file->words.items, file->words.count) &&
           file_next_line(file, &cursor, &line)) {
        for (size_t i = 0; i < line.length; i++)
            line.bytes[i] = MAX(line.bytes[i], ' ');
        show(exec, 1, buffer_text(&line), (int)line.length, "\n");
        buffer_truncate(&line, 0);
    }
    buffer_free(&line);
}
