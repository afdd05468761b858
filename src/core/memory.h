/*
 * Allocation and growable arrays. These abort when the host has no memory left, so a size that
 * comes from a file or a guest is checked against a stated limit before it reaches them.
 */
#pragma once

#include <stddef.h>
#include <string.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define PIECES_OF(total, piece) (((total) + (piece)-1) / (piece))
#define ROUND_UP(value, step) (PIECES_OF(value, step) * (step))

/* Zero-filled. */
void *memory_allocate(size_t count, size_t size) __attribute__((returns_nonnull));
char *memory_copy_string(const char *text) __attribute__((returns_nonnull));

/* Returns `items` with room for `needed` of them. New room is not initialised. */
void *memory_reserve(void *items, size_t *capacity, size_t needed, size_t size)
    __attribute__((returns_nonnull));

/* Zero-filled address space that costs nothing until it is touched. NULL if the host refuses. */
void *memory_map(size_t size);
void memory_unmap(void *pages, size_t size);

/* An array that is empty when zeroed. free(array.items) releases it. */
#define ARRAY(Type)      \
    struct {             \
        Type *items;     \
        size_t count;    \
        size_t capacity; \
    }

/* Appends a value. Evaluates `array` more than once. */
#define ARRAY_PUSH(array, ...)                                                               \
    ((array)->items = memory_reserve((array)->items, &(array)->capacity, (array)->count + 1, \
                                     sizeof(__typeof__(*(array)->items))),                   \
     (array)->items[(array)->count] = (__VA_ARGS__), (void)(array)->count++)

/* Removes items, keeping the order of the rest. Evaluates its arguments more than once. */
#define ARRAY_REMOVE(array, first, how_many)                                                      \
    ((array)->count -= (how_many),                                                                \
     (how_many) ? (void)memmove((array)->items + (first), (array)->items + (first) + (how_many),  \
                                ((array)->count - (first)) * sizeof(__typeof__(*(array)->items))) \
                : (void)0)
