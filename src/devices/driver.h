/*
 * What a kind of device has to supply. A driver says how each command proceeds and carries it out;
 * protocol.c does the sequencing, the timing and the sense command for all of them.
 */
#pragma once

#include "core/memory.h"
#include "devices/device.h"
#include "devices/protocol.h"

typedef enum Plan {
    PLAN_REJECT,               /* unit check: command reject */
    PLAN_NOT_READY,            /* unit check: intervention required */
    PLAN_AT_ONCE,              /* channel end and device end in the initial status */
    PLAN_MOTION,               /* channel end in the initial status, and device end later */
    PLAN_TRANSFER,             /* data, then channel end with device end */
    PLAN_TRANSFER_THEN_MOTION, /* data, channel end, and device end later */
} Plan;

enum {
    /* From `perform`: nothing was done, and the driver will call device_wake. */
    PERFORM_LATER = UNIT_BUSY,
    MOST_TYPED_AHEAD = 1 << 20, /* bytes */
    MOST_SENSE_BYTES = 24,
};

typedef struct DeviceDriver {
    DeviceClass class;
    size_t size; /* of the driver's structure, which begins with a Device and starts as zeros */
    /* Takes a medium in place of any that it has. A failure changes nothing. */
    bool (*mount)(Device *device, DeviceArguments arguments, Error *error);
    bool (*unmount)(Device *device, Error *error);
    /* Decides on Device.command. The devices of direct.h lack this and the next. */
    Plan (*plan)(Device *device);
    /* Carries it out, and returns the status bits that go with device end. */
    uint8_t (*perform)(Device *device);
    void (*describe)(const Device *device, Buffer *text);
    /* The rest are optional. Before a state is loaded, the medium that it had is mounted. */
    void (*walk_state)(Device *device, StateWalk *walk);
    void (*glance)(const Device *device, Glance *glance);
    /* Adds the device's present condition to its sense bytes. */
    void (*complete_sense)(const Device *device, uint8_t *sense);
    bool (*type_line)(Device *device, const char *line, Error *error);
    bool performs_sense; /* while it has a medium, like any other command */
    /* Sees a command before an idle device does, and may give it an initial status. */
    uint8_t (*select)(Device *device, uint8_t command);
} DeviceDriver;

typedef struct DeviceType {
    const char *name;
    const DeviceDriver *driver;
    uint16_t model; /* the type number, with its digits in hexadecimal */
    uint8_t sense_length;
} DeviceType;

typedef enum Phase {
    PHASE_IDLE,
    PHASE_STARTING,    /* `perform` is next */
    PHASE_WAITING,     /* for the outside, with no event pending */
    PHASE_CHANNEL_END, /* is next, by itself */
    PHASE_DEVICE_END,  /* is next */
} Phase;

struct Device {
    const DeviceType *type;
    DeviceRoom *room;
    ChannelLink *link;
    uint16_t address;
    ARRAY(char *) arguments; /* of the last mount */

    /* Set by the driver when it mounts. */
    bool is_empty; /* it has no medium, and takes no command but sense */
    bool may_wait;

    Event event;
    Phase phase;
    Plan plan;
    uint8_t command;
    uint8_t chained_from; /* the command before it in the chain, or zero */
    bool is_halted;
    uint8_t ending;      /* goes out with device end */
    uint8_t status;      /* of the operation, for the channel to take */
    uint8_t unsolicited; /* held back until the device is idle */
    uint8_t sense;
    const char *trouble;
    uint64_t commands; /* that it has been given; not state */
};

extern const DeviceDriver reader_driver;
extern const DeviceDriver punch_driver;
extern const DeviceDriver printer_driver;
extern const DeviceDriver typewriter_driver;
extern const DeviceDriver display_driver;
extern const DeviceDriver tape_driver;
extern const DeviceDriver ckd_driver;
extern const DeviceDriver fba_driver;
extern const DeviceDriver paper_reader_driver;
extern const DeviceDriver timed_driver;
extern const DeviceDriver adapter_driver;
extern const DeviceDriver drum_driver;

void device_init_protocol(Device *device);

static inline void device_send(Device *device, const uint8_t *bytes, size_t count)
{
    device->link->input(device->link, bytes, count);
}

static inline size_t device_receive(Device *device, uint8_t *bytes, size_t count, Demand demand)
{
    return device->link->output(device->link, bytes, count, demand);
}

/* These record the reason, and return the status bit. */
uint8_t device_check(Device *device, uint8_t sense, const char *trouble);
uint8_t device_exception(Device *device, const char *trouble);

/* A unit check that is the host's doing, and so is told to the operator too. */
uint8_t device_fail(Device *device, uint8_t sense, const Error *error);

/* Tells the operator. */
void device_announce(Device *device, DeviceNews news);

/* Refuses a queue of typing that has grown to `size`, if that is too long. */
bool device_check_typing(const Device *device, size_t size, Error *error);

/* Tries a waiting operation again. */
void device_wake(Device *device);

/* Presents status that belongs to no operation: attention, or device end on becoming ready. */
void device_signal(Device *device, uint8_t status);
