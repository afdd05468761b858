#include "devices/display/keys.h"

#include <strings.h>

#include "core/memory.h"
#include "devices/options.h"

static const struct {
    const char *name;
    Key key;
} named_keys[] = {
    {"enter", {KEY_ATTENTION, AID_ENTER}},
    {"clear", {KEY_ATTENTION, AID_CLEAR}},
    {"pa1", {KEY_ATTENTION, AID_PA1}},
    {"pa2", {KEY_ATTENTION, AID_PA2}},
    {"pa3", {KEY_ATTENTION, AID_PA3}},
    {"tab", {KEY_TAB, 0}},
    {"backtab", {KEY_BACK_TAB, 0}},
    {"newline", {KEY_NEW_LINE, 0}},
    {"home", {KEY_HOME, 0}},
    {"up", {KEY_UP, 0}},
    {"down", {KEY_DOWN, 0}},
    {"left", {KEY_LEFT, 0}},
    {"right", {KEY_RIGHT, 0}},
    {"delete", {KEY_DELETE, 0}},
    {"eraseeof", {KEY_ERASE_TO_END, 0}},
    {"eraseinput", {KEY_ERASE_INPUT, 0}},
    {"reset", {KEY_RESET, 0}},
};

static const uint8_t function_aids[] = {0xF1, 0xF2, 0xF3, 0xF4, 0xF5, 0xF6, 0xF7, 0xF8,
                                        0xF9, 0x7A, 0x7B, 0x7C, 0xC1, 0xC2, 0xC3, 0xC4,
                                        0xC5, 0xC6, 0xC7, 0xC8, 0xC9, 0x4A, 0x4B, 0x4C};

/* Reads a number from 1 to `most` that `end` follows, and gives one less. */
static bool take_ordinal(const char **text, uint64_t most, char end, uint64_t *index)
{
    return device_option_number(text, most, index) && (*index)-- > 0 && *(*text)++ == end;
}

bool key_named(const char *name, Key *key, Error *error)
{
    bool is_function = strncasecmp(name, "pf", 2) == 0;
    const char *digits = is_function ? name + 2 : name;
    uint64_t first;
    uint64_t second;

    for (size_t i = 0; i < COUNT_OF(named_keys); i++) {
        if (strcasecmp(name, named_keys[i].name) == 0) {
            *key = named_keys[i].key;
            return true;
        }
    }
    if (is_function && take_ordinal(&digits, COUNT_OF(function_aids), '\0', &first))
        *key = (Key){KEY_ATTENTION, function_aids[first]};
    else if (!is_function && take_ordinal(&digits, UINT8_MAX, ',', &first) &&
             take_ordinal(&digits, UINT8_MAX, '\0', &second))
        *key = (Key){KEY_MOVE, (uint16_t)(first << 8 | second)};
    else
        return error_set(error, "'%s' is not a key, such as enter, clear, pf3, pa1 or tab", name);
    return true;
}

static bool is_input(const Screen *screen, unsigned address)
{
    return !cell_is_field(&screen->cells[address]) &&
           !(screen_attribute_of(screen, address) & FIELD_PROTECTED);
}

bool key_can_type(const Screen *screen)
{
    return is_input(screen, screen->cursor);
}

static unsigned next_input(const Screen *screen, unsigned from)
{
    int input = screen_find_input(screen, from);

    if (input < 0)
        input = screen_find_input(screen, 0);
    return (unsigned)MAX(input, 0);
}

static unsigned previous_input(const Screen *screen)
{
    unsigned at = screen->cursor;

    for (unsigned left = screen_cell_count(screen); left > 0; left--) {
        at = screen_previous(screen, at);
        if (cell_is_field(&screen->cells[screen_previous(screen, at)]) && is_input(screen, at))
            return at;
    }
    return 0;
}

/* Where a key takes the cursor. */
static unsigned destination(const Screen *screen, KeyKind kind)
{
    unsigned columns = screen_size(screen).columns;
    unsigned count = screen_cell_count(screen);
    unsigned next_line = (screen->cursor / columns + 1) * columns % count;

    switch (kind) {
    case KEY_TAB:
        return next_input(screen, screen->cursor);
    case KEY_BACK_TAB:
        return previous_input(screen);
    case KEY_NEW_LINE:
        return is_input(screen, next_line) ? next_line : next_input(screen, next_line);
    case KEY_HOME:
        return next_input(screen, count - 1);
    case KEY_UP:
        return (screen->cursor + count - columns) % count;
    case KEY_DOWN:
        return (screen->cursor + columns) % count;
    case KEY_LEFT:
        return screen_previous(screen, screen->cursor);
    case KEY_RIGHT:
        return screen_next(screen, screen->cursor);
    default:
        return screen->cursor;
    }
}

/* A protected numeric field is skipped; any other attribute is only stepped over. */
static void type_character(Screen *screen, uint8_t code)
{
    const uint8_t skip = FIELD_PROTECTED | FIELD_NUMERIC;
    unsigned next = screen_next(screen, screen->cursor);

    screen->cells[screen->cursor] = (Cell){.code = MAX(code, EBCDIC_BLANK)};
    if (cell_is_field(&screen->cells[next]) && (screen->cells[next].code & skip) == skip)
        next = next_input(screen, next);
    while (cell_is_field(&screen->cells[next]))
        next = screen_next(screen, next);
    screen->cursor = (uint16_t)next;
}

/* Only the rest of the field on the same row closes up. */
static void delete_character(Screen *screen)
{
    unsigned columns = screen_size(screen).columns;
    unsigned at = screen->cursor;

    for (; (at + 1) % columns && !cell_is_field(&screen->cells[at + 1]); at++)
        screen->cells[at] = screen->cells[at + 1];
    screen->cells[at] = (Cell){0};
}

static bool edit(Screen *screen, Key key)
{
    int field = screen_field_of(screen, screen->cursor);

    if (!key_can_type(screen))
        return false;
    if (field >= 0)
        screen->cells[field].code |= FIELD_MODIFIED;
    if (key.kind == KEY_CHARACTER)
        type_character(screen, (uint8_t)key.value);
    else if (key.kind == KEY_DELETE)
        delete_character(screen);
    else
        screen_erase_to_field_end(screen, screen->cursor);
    return true;
}

static bool move_cursor(Screen *screen, unsigned row, unsigned column)
{
    ScreenSize size = screen_size(screen);

    if (row >= size.rows || column >= size.columns)
        return false;
    screen->cursor = (uint16_t)(row * size.columns + column);
    return true;
}

static void call_attention(Screen *screen, uint8_t aid)
{
    screen->aid = aid;
    screen->is_locked = true;
    if (aid == AID_CLEAR) {
        screen_erase(screen, false);
        screen->reply_mode = REPLY_FIELD;
    }
}

bool key_press(Screen *screen, Key key)
{
    switch (key.kind) {
    case KEY_CHARACTER:
    case KEY_DELETE:
    case KEY_ERASE_TO_END:
        return edit(screen, key);
    case KEY_MOVE:
        return move_cursor(screen, key.value >> 8, key.value & 0xFF);
    case KEY_ATTENTION:
        call_attention(screen, (uint8_t)key.value);
        return true;
    case KEY_ERASE_INPUT:
        screen_erase_input(screen);
        return true;
    case KEY_RESET:
        screen_restore_keyboard(screen);
        return true;
    default:
        screen->cursor = (uint16_t)destination(screen, key.kind);
        return true;
    }
}
