/* What the files that answer the page's requests share. All of it is on the machine's thread. */
#pragma once

#include "web/message.h"
#include "web/panel.h"
#include "web/paper.h"
#include "web/server.h"
#include "web/web.h"

/* The other rolls are named by the addresses of their devices. */
#define PROGRAM_ROLL "program"
#define MESSAGE_ROLL "messages"

typedef struct ProgramDesk {
    bool is_hosted;
    const char *const *paths;
    size_t path_count;
    json_t *diagnostics;    /* or NULL */
    uint64_t outcome_count; /* of instructions, at which the program had its outcome */
    bool wants_run;
    json_t *run_request; /* the last, or NULL */
    json_t *outcome;     /* or NULL */

    Words typed;
    char *line; /* the last that was read */
    bool has_ended_input;
    bool is_reading;
} ProgramDesk;

struct Web {
    Server *server;
    Buffer address;
    bool stays;
    bool has_mail;
    Session *session; /* NULL while a program cannot be built */
    unsigned run;     /* it changes when the papers begin again */
    Lamps lamps;
    Papers papers;
    Words uploads;
    uint64_t uploaded; /* bytes */
    ProgramDesk program;
};

typedef bool Service(Web *web, const json_t *request, json_t *answer, Error *error);

/* commands.c. The words end with NULL. A failure does not end the session. */
bool web_command(Web *web, const char *const *list, Error *error);
Service serve_command, serve_show;

/* devices.c and screen.c. NULL if there is no such thing as the wish names. */
json_t *describe_devices(const Target *target);
json_t *describe_card(const Target *target, const json_t *wish);
json_t *describe_screen(const Target *target, const json_t *wish);
Service serve_upload, serve_reload, serve_attach;

/* debugger.c */
json_t *describe_debugger(const Session *session, const json_t *wish);
Service serve_move, serve_trap;

/* program.c */
Service serve_sources, serve_save, serve_diagnostics, serve_run, serve_input;
json_t *describe_program(const Web *web);
void program_desk_free(ProgramDesk *program);

/* view.c */
Service serve_view;
