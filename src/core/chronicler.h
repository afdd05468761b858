/*
 * Where history/timeline.h joins a machine, to note what comes in or to bring it in again.
 *
 * The run loop goes in turns. A turn fires the events that are due and takes the interruptions;
 * between turns, the processor executes a slice or time passes. Input comes only before a turn.
 */
#pragma once

#include "core/machine.h"

typedef struct Chronicler Chronicler;

struct Chronicler {
    /* Any reason but STOP_NONE ends the run, with the turn not taken. */
    StopReason (*before_turn)(Chronicler *chronicler);
    StopReason (*after_turn)(Chronicler *chronicler, Activity activity);
    /* The ticks that may pass before something has to be brought in again, or NEVER. */
    uint64_t (*ticks_to_input)(Chronicler *chronicler);
    /* A device's handler is about to be called. */
    void (*before_input)(Chronicler *chronicler);
    void (*before_sleep)(Chronicler *chronicler, uint64_t nanoseconds);
    /* An instruction reads the host's clock. This brings Clock.time up to date. */
    void (*read_time)(Chronicler *chronicler);
    bool (*ask)(Chronicler *chronicler, Informant *inform, void *context, Buffer *answer);
};
