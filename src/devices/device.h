/* A device, as the operator sees it. devices/protocol.h has the channel's side. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/buffer.h"
#include "core/clock.h"
#include "core/error.h"
#include "core/outside.h"
#include "media/codepage.h"

typedef struct Device Device;

/* A device's address is its I/O address, plus this for each channel set before its own. */
enum {
    CHANNEL_SET_SIZE = 0x2000
};

typedef enum DeviceClass {
    DEVICE_READER,
    DEVICE_PUNCH,
    DEVICE_PRINTER,
    DEVICE_TYPEWRITER,
    DEVICE_TAPE,
    DEVICE_DISK,
    DEVICE_PAPER_TAPE,
    DEVICE_TIMED,
    DEVICE_DRUM,
    DEVICE_DISPLAY,
    DEVICE_ADAPTER,
    DEVICE_OWN, /* of a program that uses the library */
} DeviceClass;

typedef enum DeviceNews {
    NEWS_AWAITS_TYPING,
    NEWS_CLIENT_CAME,
    NEWS_CLIENT_WENT,
} DeviceNews;

/* What the devices of one machine share. It outlives them. */
typedef struct DeviceRoom {
    Clock *clock;
    Outside *outside;
    CodePage code_page;
    struct TelnetServer *telnet;
    struct Adapter *adapters; /* a list of the sides of channel-to-channel adapters */
    void (*hear)(void *hearer, uint16_t address, DeviceNews news); /* or NULL */
    void *hearer;
    bool has_lost_output;  /* the host has failed a printer, a punch or a tape */
    bool is_loading_state; /* so a device that keeps its medium in its state need not read it */
} DeviceRoom;

/* The words that follow the type in a configuration statement, or the address in `devinit`. */
typedef struct DeviceArguments {
    const char *const *words;
    size_t count;
} DeviceArguments;

void device_room_init(DeviceRoom *room, Clock *clock, Outside *outside);
void device_room_free(DeviceRoom *room);

/* Offers the typewriters and displays by telnet on "PORT" (loopback) or "HOST:PORT". */
bool device_room_listen(DeviceRoom *room, const char *endpoint, Error *error);

/* Steps over the "1:" of an address such as 1:0580, and gives the first address of that set. */
const char *device_channel_set(const char *text, uint16_t *first);

bool device_type_exists(const char *type);
Device *device_create(DeviceRoom *room, uint16_t address, const char *type,
                      DeviceArguments arguments, Error *error);

/* Writes out whatever is buffered. The device is gone even if that fails. */
bool device_destroy(Device *device, Error *error);

/* Drops the operation that is under way, before a device is removed for a state that lacks it. */
void device_forget_operation(Device *device);

/* Changes the medium; with no arguments, loads the same one again. A failure changes nothing. */
bool device_reload(Device *device, DeviceArguments arguments, Error *error);

/* The request key of a typewriter; on other devices, an attention signal. */
bool device_attention(Device *device, Error *error);

/* Queues a line of UTF-8 for a typewriter's next read; on a display, with the Enter key. */
bool device_type_line(Device *device, const char *line, Error *error);

/* The same for a typewriter, whose request key is pressed too unless a read is waiting. */
bool device_offer_line(Device *device, const char *line, Error *error);

/* What an integrated console was given as its prefix, or "". NULL for any other device. */
const char *device_command_prefix(const Device *device);

/* True while a typewriter has a read under way and no line to give it. */
bool device_awaits_typing(const Device *device);

const Probe *device_probe(const Device *device);
uint16_t device_address(const Device *device);
const char *device_type_name(const Device *device);
DeviceArguments device_arguments(const Device *device);
DeviceClass device_class(const Device *device);

/* Appends the type, the medium and its position, on one line. */
void device_describe(const Device *device, Buffer *text);

/* What can be seen of a device from across the room. */
typedef struct Glance {
    bool has_medium;
    uint64_t commands; /* a count that rises while it works */
    /* In cards, frames, bytes of tape or cylinders; a printer's extent is its form. Or zero. */
    uint64_t position;
    uint64_t extent;
    const uint8_t *cards; /* or NULL: those from `first_card` to the extent */
    uint64_t first_card;
} Glance;

Glance device_glance(const Device *device);
