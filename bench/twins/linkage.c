#include "twin.h"

typedef uint32_t Routine(const uint32_t *value, uint32_t *total);

ROUTINE uint32_t next_random(uint32_t *seed)
{
    return draw(seed) >> 16;
}

ROUTINE uint32_t fibonacci(uint32_t n)
{
    return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2);
}

ROUTINE uint32_t credit(const uint32_t *value, uint32_t *total)
{
    *total += *value;
    return 0;
}

ROUTINE uint32_t scramble(const uint32_t *value, uint32_t *total)
{
    *total = (*total << 5 | *total >> 27) ^ *value;
    return 4;
}

ROUTINE uint32_t audit(const uint32_t *value, uint32_t *total)
{
    scramble(value, total);
    credit(value, total);
    return 8;
}

ROUTINE void process(uint32_t *seed, uint32_t *total)
{
    static Routine *const routines[] = {credit, credit, scramble, audit};
    uint32_t value = next_random(seed);
    uint32_t code = routines[value >> 10 & 3](&value, total);

    *total += code;
}

int main(void)
{
    uint32_t seed = 20011;
    uint32_t total = 0;
    uint32_t sum = 0;

    for (int round = 0; round < 7500; round++) {
        sum += fibonacci(12 + (next_random(&seed) & 3));
        for (int item = 0; item < 200; item++)
            process(&seed, &total);
        sum += total;
    }
    return finish(sum);
}
