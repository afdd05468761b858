/* The commands that look at any machine, and those about the session itself. */
#include <stdlib.h>
#include <string.h>

#include "console/command.h"
#include "console/debug/hooks.h"
#include "console/script.h"

static bool assign(Call *call, const char *pair, bool apply)
{
    const char *equals = strchr(pair, '=');
    Buffer name = {0};

    if (!equals)
        return error_set(call->error, "'%s' is not NAME=VALUE", pair);
    buffer_append(&name, pair, (size_t)(equals - pair));

    bool valid =
        debugger_set(call->session->debugger, buffer_text(&name), equals + 1, apply, call->error);

    buffer_free(&name);
    return valid;
}

bool command_set(Call *call)
{
    for (size_t i = 0; i < call->count; i++)
        if (!assign(call, call->words[i], false))
            return false;
    for (size_t i = 0; i < call->count; i++)
        assign(call, call->words[i], true);
    return true;
}

bool command_show(Call *call)
{
    for (size_t i = 0; i < call->count; i++) {
        if (!debugger_show(call->session->debugger, call->words[i], &call->display, call->error))
            return false;
        buffer_append_byte(&call->display, i + 1 < call->count ? ' ' : '\n');
    }
    return true;
}

static bool run_script(Call *call)
{
    Script script = {0};
    bool succeeded = script_may_nest(call->session) ||
                     error_set(call->error, "scripts are nested too deeply; does one run itself?");

    for (size_t i = 0; succeeded && i < call->count; i++)
        succeeded =
            script_add_file(&script, call->words[i], call->error) || call_failed_on_file(call);
    succeeded = succeeded && script_run(call->session, &script);
    script_free(&script);
    return succeeded;
}

static bool add_automatic_command(Call *call, const char *text)
{
    Words command = {0};
    bool added = command_parse(call->session, text, &command, call->error) &&
                 auto_operator_add_command(&call->session->automatic, text, &command,
                                           call->session->is_lenient, call->error);

    words_free(&command);
    return added;
}

static bool find_rule(Call *call, size_t *index)
{
    uint64_t number;

    if (!parse_number(call->words[1], 10, MOST_RULES - 1, &number, call->error))
        return false;
    *index = number;
    return call->session->automatic.rules[number].target ||
           error_set(call->error, "there is no rule %s", call->words[1]);
}

static void list_rule(Call *call, size_t index)
{
    const Rule *rule = &call->session->automatic.rules[index];

    if (rule->target)
        buffer_printf(&call->display, "%zu: %s -> %s\n", index, rule->target,
                      rule->command_text ? rule->command_text : "(no command yet)");
}

static void delete_rule(Call *call, size_t index)
{
    auto_operator_delete(&call->session->automatic, index);
}

/* Acts on the rule that the call names, or on every rule if it names none. */
static bool for_rules(Call *call, void (*act)(Call *call, size_t index))
{
    size_t index;

    if (call->count == 1) {
        for (index = 0; index < MOST_RULES; index++)
            act(call, index);
        return true;
    }
    if (!find_rule(call, &index))
        return false;
    act(call, index);
    return true;
}

static bool run_hao(Call *call)
{
    const char *verb = call->words[0];

    if (call->count == 2 && word_is_among(verb, "tgt"))
        return auto_operator_add_target(&call->session->automatic, call->words[1], call->error);
    if (call->count == 2 && word_is_among(verb, "cmd"))
        return add_automatic_command(call, call->words[1]);
    if (word_is_among(verb, "list"))
        return for_rules(call, list_rule);
    if (word_is_among(verb, call->count == 2 ? "del" : "clear"))
        return for_rules(call, delete_rule);
    return error_set(call->error, "hao takes: tgt PATTERN, cmd COMMAND, list [N], del N or clear");
}

static bool run_defsym(Call *call)
{
    symbols_define(&call->session->symbols, call->words[0], call->count > 1 ? call->words[1] : "");
    return true;
}

static bool run_diag8cmd(Call *call)
{
    GuestCommands setting = call->session->guest_commands;

    if (!guest_commands_parse(&setting, call->words, call->count, call->error))
        return false;
    guest_commands_set(call->session, setting);
    if (call->count == 0)
        buffer_printf(&call->display, "%s %s\n", setting.are_allowed ? "enable" : "disable",
                      setting.are_echoed ? "echo" : "noecho");
    return true;
}

static bool run_quit(Call *call)
{
    session_end(call->session, ENDING_QUIT);
    return true;
}

const Command general_commands[] = {
    {"script", "FILE...", 1, ANY_NUMBER, run_script, READ_WITH_SYMBOLS,
     "carry out the commands in a file",
     "The machine runs only while step, expect, wait or pause waits for it.\n"},
    {"hao", "VERB...", 1, 2, run_hao, READ_VERB_AND_REST, "answer messages automatically",
     "hao tgt PATTERN   begin a rule, with an extended regular expression\n"
     "hao cmd COMMAND   complete it; $1 to $9 are the pattern's groups\n"
     "hao list [N], hao del N, hao clear\n"},
    {"defsym", "NAME [VALUE]", 1, 2, run_defsym, READ_WITH_SYMBOLS, "define $(NAME)", NULL},
    {"diag8cmd", "[SETTING...]", 0, 2, run_diag8cmd, READ_WITH_SYMBOLS,
     "let the guest give commands", "enable or disable, and echo or noecho.\n"},
    {"help ?", "[COMMAND]", 0, 1, command_help, READ_AS_TEXT, "list or explain the commands", NULL},
    {"quit exit", "", 0, 1, run_quit, READ_WITH_SYMBOLS, "close the media and leave", NULL},
    {0},
};
