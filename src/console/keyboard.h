/*
 * Typing that names no device: `/text`, and answers at the prompt. A line is held until some
 * typewriter reads, so it reaches the one that the guest really uses. Once an integrated console
 * whose prefix is the slash has printed, that is the one.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "console/target.h"
#include "console/words.h"

/* Ready for use when zeroed. */
typedef struct Keyboard {
    Words held;
    bool requested; /* the request key has been pressed for the first held line */
    bool heard_typewriter;
    uint16_t last_heard;
    bool last_heard_has_client;
    bool heard_slash_console;
} Keyboard;

void keyboard_hear(Keyboard *keyboard, const Target *target, uint16_t typewriter, OutputKind kind);

/* The integrated console whose prefix, other than a slash, begins the line; or NULL. */
Device *keyboard_prefixed(const Target *target, const char *line, size_t *length);

/* The typewriter that printed last, or else the likeliest. NULL if there is none. */
Device *keyboard_console(const Keyboard *keyboard, const Target *target);

/* A typewriter that is waiting for a line from the user's terminal, or NULL. */
Device *keyboard_asker(const Keyboard *keyboard, const Target *target);

/*
 * Gives the first held line to a typewriter that is reading. If none is, and `may_request`, presses
 * the request key once. Sets *acted if it did either.
 */
bool keyboard_deliver(Keyboard *keyboard, const Target *target, bool may_request, bool *acted,
                      Error *error);
void keyboard_free(Keyboard *keyboard);
