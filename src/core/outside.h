/*
 * The one door between a machine and its host. Host time and readable descriptors come in through
 * it, and only between instructions; text and notices go out through it.
 *
 * Input is whatever a watch's handler or the operator changes in the machine's state
 * (core/state.h). The journal finds the change by comparing states, and a replay makes it again at
 * the same tick with no handler called. So a device needs to know nothing of journals, if it keeps
 * three rules:
 *
 * - It reads a descriptor only in its handler, and puts what it got into walked state.
 * - What the guest sees follows from walked state alone: never from whether a client is there or a
 *   send succeeded, unless a handler has noted that in a field.
 * - It sends nothing to the host while outside_is_repeating.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/buffer.h"
#include "core/error.h"
#include "core/medium_file.h"
#include "core/memory.h"
#include "core/probe.h"

#define NEVER UINT64_MAX
#define NANOSECONDS_PER_SECOND UINT64_C(1000000000)

typedef enum OutputKind {
    OUTPUT_TERMINAL, /* a typewriter with no client: it belongs on the user's terminal */
    OUTPUT_COPY,     /* already sent to a client or a file: it is here for `expect` */
    OUTPUT_AGAIN,    /* shown before the machine went back: it is here only for `expect` */
} OutputKind;

typedef struct Observer {
    void *context;
    /* UTF-8 that a device has shown. Lines end in '\n', and may arrive in pieces. */
    void (*output)(void *context, OutputKind kind, uint16_t device, const char *text, size_t size);
    /* One line for the operator, such as a full disk under a printer. */
    void (*notice)(void *context, const char *message);
    /* Optional. What goes on a printer's or a typewriter's paper, with the carriage's motions. */
    void (*paper)(void *context, uint16_t device, const char *text, size_t size);
} Observer;

/* On a typewriter's paper, what the operator has typed comes between these. */
#define RIBBON_RED "\x0E"
#define RIBBON_BLACK "\x0F"

/* `events` holds poll's bits. A handler may add and remove watches, its own too. */
typedef void WatchHandler(void *owner, int events);

typedef struct Watch {
    int descriptor;
    int events;
    WatchHandler *handler;
    void *owner;
} Watch;

typedef struct Watched {
    Watch watch;
    bool is_operators;
} Watched;

typedef enum Tense {
    TENSE_PRESENT,
    TENSE_RETRACING, /* after going back: what the machine puts out has been seen before */
    TENSE_SEEKING,   /* the same, on the way to a place in the past: nobody is looking */
} Tense;

/* Gives a line or the like that the machine cannot go on without. False if there is none yet. */
typedef bool Informant(void *context, Buffer *answer);

typedef struct Outside {
    Observer observer;
    Probe probe;
    ARRAY(Watched) watches;
    Media media;
    struct Chronicler *chronicler; /* or NULL */
    Tense tense;
    bool is_replay;
    bool is_asking;
} Outside;

void outside_free(Outside *outside);

/* From now on, the machine writes no file. Call it before any device is made. */
void outside_begin_replay(Outside *outside);

/* Watching a descriptor again replaces its watch. */
void outside_watch(Outside *outside, Watch watch);

/* For a handler that leaves the machine's state alone. It is called in the past too. */
void outside_watch_for_operator(Outside *outside, Watch watch);
void outside_unwatch(Outside *outside, int descriptor);

/* Sleeps until a descriptor is ready, a signal arrives or the time is up, and calls handlers. */
void outside_wait(Outside *outside, uint64_t nanoseconds);

/*
 * For input that is fetched in the middle of an instruction or a service, as a hosted program's
 * standard input is. The answer replaces the buffer's contents and is journalled, so a repeated run
 * gets it without calling `inform`.
 */
bool outside_ask(Outside *outside, Informant *inform, void *context, Buffer *answer);

/* Whether the machine is doing again what it has done before, after `back` or in a replay. */
static inline bool outside_is_repeating(const Outside *outside)
{
    return outside->is_replay || outside->tense != TENSE_PRESENT;
}

/* Nanoseconds from an arbitrary moment; it never runs backwards. */
uint64_t outside_monotonic_time(void);

/* Nanoseconds since 1970-01-01 00:00 UTC. */
uint64_t outside_date(void);

/* These three, like core/medium.h and media/output_file.h, know what to do when repeating. */
void outside_output(Outside *outside, OutputKind kind, uint16_t device, const char *text,
                    size_t size);
void outside_paper(Outside *outside, uint16_t device, const Buffer *text);
void outside_notice(Outside *outside, const char *format, ...) PRINTF_LIKE(2, 3);
