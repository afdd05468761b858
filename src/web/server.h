/* HTTP, by CivetWeb and on its threads: the page's files, and requests for the mailbox. */
#pragma once

#include <stdatomic.h>

#include "web/guard.h"
#include "web/mailbox.h"

enum {
    LARGEST_MESSAGE = 4 << 20, /* bytes */
    LARGEST_UPLOAD = 256 << 20,
};

typedef struct Web Web;

/* A kind of request, by POST. A table ends with a row that has no name. */
typedef struct Route {
    const char *name;
    /* On the machine's thread. It may add to `answer`. */
    bool (*serve)(Web *web, const json_t *request, json_t *answer, Error *error);
    bool only_looks;
    bool needs_machine;
    /* The body is a file, and the request has its "path" and the query's "device". */
    bool takes_file;
} Route;

typedef struct Server {
    Guard guard;
    Mailbox mailbox;
    const Route *routes;
    struct mg_context *context;
    atomic_uint answering; /* threads that have a letter */
} Server;

Server *server_start(const char *endpoint, const Route *routes, Error *error);

/*
 * Refuses all further letters. CivetWeb would take seconds to stop, so its threads and the Server
 * are left to end with the process.
 */
void server_retire(Server *server);
