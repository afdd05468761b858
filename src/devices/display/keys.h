/* The keyboard of a 3270. */
#pragma once

#include "core/error.h"
#include "devices/display/screen.h"

typedef enum KeyKind {
    KEY_CHARACTER, /* the value is EBCDIC */
    KEY_ATTENTION, /* the value is an attention identifier */
    KEY_MOVE,      /* the value is a row times 256 plus a column, both from zero */
    KEY_TAB,
    KEY_BACK_TAB,
    KEY_NEW_LINE,
    KEY_HOME,
    KEY_UP,
    KEY_DOWN,
    KEY_LEFT,
    KEY_RIGHT,
    KEY_DELETE,
    KEY_ERASE_TO_END,
    KEY_ERASE_INPUT,
    KEY_RESET,
} KeyKind;

typedef struct Key {
    KeyKind kind;
    uint16_t value;
} Key;

/* Takes a name such as "pf3", "clear" or "tab", or "ROW,COLUMN" counted from 1. */
bool key_named(const char *name, Key *key, Error *error);

/* False if the key can do nothing where the cursor is. It does not heed a locked keyboard. */
bool key_press(Screen *screen, Key key);

/* Whether the cursor is on a cell that can be typed in. */
bool key_can_type(const Screen *screen);
