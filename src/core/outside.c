#include "core/outside.h"

#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

void outside_free(Outside *outside)
{
    free(outside->watches.items);
    *outside = (Outside){0};
}

static Watch *find_watch(Outside *outside, int descriptor)
{
    for (size_t i = 0; i < outside->watches.count; i++)
        if (outside->watches.items[i].descriptor == descriptor)
            return &outside->watches.items[i];
    return NULL;
}

void outside_watch(Outside *outside, Watch watch)
{
    outside_unwatch(outside, watch.descriptor);
    ARRAY_PUSH(&outside->watches, watch);
}

void outside_unwatch(Outside *outside, int descriptor)
{
    Watch *watch = find_watch(outside, descriptor);

    if (watch)
        *watch = outside->watches.items[--outside->watches.count];
}

void outside_wait(Outside *outside, uint64_t nanoseconds)
{
    size_t count = outside->watches.count;

    if (count == 0 && nanoseconds == 0)
        return;

    struct pollfd *polled = memory_allocate(count, sizeof *polled);
    struct timespec limit = {.tv_sec = (time_t)(nanoseconds / NANOSECONDS_PER_SECOND),
                             .tv_nsec = (long)(nanoseconds % NANOSECONDS_PER_SECOND)};

    for (size_t i = 0; i < count; i++) {
        polled[i].fd = outside->watches.items[i].descriptor;
        polled[i].events = (short)outside->watches.items[i].events;
    }
    if (ppoll(polled, count, nanoseconds == NEVER ? NULL : &limit, NULL) > 0) {
        for (size_t i = 0; i < count; i++) {
            /* Looked up afresh, because an earlier handler may have removed it. */
            Watch *watch = polled[i].revents ? find_watch(outside, polled[i].fd) : NULL;

            if (watch)
                watch->handler(watch->owner, polled[i].revents);
        }
    }
    free(polled);
}

bool outside_ask(Outside *outside, Informant *inform, void *context, Buffer *answer)
{
    (void)outside;
    buffer_truncate(answer, 0);
    return inform(context, answer);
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
    if (outside->observer.output)
        outside->observer.output(outside->observer.context, kind, device, text, size);
}

void outside_notice(Outside *outside, const char *format, ...)
{
    Error notice;
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(notice.message, sizeof notice.message, format, arguments);
    va_end(arguments);
    if (outside->observer.notice)
        outside->observer.notice(outside->observer.context, notice.message);
}
