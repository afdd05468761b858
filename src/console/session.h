/*
 * One run of one machine: its commands, its output, its limits and its report. A subcommand makes
 * a Target, opens a session on it, runs scripts (script.h), attends it (attend.h) and closes it.
 * The machine runs only inside session_advance.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "console/auto_operator.h"
#include "console/exit_status.h"
#include "console/guest_commands.h"
#include "console/keyboard.h"
#include "console/line_input.h"
#include "console/numbers.h"
#include "console/symbols.h"
#include "console/target.h"
#include "console/terminal.h"
#include "console/transcript.h"
#include "console/visitor.h"
#include "history/timeline.h"

typedef struct SessionOptions {
    bool batch;
    uint64_t instruction_limit; /* or NEVER */
    uint64_t timeout;           /* nanoseconds, or NEVER */
    const char *report;         /* or NULL */
    const char *record;         /* these three too */
    const char *replay;
    const char *restore;
    /* For a snapshot that needs another machine. */
    Engine engine;
    bool has_chosen_machine;
    bool has_chosen_storage;
    bool is_bare; /* no deck or configuration was given */
} SessionOptions;

typedef enum Ending {
    ENDING_NONE,
    ENDING_HALTED, /* Session.halt says how */
    ENDING_QUIT,
    ENDING_RETURNED, /* this and the next two end a program of `ferrite run` */
    ENDING_RETURN_CODE,
    ENDING_ABEND,
    ENDING_COMMAND_FAILED,
    ENDING_EXPECT_FAILED,
    ENDING_LOAD_FAILED,
    ENDING_BAD_FILE,
    ENDING_DIVERGED,
    ENDING_INSTRUCTION_LIMIT,
    ENDING_TIMEOUT,
    ENDING_SIGNAL,
} Ending;

typedef struct Debugger Debugger;

typedef struct Session {
    Target *target;
    Machine *machine;
    SessionOptions options;
    bool has_prompt; /* after the scripts, a user will be there */
    uint64_t start_time;
    uint64_t deadline;
    int signals;

    Terminal terminal;
    DeviceAddresses shown_printers; /* whose lines go to standard output */
    Transcript transcript;
    Expectation *expectation; /* while `expect` waits */
    AutoOperator automatic;
    Keyboard keyboard;
    bool watches_keyboard; /* session_advance returns soon after a typewriter starts to read */
    Visitor visitor;
    Symbols symbols;
    GuestCommands guest_commands;
    bool is_lenient; /* as Hercules is: a script goes on after a command fails */
    unsigned depth;  /* of scripts and automatic commands within one another */

    LineInput input; /* standard input, which a hosted program may share with the commands */
    Debugger *debugger;
    Timeline *timeline; /* NULL until it is needed */
    bool has_replayed;  /* to the end of the journal */
    unsigned advances;  /* calls of session_advance that are under way */
    bool awaits_load;   /* a command does, and will report its failure */

    bool is_stopped_by_key;
    bool is_idle;      /* it was, when it last ran, and nothing has been done to it since */
    bool held_by_step; /* it was operating until `step` stopped it */
    StopReason halt;   /* why it last could not go on, or STOP_NONE */
    uint64_t halt_count;

    bool interrupted; /* by Ctrl-C, which abandons commands until the prompt is reached */
    int fatal_signal;
    Ending ending;
} Session;

/* Takes over the target, even on failure. */
Session *session_open(Target *target, const SessionOptions *options, Error *error);

/* Writes the report, closes the media and frees everything. Returns the exit status. */
int session_close(Session *session);

/* Destroys the old one. There is no timeline. */
void session_replace_target(Session *session, Target *target);

/* The first ending stands. */
void session_end(Session *session, Ending ending);

/* The word for it in a report. */
const char *session_name_ending(const Session *session);

/* For a replay: takes the ending of that name, if it is one that the run itself came to. */
void session_end_as(Session *session, const char *name);

static inline bool session_goes_on(const Session *session)
{
    return !session->ending && !session->interrupted;
}

/*
 * Runs towards the goal, within the session's limits. STOP_REQUESTED means only that something has
 * happened: the caller looks at session_goes_on and at whatever it waits for, and calls again.
 */
StopReason session_advance(Session *session, RunGoal goal);

/* The same with the machine standing still, until something comes from outside or the deadline. */
void session_sleep(Session *session, uint64_t host_deadline);

/* Whether `reason` means that the processor cannot go on by itself. */
bool stop_is_halt(StopReason reason);

/* Prints, as a message, "WHAT at" and the place of the processor. */
void session_tell_place(Session *session, const char *what);

/* Tries to hand over a held line. Returns true if the machine now has something new to do. */
bool session_deliver_typing(Session *session, bool may_request);
