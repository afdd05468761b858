/* How a subchannel's work begins and ends, on any kind of channel. */
#include <string.h>

#include "univac/io/module.h"

static uint8_t number_of(const IouSubchannel *subchannel)
{
    return (uint8_t)(subchannel - subchannel->module->subchannels);
}

static uint8_t *place_in_queue(IouSubchannel *subchannel)
{
    ChannelModule *module = subchannel->module;

    return memchr(module->queue, number_of(subchannel), module->queue_length);
}

static void dequeue(IouSubchannel *subchannel)
{
    ChannelModule *module = subchannel->module;
    uint8_t *place = place_in_queue(subchannel);

    if (place)
        memmove(place, place + 1, --module->queue_length - (size_t)(place - module->queue));
}

void iou_enqueue(IouSubchannel *subchannel)
{
    ChannelModule *module = subchannel->module;

    if (!place_in_queue(subchannel) && module->queue_length < DEVICE_ADDRESSES)
        module->queue[module->queue_length++] = number_of(subchannel);
}

bool iou_is_communications(const IouSubchannel *subchannel)
{
    const ChannelModule *module = subchannel->module;

    return subchannel != &module->table && !module_is(module, MODULE_BLOCK) &&
           subchannel->device < SHARED_ADDRESS;
}

void iou_begin(IouSubchannel *subchannel, uint8_t device, uint32_t first_ccw)
{
    *subchannel = (IouSubchannel){
        .module = subchannel->module, .phase = IOU_QUEUED, .device = device, .next_ccw = first_ccw};
}

/* The addresses and the count stay, and a later external interrupt reports them. */
void iou_release(IouSubchannel *subchannel)
{
    subchannel->phase = IOU_AVAILABLE;
    subchannel->device_status = subchannel->status = 0;
    subchannel->pci_is_due = false;
    subchannel->external_status = 0;
    if (subchannel == &subchannel->module->table)
        return;
    dequeue(subchannel);
    if (iou_port(subchannel)->is_interrupting)
        iou_enqueue(subchannel);
}

void iou_halt(IouSubchannel *subchannel)
{
    Device *device = iou_port(subchannel)->device;

    if (device && subchannel->phase == IOU_TRANSFERRING)
        device_halt(device);
    iou_release(subchannel);
}

void iou_finish(IouSubchannel *subchannel)
{
    subchannel->phase = IOU_PENDING;
    if (iou_is_communications(subchannel))
        iou_table_status(subchannel->module, iou_take_csw(subchannel));
    else if (subchannel->module->io->is_loading)
        iou_end_load(subchannel);
}

Csw iou_csw(const IouSubchannel *subchannel)
{
    return (Csw){{
        (Word)subchannel->device << 24 | subchannel->next_ccw,
        (Word)subchannel->device_status << 24 | (Word)subchannel->status << 16 | subchannel->count,
        subchannel->external_status,
    }};
}

Csw iou_take_csw(IouSubchannel *subchannel)
{
    Csw csw = iou_csw(subchannel);

    if (subchannel->phase == IOU_PENDING) {
        iou_release(subchannel);
        return csw;
    }
    csw.words[1] = (Word)SUBCHANNEL_PCI << 16 | subchannel->count;
    subchannel->status &= (uint8_t)~SUBCHANNEL_PCI;
    subchannel->pci_is_due = false;
    return csw;
}
