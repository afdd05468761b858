/*
 * The states that a machine can be put back to. There is one whole image, the latest, and each
 * checkpoint holds the pages that have changed between it and the next.
 */
#pragma once

#include "history/subject.h"

/* A place in a run. Several may have one tick: they differ in what has come in. */
typedef struct Moment {
    uint64_t instructions;
    uint64_t tick;
    uint64_t entry;  /* the number of the next in the journal */
    bool has_turned; /* at this tick, and since the last entry */
} Moment;

static inline bool moment_precedes(Moment a, Moment b)
{
    if (a.tick != b.tick)
        return a.tick < b.tick;
    return a.entry != b.entry ? a.entry < b.entry : a.has_turned < b.has_turned;
}

typedef struct Checkpoint {
    Moment moment;
    uint64_t media_mark;
    Buffer undo;
} Checkpoint;

/* With no checkpoint, the image still serves to find changes. */
typedef struct Checkpoints {
    Subject subject;
    Image image;
    ARRAY(Checkpoint) list; /* oldest first */
} Checkpoints;

void checkpoints_free(Checkpoints *checkpoints);

/* Brings the image up to date. `change`, unless it is NULL, gets the delta. */
void checkpoints_capture(Checkpoints *checkpoints, Buffer *change);

/* Makes such a change again. After a failure, the machine has to be put back. */
bool checkpoints_apply(Checkpoints *checkpoints, Wire change, Error *error);

void checkpoints_add(Checkpoints *checkpoints, Moment moment);

/* Puts the machine and its media back, and drops the later checkpoints. */
bool checkpoints_return_to(Checkpoints *checkpoints, size_t index, Error *error);

/* Of their deltas. */
size_t checkpoints_bytes_held(const Checkpoints *checkpoints);

/* Removes the one that is missed least: the further back, the further apart they may be. */
void checkpoints_thin(Checkpoints *checkpoints);
void checkpoints_drop_oldest(Checkpoints *checkpoints);
