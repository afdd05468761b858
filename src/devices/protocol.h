/*
 * The interface between a channel and a device: commands one way, status the other, and data
 * either way. A device knows no processor and no storage, so it can serve any channel.
 *
 * The channel offers a command, and the device answers at once with its initial status. If that is
 * zero, the device later asks for or offers data, and then presents channel end. Device end comes
 * with that or afterwards. Status stays in the device until the channel takes it.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/state.h"
#include "devices/device.h"

enum {
    UNIT_ATTENTION = 0x80,
    UNIT_STATUS_MODIFIER = 0x40,
    UNIT_CONTROL_UNIT_END = 0x20,
    UNIT_BUSY = 0x10,
    UNIT_CHANNEL_END = 0x08,
    UNIT_DEVICE_END = 0x04,
    UNIT_CHECK = 0x02,
    UNIT_EXCEPTION = 0x01,
};

/* The first sense byte. */
enum {
    SENSE_COMMAND_REJECT = 0x80,
    SENSE_INTERVENTION_REQUIRED = 0x40,
    SENSE_EQUIPMENT_CHECK = 0x10,
    SENSE_DATA_CHECK = 0x08,
};

enum {
    COMMAND_WRITE = 0x01,
    COMMAND_READ = 0x02,
    COMMAND_NO_OPERATION = 0x03,
    COMMAND_SENSE = 0x04,
    COMMAND_READ_BACKWARD = 0x0C,
};

typedef enum Demand {
    DEMAND_ALL,     /* to get fewer bytes is an incorrect length */
    DEMAND_AT_MOST, /* the device is content with whatever the channel has */
} Demand;

/* The channel's end of the cable, embedded in whatever the channel keeps for the device. */
typedef struct ChannelLink ChannelLink;

struct ChannelLink {
    /* The device offers bytes, in the order in which it reads them. */
    void (*input)(ChannelLink *link, const uint8_t *bytes, size_t count);
    /* The device asks for bytes. Returns how many it got. */
    size_t (*output)(ChannelLink *link, uint8_t *bytes, size_t count, Demand demand);
    /* The device has status to be taken. */
    void (*request)(ChannelLink *link);
};

/* Resets the device too. NULL unplugs it. */
void device_connect(Device *device, ChannelLink *link);

/* Returns the initial status. Busy comes with any status that was pending, which it clears. */
uint8_t device_start(Device *device, uint8_t command, bool chained);

/* Returns and clears pending status; without any, tells a busy or unready device from zero. */
uint8_t device_test(Device *device);

bool device_has_status(const Device *device);
uint8_t device_take_status(Device *device);

/* Gives back status that the channel took and cannot use, to be pending in the device again. */
void device_stack_status(Device *device, uint8_t status);

/* Carries out a command that has been accepted, without waiting for its time. */
void device_hurry(Device *device);

/* Ends the transfer of data. The device still presents the status that it owes. */
void device_halt(Device *device);

/* Forgets the operation and all status. Motion that has begun is completed. */
void device_reset(Device *device);

/* The same, but status that belongs to no operation is then presented. */
void device_abandon(Device *device);

/* True if an operation can wait on the outside for ever, so that it must not hold a channel. */
bool device_may_wait(const Device *device);

/* The reason for the last unit check or unit exception, such as "it has no more cards". */
const char *device_trouble(const Device *device);

void device_walk_state(Device *device, StateWalk *walk);
