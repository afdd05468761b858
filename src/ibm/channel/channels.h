/*
 * The channels of one channel set, as the processor and the operator see them. An I/O address is a
 * channel number and a unit byte. The instructions return their condition code, and store the CSW
 * themselves where the manual says that it is stored.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/clock.h"
#include "core/error.h"
#include "core/state.h"
#include "devices/device.h"
#include "ibm/model.h"
#include "ibm/storage.h"

enum {
    CHANNEL_COUNT = 32
};

typedef struct Channels Channels;

/* Whenever an interruption becomes pending, the channels end the clock's slice. */
Channels *channels_create(const Model *model, Storage *storage, Clock *clock);
void channels_destroy(Channels *channels);
void channels_walk_state(Channels *channels, uint32_t set, StateWalk *walk);

/* Tells them the prefix of their processor, and whether it allows extended logouts. */
void channels_serve(Channels *channels, uint32_t prefix, bool allows_logout);

/* Makes a device's present or next operation end with this channel status; or anyone's next. */
void channels_spoil(Channels *channels, uint16_t address, uint8_t check);
void channels_spoil_next(Channels *channels, uint8_t check);

/* The channels own a device from the moment that it is attached. */
bool channels_attach(Channels *channels, Device *device, Error *error);

/* Gives the device back, or NULL if the address has none. */
Device *channels_detach(Channels *channels, uint16_t address);
Device *channels_device(const Channels *channels, uint16_t address);

/* The devices in order of address; NULL after the last. */
Device *channels_device_at(const Channels *channels, size_t index);
size_t channels_device_count(const Channels *channels);

/* I/O system reset. */
void channels_reset(Channels *channels);

/* `block_multiplexing` is bit 0 of control register 0. SIOF is executed as SIO, as it may be. */
uint8_t channels_start(Channels *channels, uint16_t address, bool block_multiplexing);
uint8_t channels_test(Channels *channels, uint16_t address);
uint8_t channels_clear(Channels *channels, uint16_t address, bool block_multiplexing);
uint8_t channels_halt(Channels *channels, uint16_t address);
uint8_t channels_halt_device(Channels *channels, uint16_t address);
uint8_t channels_test_channel(Channels *channels, uint16_t address);
uint8_t channels_store_id(Channels *channels, uint16_t address, bool block_multiplexing);

/* The channels that request an interruption, with channel 0 as the leftmost bit. It is quick. */
uint32_t channels_pending(const Channels *channels);

/* Takes the first request among the `enabled` channels: stores the CSW and returns the address. */
uint16_t channels_take_interruption(Channels *channels, uint32_t enabled);

typedef enum LoadProgress {
    LOAD_UNDER_WAY,
    LOAD_COMPLETE,
    LOAD_FAILED,
} LoadProgress;

/* Starts the channel program of initial program loading. Its ending causes no interruption. */
void channels_begin_load(Channels *channels, uint16_t address);

/* On failure, the error names the device and says in plain words what went wrong. */
LoadProgress channels_load_progress(Channels *channels, Error *error);
