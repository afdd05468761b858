#include "console/command.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "console/debug/hooks.h"
#include "console/history.h"

/* Start-up scripts use these for Hercules' panel, logs and set-up. A shell is never offered. */
#define MEANINGLESS_COMMANDS                                                                  \
    "archlvl archmode cache cckd cd cf cfall clocks cmdtgt conkpalv devtmax ecpsvm "          \
    "evm facility herclogo http iodelay ipending ldmod loadparm log logopt lparname lparnum " \
    "maxrates message msg msghld msglevel msgnoh numcpu ostailor panopt panrate pantitle "    \
    "pgmtrace pwd quiet sh shcmdopt syncio timerint toddrag traceopt uptime version"

enum {
    TABLE_COUNT = 8
};

static const Command *table_at(const Session *session, size_t index)
{
    const Command *tables[TABLE_COUNT] = {running_commands,
                                          debug_commands,
                                          history_commands,
                                          device_commands,
                                          display_commands,
                                          shadow_commands,
                                          session->target->ops->commands,
                                          general_commands};

    return tables[index];
}

const Command *command_named(const Session *session, const char *name)
{
    for (size_t i = 0; i < TABLE_COUNT; i++)
        for (const Command *row = table_at(session, i); row->names; row++)
            if (word_is_among(name, row->names))
                return row;
    return NULL;
}

static const Command *command_of_line(const Session *session, const char *line)
{
    Buffer name = {0};

    line += strspn(line, BLANKS);
    buffer_append(&name, line, *line == '/' ? 1 : strcspn(line, BLANKS));

    const Command *command = command_named(session, buffer_text(&name));

    buffer_free(&name);
    return command;
}

bool command_begins(const Session *session, const char *line)
{
    size_t length;

    return command_of_line(session, line) ||
           keyboard_prefixed(session->target, line + strspn(line, BLANKS), &length);
}

static bool parse(const Session *session, const Symbols *symbols, const char *line, Words *words,
                  Error *error)
{
    const Command *command = command_of_line(session, line);
    size_t length;

    line += strspn(line, BLANKS);

    const Device *console = keyboard_prefixed(session->target, line, &length);

    if (console) {
        char address[8];

        snprintf(address, sizeof address, "%X", device_address(console));
        words_add(words, "/");
        words_add(words, line + length);
        words_add(words, address);
        return true;
    }
    if (line_is_comment(line))
        return true;
    if (*line == '/') {
        words_add(words, "/");
        words_add(words, line + 1);
        return true;
    }
    line += shadow_command_take_name(line, words);
    line += words->count ? 0 : debug_command_take_name(line, words);

    Reading reading = command ? command->reading : READ_WITH_SYMBOLS;

    if (symbols && reading == READ_WITH_SYMBOLS)
        return symbols_split(symbols, line, words, error);
    return words_split(words, line, reading == READ_VERB_AND_REST ? 2 : SIZE_MAX, error);
}

bool command_parse(const Session *session, const char *line, Words *words, Error *error)
{
    return parse(session, &session->symbols, line, words, error);
}

bool command_parse_plainly(const Session *session, const char *line, Words *words, Error *error)
{
    return parse(session, NULL, line, words, error);
}

static void append_form(const Command *command, Buffer *text)
{
    buffer_append(text, command->names, strcspn(command->names, " "));
    buffer_printf(text, "%s%s", *command->operands && *command->names != '/' ? " " : "",
                  command->operands);
}

static bool run_unknown(Session *session, const char *name, Error *error)
{
    if (word_is_among(name, MEANINGLESS_COMMANDS)) {
        terminal_message(&session->terminal, "warning: '%s' has no meaning here", name);
        return true;
    }
    return error_set(error, "unknown command '%s' ('help' lists them%s)", name,
                     keyboard_console(&session->keyboard, session->target)
                         ? "; /TEXT types on the typewriter"
                         : "");
}

bool command_check_operands(const Command *command, size_t count, Error *error)
{
    Buffer form = {0};

    if (count >= command->fewest && count <= command->most)
        return true;
    append_form(command, &form);
    error_set(error, "the form is: %s", buffer_text(&form));
    buffer_free(&form);
    return false;
}

bool command_run(Session *session, const Words *words, Ending *failure, Error *error)
{
    *failure = ENDING_COMMAND_FAILED;
    if (words->count == 0 || *words->items[0] == '*')
        return true;

    const Command *command = command_named(session, words->items[0]);
    Words operands = {0};
    Call call = {.session = session,
                 .target = session->target,
                 .count = words->count - 1,
                 .error = error,
                 .failure = *failure};

    if (!command)
        return run_unknown(session, words->items[0], error);
    if (!command_check_operands(command, call.count, error))
        return false;
    session->is_idle = false;
    session_begin_change(session);

    bool succeeded = debugger_resolve_operands(session->debugger, words, &operands, error);

    call.words = (const char *const *)operands.items;
    succeeded = succeeded && command->run(&call);
    words_free(&operands);
    if (!session_end_change(session, error)) {
        succeeded = false;
        call.failure = ENDING_DIVERGED;
    }
    if (succeeded && call.display.length)
        terminal_display(&session->terminal, buffer_text(&call.display));
    buffer_free(&call.display);
    *failure = call.failure;
    return succeeded;
}

static void list_commands(Call *call)
{
    Buffer form = {0};

    for (size_t i = 0; i < TABLE_COUNT; i++) {
        for (const Command *row = table_at(call->session, i); row->names; row++) {
            buffer_truncate(&form, 0);
            append_form(row, &form);
            buffer_printf(&call->display, "%-29s %s\n", buffer_text(&form), row->summary);
        }
        buffer_printf(&call->display, "\n");
    }
    buffer_printf(&call->display, "'help COMMAND' says more.\n");
    buffer_free(&form);
}

bool command_help(Call *call)
{
    if (call->count == 0) {
        list_commands(call);
        return true;
    }

    const Command *command = command_named(call->session, call->words[0]);

    if (!command)
        return error_set(call->error, "there is no command '%s'", call->words[0]);
    append_form(command, &call->display);
    buffer_printf(&call->display, ": %s\n%s", command->summary,
                  command->details ? command->details : "");
    if (strchr(command->names, ' '))
        buffer_printf(&call->display, "Also spelt:%s\n", strchr(command->names, ' '));
    return true;
}

bool call_failed_on_file(Call *call)
{
    call->failure = ENDING_BAD_FILE;
    return false;
}

void call_forget_halt(Call *call)
{
    call->session->halt = STOP_NONE;
    call->session->held_by_step = false;
}
