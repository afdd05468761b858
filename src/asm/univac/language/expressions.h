/* Expressions. Each function reads at *cursor and moves it on, or reports why it cannot. */
#pragma once

#include "asm/univac/language/state.h"

typedef struct Subfield {
    Quantity value;
    const char *at;
    bool is_given;
} Subfield;

typedef ARRAY(Subfield) Subfields;

bool ua_expression(Assembler *as, const char **cursor, Quantity *value);

/* Relocation is ignored, so a name that nothing defines counts as 0. */
bool ua_number(Assembler *as, const char **cursor, int64_t *number);

/* An expression that may be empty or flagged. If it is all in parentheses, it is a literal. */
bool ua_subfield(Assembler *as, const char **cursor, Subfield *subfield);

/* Appends the subfields of one field. The caller frees them in any case. */
bool ua_subfields(Assembler *as, const char **cursor, Subfields *subfields);

/* The same into an array, whose other places are left not given. */
bool ua_operands(Assembler *as, const char **cursor, Subfield *operands, size_t room);

/* Reports an error unless a field ends here. */
bool ua_expect_field_end(Assembler *as, const char *at);

/* The "(n)" of a location counter. */
bool ua_counter_number(Assembler *as, const char **cursor, uint16_t *counter);
