/* Devices of the NSSC-II and the 1100/80 that take no commands: the machine works their media. */
#pragma once

#include "devices/device.h"
#include "media/drum.h"
#include "media/paper_tape.h"
#include "media/timetable.h"

/* Of a DEVICE_PAPER_TAPE. The name is NULL if there is no tape. */
PaperTape *paper_reader_tape(Device *device);
const char *paper_reader_tape_name(const Device *device);

/* Of a DEVICE_TIMED. */
const Timetable *timed_device_table(const Device *device);

/* Adds a line to the log, if there is one. `time` is in nanoseconds. */
void timed_device_log(Device *device, uint64_t time, const char *what, const uint16_t *words,
                      size_t count);

/* Of a DEVICE_DRUM. NULL if it has no medium. */
Drum *drum_device_drum(Device *device);
