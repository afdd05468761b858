/* Growable bytes. A zeroed Buffer is empty; the contents are always followed by a NUL. */
#pragma once

#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include "core/error.h"

typedef struct Buffer {
    uint8_t *bytes;
    size_t length;
    size_t capacity;
} Buffer;

/* Lengthens the buffer by `count` zero bytes, and returns the first of them. */
uint8_t *buffer_extend(Buffer *buffer, size_t count);
void buffer_append(Buffer *buffer, const void *bytes, size_t count);
void buffer_append_byte(Buffer *buffer, uint8_t byte);
void buffer_printf(Buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);
void buffer_vprintf(Buffer *buffer, const char *format, va_list arguments) PRINTF_LIKE(2, 0);
void buffer_truncate(Buffer *buffer, size_t length);

/* Gives back the room that it does not use. */
void buffer_shrink(Buffer *buffer);

/* Removes the first `count` bytes. */
void buffer_consume(Buffer *buffer, size_t count);
const char *buffer_text(const Buffer *buffer);
void buffer_free(Buffer *buffer);
