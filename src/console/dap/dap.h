/*
 * The Debug Adapter Protocol, on standard input and output. While it is open, whatever the process
 * prints becomes output events, and its standard input is the launch request's `input`.
 */
#pragma once

#include "console/session.h"
#include "console/words.h"

typedef struct Dap Dap;

Dap *dap_open(Error *error);

/* Appends the request's options, and its program unless one is known. False if none comes. */
bool dap_await_launch(Dap *dap, bool has_program, Words *arguments);

/* The program is held at its entry. This returns when the session has ended. */
void dap_serve(Dap *dap, Session *session, bool stops_at_entry);

/* Tells the editor how the run ended, and waits for it to leave. False if the stream was bad. */
bool dap_close(Dap *dap, int status, Error *error);
