/* The debugger's state, and what its own files share. */
#pragma once

#include "console/debug/architecture.h"
#include "console/debug/hooks.h"

enum {
    REMEMBERED_UNITS = 16, /* of a watch, to show how it changed */
    LONGEST_NAME = 72,
};

/* One side of a comparison. */
typedef struct Comparand {
    enum {
        COMPARAND_NUMBER,
        COMPARAND_REGISTER,
        COMPARAND_STORAGE,
    } kind;
    uint64_t number;
    bool is_negative;
    char name[16];
    Space space;
    Span span;
} Comparand;

typedef struct Comparison {
    Comparand sides[2];
    unsigned outcomes; /* that make it true: bits for less, equal and greater */
    bool follows_or;
} Comparison;

/* It is true if it is empty. */
typedef ARRAY(Comparison) Predicate;

typedef struct SetTrap {
    Trap trap;
    Predicate predicate;
    bool is_symbolic;
    char *where;    /* as it was written */
    bool is_sprung; /* since the machine was last stopped */
    Happening happening;
    uint64_t before[REMEMBERED_UNITS];
} SetTrap;

/* A motion other than MOTION_RUN goes by single steps, and runs through calls. */
typedef struct Errand {
    bool is_under_way;
    Motion motion;
    MapLine line;  /* where it began */
    uint32_t from; /* the instruction that is being stepped */
    Transfer transfer;
    uint64_t goal; /* the count at which that step is done; NEVER while it runs */
    bool was_interrupted;
    Happening interruption;
    ARRAY(uint32_t) awaited; /* its breakpoints */
    bool awaits_return;
    unsigned depth; /* of recursion through that call */
} Errand;

typedef struct Tracer {
    bool is_on;
    Span range; /* no length for all of storage */
    DeviceAddresses devices;
    Buffer line; /* for the instruction that is about to be executed */
} Tracer;

typedef struct ProgramEnd {
    Ending ending;
    bool is_news;
    uint64_t instructions;
    uint32_t address;
    Buffer report;
} ProgramEnd;

struct Debugger {
    Session *session;
    const Architecture *architecture;
    SourceMap source;
    ARRAY(SetTrap *) traps;
    unsigned last_id;
    bool stops_at_each; /* instruction */
    Errand errand;
    Tracer tracer;
    uint64_t run_start; /* the count when machine_run was last called */

    bool has_program;
    KeptEnds kept;
    ProgramEnd end;

    bool is_going; /* since the last stop */
    Stop stop;
    Buffer detail; /* a line about it, or nothing */
};

static inline Target *target_of(const Debugger *debugger)
{
    return debugger->session->target;
}

static inline uint32_t next_address(const Debugger *debugger)
{
    return debugger->architecture->address(target_of(debugger));
}

/* debugger.c */
void debugger_tune_probe(Debugger *debugger);
void append_units(const Debugger *debugger, const uint64_t *units, size_t count, Buffer *text);

/* names.c. `named` has no length unless the text gives one, and no label unless it names one. */
typedef struct Named {
    Span span;
    const MapLabel *label;
    bool is_symbolic;
    uint32_t own_length;
} Named;

bool parse_named(const Debugger *debugger, const char *text, Space space, Named *named,
                 Error *error);
bool is_register(const Debugger *debugger, const char *name);

/* The part of a name for `show` that is a label and what follows it, or NULL. */
const char *symbolic_storage(const Debugger *debugger, const char *name);

/* condition.c */
bool predicate_parse(const Debugger *debugger, const char *text, Predicate *predicate,
                     Error *error);
bool predicate_holds(const Debugger *debugger, const Predicate *predicate);

/* traps.c. A breakpoint's span may be a range. */
bool trap_parse(const Debugger *debugger, TrapKind kind, const char *where, SetTrap *set,
                Error *error);
const Trap *traps_add(Debugger *debugger, SetTrap set, const char *where, const char *condition,
                      Error *error);
void traps_forget(Debugger *debugger);
void traps_prepare(Debugger *debugger);
void traps_hear(Debugger *debugger, const Happening *happening);
bool traps_has_breakpoint(const Debugger *debugger, uint32_t address);

/* The trap that the machine has stopped for and whose condition holds, or NULL. */
const SetTrap *traps_judge(Debugger *debugger, StopReason reason);
void trap_describe_change(const Debugger *debugger, const SetTrap *set, Buffer *text);

/* errand.c. The last returns true when the motion is complete. */
void errand_begin(Debugger *debugger, Motion motion);
void errand_end(Debugger *debugger);
bool errand_awaits(const Debugger *debugger, uint32_t address);
bool errand_follow(Debugger *debugger, StopReason reason);

/* stops.c */
bool debugger_back(Debugger *debugger, uint64_t instructions, Error *error);

/* trace.c */
void tracer_hear(Debugger *debugger, const Happening *happening);
void describe_happening(const Debugger *debugger, const Happening *happening, Buffer *text);
