/*
 * The emitters that the instruction table names. Each has the type that its row's operand column
 * asks for, and matches the handler of the same name in ibm/ops/.
 */
#pragma once

#include "ibm/translator/unit.h"

typedef void WordEmitter(Unit *unit, uint32_t r1, IrValue operand);
typedef void ImmediateEmitter(Unit *unit, IrValue address, IrValue immediate);
typedef void FieldEmitter(Unit *unit, const UnitField fields[2]);
typedef void FloatEmitter(Unit *unit, uint32_t r1, IrValue operand, uint64_t precision);
typedef void CodeEmitter(Unit *unit, Code code);

/* emit_fixed.c */
WordEmitter emit_load, emit_load_and_test, emit_load_complement, emit_load_positive,
    emit_load_negative, emit_add, emit_subtract, emit_add_logical, emit_subtract_logical,
    emit_compare, emit_multiply, emit_multiply_halfword, emit_divide, emit_store,
    emit_store_halfword, emit_shift_left, emit_shift_right, emit_shift_left_double,
    emit_shift_right_double;
CodeEmitter emit_load_multiple, emit_store_multiple;

/* Of signed numbers of 64 bits. The divisor is neither 0 nor -1. */
IrValue unit_quotient(Unit *unit, IrValue dividend, IrValue divisor);
IrValue unit_narrow_or_slow(Unit *unit, IrValue number);

/* emit_logical.c */
WordEmitter emit_compare_logical, emit_and_word, emit_or_word, emit_xor_word, emit_insert_character,
    emit_store_character, emit_shift_left_logical, emit_shift_right_logical, emit_shift_left_pair,
    emit_shift_right_pair;
ImmediateEmitter emit_move_immediate, emit_compare_immediate, emit_and_immediate, emit_or_immediate,
    emit_xor_immediate, emit_test_under_mask;
CodeEmitter emit_insert_under_mask, emit_store_under_mask, emit_compare_under_mask;

/* emit_fields.c */
FieldEmitter emit_move, emit_move_numerics, emit_move_zones, emit_compare_field, emit_and_field,
    emit_or_field, emit_xor_field, emit_translate, emit_translate_and_test;

/* emit_decimal.c */
FieldEmitter emit_add_decimal, emit_subtract_decimal, emit_zero_and_add, emit_compare_decimal,
    emit_multiply_decimal, emit_divide_decimal;
CodeEmitter emit_shift_and_round;
WordEmitter emit_convert_to_binary, emit_convert_to_decimal;

/* emit_zoned.c */
FieldEmitter emit_pack, emit_unpack, emit_move_with_offset, emit_edit, emit_edit_and_mark;

/* emit_floating.c. A short number is a value of 32 bits. */
FloatEmitter emit_float_load, emit_float_load_and_test, emit_float_complement, emit_float_positive,
    emit_float_negative, emit_float_add, emit_float_subtract, emit_float_compare, emit_float_halve,
    emit_float_multiply, emit_float_divide, emit_float_add_unnormal, emit_float_subtract_unnormal;
CodeEmitter emit_float_store;

IrValue unit_float(Unit *unit, uint32_t r, uint64_t precision);

/* emit_branch.c. The target of an RR branch whose R2 field is zero is IR_NOTHING. */
WordEmitter emit_branch_on_condition, emit_branch_and_link, emit_branch_and_save,
    emit_branch_on_count;
CodeEmitter emit_branch_on_index_high, emit_branch_on_index_low;

/* emit_control.c */
CodeEmitter emit_purge_tlb;

/* The first operand, to be stored in, and the second, to be fetched. */
typedef struct Reached {
    IrValue first;
    IrValue second;
} Reached;

static inline Reached reach_both(Unit *unit, const UnitField fields[2], Access first_access)
{
    IrValue first = unit_reach(unit, fields[0], first_access);

    return (Reached){first, unit_reach(unit, fields[1], ACCESS_FETCH)};
}

static inline IrValue emit_kernel(Unit *unit, Kernel *kernel, const UnitField fields[2])
{
    Reached reached = reach_both(unit, fields, ACCESS_STORE);

    return unit_call_kernel(unit, kernel, reached.first, reached.second, fields);
}

/* Puts an address that TRANSLATE AND TEST or EDIT AND MARK has found into register 1. */
static inline void mark_address(Unit *unit, IrValue field, IrValue place)
{
    IrValue address = ir_binary(unit->ir, IR_ADD, field, place);

    unit_insert(unit, 1, ir_with(unit->ir, IR_AND, address, unit->cpu->model->scan_mask),
                ADDRESS_MASK);
}

/* A kernel that refuses has stored nothing, so the interpreter can start afresh. */
static inline IrValue unless_refused(Unit *unit, IrValue result)
{
    unit_slow_if(unit, (IrTest){IR_SHARE_A_BIT, result, ir_u32(KERNEL_REFUSED)});
    return result;
}

/* The length of a field if it is constant and at most `longest`; else 0. */
static inline uint32_t short_length(UnitField field, uint32_t longest)
{
    return ir_is_constant(field.length) && field.length.number <= longest
               ? (uint32_t)field.length.number
               : 0;
}

static inline IrValue shift_count(Unit *unit, IrValue address)
{
    return ir_binary(unit->ir, IR_AND, address, ir_u32(63));
}

/* Whether a shift of 32 bits will do for this count. */
static inline bool is_short_shift(IrValue count)
{
    return ir_is_constant(count) && count.number < 32;
}
