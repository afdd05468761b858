#include "core/pace.h"

#include "core/outside.h"

enum {
    STRIDES_PER_SECOND = 500,
    /* A late start is made up for, but time spent waiting or stopped is not saved up. */
    MOST_ARREARS_NANOSECONDS = 20000000,
};

uint64_t pace_stride(const Pace *pace)
{
    return pace->rate ? pace->rate / STRIDES_PER_SECOND + 1 : NEVER;
}

uint64_t pace_delay(const Pace *pace)
{
    return pace->rate ? pace->due - MIN(pace->due, outside_monotonic_time()) : 0;
}

void pace_count(Pace *pace, uint64_t instructions)
{
    if (!pace->rate)
        return;

    uint64_t now = outside_monotonic_time();

    if (pace->due + MOST_ARREARS_NANOSECONDS < now)
        pace->due = now;
    pace->due += instructions * NANOSECONDS_PER_SECOND / pace->rate;
}
