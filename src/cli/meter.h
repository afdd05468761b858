/* Shows the progress of long work on standard error, and lets a signal stop it tidily. */
#pragma once

#include <signal.h>

#include "media/progress.h"

typedef struct Meter {
    Progress progress;
    const char *subject;
    bool is_terminal;
    bool is_shown;
    uint64_t next_showing;
    sigset_t signals; /* that it holds back */
} Meter;

Progress *meter_start(Meter *meter, const char *subject);

/* A signal that came meanwhile now takes its course, so clean up first. */
void meter_stop(Meter *meter);
