/* The interpreter, which defines what every instruction does. */
#pragma once

#include "ibm/cpu.h"

/* Fills in the processor's runners, from its decoder. */
void interpreter_prepare(Cpu *cpu);

/* Runs until the clock's budget is spent. */
void interpret_slice(Cpu *cpu);

/* The same, but returns after the first instruction that may have branched or been interrupted. */
void interpret_block(Cpu *cpu);

/*
 * Runs a block, and then counts visits to blocks, by absolute halfword, until one has had `hot` of
 * them or is not in the TLB.
 */
void interpret_until_hot(Cpu *cpu, uint8_t *visits, uint8_t hot);

/* Carries out one instruction, with its interruption. The caller counts it. */
void interpret_next(Cpu *cpu);

/* The same, for a caller that has fetched it. */
void interpret_code(Cpu *cpu, Code code);

/* The same, but it leaves the program interruption to the caller. */
Exception interpret_attempt(Cpu *cpu);

/* For whoever calls those two: whether to stop before the next instruction, which it then asks. */
bool interpret_stops_at_breakpoint(Cpu *cpu);

/* Whether the register numbers of an instruction are ones that its row allows. */
static inline bool registers_are_valid(uint32_t flags, Format format, Code code)
{
    uint32_t bad_r1 =
        (flags & FLAG_PAIR ? 1U : 0) | (flags & FLAG_FPR ? 9U : 0) | (flags & FLAG_WIDENS ? 2U : 0);
    uint32_t bad_r2 =
        (flags & FLAG_PAIR2 ? 1U : 0) | ((flags & FLAG_FPR) && format_is_rr(format) ? 9U : 0);

    return !(code_r1(code) & bad_r1) && !(code_r2(code) & bad_r2);
}
