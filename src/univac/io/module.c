/* A channel module: its subchannels, and the turns that they take. */
#include "univac/io/module.h"

#include <string.h>

#include "univac/io/word_unit.h"

enum {
    TURN_MICROSECONDS = 2, /* also the time of a word, at 500,000 a second */
    DEVICES_PER_CONTROL_UNIT = 0x10,
};

static bool is_esi(const ChannelModule *module, uint32_t interface)
{
    return interface < ESI_INTERFACES && module->options.interfaces[interface] >= INTERFACE_QUARTER;
}

bool module_has_nonshared(const ChannelModule *module)
{
    return module->options.is_expanded || is_esi(module, 0) || is_esi(module, 1);
}

IouSubchannel *module_subchannel(ChannelModule *module, uint8_t device)
{
    IouSubchannel *own = &module->subchannels[device];
    IouSubchannel *shared = own - device % DEVICES_PER_CONTROL_UNIT;

    if (module_is(module, MODULE_BLOCK))
        return own;
    if (device < SHARED_ADDRESS)
        return module->options.is_expanded || is_esi(module, device / ESI_ADDRESSES) ? own : NULL;
    if (module_is(module, MODULE_BYTE))
        return shared;
    if (device & DEVICES_PER_CONTROL_UNIT)
        return NULL;
    return is_esi(module, (uint32_t)(device - SHARED_ADDRESS) / ISI_ADDRESSES) ? NULL : shared;
}

/* A device that may wait for the outside disconnects, so that it cannot hold up the others. */
IouSubchannel *module_burst(ChannelModule *module)
{
    IouSubchannel *last = &module->subchannels[module->last_selected];
    bool is_burst = module_is(module, MODULE_BLOCK) && last->phase == IOU_TRANSFERRING &&
                    !device_may_wait(iou_port(last)->device);

    return is_burst ? last : NULL;
}

static void schedule_turn(ChannelModule *module, uint32_t items_moved)
{
    Clock *clock = &module->io->system->machine.clock;

    if (module->queue_length && !module_burst(module))
        clock_schedule(clock, &module->turn,
                       (uint64_t)MAX(items_moved, 1) * TURN_MICROSECONDS *
                           clock->ticks_per_microsecond);
}

static void take_turn(void *owner)
{
    ChannelModule *module = owner;
    uint32_t items_moved = 0;

    if (!module->queue_length || module_burst(module))
        return;

    IouSubchannel *subchannel = &module->subchannels[module->queue[0]];

    memmove(module->queue, module->queue + 1, --module->queue_length);
    if (module_is(module, MODULE_WORD))
        items_moved = iou_word_turn(subchannel);
    else
        iou_byte_turn(subchannel);
    schedule_turn(module, items_moved);
    module_review(module);
}

void module_review(ChannelModule *module)
{
    module->has_status = iou_next_status(module) != NULL;
    if (!event_is_pending(&module->turn))
        schedule_turn(module, 0);
    if (module->has_status || module->has_tabled || iou_holds_status(&module->table))
        clock_end_slice(&module->io->system->machine.clock);
}

bool module_break_off(ChannelModule *module, uint8_t device, uint8_t check)
{
    IouSubchannel *subchannel = module_subchannel(module, device);

    if (!subchannel || subchannel->device != device || !iou_is_working(subchannel))
        return false;
    if (module->ports[device].device && subchannel->phase == IOU_TRANSFERRING)
        device_halt(module->ports[device].device);
    subchannel->status |= check;
    iou_finish(subchannel);
    module_review(module);
    return true;
}

void module_clear(ChannelModule *module)
{
    event_cancel(&module->turn);
    for (size_t i = 0; i < DEVICE_ADDRESSES; i++) {
        IouPort *port = &module->ports[i];

        module->subchannels[i] = (IouSubchannel){.module = module, .device = (uint8_t)i};
        port->is_interrupting = false;
        port->function = FUNCTION_NONE;
        if (port->device)
            device_reset(port->device);
    }
    module->table = (IouSubchannel){.module = module};
    module->queue_length = 0;
    module->base_register = 0;
    module->table_has_started = module->has_tabled = module->has_status = false;
}

ChannelModule *module_create(UnivacIo *io, uint16_t address, ModuleOptions options)
{
    ChannelModule *module = memory_allocate(1, sizeof *module);

    module->io = io;
    module->address = address;
    module->options = options;
    module->turn = (Event){.fire = take_turn, .owner = module};
    for (size_t i = 0; i < DEVICE_ADDRESSES; i++)
        module->ports[i] = (IouPort){.module = module, .address = (uint8_t)i};
    if (options.is_back_to_back)
        module->ports[INTERFACE_C].unit = module->ports[INTERFACE_D].unit = &back_to_back_unit;
    module_clear(module);
    return module;
}

static void walk_subchannel(IouSubchannel *subchannel, StateWalk *walk)
{
    STATE_AT_MOST(walk, subchannel, phase, IOU_PENDING);
    STATE_FIELD(walk, subchannel, device);
    STATE_AT_MOST(walk, subchannel, next_ccw, ABSOLUTE_MASK);
    STATE_FIELD(walk, subchannel, command);
    STATE_FIELD(walk, subchannel, flags);
    STATE_FIELD(walk, subchannel, count);
    STATE_AT_MOST(walk, subchannel, data_address, ABSOLUTE_MASK);
    STATE_FIELD(walk, subchannel, format);
    STATE_AT_MOST(walk, subchannel, position, WORD_BITS - 1);
    STATE_FIELD(walk, subchannel, carry);
    STATE_FIELD(walk, subchannel, has_carry);
    STATE_FIELD(walk, subchannel, previous_command);
    STATE_FIELD(walk, subchannel, truncates);
    STATE_FIELD(walk, subchannel, is_searching);
    STATE_FIELD(walk, subchannel, device_status);
    STATE_FIELD(walk, subchannel, status);
    STATE_FIELD(walk, subchannel, pci_is_due);
    STATE_AT_MOST(walk, subchannel, external_status, WORD_MASK);
}

static void walk_port(IouPort *port, StateWalk *walk)
{
    if (port->unit) {
        state_enter(walk, "control unit %03X", port->module->address | port->address);
        STATE_FIELD(walk, port, is_interrupting);
        STATE_AT_MOST(walk, port, interrupt_status, WORD_MASK);
        STATE_FIELD(walk, port, function);
        STATE_FIELD(walk, port, position);
        state_leave(walk);
    }
    if (port->device)
        device_walk_state(port->device, walk);
}

static bool is_in_use(ChannelModule *module, size_t number)
{
    return module_subchannel(module, (uint8_t)number) == &module->subchannels[number];
}

static bool is_sound(ChannelModule *module)
{
    for (size_t i = 0; i < DEVICE_ADDRESSES; i++) {
        IouSubchannel *subchannel = &module->subchannels[i];
        bool needs_device =
            subchannel->phase == IOU_TRANSFERRING && !module_is(module, MODULE_WORD);

        if (i < module->queue_length && !is_in_use(module, module->queue[i]))
            return false;
        if (is_in_use(module, i) && (module_subchannel(module, subchannel->device) != subchannel ||
                                     (needs_device && !iou_port(subchannel)->device)))
            return false;
    }
    return module->table.phase != IOU_TRANSFERRING ||
           module->table.data_address % iou_entry_words(module) == 0;
}

void module_walk_state(ChannelModule *module, StateWalk *walk)
{
    for (size_t i = 0; i < DEVICE_ADDRESSES; i++) {
        if (is_in_use(module, i)) {
            state_enter(walk, "subchannel %02zX", i);
            walk_subchannel(&module->subchannels[i], walk);
            state_leave(walk);
        }
        walk_port(&module->ports[i], walk);
    }
    state_enter(walk, "status table");
    walk_subchannel(&module->table, walk);
    state_leave(walk);
    STATE_EVENT(walk, module, turn);
    STATE_FIELD(walk, module, base_register);
    STATE_FIELD(walk, module, queue);
    STATE_AT_MOST(walk, module, queue_length, DEVICE_ADDRESSES);
    STATE_FIELD(walk, module, last_selected);
    STATE_FIELD(walk, module, table_has_started);
    STATE_FIELD(walk, module, has_tabled);
    STATE_FIELD(walk, module, has_status);
    if (state_is_loading(walk))
        state_require(walk, is_sound(module), "subchannels");
}
