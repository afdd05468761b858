/* The names and procedures that a source may take for granted, as it would with the system's
 * library. */
#pragma once

#include "asm/univac/mnemonics.h"

/* Of a register, a designator, a request or an I/O function; otherwise -1. */
int64_t standard_value(const char *name, PartialWords *mode);

/* Appends their source. */
void standard_procedures(Buffer *text);
