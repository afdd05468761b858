/* The encoding of x86-64 instructions. The caller sees to it that there is room for them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum Register {
    RAX,
    RCX,
    RDX,
    RBX,
    RSP,
    RBP,
    RSI,
    RDI,
    R8,
    R9,
    R10,
    R11,
    R12,
    R13,
    R14,
    R15,
    NO_INDEX = RSP,
} Register;

/* What a ModRM byte names: a register, or the memory at base + (index << scale) + displacement. */
typedef struct Operand {
    bool is_memory;
    uint8_t base;
    uint8_t index;
    uint8_t scale;
    int32_t displacement;
} Operand;

/* Escape bytes stand before the opcode. A form for bytes is one less, where there is one. */
typedef enum Opcode {
    X64_MOVSXD = 0x63,
    X64_IMUL_IMMEDIATE = 0x69,
    X64_TEST = 0x85,
    X64_STORE = 0x89,
    X64_LOAD = 0x8B,
    X64_LEA = 0x8D,
    X64_SHIFT_BY_IMMEDIATE = 0xC1,
    X64_STORE_IMMEDIATE = 0xC7,
    X64_SHIFT_BY_CL = 0xD3,
    X64_UNARY = 0xF7,
    X64_INDIRECT = 0xFF,
    X64_MOVUPS_LOAD = 0x0F10,
    X64_MOVUPS_STORE = 0x0F11,
    X64_MOVLHPS = 0x0F16,
    X64_CMOV = 0x0F40, /* plus a Condition */
    X64_SET = 0x0F90,  /* likewise */
    X64_IMUL = 0x0FAF,
    X64_MOVZX_BYTE = 0x0FB6,
    X64_MOVZX_WORD = 0x0FB7,
    X64_BSR = 0x0FBD,
    X64_MOVSX_BYTE = 0x0FBE,
    X64_MOVSX_WORD = 0x0FBF,
    X64_MOVBE_LOAD = 0x0F38F0,
    X64_MOVBE_STORE = 0x0F38F1,
} Opcode;

/* The number of the implied prefix stands before the opcode. */
typedef enum VexOpcode {
    X64_SHLX = 0x1F7,
    X64_SARX = 0x2F7,
    X64_SHRX = 0x3F7,
    X64_PEXT = 0x2F5,
    X64_PDEP = 0x3F5,
} VexOpcode;

/* What the register field means in the opcodes that are groups. */
typedef enum Arithmetic {
    X64_ADD,
    X64_OR,
    X64_AND = 4,
    X64_SUB,
    X64_XOR,
    X64_CMP
} Arithmetic;
enum {
    X64_ROL,
    X64_SHL = 4,
    X64_SHR,
    X64_SAR = 7
};
enum {
    X64_TEST_IMMEDIATE,
    X64_MUL = 4,
    X64_DIV = 6,
    X64_IDIV
};
enum {
    X64_CALL = 2,
    X64_JMP = 4
};

/* The last bit negates one. */
typedef enum Condition {
    X64_OVERFLOW = 0,
    X64_BELOW = 2,
    X64_EQUAL = 4,
    X64_NOT_EQUAL = 5,
    X64_ABOVE = 7,
    X64_LESS = 12,
    X64_GREATER = 15,
    X64_ALWAYS = 16,
} Condition;

typedef struct Encoder {
    uint8_t *bytes;
    size_t at;
} Encoder;

static inline Operand x64_register(uint32_t number)
{
    return (Operand){.base = (uint8_t)number};
}

static inline Operand x64_memory(Register base, int32_t displacement)
{
    return (Operand){true, (uint8_t)base, NO_INDEX, 0, displacement};
}

void x64_number(Encoder *encoder, uint64_t number, uint32_t size);

/* `size` is that of the operands: 1, 2, 4 or 8. `field` is a register or the member of a group. */
void x64_instruction(Encoder *encoder, uint32_t opcode, uint32_t size, uint32_t field, Operand rm);

/* With the byte at `offset` in the code space as its memory operand. */
void x64_relative(Encoder *encoder, uint32_t opcode, uint32_t size, uint32_t field, size_t offset);

void x64_arithmetic(Encoder *encoder, Arithmetic op, uint32_t size, Register to, Operand from);
void x64_arithmetic_to(Encoder *encoder, Arithmetic op, uint32_t size, Operand to, Register from);
void x64_arithmetic_immediate(Encoder *encoder, Arithmetic op, uint32_t size, Operand to,
                              int32_t number);
void x64_shift_immediate(Encoder *encoder, uint32_t op, uint32_t size, Register to, uint8_t count);

/* These two need a modern processor. */
void x64_three_operands(Encoder *encoder, VexOpcode opcode, uint32_t size, Register to, Operand rm,
                        Register other);
void x64_count_leading_zeros(Encoder *encoder, uint32_t size, Register to, Operand from);

/* These leave the flags alone. A load of less than 8 bytes zero-extends. */
void x64_load(Encoder *encoder, uint32_t size, Register to, Operand from);
void x64_load_immediate(Encoder *encoder, Register to, uint64_t number);
void x64_store(Encoder *encoder, uint32_t size, Operand to, Register from);
void x64_store_immediate(Encoder *encoder, uint32_t size, Operand to, int32_t number);

void x64_swap_bytes(Encoder *encoder, uint32_t size, Register number);
void x64_move_to_xmm0(Encoder *encoder, Register from);
void x64_sign_extend_rax(Encoder *encoder);
void x64_push(Encoder *encoder, Register number);
void x64_pop(Encoder *encoder, Register number);
void x64_return(Encoder *encoder);

/* Pads with instructions that do nothing. */
void x64_align(Encoder *encoder, size_t boundary);

/* Returns the offset after the jump, by which x64_aim can change its target. */
size_t x64_jump(Encoder *encoder, Condition condition, size_t target);
void x64_aim(Encoder *encoder, size_t jump_end, size_t target);
