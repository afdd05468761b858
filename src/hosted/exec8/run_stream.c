/* The program's input: standard input, with the files that @ADD puts before it. */
#include <string.h>

#include "hosted/exec8/executive.h"
#include "media/program_file.h"

#define FROM_ADDITION WORD_BIT(34)

enum {
    SENTINEL_COLUMN = 5,
    /* EXEC 8 allows one. A few more do no harm, and programs that never stop asking are ended. */
    MOST_READS_AT_END = 10,
    /* Statements in one request. It is then made again, so that the limits of the run are heard. */
    MOST_PASSED_OVER = 100,
};

bool file_next_line(const File *file, SdfCursor *cursor, Buffer *line)
{
    cursor->end = MIN(cursor->end, file->words.count);
    return sdf_next(cursor, file->words.items, line) == SDF_LINE;
}

static bool find_text(const File *file, const FullName *name, SdfCursor *cursor, Error *error)
{
    const char *element = name->parts[PART_ELEMENT];
    const char *version = name->parts[PART_VERSION];
    size_t entry = element_entry(file, element, version, ELEMENT_SYMBOLIC);

    *cursor = (SdfCursor){.end = file->words.count};
    if (!*element)
        return !file->words.count || sdf_recognise(file->words.items, file->words.count) ||
               error_set(error, "@ADD: the file %s does not hold text", file->name);
    if (!entry)
        return error_set(error, "@ADD: the file %s has no source element %s%s%s", file->name,
                         element, *version ? "/" : "", version);

    Element found = element_from_entry(file->words.items + entry);

    *cursor = element_cursor(&found);
    return true;
}

bool run_stream_add(Executive *exec, const ControlStatement *statement, ErrorCode *code,
                    Error *error)
{
    RunStream *input = &exec->input;
    FullName name;
    SdfCursor cursor;

    *code = ERROR_SYMBIONT_SYNTAX;
    if (!full_name_parse(&name, statement->fields[1], PART_ELEMENT, error))
        return error_prefix(error, "@ADD: ");

    const File *file = *name.parts[PART_FILE] ? file_meant(exec, &name)
                                              : file_assigned_as(exec, TEMPORARY_PROGRAM_FILE);

    *code = ERROR_ADD_FILE;
    if (!file)
        return error_set(error, "@ADD: there is no file %s (see --file)",
                         *name.parts[PART_FILE] ? name.parts[PART_FILE] : TEMPORARY_PROGRAM_FILE);
    *code = ERROR_ADD_ELEMENT;
    if (!find_text(file, &name, &cursor, error))
        return false;
    *code = ERROR_ADD_LEVELS;
    if (input->depth == MOST_ADD_LEVELS)
        return error_set(error, "@ADD: more than %d are within one another", MOST_ADD_LEVELS);
    input->additions[input->depth++] =
        (Addition){file_number(exec, file), cursor, statement->options};
    return true;
}

void serve_clist(Executive *exec)
{
    CharacterCode code = request_code(exec);
    uint32_t step = code == CODE_ASCII ? 2 : 1;
    uint32_t address = word_h2(*exec_a(exec, 0));
    Buffer name = {0};

    memset(exec->input.listed, 0, sizeof exec->input.listed);
    for (uint32_t i = 0; i < MOST_LISTED_COMMANDS; i++, address += step) {
        buffer_truncate(&name, 0);
        peek_text(exec, code, address, step, &name);
        if (word_is_zero(peek(exec, address)) || strchr("@_", *buffer_text(&name)))
            break;
        memcpy(exec->input.listed[i], name.bytes, strcspn(buffer_text(&name), " "));
    }
    buffer_free(&name);
}

/* Its place in the list that CLIST$ was given, from 1, or 0. */
static uint32_t listed_as(const RunStream *input, const ControlStatement *statement)
{
    for (uint32_t i = 0; i < MOST_LISTED_COMMANDS - 1 && *input->listed[i]; i++)
        if (statement_is(statement, input->listed[i]))
            return i + 1;
    return 0;
}

static Input at_end(Executive *exec)
{
    uint32_t reads = ++exec->input.reads_at_end;
    const char *why = "it keeps reading after the end of its input";

    if (reads <= MOST_READS_AT_END)
        return (Input){INPUT_END, WORD_SIGN};
    if (reads > 2 * MOST_READS_AT_END)
        exec_end_in_error(exec, "%s", why);
    else
        raise_error(exec, ERROR_READ_PAST_END, "%s", why);
    return (Input){INPUT_ABANDONED, 0};
}

static Input from_host(Executive *exec, Buffer *line)
{
    const Host *host = &exec->options.host;
    const char *text;
    Error error;

    if (activity_yields_to_others(exec))
        return (Input){INPUT_ABANDONED, 0};
    switch (host->read_line(host->context, &text, &error)) {
    case READ_DONE:
        exec->input.line_number++;
        text_as_typed(text, line);
        return (Input){INPUT_LINE, 0};
    case READ_AT_END:
        return at_end(exec);
    case READ_FAILED:
        exec_end(exec, OUTCOME_BAD_FILE, "%s\n", error.message);
        break;
    case READ_PUT_OFF:
        exec_activity(exec)->has_yielded = true;
        activity_repeat_request(exec);
        break;
    }
    return (Input){INPUT_ABANDONED, 0};
}

/* The E option of @ADD puts an @EOF after the file. */
static Input next_image(Executive *exec, Buffer *line)
{
    RunStream *input = &exec->input;

    buffer_truncate(line, 0);
    while (input->depth) {
        Addition *addition = &input->additions[input->depth - 1];

        if (file_next_line(&exec->files[addition->file], &addition->cursor, line))
            return (Input){INPUT_LINE, FROM_ADDITION};

        bool ends_with_eof = has_option(addition->options, 'E');

        *addition = (Addition){0};
        input->depth--;
        buffer_truncate(line, 0);
        if (ends_with_eof)
            return (Input){INPUT_EOF, FROM_ADDITION | FIELDATA_BLANK};
    }
    return input->reads_at_end ? at_end(exec) : from_host(exec, line);
}

/* The D option of @ADD makes data of every line. */
static bool is_statement(const RunStream *input, const Buffer *line)
{
    return *buffer_text(line) == '@' &&
           !(input->depth && has_option(input->additions[input->depth - 1].options, 'D'));
}

/* At a terminal the user can try again. False if an error has been raised. */
static bool obey_add(Executive *exec, const ControlStatement *statement)
{
    ErrorCode code;
    Error error;

    if (run_stream_add(exec, statement, &code, &error))
        return true;
    if (exec->options.is_batch || code == ERROR_ADD_LEVELS)
        return raise_error(exec, code, "%s", error.message);
    outside_notice(&exec->system->machine.outside, "standard input:%u: %s", exec->input.line_number,
                   error.message);
    return true;
}

static Input end_at_statement(Executive *exec, const ControlStatement *statement,
                              const Buffer *line)
{
    if (!statement_is(statement, "FIN"))
        exec_warn_once(exec, "standard input:%u: the control statement '%.40s' ends the input",
                       exec->input.line_number, buffer_text(line));
    memset(exec->input.additions, 0, sizeof exec->input.additions);
    exec->input.depth = 0;
    return at_end(exec);
}

/* Those for the terminal begin with two marks, and a comment with a period. */
static bool is_passed_over(const char *line)
{
    const char *rest = line + 1 + strspn(line + 1, " ");

    return line[1] == '@' || (rest[0] == '.' && strchr(" ", rest[1]));
}

Input run_stream_next(Executive *exec, Buffer *line)
{
    ControlStatement statement;
    Error error;

    for (uint32_t passed = 0; passed < MOST_PASSED_OVER; passed++) {
        Input input = next_image(exec, line);

        if (input.kind != INPUT_ABANDONED)
            exec_activity(exec)->has_yielded = false;
        if (input.kind != INPUT_LINE || !is_statement(&exec->input, line))
            return input;
        if (is_passed_over(buffer_text(line)))
            continue;
        statement_parse(&statement, buffer_text(line), &error);
        if (statement_is(&statement, "EOF")) {
            uint8_t sentinel = line->length > SENTINEL_COLUMN ? line->bytes[SENTINEL_COLUMN] : ' ';

            return (Input){INPUT_EOF, input.status | fieldata_from_ascii(sentinel)};
        }
        if (listed_as(&exec->input, &statement))
            return (Input){INPUT_LINE,
                           with_sixth(input.status, 3, listed_as(&exec->input, &statement))};
        if (!statement_is(&statement, "ADD"))
            return end_at_statement(exec, &statement, line);
        if (!obey_add(exec, &statement))
            return (Input){INPUT_ABANDONED, 0};
    }
    activity_repeat_request(exec);
    return (Input){INPUT_ABANDONED, 0};
}

void walk_sdf_cursor(SdfCursor *cursor, StateWalk *walk)
{
    STATE_FIELD(walk, cursor, at);
    STATE_FIELD(walk, cursor, end);
    STATE_AT_MOST(walk, cursor, code, CODE_ASCII);
    STATE_FIELD(walk, cursor, has_cycles);
}

void run_stream_walk_state(RunStream *input, StateWalk *walk)
{
    STATE_FIELD(walk, input, call_table_read);
    STATE_FIELD(walk, input, line_number);
    STATE_FIELD(walk, input, reads_at_end);
    STATE_AT_MOST(walk, input, depth, MOST_ADD_LEVELS);
    for (uint32_t i = 0; i < input->depth; i++) {
        Addition *addition = &input->additions[i];

        state_enter(walk, "addition %u", i);
        STATE_AT_MOST(walk, addition, file, MOST_FILES);
        STATE_FIELD(walk, addition, options);
        walk_sdf_cursor(&addition->cursor, walk);
        state_leave(walk);
    }
    STATE_FIELD(walk, input, listed);
    for (uint32_t i = 0; i < MOST_LISTED_COMMANDS; i++)
        input->listed[i][NAME_SIZE - 1] = '\0';
}
