/*
 * The intermediate representation between a guest's front end and a host's back end.
 *
 * It is a list of instructions on variables. A global stands for a field of the guest's state and
 * keeps its value throughout. A temporary lives from its first mention to its last, so it may
 * cross forward branches but not backward ones. All memory is addressed from one context pointer.
 *
 * An operation is as wide as its widest operand, 32 or 64 bits; narrower ones are zero-extended.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/memory.h"

enum {
    IR_MOST_GLOBALS = 32,
    IR_MOST_ARGUMENTS = 5,
    IR_NO_VARIABLE = UINT16_MAX,
};

typedef enum IrKind {
    IR_NOTHING,
    IR_CONSTANT,
    IR_VARIABLE,
    IR_MEMORY,  /* the bytes at context + number + (variable << scale), in the host's order */
    IR_POINTER, /* that address itself */
} IrKind;

typedef struct IrValue {
    uint8_t kind;
    uint8_t size; /* in bytes; only memory can be 1 or 2 */
    uint8_t scale;
    uint16_t variable;
    uint64_t number;
} IrValue;

typedef enum IrOp {
    IR_NOP,

    /* These only give `result` a value. */
    IR_MOVE,
    IR_ADD, /* a + b + c, where c is nothing or a constant */
    IR_SUBTRACT,
    IR_MULTIPLY,
    IR_AND,
    IR_OR,
    IR_XOR,
    IR_SHIFT_LEFT, /* as wide as a; the count is taken modulo that width */
    IR_SHIFT_RIGHT,
    IR_SHIFT_RIGHT_SIGNED,
    IR_DIVIDE_SIGNED, /* 64 bits; b is neither 0 nor -1 */
    IR_DIVIDE,        /* 64 bits; b is not 0 */
    IR_DIVIDE_HIGH,   /* 64 bits: a times 2 to the 64th over b, which is greater than a */
    IR_MULTIPLY_HIGH, /* 64 bits: the left half of the product, without sign */
    IR_GATHER_BITS,   /* those of a that b selects, to the right; only if the Ir `can_gather` */
    IR_SPREAD_BITS,   /* the reverse */
    IR_LEADING_ZEROS, /* a is not 0 */
    IR_SWAP_BYTES,
    IR_SIGN_EXTEND, /* from 32 bits to 64 */
    IR_LOAD_BIG_ENDIAN,
    IR_LOAD_BIG_ENDIAN_SIGNED,
    IR_TEST,    /* 1 if the condition holds between a and b, else 0 */
    IR_MOVE_IF, /* c if it holds, else unchanged */
    IR_FORGET,  /* any value will do */

    IR_STORE, /* b to the memory a */
    IR_STORE_BIG_ENDIAN,
    IR_COPY,        /* c bytes from b to a, which must not begin inside b after its first byte */
    IR_FILL,        /* c bytes at a with the byte b */
    IR_CALL,        /* a function that knows nothing of the globals */
    IR_CALL_SYNCED, /* a function that may read and change them in the context */

    IR_LABEL,
    IR_BRANCH,
    IR_JUMP,
    IR_CHAIN, /* continues in the code for the key a, or returns the key if there is none */
    IR_EXIT,  /* returns a */
} IrOp;

/* In pairs, so that the last bit negates one. */
typedef enum IrCondition {
    IR_EQUAL,
    IR_NOT_EQUAL,
    IR_LESS,
    IR_GREATER_OR_EQUAL,
    IR_GREATER,
    IR_LESS_OR_EQUAL,
    IR_BELOW,
    IR_ABOVE_OR_EQUAL,
    IR_ABOVE,
    IR_BELOW_OR_EQUAL,
    IR_SHARE_NO_BIT,
    IR_SHARE_A_BIT,
    IR_SUM_OVERFLOWS,
    IR_SUM_FITS,
    IR_DIFFERENCE_OVERFLOWS,
    IR_DIFFERENCE_FITS,
    IR_ALWAYS,
    IR_NEVER,
} IrCondition;

typedef struct IrTest {
    IrCondition condition;
    IrValue a;
    IrValue b;
} IrTest;

typedef uint32_t IrLabel;

/* Any function of up to IR_MOST_ARGUMENTS integers and pointers. */
typedef void (*IrFunction)(void);

typedef struct IrInstruction {
    uint8_t op;
    uint8_t condition;
    bool cold;
    bool is_erratic; /* a branch that goes either way about as often */
    uint16_t weight; /* how often it is thought to run */
    uint32_t target; /* a label, or the index of a call */
    IrValue result;
    IrValue a;
    IrValue b;
    IrValue c;
} IrInstruction;

typedef struct IrCall {
    IrFunction function;
    IrValue arguments[IR_MOST_ARGUMENTS];
} IrCall;

typedef enum IrResidence {
    IR_ANYWHERE,
    IR_AT_HOME, /* seldom read, so a register would be wasted on it */
    IR_COUNTER, /* the one global that stays in a register from one unit of code to the next */
} IrResidence;

typedef struct IrVariable {
    uint8_t size;
    uint8_t residence;
    int32_t home; /* of a global, from the context */
} IrVariable;

typedef struct Ir {
    ARRAY(IrInstruction) code;
    ARRAY(IrVariable) variables; /* the globals come first */
    ARRAY(IrCall) calls;
    uint32_t global_count;
    uint32_t label_count;
    bool can_gather; /* which a host of HOST_VECTORS can */

    /* Given to each new instruction. Cold code is placed apart, and nothing falls into or out of
     * it. */
    bool cold;
    uint16_t weight;
} Ir;

/* Globals are declared once, before any code, and outlast ir_clear. */
IrValue ir_global(Ir *ir, int32_t home, uint8_t size, IrResidence residence);
void ir_clear(Ir *ir);
void ir_free(Ir *ir);

static inline IrValue ir_u32(uint32_t number)
{
    return (IrValue){.kind = IR_CONSTANT, .size = 4, .variable = IR_NO_VARIABLE, .number = number};
}

static inline IrValue ir_u64(uint64_t number)
{
    return (IrValue){.kind = IR_CONSTANT, .size = 8, .variable = IR_NO_VARIABLE, .number = number};
}

static inline bool ir_is_constant(IrValue value)
{
    return value.kind == IR_CONSTANT;
}

static inline bool ir_is_same(IrValue a, IrValue b)
{
    return a.kind == b.kind && a.variable == b.variable && a.number == b.number;
}

/* Whether the value is a variable, or is addressed by one. */
static inline bool ir_has_variable(IrValue value)
{
    return value.kind > IR_CONSTANT && value.variable != IR_NO_VARIABLE;
}

/* The same number, as an operand of 64 bits. */
static inline IrValue ir_wide(IrValue value)
{
    value.size = 8;
    return value;
}

static inline IrTest ir_not(IrTest test)
{
    return (IrTest){test.condition ^ 1, test.a, test.b};
}

/* `index` is a constant or a variable, and is never negative. */
static inline IrValue ir_memory(int64_t offset, IrValue index, uint8_t scale, uint8_t size)
{
    uint64_t fixed = ir_is_constant(index) ? index.number << scale : 0;

    return (IrValue){IR_MEMORY, size, scale, index.variable, (uint64_t)offset + fixed};
}

/* Other bytes, at a distance from these. */
static inline IrValue ir_beside(IrValue memory, int64_t distance, uint32_t size)
{
    memory.number += (uint64_t)distance;
    memory.size = (uint8_t)size;
    return memory;
}

static inline IrValue ir_pointer(IrValue memory)
{
    memory.kind = IR_POINTER;
    memory.size = 8;
    return memory;
}

/* These fold constants, so the result may be a constant or one of the operands themselves. */
IrValue ir_binary(Ir *ir, IrOp op, IrValue a, IrValue b);
IrValue ir_sum(Ir *ir, IrValue a, IrValue b, uint32_t constant);
IrValue ir_narrow(Ir *ir, IrValue value);
IrValue ir_sign_extend(Ir *ir, IrValue value);
IrValue ir_test(Ir *ir, IrTest test);

IrValue ir_choose(Ir *ir, IrTest test, IrValue if_true, IrValue if_false);

/* The same with a constant that is as wide as `a`. */
static inline IrValue ir_with(Ir *ir, IrOp op, IrValue a, uint64_t b)
{
    return ir_binary(ir, op, a, a.size == 8 ? ir_u64(b) : ir_u32((uint32_t)b));
}

/* IR_ALWAYS or IR_NEVER if the outcome is known, and otherwise the test's own condition. */
IrCondition ir_decide(IrTest test);

/* These give a new temporary. */
IrValue ir_temporary(Ir *ir, uint8_t size); /* with no value yet */
IrValue ir_copy_of(Ir *ir, IrValue value);
IrValue ir_unary(Ir *ir, IrOp op, IrValue a);
IrValue ir_select(Ir *ir, IrTest test, IrValue if_true, IrValue if_false);
IrValue ir_call(Ir *ir, IrOp op, uint8_t result_size, IrCall call);

#define IR_CALL_OF(function, ...) ((IrCall){(IrFunction)(function), {__VA_ARGS__}})

void ir_set(Ir *ir, IrValue variable, IrValue value);
void ir_forget(Ir *ir, IrValue variable);
void ir_store(Ir *ir, IrOp op, IrValue memory, IrValue value);
void ir_block(Ir *ir, IrOp op, IrValue memory, IrValue source, uint32_t length);

IrLabel ir_new_label(Ir *ir);
void ir_place(Ir *ir, IrLabel label);
void ir_branch(Ir *ir, IrTest test, IrLabel label);
void ir_branch_erratically(Ir *ir, IrTest test, IrLabel label);
void ir_jump(Ir *ir, IrLabel label);
void ir_leave(Ir *ir, IrOp op, IrValue value);

/* Moves the instructions from `first` on before all the others. */
void ir_move_to_front(Ir *ir, size_t first);

/* Removes what has no effect, and results that are only copied elsewhere. */
void ir_optimize(Ir *ir);

/* Turns erratic branches around a little arithmetic into conditional moves. */
void ir_flatten(Ir *ir);

/* Lists the variables that an instruction reads, some perhaps twice, and returns how many. */
static inline uint32_t ir_inputs(const Ir *ir, const IrInstruction *instruction,
                                 uint16_t inputs[IR_MOST_ARGUMENTS])
{
    uint32_t count = 0;

    if (instruction->op == IR_CALL || instruction->op == IR_CALL_SYNCED) {
        const IrValue *arguments = ir->calls.items[instruction->target].arguments;

        for (uint32_t i = 0; i < IR_MOST_ARGUMENTS; i++)
            if (ir_has_variable(arguments[i]))
                inputs[count++] = arguments[i].variable;
        return count;
    }
    if (ir_has_variable(instruction->a))
        inputs[count++] = instruction->a.variable;
    if (ir_has_variable(instruction->b))
        inputs[count++] = instruction->b.variable;
    if (ir_has_variable(instruction->c))
        inputs[count++] = instruction->c.variable;
    if (instruction->op == IR_MOVE_IF)
        inputs[count++] = instruction->result.variable;
    return count;
}
