/* Console typewriters. One with no telnet client uses the terminal, so it is always ready. */
#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "core/bytes.h"
#include "devices/driver.h"
#include "devices/telnet.h"

enum {
    COMMAND_WRITE_AND_RETURN = 0x09,
    COMMAND_READ_INQUIRY = 0x0A,
    COMMAND_ALARM = 0x0B,
    LONGEST_WRITE = 0xFFFF,
    MOST_TYPED_AHEAD = 1 << 20, /* bytes */
    LINE_HEADER = 4,
};

typedef struct Typewriter {
    Device device;
    TelnetLine telnet;
    bool prompts; /* a telnet client, when a read begins to wait */
    Buffer typed; /* lines for the reads to come: each is its length and then EBCDIC */
    bool is_mid_line;
} Typewriter;

static void tell_client(Typewriter *typewriter, const char *text)
{
    telnet_line_send(&typewriter->telnet, text, strlen(text));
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

    bool sent = telnet_line_send(&typewriter->telnet, buffer_text(&text), text.length);

    show(typewriter, sent ? OUTPUT_COPY : OUTPUT_TERMINAL, buffer_text(&text), text.length);
    buffer_free(&text);
}

static uint8_t read_line(Typewriter *typewriter)
{
    Device *device = &typewriter->device;
    Buffer *typed = &typewriter->typed;

    if (device->is_halted)
        return 0;
    if (typed->length == 0) {
        char prompt[48];

        snprintf(prompt, sizeof prompt, "Enter input for console device %04X\n", device->address);
        if (typewriter->prompts)
            tell_client(typewriter, prompt);
        return PERFORM_LATER;
    }

    uint32_t length = load_le32(typed->bytes);

    device_send(device, typed->bytes + LINE_HEADER, length);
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

bool device_type_line(Device *device, const char *line, Error *error)
{
    if (device_class(device) != DEVICE_TYPEWRITER)
        return error_set(error, "device %03X has no keyboard", device->address);

    Buffer *typed = &((Typewriter *)device)->typed;
    size_t start = typed->length;

    if (start > MOST_TYPED_AHEAD)
        return error_set(error, "device %03X has too much typing waiting", device->address);
    buffer_extend(typed, LINE_HEADER);
    if (!codepage_encode_line(&device->room->code_page, line, typed, error)) {
        buffer_truncate(typed, start);
        return false;
    }
    store_le32(typed->bytes + start, (uint32_t)(typed->length - start - LINE_HEADER));
    device_wake(device);
    return true;
}

/* A client has no request key, so a line that no read is waiting for presses it. */
static void take_client_line(void *owner, const char *line)
{
    Device *device = owner;
    bool is_awaited = device_awaits_typing(device);
    Error error;

    if (!device_type_line(device, line, &error))
        outside_notice(device->room->outside, "device %03X: a typed line was refused: %s",
                       device->address, error.message);
    else if (!is_awaited)
        device_signal(device, UNIT_ATTENTION);
}

/* ---- Mounting ---- */

static bool parse_host(const char *word, uint32_t *host, Error *error)
{
    struct in_addr address;

    if (inet_pton(AF_INET, word, &address) != 1)
        return error_set(error, "'%s' is not an IPv4 address or mask", word);
    *host = ntohl(address.s_addr);
    return true;
}

/* GROUP, ADDRESS and MASK, each optional, say which clients may have the typewriter. */
static bool parse_clients(const char *const *words, size_t count, TelnetLine *line, Error *error)
{
    const char *group = count && strcmp(words[0], "*") != 0 ? words[0] : "";

    if (count > 3)
        return error_set(error, "a typewriter takes only: noprompt GROUP ADDRESS MASK");
    if (snprintf(line->group, sizeof line->group, "%s", group) >= (int)sizeof line->group)
        return error_set(error, "the name of the terminal group '%s' is too long", group);
    line->mask = count > 1 ? UINT32_MAX : 0;
    return (count < 2 || parse_host(words[1], &line->network, error)) &&
           (count < 3 || parse_host(words[2], &line->mask, error));
}

static bool mount(Device *device, DeviceArguments arguments, Error *error)
{
    Typewriter *typewriter = (Typewriter *)device;
    bool is_quiet = arguments.count && strcasecmp(arguments.words[0], "noprompt") == 0;
    TelnetLine line = {.address = device->address,
                       .owner = device,
                       .typed = take_client_line,
                       .client = typewriter->telnet.client};

    device->may_wait = true;
    if (strstr(device->type->name, "-C")) /* it stays on the terminal */
        return true;
    if (arguments.count &&
        !parse_clients(arguments.words + is_quiet, arguments.count - is_quiet, &line, error))
        return false;
    if (!typewriter->telnet.owner)
        telnet_server_offer(device->room->telnet, &typewriter->telnet);
    typewriter->telnet = line;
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

static void walk_state(Device *device, StateWalk *walk)
{
    Typewriter *typewriter = (Typewriter *)device;

    state_bytes(walk, "typed", typewriter->typed.bytes, typewriter->typed.length);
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
};
