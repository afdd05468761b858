#include "core/big.h"

#include "core/memory.h"

Big big_of(uint64_t number)
{
    uint32_t high = (uint32_t)(number >> LIMB_BITS);

    return (Big){high ? 2 : number != 0, {(uint32_t)number, high}};
}

uint64_t big_low(const Big *big)
{
    uint64_t low = 0;

    for (uint32_t i = MIN(big->count, 2); i-- > 0;)
        low = low << LIMB_BITS | big->limbs[i];
    return low;
}

void big_multiply_add(Big *big, uint32_t factor, uint32_t addend)
{
    uint64_t carry = addend;

    for (uint32_t i = 0; i < big->count; i++) {
        carry += (uint64_t)big->limbs[i] * factor;
        big->limbs[i] = (uint32_t)carry;
        carry >>= LIMB_BITS;
    }
    if (carry)
        big->limbs[big->count++] = (uint32_t)carry;
}

uint32_t big_divide(Big *big, uint32_t divisor)
{
    uint64_t remainder = 0;

    for (uint32_t i = big->count; i-- > 0;) {
        remainder = remainder << LIMB_BITS | big->limbs[i];
        big->limbs[i] = (uint32_t)(remainder / divisor);
        remainder %= divisor;
    }
    if (big->count && !big->limbs[big->count - 1])
        big->count--;
    return (uint32_t)remainder;
}

void big_scale(Big *big, uint32_t base, int32_t power)
{
    for (int32_t left = MAX(power, -power); left > 0;) {
        uint32_t factor = 1;

        for (; left > 0 && factor <= UINT32_MAX / base; left--)
            factor *= base;
        if (power > 0)
            big_multiply_add(big, factor, 0);
        else
            big_divide(big, factor);
    }
}

int32_t big_bit_length(const Big *big)
{
    return big->count ? (int32_t)big->count * LIMB_BITS - __builtin_clz(big->limbs[big->count - 1])
                      : 0;
}

uint32_t big_bit(const Big *big, uint32_t place)
{
    return place / LIMB_BITS < big->count ? big->limbs[place / LIMB_BITS] >> place % LIMB_BITS & 1
                                          : 0;
}
