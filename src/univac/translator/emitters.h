/*
 * An emitter writes the IR of an instruction whose operands are ready in the unit. It has the name
 * of the instruction's handler, which defines what it must do.
 */
#pragma once

#include "univac/translator/unit.h"

typedef void Action(SiteUnit *unit);

/* The same for an instruction that then skips or jumps if the test holds. */
typedef IrTest Condition(SiteUnit *unit);

#define ACTION(name) void univac_emit_##name(SiteUnit *unit)
#define CONDITION(name) IrTest univac_emit_##name(SiteUnit *unit)

void univac_put_pair(SiteUnit *unit, IrValue high, IrValue low);
void univac_put_modifier(SiteUnit *unit, uint32_t number, IrValue value);

/* emit_data.c */
ACTION(nothing);
ACTION(load);
ACTION(load_r);
ACTION(load_negative);
ACTION(load_magnitude);
ACTION(load_negative_magnitude);
ACTION(load_modifier);
ACTION(load_increment);
ACTION(double_load);
ACTION(double_load_negative);
ACTION(store);
ACTION(store_negative);
ACTION(store_magnitude);
ACTION(store_constant);
ACTION(double_store);
ACTION(or);
ACTION(xor);
ACTION(and);
ACTION(masked_load);
ACTION(add);
ACTION(subtract);
ACTION(add_magnitude);
ACTION(subtract_magnitude);
ACTION(add_upper);
ACTION(subtract_upper);
ACTION(add_halves);
ACTION(subtract_halves);
ACTION(multiply_single);
ACTION(multiply);
ACTION(divide);
ACTION(float_add);
ACTION(float_subtract);
ACTION(float_multiply);
ACTION(float_divide);

/* emit_shift.c */
ACTION(rotate_right);
ACTION(rotate_left);
ACTION(shift_right);
ACTION(shift_left);
ACTION(shift_signed);
ACTION(double_rotate_right);
ACTION(double_rotate_left);
ACTION(double_shift_right);
ACTION(double_shift_left);
ACTION(double_shift_signed);
CONDITION(jump_negative_shift);
CONDITION(jump_positive_shift);

/* emit_control.c */
CONDITION(test_odd);
CONDITION(test_even);
CONDITION(test_modifier);
CONDITION(test_zero);
CONDITION(test_nonzero);
CONDITION(test_equal);
CONDITION(test_unequal);
CONDITION(test_greater);
CONDITION(test_not_greater);
CONDITION(test_within);
CONDITION(test_not_within);
CONDITION(test_negative);
CONDITION(test_positive);
CONDITION(double_test_equal);
CONDITION(increase);
ACTION(store_location);
ACTION(link);
ACTION(jump_key);
CONDITION(jump_and_decrement);
CONDITION(double_jump_zero);
CONDITION(jump_zero);
CONDITION(jump_nonzero);
CONDITION(jump_negative);
CONDITION(jump_positive);
CONDITION(jump_odd);
CONDITION(jump_even);
CONDITION(jump_modifier);
CONDITION(jump_carry);
CONDITION(jump_no_carry);
CONDITION(jump_overflow);
CONDITION(jump_no_overflow);
