/*
 * A supervisor for one program, in place of an operating system.
 *
 * The program runs on an ordinary machine, in the problem state, under a key that protects all
 * storage but its own. The new PSWs for supervisor calls and program interruptions are disabled
 * waits. The supervisor sits between the run loop and the processor: it sees such a wait, does the
 * service on the host and loads the old PSW again. So whoever calls machine_run sees a machine
 * that simply runs the program. What it prints leaves through the machine's Outside.
 */
#pragma once

#include "asm/program.h"
#include "hosted/data_definition.h"
#include "hosted/host.h"
#include "ibm/system.h"
#include "media/codepage.h"

/* All that these point to must outlast the supervisor. */
typedef struct SupervisorOptions {
    const Model *model;
    const Program *program; /* linked at supervisor_origin */
    const CodePage *page;
    const char *parm; /* or NULL */
    const DataDefinitions *definitions;
    bool carriage_control;
    bool lenient; /* the mistakes of hosted/tolerance.c are let pass */
    Host host;
} SupervisorOptions;

typedef struct Supervisor Supervisor;

/* Where to link a program for a machine with this much storage. */
uint32_t supervisor_origin(uint32_t storage_size);

/* Loads the program into a new machine, and starts it at its entry point. NULL on failure. */
Supervisor *supervisor_create(IbmSystem *system, const SupervisorOptions *options, Error *error);

/* Appends the source line that would run next, unless the program has ended or has none. */
void supervisor_describe_place(const Supervisor *supervisor, Buffer *text);

/* Completes the files of a program that has not ended, and gives the machine back. */
void supervisor_destroy(Supervisor *supervisor);
