/* Devices: where each kind may go, and the channel modules that they bring with them. */
#include <stdlib.h>
#include <string.h>

#include "univac/io/word_unit.h"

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

static bool has_device(const ChannelModule *module, size_t first, size_t count)
{
    for (size_t i = first; i < first + count; i++)
        if (module->ports[i].device)
            return true;
    return false;
}

/*
 * What the options leave open follows from the devices that are there now, and never from those
 * that were. So a snapshot needs to name only the devices.
 */
static void settle_interface(ChannelModule *module, size_t interface)
{
    size_t first_esi = interface * ESI_ADDRESSES;
    size_t isi = SHARED_ADDRESS + interface * ISI_ADDRESSES;
    InterfaceMode mode = has_device(module, first_esi, ESI_ADDRESSES) ? INTERFACE_QUARTER
                         : has_device(module, isi, 1)                 ? INTERFACE_ISI
                                                                      : INTERFACE_BY_DEVICE;

    if ((mode == INTERFACE_QUARTER) !=
        (module->options.interfaces[interface] == INTERFACE_QUARTER)) {
        iou_release(&module->subchannels[isi]);
        for (size_t i = 0; i < ESI_ADDRESSES; i++)
            iou_release(&module->subchannels[first_esi + i]);
    }
    module->options.interfaces[interface] = mode;
}

static void settle_module(ChannelModule *module)
{
    UnivacIo *io = module->io;
    uint32_t unit = io_address_unit(module->address);
    uint32_t number = io_address_module(module->address);
    const ModuleOptions *given = &io->options.modules[unit][number];

    for (size_t i = 0; module_is(module, MODULE_WORD) && i < ESI_INTERFACES; i++)
        if (given->interfaces[i] == INTERFACE_BY_DEVICE)
            settle_interface(module, i);
    module_review(module);
    if (given->kind == MODULE_BY_DEVICE && !has_device(module, 0, DEVICE_ADDRESSES)) {
        module_clear(module);
        free(module);
        io->units[unit].modules[number] = NULL;
    }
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
    settle_module(port->module);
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
    if (!iou_exists(io, unit))
        return error_set(error, "device %03X: this machine has no IOU %u", address, unit);
    if (device_class(device) == DEVICE_PAPER_TAPE || device_class(device) == DEVICE_TIMED)
        return error_set(error, "device %03X: only the NSSC-II takes that type", address);

    const char *mistake = check_place(&options, unit_for(device), (uint8_t)address);

    if (mistake)
        return error_set(error, "device %03X: %s", address, mistake);
    if (!module) {
        options.kind = unit_for(device) ? MODULE_WORD : MODULE_BLOCK;
        module = iou_install(io, unit, number, options);
    }
    plug_in(io, &module->ports[address % DEVICE_ADDRESSES], device);
    return true;
}

void univac_io_detach(UnivacIo *io, uint16_t address)
{
    ChannelModule *module = iou_module_at(io, address);
    IouPort *port = &module->ports[address % DEVICE_ADDRESSES];

    module_break_off(module, port->address, SUBCHANNEL_INTERFACE_CHECK);
    device_connect(port->device, NULL);
    *port = (IouPort){.module = module, .address = port->address};
    io->devices.count--;
    for (size_t i = place_in_list(io, address); i < io->devices.count; i++)
        io->devices.items[i] = io->devices.items[i + 1];
    settle_module(module);
}

Device *univac_io_device_at(const UnivacIo *io, size_t index)
{
    return index < io->devices.count ? io->devices.items[index] : NULL;
}
