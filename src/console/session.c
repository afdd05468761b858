#include "console/session.h"

#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "console/debug/hooks.h"
#include "console/news.h"
#include "console/report.h"
#include "console/signals.h"

enum {
    STATUS_SIGNAL_BASE = 128 /* plus the signal's number, as shells report it */
};

static const struct {
    const char *name;
    ExitStatus status;
} endings[] = {
    [ENDING_QUIT] = {"quit", STATUS_DONE},
    [ENDING_RETURNED] = {"returned", STATUS_DONE},
    [ENDING_RETURN_CODE] = {"return-code", STATUS_FAILED},
    [ENDING_ABEND] = {"abend", STATUS_FAILED},
    [ENDING_COMMAND_FAILED] = {"command-failed", STATUS_FAILED},
    [ENDING_EXPECT_FAILED] = {"expect-failed", STATUS_FAILED},
    [ENDING_LOAD_FAILED] = {"ipl-failed", STATUS_FAILED},
    [ENDING_BAD_FILE] = {"bad-file", STATUS_UNUSABLE},
    [ENDING_DIVERGED] = {"diverged", STATUS_FAILED},
    [ENDING_INSTRUCTION_LIMIT] = {"instruction-limit", STATUS_LIMIT},
    [ENDING_TIMEOUT] = {"timeout", STATUS_LIMIT},
    [ENDING_SIGNAL] = {"signal", STATUS_DONE},
};

static bool is_shown_printer(const Session *session, uint16_t address)
{
    for (size_t i = 0; i < session->shown_printers.count; i++)
        if (session->shown_printers.items[i] == address)
            return true;
    return false;
}

static void take_paper(void *context, uint16_t address, const char *text, size_t size)
{
    const Visitor *visitor = &((Session *)context)->visitor;

    if (visitor->paper)
        visitor->paper(visitor->context, address, text, size);
}

static void take_output(void *context, OutputKind kind, uint16_t address, const char *text,
                        size_t size)
{
    Session *session = context;
    const Device *device = target_device(session->target, address);
    Expectation *expectation = session->expectation;
    size_t commands_due = session->automatic.due.count;

    if (kind == OUTPUT_TERMINAL || (kind == OUTPUT_COPY && is_shown_printer(session, address)))
        terminal_write(&session->terminal, text, size);
    if (kind == OUTPUT_TERMINAL && (!device || device_class(device) != DEVICE_TYPEWRITER))
        take_paper(session, PROGRAM_PAPER, text, size);
    if (device && device_class(device) == DEVICE_TYPEWRITER &&
        !outside_is_repeating(&session->machine->outside)) {
        keyboard_hear(&session->keyboard, session->target, address, kind);
        auto_operator_read_output(&session->automatic, text, size);
    }
    transcript_append(&session->transcript, address, text, size, expectation);
    /* Stopping from here, and not when the loop next looks, gives every engine the same count. */
    if ((expectation && expectation->found) || session->automatic.due.count > commands_due ||
        session->terminal.write_error)
        machine_request_stop(session->machine, STOP_REQUESTED);
}

static void take_notice(void *context, const char *message)
{
    Session *session = context;

    terminal_message(&session->terminal, "%s", message);
}

static void take_signal(void *owner, int events)
{
    Session *session = owner;
    int number = signals_take(session->signals);

    (void)events;
    if (number == 0 || number == SIGCONT || number == SIGWINCH) {
        terminal_redraw(&session->terminal);
        return;
    }
    if (number == SIGINT && session->has_prompt) {
        session->interrupted = true;
    } else if (!session->ending) {
        session->fatal_signal = number;
        session->ending = ENDING_SIGNAL;
    }
    machine_request_stop(session->machine, STOP_REQUESTED);
}

static void take_target(Session *session, Target *target)
{
    Outside *outside = &target->machine->outside;

    session->target = target;
    session->machine = target->machine;
    target->room->hear = news_of_device;
    target->room->hearer = session;
    outside->observer = (Observer){session, take_output, take_notice, take_paper};
    outside_watch_for_operator(outside, (Watch){session->signals, POLLIN, take_signal, session});
    if (session->visitor.meet)
        session->visitor.meet(session->visitor.context);
}

Session *session_open(Target *target, const SessionOptions *options, Error *error)
{
    int signals = signals_open(error);

    if (signals < 0) {
        target->ops->destroy(target);
        return NULL;
    }

    Session *session = memory_allocate(1, sizeof *session);

    session->options = *options;
    session->has_prompt = !options->batch && isatty(STDIN_FILENO);
    session->start_time = outside_monotonic_time();
    session->deadline = options->timeout == NEVER ? NEVER : session->start_time + options->timeout;
    session->signals = signals;
    take_target(session, target);
    session->debugger = debugger_create(session);
    return session;
}

void session_replace_target(Session *session, Target *target)
{
    session->target->ops->destroy(session->target);
    take_target(session, target);
    debugger_join_target(session->debugger);
}

void session_end(Session *session, Ending ending)
{
    if (!session->ending)
        session->ending = ending;
}

void session_end_as(Session *session, const char *name)
{
    static const Ending repeatable[] = {ENDING_QUIT, ENDING_INSTRUCTION_LIMIT};

    for (size_t i = 0; i < COUNT_OF(repeatable); i++)
        if (strcmp(endings[repeatable[i]].name, name) == 0)
            session->ending = repeatable[i];
    if (strcmp(name, "stopped") == 0)
        session->halt = STOP_STOPPED;
}

const char *session_name_ending(const Session *session)
{
    if (endings[session->ending].name)
        return endings[session->ending].name;
    switch (session->halt) {
    case STOP_DISABLED_WAIT:
        return "disabled-wait";
    case STOP_BREAKPOINT:
        return "breakpoint";
    case STOP_WATCHPOINT:
        return "watchpoint";
    case STOP_REPLAY_ENDED:
        return "replay-ended";
    default:
        return "stopped";
    }
}

static void tell_ending(Session *session)
{
    if (session->ending == ENDING_INSTRUCTION_LIMIT)
        session_tell_place(session, "--limit-instructions was reached");
    else if (session->ending == ENDING_TIMEOUT)
        session_tell_place(session, "--timeout was reached");
    else if (session->ending == ENDING_SIGNAL)
        session_tell_place(session, session->fatal_signal == SIGINT ? "interrupted" : "terminated");
}

/* Returns false, having said why, if any file could not be completed. */
static bool finish_files(Session *session)
{
    Target *target = session->target;
    uint64_t elapsed = outside_monotonic_time() - session->start_time;
    Error error;
    bool complete =
        !session->options.report || report_write(session->options.report, target,
                                                 session_name_ending(session), elapsed, &error);

    if (!complete)
        terminal_message(&session->terminal, "%s", error.message);
    for (Device *device; (device = target->ops->device_at(target, 0));) {
        if (!target_detach(target, device, &error)) {
            terminal_message(&session->terminal, "%s", error.message);
            complete = false;
        }
    }
    terminal_close(&session->terminal);
    if (session->terminal.write_error)
        terminal_message(&session->terminal, "standard output: %s",
                         strerror(session->terminal.write_error));
    return complete && !session->terminal.write_error && !target->room->has_lost_output;
}

int session_close(Session *session)
{
    int status = (int)endings[session->ending].status;

    if (session->ending == ENDING_SIGNAL)
        status = STATUS_SIGNAL_BASE + session->fatal_signal;
    tell_ending(session);
    if (!finish_files(session))
        status = STATUS_UNUSABLE;
    timeline_destroy(session->timeline);
    session->target->ops->destroy(session->target);
    debugger_destroy(session->debugger);
    close(session->signals);
    free(session->shown_printers.items);
    transcript_free(&session->transcript);
    auto_operator_free(&session->automatic);
    line_input_free(&session->input);
    keyboard_free(&session->keyboard);
    symbols_free(&session->symbols);
    free(session);
    return status;
}
