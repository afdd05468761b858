/* Unaligned loads and stores in a stated byte order. */
#pragma once

#include <endian.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define DEFINE_BYTE_ORDER(order, bits)                                           \
    static inline uint##bits##_t load_##order##bits(const uint8_t *bytes)        \
    {                                                                            \
        uint##bits##_t value;                                                    \
        memcpy(&value, bytes, sizeof value);                                     \
        return order##bits##toh(value);                                          \
    }                                                                            \
    static inline void store_##order##bits(uint8_t *bytes, uint##bits##_t value) \
    {                                                                            \
        value = hto##order##bits(value);                                         \
        memcpy(bytes, &value, sizeof value);                                     \
    }

DEFINE_BYTE_ORDER(be, 16)
DEFINE_BYTE_ORDER(be, 32)
DEFINE_BYTE_ORDER(be, 64)
DEFINE_BYTE_ORDER(le, 16)
DEFINE_BYTE_ORDER(le, 32)
DEFINE_BYTE_ORDER(le, 64)

/* How many there are without the zeros at the end. */
static inline size_t bytes_before_zeros(const uint8_t *bytes, size_t count)
{
    while (count >= 8 && load_le64(bytes + count - 8) == 0)
        count -= 8;
    while (count && bytes[count - 1] == 0)
        count--;
    return count;
}

static inline bool bytes_are_zero(const uint8_t *bytes, size_t count)
{
    return count == 0 || (bytes[0] == 0 && memcmp(bytes, bytes + 1, count - 1) == 0);
}

/* The largest power of two that is at most `length`, which is not zero, and at most `widest`. */
static inline uint32_t largest_piece(uint32_t length, uint32_t widest)
{
    return length >= widest ? widest : 1U << (31 - __builtin_clz(length));
}

/* A big-endian number of up to eight bytes. */
static inline uint64_t load_be(const uint8_t *bytes, uint32_t count)
{
    uint8_t padded[8] = {0};

    if (count == 2 || count == 4)
        return count == 2 ? load_be16(bytes) : load_be32(bytes);
    memcpy(padded + 8 - count, bytes, count);
    return load_be64(padded);
}

static inline void store_be(uint8_t *bytes, uint32_t count, uint64_t value)
{
    uint8_t padded[8];

    store_be64(padded, value);
    memcpy(bytes, padded + 8 - count, count);
}

static inline uint32_t union_of_word(uint64_t bytes)
{
    bytes |= bytes >> 32;
    bytes |= bytes >> 16;
    return (bytes | bytes >> 8) & 0xFF;
}

/* All the bytes, ORed together. It reads up to eight more. */
static inline uint32_t union_of_bytes(const uint8_t *bytes, uint32_t length)
{
    uint64_t all = 0;

    for (; length >= 8; length -= 8, bytes += 8)
        all |= load_le64(bytes);
    return union_of_word(all | (load_le64(bytes) & ((UINT64_C(1) << 8 * length) - 1)));
}
