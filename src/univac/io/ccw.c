/* Fetching and checking CCWs, and stepping through the data that they name (sections 6.5-6.8). */
#include "univac/io/module.h"

enum {
    COMMAND_KIND = 0x0F,
    TRANSFER_OR_STORE = 0x08,
    STORE_STATUS = 0x10,
    FORMAT_FLAGS = FLAG_EMULATION | FORMAT_A | FORMAT_B | FORMAT_C,
};

typedef struct Ccw {
    uint8_t command;
    uint32_t address;
    uint16_t flags;
    uint16_t count;
} Ccw;

/* Table 6-11. */
CcwCommand iou_command_of(uint8_t code)
{
    static const CcwCommand by_low_bits[] = {CCW_INVALID, CCW_WRITE, CCW_READ, CCW_CONTROL};

    switch (code & COMMAND_KIND) {
    case COMMAND_SENSE:
        return CCW_SENSE;
    case COMMAND_READ_BACKWARD:
        return CCW_READ_BACKWARD;
    case TRANSFER_OR_STORE:
        return code & STORE_STATUS ? CCW_STORE_STATUS : CCW_TRANSFER_IN_CHANNEL;
    default:
        return by_low_bits[code % COUNT_OF(by_low_bits)];
    }
}

bool iou_program_check(IouSubchannel *subchannel)
{
    subchannel->status |= SUBCHANNEL_PROGRAM_CHECK;
    return false;
}

/* Storage comes in even sizes, so a double word that begins in it ends there too. */
static bool check_double_word(IouSubchannel *subchannel, uint32_t address)
{
    return (address % CCW_WORDS == 0 &&
            univac_has_word(module_storage(subchannel->module), address)) ||
           iou_program_check(subchannel);
}

static bool read_ccw(IouSubchannel *subchannel, uint32_t address, Ccw *ccw)
{
    if (!check_double_word(subchannel, address))
        return false;

    const Word *words = module_storage(subchannel->module)->words + address;

    PROBE(&subchannel->module->io->system->machine.outside.probe, HAPPENING_CCW,
          .code = subchannel->module->address | subchannel->device, .address = address,
          .data = {words[0], words[1]});
    *ccw = (Ccw){(uint8_t)word_field(words[0], 31, 24), (uint32_t)word_field(words[0], 23, 0),
                 (uint16_t)word_field(words[1], 31, 20), (uint16_t)word_field(words[1], 15, 0)};
    subchannel->next_ccw = (address + CCW_WORDS) & ABSOLUTE_MASK;
    return true;
}

static bool is_transfer(const Ccw *ccw)
{
    return iou_command_of(ccw->command) == CCW_TRANSFER_IN_CHANNEL;
}

static bool read_next_ccw(IouSubchannel *subchannel, Ccw *ccw)
{
    return read_ccw(subchannel, subchannel->next_ccw, ccw) &&
           (!is_transfer(ccw) || read_ccw(subchannel, ccw->address, ccw)) &&
           (!is_transfer(ccw) || iou_program_check(subchannel));
}

/* Table 6-8. */
static bool adopt_format(IouSubchannel *subchannel)
{
    subchannel->format = subchannel->flags & FORMAT_FLAGS;
    if (module_is(subchannel->module, MODULE_BYTE) &&
        (subchannel->format == FORMAT_C || subchannel->flags & FLAG_TRUNCATED_SEARCH))
        return false;
    return subchannel->format == FORMAT_A || subchannel->format == FORMAT_B ||
           subchannel->format == FORMAT_C;
}

/* On ESI, bits 29 and 28 of each CCW say which part of the first word comes first. */
static uint8_t first_position(const IouSubchannel *subchannel, const Ccw *ccw)
{
    const ChannelModule *module = subchannel->module;
    unsigned part = ccw->command >> 4;

    if (!module_is(module, MODULE_WORD) || !iou_is_communications(subchannel))
        return 0;
    return (uint8_t)(iou_item_bits(subchannel) * part % WORD_BITS);
}

static bool adopt_data(IouSubchannel *subchannel, const Ccw *ccw)
{
    subchannel->data_address = ccw->address;
    subchannel->flags = ccw->flags;
    subchannel->count = ccw->count;
    if (!subchannel->has_carry)
        subchannel->position = first_position(subchannel, ccw);
    if (ccw->flags & FLAG_PCI)
        subchannel->status |= SUBCHANNEL_PCI;
    return ccw->count != 0;
}

bool iou_fetch_data_ccw(IouSubchannel *subchannel)
{
    ChannelModule *module = subchannel->module;
    bool has_own_format = module_is(module, MODULE_BYTE) && subchannel != &module->table;
    Ccw ccw;

    return read_next_ccw(subchannel, &ccw) &&
           ((adopt_data(subchannel, &ccw) && (!has_own_format || adopt_format(subchannel))) ||
            iou_program_check(subchannel));
}

static bool suits_channel(IouSubchannel *subchannel, CcwCommand command)
{
    if (command == CCW_INVALID || command == CCW_STORE_STATUS)
        return false;
    if (!module_is(subchannel->module, MODULE_WORD))
        return adopt_format(subchannel);
    if (command == CCW_CONTROL)
        return subchannel->count == 1 || !iou_is_communications(subchannel);
    return command == CCW_READ || command == CCW_WRITE;
}

static bool adopt_command(IouSubchannel *subchannel, const Ccw *ccw)
{
    subchannel->previous_command = subchannel->command;
    subchannel->command = ccw->command;
    subchannel->has_carry = false;
    subchannel->truncates =
        module_is(subchannel->module, MODULE_BLOCK) && ccw->flags & FLAG_TRUNCATED_SEARCH;
    return (adopt_data(subchannel, ccw) &&
            suits_channel(subchannel, iou_command_of(ccw->command))) ||
           iou_program_check(subchannel);
}

static bool store_status(IouSubchannel *subchannel, uint32_t address)
{
    UnivacStorage *storage = module_storage(subchannel->module);

    if (!check_double_word(subchannel, address))
        return false;
    univac_write(storage, address, iou_csw(subchannel).words[0]);
    univac_write(storage, address + 1, subchannel->count);
    return true;
}

bool iou_fetch_command(IouSubchannel *subchannel)
{
    Ccw ccw;

    if (read_next_ccw(subchannel, &ccw)) {
        bool stores =
            subchannel->phase == IOU_CHAINING && iou_command_of(ccw.command) == CCW_STORE_STATUS;

        if (!stores && adopt_command(subchannel, &ccw))
            return true;
        if (stores && store_status(subchannel, ccw.address)) {
            iou_enqueue(subchannel);
            return false;
        }
    }
    iou_finish(subchannel);
    return false;
}

const Word *iou_data_word(IouSubchannel *subchannel)
{
    const UnivacStorage *storage = module_storage(subchannel->module);

    if (univac_has_word(storage, subchannel->data_address))
        return &storage->words[subchannel->data_address];
    iou_program_check(subchannel);
    return NULL;
}

bool iou_store_data(IouSubchannel *subchannel, Word value, Word mask)
{
    if (subchannel->flags & FLAG_SKIP)
        return true;

    const Word *word = iou_data_word(subchannel);

    if (word)
        univac_write(module_storage(subchannel->module), subchannel->data_address,
                     (*word & ~mask) | (value & mask));
    return word != NULL;
}

void iou_next_word(IouSubchannel *subchannel)
{
    uint32_t step = subchannel->flags & FLAG_DECREMENT ? ABSOLUTE_MASK : 1;

    subchannel->position = 0;
    if (!(subchannel->flags & FLAG_LOCK))
        subchannel->data_address = (subchannel->data_address + step) & ABSOLUTE_MASK;
}

void iou_count_item(IouSubchannel *subchannel)
{
    subchannel->count--;
    if (subchannel->status & SUBCHANNEL_PCI) {
        subchannel->pci_is_due = true;
        if (iou_is_communications(subchannel))
            iou_table_status(subchannel->module, iou_take_csw(subchannel));
    }
    if (subchannel->count == 0 && subchannel->flags & FLAG_CHAIN_DATA)
        iou_fetch_data_ccw(subchannel);
}
