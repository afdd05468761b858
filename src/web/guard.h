/*
 * Who may ask. The token keeps out other users and programs. The Host keeps out a site whose name
 * has been made to resolve to this computer, and the Origin keeps out other sites' scripts.
 */
#pragma once

#include <netinet/in.h>
#include <stdbool.h>
#include <stdint.h>

#include "console/words.h"

enum {
    TOKEN_LENGTH = 32 /* hexadecimal digits */
};

typedef struct Guard {
    char token[TOKEN_LENGTH + 1];
    struct in_addr address; /* where to listen */
    uint16_t port;          /* until the server knows better, perhaps 0 */
    Words hosts;            /* the names of that address, the best first */
} Guard;

bool guard_init(Guard *guard, const char *endpoint, Error *error);

/* NULL if the request may go on, or else why not. Either header may be NULL. */
const char *guard_check_headers(const Guard *guard, const char *host, const char *origin);

/* What follows "/TOKEN" in a path; NULL if it does not begin so. */
const char *guard_strip_token(const Guard *guard, const char *path);
