#include "univac/access.h"

#include "univac/characters.h"
#include "univac/system.h"

enum {
    HISTORY_LENGTH = 8
};

#define HALVES PART(0, 36, true), PART(0, 18, false), PART(18, 18, false), PART(0, 18, true)
#define THIRDS PART(18, 18, true), PART(0, 12, true), PART(12, 12, true), PART(24, 12, true)
#define QUARTERS PART(18, 9, false), PART(0, 9, false), PART(9, 9, false), PART(27, 9, false)
#define SIXTHS                                                                    \
    PART(0, 6, false), PART(6, 6, false), PART(12, 6, false), PART(18, 6, false), \
        PART(24, 6, false), PART(30, 6, false)
#define IMMEDIATES PART(0, 18, false), PART(0, 18, true)

/* Figure 4-1. */
const Part univac_parts[2][16] = {
    {HALVES, THIRDS, SIXTHS, IMMEDIATES},
    {HALVES, QUARTERS, SIXTHS, IMMEDIATES},
};

UnivacInterrupt univac_guard_fault(UnivacCpu *cpu, Word status, uint32_t address)
{
    cpu->fault_status = status;
    cpu->fault_address = address;
    return INTERRUPT_GUARD_MODE;
}

UnivacInterrupt univac_absent_fault(UnivacCpu *cpu, uint32_t absolute, Reference reference)
{
    uint32_t fixed = absolute - cpu->system->module_select;

    cpu->fault_status = CHECK_NOT_AVAILABLE | absolute;
    if (reference == REFERENCE_FETCH && fixed - FIRST_INTERRUPT < INTERRUPT_COUNT)
        cpu->fault_status = CHECK_AT_ENTRANCE | CHECK_NOT_AVAILABLE | fixed;
    if (reference == REFERENCE_FETCH)
        cpu->fault_status |= CHECK_ON_FETCH;
    return INTERRUPT_STORAGE_CHECK;
}

static UnivacInterrupt relocate(UnivacCpu *cpu, Address address, Reference reference,
                                uint32_t *absolute)
{
    const BankWindow *window = univac_window(cpu, address.u);

    *absolute = address.u;
    if (address.is_absolute)
        return INTERRUPT_NONE;
    if (!window)
        return univac_guard_fault(cpu, GUARD_LIMITS, address.u);
    if (reference == REFERENCE_WRITE && window->is_protected)
        return univac_guard_fault(cpu, GUARD_WRITE_PROTECTION | (Word)window->bdr << 33, address.u);
    *absolute = (address.u + window->offset) & ABSOLUTE_MASK;
    return INTERRUPT_NONE;
}

/* The instruction is completed before the halt or the interrupt. */
static void match_breakpoint(UnivacCpu *cpu, uint32_t absolute, Reference reference)
{
    if (!(cpu->breakpoint & WORD_BIT(reference)) || absolute != (cpu->breakpoint & ABSOLUTE_MASK))
        return;
    if (cpu->breakpoint & BREAKPOINT_HALTS)
        univac_halt(cpu);
    else
        univac_request(cpu, INTERRUPT_BREAKPOINT, WORD_BIT(reference) | absolute);
}

UnivacInterrupt univac_locate(UnivacCpu *cpu, Address address, Reference reference,
                              uint32_t *absolute)
{
    if (univac_is_locked_out(cpu->d) && ++cpu->locked_references > LONGEST_LOCKOUT)
        return univac_guard_fault(cpu, GUARD_LOCKOUT, address.u);
    ATTEMPT(relocate(cpu, address, reference, absolute));
    if (!univac_has_word(cpu->storage, *absolute))
        return univac_absent_fault(cpu, *absolute, reference);
    if (reference == REFERENCE_FETCH)
        cpu->fetched_from = *absolute;
    match_breakpoint(cpu, *absolute, reference);
    return INTERRUPT_NONE;
}

UnivacInterrupt univac_read(UnivacCpu *cpu, Address address, Word *value)
{
    return read_operand(cpu, address, WHOLE_WORD, value);
}

UnivacInterrupt univac_store(UnivacCpu *cpu, Address address, Word value)
{
    return write_operand(cpu, address, WHOLE_WORD, value);
}

/* Meets the faults that a store would. */
static UnivacInterrupt check_store(UnivacCpu *cpu, Address address)
{
    uint32_t absolute = 0;

    if (!is_register(address))
        return relocate(cpu, address, REFERENCE_WRITE, &absolute);
    if (is_executive_register(address.u) && (cpu->d & D_GUARD_MODE))
        return univac_guard_fault(cpu, GUARD_REGISTER, address.u);
    return INTERRUPT_NONE;
}

UnivacInterrupt univac_store_pair(UnivacCpu *cpu, Address address, Word first, Word second)
{
    ATTEMPT(check_store(cpu, address));
    ATTEMPT(check_store(cpu, address_after(address, 1)));
    ATTEMPT(univac_store(cpu, address, first));
    return univac_store(cpu, address_after(address, 1), second);
}

UnivacInterrupt univac_store_half(UnivacCpu *cpu, Address address, Word value)
{
    if (is_register(address))
        value = part_insert(LOWER_HALF, read_register(cpu, address.u), value);
    return write_operand(cpu, address, LOWER_HALF, value);
}

Place univac_place(UnivacCpu *cpu, Word code, Word *index)
{
    uint32_t j = field_j(code);
    Place place = {.address = {field_u(code), field_i(code)}, .part = cpu->parts[j]};

    if (is_character_operand(cpu->d, code))
        return univac_next_character(code, index, &cpu->r[R_J0 + j - 4]);
    if (index) {
        place.address = address_indexed(*index, code);
        step_by(code, index);
    } else if (j >= J_IMMEDIATE) {
        place.address = (Address){long_immediate(code), false};
    }

    if (j >= J_IMMEDIATE)
        place.kind = PLACE_IMMEDIATE;
    else if (is_register(place.address))
        place = (Place){PLACE_REGISTER, place.address, WHOLE_WORD};
    else
        place.kind = PLACE_STORAGE;
    return place;
}

UnivacInterrupt univac_read_place(UnivacCpu *cpu, Place place, Word *value)
{
    Word word = place.address.u;

    if (place.kind == PLACE_REGISTER)
        word = read_register(cpu, place.address.u);
    else if (place.kind == PLACE_STORAGE)
        ATTEMPT(read_storage(cpu, place.address, REFERENCE_READ, &word));
    *value = part_extract(place.part, word);
    return INTERRUPT_NONE;
}

UnivacInterrupt univac_write_place(UnivacCpu *cpu, Place place, Word value)
{
    if (place.kind == PLACE_IMMEDIATE)
        return check_store(cpu, place.address);
    if (place.kind == PLACE_REGISTER)
        return write_register(cpu, place.address.u, value);
    return write_storage(cpu, place.address, place.part, value);
}

/* Bit 35 of an entry tells one pass through the stack from the next. */
static void note_jump(UnivacCpu *cpu)
{
    uint32_t slot = cpu->history_count % HISTORY_LENGTH;
    Word pass = cpu->history_count < HISTORY_LENGTH ? WORD_SIGN : 0;

    cpu->grs[GRS_JUMP_HISTORY + slot] = pass | cpu->fetched_from;
    cpu->history_count = (cpu->history_count + 1) % (2 * HISTORY_LENGTH);
    if (slot == HISTORY_LENGTH - 1 && (cpu->breakpoint & BREAKPOINT_WHEN_HISTORY_FULL)) {
        cpu->keeps_history = false;
        univac_derive(cpu);
        univac_request(cpu, INTERRUPT_JUMP_HISTORY, 0);
    }
}

void univac_jump(UnivacCpu *cpu, Address target)
{
    const BankWindow *window = target.is_absolute ? NULL : univac_window(cpu, target.u);

    if (window && window >= &cpu->windows[2])
        univac_set_designators(cpu, cpu->d ^ D_SECOND_PAIR);
    if (cpu->keeps_history)
        note_jump(cpu);
    cpu->p = target.u;
    cpu->is_absolute = target.is_absolute;
}
