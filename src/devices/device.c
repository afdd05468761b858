#include "devices/device.h"

#include <stdlib.h>
#include <strings.h>

#include "devices/driver.h"
#include "devices/telnet/telnet.h"
#include "media/file.h"

static const DeviceType types[] = {
    {"1442", &reader_driver, 0x1442, 1},
    {"2501", &reader_driver, 0x2501, 1},
    {"2540", &reader_driver, 0x2540, 1},
    {"2540R", &reader_driver, 0x2540, 1},
    {"3505", &reader_driver, 0x3505, 1},
    {"1442P", &punch_driver, 0x1442, 1},
    {"2540P", &punch_driver, 0x2540, 1},
    {"3525", &punch_driver, 0x3525, 1},
    {"1403", &printer_driver, 0x1403, 1},
    {"3211", &printer_driver, 0x3211, 6},
    {"1052", &typewriter_driver, 0x1052, 1},
    {"1052-C", &typewriter_driver, 0x1052, 1},
    {"3215", &typewriter_driver, 0x3215, 1},
    {"3215-C", &typewriter_driver, 0x3215, 1},
    {"2400", &tape_driver, 0x2400, 6},
    {"2401", &tape_driver, 0x2400, 6},
    {"3410", &tape_driver, 0x3410, 9},
    {"3411", &tape_driver, 0x3410, 9},
    {"3420", &tape_driver, 0x3420, 24},
    {"PTR", &paper_reader_driver, 0, 0},
    {"CTCA", &adapter_driver, 0, 1},
    {"TIMED", &timed_driver, 0, 0},
    {"DRUM", &drum_driver, 0, 0},
    {"LINE", &typewriter_driver, 0, 1},
    {"3270", &display_driver, 0x3270, 1},
    {"2305", &ckd_driver, 0x2305, 24},
    {"2311", &ckd_driver, 0x2311, 6},
    {"2314", &ckd_driver, 0x2314, 6},
    {"3330", &ckd_driver, 0x3330, 24},
    {"3340", &ckd_driver, 0x3340, 24},
    {"3350", &ckd_driver, 0x3350, 24},
    {"3375", &ckd_driver, 0x3375, 24},
    {"3380", &ckd_driver, 0x3380, 24},
    {"3390", &ckd_driver, 0x3390, 24},
    {"3310", &fba_driver, 0x3310, 24},
    {"3370", &fba_driver, 0x3370, 24},
};

void device_room_init(DeviceRoom *room, Clock *clock, Outside *outside)
{
    *room = (DeviceRoom){.clock = clock, .outside = outside};
    codepage_default(&room->code_page);
    room->telnet = telnet_server_create(outside);
}

void device_room_free(DeviceRoom *room)
{
    telnet_server_destroy(room->telnet);
    room->telnet = NULL;
}

bool device_room_listen(DeviceRoom *room, const char *endpoint, Error *error)
{
    return telnet_server_listen(room->telnet, endpoint, error);
}

static const DeviceType *type_named(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (strcasecmp(types[i].name, name) == 0)
            return &types[i];
    return NULL;
}

const char *device_channel_set(const char *text, uint16_t *first)
{
    bool names_set = text[0] >= '0' && text[0] <= '7' && text[1] == ':';

    *first = names_set ? (uint16_t)((text[0] - '0') * CHANNEL_SET_SIZE) : 0;
    return names_set ? text + 2 : text;
}

bool device_type_exists(const char *type)
{
    return type_named(type) != NULL;
}

/* A 2540 is two devices, and by custom its punch has the address that ends in D. */
static const DeviceType *type_at(uint16_t address, const char *name)
{
    return type_named(strcasecmp(name, "2540") == 0 && (address & 0xF) == 0xD ? "2540P" : name);
}

static void forget_arguments(Device *device)
{
    while (device->arguments.count)
        free(device->arguments.items[--device->arguments.count]);
}

static bool mount(Device *device, DeviceArguments arguments, Error *error)
{
    ARRAY(char *) words = {0};
    bool has_files = device_class(device) != DEVICE_TYPEWRITER; /* whose prefix may be anything */

    for (size_t i = 0; i < arguments.count; i++) {
        ARRAY_PUSH(&words, memory_copy_string(arguments.words[i]));
        if (has_files)
            file_mend_path(words.items[i]);
    }
    arguments.words = (const char *const *)words.items;

    bool mounted = device->type->driver->mount(device, arguments, error);

    if (mounted)
        forget_arguments(device);
    for (size_t i = 0; i < words.count; i++) {
        if (mounted)
            ARRAY_PUSH(&device->arguments, words.items[i]);
        else
            free(words.items[i]);
    }
    free((void *)words.items);
    return mounted;
}

Device *device_create(DeviceRoom *room, uint16_t address, const char *type,
                      DeviceArguments arguments, Error *error)
{
    const DeviceType *found = type_at(address, type);

    if (!found) {
        error_set(error, "unknown device type '%s'", type);
        return NULL;
    }

    Device *device = memory_allocate(1, found->driver->size);

    *device = (Device){.type = found, .room = room, .address = address};
    device_init_protocol(device);
    if (mount(device, arguments, error))
        return device;
    free(device);
    return NULL;
}

bool device_destroy(Device *device, Error *error)
{
    device_reset(device);

    bool ok = device->type->driver->unmount(device, error);

    forget_arguments(device);
    free((void *)device->arguments.items);
    free(device);
    return ok;
}

bool device_reload(Device *device, DeviceArguments arguments, Error *error)
{
    DeviceArguments last = device_arguments(device);

    device_hurry(device); /* a write that was meant for the old medium must not reach the new */
    if (arguments.count ? !mount(device, arguments, error)
                        : !device->type->driver->mount(device, last, error))
        return false;
    if (device->phase == PHASE_WAITING)
        device_wake(device);
    else if (!device->is_empty && !device->may_wait)
        device_signal(device, UNIT_DEVICE_END);
    return true;
}

bool device_attention(Device *device, Error *error)
{
    if (!device->link)
        return error_set(error, "device %03X is on no channel", device->address);
    device_signal(device, UNIT_ATTENTION);
    return true;
}

bool device_type_line(Device *device, const char *line, Error *error)
{
    if (!device->type->driver->type_line)
        return error_set(error, "device %03X has no keyboard", device->address);
    return device->type->driver->type_line(device, line, error);
}

bool device_check_typing(const Device *device, size_t size, Error *error)
{
    return size <= MOST_TYPED_AHEAD ||
           error_set(error, "device %03X has too much typing waiting", device->address);
}

void device_announce(Device *device, DeviceNews news)
{
    DeviceRoom *room = device->room;

    if (room->hear && !outside_is_repeating(room->outside))
        room->hear(room->hearer, device->address, news);
}

const Probe *device_probe(const Device *device)
{
    return &device->room->outside->probe;
}

uint16_t device_address(const Device *device)
{
    return device->address;
}

const char *device_type_name(const Device *device)
{
    return device->type->name;
}

DeviceArguments device_arguments(const Device *device)
{
    return (DeviceArguments){(const char *const *)device->arguments.items, device->arguments.count};
}

DeviceClass device_class(const Device *device)
{
    return device->type->driver->class;
}

void device_describe(const Device *device, Buffer *text)
{
    buffer_printf(text, "%s ", device->type->name);
    if (device->is_empty)
        buffer_printf(text, "(no medium)");
    else
        device->type->driver->describe(device, text);
}

Glance device_glance(const Device *device)
{
    Glance glance = {.has_medium = !device->is_empty, .commands = device->commands};

    if (glance.has_medium && device->type->driver->glance)
        device->type->driver->glance(device, &glance);
    return glance;
}
