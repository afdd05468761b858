/* The two methods of Hercules' tapes and disks, with the numbers that they have in the files. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum Compression {
    COMPRESSION_NONE,
    COMPRESSION_ZLIB,
    COMPRESSION_BZIP2,
} Compression;

/* *room is the size of the output, and becomes its length. These fail if it does not fit. */
bool compression_pack(Compression method, int level, const uint8_t *bytes, size_t size,
                      uint8_t *packed, size_t *room);
bool compression_expand(Compression method, const uint8_t *packed, size_t size, uint8_t *bytes,
                        size_t *room);
