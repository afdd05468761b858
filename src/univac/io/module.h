/*
 * The inside of an IOU.
 *
 * A channel module has one queue, in which its subchannels wait for a turn. A turn starts one
 * command or moves one burst of words, so a CCW list may loop for ever without holding the host.
 * Every subchannel is resident: the scratch pad in storage is for the hardware alone, and so
 * nothing is kept there.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/clock.h"
#include "devices/protocol.h"
#include "univac/io/io.h"
#include "univac/system.h"

enum {
    VALID_ADDRESS_BITS = 0x37FF,
    DEVICE_ADDRESSES = 256,
    SHARED_ADDRESS = 0x80, /* on a byte multiplexer or word channel */
    ESI_ADDRESSES = 0x40,  /* that each interface has */
    ISI_ADDRESSES = 0x20,
    INTERFACE_C = 0xC0,
    INTERFACE_D = 0xE0,
    CCW_WORDS = 2,
    QUARTER_BITS = 9,
};

/* Bits 67-56 of a CCW. Three have another meaning on a word channel. */
enum {
    FLAG_CHAIN_DATA = 04000,
    FLAG_CHAIN_COMMAND = 02000,
    FLAG_SUPPRESS_LENGTH = 01000,
    FLAG_INTERRUPT_CHAIN = FLAG_SUPPRESS_LENGTH,
    FLAG_SKIP = 0400,
    FLAG_PCI = 0200,
    FLAG_TRUNCATED_SEARCH = 0100,
    FLAG_MONITOR = FLAG_TRUNCATED_SEARCH,
    FLAG_DECREMENT = 040,
    FLAG_LOCK = 020,
    FLAG_EMULATION = 010,
    FLAG_END_OF_TRANSMISSION = FLAG_EMULATION,
    FORMAT_A = 04,
    FORMAT_B = 02,
    FORMAT_C = 01,
};

/* Subchannel status: bits 59-52 of a CSW. */
enum {
    SUBCHANNEL_PCI = 0x80,
    SUBCHANNEL_INCORRECT_LENGTH = 0x40,
    SUBCHANNEL_MONITOR = 0x40,
    SUBCHANNEL_PROGRAM_CHECK = 0x20,
    SUBCHANNEL_STOP_CODE = 0x10,
    SUBCHANNEL_DATA_CHECK = 0x08,
    SUBCHANNEL_CONTROL_CHECK = 0x04,
    SUBCHANNEL_INTERFACE_CHECK = 0x02,
    SUBCHANNEL_SIOF_CHECK = 0x01,
};

/* Bits of an IAW (Table 7-5). */
enum {
    IAW_STATUS_TABLE = 1 << 24,
    IAW_CAW_ERROR = 1 << 23,
    IAW_SCRATCH_PAD_ERROR = 1 << 21,
    IAW_IAW_ERROR = 1 << 20,
    IAW_TABLED_CSW_ERROR = 1 << 19,
    IAW_CSW_ERROR = 1 << 18,
    IAW_INTERFACE_ERROR = 1 << 16,
};

typedef enum SubchannelPhase {
    IOU_AVAILABLE,
    IOU_QUEUED,       /* by SIOF */
    IOU_CHAINING,     /* the next CCW is fetched in its turn */
    IOU_ISSUING,      /* the command that it holds goes out in its turn */
    IOU_TRANSFERRING, /* until channel end, or until a word channel's count runs out */
    IOU_AWAITING_END, /* of the device, to chain a command */
    IOU_PENDING,      /* it holds status */
} SubchannelPhase;

typedef struct ChannelModule ChannelModule;

typedef struct IouSubchannel {
    ChannelModule *module;
    SubchannelPhase phase;
    uint8_t device; /* the address that it works or holds status for */
    uint32_t next_ccw;
    uint8_t command;
    uint16_t flags;
    uint16_t count;
    uint32_t data_address;

    uint8_t format;
    uint8_t position; /* the bits of the data word that have been used */
    uint8_t carry;    /* in format C, the half of a byte that belongs in the next word */
    bool has_carry;

    uint8_t previous_command; /* or zero, if it is the first */
    bool truncates;
    bool is_searching;

    uint8_t device_status;
    uint8_t status;
    bool pci_is_due; /* data has moved since the flag was met */
    Word external_status;
} IouSubchannel;

/* What is at one device address: the end of a cable, and on a word channel a control unit. */
typedef struct IouPort {
    ChannelLink link;
    ChannelModule *module;
    uint8_t address;
    Device *device;

    const struct WordUnit *unit;
    bool is_interrupting;
    Word interrupt_status;
    uint8_t function;
    uint32_t position;
} IouPort;

struct ChannelModule {
    UnivacIo *io;
    uint16_t address; /* of device 00 */
    ModuleOptions options;
    IouPort ports[DEVICE_ADDRESSES];
    IouSubchannel subchannels[DEVICE_ADDRESSES]; /* a shared one is at its first address */
    uint32_t base_register;

    uint8_t queue[DEVICE_ADDRESSES]; /* of subchannels, each at most once */
    uint16_t queue_length;
    Event turn;
    uint8_t last_selected; /* the subchannel that may have a block multiplexer in burst mode */

    IouSubchannel table; /* the status table subchannel; its device made the last entry */
    bool table_has_started;
    bool has_tabled;

    bool has_status; /* at some port, for a normal interrupt */
};

typedef struct Iou {
    ChannelModule *modules[CHANNELS_PER_IOU]; /* NULL if not operational */
    Word interrupt_mask;
    uint32_t machine_check; /* an IAW, or zero */
    bool fails_caw;
    bool fails_csw;
} Iou;

struct UnivacIo {
    UnivacSystem *system;
    UnivacIoOptions options;
    Iou units[MOST_IOUS];
    ARRAY(Device *) devices;
    bool is_loading;
    uint16_t load_address;
    uint32_t load_cpu;
};

typedef struct Csw {
    Word words[3];
} Csw;

static inline bool module_is(const ChannelModule *module, ModuleKind kind)
{
    return module->options.kind == kind;
}

static inline UnivacStorage *module_storage(const ChannelModule *module)
{
    return &module->io->system->storage;
}

static inline bool iou_exists(const UnivacIo *io, uint32_t number)
{
    return io->options.units >> number & 1;
}

static inline ChannelModule *iou_module_at(const UnivacIo *io, uint32_t address)
{
    return io->units[io_address_unit(address)].modules[io_address_module(address)];
}

static inline IouPort *iou_port(const IouSubchannel *subchannel)
{
    return &subchannel->module->ports[subchannel->device];
}

static inline bool iou_is_working(const IouSubchannel *subchannel)
{
    return subchannel->phase != IOU_AVAILABLE && subchannel->phase != IOU_PENDING;
}

static inline bool iou_holds_status(const IouSubchannel *subchannel)
{
    return subchannel->phase == IOU_PENDING || subchannel->pci_is_due;
}

static inline bool iou_has_failed(const IouSubchannel *subchannel)
{
    return subchannel->status & ~(SUBCHANNEL_PCI | SUBCHANNEL_STOP_CODE);
}

/* io.c */
ChannelModule *iou_install(UnivacIo *io, uint32_t unit, uint32_t number, ModuleOptions options);

/* module.c */
ChannelModule *module_create(UnivacIo *io, uint16_t address, ModuleOptions options);
void module_clear(ChannelModule *module);
void module_walk_state(ChannelModule *module, StateWalk *walk);
bool module_has_nonshared(const ChannelModule *module);

/* The subchannel for a device address (Table 6-1), or NULL if it is not operational. */
IouSubchannel *module_subchannel(ChannelModule *module, uint8_t device);

/* The subchannel for which a block multiplexer is in burst mode, or NULL. */
IouSubchannel *module_burst(ChannelModule *module);

/* Ends the operation of a device with a check. False if it has none. */
bool module_break_off(ChannelModule *module, uint8_t device, uint8_t check);

/* After any change: sees to the next turn and to the interrupt request. */
void module_review(ChannelModule *module);

/* subchannel.c */
bool iou_is_communications(const IouSubchannel *subchannel);
void iou_enqueue(IouSubchannel *subchannel);
void iou_begin(IouSubchannel *subchannel, uint8_t device, uint32_t first_ccw);

/* Ends the CCW list, with status for an interrupt or the status table. */
void iou_finish(IouSubchannel *subchannel);

/* Drops the operation and any status. */
void iou_release(IouSubchannel *subchannel);

/* The same, and tells the device. */
void iou_halt(IouSubchannel *subchannel);
Csw iou_csw(const IouSubchannel *subchannel);

/* Clears what it reports: the end of the list, or only a PCI. */
Csw iou_take_csw(IouSubchannel *subchannel);

/* ccw.c. Whatever returns false or NULL has set the subchannel's status. */
typedef enum CcwCommand {
    CCW_INVALID,
    CCW_TRANSFER_IN_CHANNEL,
    CCW_STORE_STATUS,
    CCW_WRITE,
    CCW_READ,
    CCW_CONTROL,
    CCW_SENSE,
    CCW_READ_BACKWARD,
} CcwCommand;

CcwCommand iou_command_of(uint8_t code);
bool iou_program_check(IouSubchannel *subchannel);

/* For a data chain or the status table: the command code is left as it was. */
bool iou_fetch_data_ccw(IouSubchannel *subchannel);

/* In the turn of a queued or chaining subchannel. True if it then has a command to issue. */
bool iou_fetch_command(IouSubchannel *subchannel);

/* The word at the data address. */
const Word *iou_data_word(IouSubchannel *subchannel);

/* Puts `value` in the bits of `mask` there, unless the CCW says to skip. */
bool iou_store_data(IouSubchannel *subchannel, Word value, Word mask);
void iou_next_word(IouSubchannel *subchannel);

/* Counts one byte or word, and chains data when it was the last. */
void iou_count_item(IouSubchannel *subchannel);

/* packing.c: each returns false if the byte could not be moved. */
bool iou_pack_byte(IouSubchannel *subchannel, uint8_t byte);
bool iou_unpack_byte(IouSubchannel *subchannel, uint8_t *byte);

/* byte_channel.c */
ChannelLink iou_byte_link(void);
void iou_byte_turn(IouSubchannel *subchannel);

/* word_channel.c. An item is what the count counts, and a turn returns how many it moved. */
uint32_t iou_item_bits(const IouSubchannel *subchannel);
uint32_t iou_word_turn(IouSubchannel *subchannel);

/* status_table.c */
uint16_t iou_entry_words(const ChannelModule *module);
bool iou_start_table(ChannelModule *module, uint32_t first_stcw);

/* The entry is lost, and the result false, if the table is not active. */
bool iou_table_status(ChannelModule *module, Csw status);

/* interrupts.c */

/* Whose status a normal interrupt would report: the first address that has any, or NULL. */
IouPort *iou_next_status(ChannelModule *module);
void iou_machine_check(UnivacIo *io, uint32_t address, uint32_t indicators);

/* `error` is the indicator for the machine check, should storage refuse. */
void iou_store_csw(ChannelModule *module, uint32_t cpu, Csw csw, uint32_t error);

/* load.c: judges the status that ends the initial load. */
void iou_end_load(IouSubchannel *subchannel);
