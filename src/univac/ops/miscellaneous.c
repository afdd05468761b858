/* Section 5.13, apart from EX and TRA. */
#include "univac/ops/handlers.h"

enum {
    TRAPPED_SET_NANOSECONDS = 1050,
    A_ALTERNATE_LOCK = 4,
    USER_DESIGNATOR_COUNT = 7,
};

/* By their bits in the operand of SPD. LPD cannot change D12. */
static const uint32_t user_designators[USER_DESIGNATOR_COUNT] = {
    D_CHARACTER_MODE, D_QUIET_UNDERFLOW,       D_KEEP_ZERO, D_QUARTER_WORDS, D_SECOND_PAIR,
    D_RESIDUE,        D_ARITHMETIC_INTERRUPTS,
};

HANDLER(load_user_designators)
{
    Word designators = cpu->d;

    for (uint32_t bit = 0; bit < USER_DESIGNATOR_COUNT; bit++) {
        Word designator = user_designators[bit] & ~(uint32_t)D_SECOND_PAIR;

        designators = (designators & ~designator) | (o->address.u >> bit & 1 ? designator : 0);
    }
    univac_set_designators(cpu, designators);
    return INTERRUPT_NONE;
}

HANDLER(store_user_designators)
{
    Word bits = 0;

    for (uint32_t bit = 0; bit < USER_DESIGNATOR_COUNT; bit++)
        bits |= (Word)((cpu->d & user_designators[bit]) != 0) << bit;
    return univac_store_half(cpu, o->address, bits);
}

HANDLER(request)
{
    return raise_with_u(cpu, o, INTERRUPT_REQUEST);
}

HANDLER(invalid)
{
    return raise_with_u(cpu, o, INTERRUPT_INVALID);
}

HANDLER(nothing)
{
    return INTERRUPT_NONE;
}

/* Tests a lock, and changes it unless it is already as wanted or is in a register. */
static UnivacInterrupt change_lock(UnivacCpu *cpu, const Operands *o, bool is_wanted,
                                   bool *was_changeable)
{
    bool is_alternate = field_a(o->code) >= A_ALTERNATE_LOCK;
    Part part = is_alternate ? (Part)PART(0, 15, false) : (Part)PART(30, 6, false);
    Word locked = is_alternate ? part.mask : 1;
    Word word = 0;

    ATTEMPT(univac_read(cpu, o->address, &word));
    *was_changeable = (word >> (is_alternate ? 14 : 30) & 1) != is_wanted;
    if (!*was_changeable || is_register(o->address))
        return INTERRUPT_NONE;
    return write_storage(cpu, o->address, part, is_wanted ? locked : 0);
}

HANDLER(test_and_set)
{
    bool was_free = false;

    ATTEMPT(change_lock(cpu, o, true, &was_free));
    if (was_free)
        return INTERRUPT_NONE;
    univac_spend(cpu, TRAPPED_SET_NANOSECONDS);
    return raise_with_u(cpu, o, INTERRUPT_TEST_AND_SET);
}

HANDLER(test_and_set_skip)
{
    bool was_free = false;

    ATTEMPT(change_lock(cpu, o, true, &was_free));
    return skip_if(cpu, was_free);
}

HANDLER(test_and_clear_skip)
{
    bool was_set = false;

    ATTEMPT(change_lock(cpu, o, false, &was_set));
    return skip_if(cpu, was_set);
}

/* The two areas that Aa describes, each as a count and a first address. */
static UnivacInterrupt move_registers(UnivacCpu *cpu, const Operands *o, bool is_load)
{
    Address address = o->address;

    for (uint32_t low = 0; low < WORD_BITS; low += HALF_BITS) {
        uint32_t first = (uint32_t)word_field(o->old, low + 6, low);

        for (uint32_t i = 0; i < word_field(o->old, low + 15, low + 9); i++) {
            uint32_t number = (first + i) % GRS_SIZE;
            Word word = 0;

            if (is_load) {
                ATTEMPT(read_storage(cpu, address, REFERENCE_READ, &word));
                ATTEMPT(write_register(cpu, number, word));
            } else {
                ATTEMPT(write_storage(cpu, address, WHOLE_WORD, read_register(cpu, number)));
            }
            address = address_after(address, 1);
            univac_spend(cpu, REPEAT_NANOSECONDS);
        }
    }
    return INTERRUPT_NONE;
}

HANDLER(store_registers)
{
    return move_registers(cpu, o, false);
}

HANDLER(load_registers)
{
    return move_registers(cpu, o, true);
}

/* A signed operand counts in ones' complement; an unsigned one wraps within its field. */
HANDLER(increase)
{
    int64_t change = increase_of(o->code);
    Place place = univac_place(cpu, o->code, index_of(cpu, o->code));
    Word old = 0;

    ATTEMPT(univac_read_place(cpu, place, &old));

    Word new = place.part.is_signed ? ones_sum(old, word_of_number(change), WORD_BITS)
                                    : (old + (Word)change) & place.part.mask;

    ATTEMPT(univac_write_place(cpu, place, new));

    bool skips = !word_is_zero(old) && !word_is_zero(new);

    if (change != 0)
        return skip_if(cpu, skips);
    if (skips) /* Appendix C gives ENZ one time */
        skip(cpu);
    return INTERRUPT_NONE;
}
