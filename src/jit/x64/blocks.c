/* Copying and filling, for lengths that are constant. */
#include "core/bytes.h"
#include "jit/x64/compiler.h"

static Operand displaced(Operand memory, uint32_t distance)
{
    memory.displacement += (int32_t)distance;
    return memory;
}

static void copy_vectors(Compiler *compiler, Operand to, Operand from, uint32_t length)
{
    Encoder *code = &compiler->code;
    uint32_t last = length - 16;

    /* The last chunk is fetched first, since earlier stores may reach into it. */
    x64_instruction(code, X64_MOVUPS_LOAD, 4, 1, displaced(from, last));
    for (uint32_t at = 0; at < last; at += 16) {
        x64_instruction(code, X64_MOVUPS_LOAD, 4, 0, displaced(from, at));
        x64_instruction(code, X64_MOVUPS_STORE, 4, 0, displaced(to, at));
    }
    x64_instruction(code, X64_MOVUPS_STORE, 4, 1, displaced(to, last));
}

void x64_copy(Compiler *compiler, IrValue to, IrValue from, uint32_t length)
{
    if (length >= 16) {
        Operand source = x64_locate(compiler, from, RAX);

        copy_vectors(compiler, x64_locate(compiler, to, RCX), source, length);
        return;
    }
    /* Moves that do not overlap are the ones that later loads can be forwarded from. */
    for (uint32_t at = 0, size; at < length; at += size) {
        size = largest_piece(length - at, 8);
        x64_store_value(compiler, size, ir_beside(to, at, size), ir_beside(from, at, size));
    }
}

void x64_fill(Compiler *compiler, IrValue to, IrValue byte, uint32_t length)
{
    const uint64_t every_byte = UINT64_MAX / 0xFF;
    Encoder *code = &compiler->code;
    uint32_t size = largest_piece(length, 16);

    if (ir_is_constant(byte)) {
        x64_load_immediate(code, RAX, byte.number * every_byte);
    } else {
        x64_load_immediate(code, RAX, every_byte);
        x64_instruction(code, X64_IMUL, 8, RAX, x64_as_source(compiler, byte, 8));
    }
    if (size == 16) {
        x64_move_to_xmm0(code, RAX);
        x64_instruction(code, X64_MOVLHPS, 4, 0, x64_register(0));
    }

    Operand start = x64_locate(compiler, to, RCX);

    for (uint32_t at = 0; at < length; at += size) {
        Operand chunk = displaced(start, MIN(at, length - size));

        if (size == 16)
            x64_instruction(code, X64_MOVUPS_STORE, 4, 0, chunk);
        else
            x64_store(code, size, chunk, RAX);
    }
}
