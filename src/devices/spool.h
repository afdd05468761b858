/*
 * The socket under a printer. Text is kept until a client takes it, so a guest cannot tell whether
 * one is there.
 */
#pragma once

#include "devices/listener.h"

/* A zeroed one is closed. */
typedef struct Spool {
    Outside *outside;
    Listener listener;
    Connection connection; /* what it has not sent passes to the next */
} Spool;

/* Keeps any text and any client that it has. A failure changes nothing. */
bool spool_open(Spool *spool, Outside *outside, const char *endpoint, Error *error);

/* Fails only if too much is waiting. */
bool spool_write(Spool *spool, const Buffer *text, Error *error);

/* Text that no client has taken is dropped, with a notice. */
void spool_close(Spool *spool);
