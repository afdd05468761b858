#include "web/web.h"

#include <poll.h>
#include <stdlib.h>

#include "web/parts.h"
#include "web/upload.h"

enum {
    /* A flood of requests must leave the machine some time. */
    MOST_LETTERS_IN_VISIT = 16
};

static const Route routes[] = {
    {"view", serve_view, .only_looks = true},
    {"show", serve_show, .only_looks = true, .needs_machine = true},
    {"command", serve_command, .needs_machine = true},
    {"upload", serve_upload, .needs_machine = true, .takes_file = true},
    {"reload", serve_reload, .needs_machine = true},
    {"attach", serve_attach, .needs_machine = true},
    {"move", serve_move, .needs_machine = true},
    {"trap", serve_trap, .needs_machine = true},
    {"run", serve_run, .needs_machine = false},
    /* These leave the machine alone, and so need not wait for an instruction to end. */
    {"sources", serve_sources, .only_looks = true},
    {"diagnostics", serve_diagnostics, .only_looks = true},
    {"save", serve_save, .only_looks = true},
    {"input", serve_input, .only_looks = true},
    {0},
};

Web *web_open(const char *endpoint, bool stays, Error *error)
{
    Web *web = memory_allocate(1, sizeof *web);

    web->stays = stays;
    web->run = 1;
    if (lamps_open(&web->lamps, error))
        web->server = server_start(endpoint, routes, error);
    if (!web->server) {
        lamps_close(&web->lamps);
        free(web);
        return NULL;
    }

    const Guard *guard = &web->server->guard;

    buffer_printf(&web->address, "http://%s:%u/%s/", guard->hosts.items[0], guard->port,
                  guard->token);
    return web;
}

void web_close(Web *web)
{
    if (!web)
        return;
    server_retire(web->server);
    for (size_t i = 0; i < web->uploads.count; i++)
        upload_remove(web->uploads.items[i]);
    words_free(&web->uploads);
    program_desk_free(&web->program);
    papers_free(&web->papers);
    lamps_close(&web->lamps);
    buffer_free(&web->address);
    free(web);
}

const char *web_address(const Web *web)
{
    return buffer_text(&web->address);
}

/* ---- Letters ---- */

static void answer_letter(Web *web, Letter *letter)
{
    const Route *route = letter->route;
    json_t *answer = json_object();
    Error error = {"there is no machine until the program has been assembled"};

    if ((route->needs_machine && !web->session) ||
        !route->serve(web, letter->request, answer, &error))
        json_object_set_new(answer, "error", message_string(error.message));
    mailbox_answer(&web->server->mailbox, letter, answer);
}

/* Within an instruction, as when a hosted program waits for a line, the page may only look. */
static bool visit(void *context)
{
    Web *web = context;
    Mailbox *mailbox = &web->server->mailbox;
    bool only_looks = web->session && web->session->machine->is_running;
    bool has_acted = false;

    for (int i = 0; web->has_mail && !web->program.wants_run && i < MOST_LETTERS_IN_VISIT; i++) {
        Letter *letter = mailbox_take(mailbox, only_looks);

        if (!letter) {
            web->has_mail = only_looks;
            break;
        }
        has_acted |= !letter->only_looks;
        answer_letter(web, letter);
    }
    return has_acted;
}

bool web_has_orders(Web *web)
{
    return mailbox_has_orders(&web->server->mailbox);
}

static void hear_bell(void *owner, int events)
{
    Web *web = owner;

    (void)events;
    mailbox_silence(&web->server->mailbox);
    web->has_mail = true;
    if (web->session && web->session->machine->is_running)
        machine_request_stop(web->session->machine, STOP_REQUESTED);
}

/* ---- Sessions ---- */

static void meet(void *context)
{
    Web *web = context;
    Mailbox *mailbox = &web->server->mailbox;

    outside_watch_for_operator(&web->session->machine->outside,
                               (Watch){mailbox->bell, POLLIN, hear_bell, web});
    mailbox_ring(mailbox); /* for letters that the last machine left */
    lamps_connect(&web->lamps, web->session->target);
}

static void take_paper(void *context, uint16_t device, const char *text, size_t size)
{
    Web *web = context;
    char name[DEVICE_NAME_SIZE] = PROGRAM_ROLL;

    if (device != PROGRAM_PAPER)
        message_name_device(device, name);
    papers_append(&web->papers, name, text, size);
}

static void take_message(void *context, const char *message)
{
    Web *web = context;

    papers_append(&web->papers, MESSAGE_ROLL, message, strlen(message));
    papers_append(&web->papers, MESSAGE_ROLL, "\n", 1);
}

void web_join(Web *web, Session *session)
{
    web->session = session;
    session->visitor = (Visitor){web, web->stays, meet, visit, take_paper};
    session->terminal.overhearer = (Overhearer){web, take_message};
    meet(web);
}

void web_leave(Web *web)
{
    if (!web || !web->session)
        return;
    web->session->visitor = (Visitor){0};
    web->session = NULL;
}

void web_await_run(Web *web, int signals, uint64_t deadline)
{
    struct pollfd polled[] = {{web->server->mailbox.bell, POLLIN, 0}, {signals, POLLIN, 0}};

    while (!polled[1].revents && outside_monotonic_time() < deadline) {
        hear_bell(web, 0);
        visit(web);
        if (web->program.wants_run)
            return;
        poll(polled, COUNT_OF(polled), deadline == NEVER ? -1 : 100);
    }
}
