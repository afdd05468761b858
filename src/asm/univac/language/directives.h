#pragma once

#include "asm/univac/language/state.h"

/* Enters every directive as a built-in operation. */
void ua_add_directives(Assembler *as);
