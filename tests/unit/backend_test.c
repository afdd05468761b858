/*
 * Random IR, run as host code and compared with the same operations worked out here. There are
 * more variables than registers, so every operation meets operands in memory too.
 */
#include <stdlib.h>
#include <string.h>

#include "core/bytes.h"
#include "jit/jit.h"
#include "unit.h"

enum {
    GLOBALS = 20,
    TEMPORARIES = 12,
    VALUES = GLOBALS + TEMPORARIES,
    KEY = 0x1234
};

typedef struct Context {
    uint64_t counter;
    uint64_t globals[GLOBALS];
    uint8_t memory[1024];
} Context;

/* A value of the IR, with what it should hold. */
typedef struct Known {
    IrValue value;
    uint64_t number;
} Known;

typedef struct Trial {
    Ir ir;
    uint64_t seed;
    Known values[VALUES];
    Context expected;
} Trial;

static uint32_t below(Trial *trial, uint32_t limit)
{
    return (uint32_t)(unit_random(&trial->seed) % limit);
}

static uint64_t cut(uint64_t number, uint32_t size)
{
    return size == 8 ? number : number & ((UINT64_C(1) << 8 * size) - 1);
}

static int64_t with_sign(uint64_t number, uint32_t size)
{
    return size == 8 ? (int64_t)number : (int32_t)number;
}

static uint64_t any_number(Trial *trial)
{
    return (uint64_t)((int64_t)unit_random(&trial->seed) >> below(trial, 64));
}

static Known any_operand(Trial *trial)
{
    uint64_t number = any_number(trial);

    if (below(trial, 5))
        return trial->values[below(trial, VALUES)];
    return below(trial, 2) ? (Known){ir_u64(number), number}
                           : (Known){ir_u32(number), cut(number, 4)};
}

static Known any_arithmetic(Trial *trial)
{
    Known a = any_operand(trial);
    Known b = any_operand(trial);
    IrOp op = IR_ADD + below(trial, IR_SHIFT_RIGHT_SIGNED - IR_ADD + 1);
    uint32_t size = op >= IR_SHIFT_LEFT ? a.value.size : MAX(a.value.size, b.value.size);
    uint32_t count = b.number % (8 * size);
    const uint64_t results[] = {
        [IR_ADD] = a.number + b.number,
        [IR_SUBTRACT] = a.number - b.number,
        [IR_MULTIPLY] = a.number * b.number,
        [IR_AND] = a.number & b.number,
        [IR_OR] = a.number | b.number,
        [IR_XOR] = a.number ^ b.number,
        [IR_SHIFT_LEFT] = a.number << count,
        [IR_SHIFT_RIGHT] = a.number >> count,
        [IR_SHIFT_RIGHT_SIGNED] = (uint64_t)(with_sign(a.number, size) >> count),
    };

    return (Known){ir_binary(&trial->ir, op, a.value, b.value), cut(results[op], size)};
}

static Known known_binary(Trial *trial, IrOp op, Known a, Known b, uint64_t result)
{
    return (Known){ir_binary(&trial->ir, op, a.value, b.value), result};
}

/* The same number in 64 bits, and with a one in it. */
static Known not_zero(Trial *trial, Known number)
{
    return known_binary(trial, IR_OR, number, (Known){ir_u64(2), 2}, number.number | 2);
}

static Known any_long_arithmetic(Trial *trial)
{
    Known a = any_operand(trial);
    Known b = not_zero(trial, any_operand(trial));
    Known quotient = known_binary(trial, IR_DIVIDE, a, b, a.number / b.number);
    Known product = known_binary(trial, IR_MULTIPLY, quotient, b, quotient.number * b.number);
    Known rest = known_binary(trial, IR_SUBTRACT, a, product, a.number % b.number);

    switch (below(trial, 5)) {
    case 0:
        return quotient;
    case 1:
        return known_binary(trial, IR_DIVIDE_HIGH, rest, b,
                            (uint64_t)(((unsigned __int128)rest.number << 64) / b.number));
    case 2:
        return known_binary(trial, IR_MULTIPLY_HIGH, a, b,
                            (uint64_t)((unsigned __int128)a.number * b.number >> 64));
    case 3:
        return (Known){ir_unary(&trial->ir, IR_LEADING_ZEROS, b.value),
                       (uint64_t)__builtin_clzll(b.number)};
    default:
        return (Known){ir_unary(&trial->ir, IR_SWAP_BYTES, a.value),
                       __builtin_bswap64(a.number) >> (64 - 8 * a.value.size)};
    }
}

static IrTest any_test(Trial *trial, bool *holds)
{
    Known a = any_operand(trial);
    Known b = below(trial, 4) ? any_operand(trial) : a;
    uint32_t size = MAX(a.value.size, b.value.size);
    __int128 left = with_sign(a.number, size);
    __int128 right = with_sign(b.number, size);
    IrCondition condition = below(trial, IR_ALWAYS);
    const bool truths[] = {
        [IR_EQUAL] = left == right,
        [IR_LESS] = (left < right),
        [IR_GREATER] = (left > right),
        [IR_BELOW] = (a.number < b.number),
        [IR_ABOVE] = (a.number > b.number),
        [IR_SHARE_NO_BIT] = !(a.number & b.number),
        [IR_SUM_OVERFLOWS] = left + right != with_sign(a.number + b.number, size),
        [IR_DIFFERENCE_OVERFLOWS] = left - right != with_sign(a.number - b.number, size),
    };

    *holds = truths[condition & ~1U] != (condition & 1);
    return (IrTest){condition, a.value, b.value};
}

static Known any_choice(Trial *trial)
{
    bool holds;
    IrTest test = any_test(trial, &holds);
    Known a = any_operand(trial);
    Known b = any_operand(trial);

    if (below(trial, 2))
        return (Known){ir_test(&trial->ir, test), holds};
    return (Known){ir_select(&trial->ir, test, a.value, b.value), holds ? a.number : b.number};
}

static uint64_t weigh(uint64_t a, uint64_t b, uint64_t c, uint64_t d, uint64_t e)
{
    return a + 3 * b + 5 * c + 7 * d + 11 * e;
}

static Known any_call(Trial *trial)
{
    IrCall call = {.function = (IrFunction)weigh};
    uint64_t n[IR_MOST_ARGUMENTS];

    for (size_t i = 0; i < IR_MOST_ARGUMENTS; i++) {
        Known argument = any_operand(trial);

        call.arguments[i] = argument.value;
        n[i] = argument.number;
    }
    return (Known){ir_call(&trial->ir, below(trial, 4) ? IR_CALL : IR_CALL_SYNCED, 8, call),
                   weigh(n[0], n[1], n[2], n[3], n[4])};
}

/* Somewhere in the 256 bytes from `start`. */
static IrValue any_place(Trial *trial, uint32_t start, uint8_t **bytes)
{
    Known index = any_operand(trial);

    *bytes = trial->expected.memory + start + (index.number & 0xFF);
    return ir_memory((int64_t)offsetof(Context, memory) + start,
                     ir_binary(&trial->ir, IR_AND, index.value, ir_u32(0xFF)), 0,
                     1U << below(trial, 4));
}

static Known any_access(Trial *trial)
{
    Known value = any_operand(trial);
    uint32_t length = 1 + below(trial, below(trial, 2) ? 20 : 256);
    uint8_t *first;
    uint8_t *second;
    IrValue to = any_place(trial, 0, &first);
    IrValue from = any_place(trial, 256, &second);

    switch (below(trial, 3)) {
    case 0:
        ir_store(&trial->ir, IR_STORE_BIG_ENDIAN, from, value.value);
        store_be(second, from.size, value.number);
        break;
    case 1:
        ir_block(&trial->ir, IR_COPY, to, from, length);
        memmove(first, second, length);
        break;
    default:
        ir_block(&trial->ir, IR_FILL, to, ir_binary(&trial->ir, IR_AND, value.value, ir_u32(0xFF)),
                 length);
        memset(first, (uint8_t)value.number, length);
    }
    return (Known){ir_unary(&trial->ir, IR_LOAD_BIG_ENDIAN, to), load_be(first, to.size)};
}

static void add_step(Trial *trial)
{
    static Known (*const steps[])(Trial *) = {any_arithmetic,     any_arithmetic, any_arithmetic,
                                              any_choice,         any_access,     any_call,
                                              any_long_arithmetic};
    Known result = steps[below(trial, COUNT_OF(steps))](trial);
    uint32_t index = below(trial, VALUES);
    Known *target = &trial->values[index];

    trial->ir.weight = 1 + below(trial, 100);
    if (index >= GLOBALS) {
        *target = (Known){ir_copy_of(&trial->ir, result.value), result.number};
    } else {
        ir_set(&trial->ir, target->value, result.value);
        target->number = cut(result.number, target->value.size);
    }
}

static void declare(Trial *trial)
{
    ir_global(&trial->ir, offsetof(Context, counter), 8, IR_COUNTER);
    for (size_t i = 0; i < GLOBALS; i++) {
        uint8_t size = below(trial, 2) ? 4 : 8;
        int32_t home = (int32_t)(offsetof(Context, globals) + 8 * i);

        trial->expected.globals[i] = cut(any_number(trial), size);
        trial->values[i] =
            (Known){ir_global(&trial->ir, home, size, IR_ANYWHERE), trial->expected.globals[i]};
    }
    for (size_t i = GLOBALS; i < VALUES; i++)
        trial->values[i] = (Known){ir_u32(i), i};
    for (size_t i = 0; i < sizeof trial->expected.memory; i++)
        trial->expected.memory[i] = (uint8_t)below(trial, 256);
    ir_clear(&trial->ir);
}

static void run_trial(Jit *jit, uint64_t seed)
{
    Trial trial = {.seed = seed};

    declare(&trial);

    Context context = trial.expected;

    for (int i = 0; i < 60; i++)
        add_step(&trial);
    ir_leave(&trial.ir, IR_EXIT, trial.values[VALUES - 1].value);
    for (size_t i = 0; i < GLOBALS; i++)
        trial.expected.globals[i] = trial.values[i].number;

    JitCode code = jit_compile(jit, &trial.ir, KEY);

    /* The cache is small, so that it fills. */
    if (!code) {
        jit_flush(jit);
        code = jit_compile(jit, &trial.ir, KEY);
    }
    assert_int_not_equal(code, 0);
    jit_publish(jit, KEY, code);
    assert_int_equal(jit_run(jit, &context, KEY), trial.values[VALUES - 1].number);
    assert_memory_equal(&context, &trial.expected, sizeof context);
    jit_withdraw(jit, KEY, code);
    assert_int_equal(jit_run(jit, &context, KEY), KEY);
    ir_free(&trial.ir);
}

static void run_trials(bool plain)
{
    Jit jit;
    Error error;

    if (!jit_open(&jit, 320 << 10, offsetof(Context, counter), &error))
        skip();
    jit.space.level = plain ? HOST_PLAIN : jit.space.level;
    for (uint64_t seed = 1; seed <= 2000; seed++)
        run_trial(&jit, seed);
    jit_close(&jit);
}

TEST(host_code_does_what_the_ir_says)
{
    run_trials(false);
}

TEST(so_does_that_for_the_oldest_processors)
{
    run_trials(true);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(host_code_does_what_the_ir_says),
        cmocka_unit_test(so_does_that_for_the_oldest_processors),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
