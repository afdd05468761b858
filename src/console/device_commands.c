/* The commands that work the devices. */
#include <stdlib.h>

#include "console/command.h"

static Device *device_named(Call *call, const char *word)
{
    uint16_t address;

    if (!parse_device_address(word, &address, call->error))
        return NULL;

    Device *device = target_device(call->target, address);

    if (!device)
        error_set(call->error, "there is no device at %03X", address);
    return device;
}

Device *call_device(Call *call)
{
    return device_named(call, call->words[0]);
}

static DeviceArguments arguments_from(const Call *call, size_t first)
{
    return (DeviceArguments){call->words + first, call->count - first};
}

static void list_device(Call *call, const Device *device)
{
    buffer_printf(&call->display, "%04X ", device_address(device));
    device_describe(device, &call->display);
    buffer_printf(&call->display, "\n");
}

static bool run_devlist(Call *call)
{
    Device *device;

    if (call->count) {
        device = call_device(call);
        if (device)
            list_device(call, device);
        return device != NULL;
    }
    for (size_t i = 0; (device = call->target->ops->device_at(call->target, i)); i++)
        list_device(call, device);
    return true;
}

static bool run_devinit(Call *call)
{
    Device *device = call_device(call);

    return device && (device_reload(device, arguments_from(call, 1), call->error) ||
                      call_failed_on_file(call));
}

static bool run_attach(Call *call)
{
    if (device_type_is_lacking(call->words[1])) {
        terminal_message(&call->session->terminal, "warning: " LACKING_DEVICE_WARNING,
                         call->words[0], call->words[1]);
        return true;
    }

    DeviceAddresses addresses = {0};
    bool attached = parse_device_addresses(call->words[0], &addresses, call->error);

    for (size_t i = 0; attached && i < addresses.count; i++)
        attached = target_attach(call->target, addresses.items[i], call->words[1],
                                 arguments_from(call, 2), call->error) ||
                   call_failed_on_file(call);
    free(addresses.items);
    return attached;
}

static bool run_detach(Call *call)
{
    Device *device = call_device(call);

    return device &&
           (target_detach(call->target, device, call->error) || call_failed_on_file(call));
}

static bool run_cnslport(Call *call)
{
    return device_room_listen(call->target->room, call->words[0], call->error);
}

static bool run_attention(Call *call)
{
    Device *device = call_device(call);

    return device && device_attention(device, call->error);
}

static bool run_type(Call *call)
{
    Device *device = call_device(call);

    return device && device_type_line(device, call->count > 1 ? call->words[1] : "", call->error);
}

/* Checked now, while the message can still name the line of the script. */
static bool can_be_typed(Call *call, const char *line)
{
    Buffer ebcdic = {0};
    bool has_codes =
        codepage_encode_line(&call->target->room->code_page, line, &ebcdic, call->error);

    buffer_free(&ebcdic);
    return has_codes;
}

static bool run_reply(Call *call)
{
    Session *session = call->session;
    bool from_user = session->has_prompt && session->depth == 0;

    if (call->count > 1) { /* the console whose prefix began the line */
        Device *console = device_named(call, call->words[1]);

        return console && device_offer_line(console, call->words[0], call->error);
    }
    if (!keyboard_console(&session->keyboard, call->target))
        return error_set(call->error, "this machine has no typewriter");
    if (!can_be_typed(call, call->words[0]))
        return false;
    words_add(&session->keyboard.held, call->words[0]);
    session->keyboard.requested &= !from_user; /* the guest may have ignored the last request */
    /* A script's line may be early for a read that is coming, so its request waits for idleness. */
    session_deliver_typing(session, from_user);
    return true;
}

const Command device_commands[] = {
    {"/", "TEXT", 1, 2, run_reply, READ_AS_TEXT, "type a line on the console typewriter",
     "If the guest is not reading, the request key is pressed for you. While it is\n"
     "reading, a line at the prompt that is not a command needs no slash.\n"},
    {"type", "DEV \"TEXT\"", 1, 2, run_type, READ_AS_TEXT,
     "queue a line for a typewriter or a display",
     "A typewriter gives it to its next read. A display types it, and presses Enter.\n"},
    {"i", "DEV", 1, 1, run_attention, READ_WITH_SYMBOLS,
     "signal attention (a typewriter's request key)", NULL},
    {"devlist", "[DEV]", 0, 1, run_devlist, READ_WITH_SYMBOLS, "list the devices", NULL},
    {"devinit", "DEV [FILE...]", 1, ANY_NUMBER, run_devinit, READ_WITH_SYMBOLS,
     "change a device's deck, tape or output file",
     "It takes the words of a device statement. With none, it loads the same again.\n"},
    {"attach", "DEV TYPE [FILE...]", 2, ANY_NUMBER, run_attach, READ_WITH_SYMBOLS, "add a device",
     "For example: attach 00C 3505 job.txt ascii eof\n"},
    {"detach", "DEV", 1, 1, run_detach, READ_WITH_SYMBOLS, "remove a device", NULL},
    {"cnslport", "[HOST:]PORT", 1, 1, run_cnslport, READ_WITH_SYMBOLS,
     "listen for telnet and tn3270 clients", NULL},
    {0},
};
