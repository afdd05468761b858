#include "ibm/cpu.h"

#include <string.h>

#include "ibm/interpreter.h"
#include "ibm/interruption.h"
#include "ibm/wiring.h"

static void enter_row(Cpu *cpu, const Instruction *row)
{
    uint8_t first = instruction_first_byte(row);
    uint16_t *entries = cpu->decoded + (first << 8);
    uint16_t entry = (uint16_t)(instruction_id(row) + 1);

    cpu->lengths[first] = (uint8_t)format_length(row->format);
    if (row->opcode <= 0xFF) {
        for (uint32_t second = 0; second < 256; second++)
            entries[second] = entries[second] ? entries[second] : entry;
        return;
    }
    for (uint32_t second = 0; second < 256; second++)
        if (row->opcode == instruction_long_opcode(first, (uint8_t)second))
            entries[second] = entry;
}

static void build_decoder(Cpu *cpu, const Model *model)
{
    for (uint32_t first = 0; first < COUNT_OF(cpu->lengths); first++)
        cpu->lengths[first] = (uint8_t)instruction_length((uint8_t)first);
    for (size_t id = 0; id < INSTRUCTION_COUNT; id++)
        if (ibm_instructions[id].feature & model->features)
            enter_row(cpu, &ibm_instructions[id]);
}

/* What was taken for granted of the TLB lasts as long as its stamp. */
static void follow_stamp(Cpu *cpu)
{
    if (cpu->space_stamp == cpu->space->stamp)
        return;
    cpu->space_stamp = cpu->space->stamp;
    cpu->window.halfwords = 0;
    cpu->assumptions_changed = true;
}

static void enter_space(Cpu *cpu)
{
    bool translating = cpu_in_ec_mode(cpu) && (cpu->psw.system_mask & MASK_TRANSLATION);

    cpu->space = translating ? cpu->virtual_space : cpu->real_space;
    cpu->space_distance = (uint32_t)((uint8_t *)cpu->space - (uint8_t *)cpu->tlb.spaces) / 4;
    cpu->limits = cpu->is_observed ? &cpu->no_limits : &cpu->space->limits[cpu->psw.key];
    cpu->window.halfwords = 0;
    follow_stamp(cpu);
}

static void choose_spaces(Cpu *cpu)
{
    uint32_t format = (cpu->cr[0] & CR0_TRANSLATION_FORMAT) | 1;

    cpu->real_space = tlb_choose(&cpu->tlb, (SpaceName){.prefix = cpu->prefix});
    cpu->virtual_space = tlb_choose(&cpu->tlb, (SpaceName){cpu->prefix, format, cpu->cr[1]});
    enter_space(cpu);
}

void cpu_init(Cpu *cpu, const Model *model)
{
    cpu->model = model;
    cpu->features = model->features;
    cpu->address_mask = model->address_mask;
    build_decoder(cpu, model);
    interpreter_prepare(cpu);
    choose_spaces(cpu);
    timers_init(cpu);
    cpu_connect_channels(cpu, cpu->address);
    cpu_reset(cpu);
}

void cpu_halt(Cpu *cpu)
{
    cpu->state = CPU_STOPPED;
    cpu->interrupt_key = false;
    cpu->timers.interval_pending = false;
    cpu->requests = (Requests){0};
    cpu->checks = (MachineChecks){0};
    cpu->switches.may_step = false;
    cpu->passing_breakpoint = false;
    cpu->reported_loop = false;
    cpu->has_failed_load = false;
}

/* System/360 has no control registers, and behaves as these values say. */
void cpu_reset(Cpu *cpu)
{
    static const uint32_t initial[16] = {
        [0] = CR0_INTERVAL_TIMER | CR0_INTERRUPT_KEY | CR0_EXTERNAL_SIGNALS,
        [2] = 0xFFFFFFFF,
        [14] = 0xC2000000,
        [15] = 512,
    };

    timers_reset(cpu);
    cpu_halt(cpu);
    memcpy(cpu->cr, initial, sizeof initial);
    cpu_set_prefix_trigger(cpu, cpu->switches.uses_alternate);
    cpu_psw_changed(cpu);
}

void cpu_restart(Cpu *cpu)
{
    if (cpu->state != CPU_CHECK_STOPPED) {
        interrupt_restart(cpu);
        cpu->state = CPU_OPERATING;
    }
}

void cpu_save_registers(Cpu *cpu, uint32_t address)
{
    for (uint32_t r = 0; r < 4; r++, address += 8)
        storage_write_number(cpu->storage, address, 8, cpu->fpr[r]);
    for (uint32_t r = 0; r < 16; r += 2, address += 8)
        storage_write_number(cpu->storage, address, 8, cpu_pair(cpu, r));
    for (uint32_t r = 0; r < 16 && cpu_has(cpu, FEATURE_S370); r += 2, address += 8)
        storage_write_number(cpu->storage, address, 8, (uint64_t)cpu->cr[r] << 32 | cpu->cr[r + 1]);
}

/* At absolute addresses, where any other processor can find them. */
void cpu_store_status(Cpu *cpu)
{
    enum {
        SAVED_CPU_TIMER = 216,
        SAVED_CLOCK_COMPARATOR = 224,
        SAVED_PSW = 256,
        SAVED_PREFIX = 264,
    };

    storage_write_number(cpu->storage, SAVED_CPU_TIMER, 8, timers_read_cpu_timer(cpu));
    storage_write_number(cpu->storage, SAVED_CLOCK_COMPARATOR, 8, cpu->timers.comparator);
    storage_write_number(cpu->storage, SAVED_PSW, 8, cpu_psw(cpu));
    storage_write_number(cpu->storage, SAVED_PREFIX, 4, cpu->prefix);
    cpu_save_registers(cpu, LOCATION_SAVED_REGISTERS);
}

static void tell_channels(const Cpu *cpu)
{
    const uint32_t extended_logout_mask = 1U << 29;

    if (cpu->channels)
        channels_serve(cpu->channels, cpu->prefix, cpu->cr[14] & extended_logout_mask);
}

void cpu_connect_channels(Cpu *cpu, uint32_t channel_set)
{
    cpu->channel_set = (uint8_t)channel_set;
    cpu->channels = ibm_system_of(cpu)->channel_sets[channel_set];
    tell_channels(cpu);
    clock_end_slice(&cpu->machine->clock);
}

static void forget_everything(Cpu *cpu)
{
    tlb_flush(&cpu->tlb);
    choose_spaces(cpu);
}

void cpu_set_prefix(Cpu *cpu, uint32_t prefix)
{
    cpu->prefix = prefix;
    forget_everything(cpu);
    tell_channels(cpu);
    if (cpu->timers.running)
        timers_refresh(cpu);
}

/* System/370 has no trigger, and both its wired prefixes are zero. */
void cpu_set_prefix_trigger(Cpu *cpu, bool alternate)
{
    cpu->switches.uses_alternate = alternate;
    cpu_set_prefix(cpu, cpu->switches.prefixes[alternate]);
}

/* Only the protection of low addresses is no part of the name of a space. */
static void follow_controls(Cpu *cpu, uint32_t changed_in_0)
{
    if (changed_in_0 & CR0_LOW_ADDRESS_PROTECTION)
        tlb_flush(&cpu->tlb);
    choose_spaces(cpu);
}

void cpu_exchange(Cpu *seat, Cpu *spare)
{
    uint8_t state[offsetof(Cpu, model)];

    memcpy(state, seat, sizeof state);
    memcpy(seat, spare, sizeof state);
    memcpy(spare, state, sizeof state);
    seat->timers.event->owner = seat;
    spare->timers.event->owner = spare;
    follow_controls(seat, seat->cr[0] ^ spare->cr[0]);
    cpu_psw_changed(seat);
    cpu_psw_changed(spare);
}

static bool is_prefix(const Cpu *cpu, uint32_t prefix)
{
    return prefix % PREFIX_AREA_SIZE == 0 &&
           storage_contains(cpu->storage, prefix, PREFIX_AREA_SIZE);
}

static void walk_surroundings(Cpu *cpu, StateWalk *walk)
{
    STATE_FIELD(walk, cpu, prefix);
    STATE_AT_MOST(walk, cpu, channel_set, ibm_system_of(cpu)->processors.count);
    STATE_FIELD(walk, cpu, direct_out);
    STATE_AT_MOST(walk, &cpu->requests, signals, SIGNALS_EXTERNAL);
    STATE_FIELD(walk, &cpu->requests, malfunction_alerts);
    STATE_FIELD(walk, &cpu->requests, emergency_signals);
    STATE_FIELD(walk, &cpu->requests, has_call);
    STATE_FIELD(walk, &cpu->requests, caller);
    STATE_FIELD(walk, &cpu->checks, pending);
    STATE_FIELD(walk, &cpu->checks, delayed);
    STATE_FIELD(walk, &cpu->checks, failing_address);
    STATE_FIELD(walk, &cpu->switches, is_stepping);
    STATE_FIELD(walk, &cpu->switches, may_step);
    STATE_FIELD(walk, &cpu->switches, stops_timer);
    STATE_FIELD(walk, &cpu->switches, selects_alternate);
    STATE_FIELD(walk, &cpu->switches, uses_alternate);
    STATE_FIELD(walk, &cpu->switches, prefixes);
    state_require(walk,
                  is_prefix(cpu, cpu->prefix) && is_prefix(cpu, cpu->switches.prefixes[0]) &&
                      is_prefix(cpu, cpu->switches.prefixes[1]),
                  "prefix");
}

void cpu_walk_state(Cpu *cpu, StateWalk *walk)
{
    uint64_t psw = cpu_psw(cpu);

    state_bytes(walk, "psw", &psw, sizeof psw);
    STATE_FIELD(walk, cpu, gr);
    STATE_FIELD(walk, cpu, fpr);
    STATE_FIELD(walk, cpu, cr);
    STATE_AT_MOST(walk, cpu, state, CPU_CHECK_STOPPED);
    STATE_FIELD(walk, cpu, load_device);
    STATE_FIELD(walk, cpu, interrupt_key);
    STATE_FIELD(walk, cpu, id);
    walk_surroundings(cpu, walk);
    timers_walk_state(cpu, walk);
    if (!state_is_loading(walk))
        return;
    cpu->passing_breakpoint = false;
    forget_everything(cpu);
    cpu_connect_channels(cpu, cpu->channel_set);
    cpu_load_psw(cpu, psw);
}

uint64_t cpu_psw(const Cpu *cpu)
{
    return psw_pack(&cpu->psw, cpu_in_ec_mode(cpu));
}

void cpu_load_psw(Cpu *cpu, uint64_t psw)
{
    cpu->psw = psw_unpack(psw, (psw >> 48 & PSW_MODE) && cpu_has(cpu, FEATURE_TRANSLATION));
    cpu->psw.address &= cpu->address_mask;
    cpu_psw_changed(cpu);
}

/* The NSSC-II finds a key only when it comes to execute an instruction. */
static bool has_unusable_key(const Cpu *cpu)
{
    return !cpu_has(cpu, FEATURE_PROTECTION) && cpu->psw.key &&
           !((cpu->psw.states & PSW_WAIT) && cpu_has(cpu, FEATURE_NSSC));
}

/* Before EC mode, System/370 had no use for bit 12 ("Removal of USASCII Mode"). */
static bool has_unusable_mode(const Cpu *cpu)
{
    return (cpu->psw.states & PSW_MODE) && !cpu_has(cpu, FEATURE_ASCII_MODE | FEATURE_TRANSLATION);
}

void cpu_psw_changed(Cpu *cpu)
{
    enum {
        EC_MASK_BITS = MASK_PROGRAM_EVENTS | MASK_TRANSLATION | MASK_IO | MASK_EXTERNAL
    };
    const Psw *psw = &cpu->psw;
    bool extended = cpu_in_ec_mode(cpu);

    cpu->is_observed = cpu_is_recording(cpu) || cpu->compare.kind >= COMPARE_STORE;
    enter_space(cpu);
    cpu->psw_is_invalid = (extended && ((psw->system_mask & ~EC_MASK_BITS) || psw->other_bits)) ||
                          has_unusable_key(cpu) || has_unusable_mode(cpu);
    if (cpu->psw_is_invalid || cpu->is_observed || (psw->states & PSW_WAIT) ||
        cpu->model->wiring->is_due(cpu))
        clock_end_slice(&cpu->machine->clock);
}

void cpu_set_control_register(Cpu *cpu, uint32_t number, uint32_t value)
{
    uint32_t changed = cpu->cr[number] ^ value;

    cpu->cr[number] = value;
    if (number <= 1)
        follow_controls(cpu, number == 0 ? changed : 0);
    if (number == 9)
        cpu_psw_changed(cpu);
    if (number == 14)
        tell_channels(cpu);
    if (number == 0 && (changed & (CR0_CLOCK_COMPARATOR | CR0_CPU_TIMER)))
        timers_refresh(cpu);
    if (cpu->model->wiring->is_due(cpu))
        clock_end_slice(&cpu->machine->clock);
}

void cpu_set_storage_key(Cpu *cpu, uint32_t real, uint8_t key)
{
    if (storage_key_is_bad(cpu->storage, real))
        storage_unwatch(cpu->storage, real & ~(uint32_t)BLOCK_MASK, 1, WATCH_BAD_KEY);
    if (cpu->storage->keys[real >> BLOCK_SHIFT] != key) {
        storage_set_key(cpu->storage, real, key);
        cpu_revoke_block(cpu, real, REACH_FETCH);
    }
}

void cpu_revoke_block(Cpu *cpu, uint32_t real, Reach reach)
{
    tlb_revoke(&cpu->tlb, real, reach);
    follow_stamp(cpu);
}

void cpu_forget_table_entries(Cpu *cpu, uint32_t real, uint32_t length)
{
    tlb_forget_entries(&cpu->tlb, real, length);
    follow_stamp(cpu);
}

bool cpu_has_breakpoint(const Cpu *cpu, uint32_t address)
{
    for (size_t i = 0; i < cpu->breakpoints.count; i++)
        if (cpu->breakpoints.items[i] == address)
            return true;
    return false;
}
