#include "devices/alarm.h"

#include <poll.h>
#include <sys/timerfd.h>
#include <unistd.h>

static void ring(void *owner, int events)
{
    Alarm *alarm = owner;

    (void)events;
    alarm_cancel(alarm);
    alarm->ring(alarm->owner);
}

void alarm_set(Alarm *alarm, uint64_t nanoseconds)
{
    uint64_t delay = MAX(nanoseconds, 1); /* zero would stop the timer */
    struct itimerspec time = {.it_value = {.tv_sec = (time_t)(delay / NANOSECONDS_PER_SECOND),
                                           .tv_nsec = (long)(delay % NANOSECONDS_PER_SECOND)}};

    alarm_cancel(alarm);
    alarm->descriptor = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC);
    alarm->is_set = alarm->descriptor >= 0;
    if (alarm->is_set) {
        timerfd_settime(alarm->descriptor, 0, &time, NULL);
        outside_watch(alarm->outside, (Watch){alarm->descriptor, POLLIN, ring, alarm});
    }
}

void alarm_cancel(Alarm *alarm)
{
    if (alarm->is_set) {
        outside_unwatch(alarm->outside, alarm->descriptor);
        close(alarm->descriptor);
    }
    alarm->is_set = false;
}
