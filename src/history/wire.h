/* Numbers and strings of bytes, as snapshots and journals hold them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/buffer.h"

/* Seven bits to a byte, the lowest first. */
void wire_put_number(Buffer *wire, uint64_t number);

/* Its length, and then its bytes. A text has its NUL among them. */
void wire_put_bytes(Buffer *wire, const void *bytes, size_t size);
void wire_put_text(Buffer *wire, const char *text);

/* After a mistake it is empty and gives zeros, so a caller may look at `has_failed` last. */
typedef struct Wire {
    const uint8_t *bytes;
    size_t size;
    bool has_failed;
} Wire;

static inline Wire wire_of(const Buffer *buffer)
{
    return (Wire){(const uint8_t *)buffer_text(buffer), buffer->length, false};
}

uint64_t wire_number(Wire *wire, uint64_t most);
Wire wire_bytes(Wire *wire);
const char *wire_text(Wire *wire);
void wire_fail(Wire *wire);
