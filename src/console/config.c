#include "console/config.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#define USUAL_CONSOLE_PORT "3270"

enum {
    SECONDS_PER_DAY = 24 * 60 * 60
};

void config_warn(Config *config, const char *place, const char *format, ...)
{
    Error warning;
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(warning.message, sizeof warning.message, format, arguments);
    va_end(arguments);
    error_prefix(&warning, "%s: ", place);
    words_add(&config->warnings, warning.message);
}

void config_add_device(Config *config, const char *place, uint16_t address,
                       const char *const *words)
{
    DeviceStatement device = {.place = memory_copy_string(place), .address = address};

    for (; *words; words++)
        words_add(&device.words, *words);
    ARRAY_PUSH(&config->devices, device);
}

void config_offer_device(Config *config, uint16_t address, const char *const *words)
{
    for (size_t i = 0; i < config->devices.count; i++)
        if (config->devices.items[i].address == address)
            return;
    config_add_device(config, "", address, words);
}

int64_t config_clock_offset_seconds(const Config *config)
{
    int64_t years = config->offset_years - config->epoch_years;

    return (years * 365 + years / 4) * SECONDS_PER_DAY + config->zone_seconds;
}

static bool attach_device(const DeviceStatement *device, Target *target, Error *error)
{
    DeviceArguments arguments = {(const char *const *)device->words.items + 1,
                                 device->words.count - 1};

    if (target_attach(target, device->address, device->words.items[0], arguments, error))
        return true;
    return *device->place && error_prefix(error, "%s: ", device->place);
}

static bool has_device(const Target *target, DeviceClass class)
{
    Device *device;

    for (size_t i = 0; (device = target->ops->device_at(target, i)); i++)
        if (device_class(device) == class)
            return true;
    return false;
}

static bool open_console_port(Config *config, Target *target, Error *error)
{
    bool has_display = has_device(target, DEVICE_DISPLAY);
    const char *port = config->console_port;

    if (!port) {
        if (has_display && !device_room_listen(target->room, USUAL_CONSOLE_PORT, error))
            config_warn(config, "without CNSLPORT", "%s", error->message);
        return true;
    }
    if (device_room_listen(target->room, port, error))
        return true;
    if (has_display || has_device(target, DEVICE_TYPEWRITER))
        return error_prefix(error, "%s: ", config->console_port_place);
    /* Hercules would not have listened either, with no terminal to offer. */
    config_warn(config, config->console_port_place, "%s", error->message);
    return true;
}

bool config_equip(Config *config, Target *target, Error *error)
{
    if (config->has_code_page)
        target->room->code_page = config->code_page;
    for (size_t i = 0; i < config->devices.count; i++)
        if (!attach_device(&config->devices.items[i], target, error))
            return false;
    return open_console_port(config, target, error);
}

void config_free(Config *config)
{
    for (size_t i = 0; i < config->devices.count; i++) {
        free(config->devices.items[i].place);
        words_free(&config->devices.items[i].words);
    }
    free(config->devices.items);
    free(config->console_port);
    free(config->console_port_place);
    symbols_free(&config->symbols);
    words_free(&config->warnings);
}
