/* What the subcommands that assemble or disassemble have in common. */
#pragma once

#include <time.h>

#include "asm/diagnostics.h"
#include "cli/options.h"
#include "media/file.h"

OptionTaker option_address;       /* uint32_t, from hexadecimal */
OptionTaker option_octal_address; /* uint32_t, of 18 bits */
OptionTaker option_codepage;      /* CodePage */

/* For &SYSDATE and &SYSTIME: now, or SOURCE_DATE_EPOCH if a repeatable build has set it. */
time_t assembly_time(void);

void save_output(const char *path, const Buffer *contents, Diagnostics *diagnostics);

/* Prints them on standard error, and returns the status that they call for. */
ExitStatus show_diagnostics(const Diagnostics *diagnostics);
