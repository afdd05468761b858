#include "media/packed_words.h"

#include <string.h>

#include "core/bytes.h"

enum {
    PAIR_BYTES = 9,
    WORD_BYTES = 5, /* that hold some of one word; the middle byte of a pair is shared */
};

void words_to_bytes(const uint64_t *words, size_t count, Buffer *bytes)
{
    for (size_t i = 0; i < count; i++) {
        if (i % 2 == 0) {
            store_be(buffer_extend(bytes, WORD_BYTES), WORD_BYTES, words[i] << 4);
        } else {
            bytes->bytes[bytes->length - 1] |= (uint8_t)(words[i] >> 32);
            store_be32(buffer_extend(bytes, PAIR_BYTES - WORD_BYTES), (uint32_t)words[i]);
        }
    }
}

void words_from_bytes(const uint8_t *bytes, size_t size, WordArray *words)
{
    for (size_t at = 0; at < size; at += PAIR_BYTES) {
        uint8_t pair[PAIR_BYTES] = {0};

        memcpy(pair, bytes + at, MIN(size - at, PAIR_BYTES));
        ARRAY_PUSH(words, load_be(pair, WORD_BYTES) >> 4);
        if (size - at > WORD_BYTES)
            ARRAY_PUSH(words,
                       (uint64_t)(pair[WORD_BYTES - 1] & 0xF) << 32 | load_be32(pair + WORD_BYTES));
    }
}
