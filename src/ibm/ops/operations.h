/*
 * The handlers that the instruction table names. Each has the type that its row's operand column
 * asks for. By the time one is called, the instruction address has been advanced, privilege and
 * register numbers have been checked, and a fetched operand has been fetched.
 */
#pragma once

#include "ibm/access.h"
#include "ibm/ops/branch.h"
#include "ibm/ops/fixed.h"
#include "ibm/ops/logical.h"

typedef Exception WordOperation(Cpu *cpu, uint32_t r1, uint32_t operand);
typedef Exception ImmediateOperation(Cpu *cpu, uint32_t address, uint8_t immediate);
typedef Exception FieldOperation(Cpu *cpu, Field first, Field second);
typedef Exception CodeOperation(Cpu *cpu, Code code);

/* `precision` is HFP_SHORT or HFP_LONG, and the operand has been cut to it. */
typedef Exception FloatOperation(Cpu *cpu, uint32_t r1, uint64_t operand, uint64_t precision);

/* ops/fields.c */
FieldOperation op_move, op_move_numerics, op_move_zones, op_move_inverse, op_compare_field,
    op_and_field, op_or_field, op_xor_field, op_translate, op_translate_and_test, op_edit,
    op_edit_and_mark;

/* ops/long.c */
CodeOperation op_move_long, op_compare_long;

/* ops/decimal.c */
FieldOperation op_add_decimal, op_subtract_decimal, op_zero_and_add, op_compare_decimal,
    op_multiply_decimal, op_divide_decimal, op_pack, op_unpack, op_move_with_offset;
CodeOperation op_shift_and_round;

/* ops/floating.c */
FloatOperation op_float_load, op_float_load_and_test, op_float_complement, op_float_positive,
    op_float_negative, op_float_add, op_float_add_unnormal, op_float_subtract,
    op_float_subtract_unnormal, op_float_compare, op_float_halve, op_float_multiply,
    op_float_divide;
CodeOperation op_float_store;

/* ops/extended.c */
CodeOperation op_extended_add, op_extended_subtract, op_extended_multiply, op_round_to_long,
    op_round_to_short;
FloatOperation op_multiply_to_extended;

/* ops/control.c */
WordOperation op_load_psw, op_set_system_mask, op_set_storage_key, op_insert_storage_key,
    op_store_cpu_id, op_set_psw_key, op_load_real_address, op_reset_reference_bit, op_set_clock,
    op_store_clock, op_set_clock_comparator, op_store_clock_comparator, op_set_cpu_timer,
    op_store_cpu_timer;
CodeOperation op_set_program_mask, op_supervisor_call, op_diagnose, op_load_control,
    op_store_control, op_insert_psw_key, op_purge_tlb;
ImmediateOperation op_monitor_call, op_store_then_and_mask, op_store_then_or_mask;

/* ops/multiprocessing.c */
WordOperation op_set_prefix, op_store_prefix, op_store_cpu_address, op_connect_channel_set,
    op_disconnect_channel_set;
CodeOperation op_signal_processor;
ImmediateOperation op_write_direct, op_read_direct;

/* ops/facility.c */
CodeOperation op_invalidate_page, op_test_protection, op_decline_assist, op_trace_assist,
    op_obtain_local_lock, op_release_local_lock, op_obtain_cms_lock, op_release_cms_lock;

/* ops/io.c */
WordOperation op_start_io, op_start_io_fast, op_test_io, op_clear_io, op_halt_io, op_halt_device,
    op_test_channel, op_store_channel_id;

static inline uint32_t kernel_options(const Cpu *cpu)
{
    return cpu_in_ascii_mode(cpu) ? KERNEL_ASCII : 0;
}

/* For a kernel that leaves the condition code alone and refuses nothing. */
static inline Exception combine_fields(Cpu *cpu, Field first, Field second, Kernel *kernel)
{
    return access_combine(cpu, first, second, &(KernelCall){kernel, kernel_options(cpu), 0});
}

/* Defines a handler that has no use for R1. */
#define ADDRESS_OPERATION(name) \
    Exception name(Cpu *cpu, uint32_t r1 __attribute__((unused)), uint32_t address)
