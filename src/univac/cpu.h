/* The state of one central processor unit. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/clock.h"
#include "univac/instruction.h"
#include "univac/interrupt.h"
#include "univac/storage.h"

/* The designator register (section 8.2.1). */
enum {
    D_CARRY = 1 << 0,
    D_OVERFLOW = 1 << 1,
    D_GUARD_MODE = 1 << 2,
    D_ALLOW_INTERRUPTS = 1 << 3,
    D_CHARACTER_MODE = 1 << 4,
    D_QUIET_UNDERFLOW = 1 << 5,
    D_EXECUTIVE_REGISTERS = 1 << 6,
    D_ABSOLUTE = 1 << 7,
    D_KEEP_ZERO = 1 << 8,
    D_QUARTER_WORDS = 1 << 10,
    D_SECOND_PAIR = 1 << 12,
    D_PROTECT_BDR0 = 1 << 13,
    D_PROTECT_BDR2 = 1 << 14,
    D_PROTECT_BDR1 = 1 << 15,
    D_PROTECT_BDR3 = 1 << 16,
    D_RESIDUE = 1 << 17,
    D_EXECUTIVE_TABLE = 1 << 19,
    D_ARITHMETIC_INTERRUPTS = 1 << 20,
    D_UNDERFLOW = 1 << 21,
    D_FLOAT_OVERFLOW = 1 << 22,
    D_DIVIDE_CHECK = 1 << 23,
    D_QUANTUM_TIMER = 1 << 29,
};

/* Addresses in the general register stack (Tables 3-6 and 3-7). */
enum {
    GRS_X0 = 0,
    GRS_A0 = 014,
    GRS_EXECUTIVE_TABLE = 040,
    GRS_USER_TABLE = 045,
    GRS_BANK_INDEXES = 046, /* of BDR0 and BDR2; the next has those of BDR1 and BDR3 */
    GRS_QUANTUM = 050,
    GRS_JUMP_HISTORY = 070,
    GRS_R0 = 0100, /* the real-time clock */
    GRS_EXECUTIVE_R0 = 0120,
    GRS_EXECUTIVE_X0 = 0140,
    GRS_SIZE = 0200,
};

/* R registers with a use of their own. */
enum {
    R_REPEAT_COUNT = 1,
    R_MASK = 2,
    R_SR1 = 3,
    R_SR2 = 4,
    R_SR3 = 5,
    R_J0 = 6,
};

/* The second word of a bank descriptor, beside its limits and use count (Figure 8-2). */
enum {
    DESCRIPTOR_NOT_RESIDENT = 1 << 14,
    DESCRIPTOR_WRITE_PROTECTED = 1 << 13,
    DESCRIPTOR_GUARD_MODE = 1 << 12,
    DESCRIPTOR_VALIDATE_ENTRY = 1 << 11,
    DESCRIPTOR_TELL_WHEN_UNUSED = 1 << 9,
};

enum {
    BDR_COUNT = 4,
    NANOSECONDS_PER_UNIVAC_TICK = 50,
};

/* A bank descriptor register. */
typedef struct Bdr {
    uint32_t base;  /* in units of 64 words */
    uint32_t lower; /* of 512 */
    uint32_t upper; /* of 64 */
} Bdr;

#define EMPTY_BDR ((Bdr){.lower = 1})

/* The relative addresses that a BDR covers. */
typedef struct BankWindow {
    uint32_t first;
    uint32_t count;
    uint32_t offset; /* added to give an absolute address */
    uint8_t bdr;
    bool is_protected;
} BankWindow;

/*
 * Addresses above the registers that lead to installed words of one bank, and need no other check.
 * They stop short of all ones, so the next address never wraps.
 */
typedef struct Stretch {
    uint32_t first;
    uint32_t count;
    uint32_t writable_count; /* the same, or zero */
    uint32_t offset;
} Stretch;

typedef enum UnivacState {
    UNIVAC_OFFLINE, /* not in this application */
    UNIVAC_HALTED,  /* by a master clear or HJ; another processor can interrupt it */
    UNIVAC_LOADING, /* the same, and the status of the initial load can */
    UNIVAC_RUNNING,
} UnivacState;

/* A repeated instruction that has paused for the clock, and goes on unless it is interrupted. */
typedef struct Repeat {
    Word code; /* after EX and indirection; 0 if there is none */
    Word kept[2];
} Repeat;

struct UnivacCpu {
    Word grs[GRS_SIZE];
    Word d;           /* changed through univac_set_designators, except for its arithmetic bits */
    uint32_t p;       /* changed through univac_set_p */
    bool is_absolute; /* P is */
    UnivacState state;
    Bdr bdrs[BDR_COUNT]; /* changed through univac_set_bdr */
    Repeat repeat;
    uint32_t locked_references; /* made in guard mode with interrupts prevented */

    Word breakpoint; /* the register of LBRX */
    bool keeps_history;
    uint32_t history_count; /* of jumps, modulo two passes through the stack */

    uint64_t quantum; /* ticks */
    uint64_t real_time_cycle;
    Event real_time_event;
    Word dayclock_offset;
    bool dayclock_is_enabled;
    bool loads_dayclock;

    uint32_t requests;              /* a bit for each fixed address */
    uint32_t calling_cpus;          /* a bit for each sender of an interprocessor interrupt */
    Word statuses[INTERRUPT_COUNT]; /* of the requests */

    /* Not state: what the current instruction has met, what follows from above, surroundings. */
    Word fault_status;
    uint32_t fault_address; /* the relative address of a guard mode fault */
    Word remote_code;       /* that EX has led to */
    uint32_t fetched_from;  /* an absolute address, kept only while it is watchful */
    uint64_t quantum_tick;  /* up to which `quantum` has been counted; NEVER between slices */
    bool is_watchful;       /* each reference is counted, or compared with the breakpoint */
    Word *x;                /* X0 and R0 of the register set in use */
    Word *r;
    const struct Part *parts; /* by j */
    Word
        unusual_bits; /* an instruction with any of these may be indirect, or address a character */
    BankWindow windows[BDR_COUNT]; /* in order of preference */
    Stretch stretches[BDR_COUNT];  /* within them; empty while it is watchful */
    Stretch absolute_stretch;
    uint32_t number;
    Clock *clock;
    UnivacStorage *storage;
    struct UnivacSystem *system;
};

/* The master clear. Registers and storage are kept. */
void univac_clear_cpu(UnivacCpu *cpu);
void univac_walk_cpu(UnivacCpu *cpu, StateWalk *walk);

/* Works out the fields that follow from the state. */
void univac_derive(UnivacCpu *cpu);

/* When the current instruction is complete. */
void univac_halt(UnivacCpu *cpu);

void univac_set_designators(UnivacCpu *cpu, Word designators);
void univac_set_p(UnivacCpu *cpu, uint32_t p, bool is_absolute);
void univac_set_bdr(UnivacCpu *cpu, uint32_t number, Bdr bdr);

/* These two keep the real-time clock right. Any other register may be used directly. */
Word univac_register(UnivacCpu *cpu, uint32_t address);
void univac_set_register(UnivacCpu *cpu, uint32_t address, Word value);

/* A0 of the register set in use. */
static inline Word *univac_a(const UnivacCpu *cpu)
{
    return cpu->x + GRS_A0;
}

static inline uint32_t univac_protection_bit(uint32_t bdr)
{
    return (uint32_t)D_PROTECT_BDR0 << (bdr % 2 * 2 + bdr / 2);
}

static inline Bdr univac_bdr_of(Word base_word, Word limits_word)
{
    return (Bdr){word_h2(base_word), (uint32_t)word_field(limits_word, 23, 15),
                 (uint32_t)word_field(limits_word, 35, 24)};
}

static inline bool univac_is_locked_out(Word designators)
{
    return (designators & (D_GUARD_MODE | D_ALLOW_INTERRUPTS)) == D_GUARD_MODE;
}

/* The order is 0, 2, 1, 3, or under D12 it is 1, 3, 0, 2. */
static inline uint32_t univac_preferred_bdr(Word designators, uint32_t rank)
{
    return rank % 2 * 2 + (rank / 2 ^ ((designators & D_SECOND_PAIR) != 0));
}

static inline BankWindow univac_window_of(Bdr bdr)
{
    uint32_t first = bdr.lower * 512;
    uint32_t end = (bdr.upper + 1) * 64;

    return (BankWindow){
        .first = first, .count = end > first ? end - first : 0, .offset = bdr.base * 64};
}

/* The bank that a relative address selects, or NULL. */
static inline const BankWindow *univac_window(const UnivacCpu *cpu, uint32_t relative)
{
    for (uint32_t i = 0; i < BDR_COUNT; i++)
        if (relative - cpu->windows[i].first < cpu->windows[i].count)
            return &cpu->windows[i];
    return NULL;
}

/* For looking on: false if the address is outside every bank, or its word is not installed. */
bool univac_translate(const UnivacCpu *cpu, uint32_t relative, uint32_t *absolute);

static inline void univac_spend(UnivacCpu *cpu, uint32_t nanoseconds)
{
    cpu->clock->budget -= nanoseconds / NANOSECONDS_PER_UNIVAC_TICK;
}
