#include "devices/disk/drive.h"

#include <stdlib.h>
#include <string.h>

#include "devices/disk/volume.h"
#include "devices/options.h"

typedef struct Mounting {
    const char *path;
    DiskOptions options;
    const char *control_unit;
    bool fakes_writes;
} Mounting;

static bool is_fba_drive(const Device *device)
{
    return device->type->driver == &fba_driver;
}

/* A fixed-block disk may be part of a file: FILE ORIGIN [BLOCKS]. Returns the next argument. */
static size_t take_window(DeviceArguments arguments, DiskOptions *options)
{
    uint32_t *const numbers[] = {&options->origin, &options->blocks};
    size_t next = 1;

    for (; next < arguments.count && next <= COUNT_OF(numbers); next++) {
        const char *word = arguments.words[next];
        uint64_t number = 0;

        if (strcmp(word, "*") != 0 && (!device_option_number(&word, MOST_BLOCKS, &number) || *word))
            break;
        *numbers[next - 1] = (uint32_t)number;
    }
    return next;
}

static bool parse(const Device *device, DeviceArguments arguments, Mounting *mounting, Error *error)
{
    DiskOptions *chosen = &mounting->options;
    const DeviceOption options[] = {
        {"ro", .set = &chosen->read_only},
        {"rdonly", .set = &chosen->read_only},
        {"readonly", .set = &chosen->read_only},
        {"sf", .text = &chosen->shadows},
        {"cu", .text = &mounting->control_unit},
        {"fakewrite", .set = &mounting->fakes_writes},
        {"fakewrt", .set = &mounting->fakes_writes},
        {"fw", .set = &mounting->fakes_writes},
        {.name = "syncio"},
        {.name = "nosyncio"},
        {.name = "syio"},
        {.name = "nosyio"},
        {.name = "lazywrite"},
        {.name = "nolazywrite"},
        {.name = "fulltrackio"},
        {.name = "nofulltrackio"},
        {.name = "fulltrkio"},
        {.name = "nofulltrkio"},
        {.name = "ftio"},
        {.name = "noftio"},
        {.name = "ser"},
        {0},
    };

    *mounting =
        (Mounting){device_medium_name(arguments), .options.may_be_plain_fba = is_fba_drive(device)};
    if (!device_options_apply(options, arguments,
                              is_fba_drive(device) ? take_window(arguments, chosen) : 1, error))
        return false;
    chosen->read_only |= mounting->fakes_writes;
    return !chosen->shadows || *chosen->shadows || error_set(error, "'sf=' needs a file's name");
}

static bool control_unit_named(const char *name, uint16_t *type, Error *error)
{
    static const uint16_t types[] = {0x2314, 0x2835, 0x2841, 0x3830, 0x3880, 0x3990};
    char *end = NULL;
    unsigned long number = name ? strtoul(name, &end, 16) : 0;

    *type = 0;
    for (size_t i = 0; name && i < COUNT_OF(types); i++)
        if (number == types[i] && (!*end || *end == '-'))
            *type = types[i];
    return !name || *type ||
           error_set(error, "'cu=' can be 2314, 2835, 2841, 3830, 3880 or 3990, not '%s'", name);
}

static bool check_type(const Device *device, const Disk *disk, Error *error)
{
    const DiskGeometry *geometry = disk_geometry_of(disk);

    if (geometry_is_fba(geometry) ? is_fba_drive(device)
                                  : geometry->model->type == device->type->model)
        return true;
    return error_set(error, "%s: this is an image of a %04X, not a %s", disk_path(disk),
                     geometry->model->type, device->type->name);
}

/* A replay opens no file for writing, but its guest must find the disk as the recorded one did. */
static bool is_writable(const DiskDrive *drive, const Mounting *mounting)
{
    const DiskOptions *options = &mounting->options;

    if (!options->is_inspecting)
        return disk_is_writable(drive->disk);
    return options->shadows || (!options->read_only && disk_may_write(mounting->path));
}

static bool load(DiskDrive *drive, DeviceArguments arguments, Error *error)
{
    Device *device = &drive->device;
    Outside *outside = device->room->outside;
    Mounting mounting;

    device->is_empty = true;
    if (!parse(device, arguments, &mounting, error) ||
        !control_unit_named(mounting.control_unit, &drive->control_unit, error))
        return false;
    if (!mounting.path)
        return true;
    mounting.options.is_inspecting = outside->is_replay;
    drive->disk = disk_open(mounting.path, mounting.options, error);
    if (!drive->disk || !check_type(device, drive->disk, error)) {
        drive_unmount(device, &(Error){0});
        return false;
    }
    drive->model = disk_model_of((uint8_t)device->type->model, drive_geometry(drive)->size);
    drive->medium =
        disk_medium(outside, drive->disk, mounting.options, is_writable(drive, &mounting));
    drive->unit = memory_allocate(drive_geometry(drive)->unit_size, 1);
    drive->fakes_writes = mounting.fakes_writes && medium_is_read_only(drive->medium);
    device->is_empty = false;
    return true;
}

/* The old volume goes first, since the new one may need its files. */
bool drive_mount(Device *device, DeviceArguments arguments, Error *error)
{
    DiskDrive *drive = (DiskDrive *)device;
    DeviceArguments last = {(const char *const *)device->arguments.items, device->arguments.count};
    Error ignored;

    drive_unmount(device, &ignored);
    if (load(drive, arguments, error))
        return true;
    load(drive, last, &ignored);
    return false;
}

bool drive_unmount(Device *device, Error *error)
{
    DiskDrive *drive = (DiskDrive *)device;
    Disk *disk = drive->disk;

    medium_close(drive->medium, error);
    free(drive->unit);
    drive->disk = NULL;
    drive->medium = NULL;
    drive->unit = NULL;
    return disk_close(disk, error);
}

void drive_describe(const Device *device, Buffer *text)
{
    const DiskDrive *drive = (const DiskDrive *)device;
    size_t shadows = disk_shadow_count(drive->disk);

    buffer_printf(text, "%s%s (%s, %u %s", disk_path(drive->disk),
                  disk_is_writable(drive->disk) ? "" : " ro", disk_format_name(drive->disk),
                  drive_geometry(drive)->size, is_fba_drive(device) ? "blocks" : "cylinders");
    if (shadows)
        buffer_printf(text, ", %zu shadow file%s", shadows, shadows == 1 ? "" : "s");
    buffer_printf(text, ")");
}

Plan drive_plan(Device *device)
{
    return device->command == COMMAND_NO_OPERATION ? PLAN_AT_ONCE : PLAN_TRANSFER;
}

/* An image that lay under a shadow file must not take the writes that put the disk back. */
void drive_walk_state(DiskDrive *drive, StateWalk *walk)
{
    Disk *disk = drive->disk;
    bool has_shadow = disk && disk_shadow_count(disk);
    Error error;

    state_require(walk, drive->device.is_empty == !disk, "is_empty");
    state_bytes(walk, "drive.sense", drive->sense, sizeof drive->sense);
    if (state_is_hashing(walk) || !disk || !disk_takes_shadows(disk))
        return;
    state_flags(walk, "has_shadow", &has_shadow, sizeof has_shadow);
    if (has_shadow && !disk_shadow_count(disk) && !drive->device.room->outside->is_replay &&
        !disk_add_shadow(disk, &error))
        state_refuse(walk, &error);
}

const uint8_t *drive_read(DiskDrive *drive, uint32_t unit, size_t *length, Error *error)
{
    const DiskGeometry *geometry = drive_geometry(drive);
    size_t size = geometry->unit_size;

    if (!medium_is_private(drive->medium) || unit >= geometry->units)
        return disk_read(drive->disk, unit, length, error);
    *length = medium_read(drive->medium, (uint64_t)unit * size, drive->unit, size, error)
                  ? geometry_check_unit(geometry, unit, drive->unit, size, error)
                  : 0;
    return *length ? drive->unit : NULL;
}

bool drive_is_protected(const DiskDrive *drive)
{
    return medium_is_read_only(drive->medium) && !drive->fakes_writes;
}

static bool write_privately(DiskDrive *drive, uint32_t unit, size_t offset, const uint8_t *bytes,
                            size_t count, Error *error)
{
    const DiskGeometry *geometry = drive_geometry(drive);
    size_t size = geometry->unit_size;
    size_t length;

    if (!drive_read(drive, unit, &length, error))
        return false;
    if (offset > length || count > size - offset)
        return error_set(error, "%s: a write would pass the end of a track",
                         disk_path(drive->disk));
    memcpy(drive->unit + offset, bytes, count);
    length = geometry_check_unit(geometry, unit, drive->unit, MAX(length, offset + count), error);
    memset(drive->unit + length, 0, size - length);
    return length && medium_write(drive->medium, (uint64_t)unit * size, drive->unit, size, error);
}

bool drive_write(DiskDrive *drive, uint32_t unit, size_t offset, const uint8_t *bytes, size_t count,
                 Error *error)
{
    size_t size = drive_geometry(drive)->unit_size;

    if (drive->fakes_writes)
        return true;
    if (medium_is_private(drive->medium))
        return write_privately(drive, unit, offset, bytes, count, error);
    return medium_foretell(drive->medium, (uint64_t)unit * size, size, error) &&
           disk_write(drive->disk, unit, offset, bytes, count, error);
}

bool device_foretell_new_volume(Device *device, Error *error)
{
    Medium *medium = ((DiskDrive *)device)->medium;

    return medium_foretell(medium, 0, medium_size(medium), error);
}

Disk *device_disk(const Device *device)
{
    return device_class(device) == DEVICE_DISK ? ((const DiskDrive *)device)->disk : NULL;
}
