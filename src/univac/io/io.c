/* The input/output units as a whole: their channel modules, and the devices on them. */
#include <stdlib.h>
#include <string.h>

#include "univac/io/word_unit.h"

enum {
    VALID_ADDRESS_BITS = 0x37FF
};

static bool has_unit(const UnivacIo *io, uint32_t number)
{
    return io->options.units >> number & 1;
}

static ChannelModule *install(UnivacIo *io, uint32_t unit, uint32_t number, ModuleOptions options)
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
        for (uint32_t i = 0; has_unit(io, unit) && i < CHANNELS_PER_IOU; i++)
            if (options->modules[unit][i].kind >= MODULE_BYTE)
                install(io, unit, i, options->modules[unit][i]);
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

/* ---- Devices ---- */

/* NULL for a device of a byte or block multiplexer. */
static const WordUnit *unit_for(const Device *device)
{
    if (device_class(device) == DEVICE_DRUM)
        return &drum_unit;
    return strcmp(device_type_name(device), "LINE") == 0 ? &line_unit : NULL;
}

/* Each of these returns what is wrong with the place, or NULL. */
static const char *check_byte_place(const ModuleOptions *options, uint8_t device)
{
    if (options->kind == MODULE_WORD)
        return "it needs a byte or block multiplexer, and this is a word channel";
    if (options->kind == MODULE_BYTE && device < SHARED_ADDRESS && !options->is_expanded)
        return "a byte multiplexer has the addresses 80 to FF";
    return NULL;
}

static const char *check_drum_place(const ModuleOptions *options, uint8_t device)
{
    if (device < SHARED_ADDRESS || device % ISI_ADDRESSES)
        return "the ISI interfaces have the addresses 80, A0, C0 and E0";
    if (device >= INTERFACE_C)
        return options->is_back_to_back ? "that interface is cabled back to back" : NULL;
    return options->interfaces[(device - SHARED_ADDRESS) / ISI_ADDRESSES] >= INTERFACE_QUARTER
               ? "that interface is ESI"
               : NULL;
}

static const char *check_line_place(const ModuleOptions *options, uint8_t device)
{
    if (device >= SHARED_ADDRESS)
        return "the ESI interfaces have the addresses 00 to 7F";
    return options->interfaces[device / ESI_ADDRESSES] == INTERFACE_ISI ? "that interface is ISI"
                                                                        : NULL;
}

static const char *check_place(const ModuleOptions *options, const WordUnit *unit, uint8_t device)
{
    if (options->kind == MODULE_OFFLINE)
        return "its channel is offline";
    if (!unit)
        return check_byte_place(options, device);
    if (options->kind == MODULE_BYTE || options->kind == MODULE_BLOCK)
        return "it needs a word channel, and this is a multiplexer";
    return unit == &drum_unit ? check_drum_place(options, device)
                              : check_line_place(options, device);
}

/* The first device on interface A or B decides its mode, if nothing has. */
static void settle_interface(ChannelModule *module, uint8_t device)
{
    bool is_esi = device < SHARED_ADDRESS;
    int interface = is_esi ? device / ESI_ADDRESSES : (device - SHARED_ADDRESS) / ISI_ADDRESSES;

    if (interface < ESI_INTERFACES && module->options.interfaces[interface] == INTERFACE_BY_DEVICE)
        module->options.interfaces[interface] = is_esi ? INTERFACE_QUARTER : INTERFACE_ISI;
}

static size_t place_in_list(const UnivacIo *io, uint16_t address)
{
    size_t index = 0;

    while (index < io->devices.count && device_address(io->devices.items[index]) < address)
        index++;
    return index;
}

static void plug_in(UnivacIo *io, IouPort *port, Device *device)
{
    size_t index = place_in_list(io, device_address(device));

    ARRAY_PUSH(&io->devices, device);
    for (size_t i = io->devices.count - 1; i > index; i--)
        io->devices.items[i] = io->devices.items[i - 1];
    io->devices.items[index] = device;
    port->device = device;
    port->unit = unit_for(device);
    port->link = port->unit ? port->unit->link : iou_byte_link();
    device_connect(device, &port->link);
    if (port->unit)
        settle_interface(port->module, port->address);
}

bool univac_io_attach(UnivacIo *io, Device *device, Error *error)
{
    uint16_t address = device_address(device);
    uint32_t unit = io_address_unit(address);
    uint32_t number = io_address_module(address);
    ChannelModule *module = iou_module_at(io, address);
    ModuleOptions options = module ? module->options : io->options.modules[unit][number];

    if (address & ~VALID_ADDRESS_BITS)
        return error_set(error, "%03X is not an IOU (0-3), a channel (0-7) and two digits",
                         address);
    if (!has_unit(io, unit))
        return error_set(error, "device %03X: this machine has no IOU %u", address, unit);
    if (device_class(device) == DEVICE_PAPER_TAPE || device_class(device) == DEVICE_TIMED)
        return error_set(error, "device %03X: only the NSSC-II takes that type", address);

    const char *mistake = check_place(&options, unit_for(device), (uint8_t)address);

    if (mistake)
        return error_set(error, "device %03X: %s", address, mistake);
    if (!module) {
        options.kind = unit_for(device) ? MODULE_WORD : MODULE_BLOCK;
        module = install(io, unit, number, options);
    }
    plug_in(io, &module->ports[address % DEVICE_ADDRESSES], device);
    return true;
}

static void break_off(IouSubchannel *subchannel, uint8_t check)
{
    Device *device = iou_port(subchannel)->device;

    if (device && subchannel->phase == IOU_TRANSFERRING)
        device_halt(device);
    subchannel->status |= check;
    iou_finish(subchannel);
}

/* The subchannel that is working with the device at this address, or NULL. */
static IouSubchannel *working_with(ChannelModule *module, uint8_t device)
{
    IouSubchannel *subchannel = module ? module_subchannel(module, device) : NULL;

    return subchannel && subchannel->device == device && iou_is_working(subchannel) ? subchannel
                                                                                    : NULL;
}

void univac_io_detach(UnivacIo *io, uint16_t address)
{
    ChannelModule *module = iou_module_at(io, address);
    IouPort *port = &module->ports[address % DEVICE_ADDRESSES];
    IouSubchannel *subchannel = working_with(module, port->address);

    if (subchannel)
        break_off(subchannel, SUBCHANNEL_INTERFACE_CHECK);
    device_connect(port->device, NULL);
    *port = (IouPort){.module = module, .address = port->address};
    io->devices.count--;
    for (size_t i = place_in_list(io, address); i < io->devices.count; i++)
        io->devices.items[i] = io->devices.items[i + 1];
    module_review(module);
}

Device *univac_io_device_at(const UnivacIo *io, size_t index)
{
    return index < io->devices.count ? io->devices.items[index] : NULL;
}

/* ---- Faults ---- */

static bool inject_in_channel(UnivacIo *io, IoFault fault, uint16_t address, Error *error)
{
    static const uint8_t checks[] = {[IO_FAULT_DATA] = SUBCHANNEL_DATA_CHECK,
                                     [IO_FAULT_CONTROL] = SUBCHANNEL_CONTROL_CHECK,
                                     [IO_FAULT_INTERFACE] = SUBCHANNEL_INTERFACE_CHECK};
    ChannelModule *module = iou_module_at(io, address);
    IouSubchannel *subchannel = working_with(module, (uint8_t)address);

    if (subchannel)
        break_off(subchannel, checks[fault]);
    else if (fault == IO_FAULT_INTERFACE && module && !module_is(module, MODULE_WORD))
        iou_machine_check(io, module->address, IAW_INTERFACE_ERROR);
    else
        return error_set(error, "no operation is under way at %03X", address);
    module_review(module);
    return true;
}

bool univac_io_inject(UnivacIo *io, IoFault fault, uint16_t address, Error *error)
{
    uint32_t number = io_address_unit(address);

    if (address & ~VALID_ADDRESS_BITS || !has_unit(io, number))
        return error_set(error, "%03X is on no IOU of this machine", address);
    if (fault != IO_FAULT_CAW && fault != IO_FAULT_CSW)
        return inject_in_channel(io, fault, address, error);
    io->units[number].fails_caw |= fault == IO_FAULT_CAW;
    io->units[number].fails_csw |= fault == IO_FAULT_CSW;
    return true;
}
