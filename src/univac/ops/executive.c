/* The Executive's instructions (section 5.15), apart from those on bank descriptors. */
#include <string.h>

#include "univac/clocks.h"
#include "univac/ops/handlers.h"

enum {
    CLEAR_HISTORY_NANOSECONDS = 200,
    GRS_DIAGNOSIS = 062,
    CPU_NUMBER_MASK = MOST_UNIVAC_CPUS - 1,
    IO_ADDRESS_MASK = 037777,

    REVISION = 06060,     /* "00" in Fieldata */
    ALL_FEATURES = 01600, /* four processors, byte instructions and floating point */
};

/* Bits of SIL's operand that together activate a module select register. */
#define ACTIVATES_MSR (WORD_BIT(25) | WORD_BIT(24))

/* In a status word (Figure 2-1). */
#define NEXT_LOAD_PATH WORD_BIT(27)

HANDLER(allow_interrupts)
{
    univac_set_designators(cpu, cpu->d | D_ALLOW_INTERRUPTS);
    jump(cpu, o->address);
    return INTERRUPT_NONE;
}

HANDLER(prevent_interrupts)
{
    univac_set_designators(cpu, cpu->d & ~(Word)D_ALLOW_INTERRUPTS);
    jump(cpu, o->address);
    return INTERRUPT_NONE;
}

HANDLER(load_dayclock)
{
    cpu->loads_dayclock = true;
    univac_dayclocks_changed(cpu->system);
    return INTERRUPT_NONE;
}

HANDLER(enable_dayclock)
{
    cpu->dayclock_is_enabled = true;
    univac_dayclocks_changed(cpu->system);
    return INTERRUPT_NONE;
}

HANDLER(disable_dayclock)
{
    cpu->dayclock_is_enabled = false;
    univac_dayclocks_changed(cpu->system);
    return INTERRUPT_NONE;
}

HANDLER(select_dayclock)
{
    cpu->system->dayclock_cpu = o->address.u & CPU_NUMBER_MASK;
    univac_dayclocks_changed(cpu->system);
    return INTERRUPT_NONE;
}

/* Only the register of the half that is on the load path affects the fixed addresses. */
HANDLER(select_locations)
{
    uint32_t base = (uint32_t)word_field(o->value, 23, 16) << 16;
    uint32_t *active = &cpu->system->module_select;

    if ((o->value & ACTIVATES_MSR) == ACTIVATES_MSR && !((base ^ *active) & UPPER_HALF))
        *active = base;
    return INTERRUPT_NONE;
}

/* Any setting activates the jump history (section 5.15.6). A word of zeros sets nothing. */
HANDLER(load_breakpoint)
{
    cpu->breakpoint = o->value;
    cpu->keeps_history = o->value != 0;
    if (o->value & BREAKPOINT_CLEARS_HISTORY) {
        memset(&cpu->grs[GRS_JUMP_HISTORY], 0, (GRS_R0 - GRS_JUMP_HISTORY) * sizeof(Word));
        cpu->history_count = 0;
        univac_spend(cpu, CLEAR_HISTORY_NANOSECONDS);
    }
    univac_derive(cpu);
    return INTERRUPT_NONE;
}

HANDLER(store_identity)
{
    Word serial = word_field(cpu->system->options.serial_number, 11, 0);

    return univac_store(cpu, o->address,
                        serial << 24 | REVISION << 12 | ALL_FEATURES | cpu->number);
}

HANDLER(load_quantum)
{
    univac_set_quantum(cpu, o->value);
    return INTERRUPT_NONE;
}

HANDLER(store_quantum)
{
    return univac_store(cpu, o->address, univac_quantum(cpu));
}

HANDLER(load_designators)
{
    univac_set_designators(cpu, o->value);
    return INTERRUPT_NONE;
}

HANDLER(store_designators)
{
    return univac_store(cpu, o->address, cpu->d);
}

HANDLER(user_return)
{
    Address target = {.is_absolute = word_is_negative(o->value)};

    univac_set_designators(cpu, o->second);
    jump(cpu, address_after(target, (uint32_t)o->value));
    return INTERRUPT_NONE;
}

HANDLER(reset_recovery)
{
    univac_restart_recovery(cpu->system);
    return INTERRUPT_NONE;
}

HANDLER(toggle_path)
{
    cpu->system->next_load_path = !cpu->system->next_load_path;
    return INTERRUPT_NONE;
}

HANDLER(store_status)
{
    const UnivacSystem *system = cpu->system;
    Word first = system->options.system_status[0];

    return univac_store_pair(cpu, o->address, first ^ (system->next_load_path ? NEXT_LOAD_PATH : 0),
                             system->options.system_status[1]);
}

HANDLER(interrupt_processor)
{
    UnivacCpu *target = &cpu->system->cpus[o->address.u & CPU_NUMBER_MASK];

    if (target->state != UNIVAC_OFFLINE)
        univac_request(target, INTERRUPT_INTERPROCESSOR, cpu->number);
    return INTERRUPT_NONE;
}

/* Section 5.15.20 gives what a sound arithmetic section leaves, but not how it gets there. */
HANDLER(diagnose_a)
{
    return put_pair(&cpu->grs[GRS_DIAGNOSIS], double_of(0000372706711, 0256171354400));
}

HANDLER(diagnose_b)
{
    return put_pair(&cpu->grs[GRS_DIAGNOSIS], double_of(0771177117711, 0777777776677));
}

/* The I/O unit reads the order from the channel address word (section 6.3.4). */
HANDLER(input_output)
{
    Address caw = {cpu->system->module_select + FIXED_CAW + 4 * cpu->number, true};
    Word order = (Word)field_j(o->code) << 26 | (o->address.u & IO_ADDRESS_MASK);
    bool takes_all = field_j(o->code) == univac_instructions[UNIVAC_LCR].j;

    ATTEMPT(univac_store_pair(cpu, caw, order, takes_all ? o->old : o->old & ABSOLUTE_MASK));

    Word condition = univac_io_execute(cpu->system->io, cpu->number);

    *o->a = word_with_field(*o->a, 35, 30, condition << 4);
    return skip_if(cpu, condition == 0);
}
