/* Machine check, normal and tabled interrupts (section 7.4). */
#include "univac/io/module.h"

enum {
    IO_ADDRESS_MASK = 037777,
    FIXED_WORDS_PER_CPU = 4,
    MASK_BITS_PER_CPU = 18,
    COMMUNICATIONS_MASK_SHIFT = 9,
};

/* A second check before the first is taken adds its indicators to that one's address. */
void iou_machine_check(UnivacIo *io, uint32_t address, uint32_t indicators)
{
    Iou *unit = &io->units[io_address_unit(address)];

    unit->machine_check |= indicators | (unit->machine_check ? 0 : address & IO_ADDRESS_MASK);
    clock_end_slice(&io->system->machine.clock);
}

static bool store_fixed(UnivacIo *io, uint32_t cpu, uint32_t offset, const Word *words,
                        size_t count)
{
    UnivacStorage *storage = &io->system->storage;
    uint32_t address = io->system->module_select + FIXED_IAW + FIXED_WORDS_PER_CPU * cpu + offset;

    if (!univac_has_word(storage, address))
        return false;
    for (uint32_t i = 0; i < count; i++)
        univac_write(storage, address + i, words[i]);
    return true;
}

void iou_store_csw(ChannelModule *module, uint32_t cpu, Csw csw, uint32_t error)
{
    UnivacIo *io = module->io;
    uint32_t number = io_address_unit(module->address);
    bool is_rejected = io->units[number].fails_csw;

    io->units[number].fails_csw = false;
    if (is_rejected) /* section 7.5.2 */
        univac_request(&io->system->cpus[cpu],
                       number % 2 ? INTERRUPT_ODD_IOU_ERROR : INTERRUPT_EVEN_IOU_ERROR, 0);
    if (is_rejected || !store_fixed(io, cpu, 1, csw.words, module_is(module, MODULE_WORD) ? 3 : 2))
        iou_machine_check(io, module->address, error);
}

static void report(ChannelModule *module, uint32_t cpu, Word iaw, Csw csw, uint32_t csw_error)
{
    iaw |= module->address;
    if (!store_fixed(module->io, cpu, 0, &iaw, 1))
        iou_machine_check(module->io, module->address, IAW_IAW_ERROR);
    iou_store_csw(module, cpu, csw, csw_error);
}

/* Status stays stacked in a device until its subchannel is available. */
static bool has_status(IouPort *port)
{
    IouSubchannel *subchannel = module_subchannel(port->module, port->address);

    if (!subchannel || iou_is_communications(subchannel))
        return false;
    if (subchannel->phase != IOU_AVAILABLE)
        return subchannel->device == port->address && iou_holds_status(subchannel);
    return port->device && !port->unit && device_has_status(port->device);
}

IouPort *iou_next_status(ChannelModule *module)
{
    for (IouPort *port = module->ports; port < module->ports + DEVICE_ADDRESSES; port++)
        if (has_status(port))
            return port;
    return NULL;
}

static void report_port(IouPort *port, uint32_t cpu)
{
    IouSubchannel *subchannel = module_subchannel(port->module, port->address);

    if (subchannel->phase == IOU_AVAILABLE) {
        iou_begin(subchannel, port->address, 0);
        subchannel->phase = IOU_PENDING;
        subchannel->device_status = device_take_status(port->device);
    }
    report(port->module, cpu, port->address, iou_take_csw(subchannel), IAW_CSW_ERROR);
    module_review(port->module);
}

static bool take_normal(ChannelModule *module, uint32_t cpu)
{
    if (iou_holds_status(&module->table)) {
        report(module, cpu, IAW_STATUS_TABLE, iou_take_csw(&module->table), IAW_CSW_ERROR);
        return true;
    }

    IouPort *port = module->has_status ? iou_next_status(module) : NULL;

    if (port)
        report_port(port, cpu);
    return port != NULL;
}

static bool take_tabled(ChannelModule *module, uint32_t cpu)
{
    if (!module->has_tabled)
        return false;

    Csw csw = iou_csw(&module->table);

    csw.words[1] = module->table.count;
    module->has_tabled = false;
    report(module, cpu, module->table.device, csw, IAW_TABLED_CSW_ERROR);
    return true;
}

/* Offers the modules in order of priority, but for those that the mask hides (Table 6-16). */
static bool take_first(Iou *cluster, uint32_t cpu, uint32_t mask_shift,
                       bool (*take)(ChannelModule *module, uint32_t cpu))
{
    for (Iou *unit = cluster; unit < cluster + 2; unit++) {
        Word mask = unit->interrupt_mask >> (cpu % 2 * MASK_BITS_PER_CPU + mask_shift);

        for (uint32_t i = 0; i < CHANNELS_PER_IOU; i++)
            if (unit->modules[i] && !(mask >> i & 1) && take(unit->modules[i], cpu))
                return true;
    }
    return false;
}

static bool take_machine_check(UnivacIo *io, Iou *unit, uint32_t cpu)
{
    Word iaw = unit->machine_check;

    unit->machine_check = 0;
    if (iaw)
        store_fixed(io, cpu, 0, &iaw, 1);
    return iaw != 0;
}

/* The processor that is being loaded hears of that alone, and the others of nothing. */
static UnivacInterrupt take_load_status(UnivacIo *io, uint32_t cpu)
{
    ChannelModule *module = iou_module_at(io, io->load_address);
    IouPort *port = module ? &module->ports[io->load_address % DEVICE_ADDRESSES] : NULL;

    if (cpu != io->load_cpu || !port || !has_status(port))
        return INTERRUPT_NONE;
    io->is_loading = false;
    report_port(port, cpu);
    return INTERRUPT_IO_NORMAL;
}

UnivacInterrupt univac_io_take_interrupt(UnivacIo *io, uint32_t cpu)
{
    Iou *cluster = &io->units[cpu - cpu % 2];

    if (io->is_loading)
        return take_load_status(io, cpu);
    if (take_machine_check(io, cluster, cpu) || take_machine_check(io, cluster + 1, cpu))
        return INTERRUPT_IO_MACHINE_CHECK;
    if (take_first(cluster, cpu, 0, take_normal))
        return INTERRUPT_IO_NORMAL;
    if (take_first(cluster, cpu, COMMUNICATIONS_MASK_SHIFT, take_tabled))
        return INTERRUPT_IO_TABLED;
    return INTERRUPT_NONE;
}
