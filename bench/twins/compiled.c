#include "twin.h"

enum {
    ITEMS = 97
};

typedef struct Item {
    uint32_t price;
    uint32_t sales;
    uint32_t stock;
} Item;

static void take_order(Item *item, uint32_t kind, uint32_t amount)
{
    if (kind == 7) {
        item->price = item->price * 7 / 8 + amount;
    } else if (kind < 5 && item->stock >= amount) {
        item->stock -= amount;
        item->sales += item->price * amount;
    } else if (item->stock < 200) {
        item->stock += 2 * amount;
    }
}

int main(void)
{
    Item items[ITEMS];
    uint32_t seed = 4711;
    uint32_t sum = 0;

    for (int i = 0; i < ITEMS; i++)
        items[i] = (Item){100, 0, 50};
    for (uint32_t day = 1; day <= 5000; day++) {
        sum += day;
        for (int order = 0; order < 1000; order++) {
            seed = draw(&seed) & INT32_MAX;
            take_order(&items[(seed >> 8) % ITEMS], seed >> 28, (seed >> 16 & 15) + 1);
        }
        for (Item *item = items; item < items + ITEMS; item++) {
            sum = sum * 31 + item->sales + item->stock;
            item->sales = 0;
        }
    }
    return finish(sum);
}
