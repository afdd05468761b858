/*
 * Channel 0 is a byte multiplexer, with a subchannel for every device. The others are selector
 * channels, which on System/370 become block multiplexers when control register 0 allows. A
 * channel exists if it has a device.
 */
#include "ibm/channel/channels.h"

#include <stdlib.h>

#include "core/memory.h"
#include "ibm/channel/logout.h"
#include "ibm/channel/subchannel.h"

enum {
    CSW_LOCATION = 64,
    CSW_STATUS_LOCATION = 68,
    CHANNEL_ID_LOCATION = 168,
    UNITS_PER_CHANNEL = 256,
    S360_ADDRESS_MASK = 0x7FF,
    S360_CHANNEL_COUNT = 7,
};

enum {
    CC_AVAILABLE,
    CC_CSW_STORED, /* for TEST CHANNEL, an interruption is pending */
    CC_BUSY,
    CC_NOT_OPERATIONAL,
};

typedef enum ChannelType {
    CHANNEL_SELECTOR,
    CHANNEL_BYTE_MULTIPLEXER,
    CHANNEL_BLOCK_MULTIPLEXER,
} ChannelType;

typedef struct Channel {
    ARRAY(Subchannel *) subchannels; /* in order of address, which is their priority */
    Subchannel *by_unit[UNITS_PER_CHANNEL];
    Subchannel *selected; /* the one whose burst, or the interruption after it, fills the channel */
} Channel;

struct Channels {
    SubchannelHost host;
    uint32_t pending;
    uint16_t load_address;
    Channel channels[CHANNEL_COUNT];
};

/* What an I/O address leads to. Either may be missing. */
typedef struct Path {
    Channel *channel;
    Subchannel *subchannel;
} Path;

static bool is_s370(const Channels *channels)
{
    return (channels->host.model->features & FEATURE_S370) != 0;
}

static uint32_t channel_bit(const Channels *channels, const Channel *channel)
{
    return UINT32_C(0x80000000) >> (channel - channels->channels);
}

static uint32_t channel_number(uint16_t address)
{
    return (uint32_t)address / UNITS_PER_CHANNEL % CHANNEL_COUNT;
}

static Subchannel *subchannel_at(const Channels *channels, uint16_t address)
{
    return channels->channels[channel_number(address)].by_unit[address & 0xFF];
}

static uint32_t usable_channels(const Channels *channels)
{
    return is_s370(channels) ? CHANNEL_COUNT : S360_CHANNEL_COUNT;
}

static Path path_to(Channels *channels, uint16_t address)
{
    if (!is_s370(channels))
        address &= S360_ADDRESS_MASK;

    uint32_t number = address >> 8;

    if (number >= usable_channels(channels) || channels->channels[number].subchannels.count == 0)
        return (Path){0};
    return (Path){&channels->channels[number], subchannel_at(channels, address)};
}

static ChannelType channel_type(const Channels *channels, const Channel *channel,
                                bool block_multiplexing)
{
    if (channel == channels->channels)
        return CHANNEL_BYTE_MULTIPLEXER;
    return block_multiplexing && is_s370(channels) ? CHANNEL_BLOCK_MULTIPLEXER : CHANNEL_SELECTOR;
}

static bool is_in_burst(const Channel *channel)
{
    return channel->selected && subchannel_is_working(channel->selected);
}

static bool is_taken_by_another(Path path)
{
    return path.channel->selected && path.channel->selected != path.subchannel;
}

/* ---- Interruptions ---- */

static bool has_condition(const Subchannel *subchannel)
{
    if (subchannel->is_loading)
        return false;
    if (subchannel->state == SUBCHANNEL_AVAILABLE)
        return device_has_status(subchannel->device);
    return subchannel->state == SUBCHANNEL_PENDING || subchannel->channel_status & CHANNEL_PCI;
}

static Subchannel *first_request(const Channel *channel)
{
    if (channel->selected)
        return has_condition(channel->selected) ? channel->selected : NULL;
    for (size_t i = 0; i < channel->subchannels.count; i++)
        if (has_condition(channel->subchannels.items[i]))
            return channel->subchannels.items[i];
    return NULL;
}

static void review(Channels *channels, Channel *channel)
{
    uint32_t bit = channel_bit(channels, channel);

    if (channel->selected && !channel->selected->is_burst)
        channel->selected = NULL;
    if (!first_request(channel) ||
        (uint32_t)(channel - channels->channels) >= usable_channels(channels)) {
        channels->pending &= ~bit;
    } else if (!(channels->pending & bit)) {
        channels->pending |= bit;
        clock_end_slice(channels->host.clock);
    }
}

static void subchannel_changed(SubchannelHost *host, Subchannel *subchannel)
{
    Channels *channels = (Channels *)host;

    review(channels, &channels->channels[channel_number(device_address(subchannel->device))]);
}

static uint64_t csw_of_unit_status(uint8_t status)
{
    return (uint64_t)status << 24;
}

static uint8_t store_csw(Channels *channels, Channel *channel, uint64_t csw)
{
    storage_write_number(channels->host.storage, channels->host.prefix + CSW_LOCATION, 8, csw);
    log_out_checks(&channels->host, csw);
    review(channels, channel);
    return CC_CSW_STORED;
}

static uint8_t store_csw_status(Channels *channels, Channel *channel, uint64_t csw)
{
    storage_write_number(channels->host.storage, channels->host.prefix + CSW_STATUS_LOCATION, 2,
                         csw >> 16);
    log_out_at_start(&channels->host, csw);
    review(channels, channel);
    return CC_CSW_STORED;
}

uint32_t channels_pending(const Channels *channels)
{
    return channels->pending;
}

uint16_t channels_take_interruption(Channels *channels, uint32_t enabled)
{
    Channel *channel = &channels->channels[__builtin_clz(channels->pending & enabled)];
    Subchannel *subchannel = first_request(channel);

    store_csw(channels, channel,
              subchannel->state == SUBCHANNEL_AVAILABLE
                  ? csw_of_unit_status(device_take_status(subchannel->device))
                  : subchannel_take_csw(subchannel));
    return device_address(subchannel->device) % CHANNEL_SET_SIZE;
}

/* ---- Instructions ---- */

/* The condition code if the path does not reach a device that can be selected, or zero. */
static uint8_t obstacle(Path path)
{
    if (!path.channel)
        return CC_NOT_OPERATIONAL;
    if (is_taken_by_another(path))
        return CC_BUSY;
    if (!path.subchannel)
        return CC_NOT_OPERATIONAL;
    return subchannel_is_working(path.subchannel) ? CC_BUSY : 0;
}

uint8_t channels_start(Channels *channels, uint16_t address, bool block_multiplexing)
{
    Path path = path_to(channels, address);
    Subchannel *subchannel = path.subchannel;
    uint8_t cc = obstacle(path);

    if (cc || subchannel->state == SUBCHANNEL_PENDING)
        return cc ? cc : CC_BUSY;

    bool is_burst = channel_type(channels, path.channel, block_multiplexing) == CHANNEL_SELECTOR &&
                    !device_may_wait(subchannel->device);

    subchannel_start(subchannel, is_burst);
    if (subchannel->state == SUBCHANNEL_PENDING)
        return store_csw_status(channels, path.channel, subchannel_take_csw(subchannel));
    path.channel->selected = subchannel;
    review(channels, path.channel);
    return CC_AVAILABLE;
}

uint8_t channels_test(Channels *channels, uint16_t address)
{
    Path path = path_to(channels, address);
    uint8_t cc = obstacle(path);

    if (cc)
        return cc;
    if (path.subchannel->state == SUBCHANNEL_PENDING)
        return store_csw(channels, path.channel, subchannel_take_csw(path.subchannel));

    uint8_t status = device_test(path.subchannel->device);

    return status ? store_csw(channels, path.channel, csw_of_unit_status(status)) : CC_AVAILABLE;
}

uint8_t channels_clear(Channels *channels, uint16_t address, bool block_multiplexing)
{
    Path path = path_to(channels, address);

    if (!block_multiplexing || !path.channel)
        return channels_test(channels, address);
    if (is_taken_by_another(path))
        return is_in_burst(path.channel) ? CC_BUSY : CC_AVAILABLE;
    if (!path.subchannel)
        return CC_NOT_OPERATIONAL;
    if (path.subchannel->state == SUBCHANNEL_AVAILABLE)
        return CC_AVAILABLE;
    if (subchannel_is_working(path.subchannel))
        subchannel_halt(path.subchannel, true);
    return store_csw(channels, path.channel, subchannel_take_csw(path.subchannel));
}

/* System/360 tells no more of an idle subchannel than that; System/370 selects the device. */
static uint8_t halt_outside_burst(Channels *channels, Path path)
{
    if (path.channel->selected || (path.subchannel && path.subchannel->state == SUBCHANNEL_PENDING))
        return CC_AVAILABLE;
    if (path.subchannel && subchannel_is_working(path.subchannel))
        subchannel_halt(path.subchannel, false);
    else if (!is_s370(channels))
        return CC_AVAILABLE;
    return path.subchannel ? store_csw_status(channels, path.channel, 0) : CC_NOT_OPERATIONAL;
}

uint8_t channels_halt(Channels *channels, uint16_t address)
{
    Path path = path_to(channels, address);

    if (!path.channel)
        return CC_NOT_OPERATIONAL;
    if (!is_in_burst(path.channel))
        return halt_outside_burst(channels, path);
    subchannel_halt(path.channel->selected, true);
    review(channels, path.channel);
    return CC_BUSY;
}

uint8_t channels_halt_device(Channels *channels, uint16_t address)
{
    Path path = path_to(channels, address);

    if (path.channel && is_in_burst(path.channel) && is_taken_by_another(path))
        return CC_BUSY;
    return channels_halt(channels, address);
}

uint8_t channels_test_channel(Channels *channels, uint16_t address)
{
    const Channel *channel = path_to(channels, address).channel;

    if (!channel)
        return CC_NOT_OPERATIONAL;
    if (is_in_burst(channel))
        return CC_BUSY;
    return channels->pending & channel_bit(channels, channel) ? CC_CSW_STORED : CC_AVAILABLE;
}

uint8_t channels_store_id(Channels *channels, uint16_t address, bool block_multiplexing)
{
    const Channel *channel = path_to(channels, address).channel;

    if (!channel)
        return CC_NOT_OPERATIONAL;
    if (is_in_burst(channel))
        return CC_BUSY;
    storage_write_number(channels->host.storage, channels->host.prefix + CHANNEL_ID_LOCATION, 4,
                         (uint64_t)channel_type(channels, channel, block_multiplexing) << 28 |
                             extended_logout_size(&channels->host));
    return CC_AVAILABLE;
}

/* ---- Initial program loading ---- */

void channels_begin_load(Channels *channels, uint16_t address)
{
    Subchannel *subchannel = subchannel_at(channels, address);

    channels->load_address = address;
    if (subchannel && channel_number(address) < usable_channels(channels)) {
        subchannel_start_load(subchannel);
        subchannel_changed(&channels->host, subchannel);
    }
}

/* An incorrect length is ignored, unless it has cut the chain short. */
static bool check_load(const Subchannel *subchannel, Error *error)
{
    uint32_t ccw = (subchannel->next_ccw - CCW_SIZE) & ADDRESS_MASK;

    if (subchannel->channel_status & CHANNEL_MALFUNCTIONS)
        return error_set(error, "the channel found a malfunction");
    if (subchannel->mistake)
        return error_set(error, "it holds no loadable program: the CCW at %06X %s", ccw,
                         subchannel->mistake);
    if (subchannel->unit_status & (UNIT_CHECK | UNIT_EXCEPTION))
        return error_set(error, "%s", device_trouble(subchannel->device));
    if (subchannel->flags & (CCW_CHAIN_COMMAND | CCW_CHAIN_DATA))
        return error_set(error, "a record's length is not the count in the CCW at %06X", ccw);
    return true;
}

static bool awaits_device_end(const Subchannel *subchannel)
{
    return (subchannel->unit_status & (UNIT_CHANNEL_END | UNIT_DEVICE_END)) == UNIT_CHANNEL_END;
}

LoadProgress channels_load_progress(Channels *channels, Error *error)
{
    uint16_t address = channels->load_address;
    Subchannel *subchannel = subchannel_at(channels, address);
    bool loaded;

    if (!subchannel || !subchannel->is_loading) {
        loaded = error_set(error, channel_number(address) < usable_channels(channels)
                                      ? "there is no such device"
                                      : "this machine has no such channel");
    } else if (subchannel_is_working(subchannel) || awaits_device_end(subchannel)) {
        return LOAD_UNDER_WAY;
    } else {
        loaded = check_load(subchannel, error);
        subchannel_take_csw(subchannel);
        subchannel_changed(&channels->host, subchannel);
    }
    if (!loaded)
        error_prefix(error, "cannot load from device %03X: ", address);
    return loaded ? LOAD_COMPLETE : LOAD_FAILED;
}

/* ---- Configuration ---- */

Channels *channels_create(const Model *model, Storage *storage, Clock *clock)
{
    Channels *channels = memory_allocate(1, sizeof *channels);

    channels->host = (SubchannelHost){
        .model = model, .storage = storage, .clock = clock, .changed = subchannel_changed};
    return channels;
}

void channels_serve(Channels *channels, uint32_t prefix, bool allows_logout)
{
    channels->host.prefix = prefix;
    channels->host.allows_logout = allows_logout;
}

void channels_spoil(Channels *channels, uint16_t address, uint8_t check)
{
    Subchannel *subchannel = subchannel_at(channels, address);

    if (subchannel) {
        subchannel_spoil(subchannel, check);
        subchannel_changed(&channels->host, subchannel);
    }
}

void channels_spoil_next(Channels *channels, uint8_t check)
{
    channels->host.coming_checks |= check;
}

void channels_destroy(Channels *channels)
{
    Error ignored;

    if (!channels)
        return;
    for (const Device *device; (device = channels_device_at(channels, 0)) != NULL;)
        device_destroy(channels_detach(channels, device_address(device)), &ignored);
    for (size_t i = 0; i < CHANNEL_COUNT; i++)
        free((void *)channels->channels[i].subchannels.items);
    free(channels);
}

static void list_subchannels(Channel *channel)
{
    channel->subchannels.count = 0;
    for (size_t unit = 0; unit < UNITS_PER_CHANNEL; unit++)
        if (channel->by_unit[unit])
            ARRAY_PUSH(&channel->subchannels, channel->by_unit[unit]);
}

bool channels_attach(Channels *channels, Device *device, Error *error)
{
    uint16_t address = device_address(device);

    if (subchannel_at(channels, address))
        return error_set(error, "there is already a device at %03X", address);

    Channel *channel = &channels->channels[channel_number(address)];
    Subchannel *subchannel = memory_allocate(1, sizeof *subchannel);

    subchannel_init(subchannel, &channels->host, device);
    channel->by_unit[address & 0xFF] = subchannel;
    list_subchannels(channel);
    return true;
}

Device *channels_detach(Channels *channels, uint16_t address)
{
    Subchannel *subchannel = subchannel_at(channels, address);

    if (!subchannel)
        return NULL;

    Channel *channel = &channels->channels[channel_number(address)];
    Device *device = subchannel->device;

    subchannel_reset(subchannel);
    device_connect(device, NULL);
    channel->by_unit[address & 0xFF] = NULL;
    list_subchannels(channel);
    review(channels, channel);
    free(subchannel);
    return device;
}

Device *channels_device(const Channels *channels, uint16_t address)
{
    const Subchannel *subchannel = subchannel_at(channels, address);

    return subchannel ? subchannel->device : NULL;
}

Device *channels_device_at(const Channels *channels, size_t index)
{
    for (const Channel *channel = channels->channels; channel < channels->channels + CHANNEL_COUNT;
         channel++) {
        if (index < channel->subchannels.count)
            return channel->subchannels.items[index]->device;
        index -= channel->subchannels.count;
    }
    return NULL;
}

size_t channels_device_count(const Channels *channels)
{
    size_t count = 0;

    for (size_t i = 0; i < CHANNEL_COUNT; i++)
        count += channels->channels[i].subchannels.count;
    return count;
}

void channels_reset(Channels *channels)
{
    for (Channel *channel = channels->channels; channel < channels->channels + CHANNEL_COUNT;
         channel++) {
        for (size_t i = 0; i < channel->subchannels.count; i++)
            subchannel_reset(channel->subchannels.items[i]);
        review(channels, channel);
    }
}

/* The pending channels and the selected subchannels follow from what is walked. */
static void walk_channel(Channels *channels, Channel *channel, StateWalk *walk)
{
    for (size_t i = 0; i < channel->subchannels.count; i++)
        subchannel_walk_state(channel->subchannels.items[i], walk);
    if (!state_is_loading(walk))
        return;
    channel->selected = NULL;
    for (size_t i = 0; i < channel->subchannels.count; i++)
        if (channel->subchannels.items[i]->is_burst)
            channel->selected = channel->subchannels.items[i];
    review(channels, channel);
}

void channels_walk_state(Channels *channels, uint32_t set, StateWalk *walk)
{
    SubchannelHost *host = &channels->host;

    state_enter(walk, "channel set %u", set);
    STATE_FIELD(walk, channels, load_address);
    STATE_AT_MOST(walk, host, prefix, host->storage->size - PREFIX_AREA_SIZE);
    state_require(walk, host->prefix % PREFIX_AREA_SIZE == 0, "prefix");
    STATE_FIELD(walk, host, coming_checks);
    state_leave(walk);
    for (size_t i = 0; i < CHANNEL_COUNT; i++)
        walk_channel(channels, &channels->channels[i], walk);
}
