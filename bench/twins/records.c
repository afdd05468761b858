#include "twin.h"

enum {
    FILE_SIZE = 0x10000 + 1024,
    COPY = 600,
    PART = 64,
    BLANK = 0x40
};

static uint32_t unequal_rest(const uint8_t *copy, const uint8_t *record, uint32_t length)
{
    uint32_t at = 0;

    while (at + 8 <= length && memcmp(copy + at, record + at, 8) == 0)
        at += 8;
    while (at < COPY && copy[at] == (at < length ? record[at] : BLANK))
        at++;
    return COPY - at;
}

static uint32_t first_mark(const uint8_t *copy)
{
    static const uint8_t marks[256] = {[77] = 4, [178] = 8};

    for (uint32_t at = 0; at < 256; at++)
        if (marks[copy[at]])
            return at + marks[copy[at]];
    return 0;
}

static uint32_t merge(uint8_t *parity, const uint8_t *copy, const uint8_t *record)
{
    uint8_t common[PART];

    for (int i = 0; i < PART; i++) {
        parity[i] ^= copy[i];
        common[i] = (copy[100 + i] & record[i]) | parity[i];
    }
    return memcmp(common, parity, PART) != 0 ? word_at(common + 60) : 0;
}

int main(void)
{
    uint8_t file[FILE_SIZE];
    uint8_t copy[COPY];
    uint8_t cipher[256];
    uint8_t parity[PART] = {0};
    uint32_t seed = 1401;
    uint32_t sum = 0;

    for (int i = 0; i < 256; i++)
        cipher[i] = (uint8_t)(255 - i);
    for (int i = 0; i < FILE_SIZE; i++)
        file[i] = (uint8_t)(draw(&seed) >> 16);
    for (int round = 0; round < 1500000; round++) {
        uint32_t place = draw(&seed) >> 16;
        uint32_t length = 16 + (place & 511);

        memcpy(copy, file + place, length);
        memset(copy + length, BLANK, COPY - length);
        copy[place >> 7] ^= 1;
        sum += unequal_rest(copy, file + place, length);
        for (int i = 0; i < 200; i++)
            copy[i] = cipher[copy[i]];
        sum = (sum + first_mark(copy) + merge(parity, copy, file + place)) * 33;
    }
    return finish(sum);
}
