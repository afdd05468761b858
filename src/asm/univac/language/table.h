/* One hash table for all that an assembly looks up: labels, their subscripts, levels and more. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* The pointers are compared, and never followed. */
typedef struct TableKey {
    const void *owner;
    const void *name;
    int64_t index;
} TableKey;

/* Empty when zeroed. It owns its values. */
typedef struct Table {
    struct TableSlot *slots;
    size_t capacity;
    size_t count;
} Table;

/* NULL if there is none. */
void *table_find(const Table *table, TableKey key);

/* A new value is `size` zero bytes. */
void *table_enter(Table *table, TableKey key, size_t size) __attribute__((returns_nonnull));
void table_free(Table *table);

#define TABLE_ENTER(table, Type, ...) \
    ((Type *)table_enter(table, (TableKey){__VA_ARGS__}, sizeof(Type)))
