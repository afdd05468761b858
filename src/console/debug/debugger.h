/*
 * The debugger, the same for every machine and every front end. Each session has one, in
 * Session.debugger. It changes no state of the machine, so a run is the same with it and without.
 *
 * A front end sets the machine going with debugger_go, keeps calling session_advance, and sees by
 * debugger_last_stop when and why it has stopped.
 */
#pragma once

#include "console/debug/source_map.h"
#include "console/session.h"

/* ---- Looking ---- */

typedef struct RegisterGroup {
    const char *title;
    const char *names; /* as `show` takes them, with blanks between; a model may lack some */
} RegisterGroup;

typedef struct Notation {
    unsigned radix;              /* 16 or 8 */
    unsigned unit_bits;          /* of what one address holds: 8 or 36 */
    unsigned word_units;         /* 4 or 1 */
    unsigned instruction_units;  /* of the shortest */
    const RegisterGroup *groups; /* they end with a row that has no title */
} Notation;

typedef enum Space {
    SPACE_PROGRAM, /* as an instruction would address it now */
    SPACE_ABSOLUTE,
} Space;

typedef struct Disassembly {
    uint32_t length;
    char code[16]; /* its digits */
    char text[64];
} Disassembly;

const Notation *debugger_notation(const Debugger *debugger);
SourceMap *debugger_source(Debugger *debugger);

/* Appends digits in the machine's radix, with zeros before an address. */
void debugger_format_address(const Debugger *debugger, uint32_t address, Buffer *text);
void debugger_format_count(const Debugger *debugger, uint32_t count, Buffer *text);

/* Appends LABEL or LABEL+OFFSET. Returns false if there is no such name. */
bool debugger_name_address(const Debugger *debugger, uint32_t address, Buffer *text);

/* Appends `gap` and FILE:LINE | TEXT, if the address has a source line. */
void debugger_quote_line(const Debugger *debugger, uint32_t address, const char *gap, Buffer *text);

/* The same, in a column at the end of a line of disassembly. */
void debugger_annotate(const Debugger *debugger, uint32_t address, Buffer *text);

/* Of the next instruction, or after an abnormal end, of the one to blame. */
uint32_t debugger_address(const Debugger *debugger);

/* Both fail where there is no storage. */
bool debugger_read(const Debugger *debugger, Space space, uint32_t address, uint64_t *unit);
bool debugger_disassemble(const Debugger *debugger, uint32_t address, Disassembly *result);

/* As TargetOps.show and TargetOps.set, with labels too. Setting is a change: console/history.h. */
bool debugger_show(const Debugger *debugger, const char *name, Buffer *text, Error *error);
bool debugger_set(Debugger *debugger, const char *name, const char *value, bool apply,
                  Error *error);

/* Appends what a label's storage means by its type, such as -12 or 'TEXT'. It may be nothing. */
void debugger_interpret(const Debugger *debugger, const MapLabel *label, Buffer *text);

/* Appends the first digits of a label's storage, and that meaning. */
void debugger_describe_value(const Debugger *debugger, const MapLabel *label, Buffer *text);

/* As parse_range, and also LABEL, LABEL+OFFSET and FILE:LINE, which have lengths of their own. */
bool debugger_parse_span(const Debugger *debugger, const char *text, Space space, Span *span,
                         Error *error);

/* ---- Breakpoints, watchpoints and catches ---- */

typedef enum TrapKind {
    TRAP_BREAK,
    TRAP_WATCH,
    TRAP_CATCH,
} TrapKind;

typedef struct Trap {
    unsigned id;
    TrapKind kind;
    Span span;       /* of instructions, or of absolute storage, or of a catch's codes or devices */
    unsigned events; /* of a catch: a bit for each HappeningKind */
    char *condition; /* as it was written, or NULL */
} Trap;

/* `where` is the operand of `b`, `watch` or `catch`. The result lasts until it is removed. */
const Trap *debugger_add_trap(Debugger *debugger, TrapKind kind, const char *where,
                              const char *condition, Error *error);
void debugger_remove_trap(Debugger *debugger, unsigned id);

/* NULL after the last. */
const Trap *debugger_trap_at(const Debugger *debugger, size_t index);

/* ---- Moving ---- */

typedef enum Motion {
    MOTION_RUN,
    MOTION_INSTRUCTION,
    MOTION_OVER_INSTRUCTION, /* a call or an interruption is part of it */
    MOTION_LINE,             /* these two go by instructions where there is no source */
    MOTION_OVER_LINE,
    MOTION_OUT, /* until the routine returns */
} Motion;

typedef enum Cause {
    CAUSE_STEP,
    CAUSE_PAUSE,
    CAUSE_ENTRY, /* or the start of the history */
    CAUSE_BREAK,
    CAUSE_WATCH,
    CAUSE_CATCH,
    CAUSE_ABEND,
    CAUSE_END,  /* a normal one */
    CAUSE_HALT, /* the machine has stopped by itself */
} Cause;

typedef struct Stop {
    uint64_t serial; /* it grows with each stop */
    Cause cause;
    unsigned trap; /* its id, or 0 */
    Buffer text;   /* a few words, or the report of an abend */
} Stop;

/* It returns at once. */
void debugger_go(Debugger *debugger, Motion motion);
void debugger_pause(Debugger *debugger);

/* By MOTION_INSTRUCTION or MOTION_LINE, or by MOTION_RUN to the last trap. It returns there. */
bool debugger_go_back(Debugger *debugger, Motion motion, Error *error);

const Stop *debugger_last_stop(const Debugger *debugger);

/* ---- A program under a supervisor ---- */

typedef enum KeptEnds {
    KEEP_NO_END,
    KEEP_ABENDS,
    KEEP_EVERY_END,
} KeptEnds;

/* The machine runs a hosted program. An end that is kept is a stop, to go back from. */
void debugger_host_program(Debugger *debugger, KeptEnds kept);

/* Holds the program where it is, as `--debug` does at its entry. */
void debugger_enter(Debugger *debugger);

/* Whether a breakpoint would stop the program where it is held. If so, that is the last stop. */
bool debugger_meets_breakpoint(Debugger *debugger);

/* For the host, when the program ends. Returns false if that should end the session. */
bool debugger_keep_end(Debugger *debugger, Ending ending, const char *report, uint32_t address);

/* How the program has ended, if the machine stands at an end that is kept; or ENDING_NONE. */
Ending debugger_ending(const Debugger *debugger);
