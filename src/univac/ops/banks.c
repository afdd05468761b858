/* Instructions on bank descriptors (sections 5.10, 5.13.13 and 5.15.9 to 5.15.11). */
#include "univac/ops/handlers.h"

/* A bank's specification is a half word: its table, its BDR and its index. */
enum {
    SPECIFIES_EXECUTIVE_TABLE = 1 << 17,
    SPECIFIED_BDR_SHIFT = 15,
    SPECIFIED_BDR = 3 << SPECIFIED_BDR_SHIFT,
    SPECIFIED_INDEX = 07777,

    USE_COUNT_MASK = 0777,
    SECOND_PAIR_NANOSECONDS = 800,
    PACKET_WORDS = 4, /* of TRA, which mirror GRS 044 to 047 */
    GRS_DESIGNATORS = 044,
};

static uint32_t specification_in(const Word indexes[2], uint32_t bdr)
{
    return bdr < 2 ? word_h1(indexes[bdr]) : word_h2(indexes[bdr - 2]);
}

static void specify(UnivacCpu *cpu, uint32_t bdr, uint32_t specification)
{
    Word *indexes = &cpu->grs[GRS_BANK_INDEXES + bdr % 2];
    uint32_t low = bdr < 2 ? HALF_BITS : 0;

    *indexes = word_with_field(*indexes, low + HALF_BITS - 1, low, specification);
}

static uint32_t naming_bdr(uint32_t specification, uint32_t bdr)
{
    return (specification & (SPECIFIES_EXECUTIVE_TABLE | SPECIFIED_INDEX)) |
           bdr << SPECIFIED_BDR_SHIFT;
}

static Word table_of(const UnivacCpu *cpu, Word user_table, uint32_t specification)
{
    return specification & SPECIFIES_EXECUTIVE_TABLE ? cpu->grs[GRS_EXECUTIVE_TABLE] : user_table;
}

typedef struct Descriptor {
    Word base;
    Word limits; /* with the flags and the use count */
    uint32_t limits_address;
} Descriptor;

static UnivacInterrupt read_descriptor(UnivacCpu *cpu, Word user_table, uint32_t specification,
                                       Descriptor *descriptor)
{
    Address table = {(uint32_t)table_of(cpu, user_table, specification) & ABSOLUTE_MASK, true};
    Address first = address_after(table, 2 * (specification & SPECIFIED_INDEX));
    Address second = address_after(first, 1);

    descriptor->limits_address = second.u;
    ATTEMPT(read_storage(cpu, first, REFERENCE_READ, &descriptor->base));
    return read_storage(cpu, second, REFERENCE_READ, &descriptor->limits);
}

static Bdr bdr_of(Descriptor descriptor)
{
    return univac_bdr_of(descriptor.base, descriptor.limits);
}

/* Adds to a use count, which wraps, and returns the new one. */
static uint32_t count_use(UnivacCpu *cpu, Descriptor descriptor, uint32_t change)
{
    Word limits = cpu->storage->words[descriptor.limits_address];

    limits = word_with_field(limits, 8, 0, limits + change);
    univac_write(cpu->storage, descriptor.limits_address, limits);
    return limits & USE_COUNT_MASK;
}

static Word exchange_uses(UnivacCpu *cpu, Descriptor old, Descriptor new)
{
    uint32_t left = count_use(cpu, old, USE_COUNT_MASK);
    Word faults = count_use(cpu, new, 1) == 0 ? ADDRESSING_COUNT_OVERFLOW : 0;

    if (left == USE_COUNT_MASK)
        faults |= ADDRESSING_COUNT_UNDERFLOW;
    if (left == 0 && (old.limits & DESCRIPTOR_TELL_WHEN_UNUSED))
        faults |= ADDRESSING_COUNT_ZERO;
    return faults;
}

static void base_bank(UnivacCpu *cpu, uint32_t bdr, Descriptor descriptor)
{
    Word designators = cpu->d & ~(Word)(D_GUARD_MODE | univac_protection_bit(bdr));

    if (descriptor.limits & DESCRIPTOR_GUARD_MODE)
        designators |= D_GUARD_MODE;
    if (descriptor.limits & DESCRIPTOR_WRITE_PROTECTED)
        designators |= univac_protection_bit(bdr);
    univac_set_bdr(cpu, bdr, bdr_of(descriptor));
    univac_set_designators(cpu, designators);
}

static Word entry_faults(const UnivacCpu *cpu, uint32_t bdr, Descriptor descriptor, Address target)
{
    const BankWindow *window = univac_window(cpu, target.u);
    bool is_entry = window && window->bdr == bdr && target.u == window->first;
    Word faults = descriptor.limits & DESCRIPTOR_NOT_RESIDENT ? ADDRESSING_RESIDENCY : 0;

    if ((descriptor.limits & DESCRIPTOR_VALIDATE_ENTRY) && !is_entry)
        faults |= ADDRESSING_ENTRY_POINT;
    return faults;
}

static Word table_faults(const UnivacCpu *cpu, uint32_t specification)
{
    Word table = table_of(cpu, cpu->grs[GRS_USER_TABLE], specification);
    Word faults = 0;

    if ((specification & SPECIFIES_EXECUTIVE_TABLE) && !(cpu->d & D_EXECUTIVE_TABLE))
        faults |= ADDRESSING_EXECUTIVE_TABLE;
    if ((specification & SPECIFIED_INDEX) > word_field(table, 35, 24))
        faults |= ADDRESSING_TABLE_LENGTH;
    return faults;
}

/* A fault in the table changes nothing. The others follow the completed instruction. */
static UnivacInterrupt load_bank(UnivacCpu *cpu, const Operands *o, uint32_t bdr)
{
    uint32_t leaving = naming_bdr(specification_in(&cpu->grs[GRS_BANK_INDEXES], bdr), bdr);
    uint32_t coming = naming_bdr(word_h1(o->old), bdr);
    Word faults = table_faults(cpu, coming);

    if (!faults) {
        Descriptor old;
        Descriptor new;

        ATTEMPT(read_descriptor(cpu, cpu->grs[GRS_USER_TABLE], leaving, &old));
        ATTEMPT(read_descriptor(cpu, cpu->grs[GRS_USER_TABLE], coming, &new));
        faults = exchange_uses(cpu, old, new);
        base_bank(cpu, bdr, new);
        faults |= entry_faults(cpu, bdr, new, o->address);
        specify(cpu, bdr, coming);
        *o->a = word_of_halves(leaving, cpu->p);
        jump(cpu, o->address);
    }
    cpu->fault_status = faults | word_of_halves(coming & ~(uint32_t)SPECIFIED_BDR, leaving);
    cpu->fault_address = o->address.u;
    return faults ? INTERRUPT_ADDRESSING : INTERRUPT_NONE;
}

static uint32_t bdr_named_by(Word word)
{
    return (uint32_t)word_field(word, 34, 33);
}

HANDLER(load_bank)
{
    return load_bank(cpu, o, bdr_named_by(o->old));
}

HANDLER(load_i_bank)
{
    return load_bank(cpu, o, univac_preferred_bdr(cpu->d, 0));
}

HANDLER(load_d_bank)
{
    return load_bank(cpu, o, univac_preferred_bdr(cpu->d, 1));
}

static uint32_t indexed_bdr(UnivacCpu *cpu, Word code)
{
    return field_x(code) ? bdr_named_by(cpu->x[field_x(code)]) : 0;
}

HANDLER(load_base)
{
    uint32_t number = indexed_bdr(cpu, o->code);
    Bdr bdr = cpu->bdrs[number];

    bdr.base = word_h2(o->value);
    univac_set_bdr(cpu, number, bdr);
    return INTERRUPT_NONE;
}

HANDLER(load_limits)
{
    uint32_t number = indexed_bdr(cpu, o->code);

    univac_set_bdr(cpu, number, univac_bdr_of(cpu->bdrs[number].base, o->value));
    return INTERRUPT_NONE;
}

HANDLER(load_environment)
{
    Word *indexes = &cpu->grs[GRS_BANK_INDEXES];

    put_pair(indexes, operand_pair(o));
    for (uint32_t bdr = 0; bdr < BDR_COUNT; bdr++) {
        Descriptor descriptor;

        ATTEMPT(read_descriptor(cpu, cpu->grs[GRS_USER_TABLE], specification_in(indexes, bdr),
                                &descriptor));
        univac_set_bdr(cpu, bdr, bdr_of(descriptor));
    }
    return INTERRUPT_NONE;
}

HANDLER(test_address)
{
    uint32_t relative = word_h2(o->old);
    Word packet[PACKET_WORDS];

    for (uint32_t i = 0; i < PACKET_WORDS; i++)
        ATTEMPT(univac_read(cpu, address_after(o->address, i), &packet[i]));
    if (o->address.u == GRS_DESIGNATORS)
        packet[0] = cpu->d;
    for (uint32_t rank = 0; rank < BDR_COUNT; rank++) {
        uint32_t bdr = univac_preferred_bdr(packet[0], rank);
        Descriptor descriptor;

        if (rank == 2)
            univac_spend(cpu, SECOND_PAIR_NANOSECONDS);
        ATTEMPT(read_descriptor(cpu, packet[1], specification_in(&packet[2], bdr), &descriptor));

        BankWindow window = univac_window_of(bdr_of(descriptor));

        if (relative - window.first < window.count) {
            *o->a = (Word)bdr << 33 | ((relative + window.offset) & ABSOLUTE_MASK);
            if (!(descriptor.limits & DESCRIPTOR_WRITE_PROTECTED))
                skip(cpu);
            return INTERRUPT_NONE;
        }
    }
    return put(o->a, 0);
}
