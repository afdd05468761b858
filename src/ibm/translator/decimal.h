/* Decimal numbers of up to 15 digits, in the host's registers. They are as in kernels/bcd.h. */
#pragma once

#include "ibm/translator/unit.h"

enum {
    DECIMAL_MOST_DIGITS = 15
};

/* Checks a packed field. One of more than eight bytes needs BET_RANGE. */
Decimal decimal_load(Unit *unit, IrValue memory, uint32_t length, bool may_be_literal);

/* Gives the digits and sign that were stored. The number must fit. */
IrValue decimal_store(Unit *unit, IrValue memory, uint32_t length, Decimal number);

Decimal decimal_with_plus_zero(Unit *unit, Decimal number);

/* Zeros are plus. There may be 16 digits in it. */
Decimal decimal_sum(Unit *unit, Decimal first, Decimal second);

IrValue decimal_magnitude(Unit *unit, Decimal number);
Decimal decimal_of_magnitude(Unit *unit, IrValue magnitude, IrValue negative, uint32_t count);

/* A binary number with the sign of `number` and this magnitude. */
IrValue decimal_signed(Unit *unit, Decimal number, IrValue magnitude);

/* Stores up to eight bytes at the right of a field, with zeros before them. */
void unit_store_right(Unit *unit, IrValue memory, uint32_t length, IrValue word);

/* A bit pattern in each of the last `count` digits. */
static inline uint64_t in_digits(uint64_t digit, uint32_t count)
{
    return count ? digit * (UINT64_MAX / 15) >> 4 * (16 - MIN(count, 16)) : 0;
}
