/*
 * Decimal addition (sections 5.14.14 and 5.14.15). The operands are first surveyed for their signs,
 * their form and which is larger. From then on SR1 holds all that an interrupt must preserve.
 */
#include "univac/ops/strings.h"

#define SUBTRACTS WORD_BIT(35)
#define FIRST_IS_LARGER WORD_BIT(34)
#define HAS_OVERFLOWED WORD_BIT(33)
#define IS_NEGATIVE WORD_BIT(32)
#define CARRIES WORD_BIT(31)
#define HAS_SIGNED WORD_BIT(28)
#define HAS_BEGUN WORD_BIT(27)
#define PROGRESS (WORD_MASK << 27 & WORD_MASK)

enum {
    SUM = 2, /* the string */
    LONGEST_STRING = 0777,
    DIGIT_NANOSECONDS = 1500,
    REFETCH_NANOSECONDS = 1000,
};

typedef struct Survey {
    uint8_t digits[LONGEST_STRING]; /* from the right */
    bool is_negative;
    bool is_malformed;
} Survey;

static UnivacInterrupt survey(UnivacCpu *cpu, const Operands *o, uint32_t n, Survey *result)
{
    Word pointer = *string_pointer(cpu, n);

    for (uint32_t i = 0; i < string_length(cpu, n); i++) {
        Word byte = 0;

        ATTEMPT(univac_read_place(cpu, byte_at(cpu, o, n, pointer), &byte));
        result->digits[i] = byte & DIGIT_MASK;
        result->is_malformed |= i == 0 ? result->digits[i] > 9 : !is_digit_byte(byte);
        if (i == 0)
            result->is_negative = has_minus_zone(cpu, n, byte);
        pointer = univac_j_stepped(pointer);
    }
    return INTERRUPT_NONE;
}

static int32_t compare_magnitudes(const Survey operands[2])
{
    for (uint32_t i = LONGEST_STRING; i-- > 0;)
        if (operands[0].digits[i] != operands[1].digits[i])
            return operands[0].digits[i] - operands[1].digits[i];
    return 0;
}

static Word plan(const Survey operands[2])
{
    int32_t order = compare_magnitudes(operands);

    if (operands[0].is_negative == operands[1].is_negative)
        return operands[0].is_negative ? IS_NEGATIVE : 0;
    return SUBTRACTS | (order > 0 ? FIRST_IS_LARGER : 0) |
           (order != 0 && operands[order < 0].is_negative ? IS_NEGATIVE : 0);
}

static UnivacInterrupt add_digit(UnivacCpu *cpu, const Operands *o, Word *progress)
{
    Word digits[2] = {0, 0};

    for (uint32_t n = 0; n < 2; n++) {
        if (string_length(cpu, n))
            ATTEMPT(take_byte(cpu, o, n, &digits[n]));
        digits[n] &= DIGIT_MASK;
        shorten_string(cpu, n);
    }

    bool smaller = *progress & FIRST_IS_LARGER;
    Word carry = (*progress & CARRIES) != 0;
    Word sum = *progress & SUBTRACTS ? 10 + digits[!smaller] - digits[smaller] - carry
                                     : digits[0] + digits[1] + carry;
    Word zone = *progress & HAS_SIGNED ? DIGIT_ZONE : sign_zone(cpu, SUM, *progress & IS_NEGATIVE);

    *progress = (*progress & ~CARRIES) | HAS_SIGNED;
    if ((sum >= 10) != ((*progress & SUBTRACTS) != 0))
        *progress |= CARRIES;
    if (string_length(cpu, SUM))
        ATTEMPT(give_byte(cpu, o, SUM, zone | sum % 10));
    else if (sum % 10)
        *progress |= HAS_OVERFLOWED;
    shorten_string(cpu, SUM);
    univac_spend(cpu, DIGIT_NANOSECONDS + (smaller ? REFETCH_NANOSECONDS : 0));
    return INTERRUPT_NONE;
}

static bool has_digits(const UnivacCpu *cpu)
{
    return string_length(cpu, 0) || string_length(cpu, 1) || string_length(cpu, SUM);
}

static UnivacInterrupt add(UnivacCpu *cpu, const Operands *o, bool negates_first)
{
    Word *progress = &cpu->r[R_SR1];

    if (!(*progress & HAS_BEGUN)) {
        Survey operands[2] = {0};

        for (uint32_t n = 0; n < 2; n++)
            ATTEMPT(survey(cpu, o, n, &operands[n]));
        if (operands[0].is_malformed || operands[1].is_malformed)
            return end_with_status(cpu, BYTE_FORMAT_ERROR);
        operands[0].is_negative ^= negates_first;
        *progress = (*progress & ~PROGRESS) | HAS_BEGUN | plan(operands);
    }
    while (has_digits(cpu)) {
        ATTEMPT(add_digit(cpu, o, progress));
        if (has_digits(cpu))
            ATTEMPT(pause_if_due(cpu, o));
    }

    bool has_overflowed = *progress & (HAS_OVERFLOWED | CARRIES);

    *progress &= ~PROGRESS;
    return end_with_status(cpu, has_overflowed ? BYTE_OVERFLOW : 0);
}

HANDLER(add_bytes)
{
    return add(cpu, o, false);
}

HANDLER(subtract_bytes)
{
    return add(cpu, o, true);
}
