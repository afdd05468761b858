/* The channel's side of a display. */
#include <string.h>

#include "devices/display/station.h"
#include "devices/options.h"

enum {
    COMMAND_READ_BUFFER = 0x02,
    COMMAND_ERASE_WRITE = 0x05,
    COMMAND_READ_MODIFIED = 0x06,
    COMMAND_SELECT = 0x0B,
    COMMAND_ERASE_WRITE_ALTERNATE = 0x0D,
    COMMAND_ERASE_UNPROTECTED = 0x0F,
    COMMAND_WRITE_STRUCTURED = 0x11,
    COMMAND_SELECT_BUFFER = 0x1B,
    COMMAND_SELECT_MODIFIED_FROM_POSITION = 0x2B,
    COMMAND_SELECT_BUFFER_FROM_POSITION = 0x3B,
    COMMAND_SELECT_WRITE = 0x4B,
    COMMAND_SENSE_ID = 0xE4,
};

enum {
    SENSE_OPERATION_CHECK = 0x01,
    LONGEST_WRITE = 0xFFFF,
    USUAL_MODEL = 4, /* whose addresses include those of models 2 and 3 */
};

/* ---- Writing ---- */

/* Rows that follow one another are not parted, so that text which wraps is still one piece. */
static void show_rows(Display *display, const bool *is_written)
{
    Device *device = &display->device;
    Buffer text = {0};

    for (unsigned row = 0; row < screen_size(&display->screen).rows; row++) {
        size_t start = text.length;

        if (is_written[row])
            screen_print_row(&display->screen, row, &device->room->code_page, &text);
        if (start + strspn(buffer_text(&text) + start, " ") < text.length)
            continue;
        buffer_truncate(&text, start);
        if (start && text.bytes[start - 1] != '\n')
            buffer_append_byte(&text, '\n');
    }
    if (text.length) {
        buffer_append_byte(&text, '\n');
        outside_output(device->room->outside, OUTPUT_COPY, device->address, buffer_text(&text),
                       text.length);
    }
    buffer_free(&text);
}

/* A key that was pressed as this write began has not been answered by it, and is not lost. */
static void write_screen(Display *display, StreamCommand command, Stream data, WriteResult *result)
{
    Screen *screen = &display->screen;
    uint8_t aid = screen->aid;
    bool was_locked = screen->is_locked;

    stream_write(screen, command, data, result);
    if (display->device.unsolicited & UNIT_ATTENTION) {
        screen->aid = aid;
        screen->is_locked = was_locked;
    } else if (result->outdates_input) {
        buffer_truncate(&display->input, 0);
    }
}

/* A client that knows structured fields answers them itself, so that a guest can use all it has. */
static uint8_t write_stream(Display *display, StreamCommand command, Stream data)
{
    Device *device = &display->device;
    bool is_for_client =
        display->has_client && (command != STREAM_WRITE_STRUCTURED || display->client_is_extended);
    bool ends_welcome = display->shows_welcome;
    WriteResult result = {0};

    if (ends_welcome) {
        display->shows_welcome = false;
        screen_erase(&display->screen, false);
        if (command != STREAM_ERASE_WRITE && command != STREAM_ERASE_WRITE_ALTERNATE)
            mirror_repaint(display);
    }

    unsigned start = display->screen.address;

    write_screen(display, command, data, &result);
    if (result.has_unknown && !is_for_client)
        result.fault = "it does not know a structured field";
    if (is_for_client && !result.fault) {
        mirror_write(display, command, start, data);
    } else {
        mirror_repaint(display);
        if (result.reply.length && !result.fault) {
            buffer_truncate(&display->input, 0);
            buffer_append(&display->input, result.reply.bytes, result.reply.length);
            device_signal(device, UNIT_ATTENTION);
        }
    }
    buffer_free(&result.reply);
    show_rows(display, result.wrote_in_row);
    typist_resume(display);
    return result.fault ? device_check(device, SENSE_OPERATION_CHECK, result.fault) : 0;
}

static uint8_t write_from_channel(Display *display, StreamCommand command)
{
    uint8_t bytes[LONGEST_WRITE];
    size_t count = device_receive(&display->device, bytes, sizeof bytes, DEMAND_AT_MOST);

    return count ? write_stream(display, command, (Stream){bytes, count}) : 0;
}

/* ---- Reading ---- */

static bool holds_structured_input(const Display *display)
{
    uint8_t aid = display->input.length ? display->input.bytes[0] : AID_NONE;

    return aid == AID_STRUCTURED_FIELD || aid == AID_READ_PARTITION;
}

static uint8_t read_screen(Display *display, bool whole)
{
    Device *device = &display->device;
    Screen *screen = &display->screen;
    bool is_structured = holds_structured_input(display);
    Buffer record = {0};

    if (is_structured || (display->input.length && !whole)) {
        device_send(device, display->input.bytes, display->input.length);
        if (is_structured)
            buffer_truncate(&display->input, 0);
        return 0;
    }
    if (!device->is_halted && !mirror_inquire(display))
        return PERFORM_LATER;
    if (whole)
        stream_read_buffer(screen, screen->aid, screen->address, &record);
    else
        stream_read_modified(screen, screen->aid, false, &record);
    screen->address = 0;
    device_send(device, record.bytes, record.length);
    buffer_free(&record);
    return 0;
}

/* ---- Commands ---- */

static bool leaves_address(uint8_t command)
{
    return command == COMMAND_WRITE || command == COMMAND_ERASE_WRITE ||
           command == COMMAND_ERASE_WRITE_ALTERNATE || command == COMMAND_READ_BUFFER ||
           command == COMMAND_READ_MODIFIED || command == COMMAND_SELECT_BUFFER_FROM_POSITION ||
           command == COMMAND_SELECT_MODIFIED_FROM_POSITION;
}

static Plan plan(Device *device)
{
    Display *display = (Display *)device;

    display->inquiry = INQUIRY_NONE;
    switch (device->command) {
    case COMMAND_WRITE:
    case COMMAND_ERASE_WRITE:
    case COMMAND_ERASE_WRITE_ALTERNATE:
    case COMMAND_WRITE_STRUCTURED:
    case COMMAND_READ_BUFFER:
    case COMMAND_READ_MODIFIED:
    case COMMAND_SENSE_ID:
        return PLAN_TRANSFER;
    case COMMAND_NO_OPERATION:
    case COMMAND_ERASE_UNPROTECTED:
    case COMMAND_SELECT:
    case COMMAND_SELECT_BUFFER:
    case COMMAND_SELECT_MODIFIED_FROM_POSITION:
    case COMMAND_SELECT_BUFFER_FROM_POSITION:
    case COMMAND_SELECT_WRITE:
        return PLAN_AT_ONCE;
    default:
        return PLAN_REJECT;
    }
}

static uint8_t perform(Device *device)
{
    static const uint8_t identity[] = {0xFF, 0x32, 0x74, 0x1D, 0x32, 0x78, 0x02};
    Display *display = (Display *)device;
    Screen *screen = &display->screen;

    if (!leaves_address(device->chained_from))
        screen->address = device->command == COMMAND_WRITE ? screen->cursor : 0;
    switch (device->command) {
    case COMMAND_WRITE:
        return write_from_channel(display, STREAM_WRITE);
    case COMMAND_ERASE_WRITE:
        return write_from_channel(display, STREAM_ERASE_WRITE);
    case COMMAND_ERASE_WRITE_ALTERNATE:
        return write_from_channel(display, STREAM_ERASE_WRITE_ALTERNATE);
    case COMMAND_WRITE_STRUCTURED:
        return write_from_channel(display, STREAM_WRITE_STRUCTURED);
    case COMMAND_ERASE_UNPROTECTED:
        return write_stream(display, STREAM_ERASE_UNPROTECTED, (Stream){0});
    case COMMAND_READ_BUFFER:
    case COMMAND_READ_MODIFIED:
        return read_screen(display, device->command == COMMAND_READ_BUFFER);
    case COMMAND_SENSE_ID:
        device_send(device, identity, sizeof identity);
        return 0;
    default:
        return 0;
    }
}

/* ---- Mounting ---- */

/* `model=N` may come first or last. */
static bool take_model(DeviceArguments *arguments, uint64_t *model, Error *error)
{
    const DeviceOption options[] = {
        {"model", .number = model, .least = SMALLEST_MODEL, .most = LARGEST_MODEL},
        {0},
    };

    if (arguments->count == 0)
        return true;

    const char *const *first = arguments->words;
    const char *const *word = strchr(*first, '=') ? first : first + arguments->count - 1;

    if (!strchr(*word, '='))
        return true;
    *arguments = (DeviceArguments){first + (word == first), arguments->count - 1};
    return device_options_apply(options, (DeviceArguments){word, 1}, 0, error);
}

static bool mount(Device *device, DeviceArguments arguments, Error *error)
{
    Display *display = (Display *)device;
    uint64_t model = USUAL_MODEL;
    TelnetGuard guard;

    if (!take_model(&arguments, &model, error) || !telnet_guard_parse(&guard, arguments, error))
        return false;
    if (display->telnet.owner) {
        device_signal(device, UNIT_DEVICE_END); /* as if switched off and on */
    } else {
        device->may_wait = true;
        typist_init(display);
        mirror_open(display);
    }
    display->telnet.guard = guard;
    screen_restore_keyboard(&display->screen);
    if (!display->has_client)
        screen_set_alternate(&display->screen, screen_size_of_model((unsigned)model));
    return true;
}

static bool unmount(Device *device, Error *error)
{
    Display *display = (Display *)device;

    (void)error;
    mirror_close(display);
    event_cancel(&display->typing);
    buffer_free(&display->keys);
    buffer_free(&display->input);
    return true;
}

static void describe(const Device *device, Buffer *text)
{
    const Display *display = (const Display *)device;
    const char *group = display->telnet.guard.group;
    ScreenSize size = display->screen.alternate;

    buffer_printf(text, "%s%s%s (%ux%u%s)", group, *group ? " " : "",
                  display->has_client ? "tn3270" : "built-in", size.rows, size.columns,
                  display->screen.is_locked ? ", keyboard locked" : "");
}

static void walk_screen(Screen *screen, StateWalk *walk)
{
    STATE_FIELD(walk, screen, alternate.rows);
    STATE_FIELD(walk, screen, alternate.columns);
    if (!state_require(walk, screen_size_is_valid(screen->alternate), "alternate.rows"))
        screen->alternate = screen_size_of_model(SMALLEST_MODEL);
    STATE_FIELD(walk, screen, is_alternate);
    STATE_FIELD(walk, screen, is_locked);
    STATE_FIELD(walk, screen, aid);
    STATE_AT_MOST(walk, screen, reply_mode, REPLY_CHARACTER);
    STATE_FIELD(walk, screen, reply_traits);
    STATE_AT_MOST(walk, screen, cursor, screen_cell_count(screen) - 1);
    STATE_AT_MOST(walk, screen, address, screen_cell_count(screen) - 1);

    /* Only the cells in use, as an array that already has room for them all. */
    size_t count = screen_cell_count(screen);
    size_t capacity = MOST_CELLS;

    state_array(walk, "cells", screen->cells, sizeof(Cell), &count, &capacity, MOST_CELLS);
    state_require(walk, count == screen_cell_count(screen), "cells");
}

static void walk_state(Device *device, StateWalk *walk)
{
    Display *display = (Display *)device;

    walk_screen(&display->screen, walk);
    STATE_BUFFER(walk, display, input, LONGEST_INPUT);
    STATE_FIELD(walk, display, shows_welcome);
    typist_walk_state(display, walk);
    mirror_walk_state(display, walk);
}

const Screen *display_screen(const Device *device)
{
    return device_class(device) == DEVICE_DISPLAY ? &((const Display *)device)->screen : NULL;
}

const DeviceDriver display_driver = {
    .class = DEVICE_DISPLAY,
    .size = sizeof(Display),
    .mount = mount,
    .unmount = unmount,
    .plan = plan,
    .perform = perform,
    .describe = describe,
    .walk_state = walk_state,
    .type_line = typist_type_line,
};
