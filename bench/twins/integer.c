#include "twin.h"

enum {
    COUNT = 2048,
    SIDE = 32
};

static uint32_t sum_of_primes(uint32_t limit)
{
    uint8_t flags[51000];
    uint32_t sum = 0;

    memset(flags, 1, limit + 1);
    for (uint32_t n = 2; n <= limit; n++) {
        if (!flags[n])
            continue;
        sum += n;
        for (uint32_t multiple = 2 * n; multiple <= limit; multiple += n)
            flags[multiple] = 0;
    }
    return sum;
}

static void multiply(uint32_t *product, const int32_t *numbers)
{
    for (int row = 0; row < SIDE; row++) {
        for (int column = 0; column < SIDE; column++) {
            uint32_t dot = 0;

            for (int i = 0; i < SIDE; i++)
                dot += (uint32_t)(numbers[row * SIDE + i] * numbers[(SIDE + i) * SIDE + column]);
            *product++ = dot;
        }
    }
}

static void sort(int32_t *numbers)
{
    for (int gap = 364; gap; gap /= 3) {
        for (int i = gap; i < COUNT; i++) {
            int32_t number = numbers[i];
            int at = i;

            for (; at >= gap && numbers[at - gap] > number; at -= gap)
                numbers[at] = numbers[at - gap];
            numbers[at] = number;
        }
    }
}

int main(void)
{
    int32_t numbers[COUNT];
    uint32_t product[SIDE * SIDE];
    uint32_t seed = 12345;
    uint32_t sum = 0;

    for (uint32_t round = 300; round; round--) {
        sum += sum_of_primes(50000 + round);
        for (int i = 0; i < COUNT; i++) {
            seed = seed * 1103515245 + 12345;
            numbers[i] = (int32_t)seed >> 18;
        }
        multiply(product, numbers);
        sort(numbers);
        for (size_t i = 0; i < COUNT / 2; i++) {
            sum = (sum ^ product[i]) + (uint32_t)numbers[2 * i];
            for (int bit = 0; bit < 8; bit++)
                sum = sum >> 31 ? sum << 1 ^ 0x04C11DB7 : sum << 1;
        }
    }
    return finish(sum);
}
