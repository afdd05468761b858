/* 36-bit words as a stream of bits: nine bytes for two words, as in the 1100/80's format C. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "core/buffer.h"
#include "media/fieldata.h"

/* Both append. An odd word takes five bytes, and a word that is begun is filled with zeros. */
void words_to_bytes(const uint64_t *words, size_t count, Buffer *bytes);
void words_from_bytes(const uint8_t *bytes, size_t size, WordArray *words);
