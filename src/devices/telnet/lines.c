/* Which client has which line. */
#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "devices/telnet/client.h"

static bool is_named(const TelnetLine *line, const char *name)
{
    char *end;
    unsigned long address = strtoul(name, &end, 16);

    return strcasecmp(line->guard.group, name) == 0 || (*name && !*end && address == line->address);
}

static bool fits(const TelnetLine *line, LineKind kind, const char *name)
{
    return (line->typed ? LINE_TYPEWRITER : LINE_DISPLAY) == kind &&
           (!name || is_named(line, name));
}

bool lines_exist(const TelnetServer *server, LineKind kind, const char *name)
{
    for (size_t i = 0; i < server->lines.count; i++)
        if (fits(server->lines.items[i], kind, name))
            return true;
    return false;
}

TelnetLine *lines_find_free(const TelnetClient *client, LineKind kind, const char *name)
{
    const TelnetServer *server = client->server;

    for (size_t i = 0; i < server->lines.count; i++) {
        TelnetLine *line = server->lines.items[i];

        if ((!line->client || line->client == client) && fits(line, kind, name) &&
            ((client->host ^ line->guard.network) & line->guard.mask) == 0)
            return line;
    }
    return NULL;
}

void client_seat(TelnetClient *client, TelnetLine *line)
{
    TelnetLine *old = client->line;
    bool was_in_session = client->is_in_session;

    if (old)
        old->client = NULL;
    client->line = line;
    client->is_in_session = false;
    buffer_truncate(&client->input, 0);
    if (old && was_in_session)
        old->changed_hands(old->owner);
    if (line)
        line->client = client;
}

static bool parse_host(const char *word, uint32_t *host, Error *error)
{
    struct in_addr address;

    if (inet_pton(AF_INET, word, &address) != 1)
        return error_set(error, "'%s' is not an IPv4 address or mask", word);
    *host = ntohl(address.s_addr);
    return true;
}

bool telnet_guard_parse(TelnetGuard *guard, DeviceArguments words, Error *error)
{
    const char *group = words.count && strcmp(words.words[0], "*") != 0 ? words.words[0] : "";

    *guard = (TelnetGuard){.mask = words.count > 1 ? UINT32_MAX : 0};
    if (words.count > 3)
        return error_set(error, "unexpected '%s' after GROUP ADDRESS MASK", words.words[3]);
    if (snprintf(guard->group, sizeof guard->group, "%s", group) >= (int)sizeof guard->group)
        return error_set(error, "the name of the terminal group '%s' is too long", group);
    return (words.count < 2 || parse_host(words.words[1], &guard->network, error)) &&
           (words.count < 3 || parse_host(words.words[2], &guard->mask, error));
}
