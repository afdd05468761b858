/* The subcommands. Each has a file of its own, and a row in main.c. */
#pragma once

#include "console/exit_status.h"
#include "core/error.h"

typedef struct Subcommand Subcommand;

struct Subcommand {
    const char *name;
    const char *operands; /* as the usage line shows them */
    const char *summary;
    /* `arguments` are the words after the name, and end with NULL. */
    ExitStatus (*run)(const Subcommand *subcommand, char *const *arguments);
};

ExitStatus run_main(const Subcommand *subcommand, char *const *arguments);
ExitStatus ipl_main(const Subcommand *subcommand, char *const *arguments);
ExitStatus boot_main(const Subcommand *subcommand, char *const *arguments);
ExitStatus console_main(const Subcommand *subcommand, char *const *arguments);
ExitStatus asm_main(const Subcommand *subcommand, char *const *arguments);
ExitStatus dis_main(const Subcommand *subcommand, char *const *arguments);
ExitStatus media_main(const Subcommand *subcommand, char *const *arguments);

/* These print "ferrite: MESSAGE" on standard error. The second adds where to find help. */
ExitStatus fail(ExitStatus status, const char *format, ...) PRINTF_LIKE(2, 3);
ExitStatus fail_usage(const Subcommand *subcommand, const char *format, ...) PRINTF_LIKE(2, 3);
