/* What the parts of the telnet server share. */
#pragma once

#include <stddef.h>

#include <libtelnet.h>

#include "devices/alarm.h"
#include "devices/listener.h"
#include "devices/telnet/telnet.h"

enum {
    TELOPT_TN3270E = 40
};

typedef enum Manner {
    MANNER_PLAIN, /* so far as is known */
    MANNER_TN3270,
    MANNER_TN3270E,
} Manner;

typedef struct TelnetClient {
    TelnetServer *server;
    Connection connection;
    uint32_t host; /* its IPv4 address */
    telnet_t *protocol;
    TelnetLine *line;
    Alarm patience; /* with its negotiation */
    bool is_late;
    bool offers_type;
    Manner manner;
    Buffer input; /* an unfinished line or record */
    bool after_return;
    TelnetTerminal terminal;
    unsigned agreements; /* those of tn3270 that it has made */
    bool is_in_session;
} TelnetClient;

struct TelnetServer {
    Outside *outside;
    Listener listener;
    ARRAY(TelnetLine *) lines;
    ARRAY(TelnetClient *) clients;
};

/* server.c. Sends what it can. A client that has failed is dropped later, by its own handler. */
void client_flush(TelnetClient *client);
void client_turn_away(TelnetClient *client, const char *reason);

/* lines.c */
typedef enum LineKind {
    LINE_TYPEWRITER,
    LINE_DISPLAY,
} LineKind;

/* The name is empty for any line outside the groups, or NULL for any line at all. */
bool lines_exist(const TelnetServer *server, LineKind kind, const char *name);
TelnetLine *lines_find_free(const TelnetClient *client, LineKind kind, const char *name);

/* Gives up the line that the client has, and takes this one unless it is NULL. */
void client_seat(TelnetClient *client, TelnetLine *line);

/* typing.c: a typewriter's client. */
bool typing_seat(TelnetClient *client, const char *name);
void typing_take_type(TelnetClient *client, const char *type);
void typing_handle(TelnetClient *client, const telnet_event_t *event);

/* tn3270.c: a display's client. False if the terminal type is not that of a 3270. */
bool tn3270_take_type(TelnetClient *client, const char *type);
void tn3270_negotiate(TelnetClient *client, const telnet_event_t *event);
void tn3270_handle(TelnetClient *client, const telnet_event_t *event);
