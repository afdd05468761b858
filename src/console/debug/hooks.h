/* Where the rest of the console joins the debugger. */
#pragma once

#include "console/command.h"
#include "console/debug/debugger.h"

extern const Command debug_commands[];

Debugger *debugger_create(Session *session);
void debugger_destroy(Debugger *debugger);

/* The session has a new target, which has none of the traps of the old one. */
void debugger_join_target(Debugger *debugger);

/* Around each machine_run. A trap whose condition fails becomes STOP_REQUESTED. */
RunGoal debugger_before_run(Debugger *debugger, RunGoal goal);
StopReason debugger_after_run(Debugger *debugger, StopReason reason);

/* For whoever has stopped the machine by other means. */
void debugger_note_stop(Debugger *debugger, Cause cause, const char *text);

/* Prints, as a message, the last stop and the place. */
void debugger_tell_stop(Debugger *debugger);

/* Whether the program shares standard input with the commands. */
bool debugger_has_program(const Debugger *debugger);

/* Hercules lets a device be joined to these names: t+00C. Returns the length of one so joined. */
size_t debug_command_take_name(const char *line, Words *words);

/* Copies a command's operands, with numbers in place of labels where it takes addresses. */
bool debugger_resolve_operands(const Debugger *debugger, const Words *command, Words *operands,
                               Error *error);
