/* The names that begin with a dollar sign: the location counters and MASM's common functions. */
#pragma once

#include "asm/univac/language/state.h"

bool ua_built_in_function(Assembler *as, const char *at, const Name *name,
                          const Quantities *arguments, Quantity *value);
