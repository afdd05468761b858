/*
 * A command that follows another at once holds the channel until the device is ready, precludes
 * the first one's interruption, and stalls both timers meanwhile (3.7.7). A program therefore sees
 * no time pass, and so the device simply does its work there and then.
 */
#include "devices/direct.h"
#include "nssc/nssc.h"

/* Figure 15. */
enum {
    TYPEWRITER_OUTPUT_MODE = 0x0700,
    TYPEWRITER_OUTPUT_MODE_BY_UNIT = 0xFF61,
    TYPEWRITER_INPUT_MODE = 0xFF62,
    TYPEWRITER_READ = 0x0063,
    TYPEWRITER_WRITE = 0xFF64,
    TAPE_START = 0xFF41,
    TAPE_STOP_ADVANCE = 0xFF42,
    TAPE_READ = 0x0043,
    PANEL_ADDRESS_RIGHT = 0x0004,
    PANEL_ADDRESS_LEFT = 0x0005,
    PANEL_DATA_RIGHT = 0x0006,
    PANEL_DATA_LEFT = 0x0007,
    PANEL_DISPLAY = 0xFF08,
};

/* Figure 16. */
enum {
    CODE_TAPE_DATA_READY = 0x804B,
    CODE_TYPER_CYCLE_COMPLETE = 0x806B,
    CODE_ATTENTION = 0x886B,
};

enum {
    CHARACTER_TICKS = 300,
    COMMAND_READ_LINE = 0x0A,
};

/* ---- The typewriter ---- */

static size_t give_character(ChannelLink *link, uint8_t *bytes, size_t count, Demand demand)
{
    (void)count;
    (void)demand;
    *bytes = ((Typing *)link)->character;
    return 1;
}

static void take_line(ChannelLink *link, const uint8_t *bytes, size_t count)
{
    Typing *typing = (Typing *)link;

    buffer_append(&typing->typed, bytes, count);
    buffer_append_byte(&typing->typed, EBCDIC_NEW_LINE);
}

/* In input mode, there is always a character on its way or a read waiting for a line. */
static void await_key(Typing *typing)
{
    if (!typing->is_input_mode || typing->is_writing || typing->is_reading || !typing->device)
        return;
    if (typing->typed.length)
        clock_schedule(typing->nssc->clock, &typing->key_stroke, CHARACTER_TICKS);
    else
        typing->is_reading = device_start(typing->device, COMMAND_READ_LINE, false) == 0;
}

static void strike_key(void *owner)
{
    nssc_request(owner, CODE_TYPER_CYCLE_COMPLETE);
}

static void take_status(ChannelLink *link)
{
    Typing *typing = (Typing *)link;
    uint8_t status = 0;

    while (device_has_status(typing->device))
        status |= device_take_status(typing->device);
    if ((status & UNIT_DEVICE_END) && typing->is_writing)
        nssc_request(typing->nssc, CODE_TYPER_CYCLE_COMPLETE);
    if (status & UNIT_ATTENTION)
        nssc_request(typing->nssc, CODE_ATTENTION);
    if (status & UNIT_DEVICE_END) {
        typing->is_writing = typing->is_reading = false;
        await_key(typing);
    }
}

/* A character that has been sent is still typed, but nothing is heard of it. */
static void cut_cycle_short(Typing *typing)
{
    if (typing->is_writing)
        device_hurry(typing->device);
    if (typing->is_writing || typing->is_reading)
        device_abandon(typing->device);
    typing->is_writing = typing->is_reading = false;
    event_cancel(&typing->key_stroke);
    nssc_withdraw_request(typing->nssc, CODE_TYPER_CYCLE_COMPLETE);
}

static void set_mode(Typing *typing, bool is_input)
{
    if (typing->is_input_mode == is_input)
        return;
    cut_cycle_short(typing);
    typing->is_input_mode = is_input;
    await_key(typing);
}

static void write_character(Typing *typing, uint8_t character)
{
    cut_cycle_short(typing);
    typing->character = character;
    typing->is_writing = typing->device && device_start(typing->device, COMMAND_WRITE, false) == 0;
}

static bool read_character(Typing *typing, uint16_t *character)
{
    set_mode(typing, true);
    if (typing->typed.length == 0)
        return false;
    cut_cycle_short(typing);
    *character = typing->typed.bytes[0];
    buffer_consume(&typing->typed, 1);
    await_key(typing);
    return true;
}

void support_connect_typewriter(Nssc *nssc, Device *device)
{
    Typing *typing = &nssc->support.typing;

    cut_cycle_short(typing);
    if (typing->device)
        device_connect(typing->device, NULL);
    if (device)
        device_connect(device, &typing->link);
    typing->device = device;
    await_key(typing);
}

/* ---- The paper-tape reader ---- */

/* NULL unless the tape is moving, and has a frame left. */
static PaperTape *moving_tape(Support *support)
{
    PaperTape *tape = support->reader ? paper_reader_tape(support->reader) : NULL;

    return support->is_tape_moving && tape && tape->position < tape->length ? tape : NULL;
}

static void announce_frame(void *owner)
{
    Nssc *nssc = owner;

    if (moving_tape(&nssc->support))
        nssc_request(nssc, CODE_TAPE_DATA_READY);
}

static void move_tape(Nssc *nssc, bool moves)
{
    nssc->support.is_tape_moving = moves;
    nssc_withdraw_request(nssc, CODE_TAPE_DATA_READY);
    if (moves)
        clock_schedule(nssc->clock, &nssc->support.frame_arrival, CHARACTER_TICKS);
    else
        event_cancel(&nssc->support.frame_arrival);
}

static bool read_frame(Nssc *nssc, uint16_t *frame)
{
    PaperTape *tape = moving_tape(&nssc->support);

    if (!tape)
        return false;
    *frame = tape->frames[tape->position++];
    move_tape(nssc, true);
    return true;
}

/* ---- The panel ---- */

static uint16_t read_switches(const Panel *panel, uint16_t command)
{
    switch (command) {
    case PANEL_ADDRESS_RIGHT:
        return (uint16_t)panel->address;
    case PANEL_ADDRESS_LEFT:
        return (uint16_t)(panel->address >> 16);
    case PANEL_DATA_RIGHT:
        return (uint16_t)panel->data;
    case PANEL_DATA_LEFT:
        return (uint16_t)(panel->data >> 16);
    default:
        return 0;
    }
}

bool support_access_storage(Nssc *nssc, bool writes, Error *error)
{
    Panel *panel = &nssc->support.panel;
    uint32_t address = panel->address & nssc->cpu->address_mask & ~1U;

    if (nssc->cpu->state != CPU_STOPPED)
        return error_set(error, "the panel reaches storage only in soft stop");
    if (address >= nssc->storage->size)
        return error_set(error, "address %X is outside storage", address);
    if (writes)
        nssc_store(nssc, address, (uint16_t)panel->data, 0);
    if (!nssc_fetch(nssc, address, &panel->display))
        return true;
    nssc->cpu->state = CPU_CHECK_STOPPED;
    return error_set(error, "a parity error at %X has hung the machine, until it is reset",
                     address);
}

/* ---- The equipment as a whole ---- */

static void obey(Nssc *nssc, const Direct *direct)
{
    Support *support = &nssc->support;

    if (direct->command == TYPEWRITER_WRITE)
        write_character(&support->typing, (uint8_t)direct->output);
    else if (direct->command == TYPEWRITER_INPUT_MODE ||
             direct->command == TYPEWRITER_OUTPUT_MODE_BY_UNIT)
        set_mode(&support->typing, direct->command == TYPEWRITER_INPUT_MODE);
    else if (direct->command == TAPE_START || direct->command == TAPE_STOP_ADVANCE)
        move_tape(nssc, direct->command == TAPE_START);
    else if (direct->command == PANEL_DISPLAY)
        support->panel.display = direct->output;
}

bool support_direct(Nssc *nssc, Direct *direct)
{
    if (direct->command == TYPEWRITER_READ)
        return read_character(&nssc->support.typing, &direct->input);
    if (direct->command == TAPE_READ)
        return read_frame(nssc, &direct->input);
    obey(nssc, direct);
    direct->input = read_switches(&nssc->support.panel, direct->command);
    return true;
}

/* One code of Reset Interface is how a program asks for output mode, so that one halts nothing. */
void support_reset_interface(Nssc *nssc, uint16_t command)
{
    set_mode(&nssc->support.typing, false);
    if (command != TYPEWRITER_OUTPUT_MODE) {
        cut_cycle_short(&nssc->support.typing);
        move_tape(nssc, false);
    }
}

void support_init(Nssc *nssc)
{
    Typing *typing = &nssc->support.typing;

    typing->link = (ChannelLink){take_line, give_character, take_status};
    typing->nssc = nssc;
    typing->key_stroke = (Event){.fire = strike_key, .owner = nssc};
    nssc->support.frame_arrival = (Event){.fire = announce_frame, .owner = nssc};
}

void support_free(Nssc *nssc)
{
    buffer_free(&nssc->support.typing.typed);
}

void support_reset(Nssc *nssc)
{
    support_reset_interface(nssc, 0);
    buffer_truncate(&nssc->support.typing.typed, 0);
}

void support_walk_state(Nssc *nssc, StateWalk *walk)
{
    Support *support = &nssc->support;
    Typing *typing = &support->typing;

    state_enter(walk, "support");
    STATE_FIELD(walk, typing, is_input_mode);
    STATE_FIELD(walk, typing, is_writing);
    STATE_FIELD(walk, typing, is_reading);
    STATE_FIELD(walk, typing, character);
    STATE_BUFFER(walk, typing, typed, INT32_MAX);
    state_require(walk, typing->device || !(typing->is_writing || typing->is_reading),
                  "is_reading");
    STATE_EVENT(walk, typing, key_stroke);
    STATE_FIELD(walk, support, is_tape_moving);
    STATE_EVENT(walk, support, frame_arrival);
    STATE_FIELD(walk, &support->panel, address);
    STATE_FIELD(walk, &support->panel, data);
    STATE_FIELD(walk, &support->panel, display);
    state_leave(walk);
}
