/* Messages with their Content-Length headers, and the output that the process prints. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "console/dap/parts.h"
#include "media/file.h"

#define LENGTH_FIELD "Content-Length:"

enum {
    PIECE = 1 << 16,
    LONGEST_HEADER = 1024,
    LONGEST_MESSAGE = 1 << 24,
};

Dap *dap_open(Error *error)
{
    Dap opened = {.first_column = 1};
    int nothing = open("/dev/null", O_RDONLY | O_CLOEXEC);
    bool is_good = nothing >= 0;

    for (int i = 0; i < 3; i++)
        is_good &= (opened.streams[i] = fcntl(i, F_DUPFD_CLOEXEC, 3)) >= 0;
    for (int i = 0; i < 2; i++)
        is_good &= (opened.captures[i] = memfd_create("output", MFD_CLOEXEC)) >= 0;
    if (!is_good) {
        file_error("--dap", error);
        return NULL;
    }
    dup2(nothing, STDIN_FILENO);
    close(nothing);
    dup2(opened.captures[0], STDOUT_FILENO);
    dup2(opened.captures[1], STDERR_FILENO);
    opened.queue = json_array();
    return memcpy(memory_allocate(1, sizeof opened), &opened, sizeof opened);
}

void wire_restore_streams(Dap *dap)
{
    for (int i = 0; i < 3; i++) {
        dup2(dap->streams[i], i);
        close(dap->streams[i]);
    }
    close(dap->captures[0]);
    close(dap->captures[1]);
}

const char *text_in(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));

    return text ? text : "";
}

int64_t number_in(const json_t *object, const char *key)
{
    json_int_t number = json_integer_value(json_object_get(object, key));

    return MAX(MIN(number, INT32_MAX), INT32_MIN);
}

json_t *json_of_text(const char *text)
{
    json_t *string = json_string(text);

    if (string)
        return string;

    char *plain = memory_copy_string(text);

    for (char *at = plain; *at; at++)
        if (*at & 0x80)
            *at = '?';
    string = json_string(plain);
    free(plain);
    return string;
}

static bool give_up(Dap *dap, const char *cause)
{
    dap->is_closed = true;
    return error_set(&dap->fault, "standard input: not the Debug Adapter Protocol: %s", cause);
}

static bool take_request(Dap *dap)
{
    const char *text = buffer_text(&dap->incoming);
    const char *end = strstr(text, "\r\n\r\n");
    const char *field = strcasestr(text, LENGTH_FIELD);
    json_error_t mistake;

    if (!end)
        return dap->incoming.length > LONGEST_HEADER && give_up(dap, "a header has no end");
    if (!field || field > end)
        return give_up(dap, "a header has no Content-Length");

    size_t start = (size_t)(end - text) + 4;
    size_t length = strtoul(field + strlen(LENGTH_FIELD), NULL, 10);

    if (length > LONGEST_MESSAGE)
        return give_up(dap, "a message is over 16 MB");
    if (dap->incoming.length < start + length)
        return false;

    json_t *message = json_loadb(text + start, length, 0, &mistake);

    if (!message)
        return give_up(dap, mistake.text);
    if (strcmp(text_in(message, "type"), "request") == 0)
        json_array_append(dap->queue, message);
    json_decref(message);
    buffer_consume(&dap->incoming, start + length);
    return true;
}

/* It waits, unless something can be read. */
void wire_read_requests(Dap *dap)
{
    uint8_t bytes[PIECE];
    ssize_t count = read(dap->streams[0], bytes, sizeof bytes);

    if (count > 0)
        buffer_append(&dap->incoming, bytes, (size_t)count);
    else if (count == 0 || (errno != EINTR && errno != EAGAIN))
        dap->is_closed = true;
    while (take_request(dap))
        continue;
}

static void send_message(Dap *dap, json_t *message)
{
    json_object_set_new(message, "seq", json_integer(++dap->sequence));

    char *text = json_dumps(message, JSON_COMPACT);
    Buffer whole = {0};

    if (text)
        buffer_printf(&whole, LENGTH_FIELD " %zu\r\n\r\n%s", strlen(text), text);
    dap->is_closed |= !file_write_all(dap->streams[1], whole.bytes, whole.length);
    buffer_free(&whole);
    free(text);
    json_decref(message);
}

void wire_send_event(Dap *dap, const char *event, json_t *body)
{
    send_message(dap, json_pack("{ss ss so*}", "type", "event", "event", event, "body", body));
}

void wire_respond(Dap *dap, json_t *request, json_t *body, const char *failure)
{
    send_message(dap, json_pack("{ss sI ss sb so* so}", "type", "response", "request_seq",
                                (json_int_t)number_in(request, "seq"), "command",
                                text_in(request, "command"), "success", !failure, "message",
                                failure ? json_of_text(failure) : NULL, "body", body));
}

void wire_take_capture(Dap *dap, int stream, Buffer *text)
{
    int file = dap->captures[stream - STDOUT_FILENO];
    uint8_t bytes[PIECE];
    off_t offset = 0;

    fflush(stdout);
    for (ssize_t count; (count = pread(file, bytes, sizeof bytes, offset)) > 0; offset += count)
        buffer_append(text, bytes, (size_t)count);
    if (offset && ftruncate(file, 0) == 0)
        lseek(file, 0, SEEK_SET);
}

void wire_forward_output(Dap *dap)
{
    for (int stream = STDOUT_FILENO; stream <= STDERR_FILENO; stream++) {
        Buffer text = {0};

        wire_take_capture(dap, stream, &text);
        if (text.length)
            wire_send_event(dap, "output",
                            json_pack("{ss so}", "category",
                                      stream == STDOUT_FILENO ? "stdout" : "stderr", "output",
                                      json_of_text(buffer_text(&text))));
        buffer_free(&text);
    }
}
