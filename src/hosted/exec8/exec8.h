/*
 * An Executive for one program of the 1100 series, in place of EXEC 8.
 *
 * The program runs in guard mode on an ordinary processor, with a real table of bank descriptors.
 * Its requests and faults come to the host in place of interrupts. So whoever calls machine_run
 * sees a machine that simply runs the program. What it prints leaves through the machine's Outside.
 */
#pragma once

#include "hosted/exec8/host_file.h"
#include "hosted/exec8/statement.h"
#include "hosted/host.h"
#include "media/absolute.h"
#include "univac/system.h"

/* All that these point to must outlast the Executive. */
typedef struct Exec8Options {
    const Absolute *program;
    const char *name;             /* the program's, for messages */
    const ControlStatement *call; /* @XQT or a processor call; NULL for @XQT with no options */
    const HostFiles *files;
    bool is_batch;       /* a run from cards, not a demand run from a terminal */
    bool typing_is_seen; /* the user's terminal shows input, and so ends the line of a prompt */
    Host host;
} Exec8Options;

typedef struct Executive Executive;

/* Words of storage that leave the program room to grow. */
uint32_t exec8_storage_for(const Absolute *program);

/* Loads the program into a new machine, and starts it. NULL on failure. */
Executive *exec8_create(UnivacSystem *system, const Exec8Options *options, Error *error);

/* Appends where the program is, unless it has ended. */
void exec8_describe_place(const Executive *exec, Buffer *text);

/* Writes the files of a program that has not ended, and gives the machine back. */
void exec8_destroy(Executive *exec);
