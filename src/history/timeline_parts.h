/* A timeline's state, and what its own files share. */
#pragma once

#include "core/chronicler.h"
#include "history/checkpoints.h"
#include "history/journal.h"
#include "history/timeline.h"

/* Where a run in the past is to stop, besides its RunGoal. */
typedef struct Destination {
    bool has_moment;
    Moment moment;
    bool is_next_instruction; /* just before it is executed */
} Destination;

struct Timeline {
    Chronicler chronicler; /* first, so that the run loop leads here */
    Machine *machine;
    Checkpoints checkpoints;
    Journal journal;

    uint64_t next_entry;
    uint64_t turned_tick; /* of the last turn; NEVER if an entry has come since */
    Moment last_turn;     /* where it began */
    Activity activity;    /* that it found */
    uint64_t read_tick;   /* at which an instruction last read the host clock */

    bool expects_change;
    bool is_operators_change;
    uint64_t change_mark; /* of the media, when it began */
    bool is_held;
    Buffer hold; /* the change that would make it a real stop */

    Moment present; /* while the machine is in the past */
    Destination destination;
    uint64_t next_cut; /* no entry before this one, from the next on, comes between turns */
    Error divergence;
    Moment last_check;
    Buffer recorded_ending;

    /* These are the host's nanoseconds. */
    uint64_t next_look;       /* at whether a checkpoint is due */
    uint64_t checkpoint_time; /* this and the next two count only what the processor has spent */
    uint64_t checkpoint_cost;
    uint64_t checkpoint_interval;
    uint64_t next_flush;
    uint64_t next_check;
};

static inline Moment timeline_now(const Timeline *timeline)
{
    uint64_t tick = clock_ticks(&timeline->machine->clock);

    return (Moment){timeline->machine->instructions, tick, timeline->next_entry,
                    timeline->turned_tick == tick};
}

/* timeline.c */
void timeline_checkpoint(Timeline *timeline);
bool timeline_return_to(Timeline *timeline, size_t checkpoint, Error *error);

/* noting.c: the present. */
void note_check(Timeline *timeline);
void note_what_is_due(Timeline *timeline, uint64_t host_time);
void note_rest(Timeline *timeline);
void note_reading(Timeline *timeline);
bool note_answer(Timeline *timeline, Informant *inform, void *context, Buffer *answer);
void note_coming_change(Timeline *timeline);

/* Drops whatever has not happened yet, and makes a hold a real stop. */
void make_this_the_present(Timeline *timeline);

/* repeating.c: the past, and replays. */
StopReason repeat_what_is_due(Timeline *timeline);
uint64_t ticks_to_repeat(Timeline *timeline);
void repeat_readings(Timeline *timeline, uint64_t last_tick);
bool repeat_answer(Timeline *timeline, Buffer *answer);
