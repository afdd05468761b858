/* The listing: each line beside its words, then the literals, the counters and the names. */
#pragma once

#include "asm/univac/language/state.h"

/* The diagnostics from `first_diagnostic` on must be in order. */
void ua_write_listing(const Assembler *as, size_t first_diagnostic, Buffer *text);
