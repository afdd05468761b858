#include "hosted/supervisor.h"
#include "media/file.h"
#include "media/wrapper.h"

/* EBCDIC with no line ends is records already, whatever their length. */
static bool is_binary(const Buffer *contents, RecordFormat format)
{
    TextEncoding encoding = text_encoding(contents->bytes, contents->length);

    return encoding == TEXT_NONE ||
           (encoding == TEXT_EBCDIC_CARDS && records_are(format, RECFM_FIXED) &&
            contents->length % format.lrecl == 0);
}

/* The answer is the contents, or else the message. */
static bool fetch_file(void *context, Buffer *answer)
{
    const Reader *reader = context;
    Error error;

    if (file_read(reader->definition->path, LARGEST_TEXT, answer, &error))
        return true;
    buffer_printf(answer, "%s", error.message);
    return false;
}

static bool decode(Reader *reader, Error *error)
{
    return reader->binary || text_decode(&reader->text, reader->definition->path,
                                         reader->bytes.bytes, reader->bytes.length, error);
}

static bool read_file(Outside *outside, Reader *reader, RecordFormat format, Error *error)
{
    const char *path = reader->definition->path;
    Buffer *bytes = &reader->bytes;

    if (!outside_ask(outside, fetch_file, reader, bytes))
        return error_set(error, "%s", buffer_text(bytes));
    reader->binary = reader->definition->binary || !bytes->length;
    if (!reader->binary && !check_not_wrapped(path, bytes->bytes, bytes->length, error))
        return false;
    reader->binary = reader->binary || is_binary(bytes, format);
    return decode(reader, error);
}

bool reader_open(Supervisor *supervisor, Reader *reader, const DataDefinition *definition,
                 RecordFormat format)
{
    Error error;

    *reader = (Reader){.definition = definition, .next = definition->first_line};
    if (!definition->path || definition->deck)
        return true;
    if (!writers_settle(supervisor))
        return false;
    if (read_file(&supervisor->system->machine.outside, reader, format, &error))
        return true;
    error_prefix(&error, "--dd %s: ", definition->name);
    return task_fail(supervisor, &error);
}

static size_t longest_data(RecordFormat format)
{
    return format.lrecl - (records_are(format, RECFM_VARIABLE) ? DESCRIPTOR_LENGTH : 0);
}

static bool encode_record(Supervisor *supervisor, const char *line, RecordFormat format,
                          Error *error)
{
    Buffer *record = &supervisor->record;
    size_t longest = longest_data(format);

    if (!codepage_encode_line(supervisor->options.page, line, record, error))
        return false;

    size_t length =
        codepage_trimmed_length(supervisor->options.page, record->bytes, record->length);

    if (length > longest)
        return error_set(error,
                         "column %zu: the line has %zu characters, and the program reads %zu",
                         longest + 1, length, longest);
    buffer_truncate(record, length);
    if (records_are(format, RECFM_FIXED))
        memset(buffer_extend(record, longest - length), EBCDIC_BLANK, longest - length);
    return true;
}

static ReadResult next_line(Supervisor *supervisor, Reader *reader, const char **line, Error *error)
{
    const Host *host = &supervisor->options.host;
    const DataDefinition *definition = reader->definition;

    if (definition->path) {
        const Text *text = definition->deck ? definition->deck : &reader->text;

        if (reader->next == (definition->deck ? definition->end_line : text->lines.count))
            return READ_AT_END;
        *line = text->lines.items[reader->next++];
        return READ_DONE;
    }

    ReadResult reading = host->read_line(host->context, line, error);

    if (reading == READ_DONE)
        reader->next = ++supervisor->lines_read;
    if (reading == READ_PUT_OFF)
        supervisor->cpu->psw.address = supervisor->caller;
    return reading;
}

static ReadResult next_of_text(Supervisor *supervisor, Reader *reader, RecordFormat format,
                               Error *error)
{
    const char *path = reader->definition->path;
    const char *line = NULL;
    ReadResult reading = next_line(supervisor, reader, &line, error);

    if (reading != READ_DONE || encode_record(supervisor, line, format, error))
        return reading;
    error_prefix(error, "%s:%zu: ", path ? path : "standard input", reader->next);
    return READ_FAILED;
}

static bool measure_binary(const Reader *reader, RecordFormat format, size_t *length, Error *error)
{
    size_t left = reader->bytes.length - reader->next;

    *length = records_are(format, RECFM_UNDEFINED) ? MIN(format.lrecl, left) : format.lrecl;
    if (records_are(format, RECFM_VARIABLE)) {
        *length = left < DESCRIPTOR_LENGTH ? DESCRIPTOR_LENGTH
                                           : load_be16(reader->bytes.bytes + reader->next);
        if (*length < DESCRIPTOR_LENGTH || *length > format.lrecl)
            return error_set(error, "the record's length is %zu, not from %d to LRECL, %u", *length,
                             DESCRIPTOR_LENGTH, format.lrecl);
    }
    return *length <= left ||
           error_set(error, "the last record has only %zu of its %zu bytes", left, *length);
}

static ReadResult next_of_binary(Supervisor *supervisor, Reader *reader, RecordFormat format,
                                 Error *error)
{
    size_t skipped = format.lrecl - longest_data(format);
    size_t length;

    if (reader->next == reader->bytes.length)
        return READ_AT_END;
    if (!measure_binary(reader, format, &length, error)) {
        error_prefix(error, "%s: it is not text, and at byte %zu, ", reader->definition->path,
                     reader->next);
        return READ_FAILED;
    }
    buffer_append(&supervisor->record, reader->bytes.bytes + reader->next + skipped,
                  length - skipped);
    reader->next += length;
    return READ_DONE;
}

ReadResult reader_next(Supervisor *supervisor, Reader *reader, RecordFormat format)
{
    Error error;

    PROBE(&supervisor->system->machine.outside.probe, HAPPENING_START_IO, .code = NO_DEVICE);
    buffer_truncate(&supervisor->record, 0);

    ReadResult reading = reader->binary ? next_of_binary(supervisor, reader, format, &error)
                                        : next_of_text(supervisor, reader, format, &error);

    if (reading == READ_FAILED)
        task_fail(supervisor, &error);
    return reading;
}

void reader_close(Reader *reader)
{
    text_free(&reader->text);
    buffer_free(&reader->bytes);
    *reader = (Reader){0};
}

void reader_walk_state(Reader *reader, StateWalk *walk)
{
    const DataDefinition *definition = reader->definition;
    bool is_file = definition->path && !definition->deck;
    size_t end = definition->deck ? definition->end_line : SIZE_MAX;

    STATE_FIELD(walk, reader, binary);
    STATE_BUFFER(walk, reader, bytes, LARGEST_TEXT);
    state_require(walk, is_file || !(reader->binary || reader->bytes.length), "bytes");
    if (is_file && state_is_loading(walk))
        state_require(walk, decode(reader, &(Error){0}), "bytes");
    if (is_file)
        end = reader->binary ? reader->bytes.length : reader->text.lines.count;
    STATE_AT_MOST(walk, reader, next, end);
}
