/* The program of `ferrite run`: its source files, the assembler's messages, and its input. */
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "console/debug/debugger.h"
#include "console/history.h"
#include "core/state_walk.h"
#include "media/file.h"
#include "media/text.h"
#include "web/parts.h"

enum {
    LARGEST_SOURCE = 2 << 20, /* bytes */
    MOST_LINES_AHEAD = 100000,
};

/* ---- Source files ---- */

typedef struct Source {
    const char *path;
    Buffer bytes;
    Buffer text;      /* UTF-8, with line feeds */
    char version[20]; /* it changes when the file does */
} Source;

static bool read_source(Source *source, Error *error)
{
    struct stat status;
    Text text = {0};

    if (stat(source->path, &status) != 0 || !S_ISREG(status.st_mode))
        return error_set(error, "%s is not a regular file", source->path);
    if (!file_read(source->path, LARGEST_SOURCE, &source->bytes, error))
        return false;

    const Buffer *bytes = &source->bytes;

    if (text_encoding(bytes->bytes, bytes->length) == TEXT_NONE)
        return error_set(error, "%s is not text", source->path);
    if (!text_decode(&text, source->path, bytes->bytes, bytes->length, error))
        return false;
    for (size_t i = 0; i < text.lines.count; i++)
        buffer_printf(&source->text, "%s\n", text.lines.items[i]);
    text_free(&text);
    snprintf(source->version, sizeof source->version, "%" PRIx64,
             state_hash_bytes(1, buffer_text(bytes), bytes->length));
    return true;
}

static void free_source(Source *source)
{
    buffer_free(&source->bytes);
    buffer_free(&source->text);
}

void web_offer_sources(Web *web, const char *const *paths, size_t count)
{
    web->program.is_hosted = true;
    web->program.paths = paths;
    web->program.path_count = count;
}

bool serve_sources(Web *web, const json_t *request, json_t *answer, Error *error)
{
    json_t *all = json_array();

    (void)request;
    for (size_t i = 0; i < web->program.path_count; i++) {
        Source source = {.path = web->program.paths[i]};

        if (read_source(&source, error))
            json_array_append_new(all, json_pack("{so so so ss}", "index", message_count(i), "name",
                                                 message_string(source.path), "text",
                                                 message_string(buffer_text(&source.text)),
                                                 "version", source.version));
        free_source(&source);
    }
    json_object_set_new(answer, "sources", all);
    return true;
}

/* The file keeps its kind of line end. */
static bool write_source(const Source *old, const char *text, Error *error)
{
    bool has_returns = memchr(buffer_text(&old->bytes), '\r', old->bytes.length) &&
                       text_encoding(old->bytes.bytes, old->bytes.length) == TEXT_UTF8;
    Buffer bytes = {0};

    for (; *text; text++) {
        if (*text == '\n' && has_returns)
            buffer_append_byte(&bytes, '\r');
        buffer_append_byte(&bytes, (uint8_t)*text);
    }

    bool written = bytes.length <= LARGEST_SOURCE
                       ? file_write(old->path, buffer_text(&bytes), bytes.length, error)
                       : error_set(error, "a source file is at most %d MB", LARGEST_SOURCE >> 20);

    buffer_free(&bytes);
    return written;
}

/* A file is chosen by its number, so the page can name no other. */
bool serve_save(Web *web, const json_t *request, json_t *answer, Error *error)
{
    const json_t *index = json_object_get(request, "index");
    const char *text = json_string_value(json_object_get(request, "text"));

    (void)answer;
    if (!text || !json_is_integer(index) ||
        (uint64_t)json_integer_value(index) >= web->program.path_count)
        return error_set(error, "there is no such source file");

    Source source = {.path = web->program.paths[json_integer_value(index)]};
    bool saved = read_source(&source, error);

    if (saved && strcmp(source.version, message_text(request, "version")) != 0)
        saved =
            error_set(error, "%s has been changed elsewhere, and was not overwritten", source.path);
    saved = saved && write_source(&source, text, error);
    free_source(&source);
    return saved;
}

/* ---- Building and running ---- */

void web_show_diagnostics(Web *web, const Diagnostics *diagnostics)
{
    json_t *all = json_array();

    for (size_t i = 0; i < diagnostics->list.count; i++) {
        const Diagnostic *each = &diagnostics->list.items[i];

        json_array_append_new(
            all, json_pack("{ss so so so so}", "severity", severity_name(each->severity), "file",
                           message_string(each->file ? each->file : ""), "line",
                           message_count(each->line), "column", message_count(each->column),
                           "message", message_string(each->message)));
    }
    json_decref(web->program.diagnostics);
    web->program.diagnostics = all;
}

bool serve_diagnostics(Web *web, const json_t *request, json_t *answer, Error *error)
{
    (void)request;
    (void)error;
    json_object_set_new(answer, "diagnostics",
                        web->program.diagnostics ? json_deep_copy(web->program.diagnostics)
                                                 : json_array());
    return true;
}

void web_begin_program(Web *web)
{
    const json_t *breaks = json_object_get(web->program.run_request, "breaks");

    session_keep_history(web->session);
    /* One whose line has no instruction any more is dropped. */
    for (size_t i = 0; i < json_array_size(breaks); i++)
        serve_trap(web, json_array_get(breaks, i), NULL, &(Error){0});
    if (message_flag(web->program.run_request, "held"))
        debugger_enter(web->session->debugger);
}

void web_show_outcome(Web *web, Outcome outcome, const char *report)
{
    json_decref(web->program.outcome);
    web->program.outcome = json_pack("{sb so}", "failed", outcome != OUTCOME_RETURNED, "report",
                                     message_string(report));
    web->program.outcome_count = web->session->machine->instructions;
}

json_t *describe_program(const Web *web)
{
    const ProgramDesk *program = &web->program;
    const Session *session = web->session;
    bool has_ended = session && session->machine->instructions >= program->outcome_count;

    return json_pack("{sb so?}", "reading",
                     program->is_reading && session && session->machine->is_running, "outcome",
                     has_ended ? json_deep_copy(program->outcome) : NULL);
}

bool serve_run(Web *web, const json_t *request, json_t *answer, Error *error)
{
    (void)answer;
    if (!web->program.is_hosted || !web->stays)
        return error_set(error, "only 'ferrite run' without --batch can run a program again");
    web->program.wants_run = true;
    json_decref(web->program.run_request);
    web->program.run_request = json_deep_copy(request);
    if (web->session)
        session_end(web->session, ENDING_QUIT);
    return true;
}

bool web_take_run(Web *web)
{
    ProgramDesk *program = &web->program;

    if (!program->wants_run)
        return false;
    words_free(&program->typed);
    json_decref(program->outcome);
    program->outcome = NULL;
    program->wants_run = program->has_ended_input = program->is_reading = false;
    papers_free(&web->papers);
    web->run++;
    return true;
}

/* ---- Input ---- */

bool serve_input(Web *web, const json_t *request, json_t *answer, Error *error)
{
    ProgramDesk *program = &web->program;
    const char *line = message_text(request, "text");

    (void)answer;
    if (!program->is_hosted || program->typed.count >= MOST_LINES_AHEAD)
        return error_set(error, "no program is reading");
    if (line[strcspn(line, "\r\n")] || strlen(line) > UINT16_MAX)
        return error_set(error, "input is one line at a time, of at most 64 KB");
    if (message_flag(request, "end"))
        program->has_ended_input = true;
    else
        words_add(&program->typed, line);
    return true;
}

ReadResult web_read_line(Web *web, const char **line)
{
    ProgramDesk *program = &web->program;
    Buffer echo = {0};

    program->is_reading = !program->typed.count && !program->has_ended_input;
    if (!program->typed.count)
        return program->has_ended_input ? READ_AT_END : READ_PUT_OFF;
    free(program->line);
    *line = program->line = words_take_first(&program->typed);
    buffer_printf(&echo, RIBBON_RED "%s" RIBBON_BLACK "\n", *line);
    papers_append(&web->papers, PROGRAM_ROLL, buffer_text(&echo), echo.length);
    buffer_free(&echo);
    return READ_DONE;
}

void program_desk_free(ProgramDesk *program)
{
    json_decref(program->diagnostics);
    json_decref(program->run_request);
    json_decref(program->outcome);
    words_free(&program->typed);
    free(program->line);
}
