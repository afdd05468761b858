/* Keeps a tn3270 client in step with its display. */
#include <stdio.h>

#include "devices/display/station.h"

/* A read that a client leaves waiting this long is answered without it. */
#define INQUIRY_PATIENCE (2 * NANOSECONDS_PER_SECOND)

static void send_and_free(Display *display, Buffer *record)
{
    telnet_line_send_record(&display->telnet, record);
    buffer_free(record);
}

void mirror_repaint(Display *display)
{
    const TelnetTerminal *terminal = telnet_line_terminal(&display->telnet);
    Buffer record = {0};

    if (!terminal)
        return;
    display->client_lacks_screen = false;
    stream_repaint(&display->screen, terminal->is_extended, &record);
    send_and_free(display, &record);
    if (terminal->is_extended && display->screen.reply_mode != REPLY_FIELD) {
        stream_copy_reply_mode(&display->screen, &record);
        send_and_free(display, &record);
    }
}

static void greet(void *owner)
{
    Display *display = owner;

    if (display->client_lacks_screen)
        mirror_repaint(display);
}

/* A client would start a plain write at its own cursor, so it is told where this one started. */
void mirror_write(Display *display, StreamCommand command, unsigned start, Stream data)
{
    Buffer record = {0};
    Stream control;

    if (command == STREAM_ERASE_WRITE || command == STREAM_ERASE_WRITE_ALTERNATE)
        display->client_lacks_screen = false;
    if (display->client_lacks_screen && command != STREAM_WRITE_STRUCTURED) {
        mirror_repaint(display);
        return;
    }
    buffer_append_byte(&record, (uint8_t)command);
    if (command == STREAM_WRITE && data.count > 1 && data.bytes[1] != ORDER_SET_ADDRESS &&
        stream_take(&data, 1, &control)) {
        buffer_append(&record, (uint8_t[]){*control.bytes, ORDER_SET_ADDRESS}, 2);
        stream_append_address(&record, &display->screen, start);
    }
    if (data.count)
        buffer_append(&record, data.bytes, data.count);
    send_and_free(display, &record);
}

/* ---- Asking for the buffer ---- */

bool mirror_inquire(Display *display)
{
    Buffer record = {0};

    /* Once a client has failed to answer, it is not waited for again until it does. */
    if (display->inquiry == INQUIRY_NONE && display->has_client && !display->client_owes_buffer) {
        display->inquiry = INQUIRY_WAITING;
        display->client_owes_buffer = true;
        greet(display);
        buffer_append_byte(&record, STREAM_READ_BUFFER);
        send_and_free(display, &record);
        if (!display->client_is_stale)
            alarm_set(&display->alarm, INQUIRY_PATIENCE);
    }
    return display->inquiry != INQUIRY_WAITING;
}

static void end_inquiry(Display *display)
{
    if (display->inquiry == INQUIRY_WAITING) {
        display->inquiry = INQUIRY_ENDED;
        device_wake(&display->device);
    }
}

/* ---- From the client ---- */

static void take_key(Display *display, Stream record)
{
    Screen *screen = &display->screen;
    uint8_t aid = *record.bytes;
    bool was_alternate = screen->is_alternate;

    key_press(screen, (Key){KEY_ATTENTION, aid});
    if (aid == AID_CLEAR) /* a 3278 returns to its default size, but clients keep theirs */
        screen_erase(screen, was_alternate);
    else
        stream_copy_modified(screen, record);
}

static bool take_buffer(Display *display, Stream record)
{
    if (!display->client_owes_buffer || !stream_is_buffer(&display->screen, record))
        return false;
    display->client_owes_buffer = false;
    if (display->inquiry == INQUIRY_WAITING) /* a late answer may be older than the last write */
        stream_copy_buffer(&display->screen, record);
    end_inquiry(display);
    return true;
}

static void take_record(void *owner, const uint8_t *bytes, size_t size)
{
    Display *display = owner;
    Stream record = {bytes, MIN(size, LONGEST_INPUT)};
    ScreenSize alternate;

    if (take_buffer(display, record))
        return;
    if (display->client_sets_size && stream_find_size(record, &alternate))
        screen_set_alternate(&display->screen, alternate);
    if (stream_is_buffer(&display->screen, record))
        stream_copy_buffer(&display->screen, record);
    else if (*bytes == AID_NONE)
        stream_copy_modified(&display->screen, record);
    else if (*bytes != AID_STRUCTURED_FIELD && *bytes != AID_READ_PARTITION)
        take_key(display, record);
    buffer_truncate(&display->input, 0);
    buffer_append(&display->input, record.bytes, record.count);
    device_signal(&display->device, UNIT_ATTENTION);
}

static bool is_blank(const Screen *screen)
{
    for (unsigned at = 0; at < screen_cell_count(screen); at++)
        if (screen->cells[at].code || cell_is_field(&screen->cells[at]))
            return false;
    return true;
}

static void show_welcome(Display *display)
{
    Cell *cell = display->screen.cells;
    char text[48];

    snprintf(text, sizeof text, "Ferrite: connected to device %04X", display->device.address);
    *cell++ = (Cell){.kind = CELL_FIELD, .code = FIELD_PROTECTED};
    for (const char *next = text; *next; next++)
        codepage_encode(&display->device.room->code_page, (uint8_t)*next, &cell++->code);
    display->shows_welcome = true;
}

/* Makes the state agree with whichever client the line has now. */
static void adopt_client(Display *display)
{
    const TelnetTerminal *terminal = telnet_line_terminal(&display->telnet);

    display->has_client = terminal != NULL;
    display->client_is_extended = terminal && terminal->is_extended;
    display->client_sets_size = terminal && !terminal->model;
    display->client_owes_buffer = display->client_is_stale = false;
    if (terminal && terminal->model)
        screen_set_alternate(&display->screen, screen_size_of_model(terminal->model));
    end_inquiry(display);
}

/*
 * To the guest, a new client is a terminal that has just been switched on. Most guests then draw
 * the screen again, so the old one is held back: whatever was typed on it would be erased.
 */
static void change_hands(void *owner)
{
    Display *display = owner;
    Device *device = &display->device;

    adopt_client(display);
    device_announce(device, display->has_client ? NEWS_CLIENT_CAME : NEWS_CLIENT_WENT);
    if (!display->has_client)
        return;
    if (display->client_sets_size)
        screen_set_alternate(&display->screen, screen_size_of_model(SMALLEST_MODEL));
    if (is_blank(&display->screen))
        show_welcome(display);
    screen_restore_keyboard(&display->screen);
    buffer_truncate(&display->input, 0);
    display->client_lacks_screen = true;
    if (display->shows_welcome)
        mirror_repaint(display);
    else
        clock_schedule(device->room->clock, &display->greeting, REACTION_TICKS);
    device_signal(device, UNIT_DEVICE_END);
    typist_resume(display);
}

static void ring(void *owner)
{
    Display *display = owner;

    if (display->client_is_stale) {
        adopt_client(display);
        mirror_repaint(display);
    }
    end_inquiry(display);
}

void mirror_open(Display *display)
{
    DeviceRoom *room = display->device.room;

    display->alarm = (Alarm){.outside = room->outside, .ring = ring, .owner = display};
    display->greeting = (Event){.fire = greet, .owner = display};
    display->telnet = (TelnetLine){.address = display->device.address,
                                   .owner = display,
                                   .received = take_record,
                                   .changed_hands = change_hands};
    telnet_server_offer(room->telnet, &display->telnet);
}

void mirror_close(Display *display)
{
    telnet_server_withdraw(display->device.room->telnet, &display->telnet);
    alarm_cancel(&display->alarm);
    event_cancel(&display->greeting);
}

/* A loaded state has the client that it had then. The present one takes over from a handler. */
void mirror_walk_state(Display *display, StateWalk *walk)
{
    STATE_FIELD(walk, display, has_client);
    STATE_FIELD(walk, display, client_is_extended);
    STATE_FIELD(walk, display, client_sets_size);
    STATE_FIELD(walk, display, client_owes_buffer);
    STATE_AT_MOST(walk, display, inquiry, INQUIRY_ENDED);
    STATE_EVENT(walk, display, greeting);
    if (state_is_loading(walk) && (display->has_client || display->telnet.client)) {
        display->client_is_stale = true;
        alarm_set(&display->alarm, 0);
    }
}
