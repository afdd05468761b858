/* A typewriter's client, which sends and receives lines of text. */
#include <string.h>

#include "devices/telnet/client.h"

enum {
    LONGEST_TYPED_LINE = 4096,
    DELETE = 0x7F,
};

bool typing_seat(TelnetClient *client, const char *name)
{
    TelnetLine *line = lines_find_free(client, LINE_TYPEWRITER, name);

    if (line && line != client->line) {
        client_seat(client, line);
        telnet_printf(client->protocol, "Ferrite: connected to device %04X\n", line->address);
    }
    return line != NULL;
}

static bool seat_or_turn_away(TelnetClient *client, const char *name)
{
    if (typing_seat(client, name))
        return true;
    client_turn_away(client, lines_exist(client->server, LINE_DISPLAY, NULL)
                                 ? "no such typewriter is free; a display needs a tn3270 client"
                                 : "no such typewriter is free");
    return false;
}

void typing_take_type(TelnetClient *client, const char *type)
{
    const char *at = strchr(type, '@');

    if (at || !client->line)
        seat_or_turn_away(client, at ? at + 1 : "");
}

static void erase_character(Buffer *typing)
{
    size_t length = typing->length;

    while (length && (typing->bytes[--length] & 0xC0) == 0x80)
        continue;
    buffer_truncate(typing, length);
}

/* Clients end a line with CR LF, CR NUL or LF alone. */
static void take_typing(TelnetClient *client, uint8_t byte)
{
    bool ends_line = byte == '\r' || (byte == '\n' && !client->after_return);

    client->after_return = byte == '\r';
    if (ends_line) {
        client->line->typed(client->line->owner, buffer_text(&client->input));
        buffer_truncate(&client->input, 0);
    } else if (byte == '\b' || byte == DELETE) {
        erase_character(&client->input);
    } else if ((byte >= ' ' || byte == '\t') && client->input.length < LONGEST_TYPED_LINE) {
        buffer_append_byte(&client->input, byte);
    }
}

void typing_handle(TelnetClient *client, const telnet_event_t *event)
{
    uint8_t command = event->type == TELNET_EV_IAC ? event->iac.cmd : 0;

    if (event->type == TELNET_EV_DATA && (client->line || seat_or_turn_away(client, "")))
        for (size_t i = 0; i < event->data.size; i++)
            take_typing(client, (uint8_t)event->data.buffer[i]);
    else if (command == TELNET_EC)
        erase_character(&client->input);
    else if (command == TELNET_EL || command == TELNET_IP)
        buffer_truncate(&client->input, 0);
}

bool telnet_line_send_text(TelnetLine *line, const char *text, size_t size)
{
    TelnetClient *client = line->client;

    if (!client || outside_is_repeating(client->server->outside))
        return client != NULL;
    for (size_t i = 0; i < size; i++) {
        if (text[i] == '\n')
            telnet_send(client->protocol, "\r", 1);
        telnet_send(client->protocol, &text[i], 1);
    }
    client_flush(client);
    return !client->connection.is_finished;
}
