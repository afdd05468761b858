/* The phases are all in storage at once. */
#include "twin.h"

enum {
    WORDS = 400
};

typedef struct Work {
    uint32_t seed;
    uint32_t sum;
    uint32_t table[WORDS + 1];
} Work;

static void fill(Work *work)
{
    uint32_t number = work->seed;

    for (int i = 0; i < WORDS; i++) {
        number = number * 12345 + work->table[i];
        work->table[i] = number;
    }
}

static void total(Work *work)
{
    for (int i = 0; i < WORDS; i++) {
        work->sum += work->table[i];
        work->sum ^= work->sum >> 7;
    }
}

static void add_greatest(Work *work)
{
    uint32_t greatest = 0;

    for (int i = 0; i < WORDS; i++)
        greatest = work->table[i] > greatest ? work->table[i] : greatest;
    work->sum += greatest;
}

static void smooth(Work *work)
{
    for (int i = 0; i < WORDS; i++)
        work->table[i] = (work->table[i] / 2 + work->table[i + 1]) ^ 0x5A5A5A5A;
}

int main(void)
{
    static void (*const phases[])(Work *) = {fill, total, add_greatest, smooth};
    Work work = {.seed = 1966};

    for (int round = 0; round < 100000; round++)
        phases[draw(&work.seed) >> 30](&work);
    return finish(work.sum);
}
