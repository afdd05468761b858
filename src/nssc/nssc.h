/*
 * All of an NSSC-II but its processor and storage. Numbers of sections and figures in this folder
 * are those of the NSSC-II Principles of Operation; docs/nssc2.md lists the readings that we chose.
 */
#pragma once

#include "ibm/system.h"
#include "nssc/channel.h"
#include "nssc/ports.h"
#include "nssc/support.h"
#include "nssc/timers.h"

enum {
    PROTECTED_BLOCK_SIZE = 1024,
    PROTECTED_BLOCK_COUNT = 1024,
};

/* The bits of a storage key. */
enum {
    PROTECT_FROM_CPU = 2, /* and from buffered input */
    PROTECT_FROM_DMA = 1,
};

struct Nssc {
    Cpu *cpu;
    Storage *storage;
    Clock *clock;
    uint8_t protection[PROTECTED_BLOCK_COUNT];
    NsscTimers timers;
    Support support;
    Port ports[PORT_COUNT];

    /* What waits to interrupt, besides the timer and the key. */
    bool has_parity_error;
    Exception buffered_exception;
    ARRAY(uint16_t) requests; /* channel code words, in order of arrival */
};

static inline Nssc *nssc_of(const Cpu *cpu)
{
    return ((const IbmSystem *)cpu->machine)->nssc;
}

/* storage.c. An address is that of a byte that exists. */
void nssc_protect(Nssc *nssc, uint32_t address, uint8_t key);

/* A halfword, for anything but an instruction. A store respects these bits of the key. */
Exception nssc_fetch(Nssc *nssc, uint32_t address, uint16_t *word);
Exception nssc_store(Nssc *nssc, uint32_t address, uint16_t word, uint8_t respected);

/* interruption.c: as the members of Wiring. */
bool nssc_interruption_is_possible(const Cpu *cpu);
bool nssc_interruption_is_due(const Cpu *cpu);
void nssc_take_interruption(Cpu *cpu);
void nssc_interrupt_program(Cpu *cpu, Exception exception);
Exception nssc_foremost_exception(const Cpu *cpu, Code code, Exception found);
void nssc_interrupted(Cpu *cpu);

/* Asks for an I/O interruption, unless the same is asked for already. In soft stop it is lost. */
void nssc_request(Nssc *nssc, uint16_t code);
void nssc_withdraw_request(Nssc *nssc, uint16_t code);
