/* Long work says how far it has got, and may be told to stop. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/error.h"

typedef struct Progress {
    bool (*report)(struct Progress *progress, uint64_t done, uint64_t total);
} Progress;

/* `progress` may be NULL. False if the work is to stop. */
static inline bool progress_report(Progress *progress, uint64_t done, uint64_t total, Error *error)
{
    return !progress || progress->report(progress, done, total) || error_set(error, "interrupted");
}
