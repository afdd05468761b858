/* The input/output units, as the processors and the operator see them (section 6). */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/error.h"
#include "core/state.h"
#include "devices/device.h"
#include "univac/interrupt.h"

enum {
    MOST_IOUS = 4,
    CHANNELS_PER_IOU = 8,
    ESI_INTERFACES = 2, /* A and B; C and D are always ISI */
};

typedef enum ModuleKind {
    MODULE_BY_DEVICE, /* absent until its first device makes it a block or a word channel */
    MODULE_OFFLINE,
    MODULE_BYTE,
    MODULE_BLOCK,
    MODULE_WORD,
} ModuleKind;

typedef enum InterfaceMode {
    INTERFACE_BY_DEVICE, /* ISI, until a line makes it quarter-word ESI */
    INTERFACE_ISI,
    INTERFACE_QUARTER,
    INTERFACE_HALF,
} InterfaceMode;

/* The features and patch wires of one channel module. */
typedef struct ModuleOptions {
    ModuleKind kind;
    InterfaceMode interfaces[ESI_INTERFACES];
    bool is_expanded;     /* a byte multiplexer has nonshared subchannels at 00 to 7F */
    bool is_back_to_back; /* interfaces C and D are cabled to each other */
} ModuleOptions;

typedef struct UnivacIoOptions {
    uint32_t units; /* a bit for each one in the application; 0 for IOU 0 alone */
    ModuleOptions modules[MOST_IOUS][CHANNELS_PER_IOU];
} UnivacIoOptions;

/* Hardware faults, for trying a program's recovery. */
typedef enum IoFault {
    IO_FAULT_DATA,      /* these three end the operation of a subchannel */
    IO_FAULT_CONTROL,   /* in reading a control word */
    IO_FAULT_INTERFACE, /* if no operation is under way, a machine check */
    IO_FAULT_CAW,       /* the IOU cannot read the next CAW */
    IO_FAULT_CSW,       /* storage rejects the next CSW */
} IoFault;

typedef struct UnivacIo UnivacIo;
struct UnivacSystem;

UnivacIo *univac_io_create(struct UnivacSystem *system, const UnivacIoOptions *options);

/* Destroys the devices that are still attached, too. */
void univac_io_destroy(UnivacIo *io);
void univac_io_clear(UnivacIo *io);
void univac_io_walk_state(UnivacIo *io, StateWalk *walk);

/* Carries out the instruction in this processor's CAW, and returns the condition code. */
uint32_t univac_io_execute(UnivacIo *io, uint32_t cpu);

/*
 * Returns the interrupt of highest priority that this processor may have, with its IAW and CSW
 * stored, or INTERRUPT_NONE. It is asked between slices, so new status must end the slice.
 */
UnivacInterrupt univac_io_take_interrupt(UnivacIo *io, uint32_t cpu);

/* Begins the initial load, which ends in a normal status interrupt or in STOP_LOAD_FAILED. */
bool univac_io_load(UnivacIo *io, uint16_t device, uint32_t cpu, Error *error);

/* A device's address is its I/O address: the IOU, the channel module and two digits. */
bool univac_io_attach(UnivacIo *io, Device *device, Error *error);
void univac_io_detach(UnivacIo *io, uint16_t address);

/* The devices in order of address; NULL after the last. */
Device *univac_io_device_at(const UnivacIo *io, size_t index);

bool univac_io_inject(UnivacIo *io, IoFault fault, uint16_t address, Error *error);

static inline uint32_t io_address_unit(uint32_t address)
{
    return address >> 12 & (MOST_IOUS - 1);
}

static inline uint32_t io_address_module(uint32_t address)
{
    return address >> 8 & (CHANNELS_PER_IOU - 1);
}

/* Of a processor or an IOU. Each reaches only the others in its cluster. */
static inline uint32_t univac_cluster(uint32_t number)
{
    return number / 2;
}
