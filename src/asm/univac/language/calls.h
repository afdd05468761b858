/* Procedures and functions: their definitions, and calls of them. */
#pragma once

#include "asm/univac/language/state.h"

/* The directives PROC and FUNC. */
bool ua_define_procedure(Assembler *as, Statement *statement);

/* The header of the procedure that has this entry. */
static inline const Line *entry_header(const Line *entry)
{
    return entry->shape == SHAPE_NAME ? entry->header : entry;
}

/* Defines the statement's label too. */
bool ua_call_procedure(Assembler *as, const Line *entry, Statement *statement);
bool ua_call_function(Assembler *as, const Line *entry, const Quantities *arguments,
                      Quantity *value);
