/* A device whose commands are carried out by the program that embeds the machine. */
#include "api/own_device.h"

#include "devices/driver.h"

typedef struct OwnDevice {
    Device device;
    FerriteCommand *handler;
    void *context;
    uint8_t record[UINT16_MAX];
} OwnDevice;

static Plan plan(Device *device)
{
    return device->command == COMMAND_NO_OPERATION ? PLAN_AT_ONCE : PLAN_TRANSFER;
}

static uint8_t perform(Device *device)
{
    OwnDevice *own = (OwnDevice *)device;
    bool is_output = device->command & COMMAND_WRITE;
    size_t count = sizeof own->record;

    if (device->plan != PLAN_TRANSFER)
        return 0;
    if (is_output)
        count = device_receive(device, own->record, count, DEMAND_AT_MOST);

    FerriteEnding ending = own->handler(own->context, device->command, own->record, &count);

    if (ending == FERRITE_UNIT_CHECK)
        return device_check(device, SENSE_COMMAND_REJECT, "it rejected the command");
    if (ending == FERRITE_UNIT_EXCEPTION)
        return device_exception(device, "it has no more data");
    if (!is_output)
        device_send(device, own->record, MIN(count, sizeof own->record));
    return 0;
}

static bool unmount(Device *device, Error *error)
{
    (void)device;
    (void)error;
    return true;
}

static const DeviceDriver own_driver = {
    .class = DEVICE_OWN,
    .size = sizeof(OwnDevice),
    .unmount = unmount,
    .plan = plan,
    .perform = perform,
};

Device *own_device_create(DeviceRoom *room, uint16_t address, FerriteCommand *handler,
                          void *context)
{
    static const DeviceType type = {"OWN", &own_driver, 0, 1};
    OwnDevice *own = memory_allocate(1, sizeof *own);

    own->device = (Device){.type = &type, .room = room, .address = address};
    own->handler = handler;
    own->context = context;
    device_init_protocol(&own->device);
    return &own->device;
}
