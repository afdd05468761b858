/* A file of timed input words: what a user's device does, and when. docs/nssc2.md has the form. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/error.h"
#include "core/memory.h"
#include "core/state.h"

typedef enum TimedAction {
    TIMED_IN,
    TIMED_OUT,
    TIMED_DMA_IN,
    TIMED_DMA_OUT,
    TIMED_INTERRUPT,
    TIMED_DATA,
    TIMED_AWAIT,
} TimedAction;

typedef struct TimedStep {
    uint64_t time; /* nanoseconds, from the start or from the last TIMED_AWAIT */
    TimedAction action;
    uint32_t address; /* for DMA */
    uint32_t count;   /* of words; or the function code of an interruption */
    size_t first;     /* of its words, if it has any */
} TimedStep;

/* Empty when zeroed. */
typedef struct Timetable {
    ARRAY(TimedStep) steps;
    ARRAY(uint16_t) words;
} Timetable;

/* Errors name the file and the line. After one, there is nothing to free. */
bool timetable_read(Timetable *table, const char *path, Error *error);
void timetable_free(Timetable *table);
void timetable_walk_state(Timetable *table, StateWalk *walk);

const char *timed_action_name(TimedAction action);
