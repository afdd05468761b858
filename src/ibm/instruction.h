/* The rows of ibm/instructions.def as data, and the fields of an instruction. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "ibm/model.h"

typedef enum Format {
    FORMAT_RR,         /* R1,R2 */
    FORMAT_RR_MASK,    /* M1,R2 */
    FORMAT_RR_ONE,     /* R1 */
    FORMAT_RR_JUMP,    /* R2 */
    FORMAT_RR_CODE,    /* I */
    FORMAT_RX,         /* R1,D2(X2,B2) */
    FORMAT_RX_MASK,    /* M1,D2(X2,B2) */
    FORMAT_RX_JUMP,    /* D2(X2,B2) */
    FORMAT_RI,         /* R1,I2 */
    FORMAT_RS,         /* R1,R3,D2(B2) */
    FORMAT_RS_SHIFT,   /* R1,D2(B2) */
    FORMAT_RS_MASK,    /* R1,M3,D2(B2) */
    FORMAT_SI,         /* D1(B1),I2 */
    FORMAT_S,          /* D2(B2) */
    FORMAT_S_BARE,     /* no operands */
    FORMAT_RRE,        /* R1,R2, in the last byte */
    FORMAT_SS,         /* D1(L,B1),D2(B2) */
    FORMAT_SS_DECIMAL, /* D1(L1,B1),D2(L2,B2) */
    FORMAT_SS_ROUND,   /* D1(L1,B1),D2(B2),I3 */
    FORMAT_SSE,        /* D1(B1),D2(B2) */
} Format;

typedef enum InstructionFlag {
    FLAG_PRIV = 1 << 0,   /* privileged */
    FLAG_CC = 1 << 1,     /* sets the condition code */
    FLAG_BRANCH = 1 << 2, /* may branch to its operand address */
    FLAG_LINKS = 1 << 3,  /* leaves the return address in R1 */
    FLAG_LEAVES = 1 << 4, /* replaces the PSW */
    FLAG_FPR = 1 << 5,    /* R1, and R2 of an RR format, are floating-point registers */
    FLAG_SHORT = 1 << 6,  /* of which it uses the left half */
    FLAG_WIDENS = 1 << 7, /* R1 receives an extended result */

    /* The general registers that it changes. */
    FLAG_R1 = 1 << 8,
    FLAG_PAIR = 1 << 9,   /* R1, which must be even, and the next */
    FLAG_PAIR2 = 1 << 10, /* R2 likewise */
    FLAG_RANGE = 1 << 11, /* R1 to R3 */
    FLAG_MARKS = 1 << 12, /* 1 or 2, without naming them */
    FLAG_ANY = 1 << 13,   /* depends on another instruction, a function code or storage */
    FLAG_R2 = 1 << 14,    /* R2, or R3 */
} InstructionFlag;

typedef enum Operand {
    OPERAND_REGISTER,   /* R1, and the contents of R2 */
    OPERAND_BYTE,       /* R1, and a byte from storage */
    OPERAND_HALFWORD,   /* R1, and a halfword from storage, sign-extended */
    OPERAND_FULLWORD,   /* R1, and a word from storage */
    OPERAND_DOUBLEWORD, /* R1, and a doubleword from storage */
    OPERAND_PAIR,       /* R1, and the pair R2 or two words from storage */
    OPERAND_CONSTANT,   /* R1, and the immediate halfword, sign-extended */
    OPERAND_ADDRESS,    /* R1, and the operand address itself */
    OPERAND_SUM,        /* the same, but of 24 bits on every model */
    OPERAND_TARGET,     /* R1, and the branch address */
    OPERAND_IMMEDIATE,  /* the operand address, and the immediate byte */
    OPERAND_FLOAT,      /* R1, and a floating-point number from a register or storage */
    OPERAND_TWO_FIELDS, /* the address and length of each operand */
    OPERAND_FIELDS,     /* the instruction, for the handler to take apart */
} Operand;

typedef enum InstructionId {
#define X(name, ...) ID_##name,
#include "ibm/instructions.def"
#undef X
    INSTRUCTION_COUNT,
} InstructionId;

typedef struct Instruction {
    const char *mnemonic;
    uint16_t opcode; /* above 0xFF where the second byte is part of it */
    Format format;
    Feature feature;
    uint32_t flags;
    Operand operand;
} Instruction;

/* By InstructionId. */
extern const Instruction ibm_instructions[INSTRUCTION_COUNT];

/* The row that a model uses for an instruction's first two bytes, or NULL if it has none. */
const Instruction *instruction_decode(const Model *model, uint8_t first, uint8_t second);

static inline InstructionId instruction_id(const Instruction *instruction)
{
    return (InstructionId)(instruction - ibm_instructions);
}

/* The length in bytes that the first two bits of an opcode give. A row's format overrules it. */
static inline uint32_t instruction_length(uint8_t first)
{
    return ((uint32_t)(first >> 6) + 3) & 6;
}

/* The opcode of two bytes that these would be. The I/O instructions look only at the last bit. */
static inline uint32_t instruction_long_opcode(uint8_t first, uint8_t second)
{
    bool uses_whole_byte = first == 0xB2 || first == 0xE5;

    return (uint32_t)first << 8 | (uses_whole_byte ? second : second & 1U);
}

static inline uint8_t instruction_first_byte(const Instruction *instruction)
{
    return (uint8_t)(instruction->opcode > 0xFF ? instruction->opcode >> 8 : instruction->opcode);
}

/* An instruction's bytes, with the first at the left. What follows its last byte is arbitrary. */
typedef uint64_t Code;

static inline uint8_t code_opcode(Code code)
{
    return (uint8_t)(code >> 56);
}

/* I, I2 or L. */
static inline uint8_t code_byte(Code code)
{
    return (uint8_t)(code >> 48);
}

/* R1, M1 or L1. */
static inline uint32_t code_r1(Code code)
{
    return code >> 52 & 15;
}

/* R2, X2, R3, M3, L2 or I3. */
static inline uint32_t code_r2(Code code)
{
    return code >> 48 & 15;
}

/* The base and displacement in the second halfword (`which` 0) or the third (1). */
static inline uint32_t code_base(Code code, uint32_t which)
{
    return code >> (44 - 16 * which) & 15;
}

static inline uint32_t code_displacement(Code code, uint32_t which)
{
    return code >> (32 - 16 * which) & 0xFFF;
}

/* I2 of the RI format, sign-extended. */
static inline uint32_t code_constant(Code code)
{
    return (uint32_t)(int16_t)(code >> 32);
}

static inline bool format_is_rr(Format format)
{
    return format <= FORMAT_RR_CODE;
}

static inline bool format_is_indexed(Format format)
{
    return format >= FORMAT_RX && format <= FORMAT_RX_JUMP;
}

/* A branch that is always taken. */
static inline bool format_is_jump(Format format)
{
    return format == FORMAT_RR_JUMP || format == FORMAT_RX_JUMP;
}

/* In bytes. */
static inline uint32_t format_length(Format format)
{
    return format_is_rr(format) ? 2 : format < FORMAT_SS ? 4 : 6;
}

/* How many operands have a base and a displacement. */
static inline uint32_t format_address_count(Format format)
{
    return format == FORMAT_RI || format == FORMAT_RRE ? 0 : format_length(format) / 2 - 1;
}

/* How many registers R1 to R3 are, wrapping from 15 to 0. */
static inline uint32_t code_register_count(Code code)
{
    return ((code_r2(code) - code_r1(code)) & 15) + 1;
}

/* The general registers that an instruction with these flags may change; register 0 is bit 0. */
static inline uint16_t instruction_registers_changed(uint32_t flags, Code code)
{
    uint32_t r1 = code_r1(code);
    uint32_t range = ((1U << code_register_count(code)) - 1) << r1;

    return (uint16_t)((flags & FLAG_ANY ? UINT16_MAX : 0) | (flags & FLAG_R1 ? 1U << r1 : 0) |
                      (flags & FLAG_PAIR ? 3U << r1 : 0) |
                      (flags & FLAG_PAIR2 ? 3U << code_r2(code) : 0) |
                      (flags & FLAG_R2 ? 1U << code_r2(code) : 0) |
                      (flags & FLAG_RANGE ? range | range >> 16 : 0) |
                      (flags & FLAG_MARKS ? 6U : 0));
}

/* The length in bytes of the first operand (`which` 0) or the second (1) of an SS format. */
static inline uint32_t code_field_length(Code code, Format format, uint32_t which)
{
    if (format == FORMAT_SS)
        return code_byte(code) + 1U;
    return (which ? code_r2(code) : code_r1(code)) + 1;
}
