/* What operators work on: numbers, strings, labels, functions and parentheses. */
#pragma once

#include "asm/univac/language/state.h"

bool ua_operand(Assembler *as, const char **cursor, Quantity *value);

/* Appends one string to another. */
bool ua_join_strings(Assembler *as, const char *at, Quantity *left, const Quantity *right);
