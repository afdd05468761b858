/* Machine instructions, from the processor's own table. */
#pragma once

#include "asm/univac/language/state.h"

/* The widths of f, j, a, x, h with i, and u, ended by 0. */
extern const uint8_t instruction_form[];

/* Enters every mnemonic, and the form I$. */
void ua_add_instructions(Assembler *as);

bool ua_read_instruction(Assembler *as, const Action *action, Statement *statement, Quantity *word);

/* Reads the "u,x,j" of EQUF. */
bool ua_read_field_reference(Assembler *as, const char **cursor, Quantity *value);
