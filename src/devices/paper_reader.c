/* The paper-tape reader of the NSSC-II's test support equipment. */
#include <stdlib.h>

#include "devices/direct.h"
#include "devices/driver.h"
#include "devices/options.h"
#include "media/file.h"
#include "media/wrapper.h"

enum {
    LONGEST_TAPE = 64 << 20 /* frames */
};

typedef struct PaperReader {
    Device device;
    char *name;
    Buffer frames;
    PaperTape tape;
} PaperReader;

PaperTape *paper_reader_tape(Device *device)
{
    return &((PaperReader *)device)->tape;
}

const char *paper_reader_tape_name(const Device *device)
{
    return ((const PaperReader *)device)->name;
}

static bool unmount(Device *device, Error *error)
{
    PaperReader *reader = (PaperReader *)device;

    (void)error;
    free(reader->name);
    buffer_free(&reader->frames);
    return true;
}

static bool splice(Buffer *frames, const char *path, Error *error)
{
    size_t start = frames->length;

    return file_read(path, LONGEST_TAPE, frames, error) &&
           check_not_wrapped(path, (const uint8_t *)buffer_text(frames) + start,
                             frames->length - start, error);
}

/* The files are spliced into one tape. */
static bool mount(Device *device, DeviceArguments arguments, Error *error)
{
    PaperReader *reader = (PaperReader *)device;
    const char *name = device_medium_name(arguments);
    bool odd = false;
    bool even = false;
    const DeviceOption options[] = {{"odd", .set = &odd}, {"even", .set = &even}, {0}};
    Buffer frames = {0};
    bool good = true;
    size_t files = 0;

    while (good && name && files < arguments.count &&
           (files == 0 || !device_option_named(options, arguments.words[files]))) {
        good = device->room->is_loading_state || splice(&frames, arguments.words[files], error);
        files++;
    }
    if (!good || !device_options_apply(options, arguments, MAX(files, 1), error)) {
        buffer_free(&frames);
        return false;
    }
    unmount(device, error);
    reader->name = name ? memory_copy_string(name) : NULL;
    reader->frames = frames;
    reader->tape = paper_tape_of(frames.bytes, frames.length);
    if (odd || even)
        reader->tape.has_even_parity = even;
    device->is_empty = !name;
    return true;
}

static void describe(const Device *device, Buffer *text)
{
    const PaperReader *reader = (const PaperReader *)device;

    buffer_printf(text, "%s (%zu of %zu frames read)", reader->name, reader->tape.position,
                  reader->tape.length);
}

static void glance(const Device *device, Glance *glance)
{
    const PaperTape *tape = &((const PaperReader *)device)->tape;

    glance->position = tape->position;
    glance->extent = tape->length;
}

static void walk_state(Device *device, StateWalk *walk)
{
    PaperReader *reader = (PaperReader *)device;

    STATE_BUFFER(walk, reader, frames, INT32_MAX);
    reader->tape.frames = reader->frames.bytes;
    reader->tape.length = reader->frames.length;
    STATE_AT_MOST(walk, reader, tape.position, reader->tape.length);
    STATE_FIELD(walk, reader, tape.has_even_parity);
}

const DeviceDriver paper_reader_driver = {
    .class = DEVICE_PAPER_TAPE,
    .size = sizeof(PaperReader),
    .mount = mount,
    .unmount = unmount,
    .describe = describe,
    .walk_state = walk_state,
    .glance = glance,
};
