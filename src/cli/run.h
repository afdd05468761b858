/* `ferrite run`: run.c has what the families share, and each has a file that builds its program. */
#pragma once

#include "cli/job_input.h"
#include "cli/launch.h"
#include "hosted/data_definition.h"
#include "hosted/exec8/host_file.h"
#include "hosted/host.h"
#include "media/codepage.h"

typedef struct Job {
    const Subcommand *subcommand;
    Launch launch;
    Strings maclibs;
    const char *listing;
    bool trace;
    bool is_debugged;
    struct Dap *editor; /* or NULL */

    /* For IBM machines. */
    const char *parm;
    const char *sysparm;
    DataDefinitions definitions;
    CodePage page;
    bool carriage_control;
    bool lenient;

    /* For the 1100/80. */
    const char *element;
    const char *call;
    HostFiles files;
    bool is_batch_run;

    Session *session;
    JobInput input;
} Job;

/* Whether writing to `path`, which may be NULL, would replace an operand or a --file. */
bool job_is_program(const Job *job, const char *path);

/* Prints them, and gives them to the page. */
ExitStatus job_show_diagnostics(const Job *job, const Diagnostics *diagnostics);

/* Builds the machine, and gives the host for its supervisor. False after saying what failed. */
bool job_open(Job *job, Host *host);

/* Runs the scripts, and then the program. Returns whether to tell where it was left. */
bool job_attend(Job *job);

/* In place of that, if no supervisor could be made. */
void job_refuse(Job *job, const Error *error);

/* Closes the session, and shows `place` unless it is empty. */
ExitStatus job_close(Job *job, const Buffer *place);

ExitStatus run_ibm(Job *job);
ExitStatus run_univac(Job *job);

/* Whether the file holds EXEC 8's words, and so is for the 1100/80. */
bool is_exec8_file(const char *path);

/* Whether it is an object file from the 1100 assembler. */
bool is_univac_object(const char *path);
