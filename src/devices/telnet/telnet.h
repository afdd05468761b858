/*
 * The telnet server. Typewriters and displays offer lines. A client gets the first free line of its
 * kind, or the one that it names: "ansi@001F", "IBM-3278-2@GROUP", or by TN3270E.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/error.h"
#include "core/outside.h"
#include "devices/device.h"

typedef struct TelnetServer TelnetServer;

/* Which clients may have a line. */
typedef struct TelnetGuard {
    char group[16];   /* unless it is empty, a client has to ask for this line */
    uint32_t network; /* a client's IPv4 address has to match this under the mask */
    uint32_t mask;
} TelnetGuard;

/* What a 3270 client says that it is. */
typedef struct TelnetTerminal {
    unsigned model;   /* 2 to 5; or 0, and only a query tells its size */
    bool is_extended; /* it takes structured fields and extended attributes */
} TelnetTerminal;

/* Embedded in its device. Its functions are called only from a watch's handler. */
typedef struct TelnetLine {
    uint16_t address;
    TelnetGuard guard;
    void *owner;
    /* A typewriter has the first function, and a display has the other two. */
    void (*typed)(void *owner, const char *line);
    void (*received)(void *owner, const uint8_t *record, size_t size);
    void (*changed_hands)(void *owner);
    struct TelnetClient *client;
} TelnetLine;

TelnetServer *telnet_server_create(Outside *outside);
void telnet_server_destroy(TelnetServer *server);
bool telnet_server_listen(TelnetServer *server, const char *endpoint, Error *error);

void telnet_server_offer(TelnetServer *server, TelnetLine *line);
void telnet_server_withdraw(TelnetServer *server, TelnetLine *line);

/* Reads GROUP, ADDRESS and MASK, each optional. A group of `*` is none. */
bool telnet_guard_parse(TelnetGuard *guard, DeviceArguments words, Error *error);

/* Sends UTF-8. False if the line has no client, or is about to lose it. */
bool telnet_line_send_text(TelnetLine *line, const char *text, size_t size);

/* NULL unless a display's client has finished negotiating. */
const TelnetTerminal *telnet_line_terminal(const TelnetLine *line);

/* Sends a 3270 command with its data, if there is such a client. */
void telnet_line_send_record(TelnetLine *line, const Buffer *record);
