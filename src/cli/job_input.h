/* The standard input of `ferrite run`, as journals and snapshots need it. */
#pragma once

#include "console/line_input.h"
#include "console/session.h"
#include "console/words.h"
#include "hosted/host.h"
#include "web/web.h"

/* Enough of some lines to know them again. */
typedef struct LinesRead {
    uint64_t count;
    uint64_t first_digest;
    uint64_t digest;
} LinesRead;

/* Empty when zeroed. */
typedef struct JobInput {
    LineInput lines;
    LineInput *source; /* those, or the session's if commands come the same way */
    LinesRead read;    /* by the program, before a snapshot too */
    bool has_begun;    /* to give the program lines in this process */
    LinesRead seen;    /* until then */
    Words held;        /* those lines */
    Buffer answer;     /* the last, as the journal has it */
    Web *web;          /* or NULL */
    Words kept;        /* all the lines so far, while the page may ask for another run */
    size_t next_kept;
} JobInput;

/* As Host.read_line. A restored program goes on after the lines that it has had, if they come. */
ReadResult job_input_read(JobInput *input, Session *session, const char **line, Error *error);
void job_input_walk_state(JobInput *input, StateWalk *walk);

/* For another run of the program. */
void job_input_begin_again(JobInput *input);
void job_input_free(JobInput *input);
