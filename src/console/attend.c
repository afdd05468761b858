#include "console/attend.h"

#include <poll.h>
#include <stdio.h>
#include <unistd.h>

#include "console/command.h"
#include "console/debug/hooks.h"
#include "console/history.h"
#include "console/line_input.h"
#include "console/script.h"

/*
 * A piped script must not race the guest, but a pipe that is merely held open must not hold it up.
 * So the machine stands still this long for the next line, and then runs until one comes.
 */
#define PIPE_PATIENCE (NANOSECONDS_PER_SECOND / 2)

typedef struct Attendant {
    Session *session;
    bool input_is_ready;
    bool has_explained_answering;
    bool has_explained_requesting;
} Attendant;

static void notice_input(void *owner, int events)
{
    Attendant *attendant = owner;

    (void)events;
    attendant->input_is_ready = true;
    machine_request_stop(attendant->session->machine, STOP_REQUESTED);
}

/* Standard input is watched only here, because it stays readable until it is read. */
static void watch_input(Attendant *attendant, bool wanted)
{
    Outside *outside = &attendant->session->machine->outside;

    if (wanted)
        outside_watch_for_operator(outside, (Watch){STDIN_FILENO, POLLIN, notice_input, attendant});
    else
        outside_unwatch(outside, STDIN_FILENO);
}

/* One stretch of running, or of sleep if the processor has halted. */
static void run_awaiting_input(Attendant *attendant)
{
    Session *session = attendant->session;

    watch_input(attendant, true);
    if (stop_is_halt(session_advance(session, RUN_GOAL_NONE)) && !attendant->input_is_ready &&
        session_goes_on(session))
        session_sleep(session, NEVER);
    watch_input(attendant, false);
}

static void advise_once(Session *session, bool *has_advised, const char *advice)
{
    if (!*has_advised)
        terminal_advise(&session->terminal, advice);
    *has_advised = true;
}

static void update_prompt(Attendant *attendant)
{
    Session *session = attendant->session;
    const Keyboard *keyboard = &session->keyboard;
    Device *asker = keyboard_asker(keyboard, session->target);
    Device *console = keyboard_console(keyboard, session->target);
    char text[128] = "ferrite> ";

    if (asker) {
        advise_once(session, &attendant->has_explained_answering,
                    "the program is waiting for a line: type it and press Enter");
        snprintf(text, sizeof text, "%03X> ", device_address(asker));
    }
    terminal_set_label(&session->terminal, text);
    if (!asker && console && session->is_idle && !keyboard->heard_typewriter) {
        snprintf(text, sizeof text,
                 "the program is waiting, perhaps for the request key: 'i %03X' presses it",
                 device_address(console));
        advise_once(session, &attendant->has_explained_requesting, text);
    }
}

static bool wait_for_key(void *context)
{
    Attendant *attendant = context;

    attendant->input_is_ready = standard_input_is_ready();
    while (!attendant->input_is_ready && session_goes_on(attendant->session)) {
        run_awaiting_input(attendant);
        update_prompt(attendant);
    }
    return session_goes_on(attendant->session);
}

static void stop_for_user(Session *session)
{
    Target *target = session->target;

    session->interrupted = false;
    session->held_by_step = false;
    if (target->ops->activity(target) == ACTIVITY_STOPPED) {
        terminal_message(&session->terminal, "'quit' leaves");
        return;
    }
    session_stop(session);
    session_tell_place(session, "stopped");
    terminal_message(&session->terminal, "'start' goes on, and 'quit' leaves");
}

static void obey_user(Session *session, const char *line)
{
    bool is_asked = keyboard_asker(&session->keyboard, session->target) != NULL;

    if (is_asked && !command_begins(session, line)) {
        words_add(&session->keyboard.held, line);
        session_deliver_typing(session, false);
    } else if (!script_run_line(session, "", line) && is_asked && session_goes_on(session) &&
               *line != '/') {
        terminal_message(&session->terminal, "if that was for the program, put / before it");
    }
}

/* A hosted program has the terminal to itself while it runs. */
static void run_program(Session *session)
{
    while (debugger_has_program(session->debugger) && session_goes_on(session) &&
           !stop_is_halt(session_advance(session, RUN_GOAL_NONE)))
        continue;
}

static void offer_prompt(Attendant *attendant)
{
    Session *session = attendant->session;
    Editor *editor = editor_create(wait_for_key, attendant);
    EditResult result = EDIT_ENTERED;
    const char *line;

    terminal_message(&session->terminal,
                     "'help' lists the commands, Ctrl-C stops the machine, and 'quit' leaves");
    session->watches_keyboard = true;
    while (!session->ending && result != EDIT_CLOSED) {
        if (session->interrupted)
            stop_for_user(session);
        update_prompt(attendant);
        result = terminal_read(&session->terminal, editor, &line);
        if (result == EDIT_ENTERED)
            obey_user(session, line);
        run_program(session);
    }
    editor_destroy(editor);
    session->watches_keyboard = false;
    session->has_prompt = false;

    Activity activity = session->target->ops->activity(session->target);

    if (!session->ending && activity != ACTIVITY_STOPPED && activity != ACTIVITY_DISABLED_WAIT)
        terminal_message(&session->terminal, "input has ended; the machine runs on until Ctrl-C");
}

static const char *next_line(Session *session, LineInput *input)
{
    const char *line;
    Error error;

    if (!line_input_next(input, &line, &error))
        session_fail(session, ENDING_BAD_FILE, error.message);
    return line;
}

static void wait_for_pipe(Attendant *attendant)
{
    Session *session = attendant->session;
    uint64_t deadline = outside_monotonic_time() + PIPE_PATIENCE;

    attendant->input_is_ready = false;
    while (!attendant->input_is_ready && session_goes_on(session)) {
        if (outside_monotonic_time() < deadline) {
            watch_input(attendant, true);
            session_sleep(session, deadline);
            watch_input(attendant, false);
        } else {
            run_awaiting_input(attendant);
        }
    }
}

static void obey_pipe(Attendant *attendant)
{
    Session *session = attendant->session;
    LineInput *input = &session->input;
    char place[64];

    while (session_goes_on(session)) {
        const char *line = next_line(session, input);

        snprintf(place, sizeof place, STANDARD_INPUT_NAME ":%zu", input->line_number);
        if (line) {
            /* Input may never end or pause, so signals and the time limit are looked at here. */
            if (script_run_line(session, place, line))
                session_sleep(session, 0);
        } else if (input->closed) {
            break;
        } else {
            wait_for_pipe(attendant);
        }
    }
}

/* Returns true if a typewriter is still waiting for a line that may yet come. */
static bool feed_typewriter(Session *session, LineInput *input)
{
    if (outside_is_repeating(&session->machine->outside) || session->keyboard.held.count ||
        !keyboard_asker(&session->keyboard, session->target))
        return false;

    const char *line = next_line(session, input);

    if (line) {
        words_add(&session->keyboard.held, line);
        session_deliver_typing(session, false);
    } else if (input->closed) {
        session->watches_keyboard = false;
    }
    return !line && !input->closed;
}

/* Reading a terminal from the background would suspend the machine. */
static bool may_read_input(void)
{
    return !isatty(STDIN_FILENO) || tcgetpgrp(STDIN_FILENO) == getpgrp();
}

static void run_until_halted(Attendant *attendant)
{
    Session *session = attendant->session;
    LineInput input = {0};

    session->watches_keyboard = session->options.batch && may_read_input() &&
                                keyboard_console(&session->keyboard, session->target);
    while (session_goes_on(session)) {
        watch_input(attendant, session->watches_keyboard && feed_typewriter(session, &input));
        if (!stop_is_halt(session_advance(session, RUN_GOAL_NONE)))
            continue;
        watch_input(attendant, false);
        if (!session->visitor.stays)
            session_end(session, debugger_ending(session->debugger)
                                     ? debugger_ending(session->debugger)
                                     : ENDING_HALTED);
        else if (session_goes_on(session))
            session_sleep(session, NEVER);
    }
    watch_input(attendant, false);
    line_input_free(&input);
}

void session_attend(Session *session)
{
    Attendant attendant = {.session = session};

    if (!session->ending && session->has_prompt)
        offer_prompt(&attendant);
    else if (!session->options.batch)
        obey_pipe(&attendant);
    run_until_halted(&attendant);
    session_finish_history(session);
}
