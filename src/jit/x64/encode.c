#include "jit/x64/encode.h"

#include <string.h>

#include "core/bytes.h"
#include "core/memory.h"

enum {
    OPERAND_SIZE_PREFIX = 0x66,
    REPEAT_PREFIX = 0xF3,
    VEX = 0xC4,
    VEX_MAP_0F38 = 2,
    VEX_WIDE = 0x80,
    REX = 0x40,
    REX_WIDE = 8,
    MODRM_REGISTER = 0xC0,
    MODRM_LONG_DISPLACEMENT = 0x80,
    MODRM_SHORT_DISPLACEMENT = 0x40,
    MODRM_RELATIVE = 5,
};

static void put(Encoder *encoder, uint32_t byte)
{
    encoder->bytes[encoder->at++] = (uint8_t)byte;
}

void x64_number(Encoder *encoder, uint64_t number, uint32_t size)
{
    store_le64(encoder->bytes + encoder->at, number);
    encoder->at += size;
}

static bool fits_byte(int32_t number)
{
    return number == (int8_t)number;
}

/* The fourth bits of the numbers of the registers. */
static uint32_t extension_bits(uint32_t field, Operand rm)
{
    return field >> 3 << 2 | (uint32_t)rm.index >> 3 << 1 | (uint32_t)rm.base >> 3;
}

static void put_opcode(Encoder *encoder, uint32_t opcode, uint32_t size, uint32_t field, Operand rm)
{
    uint32_t rex = (size == 8 ? REX_WIDE : 0) | extension_bits(field, rm);

    if (size == 2)
        put(encoder, OPERAND_SIZE_PREFIX);
    /* Without a prefix, byte registers 4 to 7 would be AH to BH. */
    if (rex || size == 1)
        put(encoder, REX | rex);
    if (opcode > 0xFFFF)
        put(encoder, opcode >> 16);
    if (opcode > 0xFF)
        put(encoder, opcode >> 8);
    put(encoder, opcode);
}

static void put_operands(Encoder *encoder, uint32_t field, Operand rm)
{
    uint32_t modrm = (field & 7) << 3;
    bool is_short = fits_byte(rm.displacement);

    if (!rm.is_memory) {
        put(encoder, MODRM_REGISTER | modrm | (rm.base & 7U));
        return;
    }
    modrm |= is_short ? MODRM_SHORT_DISPLACEMENT : MODRM_LONG_DISPLACEMENT;
    if (rm.index == NO_INDEX && (rm.base & 7) != RSP) {
        put(encoder, modrm | (rm.base & 7U));
    } else {
        put(encoder, modrm | RSP);
        put(encoder, (uint32_t)rm.scale << 6 | (rm.index & 7U) << 3 | (rm.base & 7U));
    }
    x64_number(encoder, (uint64_t)rm.displacement, is_short ? 1 : 4);
}

void x64_instruction(Encoder *encoder, uint32_t opcode, uint32_t size, uint32_t field, Operand rm)
{
    put_opcode(encoder, size == 1 && opcode <= 0xFF ? opcode - 1 : opcode, size, field, rm);
    put_operands(encoder, field, rm);
}

void x64_three_operands(Encoder *encoder, VexOpcode opcode, uint32_t size, Register to, Operand rm,
                        Register other)
{
    put(encoder, VEX);
    put(encoder, (extension_bits(to, rm) ^ 7) << 5 | VEX_MAP_0F38);
    put(encoder, (size == 8 ? VEX_WIDE : 0) | (other ^ 15U) << 3 | opcode >> 8);
    put(encoder, opcode);
    put_operands(encoder, to, rm);
}

void x64_count_leading_zeros(Encoder *encoder, uint32_t size, Register to, Operand from)
{
    put(encoder, REPEAT_PREFIX);
    x64_instruction(encoder, X64_BSR, size, to, from);
}

void x64_relative(Encoder *encoder, uint32_t opcode, uint32_t size, uint32_t field, size_t offset)
{
    put_opcode(encoder, opcode, size, field, x64_register(RAX));
    put(encoder, (field & 7) << 3 | MODRM_RELATIVE);
    x64_number(encoder, offset - (encoder->at + 4), 4);
}

void x64_arithmetic(Encoder *encoder, Arithmetic op, uint32_t size, Register to, Operand from)
{
    x64_instruction(encoder, op << 3 | 3, size, to, from);
}

void x64_arithmetic_to(Encoder *encoder, Arithmetic op, uint32_t size, Operand to, Register from)
{
    x64_instruction(encoder, op << 3 | 1, size, from, to);
}

void x64_arithmetic_immediate(Encoder *encoder, Arithmetic op, uint32_t size, Operand to,
                              int32_t number)
{
    bool is_extended = size > 1 && fits_byte(number);

    x64_instruction(encoder, is_extended ? 0x83 : 0x81, size, op, to);
    x64_number(encoder, (uint64_t)number, is_extended ? 1 : MIN(size, 4));
}

void x64_shift_immediate(Encoder *encoder, uint32_t op, uint32_t size, Register to, uint8_t count)
{
    x64_instruction(encoder, X64_SHIFT_BY_IMMEDIATE, size, op, x64_register(to));
    put(encoder, count);
}

void x64_load(Encoder *encoder, uint32_t size, Register to, Operand from)
{
    if (size >= 4)
        x64_instruction(encoder, X64_LOAD, size, to, from);
    else if (size == 2)
        x64_instruction(encoder, X64_MOVZX_WORD, 4, to, from);
    else
        x64_instruction(encoder, X64_MOVZX_BYTE, 1, to, from);
}

static void put_with_register(Encoder *encoder, uint32_t opcode, uint32_t size, Register number)
{
    put_opcode(encoder, opcode | (number & 7), size, 0, x64_register(number));
}

void x64_load_immediate(Encoder *encoder, Register to, uint64_t number)
{
    uint32_t size = number > UINT32_MAX ? 8 : 4;

    put_with_register(encoder, 0xB8, size, to);
    x64_number(encoder, number, size);
}

void x64_store(Encoder *encoder, uint32_t size, Operand to, Register from)
{
    x64_instruction(encoder, X64_STORE, size, from, to);
}

void x64_store_immediate(Encoder *encoder, uint32_t size, Operand to, int32_t number)
{
    x64_instruction(encoder, X64_STORE_IMMEDIATE, size, 0, to);
    x64_number(encoder, (uint64_t)number, MIN(size, 4));
}

void x64_swap_bytes(Encoder *encoder, uint32_t size, Register number)
{
    if (size >= 4)
        put_with_register(encoder, 0x0FC8, size, number);
    else if (size == 2)
        x64_shift_immediate(encoder, X64_ROL, 2, number, 8);
}

void x64_move_to_xmm0(Encoder *encoder, Register from)
{
    put(encoder, OPERAND_SIZE_PREFIX);
    x64_instruction(encoder, 0x0F6E, 8, 0, x64_register(from));
}

void x64_sign_extend_rax(Encoder *encoder)
{
    put_opcode(encoder, 0x99, 8, 0, x64_register(RAX));
}

void x64_push(Encoder *encoder, Register number)
{
    put_with_register(encoder, 0x50, 4, number);
}

void x64_pop(Encoder *encoder, Register number)
{
    put_with_register(encoder, 0x58, 4, number);
}

void x64_return(Encoder *encoder)
{
    put(encoder, 0xC3);
}

void x64_align(Encoder *encoder, size_t boundary)
{
    /* The no-operations of one to eight bytes, as little-endian numbers. */
    static const uint64_t fillers[] = {
        0x90,         0x9066,         0x001F0F,         0x00401F0F,
        0x0000441F0F, 0x0000441F0F66, 0x00000000801F0F, 0x0000000000841F0F,
    };

    while (encoder->at % boundary) {
        uint32_t size = (uint32_t)MIN(boundary - encoder->at % boundary, COUNT_OF(fillers));

        x64_number(encoder, fillers[size - 1], size);
    }
}

size_t x64_jump(Encoder *encoder, Condition condition, size_t target)
{
    put_opcode(encoder, condition == X64_ALWAYS ? 0xE9 : 0x0F80 | condition, 4, 0,
               x64_register(RAX));
    encoder->at += 4;
    x64_aim(encoder, encoder->at, target);
    return encoder->at;
}

void x64_aim(Encoder *encoder, size_t jump_end, size_t target)
{
    store_le32(encoder->bytes + jump_end - 4, (uint32_t)(target - jump_end));
}
