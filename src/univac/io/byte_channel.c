/* Byte and block multiplexer channels: commands, data and status on the devices' interface. */
#include "univac/io/module.h"

enum {
    CHAINING_STATUS = UNIT_CHANNEL_END | UNIT_DEVICE_END,
    MULTIPLE_TRACKS = 0x80, /* of a search command */
};

/* The subchannel, if it is connected to this port's device and in this phase. */
static IouSubchannel *connected(ChannelLink *link, SubchannelPhase phase)
{
    IouPort *port = (IouPort *)link;
    IouSubchannel *subchannel = module_subchannel(port->module, port->address);

    return subchannel->device == port->address && subchannel->phase == phase ? subchannel : NULL;
}

static bool moves_data(const IouSubchannel *subchannel)
{
    return subchannel && subchannel->count && !subchannel->is_searching &&
           !(subchannel->status & ~SUBCHANNEL_PCI);
}

static void take_input(ChannelLink *link, const uint8_t *bytes, size_t count)
{
    IouSubchannel *subchannel = connected(link, IOU_TRANSFERRING);
    size_t done = 0;

    while (done < count && moves_data(subchannel) && iou_pack_byte(subchannel, bytes[done]))
        done++;
    module_review(((IouPort *)link)->module);
}

/* By Table 6-9, a device that wants more than the count is no incorrect length. */
static size_t give_output(ChannelLink *link, uint8_t *bytes, size_t count, Demand demand)
{
    IouSubchannel *subchannel = connected(link, IOU_TRANSFERRING);
    size_t done = 0;

    (void)demand;
    while (done < count && moves_data(subchannel) && iou_unpack_byte(subchannel, &bytes[done]))
        done++;
    module_review(((IouPort *)link)->module);
    return done;
}

static bool has_flag_without_data_chaining(const IouSubchannel *subchannel, uint16_t flag)
{
    return (subchannel->flags & (FLAG_CHAIN_DATA | flag)) == flag;
}

static void judge_length(IouSubchannel *subchannel)
{
    if (subchannel->count && !(subchannel->status & ~SUBCHANNEL_PCI) &&
        !has_flag_without_data_chaining(subchannel, FLAG_SUPPRESS_LENGTH))
        subchannel->status |= SUBCHANNEL_INCORRECT_LENGTH;
}

static bool goes_on_chaining(const IouSubchannel *subchannel)
{
    uint8_t status = subchannel->device_status;

    return has_flag_without_data_chaining(subchannel, FLAG_CHAIN_COMMAND) &&
           !iou_has_failed(subchannel) && !(status & ~(CHAINING_STATUS | UNIT_STATUS_MODIFIER)) &&
           (status & UNIT_DEVICE_END || !subchannel->truncates) && !subchannel->is_searching;
}

static void chain_or_finish(IouSubchannel *subchannel)
{
    if (!goes_on_chaining(subchannel)) {
        iou_finish(subchannel);
    } else if (!(subchannel->device_status & UNIT_DEVICE_END)) {
        subchannel->phase = IOU_AWAITING_END;
    } else {
        if (subchannel->device_status & UNIT_STATUS_MODIFIER)
            subchannel->next_ccw = (subchannel->next_ccw + CCW_WORDS) & ABSOLUTE_MASK;
        subchannel->status &= (uint8_t)~SUBCHANNEL_STOP_CODE;
        subchannel->phase = IOU_CHAINING;
        iou_enqueue(subchannel);
    }
}

/* Section 6.8.4: until the count runs out, the search and the transfer are issued by turns. */
static bool goes_on_searching(const IouSubchannel *subchannel)
{
    uint8_t wanted = CHAINING_STATUS | (subchannel->is_searching ? UNIT_STATUS_MODIFIER : 0);

    return subchannel->truncates && subchannel->previous_command && subchannel->count &&
           subchannel->device_status == wanted && !(subchannel->status & ~SUBCHANNEL_PCI);
}

static void end_transfer(IouSubchannel *subchannel)
{
    if (goes_on_searching(subchannel)) {
        subchannel->is_searching = !subchannel->is_searching;
        subchannel->phase = IOU_ISSUING;
        iou_enqueue(subchannel);
        return;
    }
    judge_length(subchannel);
    chain_or_finish(subchannel);
}

/* A device that is not connected keeps its status for an interrupt, unless that is tabled. */
static void serve_request(ChannelLink *link)
{
    IouPort *port = (IouPort *)link;
    IouSubchannel *subchannel = module_subchannel(port->module, port->address);

    if (connected(link, IOU_TRANSFERRING)) {
        subchannel->device_status = device_take_status(port->device);
        end_transfer(subchannel);
    } else if (connected(link, IOU_AWAITING_END)) {
        subchannel->device_status = device_take_status(port->device);
        chain_or_finish(subchannel);
    }
    if (iou_is_communications(subchannel) && subchannel->phase == IOU_AVAILABLE)
        iou_enqueue(subchannel);
    module_review(port->module);
}

ChannelLink iou_byte_link(void)
{
    return (ChannelLink){.input = take_input, .output = give_output, .request = serve_request};
}

static void issue_command(IouSubchannel *subchannel)
{
    ChannelModule *module = subchannel->module;
    Device *device = iou_port(subchannel)->device;
    bool is_chained = subchannel->previous_command != 0;
    uint8_t command = subchannel->is_searching ? subchannel->previous_command | MULTIPLE_TRACKS
                                               : subchannel->command;

    if (!device) {
        subchannel->status |= SUBCHANNEL_SIOF_CHECK;
        iou_finish(subchannel);
        return;
    }
    module->last_selected = (uint8_t)(subchannel - module->subchannels);
    subchannel->phase = IOU_TRANSFERRING;
    subchannel->device_status = device_start(device, command, is_chained);
    if (subchannel->device_status) /* an immediate command, or a refusal */
        chain_or_finish(subchannel);
}

void iou_byte_turn(IouSubchannel *subchannel)
{
    Device *device = iou_port(subchannel)->device;
    bool fetches = subchannel->phase == IOU_QUEUED || subchannel->phase == IOU_CHAINING;

    if (fetches ? iou_fetch_command(subchannel) : subchannel->phase == IOU_ISSUING) {
        issue_command(subchannel);
    } else if (subchannel->phase == IOU_AVAILABLE && device && device_has_status(device)) {
        subchannel->device_status = device_take_status(device);
        iou_finish(subchannel);
    }
}
