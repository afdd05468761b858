/* The x86-64 back end: the frame of a unit of code, its branches, and its calls (System V ABI). */
#include "jit/x64/compiler.h"

#ifdef __x86_64__

#include <cpuid.h>
#include <stdlib.h>

enum {
    /* The cells, and a word that keeps the stack on a 16-byte boundary. */
    FRAME_SIZE = 8 * MOST_TEMPORARY_CELLS + 8,
    LONGEST_EXPANSION = 1024, /* of one IR instruction */
};

static const uint8_t callee_saved[] = {RBP, R12, R13, R14, CONTEXT, COUNTER};
static const uint8_t caller_saved[] = {RDI, RSI, RDX, R11, R10, R9, R8};
static const Register argument_registers[IR_MOST_ARGUMENTS] = {RDI, RSI, RDX, RCX, R8};
static const RegisterFile register_file = {callee_saved, COUNT_OF(callee_saved) - 2, caller_saved,
                                           COUNT_OF(caller_saved), COUNTER};

typedef struct Jump {
    size_t end;
    IrLabel label;
} Jump;

typedef struct Unit {
    Compiler compiler;
    CodeSpace *space;
    CellSet counter;
    IrLabel exit; /* the one place where the globals are stored for IR_EXIT */
    size_t *labels;
    ARRAY(Jump) jumps;
} Unit;

static bool has_feature(uint32_t leaf, uint32_t bit_of_ecx)
{
    uint32_t words[4];

    return __get_cpuid(leaf, &words[0], &words[1], &words[2], &words[3]) && (words[2] & bit_of_ecx);
}

HostLevel backend_level(void)
{
    if (!has_feature(1, bit_MOVBE) || !has_feature(0x80000001, bit_LZCNT) ||
        !__builtin_cpu_supports("bmi") || !__builtin_cpu_supports("bmi2"))
        return HOST_PLAIN;
    return __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl") &&
                   __builtin_cpu_supports("avx512vbmi") && __builtin_cpu_supports("avx512vbmi2")
               ? HOST_VECTORS
               : HOST_SCALAR;
}

bool backend_start(CodeSpace *space, int32_t counter_home)
{
    Encoder code = {space->writable, space->used};

    space->enter = code.at;
    for (size_t i = 0; i < COUNT_OF(callee_saved); i++)
        x64_push(&code, callee_saved[i]);
    x64_arithmetic_immediate(&code, X64_SUB, 8, x64_register(RSP), FRAME_SIZE);
    x64_load(&code, 8, CONTEXT, x64_register(RDI));
    x64_load(&code, 8, COUNTER, x64_memory(CONTEXT, counter_home));
    x64_load(&code, 4, RAX, x64_register(RSI));
    x64_instruction(&code, X64_INDIRECT, 4, X64_JMP, x64_register(RDX));

    space->leave = code.at;
    x64_store(&code, 8, x64_memory(CONTEXT, counter_home), COUNTER);
    x64_arithmetic_immediate(&code, X64_ADD, 8, x64_register(RSP), FRAME_SIZE);
    for (size_t i = COUNT_OF(callee_saved); i-- > 0;)
        x64_pop(&code, callee_saved[i]);
    x64_return(&code);

    space->used = code.at;
    return true;
}

/* Moves cells between their registers and their homes. */
static void transfer(Compiler *compiler, CellSet cells, Opcode direction)
{
    for (; cells; cells &= cells - 1) {
        uint32_t cell = (uint32_t)__builtin_ctzll(cells);
        uint32_t size = cell < IR_MOST_GLOBALS ? compiler->ir->variables.items[cell].size : 8;

        x64_instruction(&compiler->code, direction, size, compiler->allocation.register_of[cell],
                        x64_home_of(compiler, cell));
    }
}

/* The cells that arguments need, but whose registers earlier arguments overwrite. */
static CellSet endangered_cells(const Allocation *allocation, const IrCall *call)
{
    CellSet cells = 0;

    for (uint32_t i = 0; i < IR_MOST_ARGUMENTS; i++) {
        if (!ir_has_variable(call->arguments[i]))
            continue;

        uint8_t cell = allocation->cell_of[call->arguments[i].variable];

        for (uint32_t earlier = 0; earlier < i; earlier++)
            if (allocation->register_of[cell] == argument_registers[earlier])
                cells |= (CellSet)1 << cell;
    }
    return cells;
}

static void load_arguments(Compiler *compiler, const IrCall *call, CellSet at_home)
{
    Allocation usual = compiler->allocation;

    for (; at_home; at_home &= at_home - 1)
        compiler->allocation.register_of[__builtin_ctzll(at_home)] = NO_REGISTER;
    for (uint32_t i = 0; i < IR_MOST_ARGUMENTS && call->arguments[i].kind; i++)
        x64_load_value(compiler, argument_registers[i], call->arguments[i]);
    compiler->allocation = usual;
}

static void call(Unit *unit, const IrInstruction *instruction)
{
    Compiler *compiler = &unit->compiler;
    const Allocation *allocation = &compiler->allocation;
    const IrCall *call = &compiler->ir->calls.items[instruction->target];
    CellSet endangered = endangered_cells(allocation, call);
    CellSet unchanged = allocation->held_globals & ~allocation->changed_globals;
    CellSet saved = (allocation->held_globals | allocation->live_across_call[instruction->target]) &
                    allocation->clobbered;

    if (instruction->op == IR_CALL_SYNCED)
        saved |= allocation->held_globals | unit->counter;
    transfer(compiler, (saved | endangered) & ~unchanged, X64_STORE);
    load_arguments(compiler, call, endangered);
    x64_load_immediate(&compiler->code, RAX, (uintptr_t)call->function);
    x64_instruction(&compiler->code, X64_INDIRECT, 4, X64_CALL, x64_register(RAX));
    transfer(compiler, saved, X64_LOAD);
    x64_set_result(compiler, instruction->result, RAX);
}

static void chain(Compiler *compiler, IrValue key)
{
    Encoder *code = &compiler->code;

    x64_load_value(compiler, RAX, key);
    transfer(compiler, compiler->allocation.changed_globals, X64_STORE);
    if (ir_is_constant(key)) {
        x64_relative(code, X64_INDIRECT, 4, X64_JMP, 8 * (size_t)jit_slot((uint32_t)key.number));
        return;
    }
    x64_instruction(code, X64_IMUL_IMMEDIATE, 4, RCX, x64_register(RAX));
    x64_number(code, JIT_HASH_MULTIPLIER, 4);
    x64_shift_immediate(code, X64_SHR, 4, RCX, 32 - JIT_SLOT_BITS);
    x64_relative(code, X64_LEA, 8, RDX, 0);
    x64_instruction(code, X64_INDIRECT, 4, X64_JMP, (Operand){true, RDX, RCX, 3, 0});
}

static void jump(Unit *unit, Condition condition, IrLabel label)
{
    ARRAY_PUSH(&unit->jumps, (Jump){x64_jump(&unit->compiler.code, condition, 0), label});
}

static void compile_instruction(Unit *unit, const IrInstruction *instruction)
{
    Compiler *compiler = &unit->compiler;

    switch (instruction->op) {
    case IR_CALL:
    case IR_CALL_SYNCED:
        call(unit, instruction);
        break;
    case IR_LABEL:
        unit->labels[instruction->target] = compiler->code.at;
        break;
    case IR_BRANCH:
        jump(unit, x64_compare(compiler, instruction), instruction->target);
        break;
    case IR_JUMP:
        jump(unit, X64_ALWAYS, instruction->target);
        break;
    case IR_CHAIN:
        chain(compiler, instruction->a);
        break;
    case IR_EXIT:
        x64_load_value(compiler, RAX, instruction->a);
        jump(unit, X64_ALWAYS, unit->exit);
        break;
    default:
        x64_compile_data(compiler, instruction);
        break;
    }
    x64_follow_flags(compiler, instruction);
}

static bool has_room(const Unit *unit)
{
    return unit->compiler.code.at + 2 * (size_t)LONGEST_EXPANSION < unit->space->size;
}

static bool compile_stream(Unit *unit, bool cold)
{
    const Ir *ir = unit->compiler.ir;

    for (size_t i = 0; i < ir->code.count && has_room(unit); i++)
        if (ir->code.items[i].cold == cold)
            compile_instruction(unit, &ir->code.items[i]);
    return has_room(unit);
}

static size_t compile_unit(Unit *unit, uint32_t key)
{
    Compiler *compiler = &unit->compiler;
    Encoder *code = &compiler->code;

    x64_align(code, 32);

    size_t start = code->at;

    x64_arithmetic_immediate(code, X64_CMP, 4, x64_register(RAX), (int32_t)key);
    x64_jump(code, X64_NOT_EQUAL, unit->space->leave);
    transfer(compiler, compiler->allocation.held_globals, X64_LOAD);
    if (!compile_stream(unit, false) || !compile_stream(unit, true))
        return 0;
    unit->labels[unit->exit] = code->at;
    transfer(compiler, compiler->allocation.changed_globals, X64_STORE);
    x64_jump(code, X64_ALWAYS, unit->space->leave);

    for (const Jump *each = unit->jumps.items; each < unit->jumps.items + unit->jumps.count; each++)
        x64_aim(code, each->end, unit->labels[each->label]);
    unit->space->used = code->at;
    return start;
}

size_t backend_compile(CodeSpace *space, const Ir *ir, uint32_t key)
{
    Unit unit = {
        .compiler = {.code = {space->writable, space->used},
                     .ir = ir,
                     .is_modern = space->level >= HOST_SCALAR},
        .space = space,
        .exit = ir->label_count,
        .labels = memory_allocate(ir->label_count + 1, sizeof(size_t)),
    };
    size_t start = 0;

    for (uint32_t global = 0; global < ir->global_count; global++)
        if (ir->variables.items[global].residence == IR_COUNTER)
            unit.counter = (CellSet)1 << global;
    if (allocation_make(&unit.compiler.allocation, ir, &register_file) && has_room(&unit))
        start = compile_unit(&unit, key);
    allocation_free(&unit.compiler.allocation);
    free(unit.labels);
    free(unit.jumps.items);
    return start;
}

#endif
