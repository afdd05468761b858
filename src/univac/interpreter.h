/* The interpreter, which defines what every instruction does. */
#pragma once

#include <stdint.h>

#include "univac/cpu.h"

/* Executes until the slice is over. Returns how many instructions ended, well or in a fault. */
uint64_t univac_interpret(UnivacCpu *cpu);
