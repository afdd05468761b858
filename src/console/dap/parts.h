/* An adapter's state, and what its files share. */
#pragma once

#include <jansson.h>

#include "console/dap/dap.h"
#include "console/debug/debugger.h"

enum {
    STORAGE_SCOPE = 1 /* as a variables reference; the groups of registers follow it */
};

/* The editor replaces a whole set of traps at a time: those of one file, or of one request. */
typedef struct Owned {
    char *set;
    unsigned id;
} Owned;

struct Dap {
    int streams[3];  /* the process's own standard ones */
    int captures[2]; /* files in place of standard output and error */
    Buffer incoming;
    json_t *queue; /* of requests */
    json_int_t sequence;
    bool is_closed;
    Error fault;

    json_t *launch; /* until it is answered */
    int line_offset;
    int first_column;
    bool is_launched;
    bool is_configured;
    bool stops_at_entry;
    bool has_begun;
    bool is_running;
    bool has_left;
    uint64_t told_stop;
    ARRAY(Owned) owned;

    Session *session;
    Debugger *debugger;
};

/* One request. The handler fills the body, or fails with the error set. */
typedef struct Exchange {
    Dap *dap;
    const char *command;
    json_t *arguments;
    json_t *body;
    Error error;
} Exchange;

typedef bool Handler(Exchange *exchange);

/* wire.c. The functions that send take over `body`. */
void wire_read_requests(Dap *dap);
void wire_send_event(Dap *dap, const char *event, json_t *body);
void wire_respond(Dap *dap, json_t *request, json_t *body, const char *failure);
void wire_take_capture(Dap *dap, int stream, Buffer *text);
void wire_forward_output(Dap *dap);
void wire_restore_streams(Dap *dap);

/* Bytes that are not UTF-8 become question marks. */
json_t *json_of_text(const char *text);

/* Both give nothing, as "" or 0, for a member that is missing. */
const char *text_in(const json_t *object, const char *key);
int64_t number_in(const json_t *object, const char *key);

/* views.c */
Handler dap_stack_trace, dap_scopes, dap_variables, dap_set_variable, dap_evaluate;
Handler dap_disassemble, dap_read_memory;
void add_source_place(const Dap *dap, json_t *object, const char *key, uint32_t address);

/* breakpoints.c */
Handler dap_set_breakpoints, dap_data_breakpoint_info;
const char *breakpoint_reason(const Dap *dap, unsigned id);
