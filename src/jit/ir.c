#include "jit/ir.h"

#include <stdlib.h>
#include <string.h>

static IrValue new_variable(Ir *ir, IrVariable variable)
{
    IrValue value = {IR_VARIABLE, variable.size, 0, (uint16_t)ir->variables.count, 0};

    ARRAY_PUSH(&ir->variables, variable);
    return value;
}

IrValue ir_global(Ir *ir, int32_t home, uint8_t size, IrResidence residence)
{
    ir->global_count++;
    return new_variable(ir, (IrVariable){size, (uint8_t)residence, home});
}

void ir_clear(Ir *ir)
{
    ir->code.count = 0;
    ir->calls.count = 0;
    ir->variables.count = ir->global_count;
    ir->label_count = 0;
    ir->cold = false;
    ir->weight = 1;
}

void ir_free(Ir *ir)
{
    free(ir->code.items);
    free(ir->variables.items);
    free(ir->calls.items);
}

static IrInstruction *append(Ir *ir, IrOp op, IrValue a, IrValue b)
{
    ARRAY_PUSH(&ir->code, (IrInstruction){.op = (uint8_t)op,
                                          .cold = ir->cold,
                                          .weight = ir->cold ? 0 : ir->weight,
                                          .a = a,
                                          .b = b});
    return &ir->code.items[ir->code.count - 1];
}

static IrValue give_result(Ir *ir, IrInstruction *instruction, uint8_t size)
{
    instruction->result = ir_temporary(ir, size);
    return instruction->result;
}

static uint8_t width_of(IrValue a, IrValue b)
{
    return a.size == 8 || b.size == 8 ? 8 : 4;
}

static IrValue constant(uint64_t number, uint8_t size)
{
    return size == 8 ? ir_u64(number) : ir_u32((uint32_t)number);
}

static int64_t signed_number(IrValue value, uint8_t size)
{
    return size == 8 ? (int64_t)value.number : (int32_t)value.number;
}

/* False for an operation that is not worth folding. */
static bool fold(IrOp op, IrValue a, IrValue b, uint8_t size, uint64_t *result)
{
    uint64_t count = b.number & (8U * size - 1);

    switch (op) {
    case IR_ADD:
        *result = a.number + b.number;
        return true;
    case IR_SUBTRACT:
        *result = a.number - b.number;
        return true;
    case IR_MULTIPLY:
        *result = a.number * b.number;
        return true;
    case IR_SHIFT_RIGHT_SIGNED:
        *result = (uint64_t)(signed_number(a, size) >> count);
        return true;
    case IR_AND:
        *result = a.number & b.number;
        return true;
    case IR_OR:
        *result = a.number | b.number;
        return true;
    case IR_XOR:
        *result = a.number ^ b.number;
        return true;
    case IR_SHIFT_LEFT:
        *result = a.number << count;
        return true;
    case IR_SHIFT_RIGHT:
        *result = a.number >> count;
        return true;
    default:
        return false;
    }
}

static bool is_shift(IrOp op)
{
    return op >= IR_SHIFT_LEFT && op <= IR_SHIFT_RIGHT_SIGNED;
}

static bool is_neutral(IrOp op, IrValue b, uint8_t size)
{
    if (!ir_is_constant(b))
        return false;
    if (op == IR_AND)
        return signed_number(b, size) == -1;
    return b.number == 0 &&
           (op == IR_ADD || op == IR_SUBTRACT || op == IR_OR || op == IR_XOR || is_shift(op));
}

IrValue ir_binary(Ir *ir, IrOp op, IrValue a, IrValue b)
{
    uint8_t size = width_of(a, is_shift(op) ? a : b);
    uint64_t folded;

    if (ir_is_constant(a) && ir_is_constant(b) && fold(op, a, b, size, &folded))
        return constant(folded, size);
    if (ir_is_constant(a) && (op == IR_ADD || (op >= IR_MULTIPLY && op <= IR_XOR)) &&
        !ir_is_constant(b)) {
        IrValue variable = b;

        b = a;
        a = variable;
    }
    if (op == IR_AND && ir_is_constant(b) && b.number == 0)
        return constant(0, size);
    if (a.kind == IR_VARIABLE && is_neutral(op, b, size))
        return size == 8 ? ir_wide(a) : a;
    return give_result(ir, append(ir, op, a, b), size);
}

IrValue ir_sum(Ir *ir, IrValue a, IrValue b, uint32_t constant)
{
    if (ir_is_constant(a))
        return ir_binary(ir, IR_ADD, b, ir_u32((uint32_t)a.number + constant));
    if (ir_is_constant(b))
        return ir_binary(ir, IR_ADD, a, ir_u32((uint32_t)b.number + constant));

    IrInstruction *sum = append(ir, IR_ADD, a, b);

    sum->c = ir_u32(constant);
    return give_result(ir, sum, 4);
}

static IrValue unary(Ir *ir, IrOp op, IrValue a, uint8_t size)
{
    return give_result(ir, append(ir, op, a, (IrValue){0}), size);
}

IrValue ir_unary(Ir *ir, IrOp op, IrValue a)
{
    return unary(ir, op, a, width_of(a, a));
}

IrValue ir_temporary(Ir *ir, uint8_t size)
{
    return new_variable(ir, (IrVariable){.size = size});
}

IrValue ir_copy_of(Ir *ir, IrValue value)
{
    return ir_unary(ir, IR_MOVE, value);
}

/* Whether the last instruction has made this value, by a shift that leaves 32 bits at most. */
static bool is_left_half(const Ir *ir, IrValue value)
{
    if (!ir->code.count || value.variable < ir->global_count)
        return false;

    const IrInstruction *last = &ir->code.items[ir->code.count - 1];

    return last->op == IR_SHIFT_RIGHT && ir_is_same(last->result, value) &&
           ir_is_constant(last->b) && (last->b.number & 32);
}

IrValue ir_narrow(Ir *ir, IrValue value)
{
    if (ir_is_constant(value))
        return ir_u32((uint32_t)value.number);
    if (value.size == 8 && !is_left_half(ir, value))
        return unary(ir, IR_MOVE, value, 4);
    value.size = 4;
    return value;
}

IrValue ir_sign_extend(Ir *ir, IrValue value)
{
    if (ir_is_constant(value))
        return ir_u64((uint64_t)signed_number(value, value.size));
    return unary(ir, IR_SIGN_EXTEND, value, 8);
}

static bool holds(IrTest test)
{
    uint8_t size = width_of(test.a, test.b);
    int64_t a = signed_number(test.a, size);
    int64_t b = signed_number(test.b, size);
    __int128 exact = test.condition < IR_DIFFERENCE_OVERFLOWS ? (__int128)a + b : (__int128)a - b;
    const bool by_pair[] = {
        (a == b),
        (a < b),
        (a > b),
        (test.a.number < test.b.number),
        (test.a.number > test.b.number),
        !(a & b),
    };
    bool overflows = exact != (size == 8 ? (int64_t)exact : (int32_t)exact);

    return (test.condition < IR_SUM_OVERFLOWS ? by_pair[test.condition / 2] : overflows) ^
           (test.condition & 1);
}

IrCondition ir_decide(IrTest test)
{
    if (test.condition >= IR_ALWAYS || !ir_is_constant(test.a) || !ir_is_constant(test.b))
        return test.condition;
    return holds(test) ? IR_ALWAYS : IR_NEVER;
}

static IrInstruction *append_test(Ir *ir, IrOp op, IrTest test)
{
    IrInstruction *instruction = append(ir, op, test.a, test.b);

    instruction->condition = (uint8_t)test.condition;
    return instruction;
}

IrValue ir_test(Ir *ir, IrTest test)
{
    IrCondition known = ir_decide(test);

    if (known >= IR_ALWAYS)
        return ir_u32(known == IR_ALWAYS);
    return give_result(ir, append_test(ir, IR_TEST, test), 4);
}

IrValue ir_select(Ir *ir, IrTest test, IrValue if_true, IrValue if_false)
{
    IrCondition known = ir_decide(test);
    IrValue result =
        unary(ir, IR_MOVE, known == IR_ALWAYS ? if_true : if_false, width_of(if_true, if_false));

    if (known < IR_ALWAYS) {
        IrInstruction *move = append_test(ir, IR_MOVE_IF, test);

        move->result = result;
        move->c = if_true;
    }
    return result;
}

IrValue ir_choose(Ir *ir, IrTest test, IrValue if_true, IrValue if_false)
{
    IrCondition known = ir_decide(test);
    IrValue chosen = known == IR_ALWAYS ? if_true : if_false;

    if (known < IR_ALWAYS)
        return ir_select(ir, test, if_true, if_false);
    return width_of(if_true, if_false) == 8 ? ir_wide(chosen) : chosen;
}

IrValue ir_call(Ir *ir, IrOp op, uint8_t result_size, IrCall call)
{
    IrInstruction *instruction = append(ir, op, (IrValue){0}, (IrValue){0});

    instruction->target = (uint32_t)ir->calls.count;
    ARRAY_PUSH(&ir->calls, call);
    return give_result(ir, instruction, result_size);
}

void ir_set(Ir *ir, IrValue variable, IrValue value)
{
    if (!ir_is_same(variable, value))
        append(ir, IR_MOVE, value, (IrValue){0})->result = variable;
}

void ir_forget(Ir *ir, IrValue variable)
{
    append(ir, IR_FORGET, (IrValue){0}, (IrValue){0})->result = variable;
}

void ir_store(Ir *ir, IrOp op, IrValue memory, IrValue value)
{
    append(ir, op, memory, value);
}

void ir_block(Ir *ir, IrOp op, IrValue memory, IrValue source, uint32_t length)
{
    append(ir, op, memory, source)->c = ir_u32(length);
}

IrLabel ir_new_label(Ir *ir)
{
    return ir->label_count++;
}

void ir_place(Ir *ir, IrLabel label)
{
    append(ir, IR_LABEL, (IrValue){0}, (IrValue){0})->target = label;
}

void ir_jump(Ir *ir, IrLabel label)
{
    append(ir, IR_JUMP, (IrValue){0}, (IrValue){0})->target = label;
}

void ir_branch(Ir *ir, IrTest test, IrLabel label)
{
    IrCondition known = ir_decide(test);

    if (known == IR_ALWAYS)
        ir_jump(ir, label);
    else if (known != IR_NEVER)
        append_test(ir, IR_BRANCH, test)->target = label;
}

void ir_branch_erratically(Ir *ir, IrTest test, IrLabel label)
{
    size_t at = ir->code.count;

    ir_branch(ir, test, label);
    if (ir->code.count > at)
        ir->code.items[at].is_erratic = true;
}

void ir_leave(Ir *ir, IrOp op, IrValue value)
{
    append(ir, op, value, (IrValue){0});
}

void ir_move_to_front(Ir *ir, size_t first)
{
    size_t count = ir->code.count;
    size_t moved = count - first;
    size_t size = sizeof *ir->code.items;

    ir->code.items = memory_reserve(ir->code.items, &ir->code.capacity, count + moved, size);
    memmove(ir->code.items + moved, ir->code.items, count * size);
    memcpy(ir->code.items, ir->code.items + count, moved * size);
}
