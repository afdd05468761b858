#include "devices/display/orders.h"

#include "core/bytes.h"

enum {
    TYPE_ALL_CHARACTER_ATTRIBUTES = 0x00,
    TYPE_FIELD_ATTRIBUTE = 0xC0,
    TWELVE_BIT_ADDRESSES = 1 << 12,
};

bool stream_take(Stream *stream, size_t count, Stream *taken)
{
    if (count > stream->count)
        return false;
    *taken = (Stream){stream->bytes, count};
    *stream = (Stream){stream->bytes + count, stream->count - count};
    return true;
}

bool stream_take_byte(Stream *stream, uint8_t *byte)
{
    Stream taken;

    if (!stream_take(stream, 1, &taken))
        return false;
    *byte = *taken.bytes;
    return true;
}

/* If its second bit is one, an address is two groups of six bits; otherwise it is binary. */
bool stream_take_address(Stream *stream, unsigned *address)
{
    Stream taken;

    if (!stream_take(stream, 2, &taken))
        return false;
    *address = taken.bytes[0] & 0x40 ? (taken.bytes[0] & 0x3FU) << 6 | (taken.bytes[1] & 0x3FU)
                                     : load_be16(taken.bytes) & (MOST_CELLS - 1U);
    return true;
}

static bool take_character(Stream *stream, uint8_t first, Cell *cell)
{
    cell->code = first;
    if (first != ORDER_GRAPHIC_ESCAPE)
        return true;
    cell->kind = CELL_ESCAPED;
    return stream_take_byte(stream, &cell->code);
}

bool stream_take_order(Stream *stream, Order *order)
{
    uint8_t byte;

    if (!stream_take_byte(stream, &byte))
        return false;
    *order = (Order){.code = (OrderCode)byte};
    switch (byte) {
    case ORDER_PROGRAM_TAB:
    case ORDER_INSERT_CURSOR:
        return true;
    case ORDER_SET_ADDRESS:
    case ORDER_ERASE_TO_ADDRESS:
        return stream_take_address(stream, &order->address);
    case ORDER_REPEAT_TO_ADDRESS:
        return stream_take_address(stream, &order->address) && stream_take_byte(stream, &byte) &&
               take_character(stream, byte, &order->cell);
    case ORDER_START_FIELD:
        if (!stream_take_byte(stream, &byte))
            return false;
        order->cell = (Cell){.kind = CELL_FIELD, .code = byte & FIELD_BITS};
        return true;
    case ORDER_START_FIELD_EXTENDED:
    case ORDER_MODIFY_FIELD:
        order->cell.kind = CELL_FIELD;
        if (!stream_take_byte(stream, &byte) ||
            !stream_take(stream, (size_t)byte * 2, &order->pairs))
            return false;
        cell_take_pairs(&order->cell, order->pairs);
        return true;
    case ORDER_SET_ATTRIBUTE:
        return stream_take(stream, 2, &order->pairs);
    default:
        order->code = ORDER_CHARACTER;
        return take_character(stream, byte, &order->cell);
    }
}

bool stream_take_structured_field(Stream *stream, Stream *field)
{
    Stream length;

    if (!stream_take(stream, 2, &length))
        return false;

    size_t size = load_be16(length.bytes);

    /* A length of zero reaches to the end. */
    return size != 1 && stream_take(stream, size ? size - 2 : stream->count, field);
}

uint8_t trait_type(Trait trait)
{
    static const uint8_t types[TRAIT_COUNT] = {0x41, 0x42, 0x43, 0x45};

    return types[trait];
}

void cell_take_pairs(Cell *cell, Stream pairs)
{
    for (Stream pair; stream_take(&pairs, 2, &pair);) {
        if (pair.bytes[0] == TYPE_FIELD_ATTRIBUTE && cell_is_field(cell))
            cell->code = pair.bytes[1] & FIELD_BITS;
        if (pair.bytes[0] == TYPE_ALL_CHARACTER_ATTRIBUTES && !cell_is_field(cell))
            cell->look = (Look){{0}};
        for (Trait trait = 0; trait < TRAIT_COUNT; trait++)
            if (pair.bytes[0] == trait_type(trait))
                cell->look.of[trait] = pair.bytes[1];
    }
}

/* It is the capital letter or digit that ends in those bits if there is one, or else a sign. */
uint8_t stream_graphic(unsigned bits)
{
    unsigned digit = bits & 0xF;
    bool is_alphanumeric = bits == 0x30 || (digit >= 1 && digit <= 9 && bits != 0x21);

    return (uint8_t)(bits | (is_alphanumeric ? 0xC0 : 0x40));
}

void stream_append_address(Buffer *stream, const Screen *screen, unsigned address)
{
    if (screen_cell_count(screen) > TWELVE_BIT_ADDRESSES) {
        store_be16(buffer_extend(stream, 2), (uint16_t)address);
    } else {
        buffer_append_byte(stream, stream_graphic(address >> 6));
        buffer_append_byte(stream, stream_graphic(address & 0x3F));
    }
}

void stream_append_field(Buffer *stream, const Cell *cell, bool extended)
{
    uint8_t attribute = stream_graphic(cell->code & FIELD_BITS);
    size_t start = stream->length;

    if (!extended) {
        buffer_append(stream, (uint8_t[]){ORDER_START_FIELD, attribute}, 2);
        return;
    }
    buffer_append(stream,
                  (uint8_t[]){ORDER_START_FIELD_EXTENDED, 1, TYPE_FIELD_ATTRIBUTE, attribute}, 4);
    for (Trait trait = 0; trait < TRAIT_COUNT; trait++) {
        if (cell->look.of[trait]) {
            buffer_append(stream, (uint8_t[]){trait_type(trait), cell->look.of[trait]}, 2);
            stream->bytes[start + 1]++;
        }
    }
}
