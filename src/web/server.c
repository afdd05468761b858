#include "web/server.h"

#include <arpa/inet.h>
#include <civetweb.h>
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "media/file.h"
#include "web/page.h"
#include "web/upload.h"

/* The policy lets the page load nothing from elsewhere, and turn no string into markup. */
#define FIXED_HEADERS                                                                    \
    "Cache-Control: no-store\r\n"                                                        \
    "Content-Security-Policy: default-src 'self'; base-uri 'none'; form-action 'none'; " \
    "frame-ancestors 'none'; object-src 'none'; require-trusted-types-for 'script'\r\n"  \
    "Cross-Origin-Resource-Policy: same-origin\r\n"                                      \
    "Referrer-Policy: same-origin\r\n"                                                   \
    "X-Content-Type-Options: nosniff\r\n"

typedef enum Status {
    HTTP_OK = 200,
    HTTP_BAD_REQUEST = 400,
    HTTP_FORBIDDEN = 403,
    HTTP_NOT_FOUND = 404,
    HTTP_BAD_METHOD = 405,
    HTTP_LENGTH_REQUIRED = 411,
    HTTP_TOO_LARGE = 413,
    HTTP_UNAVAILABLE = 503,
} Status;

enum {
    /* CivetWeb gives a thread 100 KB of stack, and Jansson parses by recursion. */
    PIECE = 1 << 14,
    DEEPEST_MESSAGE = 8,
    LONGEST_PARAMETER = 1024,
    LAST_ANSWERS_MILLISECONDS = 500,
};

typedef struct mg_connection Client;

static Status respond(Client *client, Status status, const char *type, const char *body)
{
    Buffer all = {0};

    buffer_printf(&all,
                  "HTTP/1.1 %d %s\r\n" FIXED_HEADERS "%sContent-Type: %s; charset=utf-8\r\n"
                  "Content-Length: %zu\r\n\r\n%s",
                  status, mg_get_response_code_text(client, (int)status),
                  status == HTTP_OK ? "" : "Connection: close\r\n", type, strlen(body), body);
    mg_write(client, all.bytes, all.length);
    buffer_free(&all);
    return status;
}

static Status refuse(Client *client, Status status, const char *reason)
{
    mg_disable_connection_keep_alive(client);
    return respond(client, status, "text/plain", reason);
}

static const char *type_of(const char *name)
{
    static const char *const types[][2] = {
        {".html", "text/html"}, {".css", "text/css"}, {".svg", "image/svg+xml"}};

    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (strcmp(strrchr(name, '.'), types[i][0]) == 0)
            return types[i][1];
    return "text/javascript";
}

static Status send_file(Client *client, const char *name)
{
    for (const PageFile *file = page_files; file < page_files + page_file_count; file++)
        if (strcmp(file->name, *name ? name : "index.html") == 0)
            return respond(client, HTTP_OK, type_of(file->name), file->text);
    return refuse(client, HTTP_NOT_FOUND, "there is no such page");
}

/* ---- Requests ---- */

static bool is_shallow(const char *text)
{
    bool is_in_string = false;

    for (int depth = 0; *text; text++) {
        if (*text == '"')
            is_in_string = !is_in_string;
        else if (is_in_string)
            text += *text == '\\' && text[1];
        else if (strchr("]}", *text))
            depth--;
        else if (strchr("[{", *text) && ++depth > DEEPEST_MESSAGE)
            return false;
    }
    return true;
}

static json_t *read_message(Client *client, Error *error)
{
    size_t size = (size_t)mg_get_request_info(client)->content_length;
    char *bytes = memory_allocate(size + 1, 1);
    int received = mg_read(client, bytes, size);
    json_t *request = received > 0 && is_shallow(bytes) ? json_loads(bytes, 0, NULL) : NULL;

    free(bytes);
    if (json_is_object(request))
        return request;
    json_decref(request);
    error_set(error, "the message is not a JSON object");
    return NULL;
}

static bool copy_body(Client *client, int descriptor, Error *error)
{
    long long left = mg_get_request_info(client)->content_length;
    char piece[PIECE];

    for (int size; left > 0; left -= size) {
        size = mg_read(client, piece, sizeof piece);
        if (size <= 0)
            return error_set(error, "the upload was cut short");
        if (!file_write_all(descriptor, piece, (size_t)size))
            return file_error("the upload", error);
    }
    return true;
}

static void read_parameter(Client *client, const char *name, char value[LONGEST_PARAMETER])
{
    const char *query = mg_get_request_info(client)->query_string;

    if (!query || mg_get_var(query, strlen(query), name, value, LONGEST_PARAMETER) < 0)
        *value = '\0';
}

static json_t *read_file(Client *client, Error *error)
{
    char name[LONGEST_PARAMETER];
    char device[LONGEST_PARAMETER];
    Buffer path = {0};
    json_t *request = NULL;

    read_parameter(client, "name", name);
    read_parameter(client, "device", device);

    int descriptor = upload_create(name, &path, error);

    if (descriptor >= 0) {
        if (copy_body(client, descriptor, error))
            request = json_pack("{so so}", "path", json_string_nocheck(buffer_text(&path)),
                                "device", json_string_nocheck(device));
        else
            upload_remove(buffer_text(&path));
        close(descriptor);
    }
    buffer_free(&path);
    return request;
}

/* A file that has been accepted is no longer ours to remove. */
static Status send_answer(Client *client, const Letter *letter)
{
    char *text = json_dumps(letter->answer, JSON_COMPACT);

    if (letter->route->takes_file && (!text || json_object_get(letter->answer, "error")))
        upload_remove(json_string_value(json_object_get(letter->request, "path")));

    Status status = text ? respond(client, HTTP_OK, "application/json", text)
                         : refuse(client, HTTP_UNAVAILABLE, "Ferrite has ended");

    free(text);
    return status;
}

static Status forward(Server *server, Client *client, const Route *route)
{
    long long size = mg_get_request_info(client)->content_length;
    int most = route->takes_file ? LARGEST_UPLOAD : LARGEST_MESSAGE;
    Letter letter = {.route = route, .only_looks = route->only_looks};
    Error error;

    if (size < 0 || mg_get_header(client, "Transfer-Encoding"))
        return refuse(client, HTTP_LENGTH_REQUIRED, "the request must state its length");
    if (size > most) {
        error_set(&error, "%s is at most %d MB", route->takes_file ? "an upload" : "a message",
                  most >> 20);
        return refuse(client, HTTP_TOO_LARGE, error.message);
    }
    letter.request = route->takes_file ? read_file(client, &error) : read_message(client, &error);
    if (!letter.request)
        return refuse(client, HTTP_BAD_REQUEST, error.message);
    server->answering++;
    mailbox_post(&server->mailbox, &letter);

    Status status = send_answer(client, &letter);

    json_decref(letter.request);
    json_decref(letter.answer);
    server->answering--;
    return status;
}

/* It answers every request, so CivetWeb never looks at a file. */
static int take_request(Client *client)
{
    const struct mg_request_info *info = mg_get_request_info(client);
    Server *server = info->user_data;
    const char *path = guard_strip_token(&server->guard, info->local_uri);
    const char *objection = guard_check_headers(&server->guard, mg_get_header(client, "Host"),
                                                mg_get_header(client, "Origin"));

    if (objection)
        return (int)refuse(client, HTTP_FORBIDDEN, objection);
    if (!path || *path++ != '/')
        return (int)refuse(client, HTTP_FORBIDDEN, "use the whole address that Ferrite printed");
    if (strcmp(info->request_method, "GET") == 0)
        return (int)send_file(client, path);
    if (strcmp(info->request_method, "POST") != 0)
        return (int)refuse(client, HTTP_BAD_METHOD, "only GET and POST are served");
    for (const Route *route = server->routes; route->name; route++)
        if (strcmp(route->name, path) == 0)
            return (int)forward(server, client, route);
    return (int)refuse(client, HTTP_NOT_FOUND, "there is no such request");
}

/* ---- Starting and stopping ---- */

static int keep_quiet(const Client *client, const char *message)
{
    (void)client;
    (void)message;
    return 1;
}

/* The threads inherit a mask that leaves every signal to the session. */
static bool start_threads(Server *server, Error *error)
{
    struct mg_callbacks callbacks = {.begin_request = take_request, .log_message = keep_quiet};
    struct mg_server_port port;
    char address[INET_ADDRSTRLEN];
    char where[sizeof address + 8];
    const char *options[] = {"listening_ports",
                             where,
                             "num_threads",
                             "16",
                             "enable_keep_alive",
                             "yes",
                             "keep_alive_timeout_ms",
                             "2000",
                             "request_timeout_ms",
                             "10000",
                             "tcp_nodelay",
                             "1",
                             NULL};
    sigset_t all;
    sigset_t usual;

    snprintf(where, sizeof where, "%s:%u",
             inet_ntop(AF_INET, &server->guard.address, address, sizeof address),
             server->guard.port);
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &usual);
    mg_init_library(0);
    server->context = mg_start(&callbacks, server, options);

    int failure = errno;

    pthread_sigmask(SIG_SETMASK, &usual, NULL);
    if (!server->context || mg_get_server_ports(server->context, 1, &port) != 1)
        return error_set(error, "cannot listen on %s: %s", where, strerror(failure));
    server->guard.port = (uint16_t)port.port;
    return true;
}

Server *server_start(const char *endpoint, const Route *routes, Error *error)
{
    Server *server = memory_allocate(1, sizeof *server);

    server->routes = routes;
    json_object_seed(0); /* before there are threads to race for it */
    if (guard_init(&server->guard, endpoint, error) && mailbox_open(&server->mailbox, error) &&
        start_threads(server, error))
        return server;
    words_free(&server->guard.hosts);
    free(server);
    return NULL;
}

void server_retire(Server *server)
{
    mailbox_close(&server->mailbox);
    for (int i = 0; server->answering && i < LAST_ANSWERS_MILLISECONDS; i++)
        usleep(1000);
}
