#include "cli/job_input.h"

#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/state_walk.h"

typedef struct Reading {
    JobInput *input;
    Session *session;
} Reading;

static void ignore_events(void *owner, int events)
{
    (void)owner;
    (void)events;
}

/* Sleeps where signals and --timeout are still heard. */
static void await_input(const Reading *reading)
{
    Machine *machine = reading->session->machine;

    machine->ops->settle(machine); /* so that a prompt is seen */
    if (!reading->input->source->closed)
        outside_watch_for_operator(&machine->outside,
                                   (Watch){STDIN_FILENO, POLLIN, ignore_events, NULL});
    session_sleep(reading->session, NEVER);
    outside_unwatch(&machine->outside, STDIN_FILENO);
}

/* READ_PUT_OFF means that no line has come yet. */
static ReadResult poll_line(JobInput *input, const char **line, Error *error)
{
    if (!line_input_next(input->source, line, error))
        return READ_FAILED;
    return *line ? READ_DONE : input->source->closed ? READ_AT_END : READ_PUT_OFF;
}

/* Each run gets a file's lines again. The page stands in for a file that had none. */
static ReadResult poll_line_or_page(JobInput *input, const char **line, Error *error)
{
    if (input->next_kept < input->kept.count) {
        *line = input->kept.items[input->next_kept++];
        return READ_DONE;
    }

    ReadResult result = poll_line(input, line, error);

    if (result == READ_DONE && !isatty(STDIN_FILENO)) {
        words_add(&input->kept, *line);
        input->next_kept++;
    }
    if (result == READ_PUT_OFF || (result == READ_AT_END && !input->kept.count))
        return web_read_line(input->web, line);
    return result;
}

static ReadResult await_line(const Reading *reading, const char **line, Error *error)
{
    JobInput *input = reading->input;
    Session *session = reading->session;

    for (;;) {
        ReadResult result = session->visitor.stays ? poll_line_or_page(input, line, error)
                                                   : poll_line(input, line, error);

        if (result != READ_PUT_OFF)
            return result;
        await_input(reading);
        if (!session_goes_on(session) || (input->web && web_has_orders(input->web))) {
            machine_request_stop(session->machine, STOP_REQUESTED);
            return READ_PUT_OFF;
        }
    }
}

static void count_line(LinesRead *lines, const char *line)
{
    lines->digest = state_hash_bytes(lines->digest, line, strlen(line));
    if (lines->count++ == 0)
        lines->first_digest = lines->digest;
}

/* Input that does not begin with those lines is taken for what comes after them. */
static ReadResult pass_lines_read_before(const Reading *reading, Error *error)
{
    JobInput *input = reading->input;
    const LinesRead *seen = &input->seen;
    ReadResult result = READ_DONE;
    const char *line = NULL;

    while (seen->count < input->read.count && !isatty(STDIN_FILENO) &&
           (!seen->count || seen->first_digest == input->read.first_digest) &&
           (result = await_line(reading, &line, error)) == READ_DONE) {
        words_add(&input->held, line);
        count_line(&input->seen, line);
    }
    if (result == READ_FAILED || result == READ_PUT_OFF)
        return result;
    if (seen->digest == input->read.digest)
        words_free(&input->held);
    input->has_begun = true;
    return READ_DONE;
}

/* The answer is the ReadResult, and then the line or the message. */
static bool fetch_line(void *context, Buffer *answer)
{
    const Reading *reading = context;
    JobInput *input = reading->input;
    Error error;
    ReadResult result = input->has_begun ? READ_DONE : pass_lines_read_before(reading, &error);
    char *held = result == READ_DONE && input->held.count ? words_take_first(&input->held) : NULL;
    const char *line = held;

    if (result == READ_DONE && !held)
        result = await_line(reading, &line, &error);
    buffer_append_byte(answer, (uint8_t)result);
    if (result == READ_DONE || result == READ_FAILED)
        buffer_printf(answer, "%s", result == READ_DONE ? line : error.message);
    free(held);
    return true;
}

ReadResult job_input_read(JobInput *input, Session *session, const char **line, Error *error)
{
    Buffer *answer = &input->answer;

    if (!outside_ask(&session->machine->outside, fetch_line, &(Reading){input, session}, answer) ||
        !answer->length)
        return READ_PUT_OFF;
    *line = buffer_text(answer) + 1;
    if (answer->bytes[0] == READ_DONE)
        count_line(&input->read, *line);
    if (answer->bytes[0] == READ_FAILED)
        error_set(error, "%s", *line);
    return (ReadResult)MIN(answer->bytes[0], READ_PUT_OFF);
}

void job_input_walk_state(JobInput *input, StateWalk *walk)
{
    state_enter(walk, "standard input");
    STATE_FIELD(walk, &input->read, count);
    STATE_FIELD(walk, &input->read, first_digest);
    STATE_FIELD(walk, &input->read, digest);
    state_leave(walk);
}

void job_input_begin_again(JobInput *input)
{
    input->read = (LinesRead){0};
    input->next_kept = 0;
}

void job_input_free(JobInput *input)
{
    line_input_free(&input->lines);
    words_free(&input->held);
    words_free(&input->kept);
    buffer_free(&input->answer);
}
