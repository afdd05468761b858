/* Console commands are rows of tables, from which `help` is made too. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "console/session.h"
#include "console/words.h"

/* One use of a command. Running the machine ends its change: see session_begin_change. */
typedef struct Call {
    Session *session;
    Target *target;
    const char *const *words; /* after the name */
    size_t count;
    Buffer display; /* lines for standard output, printed if the command succeeds */
    Error *error;
    Ending failure; /* what a failure means for a script */
} Call;

/* How a command's line becomes words. Text for or from a guest has no symbols in it. */
typedef enum Reading {
    READ_WITH_SYMBOLS,
    READ_AS_TEXT,
    READ_VERB_AND_REST,
} Reading;

#define ANY_NUMBER SIZE_MAX

/* A table ends with a row that has no names. */
typedef struct Command {
    const char *names; /* the first is the one that help lists */
    const char *operands;
    size_t fewest;
    size_t most;
    bool (*run)(Call *call);
    Reading reading;
    const char *summary;
    const char *details; /* whole lines, or NULL */
} Command;

extern const Command running_commands[];
extern const Command history_commands[];
extern const Command device_commands[];
extern const Command display_commands[];
extern const Command shadow_commands[];
extern const Command general_commands[];

/* Hercules lets a device be joined to these names: sf+150. Returns the length of one so joined. */
size_t shadow_command_take_name(const char *line, Words *words);

/* NULL if the session's machine has none of that name. */
const Command *command_named(const Session *session, const char *name);

/* Whether the line begins with the name of a command. */
bool command_begins(const Session *session, const char *line);

/* Gives the name and the operands, or no words for a comment. */
bool command_parse(const Session *session, const char *line, Words *words, Error *error);

/* The same with no symbols replaced, for a line that must not read the environment. */
bool command_parse_plainly(const Session *session, const char *line, Words *words, Error *error);

/* On failure, *failure says what that means for a script. */
bool command_run(Session *session, const Words *words, Ending *failure, Error *error);

bool command_check_operands(const Command *command, size_t count, Error *error);

/* For a machine's own table, whose rows say what its names are. */
bool command_set(Call *call);
bool command_show(Call *call);

/* Lists the commands, or explains the one that `call` names. */
bool command_help(Call *call);

/* The device that the first operand names. NULL, with the error set, if there is none. */
Device *call_device(Call *call);

/* For `return done || call_failed_on_file(call)`. */
bool call_failed_on_file(Call *call);

/* After a key such as start or reset: how the machine came to halt no longer matters. */
void call_forget_halt(Call *call);
