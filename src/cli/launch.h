/* What the subcommands that run a machine share: their options, and the way to a session. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "cli/equipment.h"
#include "cli/options.h"
#include "console/config.h"
#include "console/script.h"
#include "console/session.h"
#include "web/web.h"

/* One --script or -e, in the order given. */
typedef struct ScriptSource {
    bool is_file;
    const char *text;
} ScriptSource;

typedef struct LoadUnit {
    bool is_given;
    uint16_t address;
} LoadUnit;

typedef struct Launch {
    Strings operands;
    Config config; /* --machine and --storage land here, and so override a file */
    Equipment equipment;
    Engine engine;
    ClockKind clock;
    SessionOptions session;
    ARRAY(ScriptSource) script_sources;
    Script startup; /* carried out first, and leniently */
    Script script;
    LoadUnit load_unit;
    const char *web_endpoint; /* NULL without --web */
    Web *web;
} Launch;

/* As options_parse, with the machine's options after `own`. launch_free follows in any case. */
bool launch_parse(Launch *launch, const Subcommand *subcommand, Syntax own, char *const *arguments,
                  ExitStatus *status);

/* Carries out --web, unless that has been done. False after saying what failed. */
bool launch_serve(Launch *launch);

/* Reads the scripts and builds the machine of launch->config. NULL after saying what failed. */
Session *launch_open(Launch *launch);

/* Carries out --restore, --record and --replay. launch_run begins with it. */
void launch_begin_history(const Launch *launch, Session *session);

/* Loads from the load unit, runs the scripts, attends the session and closes it. It may be NULL. */
ExitStatus launch_run(Launch *launch, Session *session);
void launch_free(Launch *launch);

OptionTaker option_load_unit; /* LoadUnit */
