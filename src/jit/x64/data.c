/* The choice of x86-64 instructions for the IR that computes, loads and stores. */
#include "jit/x64/compiler.h"

static void move(Compiler *compiler, IrValue result, IrValue value)
{
    Operand to = x64_place_of(compiler, result.variable);

    if (to.is_memory)
        x64_store_value(compiler, result.size, result, value);
    else if (x64_stored_size(compiler, value) <= result.size)
        x64_load_value(compiler, to.base, value);
    else
        x64_load(&compiler->code, result.size, to.base,
                 x64_as_source(compiler, value, result.size));
}

static void apply(Compiler *compiler, Arithmetic op, uint32_t size, Register to, IrValue value)
{
    if (x64_is_immediate(value, size))
        x64_arithmetic_immediate(&compiler->code, op, size, x64_register(to),
                                 (int32_t)value.number);
    else
        x64_arithmetic(&compiler->code, op, size, to, x64_as_source(compiler, value, size));
}

static void apply_in_memory(Compiler *compiler, Arithmetic op, IrValue variable, IrValue value)
{
    Operand to = x64_place_of(compiler, variable.variable);

    if (x64_is_immediate(value, variable.size))
        x64_arithmetic_immediate(&compiler->code, op, variable.size, to, (int32_t)value.number);
    else
        x64_arithmetic_to(&compiler->code, op, variable.size, to,
                          x64_in_register(compiler, value, RAX));
}

static void arithmetic(Compiler *compiler, Arithmetic op, const IrInstruction *instruction)
{
    IrValue result = instruction->result;
    bool swaps = op != X64_SUB && x64_is_in_register(compiler, instruction->b) &&
                 x64_work_register(compiler, result, instruction->b) == RAX;
    IrValue a = swaps ? instruction->b : instruction->a;
    IrValue b = swaps ? instruction->a : instruction->b;
    Register work = x64_work_register(compiler, result, b);

    if (ir_is_same(result, a) && !x64_is_in_register(compiler, result)) {
        apply_in_memory(compiler, op, result, b);
        return;
    }
    x64_load_value(compiler, work, a);
    apply(compiler, op, result.size, work, b);
    x64_set_result(compiler, result, work);
}

/* LEA adds three things at once, and leaves them as they were. */
static void add(Compiler *compiler, const IrInstruction *instruction)
{
    IrValue result = instruction->result;
    IrValue b = instruction->b;
    bool adds_immediate = x64_is_immediate(b, result.size);
    bool suits_lea = x64_is_in_register(compiler, instruction->a) &&
                     !ir_is_same(result, instruction->a) &&
                     (adds_immediate || x64_is_in_register(compiler, b));

    if (!instruction->c.kind && !suits_lea) {
        arithmetic(compiler, X64_ADD, instruction);
        return;
    }

    Operand sum = x64_memory(x64_in_register(compiler, instruction->a, RAX),
                             (int32_t)(instruction->c.number + (adds_immediate ? b.number : 0)));
    Register work = x64_work_register(compiler, result, (IrValue){0});

    if (!adds_immediate)
        sum.index = (uint8_t)x64_in_register(compiler, b, RCX);
    x64_instruction(&compiler->code, X64_LEA, result.size, work, sum);
    x64_set_result(compiler, result, work);
}

static void multiply(Compiler *compiler, const IrInstruction *instruction)
{
    uint32_t size = instruction->result.size;
    Register work = x64_work_register(compiler, instruction->result, instruction->b);

    if (x64_is_immediate(instruction->b, size)) {
        x64_instruction(&compiler->code, X64_IMUL_IMMEDIATE, size, work,
                        x64_as_source(compiler, instruction->a, size));
        x64_number(&compiler->code, instruction->b.number, 4);
    } else {
        x64_load_value(compiler, work, instruction->a);
        x64_instruction(&compiler->code, X64_IMUL, size, work,
                        x64_as_source(compiler, instruction->b, size));
    }
    x64_set_result(compiler, instruction->result, work);
}

static void shift(Compiler *compiler, uint32_t op, const IrInstruction *instruction)
{
    uint32_t size = instruction->result.size;
    Register work = x64_work_register(compiler, instruction->result, (IrValue){0});

    if (op == X64_SHL && ir_is_constant(instruction->b) && instruction->b.number == 1) {
        uint8_t number = (uint8_t)x64_in_register(compiler, instruction->a, work);

        x64_instruction(&compiler->code, X64_LEA, size, work,
                        (Operand){true, number, number, 0, 0});
    } else if (ir_is_constant(instruction->b)) {
        x64_load_value(compiler, work, instruction->a);
        x64_shift_immediate(&compiler->code, op, size, work, (uint8_t)instruction->b.number);
    } else if (compiler->is_modern) {
        Register count = x64_in_register(compiler, instruction->b, RCX);

        x64_three_operands(&compiler->code,
                           op == X64_SHL   ? X64_SHLX
                           : op == X64_SAR ? X64_SARX
                                           : X64_SHRX,
                           size, work, x64_register(x64_in_register(compiler, instruction->a, RAX)),
                           count);
    } else {
        x64_load_value(compiler, RCX, instruction->b);
        x64_load_value(compiler, work, instruction->a);
        x64_instruction(&compiler->code, X64_SHIFT_BY_CL, size, op, x64_register(work));
    }
    x64_set_result(compiler, instruction->result, work);
}

/* These instructions take RDX too, which may be a variable's. */
static void divide(Compiler *compiler, const IrInstruction *instruction)
{
    Encoder *code = &compiler->code;
    bool is_signed = instruction->op == IR_DIVIDE_SIGNED;

    x64_load_value(compiler, RAX, instruction->a);
    x64_load_value(compiler, RCX, instruction->b);
    x64_push(code, RDX);
    if (is_signed) {
        x64_sign_extend_rax(code);
    } else if (instruction->op == IR_DIVIDE_HIGH) {
        x64_load(code, 8, RDX, x64_register(RAX));
        x64_load_immediate(code, RAX, 0);
    } else {
        x64_load_immediate(code, RDX, 0);
    }
    x64_instruction(code, X64_UNARY, 8, is_signed ? X64_IDIV : X64_DIV, x64_register(RCX));
    x64_pop(code, RDX);
    x64_set_result(compiler, instruction->result, RAX);
}

static void multiply_high(Compiler *compiler, const IrInstruction *instruction)
{
    Encoder *code = &compiler->code;

    x64_load_value(compiler, RAX, instruction->b);

    Operand factor = x64_as_source(compiler, instruction->a, 8);
    bool factor_needs_rcx = factor.base == RCX || factor.index == RCX;

    if (x64_needs_register(compiler, instruction->result, RDX)) {
        x64_instruction(code, X64_UNARY, 8, X64_MUL, factor);
        return;
    }
    if (factor_needs_rcx)
        x64_push(code, RDX);
    else
        x64_load(code, 8, RCX, x64_register(RDX));
    x64_instruction(code, X64_UNARY, 8, X64_MUL, factor);
    x64_load(code, 8, RAX, x64_register(RDX));
    if (factor_needs_rcx)
        x64_pop(code, RDX);
    else
        x64_load(code, 8, RDX, x64_register(RCX));
    x64_set_result(compiler, instruction->result, RAX);
}

static void count_leading_zeros(Compiler *compiler, const IrInstruction *instruction)
{
    Encoder *code = &compiler->code;
    uint32_t size = instruction->result.size;
    Register work = x64_work_register(compiler, instruction->result, (IrValue){0});
    Operand number = x64_as_source(compiler, instruction->a, size);

    if (compiler->is_modern) {
        x64_count_leading_zeros(code, size, work, number);
    } else {
        x64_instruction(code, X64_BSR, size, work, number);
        x64_arithmetic_immediate(code, X64_XOR, 4, x64_register(work), 8 * (int32_t)size - 1);
    }
    x64_set_result(compiler, instruction->result, work);
}

static void move_bits(Compiler *compiler, VexOpcode opcode, const IrInstruction *instruction)
{
    uint32_t size = instruction->result.size;
    Register work = x64_work_register(compiler, instruction->result, (IrValue){0});
    Register bits = x64_in_register(compiler, instruction->a, RAX);

    x64_three_operands(&compiler->code, opcode, size, work,
                       x64_as_source(compiler, instruction->b, size), bits);
    x64_set_result(compiler, instruction->result, work);
}

static void swap_bytes(Compiler *compiler, const IrInstruction *instruction)
{
    Register work = x64_work_register(compiler, instruction->result, (IrValue){0});

    x64_load_value(compiler, work, instruction->a);
    x64_swap_bytes(&compiler->code, instruction->result.size, work);
    x64_set_result(compiler, instruction->result, work);
}

static void sign_extend(Compiler *compiler, const IrInstruction *instruction)
{
    Register work = x64_work_register(compiler, instruction->result, (IrValue){0});

    x64_instruction(&compiler->code, X64_MOVSXD, 8, work,
                    x64_as_source(compiler, instruction->a, 4));
    x64_set_result(compiler, instruction->result, work);
}

static void load_big_endian(Compiler *compiler, const IrInstruction *instruction)
{
    Encoder *code = &compiler->code;
    uint32_t size = instruction->a.size;
    Register work = x64_work_register(compiler, instruction->result, (IrValue){0});
    Operand from = x64_locate(compiler, instruction->a, RCX);

    if (size >= 4 && compiler->is_modern) {
        x64_instruction(code, X64_MOVBE_LOAD, size, work, from);
    } else {
        x64_load(code, size, work, from);
        x64_swap_bytes(code, size, work);
    }
    if (instruction->op == IR_LOAD_BIG_ENDIAN_SIGNED && size < 4)
        x64_instruction(code, size == 2 ? X64_MOVSX_WORD : X64_MOVSX_BYTE, size == 2 ? 4 : 1, work,
                        x64_register(work));
    x64_set_result(compiler, instruction->result, work);
}

static void store_big_endian(Compiler *compiler, IrValue to, IrValue value)
{
    if (to.size == 1) {
        x64_store_value(compiler, 1, to, value);
    } else if (ir_is_constant(value)) {
        x64_store_value(compiler, to.size, to,
                        ir_u64(__builtin_bswap64(value.number) >> (64 - 8 * to.size)));
    } else if (compiler->is_modern) {
        Register from = x64_in_register(compiler, value, RAX);

        x64_instruction(&compiler->code, X64_MOVBE_STORE, to.size, from,
                        x64_locate(compiler, to, RCX));
    } else {
        x64_load_value(compiler, RAX, value);
        x64_swap_bytes(&compiler->code, to.size, RAX);
        x64_store(&compiler->code, to.size, x64_locate(compiler, to, RCX), RAX);
    }
}

static void compare_with_immediate(Compiler *compiler, bool tests, uint32_t size, IrValue a,
                                   IrValue b)
{
    Encoder *code = &compiler->code;
    Operand left = x64_as_source(compiler, a, size);

    if (tests) {
        x64_instruction(code, X64_UNARY, size, X64_TEST_IMMEDIATE, left);
        x64_number(code, b.number, 4);
    } else if (b.number == 0 && !left.is_memory) {
        x64_instruction(code, X64_TEST, size, left.base, left);
    } else {
        x64_arithmetic_immediate(code, X64_CMP, size, left, (int32_t)b.number);
    }
}

static bool is_subtraction(const IrInstruction *instruction)
{
    return instruction->condition < IR_SHARE_NO_BIT;
}

static bool is_identical(IrValue a, IrValue b)
{
    return ir_is_same(a, b) && a.size == b.size && a.kind != IR_MEMORY;
}

void x64_follow_flags(Compiler *compiler, const IrInstruction *done)
{
    const IrInstruction *last = compiler->compared;
    bool keeps_flags = done->op == IR_MOVE || done->op == IR_MOVE_IF || done->op == IR_TEST ||
                       done->op == IR_BRANCH;

    if (last &&
        (!keeps_flags || ir_is_same(done->result, last->a) || ir_is_same(done->result, last->b)))
        compiler->compared = NULL;
}

Condition x64_compare(Compiler *compiler, const IrInstruction *instruction)
{
    static const Condition by_pair[] = {X64_EQUAL, X64_LESS,  X64_GREATER,  X64_BELOW,
                                        X64_ABOVE, X64_EQUAL, X64_OVERFLOW, X64_OVERFLOW};
    IrValue a = instruction->a;
    IrValue b = instruction->b;
    IrCondition pair = instruction->condition & ~1U;
    uint32_t size = a.size == 8 || b.size == 8 ? 8 : 4;
    const IrInstruction *last = compiler->compared;

    compiler->compared = instruction;
    if (last && is_subtraction(last) && is_subtraction(instruction) && is_identical(last->a, a) &&
        is_identical(last->b, b)) {
        /* The flags are as they need to be. */
    } else if (pair == IR_SUM_OVERFLOWS) {
        x64_load_value(compiler, RAX, a);
        apply(compiler, X64_ADD, size, RAX, b);
    } else if (x64_is_immediate(b, size)) {
        compare_with_immediate(compiler, pair == IR_SHARE_NO_BIT, size, a, b);
    } else if (pair == IR_SHARE_NO_BIT) {
        Register left = x64_in_register(compiler, a, RAX);

        x64_instruction(&compiler->code, X64_TEST, size, left, x64_as_source(compiler, b, size));
    } else {
        apply(compiler, X64_CMP, size, x64_in_register(compiler, a, RAX), b);
    }
    return by_pair[pair / 2] ^ (instruction->condition & 1U);
}

static void test(Compiler *compiler, const IrInstruction *instruction)
{
    Register work = x64_work_register(compiler, instruction->result, (IrValue){0});

    x64_instruction(&compiler->code, X64_SET + x64_compare(compiler, instruction), 4, 0,
                    x64_register(RAX));
    x64_load(&compiler->code, 1, work, x64_register(RAX));
    x64_set_result(compiler, instruction->result, work);
}

static void move_if(Compiler *compiler, const IrInstruction *instruction)
{
    IrValue result = instruction->result;
    Condition condition = x64_compare(compiler, instruction);
    Register work = x64_in_register(compiler, result, RAX);

    x64_instruction(&compiler->code, X64_CMOV + condition, result.size, work,
                    x64_as_source(compiler, instruction->c, result.size));
    x64_set_result(compiler, result, work);
}

void x64_compile_data(Compiler *compiler, const IrInstruction *instruction)
{
    IrValue a = instruction->a;
    IrValue b = instruction->b;

    switch (instruction->op) {
    case IR_MOVE:
        move(compiler, instruction->result, a);
        break;
    case IR_ADD:
        add(compiler, instruction);
        break;
    case IR_SUBTRACT:
        arithmetic(compiler, X64_SUB, instruction);
        break;
    case IR_MULTIPLY:
        multiply(compiler, instruction);
        break;
    case IR_AND:
        arithmetic(compiler, X64_AND, instruction);
        break;
    case IR_OR:
        arithmetic(compiler, X64_OR, instruction);
        break;
    case IR_XOR:
        arithmetic(compiler, X64_XOR, instruction);
        break;
    case IR_SHIFT_LEFT:
        shift(compiler, X64_SHL, instruction);
        break;
    case IR_SHIFT_RIGHT:
        shift(compiler, X64_SHR, instruction);
        break;
    case IR_SHIFT_RIGHT_SIGNED:
        shift(compiler, X64_SAR, instruction);
        break;
    case IR_DIVIDE_SIGNED:
    case IR_DIVIDE:
    case IR_DIVIDE_HIGH:
        divide(compiler, instruction);
        break;
    case IR_MULTIPLY_HIGH:
        multiply_high(compiler, instruction);
        break;
    case IR_GATHER_BITS:
        move_bits(compiler, X64_PEXT, instruction);
        break;
    case IR_SPREAD_BITS:
        move_bits(compiler, X64_PDEP, instruction);
        break;
    case IR_LEADING_ZEROS:
        count_leading_zeros(compiler, instruction);
        break;
    case IR_SWAP_BYTES:
        swap_bytes(compiler, instruction);
        break;
    case IR_SIGN_EXTEND:
        sign_extend(compiler, instruction);
        break;
    case IR_LOAD_BIG_ENDIAN:
    case IR_LOAD_BIG_ENDIAN_SIGNED:
        load_big_endian(compiler, instruction);
        break;
    case IR_TEST:
        test(compiler, instruction);
        break;
    case IR_MOVE_IF:
        move_if(compiler, instruction);
        break;
    case IR_STORE:
        x64_store_value(compiler, a.size, a, b);
        break;
    case IR_STORE_BIG_ENDIAN:
        store_big_endian(compiler, a, b);
        break;
    case IR_COPY:
        x64_copy(compiler, a, b, (uint32_t)instruction->c.number);
        break;
    case IR_FILL:
        x64_fill(compiler, a, b, (uint32_t)instruction->c.number);
        break;
    default:
        break;
    }
}
