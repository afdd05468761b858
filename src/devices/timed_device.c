/* A user's own device for the NSSC-II: a file of timed input words, and a log of output. */
#include <inttypes.h>

#include "devices/direct.h"
#include "devices/driver.h"
#include "devices/options.h"
#include "media/output_file.h"

typedef struct TimedDevice {
    Device device;
    Timetable table;
    OutputFile log;
    bool has_failed;
    Error failure; /* the first to write the log */
} TimedDevice;

const Timetable *timed_device_table(const Device *device)
{
    return &((const TimedDevice *)device)->table;
}

void timed_device_log(Device *device, uint64_t time, const char *what, const uint16_t *words,
                      size_t count)
{
    TimedDevice *timed = (TimedDevice *)device;
    Buffer line = {0};

    if (!timed->log.path || timed->has_failed)
        return;
    buffer_printf(&line, "%" PRIu64 ".%" PRIu64 " %s", time / 1000, time % 1000 / 100, what);
    for (size_t i = 0; i < count; i++)
        buffer_printf(&line, " %04X", words[i]);
    buffer_append_byte(&line, '\n');
    timed->has_failed = !output_file_write(&timed->log, line.bytes, line.length, &timed->failure);
    if (timed->has_failed)
        device_fail(device, 0, &timed->failure);
    buffer_free(&line);
}

static bool mount(Device *device, DeviceArguments arguments, Error *error)
{
    TimedDevice *timed = (TimedDevice *)device;
    const char *log = NULL;
    const DeviceOption options[] = {{"log", .text = &log}, {0}};
    bool names_file = arguments.count && !device_option_named(options, arguments.words[0]);
    const char *name = names_file ? device_medium_name(arguments) : NULL;
    Timetable table = {0};

    if (!device_options_apply(options, arguments, names_file, error) ||
        (name && !device->room->is_loading_state && !timetable_read(&table, name, error)))
        return false;
    if (!output_file_open(&timed->log, device->room->outside, log, false, error)) {
        timetable_free(&table);
        return false;
    }
    timetable_free(&timed->table);
    timed->table = table;
    timed->has_failed = false;
    return true;
}

static bool unmount(Device *device, Error *error)
{
    TimedDevice *timed = (TimedDevice *)device;
    bool closed = output_file_close(&timed->log, error);

    timetable_free(&timed->table);
    if (timed->has_failed)
        *error = timed->failure;
    return closed && !timed->has_failed;
}

static void describe(const Device *device, Buffer *text)
{
    for (size_t i = 0; i < device->arguments.count; i++)
        buffer_printf(text, "%s ", device->arguments.items[i]);
    buffer_printf(text, "(%zu steps)", timed_device_table(device)->steps.count);
}

static void walk_state(Device *device, StateWalk *walk)
{
    TimedDevice *timed = (TimedDevice *)device;

    timetable_walk_state(&timed->table, walk);
    output_file_walk_state(&timed->log, walk);
}

const DeviceDriver timed_driver = {
    .class = DEVICE_TIMED,
    .size = sizeof(TimedDevice),
    .mount = mount,
    .unmount = unmount,
    .describe = describe,
    .walk_state = walk_state,
};
