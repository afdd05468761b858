/* A supervisor call is a call here, and a storage key is a byte. */
#include "twin.h"

ROUTINE uint32_t add_to(uint32_t *total, uint32_t amount)
{
    return *total += amount;
}

ROUTINE uint32_t rekey(uint8_t *keys, uint32_t request)
{
    uint32_t old = keys[request >> 11 & 63];

    keys[request >> 11 & 63] = request & 0x70;
    return old;
}

int main(void)
{
    uint8_t keys[64] = {0};
    uint32_t seed = 1867;
    uint32_t total = 0;
    uint32_t events = 0;
    uint32_t sum = 0;

    for (int round = 0; round < 2000000; round++) {
        uint32_t request = draw(&seed) >> 12;

        sum += add_to(&total, request);
        if (!(request & 3))
            sum += rekey(keys, request);
        add_to(&events, 1);
        if (!(request & 0x3C))
            add_to(&sum, 7);
        sum *= 33;
    }
    return finish(sum + events);
}
