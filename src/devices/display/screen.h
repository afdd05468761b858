/*
 * What a 3270 holds: its buffer, cursor and keyboard. It is a plain value with no pointers, and
 * knows nothing of channels or clients. data_stream.h and keys.h change it.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/buffer.h"
#include "media/codepage.h"

enum {
    MOST_CELLS = 1 << 14, /* that an address in the data stream can reach */
    SMALLEST_MODEL = 2,
    LARGEST_MODEL = 5,
};

/* The bits of a field attribute. */
enum {
    FIELD_PROTECTED = 0x20,
    FIELD_NUMERIC = 0x10,
    FIELD_BRIGHT = 0x08,
    FIELD_HIDDEN = 0x0C, /* both bits */
    FIELD_MODIFIED = 0x01,
    FIELD_BITS = 0x3F,
};

/* Attention identifiers. Those of the other keys are in keys.c. */
enum {
    AID_NONE = 0x60,
    AID_READ_PARTITION = 0x61,
    AID_PA3 = 0x6B,
    AID_PA1 = 0x6C,
    AID_CLEAR = 0x6D,
    AID_PA2 = 0x6E,
    AID_ENTER = 0x7D,
    AID_SELECTOR_PEN = 0x7E,
    AID_STRUCTURED_FIELD = 0x88,
};

typedef enum CellKind {
    CELL_CHARACTER,
    CELL_ESCAPED, /* a character of the APL set */
    CELL_FIELD,   /* the attribute that starts a field */
} CellKind;

typedef enum Trait {
    TRAIT_HIGHLIGHT,
    TRAIT_COLOUR,
    TRAIT_CHARACTER_SET,
    TRAIT_BACKGROUND,
    TRAIT_COUNT,
} Trait;

/* Extended attributes, as the data stream codes them. A character with zero has its field's. */
typedef struct Look {
    uint8_t of[TRAIT_COUNT];
} Look;

typedef struct Cell {
    uint8_t kind; /* a CellKind */
    uint8_t code; /* EBCDIC, or the bits of a field attribute */
    Look look;
} Cell;

typedef struct ScreenSize {
    uint8_t rows;
    uint8_t columns;
} ScreenSize;

typedef enum ReplyMode {
    REPLY_FIELD,
    REPLY_EXTENDED_FIELD,
    REPLY_CHARACTER,
} ReplyMode;

typedef struct Screen {
    ScreenSize alternate;
    bool is_alternate;
    bool is_locked; /* the keyboard */
    uint8_t aid;
    uint8_t reply_mode;   /* a ReplyMode */
    uint8_t reply_traits; /* a bit for each Trait that character mode reports */
    uint16_t cursor;
    uint16_t address; /* where a chained command carries on */
    Cell cells[MOST_CELLS];
} Screen;

/* The alternate size of models 2 to 5. */
ScreenSize screen_size_of_model(unsigned model);
bool screen_size_is_valid(ScreenSize size);

/* If that size is showing, the cells keep their addresses, as far as they fit. */
void screen_set_alternate(Screen *screen, ScreenSize size);
ScreenSize screen_size(const Screen *screen);
unsigned screen_cell_count(const Screen *screen);

/* The address after this one; the last is followed by the first. */
unsigned screen_next(const Screen *screen, unsigned address);
unsigned screen_previous(const Screen *screen, unsigned address);

/* The address of the attribute that governs a cell, or -1 if the screen has no fields. */
int screen_field_of(const Screen *screen, unsigned address);

/* The bits of that attribute; without fields, zero. */
uint8_t screen_attribute_of(const Screen *screen, unsigned address);

/* The first place for typing whose attribute is from `address` to the last cell, or else -1. */
int screen_find_input(const Screen *screen, unsigned address);

void screen_erase(Screen *screen, bool alternate);

/* It wraps round. If `from` and `to` are the same, the whole screen is meant. */
void screen_erase_unprotected(Screen *screen, unsigned from, unsigned to);

/* Without fields, to the last cell. */
void screen_erase_to_field_end(Screen *screen, unsigned from);

/* Empties the unprotected fields, marks them unmodified, and puts the cursor in the first. */
void screen_erase_input(Screen *screen);
void screen_restore_keyboard(Screen *screen);

/* Appends one row as UTF-8 at its full width. Attributes, nulls and hidden fields are blanks. */
void screen_print_row(const Screen *screen, unsigned row, const CodePage *page, Buffer *text);

static inline bool cell_is_field(const Cell *cell)
{
    return cell->kind == CELL_FIELD;
}
