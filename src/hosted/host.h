/* What a supervisor needs from whoever runs it. */
#pragma once

#include "core/error.h"
#include "core/state.h"

typedef enum Outcome {
    OUTCOME_RETURNED,    /* with a return code of zero */
    OUTCOME_RETURN_CODE, /* with another */
    OUTCOME_ABEND,
    OUTCOME_BAD_FILE,
} Outcome;

typedef enum ReadResult {
    READ_DONE,
    READ_AT_END,
    READ_FAILED,
    READ_PUT_OFF, /* the run is being stopped; the program asks again if it goes on */
} ReadResult;

typedef struct Host {
    void *context;
    /* Waits for a line of standard input, which lasts until the next call. */
    ReadResult (*read_line)(void *context, const char **line, Error *error);
    /* NULL, or takes each source line before it runs. */
    void (*trace)(void *context, const char *line);
    /* The files are closed and the machine has stopped. `report` may be empty. */
    void (*ended)(void *context, Outcome outcome, const char *report, uint32_t blamed_address);
    /* The host's own part of the state. */
    void (*walk_state)(void *context, StateWalk *walk);
} Host;
