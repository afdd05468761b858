/* Between decimal strings and floating point (sections 5.14.10 to 5.14.13), exactly truncated. */
#include <stdlib.h>

#include "core/big.h"
#include "media/fieldata.h"
#include "univac/ops/float_format.h"
#include "univac/ops/strings.h"

enum {
    BYTE_NANOSECONDS = 1050,
    MOST_PLACES = 31,
    LEAST_POWER = -308, /* of ten that double precision holds */
    GREATEST_POWER = 308,
};

/* The fields of Table 5-8, in their order. */
typedef enum Field {
    FIELD_BLANKS,
    FIELD_SIGN,
    FIELD_MANTISSA,
    FIELD_DELINEATOR,
    FIELD_EXPONENT_SIGN,
    FIELD_EXPONENT,
} Field;

typedef struct Scan {
    Field field;
    bool is_negative;
    uint64_t mantissa;
    bool has_digit;
    bool has_point;
    uint32_t places;
    bool exponent_is_negative;
    uint32_t exponent;
    uint32_t exponent_limit; /* two digits, or three */
    uint32_t errors;
} Scan;

static void scan_digit(Scan *scan, uint32_t digit)
{
    if (scan->field >= FIELD_DELINEATOR) {
        scan->field = FIELD_EXPONENT;
        scan->exponent = scan->exponent * 10 + digit;
        scan->errors |= scan->exponent >= scan->exponent_limit ? BYTE_FORMAT_ERROR : 0;
    } else {
        scan->field = FIELD_MANTISSA;
        scan->has_digit = true;
        scan->mantissa = scan->mantissa * 10 + digit;
        scan->places += scan->has_point;
        scan->errors |= scan->mantissa >> DOUBLE_FLOAT.mantissa_bits ? BYTE_OVERFLOW : 0;
    }
}

static void scan_sign(Scan *scan, bool is_negative)
{
    if (scan->field == FIELD_BLANKS) {
        scan->field = FIELD_SIGN;
        scan->is_negative = is_negative;
    } else if (scan->field == FIELD_MANTISSA || scan->field == FIELD_DELINEATOR) {
        scan->field = FIELD_EXPONENT_SIGN;
        scan->exponent_is_negative = is_negative;
    } else {
        scan->errors |= BYTE_FORMAT_ERROR;
    }
}

static void scan_character(Scan *scan, uint32_t character)
{
    bool is_in_mantissa = scan->field <= FIELD_MANTISSA;

    if (character - '0' < 10) {
        scan_digit(scan, character - '0');
    } else if (character == ' ') {
        if (scan->field == FIELD_MANTISSA || scan->field >= FIELD_EXPONENT_SIGN)
            scan_digit(scan, 0);
    } else if (character == '+' || character == '-') {
        scan_sign(scan, character == '-');
    } else if (character == '.' && is_in_mantissa) {
        scan->errors |= scan->has_point ? BYTE_FORMAT_ERROR | BYTE_POINT_ERROR : 0;
        scan->has_point = true;
        scan->field = FIELD_MANTISSA;
    } else if ((character == 'E' || character == 'D') && is_in_mantissa) {
        scan->field = FIELD_DELINEATOR;
    } else {
        scan->errors |= BYTE_FORMAT_ERROR;
    }
}

static uint32_t errors_at_end(const Scan *scan)
{
    if (scan->places > MOST_PLACES)
        return BYTE_POINT_ERROR;
    if (scan->field == FIELD_MANTISSA && !scan->has_digit)
        return BYTE_FORMAT_ERROR | BYTE_POINT_ERROR;
    if (scan->field <= FIELD_SIGN || scan->field == FIELD_EXPONENT_SIGN)
        return BYTE_FORMAT_ERROR;
    return 0;
}

static uint32_t convert_scanned(FloatFormat format, const Scan *scan, Float *number)
{
    int32_t exponent = (int32_t)scan->exponent * (scan->exponent_is_negative ? -1 : 1);
    int32_t power = exponent - (int32_t)scan->places;
    /* Enough binary places that dividing by ten so often leaves a whole mantissa. */
    int32_t places = 4 * MAX(-power, 0) + (int32_t)format.mantissa_bits;
    Big big = big_of(scan->mantissa);

    *number = (Float){0};
    if (exponent < LEAST_POWER)
        return BYTE_UNDERFLOW;
    if (scan->mantissa == 0)
        return 0;
    if (power > GREATEST_POWER)
        return BYTE_OVERFLOW;
    big_scale(&big, 2, places);
    big_scale(&big, 10, power);

    int32_t length = big_bit_length(&big);

    big_scale(&big, 2, (int32_t)format.mantissa_bits - length);
    *number = (Float){scan->is_negative, format.bias + length - places, big_low(&big)};
    if (float_fits(format, *number))
        return 0;
    return number->characteristic < 0 ? BYTE_UNDERFLOW : BYTE_OVERFLOW;
}

/*
 * An error leaves the registers as they were, but a double-precision result that is out of range is
 * also an arithmetic fault. A missing mantissa is reported, and gives zero.
 */
static UnivacInterrupt read_float(UnivacCpu *cpu, const Operands *o, FloatFormat format)
{
    Scan scan = {.exponent_limit = format.words == 1 ? 100 : 1000};
    Float number = {0};

    if (*string_pointer(cpu, 0) & J_WIDE)
        return end_with_status(cpu, BYTE_MODE_ERROR);
    while (string_length(cpu, 0) && !scan.errors) {
        Word byte = 0;

        ATTEMPT(take_byte(cpu, o, 0, &byte));
        shorten_string(cpu, 0);
        univac_spend(cpu, BYTE_NANOSECONDS);
        scan_character(&scan, is_fieldata(cpu, 0) ? (uint8_t)fieldata_to_ascii((uint8_t)byte)
                                                  : (uint8_t)byte);
    }
    if (!scan.has_point)
        scan.places = quarter_of(cpu->r[R_SR3], 1);
    if (!scan.errors)
        scan.errors = errors_at_end(&scan);

    uint32_t range_error = scan.errors ? 0 : convert_scanned(format, &scan, &number);
    uint32_t status = scan.errors | range_error | (scan.has_digit ? 0 : BYTE_NOTHING_SIGNIFICANT);

    if (!scan.errors && !range_error) {
        o->a[0] = double_high(float_pack(format, number));
        o->a[format.words - 1] = double_low(float_pack(format, number));
    } else if (scan.field >= FIELD_DELINEATOR) {
        status |= BYTE_EXPONENT_OR_ROUNDUP;
    }
    end_with_status(cpu, status);
    if (!range_error || format.words == 1)
        return INTERRUPT_NONE;
    return double_range_fault(
        cpu, range_error == BYTE_UNDERFLOW ? INTERRUPT_UNDERFLOW : INTERRUPT_OVERFLOW, o->a);
}

HANDLER(bytes_to_float)
{
    return read_float(cpu, o, SINGLE_FLOAT);
}

HANDLER(bytes_to_double_float)
{
    return read_float(cpu, o, DOUBLE_FLOAT);
}

static uint64_t power_of_ten(uint32_t exponent)
{
    uint64_t power = 1;

    while (exponent--)
        power *= 10;
    return power;
}

/* The whole part of mantissa × 2^binary × 10^decimal. */
static Big scaled(uint64_t mantissa, int32_t binary, int32_t decimal)
{
    Big big = big_of(mantissa);

    big_scale(&big, 2, MAX(binary, 0));
    big_scale(&big, 10, decimal);
    big_scale(&big, 2, MIN(binary, 0));
    return big;
}

/* The first `count` digits of a fraction from 0.1 up to 1, and the power of ten that it needs. */
static uint64_t leading_digits(FloatFormat format, Float number, uint32_t count, int32_t *exponent)
{
    number = float_normalized(format, number, number.mantissa);

    int32_t binary = number.characteristic - format.bias;

    *exponent = 0;
    if (number.mantissa == 0)
        return 0;
    /* 0.30103 is just over the logarithm of 2, so this begins too low, by 3 at most. */
    for (*exponent = binary * 30103 / 100000 - 1;; ++*exponent) {
        Big digits = scaled(number.mantissa, binary - (int32_t)format.mantissa_bits,
                            (int32_t)count - *exponent);

        if (big_bit_length(&digits) <= 64 && big_low(&digits) < power_of_ten(count))
            return big_low(&digits);
    }
}

static UnivacInterrupt write_number(UnivacCpu *cpu, const Operands *o, uint64_t magnitude,
                                    uint32_t count, bool is_negative)
{
    while (count--) {
        Word zone = count ? DIGIT_ZONE : sign_zone(cpu, 0, is_negative);

        ATTEMPT(give_byte(cpu, o, 0, zone | magnitude / power_of_ten(count) % 10));
        univac_spend(cpu, BYTE_NANOSECONDS);
    }
    return INTERRUPT_NONE;
}

static UnivacInterrupt write_float(UnivacCpu *cpu, const Operands *o, FloatFormat format,
                                   DoubleWord bits)
{
    Float number = float_unpack(format, bits);
    uint32_t count = 9 * format.words;
    int32_t exponent = 0;
    uint64_t digits = leading_digits(format, number, count + 1, &exponent);

    ATTEMPT(write_number(cpu, o, digits / 10, count, number.is_negative));
    ATTEMPT(write_number(cpu, o, (uint64_t)abs(exponent), format.words + 1, exponent < 0));
    return end_with_status(cpu, digits % 10 >= 5 ? BYTE_EXPONENT_OR_ROUNDUP : 0);
}

HANDLER(float_to_bytes)
{
    return write_float(cpu, o, SINGLE_FLOAT, o->old);
}

HANDLER(double_float_to_bytes)
{
    return write_float(cpu, o, DOUBLE_FLOAT, register_pair(o));
}
