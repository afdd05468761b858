/* Moving and comparing strings (sections 5.14.1 to 5.14.4). */
#include "univac/ops/strings.h"

enum {
    MOVE_NANOSECONDS = 500,
    TRANSLATE_NANOSECONDS = 1200,
    COMPARE_NANOSECONDS = 2000,
};

/* The next byte of string n, or `fill` once that has run out. */
static UnivacInterrupt take_or_fill(UnivacCpu *cpu, const Operands *o, uint32_t n, Word fill,
                                    Word *byte)
{
    *byte = fill;
    return string_length(cpu, n) ? take_byte(cpu, o, n, byte) : INTERRUPT_NONE;
}

/* An instruction that translates is given its fill bytes shifted left, by J0's kind of byte. */
static Word unshifted(const UnivacCpu *cpu, Word fill)
{
    if (is_fieldata(cpu, 0))
        return fill;
    return fill >> (*string_pointer(cpu, 0) & J_WIDE ? 2 : 1);
}

static UnivacInterrupt move(UnivacCpu *cpu, const Operands *o, bool translates)
{
    Word fill = word_h2(cpu->r[R_SR2]);

    while (string_length(cpu, 1)) {
        Word byte = 0;

        ATTEMPT(take_or_fill(cpu, o, 0, translates ? unshifted(cpu, fill) : fill, &byte));
        if (translates)
            ATTEMPT(translate_byte(cpu, o, &byte));
        ATTEMPT(give_byte(cpu, o, 1, byte));
        shorten_string(cpu, 0);
        shorten_string(cpu, 1);
        univac_spend(cpu, translates ? TRANSLATE_NANOSECONDS : MOVE_NANOSECONDS);
        if (string_length(cpu, 1))
            ATTEMPT(pause_if_due(cpu, o));
    }
    return INTERRUPT_NONE;
}

HANDLER(move_bytes)
{
    return move(cpu, o, false);
}

HANDLER(move_translated)
{
    return move(cpu, o, true);
}

static UnivacInterrupt take_comparand(UnivacCpu *cpu, const Operands *o, uint32_t n,
                                      bool translates, Word *byte)
{
    Word fill = n == 0 ? word_h2(cpu->r[R_SR2]) : word_h1(cpu->r[R_SR2]);

    ATTEMPT(take_or_fill(cpu, o, n, translates ? unshifted(cpu, fill) : fill, byte));
    shorten_string(cpu, n);
    if (translates && !(*string_pointer(cpu, n) & J_EXTENDS))
        return translate_byte(cpu, o, byte);
    return INTERRUPT_NONE;
}

static UnivacInterrupt compare(UnivacCpu *cpu, const Operands *o, bool translates)
{
    Word difference = 0;

    for (bool is_first = true; !difference && (string_length(cpu, 0) || string_length(cpu, 1));
         is_first = false) {
        Word bytes[2];

        if (!is_first)
            ATTEMPT(pause_if_due(cpu, o));
        for (uint32_t n = 0; n < 2; n++)
            ATTEMPT(take_comparand(cpu, o, n, translates, &bytes[n]));
        difference = ones_difference(bytes[0], bytes[1], WORD_BITS);
        univac_spend(cpu, COMPARE_NANOSECONDS);
    }
    *o->a = difference;
    return end_with_status(cpu, difference ? BYTE_UNEQUAL : 0);
}

HANDLER(compare_bytes)
{
    return compare(cpu, o, false);
}

HANDLER(compare_translated)
{
    return compare(cpu, o, true);
}
