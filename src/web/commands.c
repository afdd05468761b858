/*
 * Console commands from the page. They arrive as words and are never parsed, so no text can become
 * another command or a symbol. Only those that name no file are allowed.
 */
#include "console/command.h"
#include "console/script.h"
#include "web/parts.h"

#define ALLOWED_COMMANDS                                                                        \
    "ipl iplc start stop startall stopall step restart ext store sysreset sysclear rate setic " \
    "compare timer clock prefix cpu panel set / type fill press i quit"

enum {
    MOST_WORDS_IN_COMMAND = 64,
    LONGEST_NAME_SHOWN = 32,
};

bool web_command(Web *web, const char *const *list, Error *error)
{
    Session *session = web->session;
    bool was_muted = session->terminal.hides_displays;
    Words words = {0};
    Ending failure;

    if (!script_may_nest(session))
        return error_set(error, "the machine is still busy with earlier commands");
    for (; *list; list++)
        words_add(&words, *list);
    session->terminal.hides_displays = true;
    session->depth++;

    bool succeeded = command_run(session, &words, &failure, error);

    session->depth--;
    session->terminal.hides_displays = was_muted;
    words_free(&words);
    return succeeded;
}

bool serve_command(Web *web, const json_t *request, json_t *answer, Error *error)
{
    const json_t *given = json_object_get(request, "words");
    const char *words[MOST_WORDS_IN_COMMAND + 1] = {0};
    size_t count = json_array_size(given);

    (void)answer;
    if (count == 0 || count > MOST_WORDS_IN_COMMAND)
        return error_set(error, "a command is a list of 1 to %d words", MOST_WORDS_IN_COMMAND);
    for (size_t i = 0; i < count; i++) {
        words[i] = json_string_value(json_array_get(given, i));
        if (!words[i])
            return error_set(error, "a command's words are strings");
    }
    if (!word_is_among(words[0], ALLOWED_COMMANDS))
        return error_set(error, "the page may not give that command");
    return web_command(web, words, error);
}

/* For the display key: a register or a word, as `show` names it. */
bool serve_show(Web *web, const json_t *request, json_t *answer, Error *error)
{
    const Target *target = web->session->target;
    const char *name = message_text(request, "name");
    const char *count = strchr(name, ':');
    Buffer text = {0};

    if (strlen(name) > LONGEST_NAME_SHOWN || (count && strlen(count) != 2))
        return error_set(error, "that is too much to display");

    bool exists = target->ops->show(target, name, &text, error);

    if (exists)
        json_object_set_new(answer, "value", message_string(strchr(buffer_text(&text), '=') + 1));
    buffer_free(&text);
    return exists;
}
