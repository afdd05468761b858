/* The initial load (section 6.19): one block of up to 1,024 words, to the module select address. */
#include "univac/io/word_unit.h"

enum {
    LOAD_WORDS = 1024,
    LOAD_BYTES = LOAD_WORDS * 9 / 2,
};

/* The command is taken as it stands, so format C serves on a byte multiplexer too. */
static void begin_reading(IouSubchannel *subchannel)
{
    IouPort *port = iou_port(subchannel);

    subchannel->command = COMMAND_READ;
    subchannel->data_address = subchannel->module->io->system->module_select;
    subchannel->format = FORMAT_C;
    subchannel->flags = port->unit ? FLAG_MONITOR : FLAG_SUPPRESS_LENGTH;
    subchannel->count = port->unit ? LOAD_WORDS : LOAD_BYTES;
    subchannel->phase = port->unit ? IOU_TRANSFERRING : IOU_ISSUING;
    if (port->unit)
        port->unit->take_function(port, word_unit_word(FUNCTION_BOOTSTRAP, 0));
    iou_enqueue(subchannel);
    module_review(subchannel->module);
}

bool univac_io_load(UnivacIo *io, uint16_t device, uint32_t cpu, Error *error)
{
    ChannelModule *module = iou_module_at(io, device);
    const Device *found = module ? module->ports[device % DEVICE_ADDRESSES].device : NULL;

    if (!found || device_address(found) != device)
        return error_set(error, "there is no device at %03X", device);
    if (univac_cluster(io_address_unit(device)) != univac_cluster(cpu))
        return error_set(error, "device %03X is not in the cluster of CPU %u", device, cpu);

    IouSubchannel *subchannel = module_subchannel(module, (uint8_t)device);

    if (iou_is_communications(subchannel))
        return error_set(error, "device %03X is on a communications subchannel, which cannot load",
                         device);
    io->is_loading = true;
    io->load_address = device;
    io->load_cpu = cpu;
    iou_begin(subchannel, (uint8_t)device, 0);
    begin_reading(subchannel);
    return true;
}

/* NULL if there is none. */
static const char *trouble_with(const IouSubchannel *subchannel)
{
    const IouPort *port = iou_port(subchannel);

    if (subchannel->status & SUBCHANNEL_PROGRAM_CHECK)
        return "the block does not fit in storage";
    if (!port->device || subchannel->status & ~SUBCHANNEL_MONITOR)
        return "the channel had a check";
    if (port->unit && subchannel->device_status)
        return "its medium is missing or cannot be read";
    if (subchannel->device_status & ~(UNIT_CHANNEL_END | UNIT_DEVICE_END))
        return device_trouble(port->device);
    return NULL;
}

void iou_end_load(IouSubchannel *subchannel)
{
    UnivacIo *io = subchannel->module->io;
    Machine *machine = &io->system->machine;
    const char *trouble = trouble_with(subchannel);

    if (!trouble)
        return;
    error_set(&machine->load_failure, "cannot load from device %03X: %s", io->load_address,
              trouble);
    io->is_loading = false;
    io->system->cpus[io->load_cpu].state = UNIVAC_HALTED;
    machine_request_stop(machine, STOP_LOAD_FAILED);
}
