/* What every machine has, whatever its architecture: a clock, a door to the host, a run loop. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/clock.h"
#include "core/outside.h"
#include "core/pace.h"
#include "core/state.h"

typedef enum Engine {
    ENGINE_AUTO,      /* translate what is hot */
    ENGINE_INTERPRET, /* translate nothing */
    ENGINE_TRANSLATE, /* translate everything, on first sight */
} Engine;

typedef enum Activity {
    ACTIVITY_RUNNING,
    ACTIVITY_LOADING,       /* initial program loading is under way */
    ACTIVITY_WAITING,       /* for an interruption that can come */
    ACTIVITY_DISABLED_WAIT, /* for none */
    ACTIVITY_STOPPED,
} Activity;

typedef enum StopReason {
    STOP_NONE,
    STOP_STOPPED,
    STOP_DISABLED_WAIT,
    STOP_IDLE,        /* see RunGoal.until_idle */
    STOP_LOAD_FAILED, /* Machine.load_failure says why */
    STOP_BREAKPOINT,
    STOP_WATCHPOINT,
    STOP_INSTRUCTION_LIMIT,
    STOP_GUEST_DEADLINE,
    STOP_HOST_DEADLINE,
    STOP_REQUESTED, /* by an observer or a descriptor's handler */
    STOP_REPLAY_ENDED,
    STOP_DIVERGED, /* from what it is repeating; the timeline says how */
} StopReason;

typedef struct RunGoal {
    uint64_t instructions;   /* the value of Machine.instructions to stop at */
    uint64_t guest_deadline; /* as clock_time counts */
    uint64_t host_deadline;  /* as outside_monotonic_time counts */
    bool until_idle;         /* stop in a wait in which no device has work that it can finish */
} RunGoal;

#define RUN_GOAL_NONE ((RunGoal){NEVER, NEVER, NEVER, false})

/* Takes a guest's command for the operator's console, within an instruction. */
typedef struct CommandLink {
    void (*obey)(void *context, const char *command, Buffer *response); /* or NULL */
    void *context;
} CommandLink;

typedef struct Machine Machine;

typedef struct MachineOps {
    /* Takes the interruptions that are pending and allowed. A second call changes nothing. */
    Activity (*prepare)(Machine *machine);
    /* Executes instructions until the clock's budget is spent. Returns how many it began. */
    uint64_t (*execute)(Machine *machine);
    /* Brings whatever is kept lazily up to date, before the caller looks at the machine. */
    void (*settle)(Machine *machine);
    void (*walk_state)(Machine *machine, StateWalk *walk);
    void (*destroy)(Machine *machine);
} MachineOps;

struct Machine {
    const MachineOps *ops;
    Clock clock;
    Outside outside;
    Pace pace;
    uint64_t instructions;   /* begun, whether or not they completed */
    uint64_t executed;       /* by this process, also after going back; not state */
    uint64_t translated;     /* how many of those ran as translated code */
    uint32_t least_ticks;    /* that an instruction takes */
    uint64_t next_poll;      /* host time at which a busy machine next looks outside */
    bool is_running;         /* inside machine_run, so that a change is not the operator's */
    bool is_executing;       /* inside a slice */
    uint64_t passed_tick;    /* one more than the tick at which no breakpoint is to stop it */
    uint64_t program_digest; /* tells one hosted program from another; zero without one */
    StopReason stop_request;
    Error load_failure;
};

/*
 * Runs until the goal is reached or the processor cannot go on. Input and output that is under
 * way when it stops or enters a disabled wait is finished first. A load is finished even at the
 * instruction limit, so a goal of the current count loads a program without starting it.
 */
StopReason machine_run(Machine *machine, RunGoal goal);

/*
 * Ends machine_run, now or as soon as it is next called, after the current instruction. This is
 * all that a breakpoint or a watchpoint does. It changes no state, since a run must repeat without
 * it; whoever called machine_run then stops the processors.
 */
void machine_request_stop(Machine *machine, StopReason reason);

void machine_walk_state(Machine *machine, StateWalk *walk);
uint64_t machine_state_hash(Machine *machine);
void machine_destroy(Machine *machine);
