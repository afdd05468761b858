/* Procedures from libraries: those that the user names, and then the standard ones. */
#pragma once

#include "asm/univac/language/state.h"

void ua_read_libraries(Assembler *as);

/* Defines, on the main level, the procedure with this entry. False if no library has it. */
bool ua_load_procedure(Assembler *as, const Name *name);

/* The same, or else carries out the whole of the library's file or element with that name. */
bool ua_include(Assembler *as, const Name *name);
