/* The fields of an instruction word, and the table that univac/instructions.def fills. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "univac/word.h"

static inline uint32_t field_f(Word code)
{
    return (uint32_t)word_field(code, 35, 30);
}

static inline uint32_t field_j(Word code)
{
    return (uint32_t)word_field(code, 29, 26);
}

static inline uint32_t field_a(Word code)
{
    return (uint32_t)word_field(code, 25, 22);
}

static inline uint32_t field_x(Word code)
{
    return (uint32_t)word_field(code, 21, 18);
}

static inline bool field_h(Word code)
{
    return word_field(code, 17, 17);
}

static inline bool field_i(Word code)
{
    return word_field(code, 16, 16);
}

static inline uint32_t field_u(Word code)
{
    return (uint32_t)word_field(code, 15, 0);
}

/* The f, j and a fields together, which select the instruction. */
static inline uint32_t field_fja(Word code)
{
    return (uint32_t)word_field(code, 35, 22);
}

enum {
    FJA_COUNT = 1 << 14,
    FIELD_ANY = 0xFF,  /* in the table: the field does not select the instruction */
    J_IMMEDIATE = 016, /* U itself is the operand; 017 extends its sign */
};

/* What the a field names. */
typedef enum UnivacRole {
    ROLE_NONE, /* nothing, or the instruction itself */
    ROLE_A,
    ROLE_X,
    ROLE_R,
    ROLE_KEY, /* a jump key or the stop keys */
    ROLE_GRS, /* together with j, any register by its address */
} UnivacRole;

/* What the instruction does with U. The first four have a j designator. */
typedef enum UnivacUse {
    USE_LOAD,
    USE_STORE,
    USE_UPDATE,
    USE_REPEAT, /* once for each count in R1; f=71 has whole words */
    USE_WORD,   /* reads a whole word */
    USE_DOUBLE, /* reads two */
    USE_JUMP,
    USE_ADDRESS, /* takes U itself, or accesses it in a way of its own */
    USE_STRINGS, /* indexes byte strings */
} UnivacUse;

enum {
    UNIVAC_PRIVILEGED = 1,
    UNIVAC_SOFTWARE = 2, /* invalid to the hardware, and left to the Executive */
};

typedef enum UnivacOperation {
#define X(name, ...) UNIVAC_##name,
#include "univac/instructions.def"
#undef X
    UNIVAC_INVALID,
} UnivacOperation;

typedef struct UnivacInstruction {
    const char *mnemonic;
    const char *alias; /* or "". The generic L, S, A and AN are the assembler's */
    uint8_t f;
    uint8_t j;
    uint8_t a;
    UnivacRole role;
    UnivacUse use;
    uint8_t flags;
    uint16_t nanoseconds; /* with no skip, jump or repeat */
} UnivacInstruction;

extern const UnivacInstruction univac_instructions[UNIVAC_INVALID];

static inline bool univac_has_designator(const UnivacInstruction *instruction)
{
    return instruction->j == FIELD_ANY && instruction->role != ROLE_GRS;
}

/* NULL if the word has no mnemonic. */
const UnivacInstruction *univac_decode(Word code);

/* What the processor does for each f, j and a, the codes with no mnemonic included. */
void univac_fill_decoder(uint8_t operations[FJA_COUNT]);
