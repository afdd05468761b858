/* Words of the 1100/80 as text that its assembler turns back into the same words. */
#pragma once

#include "core/buffer.h"
#include "univac/word.h"

/*
 * Appends the operation and operands, such as "LA,H1     A0,01000,*X1", or a data word if it is no
 * instruction. `quarter_word` chooses the names of j designators 4 to 7.
 */
void univac_disassemble(Word word, bool quarter_word, Buffer *text);
