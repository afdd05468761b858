/*
 * The nine instructions that the 1100/80 leaves to software (Table C-2). The manual gives the six
 * conversions bit by bit, and the three string instructions in a sentence each; docs/exec8.md has
 * the readings that are chosen for those.
 */
#include "hosted/exec8/executive.h"
#include "univac/ops/strings.h"

enum {
    QUARTER_BITS = 9,
    BYTE_BITS = 8,
    DIGIT_BITS = 4,
    PACKED_PLUS = 012, /* the zones of Table 5-4 */
    PACKED_MINUS = 013,
    PACKED_OTHER_MINUS = 015, /* as System/360 writes it */
};

/* The low 8 bits of each of `count` quarters, side by side, with their sign extended. */
static DoubleWord compress(DoubleWord quarters, uint32_t count)
{
    DoubleWord bytes = 0;
    DoubleWord all = ((DoubleWord)1 << QUARTER_BITS * count) - 1;

    for (uint32_t i = 0; i < count; i++)
        bytes |= (quarters >> QUARTER_BITS * i & 0377) << BYTE_BITS * i;
    return bytes >> (BYTE_BITS * count - 1) ? (bytes | all << BYTE_BITS * count) & all : bytes;
}

static DoubleWord extend(DoubleWord bytes, uint32_t count)
{
    DoubleWord quarters = 0;

    for (uint32_t i = 0; i < count; i++)
        quarters |= (bytes >> BYTE_BITS * i & 0377) << QUARTER_BITS * i;
    return quarters;
}

typedef DoubleWord Conversion(DoubleWord value, uint32_t count);

static UnivacInterrupt convert_word(Word *a, Conversion *convert)
{
    return put(a, (Word)convert(*a, 4));
}

static UnivacInterrupt convert_halves(Word *a, Conversion *convert)
{
    return put(a, word_of_halves((Word)convert(word_h1(*a), 2), (Word)convert(word_h2(*a), 2)));
}

static UnivacInterrupt convert_pair(Word *a, Conversion *convert)
{
    return put_pair(a, convert(double_of(a[0], a[1]), 8));
}

/* It stops with J0 at the byte that is unequal, which is still counted in the length. */
static UnivacInterrupt translate_and_test(UnivacCpu *cpu, const Operands *o)
{
    for (; string_length(cpu, 0); shorten_string(cpu, 0)) {
        Word byte = 0;

        ATTEMPT(univac_read_place(cpu, byte_at(cpu, o, 0, *string_pointer(cpu, 0)), &byte));
        ATTEMPT(translate_byte(cpu, o, &byte));
        if (byte != *o->a)
            break;
        next_byte(cpu, o, 0);
    }
    return INTERRUPT_NONE;
}

/* N digits and their sign fill N/2+1 bytes, with a zero first if N is even. */
static UnivacInterrupt pack(UnivacCpu *cpu, const Operands *o)
{
    Word packed = 0;

    while (string_length(cpu, 0)) {
        Word byte = 0;

        ATTEMPT(take_byte(cpu, o, 0, &byte));
        shorten_string(cpu, 0);
        packed = (packed << DIGIT_BITS | (byte & DIGIT_MASK)) & 0377;
        if (string_length(cpu, 0) == 0)
            return give_byte(cpu, o, 1,
                             (packed & DIGIT_MASK) << DIGIT_BITS |
                                 (has_minus_zone(cpu, 0, byte) ? PACKED_MINUS : PACKED_PLUS));
        if (string_length(cpu, 0) % 2)
            ATTEMPT(give_byte(cpu, o, 1, packed));
    }
    return INTERRUPT_NONE;
}

static UnivacInterrupt unpack(UnivacCpu *cpu, const Operands *o)
{
    Word packed = 0;

    for (bool is_first = true; string_length(cpu, 0); is_first = false) {
        bool is_left = string_length(cpu, 0) % 2;

        if (is_left || is_first)
            ATTEMPT(take_byte(cpu, o, 0, &packed));
        shorten_string(cpu, 0);

        Word sign = packed & DIGIT_MASK;
        Word zone = string_length(cpu, 0)
                        ? DIGIT_ZONE
                        : sign_zone(cpu, 1, sign == PACKED_MINUS || sign == PACKED_OTHER_MINUS);

        ATTEMPT(
            give_byte(cpu, o, 1, zone | ((is_left ? packed >> DIGIT_BITS : packed) & DIGIT_MASK)));
    }
    return INTERRUPT_NONE;
}

static UnivacInterrupt perform(UnivacCpu *cpu, UnivacOperation operation, const Operands *o)
{
    switch (operation) {
    case UNIVAC_BTT:
        return translate_and_test(cpu, o);
    case UNIVAC_BPD:
        return pack(cpu, o);
    case UNIVAC_PDB:
        return unpack(cpu, o);
    case UNIVAC_QB:
        return convert_word(o->a, compress);
    case UNIVAC_BQ:
        return convert_word(o->a, extend);
    case UNIVAC_QBH:
        return convert_halves(o->a, compress);
    case UNIVAC_BHQ:
        return convert_halves(o->a, extend);
    case UNIVAC_QDB:
        return convert_pair(o->a, compress);
    case UNIVAC_DBQ:
        return convert_pair(o->a, extend);
    default:
        return INTERRUPT_INVALID;
    }
}

bool serve_software_instruction(Executive *exec)
{
    Word code = exec->fault.code;
    const UnivacInstruction *instruction = univac_decode(code);
    Operands operands = {.code = code, .a = exec_a(exec, field_a(code))};

    if (!instruction || !(instruction->flags & UNIVAC_SOFTWARE))
        return false;
    exec->fault.interrupt =
        perform(exec->cpu, (UnivacOperation)(instruction - univac_instructions), &operands);
    exec->fault.status = exec->cpu->fault_status;
    return exec->fault.interrupt == INTERRUPT_NONE;
}
