/* Block transfer and the searches, which repeat under the count in R1 (sections 5.3.8 and 5.6). */
#include "univac/ops/handlers.h"

enum {
    F_MASKED_SEARCH = 071
};

/* Either zero ends a repeat before it has begun, and is left as +0. */
static bool has_count(UnivacCpu *cpu)
{
    Word *count = &cpu->r[R_REPEAT_COUNT];

    if (word_h2(*count) == HALF_MASK)
        *count -= HALF_MASK;
    return word_h2(*count) != 0;
}

static void count_pass(UnivacCpu *cpu)
{
    Word *count = &cpu->r[R_REPEAT_COUNT];

    *count = word_with_field(*count, 17, 0, word_h2(*count) - 1);
    univac_spend(cpu, REPEAT_NANOSECONDS);
}

/* Each address is formed before either index is stepped, in case both are one register. */
static UnivacInterrupt transfer_word(UnivacCpu *cpu, const Operands *o)
{
    Word target_index = *o->a;
    Word *j = &cpu->r[R_J0 + field_j(o->code) % 4];
    Word old_j = *j;
    Place source = univac_place(cpu, o->code, index_of(cpu, o->code));
    Word value = 0;

    *j = old_j;

    Place target = univac_place(cpu, o->code, &target_index);

    *o->a = target_index;
    if (source.kind == PLACE_IMMEDIATE)
        return INTERRUPT_NONE;
    ATTEMPT(univac_read_place(cpu, source, &value));
    return univac_write_place(cpu, target, value);
}

HANDLER(block_transfer)
{
    for (bool is_first = true; has_count(cpu); is_first = false) {
        if (!is_first)
            ATTEMPT(pause_if_due(cpu, o));
        if (field_x(o->code))
            ATTEMPT(transfer_word(cpu, o));
        count_pass(cpu);
    }
    return INTERRUPT_NONE;
}

typedef enum Sought {
    SOUGHT_EQUAL,
    SOUGHT_GREATER,
    SOUGHT_ABOVE,
    SOUGHT_WITHIN,
} Sought;

static bool is_sought(Sought sought, Word value, Word low, Word high)
{
    switch (sought) {
    case SOUGHT_EQUAL:
        return value == low;
    case SOUGHT_GREATER:
        return is_greater(value, low);
    case SOUGHT_ABOVE:
        return value > low;
    default:
        return is_within(value, low, high);
    }
}

static UnivacInterrupt read_next(UnivacCpu *cpu, Word code, Word *value)
{
    if (field_f(code) == F_MASKED_SEARCH)
        return univac_read(cpu, address_of(cpu, code), value);
    return univac_read_place(cpu, univac_place(cpu, code, index_of(cpu, code)), value);
}

/* The A registers are read once, in the initial stage. */
static UnivacInterrupt search(UnivacCpu *cpu, const Operands *o, Sought sought, bool is_wanted)
{
    Word mask = field_f(o->code) == F_MASKED_SEARCH ? cpu->r[R_MASK] : WORD_MASK;
    Word *limits = cpu->repeat.kept;

    if (!o->is_resumed) {
        limits[0] = o->a[0] & mask;
        limits[1] = o->a[1] & mask;
    }
    for (bool is_first = true; has_count(cpu); is_first = false) {
        Word value = 0;

        if (!is_first)
            ATTEMPT(pause_if_due(cpu, o));
        ATTEMPT(read_next(cpu, o->code, &value));
        count_pass(cpu);
        if (is_sought(sought, value & mask, limits[0], limits[1]) == is_wanted) {
            skip(cpu);
            break;
        }
    }
    return INTERRUPT_NONE;
}

HANDLER(search_equal)
{
    return search(cpu, o, SOUGHT_EQUAL, true);
}

HANDLER(search_unequal)
{
    return search(cpu, o, SOUGHT_EQUAL, false);
}

HANDLER(search_not_greater)
{
    return search(cpu, o, SOUGHT_GREATER, false);
}

HANDLER(search_greater)
{
    return search(cpu, o, SOUGHT_GREATER, true);
}

HANDLER(search_within)
{
    return search(cpu, o, SOUGHT_WITHIN, true);
}

HANDLER(search_not_within)
{
    return search(cpu, o, SOUGHT_WITHIN, false);
}

HANDLER(search_not_above)
{
    return search(cpu, o, SOUGHT_ABOVE, false);
}

HANDLER(search_above)
{
    return search(cpu, o, SOUGHT_ABOVE, true);
}
