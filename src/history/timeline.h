/*
 * A machine's past: a journal of what came into it, and checkpoints of its state. From a checkpoint
 * the machine runs as it did before, with the journal in place of the outside. That is how it goes
 * back, and how it replays a file.
 *
 * After going back it is in the past, and running retraces what happened until it is in the present
 * again. A change by the operator makes that place the present, and the old future is dropped.
 */
#pragma once

#include "history/snapshot.h"

typedef struct Timeline Timeline;

enum {
    HISTORY_LIMIT = 256 << 20 /* bytes, besides one copy of the machine */
};

/* It joins the machine's run loop, and must be destroyed first. Neither while the machine runs. */
Timeline *timeline_create(const Subject *subject);
void timeline_destroy(Timeline *timeline);

/* From here on, the machine can go back. A second call does nothing. */
void timeline_keep_history(Timeline *timeline);

/* The count of instructions as far back as it can go; NEVER if it keeps no history. */
uint64_t timeline_earliest(const Timeline *timeline);

/* ---- The operator ---- */

/*
 * Whatever may change the machine between runs comes between these two; running it ends the pair
 * too. The second fails, and undoes the change, in a replay.
 */
void timeline_begin_change(Timeline *timeline);
bool timeline_end_change(Timeline *timeline, Error *error);

/*
 * Stops the machine without a trace. It looks stopped, but devices and clocks stand still too, and
 * once it is released it goes on as if it had never been held. A change makes it a real stop.
 */
void timeline_hold(Timeline *timeline);
bool timeline_is_held(const Timeline *timeline);

/* A breakpoint where it was held does not stop it again. */
void timeline_release(Timeline *timeline);

/* ---- Going back ---- */

typedef struct Guide {
    void *context;
    uint64_t host_deadline;
    /* Asked after a STOP_REQUESTED. */
    bool (*goes_on)(void *context);
    /* Optional. Whether this breakpoint or watchpoint counts, with the machine stopped at it. */
    bool (*counts)(void *context, StopReason reason);
} Guide;

typedef enum Arrival {
    ARRIVED,
    ARRIVED_AT_BREAKPOINT,
    ARRIVED_AT_CHANGE, /* before the instruction that changes watched storage */
    ARRIVED_AT_START,  /* of the history, and so not as far back as was asked */
    ARRIVAL_INTERRUPTED,
    ARRIVAL_FAILED, /* the error says why */
} Arrival;

/* Both leave the machine held. They need a history. */
Arrival timeline_back(Timeline *timeline, uint64_t instructions, const Guide *guide, Error *error);
Arrival timeline_reverse(Timeline *timeline, const Guide *guide, Error *error);

/* ---- Files ---- */

bool timeline_record(Timeline *timeline, const char *path, Posture posture, Error *error);
bool timeline_is_recording(const Timeline *timeline);

/* `ending` is a word for how the run ended. */
bool timeline_finish_recording(Timeline *timeline, const char *ending, Error *error);

/*
 * Gives a new machine the journal's first state. Its Outside must have been made ready by
 * outside_begin_replay. machine_run then ends with STOP_REPLAY_ENDED or STOP_DIVERGED.
 */
bool timeline_replay(Timeline *timeline, Snapshot *journal, Error *error);

/* How the recorded run ended; empty if its journal is cut short. */
const char *timeline_recorded_ending(const Timeline *timeline);

/* Whether the journal has nothing beyond this tick. */
bool timeline_is_at_last_tick(const Timeline *timeline);

/* Where and how, after STOP_DIVERGED. */
const char *timeline_divergence(const Timeline *timeline);
