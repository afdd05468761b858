/* Interruptions: storing the old PSW with its code, and loading the new one. */
#pragma once

#include "ibm/cpu.h"

enum {
    EXTERNAL_INTERVAL_TIMER = 0x0080,
    EXTERNAL_INTERRUPT_KEY = 0x0040,
};

/* The instruction address has been advanced by cpu->length, which gives the length code. */
void interrupt_program(Cpu *cpu, Exception exception);
void interrupt_program_event(Cpu *cpu, Exception exception); /* with or without an exception */
void interrupt_supervisor_call(Cpu *cpu, uint8_t number);
void interrupt_external(Cpu *cpu, uint32_t code);
void interrupt_input_output(Cpu *cpu, uint32_t code);
void interrupt_machine_check(Cpu *cpu);
void interrupt_restart(Cpu *cpu);

/* The rest belong to mainframe_wiring. */

/* Completes initial program loading: stores the device's address and loads the PSW at zero. */
void interrupt_load(Cpu *cpu, uint16_t device);

/* Whether a machine-check, external or I/O interruption is both pending and allowed. */
bool interruption_is_due(const Cpu *cpu);

/* Takes the one that comes first. */
void interruption_take(Cpu *cpu);

/* Whether the PSW allows any external or I/O interruption at all. */
bool interruption_is_possible(const Cpu *cpu);
