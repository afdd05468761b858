/* The life of a debugging session, and the requests that move the program. */
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include "console/dap/parts.h"
#include "media/file.h"

#define OUTPUT_INTERVAL (NANOSECONDS_PER_SECOND / 20)
#define LEAVING "disconnect terminate"

static bool is_among(const json_t *request, const char *commands)
{
    return word_is_among(text_in(request, "command"), commands);
}

static bool initialize(Exchange *exchange)
{
    static const char *const features[] = {
        "supportsConfigurationDoneRequest",
        "supportsFunctionBreakpoints",
        "supportsConditionalBreakpoints",
        "supportsEvaluateForHovers",
        "supportsStepBack",
        "supportsSetVariable",
        "supportsExceptionInfoRequest",
        "supportsTerminateRequest",
        "supportsDataBreakpoints",
        "supportsReadMemoryRequest",
        "supportsDisassembleRequest",
        "supportsSteppingGranularity",
        "supportsInstructionBreakpoints",
    };
    const char *format = text_in(exchange->arguments, "pathFormat");

    if (*format && strcmp(format, "path") != 0)
        return error_set(&exchange->error, "sources are named by their paths, and not by '%s'",
                         format);
    exchange->dap->line_offset =
        json_is_false(json_object_get(exchange->arguments, "linesStartAt1"));
    exchange->dap->first_column =
        !json_is_false(json_object_get(exchange->arguments, "columnsStartAt1"));
    for (size_t i = 0; i < COUNT_OF(features); i++)
        json_object_set_new(exchange->body, features[i], json_true());
    json_object_set_new(exchange->body, "exceptionBreakpointFilters",
                        json_pack("[{ssss} {ssss} {ssss}]", "filter", "program", "label",
                                  "Program interruptions", "filter", "svc", "label",
                                  "Supervisor calls", "filter", "io", "label", "Input and output"));
    return true;
}

static bool launch(Exchange *exchange)
{
    exchange->dap->is_launched = true;
    exchange->dap->stops_at_entry |=
        json_is_true(json_object_get(exchange->arguments, "stopOnEntry"));
    return true;
}

static bool finish_configuration(Exchange *exchange)
{
    exchange->dap->is_configured = true;
    return true;
}

static bool leave(Exchange *exchange)
{
    Dap *dap = exchange->dap;

    dap->has_left |= word_is_among(exchange->command, "disconnect");
    if (dap->session)
        session_end(dap->session, ENDING_QUIT);
    return true;
}

static bool list_threads(Exchange *exchange)
{
    json_object_set_new(exchange->body, "threads",
                        json_pack("[{si ss}]", "id", 1, "name", "program"));
    return true;
}

static Motion motion_of(const Exchange *exchange)
{
    bool is_fine = word_is_among(text_in(exchange->arguments, "granularity"), "instruction");

    if (word_is_among(exchange->command, "continue reverseContinue"))
        return MOTION_RUN;
    if (word_is_among(exchange->command, "stepOut"))
        return MOTION_OUT;
    if (word_is_among(exchange->command, "next"))
        return is_fine ? MOTION_OVER_INSTRUCTION : MOTION_OVER_LINE;
    return is_fine ? MOTION_INSTRUCTION : MOTION_LINE;
}

static bool go_forward(Exchange *exchange)
{
    Dap *dap = exchange->dap;

    if (debugger_ending(dap->debugger))
        session_end(dap->session, debugger_ending(dap->debugger));
    else
        debugger_go(dap->debugger, motion_of(exchange));
    dap->is_running = true;
    json_object_set_new(exchange->body, "allThreadsContinued", json_true());
    return true;
}

static bool go_back(Exchange *exchange)
{
    return debugger_go_back(exchange->dap->debugger, motion_of(exchange), &exchange->error);
}

static bool pause_program(Exchange *exchange)
{
    if (exchange->dap->is_running)
        debugger_pause(exchange->dap->debugger);
    return true;
}

static bool describe_exception(Exchange *exchange)
{
    const Stop *stop = debugger_last_stop(exchange->dap->debugger);
    bool is_abend = stop->cause == CAUSE_ABEND;

    json_object_set_new(exchange->body, "exceptionId", json_string(is_abend ? "abend" : "catch"));
    json_object_set_new(exchange->body, "description", json_of_text(buffer_text(&stop->text)));
    json_object_set_new(exchange->body, "breakMode",
                        json_string(is_abend ? "unhandled" : "always"));
    return true;
}

static const struct {
    const char *commands;
    Handler *handle;
    bool needs_program;
} handlers[] = {
    {"initialize", initialize, false},
    {LEAVING, leave, false},
    {"threads", list_threads, false},
    {"launch attach", launch, true},
    {"configurationDone", finish_configuration, true},
    {"continue next stepIn stepOut", go_forward, true},
    {"stepBack reverseContinue", go_back, true},
    {"pause", pause_program, true},
    {"exceptionInfo", describe_exception, true},
    {"setBreakpoints setFunctionBreakpoints setInstructionBreakpoints setDataBreakpoints "
     "setExceptionBreakpoints",
     dap_set_breakpoints, true},
    {"dataBreakpointInfo", dap_data_breakpoint_info, true},
    {"stackTrace", dap_stack_trace, true},
    {"scopes", dap_scopes, true},
    {"variables", dap_variables, true},
    {"setVariable", dap_set_variable, true},
    {"evaluate", dap_evaluate, true},
    {"disassemble", dap_disassemble, true},
    {"readMemory", dap_read_memory, true},
};

static void answer(Dap *dap, size_t index)
{
    json_t *request = json_incref(json_array_get(dap->queue, index));
    Exchange exchange = {dap,
                         text_in(request, "command"),
                         json_object_get(request, "arguments"),
                         json_object(),
                         {{0}}};
    size_t row = 0;
    bool is_done = false;

    json_array_remove(dap->queue, index);
    while (row < COUNT_OF(handlers) && !is_among(request, handlers[row].commands))
        row++;
    if (row == COUNT_OF(handlers))
        error_set(&exchange.error, "'%s' is not supported", exchange.command);
    else if (handlers[row].needs_program && !dap->session)
        error_set(&exchange.error, "no program is running");
    else
        is_done = handlers[row].handle(&exchange);
    wire_respond(dap, request, exchange.body, is_done ? NULL : exchange.error.message);
    if (is_done && is_among(request, "initialize"))
        wire_send_event(dap, "initialized", NULL);
    json_decref(request);
}

/* ---- Before the program is there ---- */

static bool take_input(const char *path, Error *error)
{
    int file = open(path, O_RDONLY | O_CLOEXEC);

    if (file < 0)
        return file_error(path, error);
    dup2(file, STDIN_FILENO);
    close(file);
    return true;
}

static bool read_launch(const json_t *given, bool has_program, Words *arguments)
{
    const json_t *options = json_object_get(given, "args");
    const char *folder = text_in(given, "cwd");
    const char *input = text_in(given, "input");
    Error error;

    for (size_t i = 0; i < json_array_size(options); i++)
        if (json_is_string(json_array_get(options, i)))
            words_add(arguments, json_string_value(json_array_get(options, i)));
    if (*text_in(given, "machine")) {
        words_add(arguments, "--machine");
        words_add(arguments, text_in(given, "machine"));
    }
    if (!has_program && *text_in(given, "program")) {
        words_add(arguments, "--");
        words_add(arguments, text_in(given, "program"));
    }
    if ((!*folder || chdir(folder) == 0 || file_error(folder, &error)) &&
        (!*input || take_input(input, &error)))
        return true;
    fprintf(stderr, "ferrite: %s\n", error.message);
    return false;
}

/* Requests that need the program wait in the queue. */
bool dap_await_launch(Dap *dap, bool has_program, Words *arguments)
{
    size_t waiting = 0;

    while (!dap->has_left) {
        json_t *request = json_array_get(dap->queue, waiting);

        if (!request && dap->is_closed)
            break;
        if (!request) {
            wire_read_requests(dap);
        } else if (is_among(request, "initialize threads " LEAVING)) {
            answer(dap, waiting);
        } else if (is_among(request, "launch attach")) {
            dap->launch = json_incref(request);
            json_array_remove(dap->queue, waiting);
            return read_launch(json_object_get(request, "arguments"), has_program, arguments);
        } else if (has_program) {
            return true;
        } else {
            waiting++;
        }
    }
    return false;
}

/* ---- While it is ---- */

/* A pause must reach a search of the past, or a console command, that is under way. */
static void hear_editor(void *owner, int events)
{
    Dap *dap = owner;
    Session *session = dap->session;

    (void)events;
    wire_read_requests(dap);
    if (dap->is_closed) {
        outside_unwatch(&session->machine->outside, dap->streams[0]);
        session->interrupted = true;
    }
    for (size_t i = 0; i < json_array_size(dap->queue); i++)
        session->interrupted |= is_among(json_array_get(dap->queue, i), "pause " LEAVING);
    if (session->machine->is_running)
        machine_request_stop(session->machine, STOP_REQUESTED);
}

static void tell_stop(Dap *dap)
{
    static const char *const reasons[] = {
        [CAUSE_STEP] = "step",       [CAUSE_PAUSE] = "pause",
        [CAUSE_ENTRY] = "entry",     [CAUSE_WATCH] = "data breakpoint",
        [CAUSE_CATCH] = "exception", [CAUSE_ABEND] = "exception",
        [CAUSE_END] = "pause",       [CAUSE_HALT] = "pause",
    };
    const Stop *stop = debugger_last_stop(dap->debugger);
    char headline[256];

    if (!dap->has_begun || stop->serial == dap->told_stop || dap->session->ending)
        return;
    dap->told_stop = stop->serial;
    dap->is_running = false;
    snprintf(headline, sizeof headline, "%.*s", (int)strcspn(buffer_text(&stop->text), "\n"),
             buffer_text(&stop->text));
    wire_send_event(dap, "stopped",
                    json_pack("{ss si sb so so*}", "reason",
                              stop->cause == CAUSE_BREAK ? breakpoint_reason(dap, stop->trap)
                                                         : reasons[stop->cause],
                              "threadId", 1, "allThreadsStopped", 1, "text", json_of_text(headline),
                              "hitBreakpointIds",
                              stop->trap ? json_pack("[i]", (int)stop->trap) : NULL));
}

static void begin(Dap *dap)
{
    dap->has_begun = true;
    if (dap->stops_at_entry || debugger_meets_breakpoint(dap->debugger))
        return;
    dap->told_stop = debugger_last_stop(dap->debugger)->serial;
    dap->is_running = true;
    debugger_go(dap->debugger, MOTION_RUN);
}

void dap_serve(Dap *dap, Session *session, bool stops_at_entry)
{
    dap->session = session;
    dap->debugger = session->debugger;
    dap->stops_at_entry = stops_at_entry;
    if (dap->launch && !session->ending) {
        json_array_insert_new(dap->queue, 0, dap->launch);
        dap->launch = NULL;
    }
    outside_watch_for_operator(&session->machine->outside,
                               (Watch){dap->streams[0], POLLIN, hear_editor, dap});
    while (!session->ending) {
        RunGoal goal = RUN_GOAL_NONE;

        goal.host_deadline = outside_monotonic_time() + OUTPUT_INTERVAL;
        session->interrupted = false;
        if (!dap->has_begun && dap->is_launched && dap->is_configured)
            begin(dap);
        else if (json_array_size(dap->queue))
            answer(dap, 0);
        else if (dap->is_closed)
            session_end(session, ENDING_QUIT);
        else if (!dap->is_running || stop_is_halt(session_advance(session, goal)))
            session_sleep(session, dap->is_running ? 0 : NEVER);
        wire_forward_output(dap);
        tell_stop(dap);
    }
    outside_unwatch(&session->machine->outside, dap->streams[0]);
    dap->session = NULL;
}

/* ---- Afterwards ---- */

static void refuse_launch(Dap *dap)
{
    Buffer text = {0};

    wire_take_capture(dap, STDERR_FILENO, &text);
    fputs(buffer_text(&text), stderr);
    wire_forward_output(dap);
    wire_respond(dap, dap->launch, json_object(),
                 text.length ? buffer_text(&text) : "the program cannot be run");
    buffer_free(&text);
}

bool dap_close(Dap *dap, int status, Error *error)
{
    if (dap->launch)
        refuse_launch(dap);
    wire_forward_output(dap);
    if (dap->has_begun)
        wire_send_event(dap, "exited", json_pack("{si}", "exitCode", status));
    if (dap->sequence)
        wire_send_event(dap, "terminated", NULL);
    while (!dap->has_left && status <= STATUS_LIMIT &&
           (json_array_size(dap->queue) || !dap->is_closed)) {
        if (json_array_size(dap->queue))
            answer(dap, 0);
        else
            wire_read_requests(dap);
    }
    *error = dap->fault;
    wire_restore_streams(dap);
    for (size_t i = 0; i < dap->owned.count; i++)
        free(dap->owned.items[i].set);
    free(dap->owned.items);
    json_decref(dap->launch);
    json_decref(dap->queue);
    buffer_free(&dap->incoming);
    free(dap);
    return !*error->message;
}
