/* Status switching, storage keys, control registers and clocks. */
#include "ibm/dat.h"
#include "ibm/interruption.h"
#include "ibm/ops/operations.h"

static Exception fetch_doubleword(Cpu *cpu, uint32_t address, uint64_t *value)
{
    TRY(access_require_boundary(address, 8));
    return access_fetch(cpu, address, 8, value);
}

static Exception store_doubleword(Cpu *cpu, uint32_t address, uint64_t value)
{
    TRY(access_require_boundary(address, 8));
    return access_store(cpu, address, 8, value);
}

typedef void DoublewordSetter(Cpu *cpu, uint64_t value);

static Exception set_from_doubleword(Cpu *cpu, uint32_t address, DoublewordSetter *set)
{
    uint64_t value;

    TRY(fetch_doubleword(cpu, address, &value));
    set(cpu, value);
    return EXCEPTION_NONE;
}

/* An invalid PSW is loaded all the same. The NSSC-II finds it only at the next instruction. */
ADDRESS_OPERATION(op_load_psw)
{
    TRY(set_from_doubleword(cpu, address, cpu_load_psw));
    if (!cpu->psw_is_invalid || cpu_has(cpu, FEATURE_NSSC))
        return EXCEPTION_NONE;
    cpu->length = cpu_length_for_invalid_psw(cpu);
    return EXCEPTION_SPECIFICATION;
}

Exception op_set_program_mask(Cpu *cpu, Code code)
{
    uint32_t bits = cpu->gr[code_r1(code)];

    cpu->psw.cc = bits >> 28 & 3;
    cpu->psw.program_mask = bits >> 24 & 15;
    return EXCEPTION_NONE;
}

/* A mask that EC mode does not allow is loaded all the same, and then reported. */
static Exception change_system_mask(Cpu *cpu, uint64_t mask)
{
    cpu->psw.system_mask = (uint8_t)mask;
    cpu_psw_changed(cpu);
    return cpu->psw_is_invalid ? EXCEPTION_SPECIFICATION : EXCEPTION_NONE;
}

ADDRESS_OPERATION(op_set_system_mask)
{
    uint64_t mask;

    if (cpu->cr[0] & CR0_SSM_SUPPRESSION)
        return EXCEPTION_SPECIAL_OPERATION;
    TRY(access_fetch(cpu, address, 1, &mask));
    return change_system_mask(cpu, mask);
}

Exception op_store_then_and_mask(Cpu *cpu, uint32_t address, uint8_t immediate)
{
    TRY(access_store(cpu, address, 1, cpu->psw.system_mask));
    return change_system_mask(cpu, cpu->psw.system_mask & immediate);
}

Exception op_store_then_or_mask(Cpu *cpu, uint32_t address, uint8_t immediate)
{
    TRY(access_store(cpu, address, 1, cpu->psw.system_mask));
    return change_system_mask(cpu, cpu->psw.system_mask | immediate);
}

Exception op_supervisor_call(Cpu *cpu, Code code)
{
    interrupt_supervisor_call(cpu, code_byte(code));
    return EXCEPTION_NONE;
}

Exception op_monitor_call(Cpu *cpu, uint32_t address, uint8_t immediate)
{
    if (immediate > 15)
        return EXCEPTION_SPECIFICATION;
    if (!(cpu->cr[8] & 0x8000U >> immediate))
        return EXCEPTION_NONE;
    cpu_write_low(cpu, LOCATION_MONITOR_CLASS, 2, immediate);
    cpu_write_low(cpu, LOCATION_MONITOR_CODE, 4, address);
    return EXCEPTION_MONITOR_EVENT;
}

static Exception find_block(const Cpu *cpu, uint32_t real, uint32_t *block)
{
    *block = cpu_absolute(cpu, real & ADDRESS_MASK);
    return *block < cpu->storage->size ? EXCEPTION_NONE : EXCEPTION_ADDRESSING;
}

static Exception fetch_key(Cpu *cpu, uint32_t block, uint8_t *key)
{
    *key = cpu->storage->keys[block >> BLOCK_SHIFT];
    if (!storage_key_is_bad(cpu->storage, block))
        return EXCEPTION_NONE;
    cpu->malfunction =
        (Malfunction){CHECK_PROCESSING_DAMAGE | CHECK_KEY_ERROR | CHECK_HAS_ADDRESS, block};
    if (machine_check_would_intervene(cpu))
        return EXCEPTION_PARITY;
    machine_check_raise(cpu, cpu->malfunction);
    return EXCEPTION_NONE;
}

/* The bits of a key that a program can see; the last two only where `recording` is. */
static uint8_t key_bits(const Cpu *cpu, bool recording)
{
    return (uint8_t)(0xF0 | (cpu_has(cpu, FEATURE_FETCH_PROTECTION) ? KEY_FETCH_PROTECTED : 0) |
                     (recording ? KEY_REFERENCED | KEY_CHANGED : 0));
}

Exception op_set_storage_key(Cpu *cpu, uint32_t r1, uint32_t operand)
{
    uint32_t block;

    TRY(access_require_boundary(operand, 16));
    TRY(find_block(cpu, operand, &block));
    cpu_set_storage_key(cpu, block,
                        (uint8_t)cpu->gr[r1] & key_bits(cpu, cpu_has(cpu, FEATURE_TRANSLATION)));
    return EXCEPTION_NONE;
}

Exception op_insert_storage_key(Cpu *cpu, uint32_t r1, uint32_t operand)
{
    uint32_t block;
    uint8_t key;

    TRY(access_require_boundary(operand, 16));
    TRY(find_block(cpu, operand, &block));
    TRY(fetch_key(cpu, block, &key));
    return op_insert_character(cpu, r1, key & key_bits(cpu, cpu_in_ec_mode(cpu)));
}

ADDRESS_OPERATION(op_reset_reference_bit)
{
    uint32_t block;
    uint8_t key;

    TRY(find_block(cpu, address, &block));
    TRY(fetch_key(cpu, block, &key));
    cpu->psw.cc = (uint32_t)(key & (KEY_REFERENCED | KEY_CHANGED)) >> 1;
    cpu_set_storage_key(cpu, block, key & (uint8_t)~KEY_REFERENCED);
    return EXCEPTION_NONE;
}

ADDRESS_OPERATION(op_set_psw_key)
{
    cpu->psw.key = address >> 4 & 15;
    cpu_psw_changed(cpu);
    return EXCEPTION_NONE;
}

Exception op_insert_psw_key(Cpu *cpu, Code code)
{
    (void)code;
    return op_insert_character(cpu, 2, (uint32_t)cpu->psw.key << 4);
}

Exception op_load_control(Cpu *cpu, Code code)
{
    uint32_t values[16];

    memcpy(values, cpu->cr, sizeof values);
    TRY(access_require_boundary(cpu_operand_address(cpu, code, 0), 4));
    TRY(load_registers(cpu, code, values));
    for (uint32_t number = 0; number < 16; number++)
        if (values[number] != cpu->cr[number])
            cpu_set_control_register(cpu, number, values[number]);
    return EXCEPTION_NONE;
}

Exception op_store_control(Cpu *cpu, Code code)
{
    TRY(access_require_boundary(cpu_operand_address(cpu, code, 0), 4));
    return store_registers(cpu, code, cpu->cr);
}

ADDRESS_OPERATION(op_store_cpu_id)
{
    return store_doubleword(cpu, address, cpu->id);
}

/* Where translation fails, R1 receives the address of the table entry that stopped it. */
Exception op_load_real_address(Cpu *cpu, uint32_t r1, uint32_t address)
{
    Translation walk = dat_translate(cpu, address);

    if (walk.exception == EXCEPTION_SEGMENT_TRANSLATION) {
        cpu->gr[r1] = walk.segment_entry;
        cpu->psw.cc = walk.beyond_table ? 3 : 1;
    } else if (walk.exception == EXCEPTION_PAGE_TRANSLATION) {
        cpu->gr[r1] = walk.page_entry;
        cpu->psw.cc = walk.beyond_table ? 3 : 2;
    } else {
        TRY(walk.exception);
        cpu->gr[r1] = walk.real;
        cpu->psw.cc = 0;
    }
    return EXCEPTION_NONE;
}

/* The TLB follows the tables by itself (ibm/tlb.h), so it holds nothing to purge. */
Exception op_purge_tlb(Cpu *cpu, Code code)
{
    (void)cpu;
    (void)code;
    return EXCEPTION_NONE;
}

static void set_clock(Cpu *cpu, uint64_t value)
{
    cpu->psw.cc = cpu->tod->state == TOD_NOT_OPERATIONAL ? 3 : cpu->tod->is_secure;
    if (cpu->psw.cc == 0)
        timers_set_tod(cpu, value);
}

ADDRESS_OPERATION(op_set_clock)
{
    return set_from_doubleword(cpu, address, set_clock);
}

ADDRESS_OPERATION(op_store_clock)
{
    TodState state = cpu->tod->state;

    TRY(access_store(cpu, address, 8, state == TOD_NOT_OPERATIONAL ? 0 : timers_read_tod(cpu)));
    cpu->psw.cc = state;
    return EXCEPTION_NONE;
}

ADDRESS_OPERATION(op_set_clock_comparator)
{
    return set_from_doubleword(cpu, address, timers_set_comparator);
}

ADDRESS_OPERATION(op_store_clock_comparator)
{
    return store_doubleword(cpu, address, cpu->timers.comparator);
}

ADDRESS_OPERATION(op_set_cpu_timer)
{
    return set_from_doubleword(cpu, address, timers_set_cpu_timer);
}

ADDRESS_OPERATION(op_store_cpu_timer)
{
    return store_doubleword(cpu, address, timers_read_cpu_timer(cpu));
}
