/* `ferrite run --dap`: the editor's launch request completes the command line. */
#pragma once

#include "cli/subcommand.h"
#include "console/dap/dap.h"

bool asks_for_dap(char *const *arguments);
ExitStatus run_for_editor(const Subcommand *subcommand, char *const *arguments, bool has_program);

/* In run.c. `editor` may be NULL. */
ExitStatus run_with_editor(const Subcommand *subcommand, char *const *arguments, Dap *editor);
