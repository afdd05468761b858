/*
 * The translation of one region into IR.
 *
 * A region is made for one environment: a processor with certain banks and modes. So limits, bases,
 * partial words and the register set are all constants. An instruction that meets a rare case
 * leaves the region having done nothing, and the interpreter does it from the start.
 *
 * The counter holds the slice's ticks, and below them the instructions that have been run. Along
 * the usual way nothing is added to it: each place has a known amount that is still owed.
 *
 * Carry and overflow are kept as the minuend of the last addition, and its difference before the
 * end-around borrow.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "jit/ir.h"
#include "univac/translator/graph.h"

enum {
    COUNTED_BITS = 17,
    MOST_TRANSLATED_TICKS = 2 << COUNTED_BITS, /* too few for the count to overflow */
    HELD_REGISTERS = 035,                      /* X0 to A15 and the one after, apart from X0 */
};

/* A key is P, and above it the number of the environment. */
enum {
    ENVIRONMENT_SHIFT = ABSOLUTE_BITS,
    MOST_ENVIRONMENTS = 1 << (32 - ENVIRONMENT_SHIFT),
};

/* Translated code returns the key to go on from, and above it one of these and its own number. */
typedef enum Leaving {
    LEFT_BY_JUMP, /* to a key that has no code */
    LEFT_IN_SEQUENCE,
    LEFT_FOR_BUDGET,
    LEFT_FOR_RARE_CASE,
    LEFT_AFTER_CALL, /* the processor is as the interpreter left it, and the key means nothing */
} Leaving;

enum {
    LEAVING_SHIFT = 32,
    REGION_NUMBER_SHIFT = 36,
};

/* Has the interpreter do the instruction at `address`. Returns P, or this if the code must leave.
 */
typedef uint32_t InterpreterCall(void *context, uint32_t address);
#define MUST_LEAVE UINT32_MAX

/* A word that an operand is in. */
typedef struct Spot {
    bool is_register;
    uint32_t number; /* in the GRS */
    IrValue memory;
} Spot;

/* U, as a value of 32 bits plus a constant. */
typedef struct Sum {
    IrValue value;
    uint32_t constant;
    bool may_wrap; /* it is U only if it is below all ones */
} Sum;

typedef struct SiteLabel {
    IrLabel label;
    bool has_debt;
    int64_t debt;
} SiteLabel;

typedef struct SiteUnit {
    UnivacCpu *cpu;
    Ir *ir;
    SiteGraph *graph;
    uint32_t environment; /* already shifted */
    uint32_t region;
    InterpreterCall *call;
    void *call_context;

    IrValue registers[HELD_REGISTERS];
    IrValue counter;
    IrValue minuend;
    IrValue difference;
    SiteLabel *labels; /* by position */

    /* The current instruction. */
    const SiteNode *node;
    Word code;
    int64_t debt; /* to the counter, before it */
    uint32_t ticks;
    bool has_stepped; /* its index register, which had this value */
    IrValue unstepped;
    IrValue u_field;
    bool is_absolute;
    uint32_t a; /* an address in the GRS */
    IrValue old;
    IrValue value; /* the operand, or U for a shift or a jump */
    IrValue second;
    Part part;
    Spot spots[2];
} SiteUnit;

/* flow.c */
void univac_translate_region(SiteUnit *unit);
Shape univac_shape_of(const UnivacCpu *cpu, Word code);

/* Leaves for the interpreter if the test holds. Only the index register may have been changed. */
void univac_rare_if(SiteUnit *unit, IrTest test);

/* operands.c */
IrValue univac_get(const SiteUnit *unit, uint32_t number);
void univac_put(SiteUnit *unit, uint32_t number, IrValue value);

/* Each of these forms U, steps the index register, and sets `old`. */
void univac_take_u(SiteUnit *unit);
void univac_take_spots(SiteUnit *unit, Reference reference, uint32_t count);
void univac_take_operand(SiteUnit *unit, Reference reference);

IrValue univac_word_at(const SiteUnit *unit, Sum absolute);
IrValue univac_remote_word(SiteUnit *unit); /* of an EX */
IrValue univac_read_spot(SiteUnit *unit, Spot spot, Part part);
void univac_write_spot(SiteUnit *unit, Spot spot, Part part, IrValue value);

/* The sum of two fields of `width` bits, which is less than 64. */
IrValue univac_ones_sum(Ir *ir, IrValue a, IrValue b, uint32_t width);
IrValue univac_stepped(Ir *ir, IrValue index, uint32_t width);

static inline IrValue ir_masked(Ir *ir, IrValue value, uint32_t width)
{
    return ir_with(ir, IR_AND, value, word_ones(width));
}

/* With its sign in the host's. */
static inline IrValue ir_at_top(Ir *ir, IrValue word)
{
    return ir_with(ir, IR_SHIFT_LEFT, word, 64 - WORD_BITS);
}

static inline IrValue ir_complement(Ir *ir, IrValue word)
{
    return ir_with(ir, IR_XOR, word, WORD_MASK);
}

/* A word of copies of the sign. */
static inline IrValue ir_signs(Ir *ir, IrValue word)
{
    IrValue signs = ir_with(ir, IR_SHIFT_RIGHT_SIGNED, ir_at_top(ir, word), 63);

    return ir_with(ir, IR_SHIFT_RIGHT, signs, 64 - WORD_BITS);
}

static inline IrValue ir_magnitude(Ir *ir, IrValue word)
{
    return ir_binary(ir, IR_XOR, word, ir_signs(ir, word));
}

static inline IrTest ir_is_negative(Ir *ir, IrValue word)
{
    return (IrTest){IR_LESS, ir_at_top(ir, word), ir_u64(0)};
}

static inline IrTest ir_is_zero(Ir *ir, IrValue word)
{
    IrValue next = ir_at_top(ir, ir_with(ir, IR_ADD, word, 1));

    return (IrTest){IR_BELOW_OR_EQUAL, next, ir_u64(WORD_BIT(64 - WORD_BITS))};
}
