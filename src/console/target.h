/* All that the console knows of one architecture. Another family of machines brings its own. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/buffer.h"
#include "core/error.h"
#include "core/machine.h"
#include "devices/device.h"
#include "history/subject.h"

typedef struct Target Target;

/* Where there are several processors, these differ from `start` and `stop` below. */
typedef enum PanelKey {
    PANEL_START, /* the selected processor, and those that `stop` held */
    PANEL_STOP,  /* the selected one alone */
    PANEL_START_ALL,
    PANEL_STOP_ALL,
    PANEL_RESUME, /* only those that `stop` held */
} PanelKey;

typedef struct TargetOps {
    /* The commands that depend on the architecture, such as its register displays. */
    const struct Command *commands;
    const struct Architecture *architecture; /* for the debugger */

    Activity (*activity)(const Target *target);
    void (*start)(Target *target);
    void (*stop)(Target *target);
    /* Optional. Returns true if the rate switch lets just one instruction follow. */
    bool (*press)(Target *target, PanelKey key);
    void (*reset)(Target *target, bool clear);
    void (*load)(Target *target, uint16_t device, bool clear);

    /* The devices in order of address; NULL after the last. */
    Device *(*device_at)(const Target *target, size_t index);
    bool (*attach)(Target *target, Device *device, Error *error);
    void (*detach)(Target *target, uint16_t address);

    /* With `apply` false it only checks, so that a command with a mistake changes nothing. */
    bool (*set)(Target *target, const char *name, const char *value, bool apply, Error *error);
    /* Appends NAME=VALUE, in the form that `set` takes. */
    bool (*show)(const Target *target, const char *name, Buffer *text, Error *error);

    /* Appends the value of the status word, as `show` gives it. */
    void (*format_status_word)(const Target *target, Buffer *text);
    /* Appends where the processor is and what it would do next. */
    void (*describe_place)(const Target *target, Buffer *text);
    /* Optional. Lets the guest give commands, or with no function forbids it. */
    void (*link_commands)(Target *target, CommandLink link);
    Subject (*subject)(const Target *target);
    /* Frees the target, with its machine. */
    void (*destroy)(Target *target);
} TargetOps;

struct Target {
    const TargetOps *ops;
    Machine *machine;
    DeviceRoom *room;
};

/* A type that only Hercules has is left out, with this warning; any other word is a mistake. */
bool device_type_is_lacking(const char *type);
#define LACKING_DEVICE_WARNING "device %s is left out: there is no type %s here"

/* NULL if the address has none. */
Device *target_device(const Target *target, uint16_t address);
bool target_attach(Target *target, uint16_t address, const char *type, DeviceArguments arguments,
                   Error *error);

/* The device is gone even if writing out its medium fails. */
bool target_detach(Target *target, Device *device, Error *error);
