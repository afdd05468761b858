#include "console/script.h"

#include <stdlib.h>

#include "console/command.h"
#include "media/file.h"
#include "media/text.h"

enum {
    DEEPEST_SCRIPT = 16
};

void script_add_line(Script *script, const char *place, const char *text)
{
    ARRAY_PUSH(script, (ScriptLine){memory_copy_string(text), memory_copy_string(place)});
}

bool script_add_file(Script *script, const char *path, Error *error)
{
    Text text = {0};
    Buffer place = {0};
    char *mended = memory_copy_string(path);

    file_mend_path(mended);

    bool is_read = text_read(&text, mended, error);

    free(mended);
    if (!is_read)
        return false;
    text_drop_sequence_numbers(&text);
    for (size_t i = 0; i < text.lines.count; i++) {
        buffer_truncate(&place, 0);
        buffer_printf(&place, "%s:%zu", path, i + 1);
        script_add_line(script, buffer_text(&place), text.lines.items[i]);
    }
    buffer_free(&place);
    text_free(&text);
    return true;
}

void script_free(Script *script)
{
    for (size_t i = 0; i < script->count; i++) {
        free(script->items[i].text);
        free(script->items[i].place);
    }
    free(script->items);
    *script = (Script){0};
}

void session_fail(Session *session, Ending ending, const char *message)
{
    terminal_message(&session->terminal, "%s", message);
    if (!session->has_prompt)
        session_end(session, ending);
}

/*
 * Returns whether what follows should still be carried out. A command that fails with no message
 * has had its failure reported already.
 */
static bool conclude(Session *session, const char *place, Ending failure, Error *error)
{
    if (!*error->message)
        return false;
    if (*place)
        error_prefix(error, "%s: ", place);
    if (session->is_lenient && (failure == ENDING_COMMAND_FAILED || failure == ENDING_BAD_FILE)) {
        terminal_message(&session->terminal, "warning: %s", error->message);
        return session_goes_on(session);
    }
    session_fail(session, failure, error->message);
    return false;
}

bool script_run_line(Session *session, const char *place, const char *text)
{
    Words words = {0};
    Ending failure = ENDING_COMMAND_FAILED;
    Error error = {{0}};
    bool succeeded = command_parse(session, text, &words, &error) &&
                     command_run(session, &words, &failure, &error);

    words_free(&words);
    if (session->is_lenient && *text == '*') /* a comment that Hercules shows */
        terminal_message(&session->terminal, "%s", text);
    return succeeded ? session_goes_on(session) : conclude(session, place, failure, &error);
}

bool script_run(Session *session, const Script *script)
{
    bool goes_on = session_goes_on(session);

    session->depth++;
    for (size_t i = 0; goes_on && i < script->count; i++)
        goes_on = script_run_line(session, script->items[i].place, script->items[i].text);
    session->depth--;
    return goes_on;
}

bool script_run_leniently(Session *session, const Script *script)
{
    session->is_lenient = true;

    bool goes_on = script_run(session, script);

    session->is_lenient = false;
    return goes_on;
}

bool script_may_nest(const Session *session)
{
    return session->depth < DEEPEST_SCRIPT;
}

bool script_run_automatic(Session *session)
{
    size_t count = script_may_nest(session) ? session->automatic.due.count : 0;
    Expectation *expectation = session->expectation;
    bool was_lenient = session->is_lenient;
    DueCommand due;

    if (count == 0)
        return false;
    /* A command that waits must not take another command's match for its own cue to stop. */
    session->expectation = NULL;
    session->depth++;
    /* Only those due now, so that a rule which calls for itself cannot keep signals waiting. */
    while (count-- > 0 && session_goes_on(session) &&
           auto_operator_take_command(&session->automatic, &due)) {
        Ending failure;
        Error error = {{0}};

        session->is_lenient = due.is_lenient;
        if (!command_run(session, &due.words, &failure, &error))
            conclude(session, due.place, failure, &error);
        words_free(&due.words);
    }
    session->is_lenient = was_lenient;
    session->depth--;
    session->expectation = expectation;
    if (expectation)
        transcript_search(&session->transcript, expectation);
    return true;
}
