/* A drum, for a word channel of the 1100/80. Its control unit works the medium directly. */
#include <unistd.h>

#include "devices/direct.h"
#include "devices/driver.h"
#include "devices/options.h"

typedef struct DrumDevice {
    Device device;
    Drum drum;
} DrumDevice;

Drum *drum_device_drum(Device *device)
{
    return device->is_empty ? NULL : &((DrumDevice *)device)->drum;
}

static bool unmount(Device *device, Error *error)
{
    return medium_close(((DrumDevice *)device)->drum.medium, error);
}

/* A file is made only when a size is given, so that a mistyped name is noticed. */
static bool open_drum(Device *device, const char *path, uint32_t words, MediumUse use, Drum *drum,
                      Error *error)
{
    if (access(path, F_OK) != 0 && !words)
        return error_set(error, "%s: there is no such file; the option words=N makes a drum", path);
    if (access(path, F_OK) != 0 && !drum_create(path, words, error))
        return false;
    if (!drum_open(drum, device->room->outside, path, use, error))
        return false;
    if (!words || words == drum->size)
        return true;
    medium_close(drum->medium, error);
    return error_set(error, "%s: this drum has %u words, not %u", path, drum->size, words);
}

static bool mount(Device *device, DeviceArguments arguments, Error *error)
{
    const char *path = device_medium_name(arguments);
    bool is_protected = false;
    uint64_t words = 0;
    const DeviceOption options[] = {
        {"ro", .set = &is_protected},
        {"words", .number = &words, .least = FEWEST_DRUM_WORDS, .most = MOST_DRUM_WORDS,
         .is_size = true},
        {0},
    };
    Drum drum = {0};

    if (!device_options_apply(options, arguments, 1, error) ||
        (path && !open_drum(device, path, (uint32_t)words,
                            is_protected ? MEDIUM_READ : MEDIUM_UPDATE, &drum, error)))
        return false;
    if (!unmount(device, error))
        outside_notice(device->room->outside, "%s", error->message);
    ((DrumDevice *)device)->drum = drum;
    device->is_empty = !path;
    return true;
}

static void describe(const Device *device, Buffer *text)
{
    const Drum *drum = &((const DrumDevice *)device)->drum;

    buffer_printf(text, "%s (%u words%s)", medium_path(drum->medium), drum->size,
                  medium_is_read_only(drum->medium) ? ", read-only" : "");
}

const DeviceDriver drum_driver = {
    .class = DEVICE_DRUM,
    .size = sizeof(DrumDevice),
    .mount = mount,
    .unmount = unmount,
    .describe = describe,
};
