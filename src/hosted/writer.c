#include <stdlib.h>

#include "hosted/supervisor.h"

enum {
    MOST_PENDING = 32 * 1024,
    PRINTER_ADDRESS = 0x00E, /* what standard output is said to come from */
};

static bool is_same_file(const DataDefinition *a, const DataDefinition *b)
{
    return a->path && b->path ? strcmp(a->path, b->path) == 0 : a->path == b->path;
}

Writer *writer_find(Supervisor *supervisor, const DataDefinition *definition, bool append,
                    Error *error)
{
    Writer *writer = supervisor->writers;
    OutputFile file = {0};

    while (writer && !is_same_file(writer->definition, definition))
        writer = writer->next;
    if (definition->is_program) {
        error_set(error, "%s is output, and would overwrite the program %s", definition->name,
                  definition->path);
        return NULL;
    }
    if (!writer) {
        if (!output_file_open(&file, &supervisor->system->machine.outside, definition->path,
                              append || definition->append, error)) {
            error_prefix(error, "--dd %s: ", definition->name);
            return NULL;
        }
        writer = memory_allocate(1, sizeof *writer);
        *writer = (Writer){.definition = definition, .file = file, .next = supervisor->writers};
        supervisor->writers = writer;
    }
    writer->users++;
    return writer;
}

Writer *writer_open(Supervisor *supervisor, const DataDefinition *definition, bool append)
{
    Error error;
    Writer *writer = writer_find(supervisor, definition, append, &error);

    if (!writer)
        task_fail(supervisor, &error);
    return writer;
}

bool writer_flush(Supervisor *supervisor, Writer *writer)
{
    Machine *machine = &supervisor->system->machine;
    const char *text = buffer_text(&writer->pending);
    size_t size = writer->pending.length;
    bool written = true;
    Error error;

    if (writer->definition->path)
        written = output_file_write(&writer->file, text, size, &error);
    else if (size)
        outside_output(&machine->outside, OUTPUT_TERMINAL, PRINTER_ADDRESS, text, size);
    buffer_truncate(&writer->pending, 0);
    writer->pending_since = machine->instructions;
    return written || task_fail(supervisor, &error);
}

static void end_line(Writer *writer)
{
    if (writer->line_is_open)
        buffer_append_byte(&writer->pending, '\n');
    writer->line_is_open = false;
}

/* What comes between two lines for an ASA control character; NULL if it is not one. */
static const char *motion_of(uint32_t character)
{
    switch (character) {
    case ' ':
        return "\n";
    case '0':
        return "\n\n";
    case '-':
        return "\n\n\n";
    case '1':
        return "\n\f";
    case '+':
        return "\r";
    default:
        return NULL;
    }
}

/* Returns how many characters were not for printing. */
static size_t move_carriage(Writer *writer, uint32_t character, FirstCharacter first)
{
    const char *motion = first == FIRST_IS_DATA ? NULL : motion_of(character);

    buffer_printf(&writer->pending, "%s", (motion ? motion : "\n") + !writer->line_is_open);
    return motion || first == FIRST_CONTROLS;
}

/* Zeros are what DS leaves in a print line, but other codes are probably packed or binary data. */
static void warn_of_loss(Supervisor *supervisor, Writer *writer, const uint8_t *record,
                         size_t length)
{
    const DataDefinition *definition = writer->definition;

    for (size_t i = 0; i < length && !writer->has_lost_data; i++) {
        writer->has_lost_data = record[i] && record[i] < EBCDIC_BLANK;
        if (writer->has_lost_data)
            task_warn(supervisor,
                      "X'%02X' in column %zu is no character, and becomes a blank; to keep it, "
                      "give --dd %s=%s,binary",
                      record[i], i + 1, definition->name, definition->path);
    }
}

static void put_line(Supervisor *supervisor, Writer *writer, const uint8_t *record, size_t length,
                     FirstCharacter first)
{
    const CodePage *page = supervisor->options.page;
    Buffer *pending = &writer->pending;
    size_t skipped = 0;

    if (writer->definition->path)
        warn_of_loss(supervisor, writer, record, length);
    if (supervisor->options.carriage_control) {
        skipped = move_carriage(writer, length ? page->unicode[record[0]] : ' ', first);
        skipped = MIN(skipped, length);
    }

    size_t start = pending->length;

    codepage_print(page, record + skipped,
                   codepage_trimmed_length(page, record + skipped, length - skipped), pending);
    while (pending->length > start && pending->bytes[pending->length - 1] == ' ')
        buffer_truncate(pending, pending->length - 1);
    writer->line_is_open = true;
    if (!supervisor->options.carriage_control)
        end_line(writer);
}

bool writer_put(Supervisor *supervisor, Writer *writer, const uint8_t *record, size_t length,
                FirstCharacter first)
{
    PROBE(&supervisor->system->machine.outside.probe, HAPPENING_START_IO, .code = NO_DEVICE);
    if (writer->definition->binary)
        buffer_append(&writer->pending, record, length);
    else
        put_line(supervisor, writer, record, length, first);
    return writer->pending.length < MOST_PENDING || writer_flush(supervisor, writer);
}

bool writer_print(Supervisor *supervisor, Writer *writer, const Buffer *lines)
{
    end_line(writer);
    buffer_append(&writer->pending, lines->bytes, lines->length);
    return writer_flush(supervisor, writer);
}

bool writers_settle(Supervisor *supervisor)
{
    bool good = true;

    for (Writer *writer = supervisor->writers; writer; writer = writer->next) {
        end_line(writer);
        if (writer->pending.length)
            good &= writer_flush(supervisor, writer);
    }
    return good;
}

bool writer_close(Supervisor *supervisor, Writer *writer)
{
    Writer **link = &supervisor->writers;
    Error error;

    if (--writer->users)
        return true;
    end_line(writer);

    bool good = supervisor->system->room.is_loading_state || writer_flush(supervisor, writer);

    good &= output_file_close(&writer->file, &error) || task_fail(supervisor, &error);
    while (*link != writer)
        link = &(*link)->next;
    *link = writer->next;
    buffer_free(&writer->pending);
    free(writer);
    return good;
}
