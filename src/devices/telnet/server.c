/* Connections, from their first negotiation until they close. */
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/socket.h>

#include "devices/telnet/client.h"

enum {
    MOST_CLIENTS = 256,
    MOST_UNSENT = 4 << 20, /* a client that falls this far behind is dropped */
    SECONDS_TO_SPEAK = 1,  /* after which a client is taken for a plain socket */
    SECONDS_TO_NEGOTIATE = 30,
};

static const telnet_telopt_t telnet_options[] = {
    {TELNET_TELOPT_TTYPE, TELNET_WONT, TELNET_DO},
    {TELOPT_TN3270E, TELNET_WONT, TELNET_DO},
    {TELNET_TELOPT_BINARY, TELNET_WILL, TELNET_DO},
    {TELNET_TELOPT_EOR, TELNET_WILL, TELNET_DO},
    {-1, 0, 0},
};

/* ---- One client ---- */

void client_turn_away(TelnetClient *client, const char *reason)
{
    telnet_printf(client->protocol, "Ferrite: %s\n", reason);
    client->connection.is_finished = true;
}

static void take_option(TelnetClient *client, const telnet_event_t *event)
{
    if (event->type != TELNET_EV_WILL || event->neg.telopt != TELNET_TELOPT_TTYPE) {
        tn3270_negotiate(client, event);
        return;
    }
    client->offers_type = true;
    if (client->manner == MANNER_PLAIN)
        telnet_ttype_send(client->protocol);
}

static void handle_protocol(telnet_t *protocol, telnet_event_t *event, void *owner)
{
    TelnetClient *client = owner;

    (void)protocol;
    if (client->connection.is_finished)
        return;
    switch (event->type) {
    case TELNET_EV_SEND:
        buffer_append(&client->connection.unsent, event->data.buffer, event->data.size);
        break;
    case TELNET_EV_WILL:
    case TELNET_EV_WONT:
    case TELNET_EV_DO:
    case TELNET_EV_DONT:
        take_option(client, event);
        break;
    case TELNET_EV_TTYPE:
        if (event->ttype.cmd == TELNET_TTYPE_IS && client->manner == MANNER_PLAIN &&
            !tn3270_take_type(client, event->ttype.name))
            typing_take_type(client, event->ttype.name);
        break;
    case TELNET_EV_ERROR:
    case TELNET_EV_COMPRESS: /* such a stream could swell without limit, and none was agreed to */
        client->connection.is_finished = true;
        break;
    default:
        (client->manner == MANNER_PLAIN ? typing_handle : tn3270_handle)(client, event);
    }
}

static void drop_client(TelnetClient *client)
{
    TelnetServer *server = client->server;

    for (size_t i = 0; i < server->clients.count; i++)
        if (server->clients.items[i] == client)
            server->clients.items[i] = server->clients.items[--server->clients.count];
    client_seat(client, NULL);
    alarm_cancel(&client->patience);
    connection_close(&client->connection, server->outside);
    telnet_free(client->protocol);
    buffer_free(&client->input);
    free(client);
}

/* Only for a handler, since a line's device hears that its client has gone. */
static void settle_client(TelnetClient *client)
{
    client_flush(client);
    if (client->connection.is_finished)
        drop_client(client);
}

static void serve_client(void *owner, int events)
{
    TelnetClient *client = owner;
    char bytes[1 << 14];

    (void)events;
    telnet_recv(client->protocol, bytes,
                connection_receive(&client->connection, bytes, sizeof bytes));
    settle_client(client);
}

void client_flush(TelnetClient *client)
{
    Connection *connection = &client->connection;

    if (connection->unsent.length > MOST_UNSENT)
        connection->is_finished = true;
    connection_flush(connection, client->server->outside, serve_client, client);
}

static void lose_patience(void *owner)
{
    TelnetClient *client = owner;
    bool is_plain = client->manner == MANNER_PLAIN;

    if (is_plain ? client->line != NULL : client->is_in_session)
        return;
    if (client->is_late)
        client_turn_away(client, "the negotiation took too long");
    else
        alarm_set(&client->patience, SECONDS_TO_NEGOTIATE * NANOSECONDS_PER_SECOND);
    if (is_plain && !client->is_late)
        typing_seat(client, "");
    client->is_late = true;
    settle_client(client);
}

/* ---- The server ---- */

static uint32_t host_of(int descriptor)
{
    struct sockaddr_in peer = {0};
    socklen_t size = sizeof peer;
    bool known = getpeername(descriptor, (struct sockaddr *)&peer, &size) == 0;

    return known && peer.sin_family == AF_INET ? ntohl(peer.sin_addr.s_addr) : 0;
}

/* A plain socket never negotiates, so where there are only typewriters it is seated at once. */
static void greet(TelnetClient *client)
{
    bool has_displays = lines_exist(client->server, LINE_DISPLAY, NULL);

    if (client->server->clients.count > MOST_CLIENTS) {
        client_turn_away(client, "there are too many clients");
        return;
    }
    if (!has_displays && !lines_find_free(client, LINE_TYPEWRITER, NULL)) {
        client_turn_away(client, "no typewriter is free");
        return;
    }
    if (has_displays)
        telnet_negotiate(client->protocol, TELNET_DO, TELOPT_TN3270E);
    telnet_negotiate(client->protocol, TELNET_DO, TELNET_TELOPT_TTYPE);
    if (has_displays || !typing_seat(client, ""))
        alarm_set(&client->patience, SECONDS_TO_SPEAK * NANOSECONDS_PER_SECOND);
}

static void accept_client(void *owner, int events)
{
    TelnetServer *server = owner;
    int descriptor = listener_accept(&server->listener);
    int on = 1;

    (void)events;
    if (descriptor < 0)
        return;
    setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    setsockopt(descriptor, SOL_SOCKET, SO_KEEPALIVE, &on, sizeof on);

    TelnetClient *client = memory_allocate(1, sizeof *client);

    *client = (TelnetClient){
        .server = server,
        .connection = {.is_open = true, .descriptor = descriptor},
        .host = host_of(descriptor),
        .protocol = telnet_init(telnet_options, handle_protocol, 0, client),
        .patience = {.outside = server->outside, .ring = lose_patience, .owner = client},
    };
    if (!client->protocol)
        abort();
    ARRAY_PUSH(&server->clients, client);
    greet(client);
    settle_client(client);
}

TelnetServer *telnet_server_create(Outside *outside)
{
    TelnetServer *server = memory_allocate(1, sizeof *server);

    server->outside = outside;
    return server;
}

bool telnet_server_listen(TelnetServer *server, const char *endpoint, Error *error)
{
    if (!listener_move(&server->listener, server->outside, endpoint, error))
        return false;
    outside_watch(server->outside,
                  (Watch){server->listener.descriptor, POLLIN, accept_client, server});
    return true;
}

void telnet_server_destroy(TelnetServer *server)
{
    if (!server)
        return;
    for (size_t i = server->clients.count; i-- > 0;)
        drop_client(server->clients.items[i]);
    listener_close(&server->listener, server->outside);
    free((void *)server->clients.items);
    free((void *)server->lines.items);
    free(server);
}

void telnet_server_offer(TelnetServer *server, TelnetLine *line)
{
    ARRAY_PUSH(&server->lines, line);
}

void telnet_server_withdraw(TelnetServer *server, TelnetLine *line)
{
    size_t kept = 0;

    if (line->client) {
        line->client->is_in_session = false; /* the device is past caring */
        drop_client(line->client);
    }
    for (size_t i = 0; i < server->lines.count; i++)
        if (server->lines.items[i] != line)
            server->lines.items[kept++] = server->lines.items[i];
    server->lines.count = kept;
}
