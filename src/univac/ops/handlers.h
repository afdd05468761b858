/* Every handler that univac/instructions.def names. The commonest are defined in line. */
#pragma once

#include "univac/ops/fixed.h"
#include "univac/ops/jump.h"
#include "univac/ops/shift.h"
#include "univac/ops/test.h"
#include "univac/ops/transfer.h"

/* repeat.c */
HANDLER(block_transfer);
HANDLER(search_equal);
HANDLER(search_unequal);
HANDLER(search_not_greater);
HANDLER(search_greater);
HANDLER(search_within);
HANDLER(search_not_within);
HANDLER(search_not_above);
HANDLER(search_above);

/* floating.c */
HANDLER(float_add);
HANDLER(float_subtract);
HANDLER(double_float_add);
HANDLER(double_float_subtract);
HANDLER(float_multiply);
HANDLER(double_float_multiply);
HANDLER(float_divide);
HANDLER(double_float_divide);
HANDLER(unpack);
HANDLER(double_unpack);
HANDLER(convert);
HANDLER(double_convert);
HANDLER(expand);
HANDLER(compress);
HANDLER(difference_magnitude);
HANDLER(difference);

/* banks.c */
HANDLER(load_bank);
HANDLER(load_i_bank);
HANDLER(load_d_bank);
HANDLER(load_base);
HANDLER(load_limits);
HANDLER(load_environment);
HANDLER(test_address);

/* miscellaneous.c */
HANDLER(load_user_designators);
HANDLER(store_user_designators);
HANDLER(request);
HANDLER(invalid);
HANDLER(nothing);
HANDLER(test_and_set);
HANDLER(test_and_set_skip);
HANDLER(test_and_clear_skip);
HANDLER(store_registers);
HANDLER(load_registers);
HANDLER(increase);

/* executive.c */
HANDLER(allow_interrupts);
HANDLER(prevent_interrupts);
HANDLER(load_dayclock);
HANDLER(enable_dayclock);
HANDLER(disable_dayclock);
HANDLER(select_dayclock);
HANDLER(select_locations);
HANDLER(load_breakpoint);
HANDLER(store_identity);
HANDLER(load_quantum);
HANDLER(store_quantum);
HANDLER(load_designators);
HANDLER(store_designators);
HANDLER(user_return);
HANDLER(reset_recovery);
HANDLER(toggle_path);
HANDLER(store_status);
HANDLER(interrupt_processor);
HANDLER(diagnose_a);
HANDLER(diagnose_b);
HANDLER(input_output);

/* move.c */
HANDLER(move_bytes);
HANDLER(move_translated);
HANDLER(compare_bytes);
HANDLER(compare_translated);

/* decimal.c */
HANDLER(add_bytes);
HANDLER(subtract_bytes);

/* edit.c */
HANDLER(edit);

/* integer_text.c */
HANDLER(bytes_to_integer);
HANDLER(bytes_to_double_integer);
HANDLER(integer_to_bytes);
HANDLER(double_integer_to_bytes);

/* float_text.c */
HANDLER(bytes_to_float);
HANDLER(bytes_to_double_float);
HANDLER(float_to_bytes);
HANDLER(double_float_to_bytes);
