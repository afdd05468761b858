/*
 * Each row of the instruction table becomes one function here: it makes the checks that the row's
 * flags ask for, prepares the operand, and calls the row's handler.
 */
#include "ibm/interpreter.h"

#include "ibm/instruction_flags.h"
#include "ibm/kernels/choice.h"
#include "ibm/kernels/hfp.h"
#include "ibm/ops/operations.h"
#include "ibm/wiring.h"
#include "nssc/operations.h"

#define SPECIALIZED static inline __attribute__((always_inline))

/* What is constant in a row. */
typedef struct Shape {
    Format format;
    uint32_t flags;
} Shape;

typedef Exception DoublewordOperation(Cpu *cpu, uint32_t r1, uint64_t operand);

SPECIALIZED uint32_t second_address(const Cpu *cpu, Code code, Shape shape)
{
    return format_is_indexed(shape.format) ? cpu_indexed_address(cpu, code)
                                           : cpu_operand_address(cpu, code, 0);
}

SPECIALIZED Exception with_word(Cpu *cpu, Code code, uint32_t size, WordOperation *operation)
{
    uint64_t operand;

    TRY(access_fetch(cpu, cpu_indexed_address(cpu, code), size, &operand));
    return operation(cpu, code_r1(code),
                     size == 2 ? (uint32_t)(int16_t)operand : (uint32_t)operand);
}

SPECIALIZED Exception with_doubleword(Cpu *cpu, Code code, DoublewordOperation *operation)
{
    uint64_t operand;

    TRY(access_fetch(cpu, cpu_indexed_address(cpu, code), 8, &operand));
    return operation(cpu, code_r1(code), operand);
}

SPECIALIZED Exception with_pair(Cpu *cpu, Code code, Shape shape, DoublewordOperation *operation)
{
    uint64_t operand;

    if (format_is_rr(shape.format))
        operand = cpu_pair(cpu, code_r2(code));
    else
        TRY(access_fetch_aligned(cpu, cpu_indexed_address(cpu, code), 8, 4, &operand));
    return operation(cpu, code_r1(code), operand);
}

SPECIALIZED uint32_t branch_target(const Cpu *cpu, Code code, Shape shape)
{
    if (!format_is_rr(shape.format))
        return cpu_indexed_address(cpu, code);
    return code_r2(code) ? cpu->gr[code_r2(code)] & cpu->address_mask : NO_BRANCH;
}

SPECIALIZED Exception with_float(Cpu *cpu, Code code, Shape shape, FloatOperation *operation)
{
    uint64_t precision = shape.flags & SHORT ? HFP_SHORT : HFP_LONG;
    uint64_t operand;

    if (format_is_rr(shape.format)) {
        operand = cpu->fpr[code_r2(code) / 2] & precision;
    } else {
        TRY(access_fetch(cpu, cpu_indexed_address(cpu, code), shape.flags & SHORT ? 4 : 8,
                         &operand));
        operand <<= shape.flags & SHORT ? 32 : 0;
    }
    return operation(cpu, code_r1(code), operand, precision);
}

SPECIALIZED Field field_operand(const Cpu *cpu, Code code, Shape shape, uint32_t which)
{
    return (Field){cpu_operand_address(cpu, code, which),
                   code_field_length(code, shape.format, which)};
}

#define CALL_REGISTER(op) op(cpu, code_r1(code), cpu->gr[code_r2(code)])
#define CALL_BYTE(op) with_word(cpu, code, 1, op)
#define CALL_HALFWORD(op) with_word(cpu, code, 2, op)
#define CALL_FULLWORD(op) with_word(cpu, code, 4, op)
#define CALL_DOUBLEWORD(op) with_doubleword(cpu, code, op)
#define CALL_PAIR(op) with_pair(cpu, code, shape, op)
#define CALL_CONSTANT(op) op(cpu, code_r1(code), code_constant(code))
#define CALL_SUM(op) op(cpu, code_r1(code), cpu_indexed_sum(cpu, code) & ADDRESS_MASK)
#define CALL_ADDRESS(op) op(cpu, code_r1(code), second_address(cpu, code, shape))
#define CALL_TARGET(op) op(cpu, code_r1(code), branch_target(cpu, code, shape))
#define CALL_IMMEDIATE(op) op(cpu, cpu_operand_address(cpu, code, 0), code_byte(code))
#define CALL_FLOAT(op) with_float(cpu, code, shape, op)
#define CALL_TWO_FIELDS(op) \
    op(cpu, field_operand(cpu, code, shape, 0), field_operand(cpu, code, shape, 1))
#define CALL_FIELDS(op) op(cpu, code)

/* With a constant length here, the host need not wait for one fetch to begin the next. */
SPECIALIZED void advance(Cpu *cpu, uint32_t length)
{
    cpu->psw.address = (cpu->psw.address + length) & cpu->address_mask;
}

SPECIALIZED Exception begin(Cpu *cpu, Code code, Shape shape)
{
    advance(cpu, format_length(shape.format));
    if ((shape.flags & PRIV) && (cpu->psw.states & PSW_PROBLEM))
        return EXCEPTION_PRIVILEGED_OPERATION;
    return registers_are_valid(shape.flags, shape.format, code) ? EXCEPTION_NONE
                                                                : EXCEPTION_SPECIFICATION;
}

static WordOperation op_execute;

#define X(name, opcode, format, feature, flags, operand, handler, translation) \
    static __attribute__((flatten)) Exception run_##name(Cpu *cpu, Code code)  \
    {                                                                          \
        const Shape shape = {FORMAT_##format, flags};                          \
        TRY(begin(cpu, code, shape));                                          \
        return CALL_##operand(op_##handler);                                   \
    }
#include "ibm/instructions.def"
#undef X

static Exception run_unassigned(Cpu *cpu, Code code)
{
    advance(cpu, cpu_instruction_length(cpu, code));
    return EXCEPTION_OPERATION;
}

/* Both are indexed as Cpu.decoded says. */
static CodeOperation *const runners[1 + INSTRUCTION_COUNT] = {
    run_unassigned,
#define X(name, ...) run_##name,
#include "ibm/instructions.def"
#undef X
};

static const bool ends_block[1 + INSTRUCTION_COUNT] = {
    true,
#define X(name, opcode, format, feature, flags, ...) ((flags) & (BRANCH | LEAVES | ANY)) != 0,
#include "ibm/instructions.def"
#undef X
};

static Exception run_by_second_byte(Cpu *cpu, Code code)
{
    return runners[cpu->decoded[code >> 48]](cpu, code);
}

void interpreter_prepare(Cpu *cpu)
{
    cpu->kernels = kernels_for(host_level());
    for (uint32_t first = 0; first < COUNT_OF(cpu->runners); first++) {
        const uint16_t *entries = cpu->decoded + (first << 8);
        bool is_one_instruction = memcmp(entries, entries + 1, 255 * sizeof *entries) == 0;

        cpu->runners[first] = is_one_instruction ? runners[*entries] : run_by_second_byte;
        cpu->ends_block[first] = is_one_instruction && ends_block[*entries];
    }
}

/* An odd address comes out as a large number. */
SPECIALIZED bool is_in_window(const Cpu *cpu, uint32_t address)
{
    uint32_t distance = address - cpu->window.start;

    return (distance >> 1 | distance << 31) < cpu->window.halfwords;
}

static bool open_window(Cpu *cpu, uint32_t address)
{
    const uint32_t longest_instruction = 6;
    uint32_t start = address & ~(uint32_t)BLOCK_MASK;
    uint32_t limit = cpu->limits->of[REACH_FETCH][address >> BLOCK_SHIFT];

    if (!limit)
        return false;
    cpu->window = (FetchWindow){start, (limit - start - longest_instruction) / 2 + 1,
                                access_bytes(cpu, start)};
    return is_in_window(cpu, address);
}

SPECIALIZED const uint8_t *find_instruction(Cpu *cpu, uint32_t address)
{
    if (__builtin_expect(is_in_window(cpu, address), 1) || open_window(cpu, address))
        return cpu->window.bytes + (address - cpu->window.start);
    return NULL;
}

SPECIALIZED Exception fetch(Cpu *cpu, uint32_t address, Code *code, uint32_t *length)
{
    const uint8_t *bytes = find_instruction(cpu, address);

    if (!bytes) {
        Code fetched = 0; /* apart from *code, which can then stay in a register */
        Exception exception = access_instruction(cpu, address, &fetched, length);

        *code = fetched;
        return exception;
    }
    *code = load_be64(bytes);
    *length = cpu_instruction_length(cpu, *code);
    return EXCEPTION_NONE;
}

/* Of the exceptions that an instruction has, the one that the model reports. */
static Exception foremost(const Cpu *cpu, Code code, Exception found)
{
    const Wiring *wiring = cpu->model->wiring;

    return wiring->foremost ? wiring->foremost(cpu, code, found) : found;
}

SPECIALIZED Exception run_subject(Cpu *cpu, Code subject)
{
    Exception found = cpu->runners[code_opcode(subject)](cpu, subject);

    return found ? foremost(cpu, subject, found) : found;
}

/* The subject runs with the length code and the next address of the EXECUTE. */
static Exception op_execute(Cpu *cpu, uint32_t r1, uint32_t operand)
{
    Code subject;
    uint32_t length;

    TRY(fetch(cpu, operand, &subject, &length));
    if (code_opcode(subject) == ibm_instructions[ID_EX].opcode)
        return EXCEPTION_EXECUTE;
    if (r1)
        subject |= (Code)(cpu->gr[r1] & 0xFF) << 48;
    advance(cpu, 0 - length);
    if (!cpu_has(cpu, FEATURE_EXECUTE_BASE_ZERO))
        return run_subject(cpu, subject);
    cpu->base_zero = cpu->gr[0];

    Exception found = run_subject(cpu, subject);

    cpu->base_zero = 0;
    return found;
}

/* Returns true if the instruction ends a block. */
SPECIALIZED bool run_code(Cpu *cpu, Code code)
{
    Exception exception = cpu->runners[code_opcode(code)](cpu, code);

    if (__builtin_expect(exception, EXCEPTION_NONE))
        cpu->model->wiring->interrupt_program(cpu, foremost(cpu, code, exception));
    return exception || cpu->ends_block[code_opcode(code)];
}

SPECIALIZED bool run_next(Cpu *cpu)
{
    Code code;
    Exception exception = fetch(cpu, cpu->psw.address, &code, &cpu->length);

    if (!exception)
        return run_code(cpu, code);
    advance(cpu, cpu->length);
    cpu->model->wiring->interrupt_program(cpu, exception);
    return true;
}

void interpret_code(Cpu *cpu, Code code)
{
    cpu->length = cpu_instruction_length(cpu, code);
    run_code(cpu, code);
}

void interpret_next(Cpu *cpu)
{
    run_next(cpu);
}

Exception interpret_attempt(Cpu *cpu)
{
    Code code;
    Exception exception = fetch(cpu, cpu->psw.address, &code, &cpu->length);

    if (!exception)
        return run_subject(cpu, code);
    advance(cpu, cpu->length);
    return exception;
}

bool interpret_stops_at_breakpoint(Cpu *cpu)
{
    bool stops = !cpu->passing_breakpoint && cpu_has_breakpoint(cpu, cpu->psw.address);

    cpu->passing_breakpoint = stops;
    if (stops)
        machine_request_stop(cpu->machine, STOP_BREAKPOINT);
    return stops;
}

SPECIALIZED void run(Cpu *cpu, bool one_block, bool has_breakpoints)
{
    Clock *clock = &cpu->machine->clock;

    while (clock->budget > 0 && !(has_breakpoints && interpret_stops_at_breakpoint(cpu))) {
        clock->budget--;
        if (run_next(cpu) && one_block)
            return;
    }
}

void interpret_slice(Cpu *cpu)
{
    if (cpu->breakpoints.count)
        run(cpu, false, true);
    else
        run(cpu, false, false);
}

void interpret_block(Cpu *cpu)
{
    run(cpu, true, cpu->breakpoints.count != 0);
}

void interpret_until_hot(Cpu *cpu, uint8_t *visits, uint8_t hot)
{
    const Clock *clock = &cpu->machine->clock;

    for (;;) {
        if (cpu->breakpoints.count)
            interpret_block(cpu);
        else
            run(cpu, true, false);

        const uint8_t *next = find_instruction(cpu, cpu->psw.address);

        if (clock->budget <= 0 || !next || visits[(next - cpu->storage->bytes) / 2] >= hot)
            return;
        visits[(next - cpu->storage->bytes) / 2]++;
    }
}
