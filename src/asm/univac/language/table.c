#include "asm/univac/language/table.h"

#include <stdlib.h>

#include "core/memory.h"

typedef struct TableSlot {
    TableKey key;
    void *value; /* NULL if unused */
} TableSlot;

static TableSlot *slot_for(const Table *table, TableKey key)
{
    const uint64_t golden = UINT64_C(0x9E3779B97F4A7C15);
    uint64_t hash = (((uintptr_t)key.owner * golden) ^ (uintptr_t)key.name) * golden;

    hash = (hash ^ hash >> 32 ^ (uint64_t)key.index) * golden;
    for (size_t at = hash >> 32;; at++) {
        TableSlot *slot = &table->slots[at & (table->capacity - 1)];

        if (!slot->value || (slot->key.owner == key.owner && slot->key.name == key.name &&
                             slot->key.index == key.index))
            return slot;
    }
}

static void grow(Table *table)
{
    Table old = *table;

    table->capacity = MAX(old.capacity * 2, 2048);
    table->slots = memory_allocate(table->capacity, sizeof(TableSlot));
    for (size_t i = 0; i < old.capacity; i++)
        if (old.slots[i].value)
            *slot_for(table, old.slots[i].key) = old.slots[i];
    free(old.slots);
}

void *table_find(const Table *table, TableKey key)
{
    return table->count ? slot_for(table, key)->value : NULL;
}

void *table_enter(Table *table, TableKey key, size_t size)
{
    if (table->count * 2 >= table->capacity)
        grow(table);

    TableSlot *slot = slot_for(table, key);

    if (!slot->value) {
        *slot = (TableSlot){key, memory_allocate(1, size)};
        table->count++;
    }
    return slot->value;
}

void table_free(Table *table)
{
    for (size_t i = 0; i < table->capacity; i++)
        free(table->slots[i].value);
    free(table->slots);
    *table = (Table){0};
}
