#include "core/outside.h"

#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "core/chronicler.h"

void outside_free(Outside *outside)
{
    free(outside->watches.items);
    media_free(&outside->media);
    *outside = (Outside){0};
}

void outside_begin_replay(Outside *outside)
{
    outside->is_replay = outside->media.are_private = true;
}

static Watched *find_watch(Outside *outside, int descriptor)
{
    for (size_t i = 0; i < outside->watches.count; i++)
        if (outside->watches.items[i].watch.descriptor == descriptor)
            return &outside->watches.items[i];
    return NULL;
}

void outside_watch(Outside *outside, Watch watch)
{
    outside_unwatch(outside, watch.descriptor);
    ARRAY_PUSH(&outside->watches, (Watched){watch, false});
}

void outside_watch_for_operator(Outside *outside, Watch watch)
{
    outside_unwatch(outside, watch.descriptor);
    ARRAY_PUSH(&outside->watches, (Watched){watch, true});
}

void outside_unwatch(Outside *outside, int descriptor)
{
    Watched *watched = find_watch(outside, descriptor);

    if (watched)
        *watched = outside->watches.items[--outside->watches.count];
}

/* Looked up afresh, because an earlier handler may have removed it. */
static void call_handler(Outside *outside, struct pollfd polled)
{
    const Watched *watched = polled.revents ? find_watch(outside, polled.fd) : NULL;

    if (!watched)
        return;
    if (outside->chronicler && !watched->is_operators)
        outside->chronicler->before_input(outside->chronicler);
    watched->watch.handler(watched->watch.owner, polled.revents);
}

void outside_wait(Outside *outside, uint64_t nanoseconds)
{
    if (outside->watches.count == 0 && nanoseconds == 0)
        return;
    if (outside->chronicler && nanoseconds)
        outside->chronicler->before_sleep(outside->chronicler, nanoseconds);

    struct pollfd *polled = memory_allocate(outside->watches.count, sizeof *polled);
    struct timespec limit = {.tv_sec = (time_t)(nanoseconds / NANOSECONDS_PER_SECOND),
                             .tv_nsec = (long)(nanoseconds % NANOSECONDS_PER_SECOND)};
    /* Input for devices stays in the host's queues until the machine can take it. */
    bool takes_input = !outside_is_repeating(outside) && !outside->is_asking;
    size_t count = 0;

    for (size_t i = 0; i < outside->watches.count; i++) {
        const Watched *watched = &outside->watches.items[i];

        if (takes_input || watched->is_operators)
            polled[count++] =
                (struct pollfd){watched->watch.descriptor, (short)watched->watch.events, 0};
    }
    if (ppoll(polled, count, nanoseconds == NEVER ? NULL : &limit, NULL) > 0)
        for (size_t i = 0; i < count; i++)
            call_handler(outside, polled[i]);
    free(polled);
}

bool outside_ask(Outside *outside, Informant *inform, void *context, Buffer *answer)
{
    Chronicler *chronicler = outside->chronicler;

    buffer_truncate(answer, 0);
    outside->is_asking = true;

    bool answered =
        chronicler ? chronicler->ask(chronicler, inform, context, answer) : inform(context, answer);

    outside->is_asking = false;
    return answered;
}

static uint64_t read_host_clock(clockid_t which)
{
    struct timespec now;

    clock_gettime(which, &now);
    return (uint64_t)now.tv_sec * NANOSECONDS_PER_SECOND + (uint64_t)now.tv_nsec;
}

uint64_t outside_monotonic_time(void)
{
    return read_host_clock(CLOCK_MONOTONIC);
}

uint64_t outside_date(void)
{
    return read_host_clock(CLOCK_REALTIME);
}

void outside_output(Outside *outside, OutputKind kind, uint16_t device, const char *text,
                    size_t size)
{
    if (outside->observer.output && outside->tense != TENSE_SEEKING)
        outside->observer.output(outside->observer.context,
                                 outside->tense == TENSE_PRESENT ? kind : OUTPUT_AGAIN, device,
                                 text, size);
}

void outside_paper(Outside *outside, uint16_t device, const Buffer *text)
{
    if (outside->observer.paper && outside->tense == TENSE_PRESENT)
        outside->observer.paper(outside->observer.context, device, buffer_text(text), text->length);
}

void outside_notice(Outside *outside, const char *format, ...)
{
    Error notice;
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(notice.message, sizeof notice.message, format, arguments);
    va_end(arguments);
    if (outside->observer.notice && outside->tense == TENSE_PRESENT)
        outside->observer.notice(outside->observer.context, notice.message);
}
