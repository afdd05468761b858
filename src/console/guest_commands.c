#include "console/guest_commands.h"

#include <string.h>

#include "console/command.h"

#define PLACE "the guest's command"

/* These only look, unless they are given an assignment, so they can run within an instruction. */
#define LOOKING_COMMANDS "cr devlist fpr gpr help psw r screen show u v"

bool guest_commands_parse(GuestCommands *setting, const char *const *words, size_t count,
                          Error *error)
{
    for (size_t i = 0; i < count; i++) {
        if (word_is_among(words[i], "enable disable"))
            setting->are_allowed = word_is_among(words[i], "enable");
        else if (word_is_among(words[i], "echo noecho"))
            setting->are_echoed = word_is_among(words[i], "echo");
        else
            return error_set(error, "'%s' is not ENABLE, DISABLE, ECHO or NOECHO", words[i]);
    }
    return true;
}

static bool look(Session *session, const Command *command, const Words *words, Buffer *response,
                 Error *error)
{
    Call call = {.session = session,
                 .target = session->target,
                 .words = (const char *const *)words->items + 1,
                 .count = words->count - 1,
                 .error = error};
    bool succeeded = command_check_operands(command, call.count, error) && command->run(&call);

    if (succeeded)
        buffer_printf(response, "%s", buffer_text(&call.display));
    buffer_free(&call.display);
    return succeeded;
}

/* Any other command is carried out when the instruction is complete, and has no response. */
static bool dispatch(Session *session, const char *line, Words *words, Buffer *response,
                     Error *error)
{
    const char *name = words->items[0];
    const Command *command = command_named(session, name);

    if (!command && word_is_among(name, "sh"))
        return error_set(error, "there is no host shell");
    if (!command)
        return error_set(error, "unknown command '%s'", name);
    if (word_is_among(name, LOOKING_COMMANDS) && !strchr(line, '='))
        return look(session, command, words, response, error);
    if (!command_check_operands(command, words->count - 1, error))
        return false;

    DueCommand due = {*words, PLACE, true};

    *words = (Words){0};
    machine_request_stop(session->machine, STOP_REQUESTED);
    return auto_operator_queue(&session->automatic, due) ||
           error_set(error, "too many commands are waiting");
}

static void obey(void *context, const char *line, Buffer *response)
{
    Session *session = context;
    Words words = {0};
    Error error;

    /* A snapshot may say that the machine takes commands, but only the user can allow them. */
    if (!session->guest_commands.are_allowed)
        return;
    if (session->guest_commands.are_echoed)
        terminal_message(&session->terminal, PLACE ": %s", line);
    if (!command_parse_plainly(session, line, &words, &error) ||
        (words.count && !dispatch(session, line, &words, response, &error))) {
        terminal_message(&session->terminal, "warning: " PLACE ": %s", error.message);
        buffer_printf(response, "%s\n", error.message);
    }
    words_free(&words);
}

void guest_commands_set(Session *session, GuestCommands setting)
{
    Target *target = session->target;

    session->guest_commands = setting;
    if (target->ops->link_commands)
        target->ops->link_commands(target,
                                   (CommandLink){setting.are_allowed ? obey : NULL, session});
}
