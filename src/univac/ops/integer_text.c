/* Between decimal strings and integers (sections 5.14.6 to 5.14.9). */
#include "media/fieldata.h"
#include "univac/ops/strings.h"

enum {
    READ_NANOSECONDS = 750,
    WRITE_NANOSECONDS = 500,
};

/* An error leaves the registers as they were. */
static UnivacInterrupt read_integer(UnivacCpu *cpu, const Operands *o, uint32_t words)
{
    Word blank = is_fieldata(cpu, 0) ? FIELDATA_BLANK : ' ';
    DoubleWord value = 0;
    bool is_negative = false;

    if (*string_pointer(cpu, 0) & J_WIDE)
        return end_with_status(cpu, BYTE_MODE_ERROR);
    while (string_length(cpu, 0)) {
        Word byte = 0;

        ATTEMPT(take_byte(cpu, o, 0, &byte));
        shorten_string(cpu, 0);
        univac_spend(cpu, READ_NANOSECONDS);

        bool is_last = !string_length(cpu, 0);

        if (!is_last && byte == blank)
            byte = DIGIT_ZONE;
        if (is_last ? (byte & DIGIT_MASK) > 9 : !is_digit_byte(byte))
            return end_with_status(cpu, BYTE_FORMAT_ERROR);
        value = value * 10 + (byte & DIGIT_MASK);
        is_negative = has_minus_zone(cpu, 0, byte);
        if (bit_length(value) >= words * WORD_BITS)
            return end_with_status(cpu, BYTE_OVERFLOW);
    }
    value = double_negated_if(value, is_negative);
    o->a[0] = double_high(value);
    o->a[words - 1] = double_low(value);
    return end_with_status(cpu, 0);
}

HANDLER(bytes_to_integer)
{
    return read_integer(cpu, o, 1);
}

HANDLER(bytes_to_double_integer)
{
    return read_integer(cpu, o, 2);
}

static UnivacInterrupt write_integer(UnivacCpu *cpu, const Operands *o, DoubleWord magnitude)
{
    for (Word zone = sign_zone(cpu, 0, word_is_negative(o->old)); string_length(cpu, 0);
         zone = DIGIT_ZONE) {
        ATTEMPT(give_byte(cpu, o, 0, zone | (Word)(magnitude % 10)));
        magnitude /= 10;
        shorten_string(cpu, 0);
        univac_spend(cpu, WRITE_NANOSECONDS);
    }
    return INTERRUPT_NONE;
}

HANDLER(integer_to_bytes)
{
    return write_integer(cpu, o, word_magnitude(o->old));
}

HANDLER(double_integer_to_bytes)
{
    return write_integer(cpu, o, double_magnitude(register_pair(o)));
}
