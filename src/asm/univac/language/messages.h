/* Messages about the current line, and limits. `at` points into its text, or is NULL. */
#pragma once

#include "asm/univac/language/state.h"

void ua_report(Assembler *as, Severity severity, const char *at, const char *format, ...)
    PRINTF_LIKE(4, 5);

/* Reports in any pass, and ends the assembly. */
void ua_report_fatal(Assembler *as, const char *at, const char *format, ...) PRINTF_LIKE(3, 4);
void ua_report_expected(Assembler *as, const char *at, const char *what);

static inline bool ua_failure(void)
{
    return false;
}

/* These are false, so that `return ua_error(...)` reports and fails in one statement. */
#define ua_error(as, at, ...) (ua_report(as, SEVERITY_ERROR, at, __VA_ARGS__), ua_failure())
#define ua_abandon(as, at, ...) (ua_report_fatal(as, at, __VA_ARGS__), ua_failure())
#define ua_expected(as, at, what) (ua_report_expected(as, at, what), ua_failure())
#define ua_warning(as, at, ...) ua_report(as, SEVERITY_WARNING, at, __VA_ARGS__)

/* Counts work done. False once there has been too much of it, or the assembly has ended. */
bool ua_spend(Assembler *as, size_t work);

/* Goes one step deeper into calls, loops or parentheses. If it succeeds, decrement `depth` later.
 */
bool ua_descend(Assembler *as, const char *at);

/* The line of the main text that is being carried out. */
SourcePlace ua_place(const Assembler *as);
