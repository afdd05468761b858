/*
 * A subchannel runs one device's channel program: it fetches and chains CCWs, moves the data and
 * keeps what goes into the CSW. Every device has one; channels.c makes a selector channel seem to
 * have only one between them. The rules are those of "Input/Output Operations" in the System/360
 * Principles of Operation.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/clock.h"
#include "devices/protocol.h"
#include "ibm/model.h"
#include "ibm/storage.h"

enum {
    CHANNEL_PCI = 0x80,
    CHANNEL_INCORRECT_LENGTH = 0x40,
    CHANNEL_PROGRAM_CHECK = 0x20,
    CHANNEL_PROTECTION_CHECK = 0x10,
    CHANNEL_DATA_CHECK = 0x08,
    CHANNEL_CONTROL_CHECK = 0x04,
    CHANNEL_INTERFACE_CHECK = 0x02,
    CHANNEL_FATAL_CHECKS = CHANNEL_CONTROL_CHECK | CHANNEL_INTERFACE_CHECK,
    CHANNEL_MALFUNCTIONS = CHANNEL_DATA_CHECK | CHANNEL_FATAL_CHECKS,
};

enum {
    CCW_CHAIN_DATA = 0x80,
    CCW_CHAIN_COMMAND = 0x40,
    CCW_SUPPRESS_LENGTH = 0x20,
    CCW_SKIP = 0x10,
    CCW_PCI = 0x08,
    CCW_INDIRECT = 0x04,
    CCW_RESERVED = 0x03,
    CCW_SIZE = 8,
};

typedef enum SubchannelState {
    SUBCHANNEL_AVAILABLE,
    SUBCHANNEL_TRANSFERRING, /* until channel end */
    SUBCHANNEL_CHAINING,     /* from then until the next command starts */
    SUBCHANNEL_PENDING,      /* it has ended, and holds a whole CSW */
} SubchannelState;

typedef struct Subchannel Subchannel;

/* What the subchannels of one system share. */
typedef struct SubchannelHost {
    const Model *model;
    Storage *storage;
    Clock *clock;
    /* The subchannel or its device may have gained or lost an interruption condition. */
    void (*changed)(struct SubchannelHost *host, Subchannel *subchannel);
    uint32_t prefix;
    bool allows_logout;
    uint8_t coming_checks; /* injected, for whichever operation is next */
} SubchannelHost;

struct Subchannel {
    ChannelLink link;
    SubchannelHost *host;
    Device *device;
    Event chain_event;
    uint8_t coming_checks; /* injected, for its next operation */

    SubchannelState state;
    bool is_burst;   /* it has the channel to itself until it is available again */
    bool is_loading; /* its program is that of initial program loading */
    bool is_halted;
    uint8_t key;
    uint32_t next_ccw;
    uint8_t command;
    uint8_t flags;
    uint16_t count;
    uint32_t data_address;
    uint32_t next_idaw;
    bool needs_idaw;
    bool has_used_idaw;
    bool is_long_block; /* the device wanted to go on when the count had run out */
    uint8_t unit_status;
    uint8_t channel_status;
    const char *mistake; /* the reason for a program check or a protection check */
};

void subchannel_init(Subchannel *subchannel, SubchannelHost *host, Device *device);
void subchannel_reset(Subchannel *subchannel);
void subchannel_walk_state(Subchannel *subchannel, StateWalk *walk);

/* Leaves the subchannel pending if the first command was rejected or has ended the program. */
void subchannel_start(Subchannel *subchannel, bool is_burst);
void subchannel_start_load(Subchannel *subchannel);

/* With `disconnect`, it is pending at once, and the device's status comes by itself later. */
void subchannel_halt(Subchannel *subchannel, bool disconnect);

/* A control check ends an operation at once. Otherwise the check waits for the next one. */
void subchannel_spoil(Subchannel *subchannel, uint8_t check);

/* Returns the CSW, and clears the condition: the end of the program, or only a PCI. */
uint64_t subchannel_take_csw(Subchannel *subchannel);

static inline bool subchannel_is_working(const Subchannel *subchannel)
{
    return subchannel->state == SUBCHANNEL_TRANSFERRING || subchannel->state == SUBCHANNEL_CHAINING;
}
