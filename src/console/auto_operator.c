#include "console/auto_operator.h"

#include <stdlib.h>
#include <string.h>

enum {
    GROUP_COUNT = 10, /* the whole match, and $1 to $9 */
    LONGEST_LINE = 1024,
    MOST_DUE = 4096,
};

static Rule *rule_without_command(AutoOperator *automatic)
{
    for (Rule *rule = automatic->rules; rule < automatic->rules + MOST_RULES; rule++)
        if (rule->target && !rule->command_text)
            return rule;
    return NULL;
}

bool auto_operator_add_target(AutoOperator *automatic, const char *target, Error *error)
{
    Rule *rule = automatic->rules;

    if (rule_without_command(automatic))
        return error_set(error, "the last target still needs its 'hao cmd'");
    while (rule->target)
        if (++rule == automatic->rules + MOST_RULES)
            return error_set(error, "there are %d rules already", MOST_RULES);

    int problem = regcomp(&rule->pattern, target, REG_EXTENDED);

    if (problem) {
        regerror(problem, &rule->pattern, error->message, sizeof error->message);
        return error_prefix(error, "'%s' is not a regular expression: ", target);
    }
    rule->target = memory_copy_string(target);
    return true;
}

bool auto_operator_add_command(AutoOperator *automatic, const char *text, Words *command,
                               bool is_lenient, Error *error)
{
    Rule *rule = rule_without_command(automatic);

    if (!rule)
        return error_set(error, "'hao tgt' must come before 'hao cmd'");
    rule->command_text = memory_copy_string(text);
    rule->command = *command;
    rule->is_lenient = is_lenient;
    *command = (Words){0};
    return true;
}

void auto_operator_delete(AutoOperator *automatic, size_t index)
{
    Rule *rule = &automatic->rules[index];

    if (rule->target)
        regfree(&rule->pattern);
    free(rule->target);
    free(rule->command_text);
    words_free(&rule->command);
    *rule = (Rule){0};
}

void auto_operator_free(AutoOperator *automatic)
{
    for (size_t i = 0; i < MOST_RULES; i++)
        auto_operator_delete(automatic, i);
    for (size_t i = 0; i < automatic->due.count; i++)
        words_free(&automatic->due.items[i].words);
    free(automatic->due.items);
    buffer_free(&automatic->line);
}

/* The part of the line that the character after a dollar sign stands for. */
static bool find_part(const Rule *rule, const char *line, const regmatch_t *groups, char name,
                      regmatch_t *part)
{
    if (name == '`')
        *part = (regmatch_t){0, groups[0].rm_so};
    else if (name == '\'')
        *part = (regmatch_t){groups[0].rm_eo, (regoff_t)strlen(line)};
    else if (name >= '1' && name <= '9' && (size_t)(name - '0') <= rule->pattern.re_nsub)
        *part = groups[name - '0'];
    else
        return false;
    return true;
}

static void fill_in(const Rule *rule, const char *line, const regmatch_t *groups, const char *word,
                    Buffer *result)
{
    regmatch_t part;

    for (; *word; word++) {
        if (word[0] == '$' && find_part(rule, line, groups, word[1], &part)) {
            buffer_append(result, line + MAX(part.rm_so, 0), (size_t)(part.rm_eo - part.rm_so));
            word++;
        } else {
            buffer_append(result, word, 1);
            word += word[0] == '$' && word[1] == '$';
        }
    }
}

bool auto_operator_queue(AutoOperator *automatic, DueCommand command)
{
    if (automatic->due.count == MOST_DUE) {
        words_free(&command.words);
        return false;
    }
    ARRAY_PUSH(&automatic->due, command);
    return true;
}

/* The command is already in words, so whatever a guest prints stays within its word. */
static bool answer(AutoOperator *automatic, const Rule *rule, const char *line)
{
    regmatch_t groups[GROUP_COUNT];
    Words command = {0};
    Buffer word = {0};

    if (!rule->command_text || regexec(&rule->pattern, line, GROUP_COUNT, groups, 0) != 0)
        return false;
    for (size_t i = 0; i < rule->command.count; i++) {
        buffer_truncate(&word, 0);
        fill_in(rule, line, groups, rule->command.items[i], &word);
        words_add(&command, buffer_text(&word));
    }
    buffer_free(&word);
    return auto_operator_queue(automatic, (DueCommand){command, "hao", rule->is_lenient});
}

static void read_piece(AutoOperator *automatic, const char *text, size_t size, bool ends_line)
{
    buffer_append(&automatic->line, text, MIN(size, LONGEST_LINE - automatic->line.length));
    for (Rule *rule = automatic->rules; rule < automatic->rules + MOST_RULES; rule++) {
        if (!rule->answered_line)
            rule->answered_line = answer(automatic, rule, buffer_text(&automatic->line));
        if (ends_line)
            rule->answered_line = false;
    }
    if (ends_line)
        buffer_truncate(&automatic->line, 0);
}

void auto_operator_read_output(AutoOperator *automatic, const char *text, size_t size)
{
    for (const char *end = text + size; text < end;) {
        const char *line_end = memchr(text, '\n', (size_t)(end - text));

        read_piece(automatic, text, (size_t)((line_end ? line_end : end) - text), line_end);
        text = line_end ? line_end + 1 : end;
    }
}

bool auto_operator_read_message(AutoOperator *automatic, const char *const *spellings, size_t count)
{
    size_t were_due = automatic->due.count;

    for (const Rule *rule = automatic->rules; rule < automatic->rules + MOST_RULES; rule++)
        for (size_t i = 0; i < count && !answer(automatic, rule, spellings[i]); i++)
            continue;
    return automatic->due.count > were_due;
}

bool auto_operator_take_command(AutoOperator *automatic, DueCommand *command)
{
    if (!automatic->due.count)
        return false;
    *command = automatic->due.items[0];
    memmove(automatic->due.items, automatic->due.items + 1,
            --automatic->due.count * sizeof *command);
    return true;
}
