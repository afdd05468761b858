#include "univac/storage.h"

#include <string.h>

void univac_clear_storage(UnivacStorage *storage)
{
    for (uint32_t address = storage->first; univac_has_word(storage, address); address++)
        if (storage->words[address])
            univac_write(storage, address, 0);
}

static void store_page(void *context, size_t offset, const uint8_t *bytes, size_t size)
{
    UnivacStorage *storage = context;

    for (size_t at = 0; at < size; at += sizeof(Word)) {
        Word word = 0;

        memcpy(&word, bytes + at, sizeof word);
        univac_write(storage, storage->first + (uint32_t)((offset + at) / sizeof word),
                     word & WORD_MASK);
    }
}

void univac_walk_storage(UnivacStorage *storage, StateWalk *walk)
{
    state_storage(walk, "words",
                  &(StateStorage){.bytes = &storage->words[storage->first],
                                  .size = storage->size * sizeof(Word),
                                  .context = storage,
                                  .store = store_page});
}
