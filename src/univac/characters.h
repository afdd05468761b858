/* Bytes that a J register selects (section 4.3.2.2.2). */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "univac/access.h"

#define J_STEPS WORD_BIT(35)
#define J_SIXTHS WORD_BIT(34) /* bytes have 6 or 12 bits, not 9 or 18 */
#define J_WIDE WORD_BIT(33)
#define J_EXTENDS WORD_BIT(32)

/* The byte that `j` selects, with `index` if that is not NULL. Neither is stepped. */
Place univac_character(Word code, const Word *index, Word j);

/* The same, after which h steps the J register or else the index. */
Place univac_next_character(Word code, Word *index, Word *j);

/* A J register moved on by so many of its own bytes. */
Word univac_j_advanced(Word j, uint32_t bytes);

/* The same, moved by its increment. */
Word univac_j_stepped(Word j);
