/* The automatic operator (`hao`): rules that answer a message with a command. */
#pragma once

#include <regex.h>
#include <stdbool.h>
#include <stddef.h>

#include "console/words.h"
#include "core/buffer.h"

enum {
    MOST_RULES = 64
};

typedef struct Rule {
    char *target; /* NULL if the slot is free */
    regex_t pattern;
    char *command_text; /* NULL until the rule has its command */
    Words command;
    bool is_lenient;
    bool answered_line;
} Rule;

typedef struct DueCommand {
    Words words;
    const char *place; /* for messages; a constant */
    bool is_lenient;   /* its failure is only worth a warning */
} DueCommand;

/* Has no rules when zeroed. */
typedef struct AutoOperator {
    Rule rules[MOST_RULES];
    Buffer line;           /* what a typewriter has shown of its current line */
    ARRAY(DueCommand) due; /* what rules and the guest have called for, oldest first */
} AutoOperator;

bool auto_operator_add_target(AutoOperator *automatic, const char *target, Error *error);

/* Completes the rule that lacks a command, and takes over `command`. */
bool auto_operator_add_command(AutoOperator *automatic, const char *text, Words *command,
                               bool is_lenient, Error *error);
void auto_operator_delete(AutoOperator *automatic, size_t index);
void auto_operator_free(AutoOperator *automatic);

/* A rule answers a line once, as soon as enough of the line has come to match it. */
void auto_operator_read_output(AutoOperator *automatic, const char *text, size_t size);

/* One message in several spellings, which a rule answers once. True if any rule did. */
bool auto_operator_read_message(AutoOperator *automatic, const char *const *spellings,
                                size_t count);

/* Takes over the command, or drops it if too many are due. */
bool auto_operator_queue(AutoOperator *automatic, DueCommand command);

/* The caller frees the words. False if none is due. */
bool auto_operator_take_command(AutoOperator *automatic, DueCommand *command);
