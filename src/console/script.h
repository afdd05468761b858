/* Commands in order, and what their failures mean. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "console/session.h"

typedef struct ScriptLine {
    char *text;
    char *place; /* for messages */
} ScriptLine;

typedef ARRAY(ScriptLine) Script;

void script_add_line(Script *script, const char *place, const char *text);
bool script_add_file(Script *script, const char *path, Error *error);
void script_free(Script *script);

/* Says what failed. With no user to put it right, that ends the session. */
void session_fail(Session *session, Ending ending, const char *message);

/* These report their own failures, and return false if what follows should not be carried out. */
bool script_run(Session *session, const Script *script);
bool script_run_line(Session *session, const char *place, const char *text);

/* A Hercules start-up script, which goes on after a failure and shows its `*` comments. */
bool script_run_leniently(Session *session, const Script *script);

/* Carries out what the automatic operator has called for. Returns true if there was anything. */
bool script_run_automatic(Session *session);

/* False if scripts within scripts have gone as deep as they may. */
bool script_may_nest(const Session *session);
