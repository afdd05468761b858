#include "ibm/kernels/packed.h"

#include "core/bytes.h"
#include "ibm/kernels/bcd.h"
#include "ibm/psw.h"

typedef unsigned __int128 Wide;

/* Up to 32 digits, so that a sum always fits. */
typedef struct Packed {
    Wide digits;
    bool negative;
} Packed;

static inline uint64_t high(Wide value)
{
    return (uint64_t)(value >> 64);
}

static inline Wide join(uint64_t high_half, uint64_t low_half)
{
    return (Wide)high_half << 64 | low_half;
}

/* False if a digit or the sign is invalid. */
static inline bool load(const uint8_t *field, uint32_t length, Packed *number)
{
    Wide raw = length <= 8
                   ? load_be64(field) >> (64 - 8 * length)
                   : join(load_be64(field) >> (128 - 8 * length), load_be64(field + length - 8));

    *number = (Packed){raw >> 4, bcd_is_minus(raw & 15)};
    return bcd_is_sign(raw & 15) &&
           !(bcd_invalid_digits((uint64_t)number->digits) | bcd_invalid_digits(high(raw) >> 4));
}

static inline void store(uint8_t *field, uint32_t length, Packed number, uint32_t options)
{
    Wide raw = number.digits << 4 | bcd_preferred_sign(number.negative, options & KERNEL_ASCII);

    /* Two stores, which may overlap, cover any length up to twice their size. */
    if (length >= 8) {
        store_be64(field, (uint64_t)(raw >> (8 * length - 64)));
        store_be64(field + length - 8, (uint64_t)raw);
    } else if (length >= 4) {
        store_be32(field, (uint32_t)((uint64_t)raw >> (8 * length - 32)));
        store_be32(field + length - 4, (uint32_t)raw);
    } else {
        for (uint64_t rest = (uint64_t)raw; length; rest >>= 8)
            field[--length] = (uint8_t)rest;
    }
}

static inline bool fits(Wide digits, uint32_t length)
{
    return digits >> (8 * length - 4) == 0;
}

static inline uint32_t cc_of(Packed number)
{
    return number.digits ? 2U - number.negative : 0;
}

/* A zero is positive, unless it is what an overflow left of a negative number. */
static inline uint32_t store_result(uint8_t *field, uint32_t length, Packed result, bool overflow,
                                    uint32_t options)
{
    overflow |= !fits(result.digits, length);
    if (overflow && !(options & KERNEL_STORE_OVERFLOW))
        return KERNEL_OVERFLOW;
    result.negative &= overflow || result.digits;
    store(field, length, result, options);
    return overflow ? 3 : cc_of(result);
}

static inline Packed sum(Packed first, Packed second)
{
    Packed larger = first.digits >= second.digits ? first : second;
    Wide smaller = first.digits >= second.digits ? second.digits : first.digits;
    bool carry = false;
    uint64_t low;

    if (first.negative == second.negative) {
        low = bcd_add((uint64_t)larger.digits, (uint64_t)smaller, &carry);
        larger.digits = join(bcd_add(high(larger.digits), high(smaller), &carry), low);
    } else {
        low = bcd_subtract((uint64_t)larger.digits, (uint64_t)smaller, &carry);
        larger.digits = join(bcd_subtract(high(larger.digits), high(smaller), &carry), low);
    }
    return larger;
}

static inline uint32_t add_or_subtract(uint8_t *first, const uint8_t *second, uint32_t first_length,
                                       uint32_t second_length, uint32_t options, bool subtract)
{
    Packed augend;
    Packed addend;

    if (!load(first, first_length, &augend) || !load(second, second_length, &addend))
        return KERNEL_BAD_DATA;
    addend.negative ^= subtract;
    return store_result(first, first_length, sum(augend, addend), false, options);
}

KERNEL(packed_add)
{
    return add_or_subtract(first, second, first_length, second_length, options, false);
}

KERNEL(packed_subtract)
{
    return add_or_subtract(first, second, first_length, second_length, options, true);
}

/* Working from the right, the machine would store the sign over a digit that it has yet to fetch.
 */
KERNEL(packed_zero_and_add)
{
    bool overlaps_wrongly = (size_t)(first + first_length - 1 - second) < second_length - 1;
    Packed number;

    if (overlaps_wrongly || !load(second, second_length, &number))
        return KERNEL_BAD_DATA;
    return store_result(first, first_length, number, false, options);
}

/* Digits compare as binary numbers do. */
static inline __int128 ordinal(Packed number)
{
    return number.negative ? -(__int128)number.digits : (__int128)number.digits;
}

KERNEL(packed_compare)
{
    Packed left;
    Packed right;

    if (!load(first, first_length, &left) || !load(second, second_length, &right))
        return KERNEL_BAD_DATA;
    return CC_OF_ORDER(ordinal(left), ordinal(right));
}

static inline Wide to_binary(Wide digits)
{
    Wide low = bcd_to_binary((uint64_t)digits);

    return high(digits) ? (Wide)bcd_to_binary(high(digits)) * TEN_TO_THE_16 + low : low;
}

static inline Wide to_digits(Wide number)
{
    if (number < TEN_TO_THE_16)
        return bcd_from_binary((uint64_t)number);

    uint64_t upper = (uint64_t)(number / TEN_TO_THE_16);

    return join(bcd_from_binary(upper), bcd_from_binary((uint64_t)number - upper * TEN_TO_THE_16));
}

/* Here and in division, a zero keeps the sign that algebra gives it. */
KERNEL(packed_multiply)
{
    Packed multiplicand;
    Packed multiplier;

    if (!load(first, first_length, &multiplicand) || !load(second, second_length, &multiplier) ||
        !fits(multiplicand.digits, first_length - second_length))
        return KERNEL_BAD_DATA;

    Wide product = to_binary(multiplicand.digits) * bcd_to_binary((uint64_t)multiplier.digits);

    store(first, first_length,
          (Packed){to_digits(product), multiplicand.negative != multiplier.negative}, options);
    return 0;
}

KERNEL(packed_divide)
{
    uint32_t quotient_length = first_length - second_length;
    Packed dividend;
    Packed divisor;

    if (!load(first, first_length, &dividend) || !load(second, second_length, &divisor))
        return KERNEL_BAD_DATA;
    /* The manual's trial subtraction, which a divisor of zero fails too. */
    if (dividend.digits >> (8 * quotient_length - 4) >= divisor.digits)
        return KERNEL_BAD_DIVISOR;

    Wide number = to_binary(dividend.digits);
    uint64_t by = bcd_to_binary((uint64_t)divisor.digits);
    Wide quotient = high(number) ? number / by : (uint64_t)number / by;
    uint64_t remainder = (uint64_t)number - (uint64_t)quotient * by;

    store(first, quotient_length,
          (Packed){to_digits(quotient), dividend.negative != divisor.negative}, options);
    store(first + quotient_length, second_length,
          (Packed){bcd_from_binary(remainder), dividend.negative}, options);
    return 0;
}

KERNEL(packed_shift_and_round)
{
    uint32_t shift = options >> PACKED_SHIFT_AT & 63;
    uint32_t rounding = options >> PACKED_ROUNDING_AT & 15;
    bool overflow = false;
    Packed number;

    (void)second;
    if (!load(first, first_length, &number) || rounding > 9)
        return KERNEL_BAD_DATA;
    if (shift < 32) {
        overflow = number.digits >> (124 - 4 * shift) != 0;
        number.digits <<= 4 * shift;
    } else {
        number.digits >>= 4 * (63 - shift);
        number = sum(number, (Packed){rounding, number.negative});
        number.digits >>= 4;
    }
    return store_result(first, first_length, number, overflow, options);
}

static inline bool word_is_valid(uint64_t word)
{
    return bcd_is_sign(word & 15) && !bcd_invalid_digits(word >> 4);
}

int64_t packed_to_binary(uint64_t doubleword)
{
    int64_t magnitude = (int64_t)bcd_to_binary(doubleword >> 4);

    if (!word_is_valid(doubleword))
        return PACKED_INVALID;
    return bcd_is_minus(doubleword & 15) ? -magnitude : magnitude;
}

uint64_t packed_from_binary(int32_t number, bool ascii)
{
    uint32_t magnitude = number < 0 ? 0 - (uint32_t)number : (uint32_t)number;

    return bcd_from_binary(magnitude) << 4 | bcd_preferred_sign(number < 0, ascii);
}
