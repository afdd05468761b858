/*
 * The translation of one region into IR, as the emitters of instructions see it.
 *
 * An emitter first makes every check, with unit_slow_if, and only then changes anything. The rare
 * case can therefore leave the region and have the interpreter do the instruction from its start,
 * which is what makes interruptions precise. An emitter that sees, while translating, a case that
 * it does not cover calls unit_decline, and the region calls the interpreter in its place.
 */
#pragma once

#include "ibm/access.h"
#include "ibm/kernels/choice.h"
#include "ibm/translator/cc.h"
#include "ibm/translator/graph.h"

typedef struct Globals {
    IrValue gr[16];
    IrValue fpr[4];
    IrValue cc;
    IrValue cc_operands[2];
    IrValue budget;
} Globals;

#define NO_LABEL UINT32_MAX

enum {
    MOST_WINDOWS = 6,
    MOST_FACTS = 16,
};

/* Storage that has been checked, from one displacement to another off unchanged registers. */
typedef struct Window {
    AddressParts first;
    uint32_t length;
    Reach reach;
    IrValue memory;
} Window;

/* A valid decimal number of up to 15 digits. */
typedef struct Decimal {
    IrValue digits;
    IrValue negative; /* 1 or 0 */
    uint32_t count;   /* at most so many digits are not zero */
    IrValue binary;   /* the magnitude, if it is at hand */
} Decimal;

/* What has been stored, and need not be fetched again. It has a value, a decimal, or both. */
typedef struct Fact {
    IrValue memory;
    uint32_t length;
    IrValue value;
    Decimal decimal;
} Fact;

/* What straight code has found out so far. It is forgotten where ways join. */
typedef struct Recall {
    uint32_t window_count;
    uint32_t fact_count;
    Window windows[MOST_WINDOWS];
    Fact facts[MOST_FACTS];
    IrValue left_halves[4]; /* of the floating-point registers */
} Recall;

struct Unit {
    Cpu *cpu; /* the context of the code */
    Ir *ir;
    const Globals *globals;
    Profile *profile;
    Regions *regions;
    Region *region;
    const Graph *graph;

    /* What holds at the place that has been reached. */
    Cc cc;
    uint32_t uncounted; /* instructions that have not yet been taken from the budget */
    Recall recall;
    bool falls_through; /* into the next node, which then carries on with the three above */

    /* The instruction in hand. */
    const Node *node;
    IrValue byte; /* its second byte, which is not constant if it is patched or executed */
    IrValue addresses[2];
    Fact written; /* only its place: all that the instruction may store into */
    Fact stored[2];
    uint32_t stored_count;
    IrLabel slow;
    IrLabel lost[BET_VARIANT + 1];
    bool has_declined;
    bool has_gone_on; /* it has seen to what comes after it */
};

Globals globals_declare(Ir *ir, Cpu *cpu);

/* Writes the IR of unit->graph, and completes the guards of the region. */
void unit_translate(Unit *unit);

/* Emits the present instruction, unless it is declined. */
void unit_emit(Unit *unit);

static inline void unit_decline(Unit *unit)
{
    unit->has_declined = true;
}

void unit_slow_if(Unit *unit, IrTest test);

/* The same for the failure of a bet, which node_may_bet has allowed. */
void unit_lose_if(Unit *unit, Bet bet, IrTest test);

/* Code that runs out of line when a test holds, and then comes back. */
typedef struct Detour {
    IrLabel back;
} Detour;

Detour unit_begin_detour(Unit *unit, IrTest test);
Detour unit_begin_detour_at(Unit *unit, IrLabel label); /* which several branches may name */
void unit_end_detour(Unit *unit, Detour detour);

/* Ends a branch instruction. `target` was taken before the instruction changed any register. */
void unit_branch(Unit *unit, IrTest test, IrValue target, Cc if_taken);

static inline bool unit_has_mode(const Unit *unit, uint32_t mode)
{
    return (unit->region->key & mode) != 0;
}

static inline uint32_t unit_kernel_options(const Unit *unit)
{
    return unit_has_mode(unit, MODE_ASCII) ? KERNEL_ASCII : 0;
}

/* A field of the processor, or of anything that was allocated along with it. */
static inline IrValue unit_memory(const Unit *unit, const void *field, IrValue index, uint8_t size)
{
    return ir_memory((const uint8_t *)field - (const uint8_t *)unit->cpu, index,
                     (uint8_t)__builtin_ctz(size), size);
}

/* Whether logical addresses may differ from those of storage. */
static inline bool unit_has_offsets(const Unit *unit)
{
    return unit_has_mode(unit, MODE_RELOCATED);
}

/* guards.c */

void unit_claim_instruction(Unit *unit, const Node *node);
void unit_check_guards(Unit *unit, IrLabel failed);
IrTest unit_base_differs(Unit *unit, uint32_t r, uint32_t address);

/* operands.c */

static inline IrValue unit_gr(const Unit *unit, uint32_t number)
{
    return unit->globals->gr[number];
}

/* Changes a register, and keeps its old value if the condition code still depends on it. */
void unit_set(Unit *unit, IrValue global, IrValue value);

/* Sets the condition code, and then changes a register. */
void unit_set_with_cc(Unit *unit, IrValue global, IrValue value, Cc cc);

/* Gives the `replaced` bits of a register new values. `bits` has no others. */
void unit_insert(Unit *unit, uint32_t r, IrValue bits, uint32_t replaced);

IrValue unit_pair(Unit *unit, uint32_t even);
void unit_set_pair(Unit *unit, uint32_t even, IrValue value);

/* An operand address of the instruction; `which` is as in code_base. */
IrValue unit_address(Unit *unit, uint32_t which);
IrValue unit_address_of(Unit *unit, AddressParts parts);
IrValue unit_address_sum(Unit *unit); /* for OPERAND_SUM */

/* The base and index, with their values where those are known, plus the displacement. */
IrValue unit_sum_of(Unit *unit, AddressParts parts);

/* A byte of the present instruction, as it is when the code runs. */
IrValue unit_instruction_byte(Unit *unit, uint32_t place);

/* reach.c */

/* The entries of the TLB for a page, whose number unit_tlb_index has been given first. */
IrValue unit_tlb_index(Unit *unit, IrValue page);
IrValue unit_limit(const Unit *unit, IrValue index, Reach reach);
IrValue unit_offset(const Unit *unit, IrValue index);

typedef struct UnitField {
    IrValue address;
    IrValue length; /* at most LONGEST_FIELD */
} UnitField;

/* Checks an access, and gives the memory of its first byte. */
IrValue unit_reach(Unit *unit, UnitField field, Access access);

/* The same for an operand whose `size` is also the boundary that System/360 demands. */
IrValue unit_reach_aligned(Unit *unit, IrValue address, uint32_t size, Access access);
void unit_check_alignment(Unit *unit, IrValue address, uint32_t size);

/* recall.c */

/* Big-endian numbers of one to eight bytes. */
IrValue unit_load(Unit *unit, IrValue memory, uint32_t size);
void unit_store(Unit *unit, IrValue memory, uint32_t size, IrValue value);

/* As unit_load, but gives a constant, by a bet, for what looks like one. */
IrValue unit_load_literal(Unit *unit, IrValue memory, uint32_t size);

/* What is known to be in exactly these bytes, or NULL. */
const Fact *unit_recall(const Unit *unit, IrValue memory, uint32_t length);

/* Says what the present instruction has stored. */
void unit_remember(Unit *unit, Fact fact);

/* Brings what is recalled up to date, at the end of an instruction. */
void unit_update_recall(Unit *unit);
void unit_forget(Unit *unit);

IrValue unit_call_kernel(Unit *unit, Kernel *kernel, IrValue first, IrValue second,
                         const UnitField fields[2]);

static inline Cc cc_of_sign(IrValue value)
{
    return (Cc){value.size == 8 ? CC_SIGNED_WIDE : CC_SIGNED, value, ir_u32(0)};
}

/* 1 if any bit is one. */
static inline Cc cc_of_bits(IrValue value)
{
    return (Cc){CC_UNSIGNED, ir_u32(0), value};
}

static inline Cc cc_of_number(IrValue number)
{
    return (Cc){CC_NUMBER, number, {0}};
}
