/*
 * Running a processor whose every instruction and access is looked at: for program-event
 * recording, and for the operator's comparison of data addresses. Meanwhile the TLB grants nothing
 * and no translated code runs, so neither engine pays for it at other times.
 */
#pragma once

#include "ibm/cpu.h"

/* As interpret_slice, for as long as cpu->is_observed. */
void observation_run(Cpu *cpu);

/* Notes an access to these logical addresses, which lie in one block. */
void observation_note(Cpu *cpu, uint32_t address, uint32_t length, Access access);
