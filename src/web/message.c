#include "web/message.h"

#include "console/numbers.h"
#include "media/text.h"

const char *message_text(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));

    return text ? text : "";
}

uint64_t message_number(const json_t *object, const char *key)
{
    json_int_t number = json_integer_value(json_object_get(object, key));

    return (uint64_t)MAX(number, 0);
}

bool message_flag(const json_t *object, const char *key)
{
    return json_is_true(json_object_get(object, key));
}

Device *message_device(const json_t *object, const Target *target, Error *error)
{
    uint16_t address;

    if (!parse_device_address(message_text(object, "device"), &address, error))
        return NULL;

    Device *device = target_device(target, address);

    if (!device)
        error_set(error, "there is no device at %03X", address);
    return device;
}

json_t *message_string(const char *text)
{
    json_t *string = json_string(text);
    Buffer valid = {0};

    if (string)
        return string;
    while (*text)
        utf8_append(&valid, utf8_next(&text));
    string = json_string(buffer_text(&valid));
    buffer_free(&valid);
    return string;
}

void message_name_device(uint16_t device, char name[DEVICE_NAME_SIZE])
{
    if (device < CHANNEL_SET_SIZE)
        snprintf(name, DEVICE_NAME_SIZE, "%03X", device);
    else
        snprintf(name, DEVICE_NAME_SIZE, "%X:%03X", device / CHANNEL_SET_SIZE,
                 device % CHANNEL_SET_SIZE);
}

json_t *message_address(uint16_t device)
{
    char name[DEVICE_NAME_SIZE];

    message_name_device(device, name);
    return json_string(name);
}
