/* The values of expressions, and the operators on them. */
#pragma once

#include "asm/source/scan.h"
#include "asm/univac/relocatable.h"

enum {
    MOST_TERMS = 6,
    U_BITS = 16,
    FIELDATA_CODES = 64,
};

typedef struct CharacterSet {
    uint8_t width;
    bool is_ascii;
    uint16_t codes[FIELDATA_CODES]; /* otherwise, what each Fieldata character becomes */
} CharacterSet;

typedef enum QuantityKind {
    QUANTITY_INTEGER,
    QUANTITY_REAL,
    QUANTITY_STRING,
} QuantityKind;

typedef enum Justification {
    JUSTIFY_BY_USE, /* left if the string is a line of its own, and right in any field */
    JUSTIFY_LEFT,
    JUSTIFY_RIGHT,
} Justification;

/* A zeroed one is the number 0. */
typedef struct Quantity {
    DoubleWord bits; /* in ones' complement over all 128 bits, so that -0 survives */
    long double real;
    Span text;
    const CharacterSet *characters;
    Word modifiers; /* from EQUF: the fields above u, in their places */
    QuantityKind kind;
    Justification justification;
    bool is_double;
    bool is_flagged;      /* an asterisk came before it */
    bool lost_relocation; /* an operator has taken an address for a number */
    uint8_t term_count;
    Term terms[MOST_TERMS]; /* a width of 0 means that it is in no field yet */
} Quantity;

typedef enum Operator {
    OPERATOR_TIMES_TEN_TO,
    OPERATOR_OVER_TEN_TO,
    OPERATOR_SHIFT,
    OPERATOR_MULTIPLY,
    OPERATOR_DIVIDE,
    OPERATOR_COVERED_DIVIDE,
    OPERATOR_REMAINDER,
    OPERATOR_ADD,
    OPERATOR_SUBTRACT,
    OPERATOR_AND,
    OPERATOR_OR,
    OPERATOR_XOR,
    OPERATOR_EQUAL,
    OPERATOR_UNEQUAL,
    OPERATOR_LESS,
    OPERATOR_GREATER,
    OPERATOR_AT_MOST,
    OPERATOR_AT_LEAST,
} Operator;

Quantity quantity_of(int64_t number);
Quantity quantity_of_address(uint16_t base, int64_t offset);
Quantity quantity_of_string(Span text, const CharacterSet *characters);

/* Without any relocation, and saturated. */
int64_t quantity_number(const Quantity *quantity);
bool quantity_equal(const Quantity *a, const Quantity *b);

/* Makes a string a number, unless it is too long for one. */
void quantity_take_sign(Quantity *quantity, bool negative);

/* Brings `bits` up to date with a string's justification and precision. */
void string_justify(Quantity *string);
uint32_t string_word_count(const Quantity *string);
Word string_word(const Quantity *string, uint32_t index, bool left);

/* Replaces `left` with the result. Returns NULL, or what is wrong. */
const char *quantity_apply(Quantity *left, Operator op, Quantity right);

/* Adds a field to `word`. False if something had to be left out. */
bool quantity_place(Quantity *word, Quantity value, uint32_t shift, uint32_t width);
