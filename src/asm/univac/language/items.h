/* Line items: what generates words, on a line of its own or in parentheses. */
#pragma once

#include "asm/univac/language/state.h"

/* What a name does as an operation, or NULL. This may bring it in from a library. */
const Action *ua_find_operation(Assembler *as, Span spelling);

/* Carries out any operation but a directive. With no action, the line is data. */
bool ua_generate_item(Assembler *as, const Action *action, Statement *statement);

/* $GFORM, whose operands are widths and values in turn. */
bool ua_generate_general_form(Assembler *as, Statement *statement);

/* Both read "(item)": the first for its value, and the second for its address in a pool. */
bool ua_parenthesis(Assembler *as, const char **cursor, Quantity *value);
bool ua_literal(Assembler *as, const char **cursor, uint16_t counter, Quantity *address);
