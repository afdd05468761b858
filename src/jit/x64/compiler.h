/*
 * What the parts of the x86-64 back end share.
 *
 * RBX is the context and R15 the counter. RAX and RCX belong to no variable: each instruction may
 * use RAX for its result and RCX for an operand. The stack holds one word for each cell.
 */
#pragma once

#include "jit/allocate.h"
#include "jit/backend.h"
#include "jit/x64/encode.h"

#define CONTEXT RBX
#define COUNTER R15

typedef struct Compiler {
    Encoder code;
    const Ir *ir;
    Allocation allocation;
    bool is_modern;                /* it may use MOVBE, LZCNT and BMI2 */
    const IrInstruction *compared; /* whose test the flags still show, or NULL */
} Compiler;

/* Where a cell is kept when it is not in a register. */
Operand x64_home_of(const Compiler *compiler, uint32_t cell);

Operand x64_place_of(const Compiler *compiler, uint16_t variable);

/* A variable keeps its own size, however wide the operation that it is in. */
uint32_t x64_stored_size(const Compiler *compiler, IrValue value);
bool x64_is_in_register(const Compiler *compiler, IrValue value);
bool x64_needs_register(const Compiler *compiler, IrValue value, Register number);

/* For a variable or for memory, whose index goes to `scratch` if it has no register. */
Operand x64_locate(Compiler *compiler, IrValue value, Register scratch);
Register x64_in_register(Compiler *compiler, IrValue value, Register scratch);

/* The value as the register-or-memory operand of an operation of `size` bytes. */
Operand x64_as_source(Compiler *compiler, IrValue value, uint32_t size);
bool x64_is_immediate(IrValue value, uint32_t size);

/* Where to build a result: in its own register, unless `kept` still needs that. */
Register x64_work_register(const Compiler *compiler, IrValue result, IrValue kept);
void x64_store_value(Compiler *compiler, uint32_t size, IrValue to, IrValue value);

/* These may use RCX, and leave the flags alone. */
void x64_load_value(Compiler *compiler, Register to, IrValue value);
void x64_set_result(Compiler *compiler, IrValue result, Register from);

/* Sets the flags for the condition of an instruction, and says how to test them. */
Condition x64_compare(Compiler *compiler, const IrInstruction *instruction);

/* To be called after each instruction, so that a comparison need not be repeated. */
void x64_follow_flags(Compiler *compiler, const IrInstruction *done);

void x64_copy(Compiler *compiler, IrValue to, IrValue from, uint32_t length);
void x64_fill(Compiler *compiler, IrValue to, IrValue byte, uint32_t length);

/* For the instructions before IR_CALL, which compute and store. */
void x64_compile_data(Compiler *compiler, const IrInstruction *instruction);
