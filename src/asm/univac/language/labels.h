/* Labels, on the levels of the main text and of the calls under way. */
#pragma once

#include "asm/univac/language/state.h"

/* Reads a label field, and obeys the $(n) that may begin it. */
bool ua_read_label(Assembler *as, const char *at, LabelField *label);

/* A location can be defined only once. Nothing happens if the field has no name. */
void ua_define(Assembler *as, const LabelField *field, Quantity value, bool is_location);
void ua_define_action(Assembler *as, const LabelField *field, Space space, Action action);

/* From the innermost level that has defined it in this pass, or if `ahead`, in the last. */
const Action *ua_find_action(Assembler *as, const Name *name, Space space, bool ahead);

typedef enum Meaning {
    MEANING_NONE,
    MEANING_VALUE,
    MEANING_FUNCTION,
} Meaning;

/* Sets *value, or else *function. An asterisk before the last subscript asks for the flag. */
Meaning ua_look_up(Assembler *as, const Name *name, const Quantity *subscripts, size_t count,
                   Quantity *value, const Line **function);

/* What a name is when nothing defines it: predefined, or else another element's. */
Quantity ua_outside_value(Assembler *as, const Name *name);

/* Sets Assembler.unsettled if a forward reference has been given a wrong value. */
void ua_check_assumptions(Assembler *as);
