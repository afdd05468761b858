/* EDIT (section 5.14.5). Table 5-7 gives its state, which is all in the staging registers. */
#include "univac/ops/strings.h"

enum {
    SOURCE,
    RECEIVER,
    CONTROL,
    FIELD_START, /* only a J register */
};

/* The first quarter of SR1. */
#define IS_SIGNIFICANT WORD_BIT(34)
#define IS_TRAILING WORD_BIT(33)
#define IS_NEGATIVE WORD_BIT(32)
#define IS_NONZERO WORD_BIT(31)

/* The interrupt bits: what the next control byte is. */
typedef enum Phase {
    PHASE_FIRST_FUNCTION,
    PHASE_SKIP_COUNT,
    PHASE_SUBFUNCTION,
    PHASE_FUNCTION_OR_END,
} Phase;

/* The other quarters of SR1, and those of SR3. */
enum {
    FUNCTION_QUARTER = 1,
    SKIP_QUARTER,
    SUBFUNCTION_QUARTER,
};

enum {
    FILL_QUARTER,
    MINUS_QUARTER,
    PLUS_QUARTER,
    SYMBOL_QUARTER,
};

/* Table 5-5. */
enum {
    BLANK_IF_ZERO = 1 << 0,
    SIGN_ACTION = 1 << 1,
    SHOWS_PLUS = 1 << 2,
    FLOATING_SYMBOL = 1 << 3,
    FLOATING_SIGN = 1 << 4,
    HAS_SKIP_COUNT = 1 << 5,
};

/* Table 5-6. */
enum {
    PASS_BYTE = 003,
    START_SIGNIFICANCE = 057,
    SELECT_DIGIT = 046,
    PLACE_SYMBOL = 076,
    PLACE_SIGN = 072,
    START_TRAILING_TEXT = 051,
    END_OF_FIELD = 077,
};

enum {
    SKIP_COUNT_MASK = 077,
    LONGEST_FIELD = 8 << 15, /* bytes; a pointer that has not arrived by then never will */
    CONTROL_NANOSECONDS = 2300,
    SKIPPED_NANOSECONDS = 500,
    BLANKED_NANOSECONDS = 1000,
};

static Word code_byte(const UnivacCpu *cpu, uint32_t quarter)
{
    return quarter_of(cpu->r[R_SR3], quarter);
}

static uint32_t function_of(const UnivacCpu *cpu)
{
    return quarter_of(cpu->r[R_SR1], FUNCTION_QUARTER);
}

static void set_phase(UnivacCpu *cpu, Phase phase)
{
    cpu->r[R_SR1] = word_with_field(cpu->r[R_SR1], 29, 27, phase);
}

static UnivacInterrupt give_fill(UnivacCpu *cpu, const Operands *o)
{
    return give_byte(cpu, o, RECEIVER, code_byte(cpu, FILL_QUARTER));
}

/* Keeps a place for the end of the field to fill in. SR2 has the fixed one, then the floating. */
static UnivacInterrupt reserve(UnivacCpu *cpu, const Operands *o, uint32_t low)
{
    Word *places = &cpu->r[R_SR2];

    *places = word_with_field(*places, low + HALF_BITS - 1, low, *string_pointer(cpu, RECEIVER));
    return give_fill(cpu, o);
}

static UnivacInterrupt start_significance(UnivacCpu *cpu, const Operands *o)
{
    if (cpu->r[R_SR1] & IS_SIGNIFICANT)
        return INTERRUPT_NONE;
    cpu->r[R_SR1] |= IS_SIGNIFICANT;
    return function_of(cpu) & (FLOATING_SIGN | FLOATING_SYMBOL) ? reserve(cpu, o, 0)
                                                                : INTERRUPT_NONE;
}

static UnivacInterrupt select_digit(UnivacCpu *cpu, const Operands *o)
{
    Word byte = 0;

    ATTEMPT(take_byte(cpu, o, SOURCE, &byte));
    if (has_minus_zone(cpu, SOURCE, byte))
        cpu->r[R_SR1] |= IS_NEGATIVE;
    if (byte & DIGIT_MASK) {
        cpu->r[R_SR1] |= IS_NONZERO;
        ATTEMPT(start_significance(cpu, o));
    }
    if (!(cpu->r[R_SR1] & IS_SIGNIFICANT))
        return give_fill(cpu, o);
    return give_byte(cpu, o, RECEIVER, DIGIT_ZONE | (byte & DIGIT_MASK));
}

static UnivacInterrupt fill_in(UnivacCpu *cpu, const Operands *o, Word offset, uint32_t quarter)
{
    Word pointer = word_with_field(*string_pointer(cpu, RECEIVER), 17, 0, offset);

    return univac_write_place(cpu, byte_at(cpu, o, RECEIVER, pointer), code_byte(cpu, quarter));
}

static UnivacInterrupt blank_field(UnivacCpu *cpu, const Operands *o)
{
    uint32_t end = word_h2(*string_pointer(cpu, RECEIVER));
    Word pointer = *string_pointer(cpu, FIELD_START);

    for (uint32_t i = 0; word_h2(pointer) != end && i < LONGEST_FIELD; i++) {
        ATTEMPT(fill_in(cpu, o, pointer, FILL_QUARTER));
        pointer = univac_j_stepped(pointer);
        univac_spend(cpu, BLANKED_NANOSECONDS);
    }
    return INTERRUPT_NONE;
}

static uint32_t sign_quarter(const UnivacCpu *cpu)
{
    if (cpu->r[R_SR1] & IS_NEGATIVE)
        return MINUS_QUARTER;
    return function_of(cpu) & SHOWS_PLUS ? PLUS_QUARTER : FILL_QUARTER;
}

/* A floating place exists only once the field has become significant. */
static UnivacInterrupt end_field(UnivacCpu *cpu, const Operands *o)
{
    uint32_t function = function_of(cpu);
    bool has_floated = cpu->r[R_SR1] & IS_SIGNIFICANT;
    Word places = cpu->r[R_SR2];

    set_phase(cpu, PHASE_FUNCTION_OR_END);
    if ((function & BLANK_IF_ZERO) && !(cpu->r[R_SR1] & IS_NONZERO))
        return blank_field(cpu, o);
    if ((function & SIGN_ACTION) && !(function & FLOATING_SIGN))
        ATTEMPT(fill_in(cpu, o, word_h1(places), sign_quarter(cpu)));
    if (has_floated && (function & FLOATING_SIGN))
        return fill_in(cpu, o, places, function & SIGN_ACTION ? sign_quarter(cpu) : FILL_QUARTER);
    if (has_floated && (function & FLOATING_SYMBOL))
        return fill_in(cpu, o, places, SYMBOL_QUARTER);
    return INTERRUPT_NONE;
}

static UnivacInterrupt do_subfunction(UnivacCpu *cpu, const Operands *o, Word byte)
{
    Word *state = &cpu->r[R_SR1];

    set_quarter(state, SUBFUNCTION_QUARTER, byte);
    switch (byte) {
    case PASS_BYTE:
        ATTEMPT(take_byte(cpu, o, SOURCE, &byte));
        return give_byte(cpu, o, RECEIVER, byte);
    case START_SIGNIFICANCE:
        return start_significance(cpu, o);
    case SELECT_DIGIT:
        return select_digit(cpu, o);
    case PLACE_SYMBOL:
        return give_byte(cpu, o, RECEIVER, code_byte(cpu, SYMBOL_QUARTER));
    case PLACE_SIGN:
        return reserve(cpu, o, HALF_BITS);
    case START_TRAILING_TEXT:
        return put(state, *state | IS_TRAILING);
    case END_OF_FIELD:
        return end_field(cpu, o);
    default:
        if (*state & (*state & IS_TRAILING ? IS_NEGATIVE : IS_SIGNIFICANT))
            return give_byte(cpu, o, RECEIVER, byte);
        return give_fill(cpu, o);
    }
}

static void start_field(UnivacCpu *cpu, Word function)
{
    cpu->r[R_SR1] = 0;
    set_quarter(&cpu->r[R_SR1], FUNCTION_QUARTER, function);
    set_phase(cpu, function & HAS_SKIP_COUNT ? PHASE_SKIP_COUNT : PHASE_SUBFUNCTION);
    *string_pointer(cpu, FIELD_START) = *string_pointer(cpu, RECEIVER);
}

static void skip_bytes(UnivacCpu *cpu, const Operands *o, Word count)
{
    for (Word i = 0; i < count; i++) {
        next_byte(cpu, o, RECEIVER);
        univac_spend(cpu, SKIPPED_NANOSECONDS);
    }
    set_phase(cpu, PHASE_SUBFUNCTION);
}

HANDLER(edit)
{
    Word *passes = &cpu->repeat.kept[0];

    for (*passes = o->is_resumed ? *passes : 0; ++*passes < LONGEST_CHAIN;) {
        Word phase = word_field(cpu->r[R_SR1], 29, 27);
        Word byte = 0;

        ATTEMPT(take_byte(cpu, o, CONTROL, &byte));
        univac_spend(cpu, CONTROL_NANOSECONDS);
        if (phase == PHASE_FUNCTION_OR_END && byte == END_OF_FIELD) {
            set_phase(cpu, PHASE_FIRST_FUNCTION);
            return INTERRUPT_NONE;
        }
        if (phase == PHASE_SUBFUNCTION)
            ATTEMPT(do_subfunction(cpu, o, byte));
        else if (phase == PHASE_SKIP_COUNT)
            skip_bytes(cpu, o, byte & SKIP_COUNT_MASK);
        else
            start_field(cpu, byte);
        if (*passes + 1 < LONGEST_CHAIN)
            ATTEMPT(pause_if_due(cpu, o));
    }
    back_up(cpu);
    return INTERRUPT_NONE;
}
