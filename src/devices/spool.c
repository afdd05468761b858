#include "devices/spool.h"

#include <poll.h>

enum {
    MOST_WAITING = 64 << 20
};

static void accept_client(void *owner, int events);
static void serve_client(void *owner, int events);

/* The next client stays in the host's queue until this one has gone. */
static void watch(Spool *spool)
{
    int listening = spool->listener.descriptor;

    if (spool->connection.is_open) {
        outside_unwatch(spool->outside, listening);
        connection_flush(&spool->connection, spool->outside, serve_client, spool);
    } else {
        outside_watch(spool->outside, (Watch){listening, POLLIN, accept_client, spool});
    }
}

static void serve_client(void *owner, int events)
{
    Spool *spool = owner;
    Connection *connection = &spool->connection;
    char ignored[256];

    (void)events;
    connection_receive(connection, ignored, sizeof ignored);
    if (connection->is_finished) {
        Buffer unsent = connection->unsent;

        connection->unsent = (Buffer){0};
        connection_close(connection, spool->outside);
        connection->unsent = unsent;
    }
    watch(spool);
}

static void accept_client(void *owner, int events)
{
    Spool *spool = owner;

    (void)events;
    spool->connection.descriptor = listener_accept(&spool->listener);
    spool->connection.is_open = spool->connection.descriptor >= 0;
    watch(spool);
}

bool spool_open(Spool *spool, Outside *outside, const char *endpoint, Error *error)
{
    if (!endpoint)
        return error_set(error, "'sockdev' needs a PORT, HOST:PORT or path of a socket");
    if (!listener_move(&spool->listener, outside, endpoint, error))
        return false;
    spool->outside = outside;
    watch(spool);
    return true;
}

bool spool_write(Spool *spool, const Buffer *text, Error *error)
{
    if (outside_is_repeating(spool->outside))
        return true;
    if (spool->connection.unsent.length > MOST_WAITING)
        return error_set(error, "%s: %d MB are waiting for a client", spool->listener.endpoint,
                         MOST_WAITING >> 20);
    buffer_append(&spool->connection.unsent, buffer_text(text), text->length);
    watch(spool);
    return true;
}

void spool_close(Spool *spool)
{
    if (!spool->listener.endpoint)
        return;
    if (!spool->connection.is_open) /* one may have come since the machine last looked */
        accept_client(spool, POLLIN);
    watch(spool);
    if (spool->connection.unsent.length)
        outside_notice(spool->outside, "%s: no client took the last %zu bytes that were printed",
                       spool->listener.endpoint, spool->connection.unsent.length);
    connection_close(&spool->connection, spool->outside);
    listener_close(&spool->listener, spool->outside);
}
