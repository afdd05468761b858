/* The MachineOps of an IbmSystem that decide which processor runs, and for how long. */
#pragma once

#include "ibm/system.h"

Activity run_prepare(Machine *machine);
uint64_t run_execute(Machine *machine);
void run_settle(Machine *machine);

/* Takes the interruptions that are due, for a processor in or out of the seat. */
void run_take_interruptions(Cpu *cpu);
