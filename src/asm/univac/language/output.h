/* Location counters, the words under them, and literal pools. */
#pragma once

#include "asm/univac/language/state.h"

Quantity ua_location(const Assembler *as, uint16_t counter);

/* Generates one word, or two, or as many as a string needs. */
void ua_generate(Assembler *as, const char *at, Quantity value);

/* Moves the current location counter, either way. */
bool ua_advance(Assembler *as, const char *at, int64_t count);

/* The address of these words in a counter's pool, which holds each literal once. */
Quantity ua_pool_literal(Assembler *as, uint16_t counter, const Quantities *words);

/* Puts the pools at the ends of their counters, and the lengths and names in the element. */
void ua_finish_element(Assembler *as);

/* False if the value is neither a number nor an offset from a location counter. */
bool ua_to_named_value(const Quantity *value, NamedValue *named);
