#include "nssc/nssc.h"

enum {
    LOCATION_BUFFERED_STATUS = 66,
    LOCATION_TABLE_ADDRESS = 72,
    ENTRY_BYTES = 8,
    OUTPUT_HALF = 4, /* of an entry */
    FOR_SYSTEM_DEVICE = 0x0080,
    DEVICE_SHIFT = 4, /* in a command word, and in a channel code word */
};

/* The channel code word (Figure 14). */
enum {
    CODE_INTERRUPT = 0x2000,
    CODE_DMA_ERROR_1 = 0x1000,
    CODE_DMA_ERROR_2 = 0x0800,
    BUFFERED_FUNCTION = 1,
};

/* A key interruption that is held off hangs the channel (3.6.5.1), until a reset clears it. */
bool channel_direct(Nssc *nssc, Direct *direct)
{
    uint32_t kind = direct->command >> 8;

    if (kind == DIRECT_RESET) {
        nssc->cpu->interrupt_key = false;
        support_reset_interface(nssc, direct->command);
        return true;
    }
    if (nssc->cpu->interrupt_key)
        return false;
    if (kind != DIRECT_INPUT && kind != DIRECT_OUTPUT)
        return true;
    PROBE(&nssc->cpu->machine->outside.probe, HAPPENING_START_IO, .code = NO_DEVICE);
    if (!(direct->command & FOR_SYSTEM_DEVICE))
        return support_direct(nssc, direct);
    direct->input =
        port_direct(&nssc->ports[direct->command >> DEVICE_SHIFT & (PORT_COUNT - 1)], direct);
    return true;
}

void channel_interrupt(Nssc *nssc, uint32_t device, uint32_t function)
{
    nssc_request(nssc, (uint16_t)(CODE_INTERRUPT | device << DEVICE_SHIFT | function));
}

static Exception move_word(Nssc *nssc, uint32_t address, Burst burst, size_t index,
                           uint8_t respected)
{
    return burst.is_input ? nssc_store(nssc, address, burst.words[index], respected)
                          : nssc_fetch(nssc, address, &burst.words[index]);
}

size_t channel_dma(Nssc *nssc, uint32_t address, Burst burst)
{
    for (size_t moved = 0; moved < burst.count; moved++, address += 2) {
        Exception exception =
            move_word(nssc, address & nssc->cpu->address_mask, burst, moved, PROTECT_FROM_DMA);

        if (exception) {
            nssc_request(nssc, exception == EXCEPTION_PARITY ? CODE_DMA_ERROR_2 : CODE_DMA_ERROR_1);
            return moved;
        }
    }
    return burst.count;
}

typedef struct Buffered {
    uint32_t entry; /* where the address and the count are kept */
    uint32_t address_in_use;
    size_t moved;
} Buffered;

static Exception update_entry(Nssc *nssc, Buffered *transfer, uint16_t address, uint16_t count)
{
    transfer->address_in_use = transfer->entry;
    TRY(nssc_store(nssc, transfer->entry, address, PROTECT_FROM_CPU));
    return nssc_store(nssc, transfer->entry + 2, count, PROTECT_FROM_CPU);
}

/* An entry with a negative count is left as it is, so that each burst has the same buffer. */
static Exception move_buffered(Nssc *nssc, Buffered *transfer, Burst burst)
{
    uint16_t address;
    uint16_t count;

    transfer->address_in_use = transfer->entry;
    TRY(nssc_fetch(nssc, transfer->entry, &address));
    TRY(nssc_fetch(nssc, transfer->entry + 2, &count));

    bool is_fixed = (int16_t)count < 0;

    for (count = is_fixed ? (uint16_t)-count : count; count && transfer->moved < burst.count;) {
        transfer->address_in_use = address;
        TRY(move_word(nssc, address, burst, transfer->moved, PROTECT_FROM_CPU));
        transfer->moved++;
        address += 2;
        count--;
        if (!is_fixed)
            TRY(update_entry(nssc, transfer, address, count));
    }
    return EXCEPTION_NONE;
}

size_t channel_buffered(Nssc *nssc, uint32_t device, Burst burst)
{
    if (nssc->cpu->state != CPU_OPERATING || burst.count == 0)
        return 0;

    uint32_t table = (uint32_t)storage_read_number(nssc->storage, LOCATION_TABLE_ADDRESS, 4);
    Buffered transfer = {.entry =
                             (table + ENTRY_BYTES * device + (burst.is_input ? 0 : OUTPUT_HALF)) &
                             nssc->cpu->address_mask};
    Exception exception = move_buffered(nssc, &transfer, burst);

    /* It is by a status that is not zero that a program tells these exceptions from its own. */
    storage_write_number(nssc->storage, LOCATION_BUFFERED_STATUS, 2,
                         exception ? MAX(transfer.address_in_use & UINT16_MAX, 1) : 0);
    if (exception) {
        nssc->buffered_exception = exception == EXCEPTION_PARITY ? EXCEPTION_DATA : exception;
        clock_end_slice(nssc->clock);
    } else if (transfer.moved < burst.count) {
        nssc_request(nssc, (uint16_t)(device << DEVICE_SHIFT | BUFFERED_FUNCTION));
    }
    return transfer.moved;
}
