/* What the deck patches into its instructions is held in variables. */
#include "twin.h"

static uint32_t apply_choice(uint32_t choice, uint32_t sum, const uint8_t *field)
{
    switch (choice) {
    case 0:
        return sum * 33;
    case 1:
        return sum ^ word_at(field);
    case 2:
        return sum + word_at(field + 8);
    default:
        return sum - word_at(field + 12);
    }
}

int main(void)
{
    uint8_t table[256];
    uint8_t field[16] = {0};
    uint32_t seed = 1964;
    uint32_t sum = 0;

    for (int i = 0; i < 256; i++)
        table[i] = (uint8_t)i;
    for (uint32_t round = 6000000; round; round--) {
        uint32_t bits = draw(&seed) >> 16;
        uint32_t word = word_at(table + (bits & 0xF0)) >> (bits & 15);

        memcpy(field, table + (bits & 15), (bits & 15) + 1);
        sum = round & 1 ? sum + word + word_at(field + 4) : sum - word;
        sum = apply_choice(round >> 2 & 3, sum, field);
    }
    return finish(sum);
}
