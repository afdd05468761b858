/* The built-in keyboard: a queue of keystrokes, made when an operator would make them. */
#include <string.h>

#include "core/bytes.h"
#include "devices/display/station.h"

enum {
    KEY_SIZE = 3, /* in the queue: the kind, and then the value */
};

static Key key_at(const Buffer *keys, size_t offset)
{
    return (Key){(KeyKind)keys->bytes[offset], load_le16(keys->bytes + offset + 1)};
}

static void queue_key(Buffer *keys, Key key)
{
    buffer_append_byte(keys, (uint8_t)key.kind);
    store_le16(buffer_extend(keys, 2), key.value);
}

static bool may_press(const Display *display, size_t offset)
{
    return offset < display->keys.length &&
           (!display->screen.is_locked || key_at(&display->keys, offset).kind == KEY_RESET);
}

void typist_resume(Display *display)
{
    if (may_press(display, 0) && !event_is_pending(&display->typing))
        clock_schedule(display->device.room->clock, &display->typing, REACTION_TICKS);
}

/* Text that comes round to the cell where it began would type over itself. */
static bool type_text(Display *display, size_t *offset)
{
    Screen *screen = &display->screen;
    bool fits = true;

    if (!key_can_type(screen))
        key_press(screen, (Key){KEY_TAB, 0});

    unsigned start = screen->cursor;

    for (bool has_begun = false; *offset < display->keys.length; *offset += KEY_SIZE) {
        Key key = key_at(&display->keys, *offset);

        if (key.kind != KEY_CHARACTER)
            break;
        fits = fits && !(has_begun && screen->cursor == start) && key_press(screen, key);
        has_begun = true;
    }
    return fits;
}

/* Makes the keystrokes up to one that calls for attention. */
static void press_keys(Display *display)
{
    Device *device = &display->device;
    size_t offset = 0;

    for (bool has_called = false; !has_called && may_press(display, offset);) {
        Key key = key_at(&display->keys, offset);
        const char *trouble = NULL;

        if (key.kind == KEY_CHARACTER) {
            trouble = type_text(display, &offset) ? NULL : "the text does not fit an input field";
        } else {
            trouble = key_press(&display->screen, key) ? NULL : "a key has no effect there";
            offset += KEY_SIZE;
        }
        if (trouble)
            outside_notice(device->room->outside, "device %03X: %s", device->address, trouble);
        has_called = key.kind == KEY_ATTENTION;
        if (has_called) {
            buffer_truncate(&display->input, 0);
            stream_read_modified(&display->screen, display->screen.aid, false, &display->input);
            device_signal(device, UNIT_ATTENTION);
        }
    }
    buffer_consume(&display->keys, offset);
    mirror_repaint(display);
}

static void take_turn(void *owner)
{
    Display *display = owner;
    Phase phase = display->device.phase;

    if (phase == PHASE_IDLE || phase == PHASE_WAITING)
        press_keys(display);
    typist_resume(display);
}

void typist_init(Display *display)
{
    display->typing = (Event){.fire = take_turn, .owner = display};
}

static bool queue_text(Display *display, const char *text, Error *error)
{
    Buffer piece = {0};
    Buffer ebcdic = {0};
    bool valid = true;

    while (valid && *text) {
        buffer_truncate(&piece, 0);
        buffer_truncate(&ebcdic, 0);
        buffer_append(&piece, text, strcspn(text, "\t"));
        text += piece.length;
        valid = codepage_encode_line(&display->device.room->code_page, buffer_text(&piece), &ebcdic,
                                     error);
        for (size_t i = 0; i < ebcdic.length; i++)
            queue_key(&display->keys, (Key){KEY_CHARACTER, ebcdic.bytes[i]});
        for (; *text == '\t'; text++)
            queue_key(&display->keys, (Key){KEY_TAB, 0});
    }
    buffer_free(&piece);
    buffer_free(&ebcdic);
    return valid;
}

/* Queues the text and then the key, if there is one; or nothing at all. */
static bool queue(Device *device, const char *text, const Key *key, Error *error)
{
    if (!display_screen(device))
        return error_set(error, "device %03X is not a display", device->address);

    Display *display = (Display *)device;
    size_t start = display->keys.length;
    bool valid = queue_text(display, text, error);

    if (key)
        queue_key(&display->keys, *key);
    if (!valid || !device_check_typing(device, display->keys.length, error)) {
        buffer_truncate(&display->keys, start);
        return false;
    }
    typist_resume(display);
    return true;
}

bool display_type(Device *device, const char *text, Error *error)
{
    return queue(device, text, NULL, error);
}

bool display_press(Device *device, Key key, Error *error)
{
    return queue(device, "", &key, error);
}

bool typist_type_line(Device *device, const char *line, Error *error)
{
    return queue(device, line, &(Key){KEY_ATTENTION, AID_ENTER}, error);
}

void typist_walk_state(Display *display, StateWalk *walk)
{
    STATE_BUFFER(walk, display, keys, MOST_TYPED_AHEAD);
    state_require(walk, display->keys.length % KEY_SIZE == 0, "keys");
    STATE_EVENT(walk, display, typing);
}
