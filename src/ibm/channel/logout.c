#include "ibm/channel/logout.h"

enum {
    LOCATION_LOGOUT_POINTER = 172,
    LOCATION_LIMITED_LOGOUT = 176,
    LOCATION_FIXED_LOGOUT = 256,
    LOGOUT_SIZE = 24,
};

/* The fields of the limited logout. */
enum {
    DETECTED_BY_CHANNEL = 0x04000000,
    SOURCE_CHANNEL = 0x00400000,
    SOURCE_STORAGE = 0x00100000,
    SOURCE_CONTROL_UNIT = 0x00080000,
    /* The sequence code, unit status, command address and key, channel address, device address. */
    VALID_FIELDS = 0x00001F00,
    ENDED_NORMALLY = 0x40,
    ENDED_BY_SELECTIVE_RESET = 0x80,
    SEQUENCE_ACCEPTED = 2,
    SEQUENCE_DATA_MOVED = 3,
    SEQUENCE_NOT_BEGUN = 4,
    SEQUENCE_DATA_UNPREDICTABLE = 5,
};

uint32_t extended_logout_size(const SubchannelHost *host)
{
    return host->model->features & FEATURE_CHANNEL_LOGOUT ? LOGOUT_SIZE : 0;
}

static uint32_t limited_logout(uint64_t csw, uint32_t sequence)
{
    uint32_t checks = csw >> 16 & CHANNEL_MALFUNCTIONS;
    bool device_has_ended = csw >> 24 & 0xFF;

    return DETECTED_BY_CHANNEL | VALID_FIELDS | (checks & CHANNEL_DATA_CHECK ? SOURCE_STORAGE : 0) |
           (checks & CHANNEL_CONTROL_CHECK ? SOURCE_CHANNEL : 0) |
           (checks & CHANNEL_INTERFACE_CHECK ? SOURCE_CONTROL_UNIT : 0) |
           (device_has_ended ? ENDED_NORMALLY : ENDED_BY_SELECTIVE_RESET) | sequence;
}

/* False if this CSW has no logout. */
static bool log_out_limited(const SubchannelHost *host, uint64_t csw, uint32_t sequence)
{
    if (!(csw >> 16 & CHANNEL_MALFUNCTIONS) || !(host->model->features & FEATURE_S370))
        return false;
    storage_write_number(host->storage, host->prefix + LOCATION_LIMITED_LOGOUT, 4,
                         limited_logout(csw, sequence));
    return true;
}

static void log_out_fully(const SubchannelHost *host, uint32_t real, uint64_t csw,
                          uint32_t sequence)
{
    const uint64_t record[LOGOUT_SIZE / 8] = {csw, (uint64_t)limited_logout(csw, sequence) << 32,
                                              clock_ticks(host->clock)};

    for (uint32_t i = 0; i < COUNT_OF(record) && storage_contains(host->storage, real, 8);
         i++, real += 8)
        storage_write_number(host->storage, storage_swap_prefix(real, host->prefix), 8, record[i]);
}

void log_out_checks(const SubchannelHost *host, uint64_t csw)
{
    uint32_t sequence =
        csw >> 16 & CHANNEL_FATAL_CHECKS ? SEQUENCE_DATA_UNPREDICTABLE : SEQUENCE_DATA_MOVED;

    if (!log_out_limited(host, csw, sequence))
        return;
    if (!extended_logout_size(host)) {
        log_out_fully(host, LOCATION_FIXED_LOGOUT, csw, sequence);
    } else if (host->allows_logout) {
        uint64_t pointer =
            storage_read_number(host->storage, host->prefix + LOCATION_LOGOUT_POINTER, 4);

        log_out_fully(host, pointer & ADDRESS_MASK & ~7U, csw, sequence);
    }
}

void log_out_at_start(const SubchannelHost *host, uint64_t csw)
{
    log_out_limited(host, csw,
                    csw >> 24 & UNIT_CHANNEL_END ? SEQUENCE_ACCEPTED : SEQUENCE_NOT_BEGUN);
}
