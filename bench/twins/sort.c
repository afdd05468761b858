#include "twin.h"

enum {
    COUNT = 20000,
    BUCKETS = 4093
};

typedef struct Node {
    struct Node *next;
    uint32_t key;
    uint32_t count;
} Node;

static void sort(uint32_t *first, uint32_t *end)
{
    while (end - first > 1) {
        uint32_t pivot = end[-1];
        uint32_t *middle = first;

        for (uint32_t *each = first; each < end - 1; each++) {
            uint32_t number = *each;

            if (number < pivot) {
                *each = *middle;
                *middle++ = number;
            }
        }
        end[-1] = *middle;
        *middle = pivot;
        sort(first, middle);
        first = middle + 1;
    }
}

static uint32_t search(const uint32_t *numbers, uint32_t key)
{
    uint32_t low = 0;

    for (uint32_t high = COUNT; low < high;) {
        uint32_t middle = (low + high) / 2;

        if (key > numbers[middle])
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static uint32_t tally(uint32_t *seed)
{
    Node nodes[1 << 14];
    Node *buckets[BUCKETS] = {0};
    Node *unused = nodes;
    uint32_t sum = 0;

    for (int i = 0; i < 4 * COUNT; i++) {
        uint32_t key = draw(seed) >> 18;
        Node **link = &buckets[key % BUCKETS];

        while (*link && (*link)->key != key)
            link = &(*link)->next;
        if (!*link) {
            *unused = (Node){.key = key};
            *link = unused++;
        }
        sum += ++(*link)->count;
    }
    return sum;
}

int main(void)
{
    uint32_t numbers[COUNT];
    uint32_t seed = 1961;
    uint32_t sum = 0;

    for (int round = 0; round < 60; round++) {
        for (int i = 0; i < COUNT; i++)
            numbers[i] = draw(&seed) >> 15;
        sort(numbers, numbers + COUNT);
        for (int i = 0; i < COUNT; i++)
            sum += search(numbers, draw(&seed) >> 15);
        sum = (sum + tally(&seed)) * 33;
    }
    return finish(sum);
}
