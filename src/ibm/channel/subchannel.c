#include "ibm/channel/subchannel.h"

#include "core/memory.h"

enum {
    COMMAND_KIND = 0x0F,
    TRANSFER_IN_CHANNEL = 0x08,
    IDAW_SIZE = 4,
    CAW_LOCATION = 72,
    CAW_SIZE = 4,
    CAW_RESERVED = 0x0F000000,
    IPL_RECORD_SIZE = 24,
    CHAINING_TICKS = 10,
    CHANNEL_CHECKS = CHANNEL_PROGRAM_CHECK | CHANNEL_PROTECTION_CHECK | CHANNEL_FATAL_CHECKS,
    UNIT_UNUSUAL = UNIT_ATTENTION | UNIT_BUSY | UNIT_CHECK | UNIT_EXCEPTION,
};

typedef enum Fetch {
    FETCH_FIRST,
    FETCH_COMMAND,
    FETCH_DATA,
} Fetch;

static bool has_feature(const Subchannel *subchannel, Feature feature)
{
    return (subchannel->host->model->features & feature) != 0;
}

static void report_change(Subchannel *subchannel)
{
    subchannel->host->changed(subchannel->host, subchannel);
}

static bool program_check(Subchannel *subchannel, const char *mistake)
{
    subchannel->channel_status |= CHANNEL_PROGRAM_CHECK;
    subchannel->mistake = mistake;
    return false;
}

/* System/360 applies its prefix to a channel's addresses too ("Direct Address Relocation"). */
static uint32_t absolute(const Subchannel *subchannel, uint32_t address)
{
    bool is_moved = address < PREFIX_AREA_SIZE && !has_feature(subchannel, FEATURE_S370);

    return is_moved ? subchannel->host->prefix + address : address;
}

static bool control_check(Subchannel *subchannel)
{
    subchannel->channel_status |= CHANNEL_CONTROL_CHECK;
    return false;
}

static bool may_access(Subchannel *subchannel, uint32_t address, Access access)
{
    const Storage *storage = subchannel->host->storage;

    address = absolute(subchannel, address);
    if (!storage_contains(storage, address, 1))
        return program_check(subchannel, "refers to an address outside storage");
    if (subchannel->key && storage_key_is_bad(storage, address))
        return control_check(subchannel);
    if (storage_permits(storage, address, subchannel->key, access))
        return true;
    subchannel->channel_status |= CHANNEL_PROTECTION_CHECK;
    subchannel->mistake = "refers to protected storage";
    return false;
}

static bool meets_flaw(const Subchannel *subchannel, uint32_t address, uint32_t length,
                       Access access)
{
    uint32_t found;

    return storage_find_flaw(subchannel->host->storage, absolute(subchannel, address), length,
                             access, &found);
}

/* A CCW or an indirect address. */
static bool fetch_control_word(Subchannel *subchannel, uint32_t address, uint32_t size,
                               uint64_t *word)
{
    if (!may_access(subchannel, address, ACCESS_FETCH))
        return false;
    *word = storage_read_number(subchannel->host->storage, absolute(subchannel, address), size);
    return !meets_flaw(subchannel, address, size, ACCESS_FETCH) || control_check(subchannel);
}

/* Where the data goes or comes from. Bad data is passed on, and only ends the chain. */
static uint32_t reach_data(Subchannel *subchannel, uint32_t address, uint32_t length, Access access)
{
    if (meets_flaw(subchannel, address, length, access))
        subchannel->channel_status |= CHANNEL_DATA_CHECK;
    return absolute(subchannel, address);
}

static void meet_coming_checks(Subchannel *subchannel)
{
    subchannel->channel_status |=
        (subchannel->coming_checks | subchannel->host->coming_checks) & CHANNEL_MALFUNCTIONS;
    subchannel->coming_checks = subchannel->host->coming_checks = 0;
}

/* ---- Fetching CCWs ---- */

static bool read_ccw(Subchannel *subchannel, uint64_t *ccw)
{
    uint32_t address = subchannel->next_ccw;

    subchannel->next_ccw = (address + CCW_SIZE) & ADDRESS_MASK;
    if (!fetch_control_word(subchannel, address, CCW_SIZE, ccw))
        return false;
    PROBE(device_probe(subchannel->device), HAPPENING_CCW,
          .code = device_address(subchannel->device), .address = address, .data = {*ccw});
    return true;
}

static bool is_transfer(uint64_t ccw)
{
    return (ccw >> 56 & COMMAND_KIND) == TRANSFER_IN_CHANNEL;
}

static bool follow_transfer(Subchannel *subchannel, uint64_t *ccw)
{
    uint32_t target = *ccw >> 32 & ADDRESS_MASK;

    if (target % CCW_SIZE != 0)
        return program_check(subchannel, "transfers to an address that is no multiple of 8");
    if (!storage_contains(subchannel->host->storage, target, CCW_SIZE))
        return program_check(subchannel, "transfers to an address outside storage");
    subchannel->next_ccw = target;
    return read_ccw(subchannel, ccw) &&
           (!is_transfer(*ccw) || program_check(subchannel, "is a second transfer in a row"));
}

static bool check_ccw(Subchannel *subchannel)
{
    uint8_t reserved = CCW_RESERVED | (has_feature(subchannel, FEATURE_S370) ? 0 : CCW_INDIRECT);

    if ((subchannel->command & COMMAND_KIND) == 0)
        return program_check(subchannel, "has no valid command");
    if (subchannel->flags & reserved)
        return program_check(subchannel, "has a flag that must be zero");
    if (subchannel->count == 0)
        return program_check(subchannel, "has a count of zero");
    if (subchannel->needs_idaw && subchannel->next_idaw % IDAW_SIZE != 0)
        return program_check(subchannel, "has indirect addresses off a word boundary");
    return true;
}

static bool adopt_ccw(Subchannel *subchannel, uint64_t ccw, Fetch fetch)
{
    if (fetch != FETCH_DATA)
        subchannel->command = (uint8_t)(ccw >> 56);
    subchannel->data_address = subchannel->next_idaw = ccw >> 32 & ADDRESS_MASK;
    subchannel->flags = (uint8_t)(ccw >> 24);
    subchannel->count = (uint16_t)ccw;
    subchannel->needs_idaw = (subchannel->flags & CCW_INDIRECT) != 0;
    subchannel->has_used_idaw = false;
    subchannel->is_long_block = false;
    if (subchannel->flags & CCW_PCI && !subchannel->is_loading)
        subchannel->channel_status |= CHANNEL_PCI;
    return check_ccw(subchannel);
}

static bool fetch_ccw(Subchannel *subchannel, Fetch fetch)
{
    uint64_t ccw;

    if (fetch == FETCH_FIRST)
        PROBE(device_probe(subchannel->device), HAPPENING_START_IO,
              .code = device_address(subchannel->device));
    if (!read_ccw(subchannel, &ccw))
        return false;
    if (is_transfer(ccw) && fetch == FETCH_FIRST)
        return program_check(subchannel, "is a transfer, and comes first");
    return (!is_transfer(ccw) || follow_transfer(subchannel, &ccw)) &&
           adopt_ccw(subchannel, ccw, fetch);
}

/* ---- Moving data ---- */

static bool is_backward(const Subchannel *subchannel)
{
    return (subchannel->command & COMMAND_KIND) == COMMAND_READ_BACKWARD;
}

static uint32_t left_in_block(const Subchannel *subchannel)
{
    uint32_t offset = subchannel->data_address & BLOCK_MASK;

    return is_backward(subchannel) ? offset + 1 : BLOCK_SIZE - offset;
}

/* Each indirect address but the first has to name the edge of a 2K block. */
static bool fetch_idaw(Subchannel *subchannel)
{
    uint64_t idaw;

    if (!fetch_control_word(subchannel, subchannel->next_idaw, IDAW_SIZE, &idaw))
        return false;
    subchannel->data_address = idaw & ADDRESS_MASK;
    if (idaw > ADDRESS_MASK ||
        (subchannel->has_used_idaw && left_in_block(subchannel) != BLOCK_SIZE))
        return program_check(subchannel, "has an invalid indirect address");
    subchannel->next_idaw = (subchannel->next_idaw + IDAW_SIZE) & ADDRESS_MASK;
    subchannel->needs_idaw = false;
    subchannel->has_used_idaw = true;
    return true;
}

static bool is_skipping(const Subchannel *subchannel, Access access)
{
    return access == ACCESS_STORE && subchannel->flags & CCW_SKIP;
}

/* How many of the `wanted` bytes can move in one piece. Zero stops the device. */
static uint32_t next_piece(Subchannel *subchannel, size_t wanted, Access access)
{
    uint32_t length = (uint32_t)MIN(wanted, subchannel->count);

    if (length == 0 || subchannel->state != SUBCHANNEL_TRANSFERRING || subchannel->is_halted ||
        subchannel->channel_status & CHANNEL_CHECKS)
        return 0;
    if (is_skipping(subchannel, access))
        return length;
    if ((subchannel->needs_idaw && !fetch_idaw(subchannel)) ||
        !may_access(subchannel, subchannel->data_address, access))
        return 0;
    return MIN(length, left_in_block(subchannel));
}

/* Data chaining happens as soon as the count runs out, whether or not the device has more. */
static void pass_piece(Subchannel *subchannel, uint32_t length)
{
    uint32_t step = is_backward(subchannel) ? -length : length;

    subchannel->needs_idaw =
        subchannel->flags & CCW_INDIRECT && length == left_in_block(subchannel);
    subchannel->data_address = (subchannel->data_address + step) & ADDRESS_MASK;
    subchannel->count -= (uint16_t)length;
    if (subchannel->count == 0 && subchannel->flags & CCW_CHAIN_DATA)
        fetch_ccw(subchannel, FETCH_DATA);
}

static void store_piece(Subchannel *subchannel, const uint8_t *bytes, uint32_t length)
{
    uint8_t reversed[BLOCK_SIZE];
    uint32_t address = subchannel->data_address;

    if (is_backward(subchannel)) {
        for (uint32_t i = 0; i < length; i++)
            reversed[length - 1 - i] = bytes[i];
        bytes = reversed;
        address -= length - 1;
    }
    storage_write(subchannel->host->storage, reach_data(subchannel, address, length, ACCESS_STORE),
                  bytes, length);
}

static void end_transfer(Subchannel *subchannel, bool wanted_more)
{
    subchannel->is_long_block |= wanted_more;
    if (subchannel->channel_status & CHANNEL_PCI)
        report_change(subchannel);
}

static void take_input(ChannelLink *link, const uint8_t *bytes, size_t count)
{
    Subchannel *subchannel = (Subchannel *)link;
    size_t done = 0;

    for (uint32_t length; (length = next_piece(subchannel, count - done, ACCESS_STORE)) != 0;
         done += length) {
        if (!is_skipping(subchannel, ACCESS_STORE))
            store_piece(subchannel, bytes + done, length);
        pass_piece(subchannel, length);
    }
    end_transfer(subchannel, done < count);
}

static size_t give_output(ChannelLink *link, uint8_t *bytes, size_t count, Demand demand)
{
    Subchannel *subchannel = (Subchannel *)link;
    size_t done = 0;

    /* No device asks for data in a read, but the addresses would run the wrong way if one did. */
    for (uint32_t length; !is_backward(subchannel) &&
                          (length = next_piece(subchannel, count - done, ACCESS_FETCH)) != 0;
         done += length) {
        storage_read(subchannel->host->storage,
                     reach_data(subchannel, subchannel->data_address, length, ACCESS_FETCH),
                     bytes + done, length);
        pass_piece(subchannel, length);
    }
    end_transfer(subchannel, done < count && demand == DEMAND_ALL);
    return done;
}

/* ---- Status and command chaining ---- */

static bool has_flag_without_data_chaining(const Subchannel *subchannel, uint8_t flag)
{
    return (subchannel->flags & (CCW_CHAIN_DATA | flag)) == flag;
}

static void judge_length(Subchannel *subchannel)
{
    if ((subchannel->count || subchannel->is_long_block) &&
        !has_flag_without_data_chaining(subchannel, CCW_SUPPRESS_LENGTH) &&
        !(subchannel->channel_status & CHANNEL_CHECKS))
        subchannel->channel_status |= CHANNEL_INCORRECT_LENGTH;
}

static bool goes_on_chaining(const Subchannel *subchannel)
{
    return has_flag_without_data_chaining(subchannel, CCW_CHAIN_COMMAND) &&
           !subchannel->is_halted && !(subchannel->unit_status & UNIT_UNUSUAL) &&
           !(subchannel->channel_status & ~CHANNEL_PCI);
}

/* Status at channel end or after it. The next command has an event of its own, so loops yield. */
static void accept_status(Subchannel *subchannel, uint8_t status)
{
    subchannel->unit_status = status;
    subchannel->state = goes_on_chaining(subchannel) ? SUBCHANNEL_CHAINING : SUBCHANNEL_PENDING;
    if (subchannel->state == SUBCHANNEL_CHAINING && status & UNIT_DEVICE_END)
        clock_schedule(subchannel->host->clock, &subchannel->chain_event, CHAINING_TICKS);
}

static void start_command(Subchannel *subchannel, bool chained)
{
    uint8_t status = device_start(subchannel->device, subchannel->command, chained);

    meet_coming_checks(subchannel);
    if (status)
        accept_status(subchannel, status);
    else
        subchannel->state = SUBCHANNEL_TRANSFERRING;
}

static void chain_command(void *owner)
{
    Subchannel *subchannel = owner;

    if (subchannel->unit_status & UNIT_STATUS_MODIFIER)
        subchannel->next_ccw = (subchannel->next_ccw + CCW_SIZE) & ADDRESS_MASK;
    subchannel->unit_status = 0;
    subchannel->state = SUBCHANNEL_PENDING;
    if (fetch_ccw(subchannel, FETCH_COMMAND))
        start_command(subchannel, true);
    report_change(subchannel);
}

/* A multiplexer leaves channel end in the device, where a later device end can join it. */
static bool can_add_device_end(const Subchannel *subchannel)
{
    return subchannel->state == SUBCHANNEL_PENDING && !subchannel->is_burst &&
           (subchannel->unit_status & (UNIT_CHANNEL_END | UNIT_DEVICE_END)) == UNIT_CHANNEL_END;
}

static void serve_request(ChannelLink *link)
{
    Subchannel *subchannel = (Subchannel *)link;

    if (subchannel->state == SUBCHANNEL_TRANSFERRING)
        judge_length(subchannel);
    if (subchannel_is_working(subchannel) && !event_is_pending(&subchannel->chain_event))
        accept_status(subchannel, device_take_status(subchannel->device));
    else if (can_add_device_end(subchannel))
        subchannel->unit_status |= device_take_status(subchannel->device);
    report_change(subchannel);
}

/* ---- What the channel asks of it ---- */

static void clear_program(Subchannel *subchannel)
{
    event_cancel(&subchannel->chain_event);
    *subchannel = (Subchannel){.link = {take_input, give_output, serve_request},
                               .host = subchannel->host,
                               .device = subchannel->device,
                               .coming_checks = subchannel->coming_checks,
                               .chain_event = {.fire = chain_command, .owner = subchannel}};
}

void subchannel_init(Subchannel *subchannel, SubchannelHost *host, Device *device)
{
    *subchannel = (Subchannel){.host = host, .device = device};
    clear_program(subchannel);
    device_connect(device, &subchannel->link);
}

void subchannel_reset(Subchannel *subchannel)
{
    clear_program(subchannel);
    device_reset(subchannel->device);
}

static bool check_caw(Subchannel *subchannel, uint32_t caw)
{
    return (!(caw & CAW_RESERVED) && caw % CCW_SIZE == 0 &&
            (subchannel->key == 0 || has_feature(subchannel, FEATURE_PROTECTION))) ||
           program_check(subchannel, "is named by an invalid CAW");
}

void subchannel_start(Subchannel *subchannel, bool is_burst)
{
    const SubchannelHost *host = subchannel->host;
    uint32_t location = host->prefix + CAW_LOCATION;
    uint32_t caw = (uint32_t)storage_read_number(host->storage, location, CAW_SIZE);

    clear_program(subchannel);
    subchannel->state = SUBCHANNEL_PENDING;
    subchannel->is_burst = is_burst;
    subchannel->key = (uint8_t)(caw >> 28);
    subchannel->next_ccw = caw & ADDRESS_MASK;
    if (meets_flaw(subchannel, location, CAW_SIZE, ACCESS_FETCH))
        control_check(subchannel);
    else if (check_caw(subchannel, caw) && fetch_ccw(subchannel, FETCH_FIRST))
        start_command(subchannel, false);
}

void subchannel_start_load(Subchannel *subchannel)
{
    subchannel_reset(subchannel);
    subchannel->is_loading = true;
    subchannel->next_ccw = CCW_SIZE;
    subchannel->command = COMMAND_READ;
    subchannel->flags = CCW_CHAIN_COMMAND | CCW_SUPPRESS_LENGTH;
    subchannel->count = IPL_RECORD_SIZE;
    start_command(subchannel, false);
}

void subchannel_halt(Subchannel *subchannel, bool disconnect)
{
    subchannel->is_halted = true;
    if (event_is_pending(&subchannel->chain_event)) {
        /* Between commands, it is as if the halt had come just before the device's last status. */
        event_cancel(&subchannel->chain_event);
        subchannel->state = SUBCHANNEL_PENDING;
        if (disconnect)
            device_stack_status(subchannel->device, subchannel->unit_status);
    } else {
        device_halt(subchannel->device);
    }
    if (!disconnect)
        return;
    if (subchannel->state == SUBCHANNEL_TRANSFERRING)
        judge_length(subchannel);
    subchannel->unit_status = 0;
    subchannel->state = SUBCHANNEL_PENDING;
}

void subchannel_spoil(Subchannel *subchannel, uint8_t check)
{
    if (!subchannel_is_working(subchannel)) {
        subchannel->coming_checks |= check;
        return;
    }
    subchannel->channel_status |= check;
    if (check & CHANNEL_FATAL_CHECKS) {
        event_cancel(&subchannel->chain_event);
        subchannel->unit_status = 0;
        subchannel->state = SUBCHANNEL_PENDING;
        device_abandon(subchannel->device);
    }
}

uint64_t subchannel_take_csw(Subchannel *subchannel)
{
    bool has_ended = subchannel->state == SUBCHANNEL_PENDING;
    uint64_t csw = (uint64_t)subchannel->key << 60 | (uint64_t)subchannel->next_ccw << 32 |
                   (has_ended ? (uint64_t)subchannel->unit_status << 24 : 0) |
                   (uint64_t)subchannel->channel_status << 16 | subchannel->count;

    if (has_ended)
        clear_program(subchannel);
    else
        subchannel->channel_status &= (uint8_t)~CHANNEL_PCI;
    return csw;
}

void subchannel_walk_state(Subchannel *subchannel, StateWalk *walk)
{
    state_enter(walk, "subchannel %03X", device_address(subchannel->device));
    STATE_EVENT(walk, subchannel, chain_event);
    STATE_AT_MOST(walk, subchannel, state, SUBCHANNEL_PENDING);
    STATE_FIELD(walk, subchannel, coming_checks);
    STATE_FIELD(walk, subchannel, is_burst);
    STATE_FIELD(walk, subchannel, is_loading);
    STATE_FIELD(walk, subchannel, is_halted);
    STATE_AT_MOST(walk, subchannel, key, 15);
    STATE_FIELD(walk, subchannel, next_ccw);
    STATE_FIELD(walk, subchannel, command);
    STATE_FIELD(walk, subchannel, flags);
    STATE_FIELD(walk, subchannel, count);
    STATE_FIELD(walk, subchannel, data_address);
    STATE_FIELD(walk, subchannel, next_idaw);
    STATE_FIELD(walk, subchannel, needs_idaw);
    STATE_FIELD(walk, subchannel, has_used_idaw);
    STATE_FIELD(walk, subchannel, is_long_block);
    STATE_FIELD(walk, subchannel, unit_status);
    STATE_FIELD(walk, subchannel, channel_status);
    if (state_is_loading(walk))
        subchannel->mistake =
            subchannel->channel_status & (CHANNEL_PROGRAM_CHECK | CHANNEL_PROTECTION_CHECK)
                ? "cannot be carried out"
                : NULL;
    state_leave(walk);
    device_walk_state(subchannel->device, walk);
}
