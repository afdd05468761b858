/* The directives that choose which lines are carried out, and how often. */
#pragma once

#include "asm/univac/language/state.h"

bool ua_do(Assembler *as, Statement *statement);
bool ua_repeat(Assembler *as, Statement *statement);
bool ua_next_iteration(Assembler *as, Statement *statement);
bool ua_leave_loop(Assembler *as, Statement *statement);
bool ua_go(Assembler *as, Statement *statement);
bool ua_if(Assembler *as, Statement *statement);
bool ua_else(Assembler *as, Statement *statement);
bool ua_end(Assembler *as, Statement *statement);
