/* Listening sockets. None of them, and no connection to one, ever blocks. */
#pragma once

#include <stdbool.h>

#include "core/error.h"
#include "core/outside.h"

/* A zeroed one is closed. */
typedef struct Listener {
    char *endpoint;
    int descriptor;
} Listener;

/* The endpoint is "PORT" (on loopback), "HOST:PORT", or a path with a slash for a Unix socket. */
bool listener_open(Listener *listener, const char *endpoint, Error *error);

/* The same in place of where it listens now, if that is elsewhere. A failure changes nothing. */
bool listener_move(Listener *listener, Outside *outside, const char *endpoint, Error *error);
void listener_close(Listener *listener, Outside *outside);

/* Returns the connection, or -1. */
int listener_accept(const Listener *listener);

/* After a call on a connection has failed: true if it only has to be tried again. */
bool connection_is_only_slow(void);

/* A connection with what is still to be sent on it. A zeroed one is closed. */
typedef struct Connection {
    bool is_open;
    bool is_finished; /* it has failed or ended, and its handler should close it */
    int descriptor;
    Buffer unsent;
} Connection;

/* Returns how many bytes had come. */
size_t connection_receive(Connection *connection, void *bytes, size_t size);

/* Sends what it can. The handler is called when there is more to do, or it is finished. */
void connection_flush(Connection *connection, Outside *outside, WatchHandler *handler, void *owner);
void connection_close(Connection *connection, Outside *outside);
