/* The interpreter, which defines what every instruction does. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "univac/cpu.h"

/* Begins or resumes one instruction, and says whether it has ended. The slice is not over. */
bool univac_step(UnivacCpu *cpu);

/* Executes until the slice is over. Returns how many instructions ended, well or in a fault. */
uint64_t univac_interpret(UnivacCpu *cpu);
