/* The page table is an array of flags, and a fault is a call. */
#include "twin.h"

enum {
    PAGES = 64,
    RESIDENT = 16,
    WORDS_IN_PAGE = 1024
};

typedef struct Pager {
    bool is_valid[PAGES];
    uint32_t resident[RESIDENT];
    uint32_t faults;
} Pager;

ROUTINE void bring_in(Pager *pager, uint32_t page)
{
    uint32_t *oldest = &pager->resident[pager->faults % RESIDENT];

    if (pager->faults++ >= RESIDENT)
        pager->is_valid[*oldest] = false;
    *oldest = page;
    pager->is_valid[page] = true;
}

int main(void)
{
    uint32_t area[PAGES * WORDS_IN_PAGE] = {0};
    Pager pager = {0};
    uint32_t seed = 1972;
    uint32_t sum = 0;

    for (uint32_t round = 2000000; round; round--) {
        uint32_t first = draw(&seed) >> 16 & ~15U;

        if (!pager.is_valid[first / WORDS_IN_PAGE])
            bring_in(&pager, first / WORDS_IN_PAGE);
        for (uint32_t at = first; at < first + 16; at += 2) {
            sum += area[at] + round;
            area[at] = sum;
        }
    }
    return finish(sum + pager.faults);
}
