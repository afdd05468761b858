/*
 * An 1100/80 whose processors stand still, so that a test plays their part for the IOUs. Bits are
 * written here as the manual numbers them, from 71 down, and not taken from the emulator's headers.
 */
#pragma once

#include "core/buffer.h"
#include "devices/driver.h"
#include "scratch.h"
#include "univac/system.h"

#define SECOND(bit) WORD_BIT((bit)-36)
#define CD SECOND(67)
#define CC SECOND(66)
#define SLI SECOND(65)
#define EIC SECOND(65)
#define SK SECOND(64)
#define PCI SECOND(63)
#define TS SECOND(62)
#define MON SECOND(62)
#define DAD SECOND(61)
#define DAL SECOND(60)
#define EMULATE SECOND(59)
#define EOT SECOND(59)
#define FA SECOND(58)
#define FB SECOND(57)
#define FC SECOND(56)

#define ATTENTION SECOND(67)
#define BUSY SECOND(64)
#define CHANNEL_END SECOND(63)
#define DEVICE_END SECOND(62)
#define ENDED (CHANNEL_END | DEVICE_END)
#define CHECK SECOND(61)
#define EXCEPTION SECOND(60)
#define PCI_STATUS SECOND(59)
#define WRONG_LENGTH SECOND(58)
#define MONITOR SECOND(58)
#define PROGRAM_CHECK SECOND(57)
#define STOP_CODE SECOND(56)
#define DATA_CHECK SECOND(55)
#define CONTROL_CHECK SECOND(54)
#define INTERFACE_CHECK SECOND(53)
#define SIOF_CHECK SECOND(52)

enum {
    SIOF = 01,
    TSC = 03,
    HDV = 04,
    HCH = 05,
    LCR = 010,
    LTCW = 011
};

enum {
    WRITE = 0x01,
    READ = 0x02,
    CONTROL = 0x03,
    SENSE = 0x04,
    TIC = 0x08,
    BACKWARD = 0x0C,
    SST = 0x18
};

/* The modules of IOU 0. The other IOUs get theirs with their devices. */
enum {
    BYTE = 0x000,
    BLOCK = 0x100,
    WORD = 0x200,     /* all ISI, with C and D back to back */
    ESI = 0x300,      /* A in quarter words, and B in halves */
    EXPANDED = 0x400, /* a byte multiplexer with nonshared subchannels */
    ABSENT = 0x700,
};

enum {
    LIST = 01000,
    DATA = 02000,
    TABLE = 03000,
    STCW = 0700
};

/*
 * A device that does as it is told. Besides reading and writing it has an immediate command (03),
 * one with a late device end (07), and a search (31 or B1) that ends with the status modifier.
 */
typedef struct Puppet {
    Device device;
    uint8_t offered[32];
    size_t offered_count;
    size_t wanted;
    uint8_t ending; /* beside channel end and device end */
    bool splits_status;
    Buffer received;
    Buffer commands;
} Puppet;

typedef struct IouRig {
    UnivacSystem *system;
    Word *words;
    uint32_t cpu;
    uint32_t next_ccw;
    Buffer shown;
    void *scratch;
} IouRig;

/* cmocka fixtures, in a scratch folder. */
int iou_rig_setup(void **state);
int iou_rig_teardown(void **state);

#define IOU_TEST(name)                    \
    static void name##_body(IouRig *rig); \
    static void name(void **state)        \
    {                                     \
        name##_body(*state);              \
    }                                     \
    static void name##_body(IouRig *rig)
#define IOU_CASE(name) cmocka_unit_test_setup_teardown(name, iou_rig_setup, iou_rig_teardown)

Puppet *add_puppet(IouRig *rig, uint16_t address, const char *offered_hex);
Device *add_device(IouRig *rig, uint16_t address, const char *type, const char *file,
                   const char *option);

/* Adds a CCW to the list at LIST. `rest` is the flags and the count. */
void ccw(IouRig *rig, uint32_t command, uint32_t address, Word rest);

/* Returns the condition code. */
uint32_t instruct(IouRig *rig, uint32_t operation, uint32_t address, Word operand);

/* SIOF, which must be accepted. The next CCW begins a new list. */
void start_list(IouRig *rig, uint32_t address);
void pass_microseconds(IouRig *rig, uint32_t microseconds);

/* Lets everything end that can. */
void settle(IouRig *rig);

/* Starts the list, and expects a normal interrupt with this second CSW word. */
void assert_list_ends(IouRig *rig, uint32_t address, Word status_and_count);
void assert_normal(IouRig *rig, uint32_t iaw, Word status_and_count);
void assert_received(const Buffer *bytes, const char *hex);
void start_table(IouRig *rig, uint32_t channel, Word rest);

static inline UnivacInterrupt take_interrupt(IouRig *rig)
{
    return univac_io_take_interrupt(rig->system->io, rig->cpu);
}

static inline Word iaw_of(const IouRig *rig)
{
    return rig->words[0260 + 4 * rig->cpu];
}

static inline Word csw_of(const IouRig *rig, uint32_t index)
{
    return rig->words[0261 + 4 * rig->cpu + index];
}
