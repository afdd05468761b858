/*
 * A display's client: tn3270 (RFC 1576) with the names of RFC 1646, or TN3270E (RFC 2355). None of
 * TN3270E's functions is agreed to, because they belong to SNA and these terminals are local.
 */
#include <string.h>
#include <strings.h>

#include "devices/telnet/client.h"

enum {
    WORD_ASSOCIATE,
    WORD_CONNECT,
    WORD_DEVICE_TYPE,
    WORD_FUNCTIONS,
    WORD_IS,
    WORD_REASON,
    WORD_REJECT,
    WORD_REQUEST,
    WORD_SEND,
};

enum {
    REASON_DEVICE_IN_USE = 1,
    REASON_INVALID_NAME = 3,
    REASON_INVALID_DEVICE_TYPE = 4,
    REASON_UNSUPPORTED_REQUEST = 7,
};

enum {
    HEADER_SIZE = 5, /* all zeros, for 3270 data that needs no response */
    LONGEST_RECORD = 1 << 18,
    ALL_AGREEMENTS = 0xF, /* binary and end of record, in both directions */
};

/* The type ends with the string, or at an @. */
static bool parse_type(const char *type, TelnetTerminal *terminal)
{
    size_t length = strcspn(type, "@");

    if (strncasecmp(type, "IBM-DYNAMIC", length) == 0 && length == strlen("IBM-DYNAMIC")) {
        *terminal = (TelnetTerminal){.is_extended = true};
        return true;
    }
    if (length < strlen("IBM-3278-2") || strncasecmp(type, "IBM-327", 7) != 0 || type[8] != '-' ||
        type[9] < '1' || type[9] > '5')
        return false;
    terminal->model = (unsigned)MAX(type[9] - '0', 2);
    terminal->is_extended = type[7] == '9' || strncasecmp(type + 10, "-E", 2) == 0;
    return true;
}

static void begin_session(TelnetClient *client)
{
    if (!client->line || client->is_in_session)
        return;
    client->is_in_session = true;
    buffer_truncate(&client->input, 0);
    client->line->changed_hands(client->line->owner);
}

/* ---- tn3270 ---- */

static void explain_refusal(TelnetClient *client, const char *name)
{
    if (lines_exist(client->server, LINE_DISPLAY, name))
        client_turn_away(client, "no such display is free");
    else if (*name)
        client_turn_away(client, "no display has that number or group");
    else if (lines_exist(client->server, LINE_DISPLAY, NULL))
        client_turn_away(client, "every display is in a group; give its name as the LU name");
    else
        client_turn_away(client, "this machine has no 3270 display; use a plain telnet client");
}

bool tn3270_take_type(TelnetClient *client, const char *type)
{
    const char *at = strchr(type, '@');
    const char *name = at ? at + 1 : "";

    if (strncasecmp(type, "IBM-3287", 8) == 0) {
        client_turn_away(client, "this machine has no 3287 printer");
        return true;
    }
    if (!parse_type(type, &client->terminal))
        return false;
    client->manner = MANNER_TN3270;
    client_seat(client, lines_find_free(client, LINE_DISPLAY, name));
    if (!client->line) {
        explain_refusal(client, name);
        return true;
    }
    telnet_negotiate(client->protocol, TELNET_DO, TELNET_TELOPT_EOR);
    telnet_negotiate(client->protocol, TELNET_WILL, TELNET_TELOPT_EOR);
    telnet_negotiate(client->protocol, TELNET_DO, TELNET_TELOPT_BINARY);
    telnet_negotiate(client->protocol, TELNET_WILL, TELNET_TELOPT_BINARY);
    if (client->agreements == ALL_AGREEMENTS)
        begin_session(client);
    return true;
}

static void note_agreement(TelnetClient *client, const telnet_event_t *event)
{
    bool is_ours = event->type == TELNET_EV_DO || event->type == TELNET_EV_DONT;
    unsigned bit = (event->neg.telopt == TELNET_TELOPT_EOR ? 4U : 1U) << is_ours;

    if (event->type == TELNET_EV_DO || event->type == TELNET_EV_WILL)
        client->agreements |= bit;
    else
        client->agreements &= ~bit;
    if (client->manner != MANNER_TN3270)
        return;
    if (client->agreements == ALL_AGREEMENTS)
        begin_session(client);
    else if (client->is_in_session)
        client->connection.is_finished = true;
}

/* ---- TN3270E ---- */

static void say(TelnetClient *client, const char *words, size_t size)
{
    telnet_subnegotiation(client->protocol, TELOPT_TN3270E, words, size);
}

static void reject(TelnetClient *client, char reason)
{
    say(client, (char[]){WORD_DEVICE_TYPE, WORD_REJECT, WORD_REASON, reason}, 4);
}

static void grant_display(TelnetClient *client, const char *type, const char *name)
{
    Buffer answer = {0};

    client_seat(client, lines_find_free(client, LINE_DISPLAY, name));
    if (!client->line) {
        reject(client, !*name || lines_exist(client->server, LINE_DISPLAY, name)
                           ? REASON_DEVICE_IN_USE
                           : REASON_INVALID_NAME);
        return;
    }
    buffer_printf(&answer, "%c%c%s%c%04X", WORD_DEVICE_TYPE, WORD_IS, type, WORD_CONNECT,
                  client->line->address);
    say(client, buffer_text(&answer), answer.length);
    buffer_free(&answer);
}

/* The type may be followed by CONNECT or ASSOCIATE, and a name. */
static void take_device_request(TelnetClient *client, const char *words, size_t size)
{
    Buffer request = {0};

    buffer_append(&request, words, size);

    const char *type = buffer_text(&request);
    size_t length = strcspn(type, (char[]){WORD_CONNECT, '\0'});
    bool has_name = length < size;

    if (has_name)
        request.bytes[length] = '\0';
    if (!parse_type(type, &client->terminal))
        reject(client, REASON_INVALID_DEVICE_TYPE);
    else if (has_name && words[length] == WORD_ASSOCIATE)
        reject(client, REASON_UNSUPPORTED_REQUEST);
    else
        grant_display(client, type, type + length + has_name);
    buffer_free(&request);
}

static void take_subnegotiation(TelnetClient *client, const char *words, size_t size)
{
    if (size < 2 || client->manner != MANNER_TN3270E)
        return;
    if (words[0] == WORD_DEVICE_TYPE && words[1] == WORD_REQUEST) {
        take_device_request(client, words + 2, size - 2);
    } else if (words[0] == WORD_FUNCTIONS && size > 2) {
        say(client, (char[]){WORD_FUNCTIONS, WORD_REQUEST}, 2);
    } else if (words[0] == WORD_FUNCTIONS) {
        if (words[1] == WORD_REQUEST)
            say(client, (char[]){WORD_FUNCTIONS, WORD_IS}, 2);
        begin_session(client);
    }
}

/* A client that gives up TN3270E starts again with its terminal type. */
static void switch_tn3270e(TelnetClient *client, bool on)
{
    client_seat(client, NULL);
    client->manner = on ? MANNER_TN3270E : MANNER_PLAIN;
    if (on)
        say(client, (char[]){WORD_SEND, WORD_DEVICE_TYPE}, 2);
    else if (client->offers_type)
        telnet_ttype_send(client->protocol);
}

void tn3270_negotiate(TelnetClient *client, const telnet_event_t *event)
{
    uint8_t option = event->neg.telopt;

    if (option == TELNET_TELOPT_BINARY || option == TELNET_TELOPT_EOR)
        note_agreement(client, event);
    else if (option == TELOPT_TN3270E && event->type == TELNET_EV_WILL)
        switch_tn3270e(client, true);
    else if (option == TELOPT_TN3270E && client->manner == MANNER_TN3270E)
        switch_tn3270e(client, false);
}

/* ---- Records ---- */

static void end_record(TelnetClient *client)
{
    const Buffer *record = &client->input;
    size_t header = client->manner == MANNER_TN3270E ? HEADER_SIZE : 0;

    if (client->is_in_session && record->length > header && (!header || record->bytes[0] == 0))
        client->line->received(client->line->owner, record->bytes + header,
                               record->length - header);
    buffer_truncate(&client->input, 0);
}

void tn3270_handle(TelnetClient *client, const telnet_event_t *event)
{
    if (event->type == TELNET_EV_SUBNEGOTIATION && event->sub.telopt == TELOPT_TN3270E)
        take_subnegotiation(client, event->sub.buffer, event->sub.size);
    else if (event->type == TELNET_EV_IAC && event->iac.cmd == TELNET_EOR)
        end_record(client);
    else if (event->type == TELNET_EV_DATA)
        buffer_append(&client->input, event->data.buffer, event->data.size);
    if (client->input.length > LONGEST_RECORD)
        client->connection.is_finished = true;
}

const TelnetTerminal *telnet_line_terminal(const TelnetLine *line)
{
    return line->client && line->client->is_in_session ? &line->client->terminal : NULL;
}

void telnet_line_send_record(TelnetLine *line, const Buffer *record)
{
    TelnetClient *client = line->client;

    if (!telnet_line_terminal(line) || outside_is_repeating(client->server->outside))
        return;
    if (client->manner == MANNER_TN3270E)
        telnet_send(client->protocol, (char[HEADER_SIZE]){0}, HEADER_SIZE);
    telnet_send(client->protocol, buffer_text(record), record->length);
    telnet_iac(client->protocol, TELNET_EOR);
    client_flush(client);
}
