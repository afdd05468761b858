#include "cli/meter.h"

#include <stdio.h>
#include <unistd.h>

#include "core/memory.h"
#include "core/outside.h"

static const int stopping_signals[] = {SIGINT, SIGTERM, SIGHUP};

/* A terminal's one line is written over; a log gets a line now and then. */
static uint64_t interval(const Meter *meter)
{
    return NANOSECONDS_PER_SECOND / (meter->is_terminal ? 10 : 1);
}

static bool is_signalled(const Meter *meter)
{
    sigset_t pending;

    sigpending(&pending);
    sigandset(&pending, &pending, &meter->signals);
    return !sigisemptyset(&pending);
}

static bool report(Progress *progress, uint64_t done, uint64_t total)
{
    Meter *meter = (Meter *)progress;
    uint64_t now = outside_monotonic_time();

    if (now >= meter->next_showing) {
        fprintf(stderr, meter->is_terminal ? "\r%s: %u%%" : "%s: %u%%\n", meter->subject,
                (unsigned)(100 * done / MAX(total, 1)));
        meter->is_shown = true;
        meter->next_showing = now + interval(meter);
    }
    return !is_signalled(meter);
}

Progress *meter_start(Meter *meter, const char *subject)
{
    *meter = (Meter){{report}, subject, .is_terminal = isatty(STDERR_FILENO)};
    meter->next_showing = outside_monotonic_time() + interval(meter);
    sigemptyset(&meter->signals);
    for (size_t i = 0; i < COUNT_OF(stopping_signals); i++) {
        struct sigaction action;

        if (sigaction(stopping_signals[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN)
            sigaddset(&meter->signals, stopping_signals[i]);
    }
    sigprocmask(SIG_BLOCK, &meter->signals, NULL);
    return &meter->progress;
}

void meter_stop(Meter *meter)
{
    if (meter->is_shown && meter->is_terminal)
        fputs("\r\033[K", stderr);
    sigprocmask(SIG_UNBLOCK, &meter->signals, NULL);
}
