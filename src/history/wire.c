#include "history/wire.h"

#include <string.h>

enum {
    MORE_FOLLOWS = 0x80,
    BITS_PER_BYTE = 7,
};

void wire_put_number(Buffer *wire, uint64_t number)
{
    for (; number >= MORE_FOLLOWS; number >>= BITS_PER_BYTE)
        buffer_append_byte(wire, (uint8_t)number | MORE_FOLLOWS);
    buffer_append_byte(wire, (uint8_t)number);
}

void wire_put_bytes(Buffer *wire, const void *bytes, size_t size)
{
    wire_put_number(wire, size);
    buffer_append(wire, bytes, size);
}

void wire_put_text(Buffer *wire, const char *text)
{
    wire_put_bytes(wire, text, strlen(text) + 1);
}

void wire_fail(Wire *wire)
{
    wire->size = 0;
    wire->has_failed = true;
}

uint64_t wire_number(Wire *wire, uint64_t most)
{
    uint64_t number = 0;

    for (unsigned shift = 0; wire->size && shift < 64; shift += BITS_PER_BYTE) {
        uint8_t byte = *wire->bytes++;

        wire->size--;
        number |= (uint64_t)(byte & (MORE_FOLLOWS - 1)) << shift;
        if (number > most)
            break;
        if (!(byte & MORE_FOLLOWS))
            return number;
    }
    wire_fail(wire);
    return 0;
}

Wire wire_bytes(Wire *wire)
{
    size_t size = wire_number(wire, SIZE_MAX);

    if (size > wire->size)
        wire_fail(wire);

    Wire part = {wire->bytes, wire->has_failed ? 0 : size, wire->has_failed};

    wire->bytes += part.size;
    wire->size -= part.size;
    return part;
}

const char *wire_text(Wire *wire)
{
    Wire text = wire_bytes(wire);

    if (text.size && text.bytes[text.size - 1] == '\0')
        return (const char *)text.bytes;
    wire_fail(wire);
    return "";
}
