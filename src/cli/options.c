#include "cli/options.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/buffer.h"

bool option_flag(void *target, const char *value, Error *error)
{
    (void)value;
    (void)error;
    *(bool *)target = true;
    return true;
}

bool option_string(void *target, const char *value, Error *error)
{
    *(const char **)target = value;
    return *value || error_set(error, "its value is empty");
}

bool option_strings(void *target, const char *value, Error *error)
{
    Strings *strings = target;

    (void)error;
    ARRAY_PUSH(strings, value);
    return true;
}

bool option_choose(const char *const *names, const char *value, int *index, Error *error)
{
    Buffer choices = {0};

    for (*index = 0; names[*index]; ++*index)
        if (strcasecmp(names[*index], value) == 0)
            return true;
    for (size_t i = 0; names[i]; i++)
        buffer_printf(&choices, "%s%s", i == 0 ? "" : names[i + 1] ? ", " : " or ", names[i]);
    error_set(error, "'%s' is not %s", value, buffer_text(&choices));
    buffer_free(&choices);
    return false;
}

bool option_machine(void *target, const char *value, Error *error)
{
    return machine_type_named(value, target, error);
}

static void print_option(const Option *option)
{
    Buffer form = {0};

    if (option->letter)
        buffer_printf(&form, "-%c, ", option->letter);
    buffer_printf(&form, "--%s %s", option->name, option->value_name ? option->value_name : "");
    printf("  %-25s %s\n", buffer_text(&form), option->help);
    buffer_free(&form);
}

static void print_help(const Subcommand *subcommand, Syntax syntax)
{
    printf("Usage: ferrite %s [OPTION...]%s%s\n\n%s\n\nOptions:\n", subcommand->name,
           *subcommand->operands ? " " : "", subcommand->operands, subcommand->summary);
    for (size_t i = 0; i < syntax.option_count; i++)
        print_option(&syntax.options[i]);
    print_option(&(Option){.name = "help", .letter = 'h', .help = "show this page"});
}

/* Sets *value if the word holds the value too. */
static bool names_option(const char *word, const Option *option, const char **value)
{
    size_t length = strlen(option->name);

    if (word[1] != '-') {
        *value = word[2] ? word + 2 : NULL;
        return word[1] == option->letter;
    }
    if (strncmp(word + 2, option->name, length) != 0)
        return false;
    *value = word[2 + length] ? word + 3 + length : NULL;
    return word[2 + length] == '=' || word[2 + length] == '\0';
}

/* PORT or HOST:PORT, which no operand is likely to be called. */
static bool looks_like_port(const char *word)
{
    const char *digits = strrchr(word, ':') ? strrchr(word, ':') + 1 : word;

    return *word != '-' && *digits && !digits[strspn(digits, "0123456789")];
}

static bool takes_next_word(const Option *option, const char *next)
{
    return option->value_name && (*option->value_name != '[' || (next && looks_like_port(next)));
}

/* Leaves *cursor at the last word that it used. */
static bool take_option(Syntax syntax, char *const **cursor, Error *error)
{
    const char *word = **cursor;
    const char *value;

    for (size_t i = 0; i < syntax.option_count; i++) {
        const Option *option = &syntax.options[i];

        if (!names_option(word, option, &value))
            continue;
        if (value && !option->value_name)
            return error_set(error, "--%s takes no value", option->name);
        if (!value && takes_next_word(option, (*cursor)[1])) {
            if (!(*cursor)[1])
                return error_set(error, "%s needs a value: %s", word, option->value_name);
            value = *++*cursor;
        }
        return option->take(option->target, value, error) ||
               error_prefix(error, "--%s: ", option->name);
    }
    return error_set(error, "unknown option '%s'", word);
}

static bool count_operands(const Subcommand *subcommand, Syntax syntax, const Strings *operands,
                           Error *error)
{
    if (operands->count < syntax.fewest_operands)
        return error_set(error, "%s needs %s", subcommand->name, subcommand->operands);
    if (operands->count > syntax.most_operands)
        return error_set(error, "unexpected '%s'", operands->items[syntax.most_operands]);
    return true;
}

bool options_parse(const Subcommand *subcommand, Syntax syntax, char *const *arguments,
                   Strings *operands, ExitStatus *status)
{
    Error error;
    bool options_ended = false;
    bool wants_help = false;
    bool valid = true;

    *operands = (Strings){0};
    for (char *const *word = arguments; *word && valid && !wants_help; word++) {
        if (options_ended || (*word)[0] != '-' || (*word)[1] == '\0')
            ARRAY_PUSH(operands, *word);
        else if (strcmp(*word, "--") == 0)
            options_ended = true;
        else if (strcmp(*word, "--help") == 0 || strcmp(*word, "-h") == 0)
            wants_help = true;
        else
            valid = take_option(syntax, &word, &error);
    }
    *status = STATUS_DONE;
    if (wants_help)
        print_help(subcommand, syntax);
    else if (valid && count_operands(subcommand, syntax, operands, &error))
        return true;
    else
        *status = fail_usage(subcommand, "%s", error.message);
    free(operands->items);
    *operands = (Strings){0};
    return false;
}
