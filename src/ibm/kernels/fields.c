#include "ibm/kernels/fields.h"

#include <stdbool.h>
#include <string.h>

#include "core/bytes.h"
#include "ibm/psw.h"

KERNEL(field_move)
{
    if (!overlaps_destructively(first, second, first_length))
        memmove(first, second, first_length);
    else if (first == second + 1)
        memset(first, *second, first_length);
    else
        for (uint32_t i = 0; i < first_length; i++)
            first[i] = second[i];
    return 0;
}

typedef uint64_t Pair __attribute__((vector_size(16), aligned(1), may_alias));
typedef Pair Connective(Pair first, Pair second);

/* Returns 1 if any bit of the result is one. */
static inline uint32_t connect(uint8_t *first, const uint8_t *second, uint32_t length,
                               Connective *connective)
{
    Pair ones = {0};
    uint32_t i = 0;

    if (!overlaps_destructively(first, second, sizeof(Pair))) {
        for (; i + sizeof(Pair) <= length; i += sizeof(Pair)) {
            Pair result = connective(*(Pair *)(first + i), *(const Pair *)(second + i));

            *(Pair *)(first + i) = result;
            ones |= result;
        }
    }

    uint64_t any = ones[0] | ones[1];

    for (; i < length; i++) {
        first[i] = (uint8_t)connective((Pair){first[i]}, (Pair){second[i]})[0];
        any |= first[i];
    }
    return any != 0;
}

#define NUMERICS UINT64_C(0x0F0F0F0F0F0F0F0F)

#define CONNECTIVE_KERNEL(name, expression)                             \
    static Pair name##_connective(Pair a, Pair b)                       \
    {                                                                   \
        return expression;                                              \
    }                                                                   \
    KERNEL(name)                                                        \
    {                                                                   \
        return connect(first, second, first_length, name##_connective); \
    }

CONNECTIVE_KERNEL(field_and, (a & b))
CONNECTIVE_KERNEL(field_or, a | b)
CONNECTIVE_KERNEL(field_xor, a ^ b)
CONNECTIVE_KERNEL(field_move_numerics, (a & ~NUMERICS) | (b & NUMERICS))
CONNECTIVE_KERNEL(field_move_zones, (a & NUMERICS) | (b & ~NUMERICS))

KERNEL(field_move_inverse)
{
    for (uint32_t i = 0; i < first_length; i++)
        first[i] = second[first_length - 1 - i];
    return 0;
}

KERNEL(field_compare)
{
    int order = memcmp(first, second, first_length);

    return CC_OF_ORDER(order, 0);
}

KERNEL(field_match)
{
    uint32_t equal = 0;

    if (memcmp(first, second, first_length) == 0)
        return first_length;
    while (equal + 8 <= first_length && load_le64(first + equal) == load_le64(second + equal))
        equal += 8;
    while (first[equal] == second[equal])
        equal++;
    return equal;
}

KERNEL(field_translate)
{
#pragma GCC unroll 8
    for (uint32_t i = 0; i < first_length; i++)
        first[i] = second[first[i] - options];
    return 0;
}

KERNEL(field_scan)
{
    uint32_t i = 0;

    while (i + 4 <= first_length &&
           !(second[first[i]] | second[first[i + 1]] | second[first[i + 2]] | second[first[i + 3]]))
        i += 4;
    while (i < first_length && !second[first[i]])
        i++;
    return i;
}

static uint8_t swap_digits(uint8_t byte)
{
    return (uint8_t)(byte << 4 | byte >> 4);
}

/* The next byte from the right, or zero once the operand is used up. */
static uint8_t take_byte(const uint8_t *operand, uint32_t *left)
{
    return *left ? operand[--*left] : 0;
}

KERNEL(field_pack)
{
    first[--first_length] = swap_digits(take_byte(second, &second_length));
    while (first_length) {
        uint8_t right = take_byte(second, &second_length) & 15;

        first[--first_length] = (uint8_t)(take_byte(second, &second_length) << 4 | right);
    }
    return 0;
}

KERNEL(field_unpack)
{
    uint8_t zone = options & KERNEL_ASCII ? 0x50 : 0xF0;

    first[--first_length] = swap_digits(take_byte(second, &second_length));
    while (first_length) {
        uint8_t digits = take_byte(second, &second_length);

        first[--first_length] = zone | (digits & 15);
        if (first_length)
            first[--first_length] = zone | digits >> 4;
    }
    return 0;
}

KERNEL(field_move_with_offset)
{
    uint8_t right = first[first_length - 1] & 15;

    while (first_length) {
        uint8_t digits = take_byte(second, &second_length);

        first[--first_length] = (uint8_t)(digits << 4 | right);
        right = digits >> 4;
    }
    return 0;
}
