/*
 * The machine room in a browser.
 *
 * The page asks and the program answers; nothing is ever sent unasked, so a slow or closed browser
 * costs nothing. The server's threads (server.h) touch no machine. They leave each request in a
 * mailbox, and the machine's own thread answers it between two runs, as the session's Visitor.
 * What changes the machine is a console command, and so is journalled like any other.
 */
#pragma once

#include "asm/diagnostics.h"
#include "console/session.h"
#include "hosted/host.h"

typedef struct Web Web;

/*
 * Listens on "PORT" (loopback) or "HOST:PORT"; port 0 is any that is free. If it `stays`, a session
 * that it has joined lasts until someone quits.
 */
Web *web_open(const char *endpoint, bool stays, Error *error);
void web_close(Web *web);

/* With the token. */
const char *web_address(const Web *web);

/* It leaves before the session is closed, and may then join another. */
void web_join(Web *web, Session *session);
void web_leave(Web *web);

/* ---- For `ferrite run` ---- */

/* The page may read and replace these files, whose names must outlast it. */
void web_offer_sources(Web *web, const char *const *paths, size_t count);
void web_show_diagnostics(Web *web, const Diagnostics *diagnostics);

/* Begins a history, with the breakpoints and the hold that the page has asked for. */
void web_begin_program(Web *web);
void web_show_outcome(Web *web, Outcome outcome, const char *report);

/* With no session, serves the page until it asks for a run, a signal comes or the time is up. */
void web_await_run(Web *web, int signals, uint64_t deadline);

/* Whether the page has asked for the program to be built and run again. It is told only once. */
bool web_take_run(Web *web);

/*
 * A line that was typed for the program, which lasts until the next call. READ_PUT_OFF means that
 * there is none yet, and the page then asks for one.
 */
ReadResult web_read_line(Web *web, const char **line);

/* Whether a request is waiting for the current instruction to end. */
bool web_has_orders(Web *web);
