#include "core/buffer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/memory.h"

uint8_t *buffer_extend(Buffer *buffer, size_t count)
{
    size_t start = buffer->length;

    buffer->length += count;
    buffer->bytes = memory_reserve(buffer->bytes, &buffer->capacity, buffer->length + 1, 1);
    return memset(buffer->bytes + start, 0, count + 1);
}

void buffer_append(Buffer *buffer, const void *bytes, size_t count)
{
    if (count)
        memcpy(buffer_extend(buffer, count), bytes, count);
}

void buffer_append_byte(Buffer *buffer, uint8_t byte)
{
    *buffer_extend(buffer, 1) = byte;
}

void buffer_vprintf(Buffer *buffer, const char *format, va_list arguments)
{
    va_list again;

    va_copy(again, arguments);

    int length = vsnprintf(NULL, 0, format, arguments);

    if (length > 0)
        vsnprintf((char *)buffer_extend(buffer, (size_t)length), (size_t)length + 1, format, again);
    va_end(again);
}

void buffer_printf(Buffer *buffer, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    buffer_vprintf(buffer, format, arguments);
    va_end(arguments);
}

void buffer_truncate(Buffer *buffer, size_t length)
{
    if (length < buffer->length) {
        buffer->length = length;
        buffer->bytes[length] = '\0';
    }
}

void buffer_shrink(Buffer *buffer)
{
    uint8_t *bytes = buffer->bytes ? realloc(buffer->bytes, buffer->length + 1) : NULL;

    if (bytes)
        *buffer = (Buffer){bytes, buffer->length, buffer->length + 1};
}

void buffer_consume(Buffer *buffer, size_t count)
{
    count = MIN(count, buffer->length);
    if (count) {
        memmove(buffer->bytes, buffer->bytes + count, buffer->length - count);
        buffer_truncate(buffer, buffer->length - count);
    }
}

const char *buffer_text(const Buffer *buffer)
{
    return buffer->bytes ? (const char *)buffer->bytes : "";
}

void buffer_free(Buffer *buffer)
{
    free(buffer->bytes);
    *buffer = (Buffer){0};
}
