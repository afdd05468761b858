/* Console typewriters. One with no telnet client uses the terminal, so it is always ready. */
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "core/bytes.h"
#include "devices/driver.h"
#include "devices/telnet/telnet.h"

enum {
    COMMAND_WRITE_AND_RETURN = 0x09,
    COMMAND_READ_INQUIRY = 0x0A,
    COMMAND_ALARM = 0x0B,
    LONGEST_WRITE = 0xFFFF,
    LINE_HEADER = 4,
};

typedef struct Typewriter {
    Device device;
    TelnetLine telnet;
    bool prompts; /* when a read begins to wait */
    Buffer typed; /* lines for the reads to come: each is its length and then EBCDIC */
    bool is_mid_line;
} Typewriter;

static void tell_client(Typewriter *typewriter, const char *text)
{
    telnet_line_send_text(&typewriter->telnet, text, strlen(text));
}

static void show(Typewriter *typewriter, OutputKind kind, const char *text, size_t size)
{
    Device *device = &typewriter->device;

    typewriter->is_mid_line = text[size - 1] != '\n';
    outside_output(device->room->outside, kind, device->address, text, size);
}

static void write_text(Typewriter *typewriter)
{
    Device *device = &typewriter->device;
    uint8_t bytes[LONGEST_WRITE];
    size_t count = device_receive(device, bytes, sizeof bytes, DEMAND_AT_MOST);
    Buffer text = {0};

    if (count == 0)
        return;
    for (size_t i = 0; i < count; i++) {
        if (codepage_ends_line(&device->room->code_page, bytes[i]))
            buffer_append_byte(&text, '\n');
        else
            codepage_print(&device->room->code_page, &bytes[i], 1, &text);
    }
    if (device->command == COMMAND_WRITE_AND_RETURN)
        buffer_append_byte(&text, '\n');

    bool sent = telnet_line_send_text(&typewriter->telnet, buffer_text(&text), text.length);

    show(typewriter, sent ? OUTPUT_COPY : OUTPUT_TERMINAL, buffer_text(&text), text.length);
    outside_paper(device->room->outside, device->address, &text);
    buffer_free(&text);
}

static void echo_on_paper(const Device *device, const uint8_t *line, size_t length)
{
    Buffer text = {0};

    buffer_printf(&text, RIBBON_RED);
    codepage_print(&device->room->code_page, line, length, &text);
    buffer_printf(&text, RIBBON_BLACK "\n");
    outside_paper(device->room->outside, device->address, &text);
    buffer_free(&text);
}

static void prompt(Typewriter *typewriter)
{
    Device *device = &typewriter->device;
    char text[48];

    snprintf(text, sizeof text, "Enter input for console device %04X\n", device->address);
    tell_client(typewriter, text);
    device_announce(device, NEWS_AWAITS_TYPING);
}

static uint8_t read_line(Typewriter *typewriter)
{
    Device *device = &typewriter->device;
    Buffer *typed = &typewriter->typed;

    if (device->is_halted)
        return 0;
    if (typed->length == 0) {
        if (typewriter->prompts)
            prompt(typewriter);
        return PERFORM_LATER;
    }

    uint32_t length = load_le32(typed->bytes);

    device_send(device, typed->bytes + LINE_HEADER, length);
    echo_on_paper(device, typed->bytes + LINE_HEADER, length);
    buffer_consume(typed, LINE_HEADER + length);
    if (typewriter->is_mid_line) /* the carrier returns when a read ends */
        show(typewriter, typewriter->telnet.client ? OUTPUT_COPY : OUTPUT_TERMINAL, "\n", 1);
    return 0;
}

static Plan plan(Device *device)
{
    switch (device->command) {
    case COMMAND_WRITE:
    case COMMAND_WRITE_AND_RETURN:
    case COMMAND_READ_INQUIRY:
        return PLAN_TRANSFER;
    case COMMAND_NO_OPERATION:
    case COMMAND_ALARM:
        return PLAN_AT_ONCE;
    default:
        return PLAN_REJECT;
    }
}

static uint8_t perform(Device *device)
{
    Typewriter *typewriter = (Typewriter *)device;

    if (device->command == COMMAND_READ_INQUIRY)
        return read_line(typewriter);
    if (device->command == COMMAND_ALARM)
        tell_client(typewriter, "\a");
    else if (device->command != COMMAND_NO_OPERATION)
        write_text(typewriter);
    return 0;
}

/* ---- The keyboard ---- */

bool device_awaits_typing(const Device *device)
{
    return device_class(device) == DEVICE_TYPEWRITER && device->command == COMMAND_READ_INQUIRY &&
           (device->phase == PHASE_STARTING || device->phase == PHASE_WAITING) &&
           ((const Typewriter *)device)->typed.length == 0;
}

static bool type_line(Device *device, const char *line, Error *error)
{
    Buffer *typed = &((Typewriter *)device)->typed;
    size_t start = typed->length;

    buffer_extend(typed, LINE_HEADER);
    if (!codepage_encode_line(&device->room->code_page, line, typed, error) ||
        !device_check_typing(device, typed->length, error)) {
        buffer_truncate(typed, start);
        return false;
    }
    store_le32(typed->bytes + start, (uint32_t)(typed->length - start - LINE_HEADER));
    device_wake(device);
    return true;
}

bool device_offer_line(Device *device, const char *line, Error *error)
{
    bool is_awaited = device_awaits_typing(device);

    if (!device_type_line(device, line, error))
        return false;
    if (!is_awaited)
        device_signal(device, UNIT_ATTENTION);
    return true;
}

static void take_client_line(void *owner, const char *line)
{
    Device *device = owner;
    Error error;

    if (!device_offer_line(device, line, &error))
        outside_notice(device->room->outside, "device %03X: a typed line was refused: %s",
                       device->address, error.message);
}

/* ---- Mounting ---- */

static bool is_integrated(const Device *device)
{
    return strstr(device->type->name, "-C") != NULL;
}

static bool is_noprompt(const char *word)
{
    return strcasecmp(word, "noprompt") == 0;
}

const char *device_command_prefix(const Device *device)
{
    if (device_class(device) != DEVICE_TYPEWRITER || !is_integrated(device))
        return NULL;
    for (size_t i = 0; i < device->arguments.count; i++)
        if (!is_noprompt(device->arguments.items[i]))
            return device->arguments.items[i];
    return "";
}

static bool mount(Device *device, DeviceArguments arguments, Error *error)
{
    Typewriter *typewriter = (Typewriter *)device;
    TelnetLine *line = &typewriter->telnet;
    TelnetGuard guard;
    bool is_quiet = arguments.count && is_noprompt(arguments.words[0]);

    device->may_wait = true;
    if (is_integrated(device)) { /* it stays on the terminal */
        typewriter->prompts =
            !is_quiet && !(arguments.count && is_noprompt(arguments.words[arguments.count - 1]));
        return true;
    }
    if (is_quiet)
        arguments = (DeviceArguments){arguments.words + 1, arguments.count - 1};
    if (!telnet_guard_parse(&guard, arguments, error))
        return false;
    if (!line->owner) {
        *line =
            (TelnetLine){.address = device->address, .owner = device, .typed = take_client_line};
        telnet_server_offer(device->room->telnet, line);
    }
    line->guard = guard;
    typewriter->prompts = !is_quiet;
    return true;
}

static bool unmount(Device *device, Error *error)
{
    Typewriter *typewriter = (Typewriter *)device;

    (void)error;
    telnet_server_withdraw(device->room->telnet, &typewriter->telnet);
    buffer_free(&typewriter->typed);
    return true;
}

static void describe(const Device *device, Buffer *text)
{
    buffer_printf(text, "%s%s", ((const Typewriter *)device)->telnet.client ? "telnet" : "terminal",
                  device_awaits_typing(device) ? " (waiting for a line)" : "");
}

static bool holds_whole_lines(const Buffer *typed)
{
    size_t at = 0;

    while (at + LINE_HEADER <= typed->length)
        at += LINE_HEADER + (size_t)load_le32(typed->bytes + at);
    return at == typed->length;
}

static void walk_state(Device *device, StateWalk *walk)
{
    Typewriter *typewriter = (Typewriter *)device;

    STATE_BUFFER(walk, typewriter, typed, MOST_TYPED_AHEAD);
    state_require(walk, holds_whole_lines(&typewriter->typed), "typed");
    STATE_FIELD(walk, typewriter, is_mid_line);
}

const DeviceDriver typewriter_driver = {
    .class = DEVICE_TYPEWRITER,
    .size = sizeof(Typewriter),
    .mount = mount,
    .unmount = unmount,
    .plan = plan,
    .perform = perform,
    .describe = describe,
    .walk_state = walk_state,
    .type_line = type_line,
};
