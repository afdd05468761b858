/* Word channels: ISI interfaces move words, and ESI interfaces half or quarter words. */
#include "univac/io/word_unit.h"

static IouSubchannel *subchannel_of(IouPort *port)
{
    return &port->module->subchannels[port->address];
}

static bool is_doing(const IouSubchannel *subchannel, CcwCommand command)
{
    return subchannel->phase == IOU_TRANSFERRING && iou_command_of(subchannel->command) == command;
}

bool word_port_has_quarters(const IouPort *port)
{
    return port->address < SHARED_ADDRESS &&
           port->module->options.interfaces[port->address / ESI_ADDRESSES] == INTERFACE_QUARTER;
}

uint32_t iou_item_bits(const IouSubchannel *subchannel)
{
    if (!iou_is_communications(subchannel) || iou_command_of(subchannel->command) == CCW_CONTROL)
        return WORD_BITS;
    return word_port_has_quarters(iou_port(subchannel)) ? QUARTER_BITS : HALF_BITS;
}

/* Quarters go from the left, but halves from the right. */
static uint32_t shift_of(const IouSubchannel *subchannel, uint32_t bits)
{
    uint32_t used = MIN(subchannel->position, WORD_BITS - bits);

    return bits == HALF_BITS ? used : WORD_BITS - bits - used;
}

/* Table 6-10. With no flag at all, the list ends in silence. */
static void end_buffer(IouSubchannel *subchannel)
{
    if (subchannel->flags & FLAG_CHAIN_COMMAND) {
        subchannel->phase = IOU_CHAINING;
        iou_enqueue(subchannel);
        return;
    }
    if (subchannel->flags & FLAG_MONITOR)
        subchannel->status |= SUBCHANNEL_MONITOR;
    if (subchannel->status)
        iou_finish(subchannel);
    else
        iou_release(subchannel);
}

static bool pass_item(IouSubchannel *subchannel, bool has_moved)
{
    if (has_moved) {
        subchannel->position = (uint8_t)(subchannel->position + iou_item_bits(subchannel));
        if (subchannel->position >= WORD_BITS)
            iou_next_word(subchannel);
        iou_count_item(subchannel);
    }
    if (iou_has_failed(subchannel))
        iou_finish(subchannel);
    else if (subchannel->count == 0)
        end_buffer(subchannel);
    return has_moved;
}

static bool ends_transmission(const IouSubchannel *subchannel)
{
    return iou_item_bits(subchannel) == QUARTER_BITS && subchannel->count == 1 &&
           (subchannel->flags & (FLAG_END_OF_TRANSMISSION | FLAG_CHAIN_DATA)) ==
               FLAG_END_OF_TRANSMISSION;
}

static bool fetch_item(IouSubchannel *subchannel, Word *item)
{
    const Word *word = iou_data_word(subchannel);
    uint32_t bits = iou_item_bits(subchannel);

    if (word)
        *item = (*word >> shift_of(subchannel, bits) & word_ones(bits)) |
                (ends_transmission(subchannel) ? END_OF_OUTPUT : 0);
    return pass_item(subchannel, word != NULL);
}

/* ---- What a control unit calls ---- */

bool word_port_is_reading(IouPort *port)
{
    return is_doing(subchannel_of(port), CCW_READ);
}

bool word_port_is_writing(IouPort *port)
{
    return is_doing(subchannel_of(port), CCW_WRITE);
}

bool word_port_put(IouPort *port, Word item)
{
    IouSubchannel *subchannel = subchannel_of(port);
    uint32_t bits = iou_item_bits(subchannel);
    uint32_t shift = shift_of(subchannel, bits);

    return word_port_is_reading(port) &&
           pass_item(subchannel,
                     iou_store_data(subchannel, item << shift, word_ones(bits) << shift));
}

bool word_port_get(IouPort *port, Word *item)
{
    return word_port_is_writing(port) && fetch_item(subchannel_of(port), item);
}

void word_port_request(IouPort *port)
{
    iou_enqueue(subchannel_of(port));
    module_review(port->module);
}

void word_port_interrupt(IouPort *port, Word status)
{
    port->is_interrupting = true;
    port->interrupt_status = status;
    word_port_request(port);
}

/* ---- A turn ---- */

/* Section 6.12: until there is a status table, ESI devices are not heard. */
static bool hears_unit(const IouSubchannel *subchannel)
{
    return iou_port(subchannel)->unit &&
           (subchannel->module->table_has_started || !iou_is_communications(subchannel));
}

static bool is_interrupted(const IouSubchannel *subchannel)
{
    return iou_port(subchannel)->is_interrupting && hears_unit(subchannel);
}

/* Section 6.8.3: the status is tabled, and the list goes on with the CCW after the next. */
static void chain_from_interrupt(IouSubchannel *subchannel)
{
    bool is_tabled = iou_table_status(subchannel->module, iou_csw(subchannel));

    iou_release(subchannel);
    if (!is_tabled)
        return;
    subchannel->next_ccw = (subchannel->next_ccw + CCW_WORDS) & ABSOLUTE_MASK;
    subchannel->phase = IOU_CHAINING;
    iou_enqueue(subchannel);
}

static void accept_interrupt(IouSubchannel *subchannel)
{
    IouPort *port = iou_port(subchannel);

    port->is_interrupting = false;
    subchannel->device_status = UNIT_ATTENTION;
    subchannel->external_status = port->interrupt_status;
    if (subchannel->phase == IOU_QUEUED)
        subchannel->status |= SUBCHANNEL_SIOF_CHECK;
    if (subchannel->phase == IOU_TRANSFERRING && subchannel->flags & FLAG_INTERRUPT_CHAIN &&
        iou_is_communications(subchannel))
        chain_from_interrupt(subchannel);
    else
        iou_finish(subchannel);
}

/* A function is forced: it goes out whether or not anything is there to take it. */
static uint32_t force_function(IouSubchannel *subchannel)
{
    IouPort *port = iou_port(subchannel);
    Word function;

    if (fetch_item(subchannel, &function) && port->unit)
        port->unit->take_function(port, function);
    return 1;
}

static uint32_t move_items(IouSubchannel *subchannel)
{
    IouPort *port = iou_port(subchannel);

    if (is_doing(subchannel, CCW_CONTROL))
        return force_function(subchannel);
    return hears_unit(subchannel) ? port->unit->serve(port) : 0;
}

uint32_t iou_word_turn(IouSubchannel *subchannel)
{
    uint32_t moved = 0;

    if (subchannel->phase == IOU_CHAINING ||
        (subchannel->phase == IOU_QUEUED && !is_interrupted(subchannel))) {
        if (!iou_fetch_command(subchannel))
            return 0;
        subchannel->phase = IOU_TRANSFERRING;
    }
    if (subchannel->phase != IOU_PENDING && is_interrupted(subchannel))
        accept_interrupt(subchannel);
    else if (subchannel->phase == IOU_TRANSFERRING)
        moved = move_items(subchannel);
    if (moved && subchannel->phase == IOU_TRANSFERRING)
        iou_enqueue(subchannel);
    return moved;
}
