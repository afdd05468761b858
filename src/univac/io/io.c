/* The input/output units as a whole: making, clearing and walking them, and their faults. */
#include <stdlib.h>

#include "univac/io/module.h"

ChannelModule *iou_install(UnivacIo *io, uint32_t unit, uint32_t number, ModuleOptions options)
{
    return io->units[unit].modules[number] =
               module_create(io, (uint16_t)(unit << 12 | number << 8), options);
}

UnivacIo *univac_io_create(UnivacSystem *system, const UnivacIoOptions *options)
{
    UnivacIo *io = memory_allocate(1, sizeof *io);

    io->system = system;
    io->options = *options;
    io->options.units = options->units ? options->units : 1;
    for (uint32_t unit = 0; unit < MOST_IOUS; unit++)
        for (uint32_t i = 0; iou_exists(io, unit) && i < CHANNELS_PER_IOU; i++)
            if (options->modules[unit][i].kind >= MODULE_BYTE)
                iou_install(io, unit, i, options->modules[unit][i]);
    return io;
}

void univac_io_destroy(UnivacIo *io)
{
    if (!io)
        return;
    univac_io_clear(io);
    for (size_t i = 0; i < io->devices.count; i++)
        device_destroy(io->devices.items[i], &(Error){0});
    for (Iou *unit = io->units; unit < io->units + MOST_IOUS; unit++)
        for (size_t i = 0; i < CHANNELS_PER_IOU; i++)
            free(unit->modules[i]);
    free((void *)io->devices.items);
    free(io);
}

void univac_io_clear(UnivacIo *io)
{
    io->is_loading = false;
    for (Iou *unit = io->units; unit < io->units + MOST_IOUS; unit++) {
        unit->interrupt_mask = 0;
        unit->machine_check = 0;
        unit->fails_caw = unit->fails_csw = false;
        for (size_t i = 0; i < CHANNELS_PER_IOU; i++)
            if (unit->modules[i])
                module_clear(unit->modules[i]);
    }
}

static void walk_unit(Iou *unit, StateWalk *walk)
{
    STATE_AT_MOST(walk, unit, interrupt_mask, WORD_MASK);
    STATE_FIELD(walk, unit, machine_check);
    STATE_FIELD(walk, unit, fails_caw);
    STATE_FIELD(walk, unit, fails_csw);
    for (uint32_t i = 0; i < CHANNELS_PER_IOU; i++) {
        if (unit->modules[i]) {
            state_enter(walk, "channel %u", i);
            module_walk_state(unit->modules[i], walk);
            state_leave(walk);
        }
    }
}

void univac_io_walk_state(UnivacIo *io, StateWalk *walk)
{
    state_enter(walk, "initial load");
    STATE_FIELD(walk, io, is_loading);
    STATE_FIELD(walk, io, load_address);
    STATE_AT_MOST(walk, io, load_cpu, MOST_UNIVAC_CPUS - 1);
    state_leave(walk);
    for (uint32_t i = 0; i < MOST_IOUS; i++) {
        state_enter(walk, "iou %u", i);
        walk_unit(&io->units[i], walk);
        state_leave(walk);
    }
}

static bool inject_in_channel(UnivacIo *io, IoFault fault, uint16_t address, Error *error)
{
    static const uint8_t checks[] = {[IO_FAULT_DATA] = SUBCHANNEL_DATA_CHECK,
                                     [IO_FAULT_CONTROL] = SUBCHANNEL_CONTROL_CHECK,
                                     [IO_FAULT_INTERFACE] = SUBCHANNEL_INTERFACE_CHECK};
    ChannelModule *module = iou_module_at(io, address);

    if (module && module_break_off(module, (uint8_t)address, checks[fault]))
        return true;
    if (fault != IO_FAULT_INTERFACE || !module || module_is(module, MODULE_WORD))
        return error_set(error, "no operation is under way at %03X", address);
    iou_machine_check(io, module->address, IAW_INTERFACE_ERROR);
    return true;
}

bool univac_io_inject(UnivacIo *io, IoFault fault, uint16_t address, Error *error)
{
    uint32_t number = io_address_unit(address);

    if (address & ~VALID_ADDRESS_BITS || !iou_exists(io, number))
        return error_set(error, "%03X is on no IOU of this machine", address);
    if (fault != IO_FAULT_CAW && fault != IO_FAULT_CSW)
        return inject_in_channel(io, fault, address, error);
    io->units[number].fails_caw |= fault == IO_FAULT_CAW;
    io->units[number].fails_csw |= fault == IO_FAULT_CSW;
    return true;
}
