/* Where the values of the IR are, and how x86-64 instructions get at them. */
#include "jit/x64/compiler.h"

Operand x64_home_of(const Compiler *compiler, uint32_t cell)
{
    if (cell < IR_MOST_GLOBALS)
        return x64_memory(CONTEXT, compiler->ir->variables.items[cell].home);
    return x64_memory(RSP, 8 * (int32_t)(cell - IR_MOST_GLOBALS));
}

Operand x64_place_of(const Compiler *compiler, uint16_t variable)
{
    uint8_t cell = compiler->allocation.cell_of[variable];
    uint8_t number = compiler->allocation.register_of[cell];

    return number == NO_REGISTER ? x64_home_of(compiler, cell) : x64_register(number);
}

uint32_t x64_stored_size(const Compiler *compiler, IrValue value)
{
    return value.kind == IR_VARIABLE ? compiler->ir->variables.items[value.variable].size
                                     : value.size;
}

bool x64_is_in_register(const Compiler *compiler, IrValue value)
{
    return value.kind == IR_VARIABLE && !x64_place_of(compiler, value.variable).is_memory;
}

bool x64_needs_register(const Compiler *compiler, IrValue value, Register number)
{
    return ir_has_variable(value) && !x64_place_of(compiler, value.variable).is_memory &&
           x64_place_of(compiler, value.variable).base == number;
}

Operand x64_locate(Compiler *compiler, IrValue value, Register scratch)
{
    Operand memory = x64_memory(CONTEXT, (int32_t)value.number);

    if (!ir_has_variable(value))
        return memory;

    Operand place = x64_place_of(compiler, value.variable);

    if (value.kind == IR_VARIABLE)
        return place;
    if (place.is_memory)
        x64_load(&compiler->code, compiler->ir->variables.items[value.variable].size, scratch,
                 place);
    memory.index = place.is_memory ? (uint8_t)scratch : place.base;
    memory.scale = value.scale;
    return memory;
}

void x64_load_value(Compiler *compiler, Register to, IrValue value)
{
    if (ir_is_constant(value))
        x64_load_immediate(&compiler->code, to, value.number);
    else if (value.kind == IR_POINTER)
        x64_instruction(&compiler->code, X64_LEA, 8, to, x64_locate(compiler, value, to));
    else if (value.kind == IR_MEMORY || !x64_needs_register(compiler, value, to))
        x64_load(&compiler->code, x64_stored_size(compiler, value), to,
                 x64_locate(compiler, value, to));
}

Register x64_in_register(Compiler *compiler, IrValue value, Register scratch)
{
    if (x64_is_in_register(compiler, value))
        return x64_place_of(compiler, value.variable).base;
    x64_load_value(compiler, scratch, value);
    return scratch;
}

Operand x64_as_source(Compiler *compiler, IrValue value, uint32_t size)
{
    if (!ir_is_constant(value) && value.kind != IR_POINTER &&
        x64_stored_size(compiler, value) >= size)
        return x64_locate(compiler, value, RCX);
    return x64_register(x64_in_register(compiler, value, RCX));
}

bool x64_is_immediate(IrValue value, uint32_t size)
{
    return ir_is_constant(value) && (size < 8 || (int64_t)value.number == (int32_t)value.number);
}

Register x64_work_register(const Compiler *compiler, IrValue result, IrValue kept)
{
    Operand place = x64_place_of(compiler, result.variable);

    return place.is_memory || x64_needs_register(compiler, kept, place.base) ? RAX : place.base;
}

void x64_set_result(Compiler *compiler, IrValue result, Register from)
{
    if (!x64_needs_register(compiler, result, from))
        x64_store(&compiler->code, result.size, x64_place_of(compiler, result.variable), from);
}

void x64_store_value(Compiler *compiler, uint32_t size, IrValue to, IrValue value)
{
    if (x64_is_immediate(value, size)) {
        x64_store_immediate(&compiler->code, size, x64_locate(compiler, to, RCX),
                            (int32_t)value.number);
    } else {
        Register from = x64_in_register(compiler, value, RAX);

        x64_store(&compiler->code, size, x64_locate(compiler, to, RCX), from);
    }
}
