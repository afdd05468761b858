/* A call from the outside after some host time, for a device that has to act as a handler would. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/outside.h"

/* Its owner fills in the first three members, and leaves the others zero. */
typedef struct Alarm {
    Outside *outside;
    void (*ring)(void *owner);
    void *owner;
    bool is_set;
    int descriptor;
} Alarm;

/* Setting it again moves it. It stays silent if the host has no descriptor to spare. */
void alarm_set(Alarm *alarm, uint64_t nanoseconds);
void alarm_cancel(Alarm *alarm);
