/* The table in storage that takes the status of communications subchannels (section 6.12). */
#include "univac/io/module.h"

uint16_t iou_entry_words(const ChannelModule *module)
{
    return module_is(module, MODULE_WORD) ? 4 : 2;
}

static bool fetch_stcw(IouSubchannel *table)
{
    uint32_t size = iou_entry_words(table->module);

    if (iou_fetch_data_ccw(table) && (table->data_address % size || table->count % size))
        iou_program_check(table);
    table->phase = iou_has_failed(table) ? IOU_PENDING : IOU_TRANSFERRING;
    return table->phase == IOU_TRANSFERRING;
}

/* Devices that have been waiting for a table are heard now. */
static void start_listening(ChannelModule *module)
{
    module->table_has_started = true;
    for (size_t i = 0; i < SHARED_ADDRESS; i++)
        if (module->ports[i].unit)
            iou_enqueue(&module->subchannels[i]);
}

bool iou_start_table(ChannelModule *module, uint32_t first_stcw)
{
    iou_begin(&module->table, module->table.device, first_stcw);
    if (!fetch_stcw(&module->table))
        return false;
    if (!module->table_has_started)
        start_listening(module);
    return true;
}

/* An entry is aligned, so it is all in storage if its first word is. The fourth is not used. */
static void make_entry(IouSubchannel *table, Csw status)
{
    ChannelModule *module = table->module;
    uint16_t size = iou_entry_words(module);

    for (uint32_t i = 0; i < MIN(size, COUNT_OF(status.words)); i++)
        univac_write(module_storage(module), table->data_address + i, status.words[i]);
    table->device = (uint8_t)word_field(status.words[0], 31, 24);
    table->data_address = (table->data_address + size) & ABSOLUTE_MASK;
    table->count = (uint16_t)(table->count - size);
    table->pci_is_due = table->status & SUBCHANNEL_PCI;
    module->has_tabled = true;
}

bool iou_table_status(ChannelModule *module, Csw status)
{
    IouSubchannel *table = &module->table;

    if (table->phase != IOU_TRANSFERRING)
        return false;

    bool has_room = iou_data_word(table) != NULL;

    if (has_room)
        make_entry(table, status);
    if (table->count == 0 && table->flags & FLAG_CHAIN_DATA)
        fetch_stcw(table);
    else if (table->count == 0)
        iou_program_check(table);
    if (iou_has_failed(table))
        table->phase = IOU_PENDING;
    return has_room;
}
