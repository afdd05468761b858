/*
 * Main storage, by absolute address.
 *
 * Some words are watched, because something has been derived from them or the user has asked.
 * Whoever changes storage goes through univac_write, or has made sure that the word has no watch.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/state.h"
#include "univac/word.h"

enum {
    ABSOLUTE_BITS = 24,
    ABSOLUTE_SPACE = 1 << ABSOLUTE_BITS,
    ABSOLUTE_MASK = ABSOLUTE_SPACE - 1,
    UPPER_HALF = 040000000, /* the first address in the upper half of the interface unit */
    MOST_WORDS = 4194304,
};

/* Offsets from the module select register (Tables 3-1 and 3-2), other than interrupts' own. */
enum {
    FIXED_DAYCLOCK = 0216,
    FIXED_CAW = 0240, /* these two are 4 words further on for each processor */
    FIXED_IAW = 0260,
};

enum {
    WORD_WATCH_CODE = 1,
    WORD_WATCH_USER = 2,
};

typedef struct UnivacStorage {
    uint32_t first; /* the words that are installed */
    uint32_t size;
    void *context;
    /* A word with these watches has a new value. */
    void (*changed)(void *context, uint32_t address, uint32_t watches);
    _Alignas(4096) uint8_t watches[ABSOLUTE_SPACE];
    Word words[ABSOLUTE_SPACE];
} UnivacStorage;

static inline bool univac_has_word(const UnivacStorage *storage, uint32_t address)
{
    return address - storage->first < storage->size;
}

/* The word must be installed. To read it, index `words`. */
static inline void univac_write(UnivacStorage *storage, uint32_t address, Word value)
{
    bool is_news = storage->watches[address] && storage->words[address] != value;

    storage->words[address] = value;
    if (is_news)
        storage->changed(storage->context, address, storage->watches[address]);
}

void univac_clear_storage(UnivacStorage *storage);
void univac_walk_storage(UnivacStorage *storage, StateWalk *walk);
