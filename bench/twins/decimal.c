/* Money is binary here, and becomes decimal only to be printed, in EBCDIC. */
#include "twin.h"

enum {
    STAFF = 1000,
    BLANK = 0x40,
    DOLLAR = 0x5B,
    STAR = 0x5C,
    POINT = 0x4B,
    COMMA = 0x6B,
    ZERO = 0xF0
};

typedef struct Employee {
    uint32_t rate;
    uint32_t children;
    uint64_t to_date;
} Employee;

static uint32_t below(uint32_t *seed, uint32_t limit)
{
    return (draw(seed) >> 8) % limit;
}

/* Writes backwards from `end`, and returns the place before the first digit. */
static uint8_t *put_money(uint8_t *end, uint64_t cents)
{
    for (int digits = 0; cents || digits < 3; digits++, cents /= 10) {
        if (digits % 3 == 2)
            *--end = digits == 2 ? POINT : COMMA;
        *--end = (uint8_t)(ZERO + cents % 10);
    }
    return end - 1;
}

static uint32_t print_line(uint32_t number, uint32_t gross, uint32_t tax, uint64_t to_date)
{
    uint8_t line[56];
    uint32_t sum = 0;

    memset(line, BLANK, 39);
    memset(line + 39, STAR, 17);
    for (int at = 5; at >= 0; at--, number /= 10)
        line[at] = (uint8_t)(ZERO + number % 10);
    put_money(line + 16, gross);
    put_money(line + 27, tax);
    *put_money(line + 38, gross - tax) = DOLLAR;
    put_money(line + 54, to_date);
    for (size_t at = 0; at < sizeof line; at += 4)
        sum += word_at(line + at);
    return sum;
}

static uint32_t tax_on(int64_t taxable)
{
    if (taxable <= 0)
        return 0;
    return (uint32_t)(((taxable > 80000 ? taxable * 280 - 10800000 : taxable * 145) + 500) / 1000);
}

/* The last seven digits and the sign, as packed decimal. */
static uint32_t packed(uint64_t number)
{
    uint32_t word = 0xC;

    for (int shift = 4; shift < 32; shift += 4, number /= 10)
        word |= (uint32_t)(number % 10) << shift;
    return word;
}

int main(void)
{
    Employee staff[STAFF];
    uint32_t seed = 31415;
    uint32_t sum = 0;

    for (int i = 0; i < STAFF; i++) {
        uint32_t rate = 725 + below(&seed, 3000);

        staff[i] = (Employee){rate, below(&seed, 5), 0};
    }
    for (int week = 0; week < 500; week++) {
        uint64_t payroll = 0;

        for (uint32_t i = 0; i < STAFF; i++) {
            uint32_t worked = 150 + below(&seed, 400);
            uint32_t paid = worked > 400 ? 400 + ((worked - 400) * 15 + 5) / 10 : worked;
            uint32_t gross = (paid * staff[i].rate + 5) / 10;
            uint32_t tax = tax_on((int64_t)gross - 7500 * (int64_t)staff[i].children);

            staff[i].to_date += gross - tax;
            payroll += gross - tax;
            sum += (gross - tax) * 10 / worked;
            sum = (sum + print_line(STAFF - i, gross, tax, staff[i].to_date)) * 33;
        }
        sum += packed(payroll);
    }
    return finish(sum);
}
