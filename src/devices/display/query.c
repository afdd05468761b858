/* Query replies: those of a 3279 with seven colours, extended highlighting and the APL set. */
#include <string.h>

#include "core/bytes.h"
#include "core/memory.h"
#include "devices/display/data_stream.h"

enum {
    QUERY_REPLY = 0x81,
    SUMMARY = 0x80,
    USABLE_AREA = 0x81,
    CHARACTER_SETS = 0x85,
    COLOUR = 0x86,
    HIGHLIGHTING = 0x87,
    REPLY_MODES = 0x88,
    IMPLICIT_PARTITION = 0xA6,
    NULL_REPLY = 0xFF,
    CELL_WIDTH = 9, /* in points */
    CELL_HEIGHT = 12,
};

static const uint8_t codes[] = {SUMMARY,      USABLE_AREA, CHARACTER_SETS,    COLOUR,
                                HIGHLIGHTING, REPLY_MODES, IMPLICIT_PARTITION};

#define APPEND(record, ...) \
    buffer_append(record, (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}))

static void append_size(Buffer *record, ScreenSize size)
{
    APPEND(record, 0, size.columns, 0, size.rows);
}

static void append_usable_area(Buffer *record, ScreenSize size)
{
    APPEND(record, 0x01, 0); /* addresses of 12 and 14 bits */
    append_size(record, size);
    APPEND(record, 0, 0, 1, 0, 72, 0, 1, 0, 72); /* points are 1/72 inch apart, either way */
    APPEND(record, CELL_WIDTH, CELL_HEIGHT);
    store_be16(buffer_extend(record, 2), (uint16_t)(size.rows * size.columns));
}

static void append_parameters(Buffer *record, const Screen *screen, uint8_t code)
{
    switch (code) {
    case SUMMARY:
        buffer_append(record, codes, sizeof codes);
        break;
    case USABLE_AREA:
        append_usable_area(record, screen->alternate);
        break;
    case CHARACTER_SETS: /* graphic escape; nothing loadable; two descriptors of three bytes */
        APPEND(record, 0x80, 0, CELL_WIDTH, CELL_HEIGHT, 0, 0, 0, 0, 3, 0, 0, 0x00, 1, 0, 0xF1);
        break;
    case COLOUR: /* green by default, and each of the seven as itself */
        APPEND(record, 0, 8, 0x00, 0xF4);
        for (uint8_t colour = 0xF1; colour <= 0xF7; colour++)
            APPEND(record, colour, colour);
        break;
    case HIGHLIGHTING: /* none by default; blinking, reverse video and underscore */
        APPEND(record, 4, 0x00, 0xF0, 0xF1, 0xF1, 0xF2, 0xF2, 0xF4, 0xF4);
        break;
    case REPLY_MODES:
        APPEND(record, REPLY_FIELD, REPLY_EXTENDED_FIELD, REPLY_CHARACTER);
        break;
    case IMPLICIT_PARTITION: /* one parameter of 11 bytes: the two sizes */
        APPEND(record, 0, 0, 11, 0x01, 0);
        append_size(record, screen_size_of_model(SMALLEST_MODEL));
        append_size(record, screen->alternate);
        break;
    default:
        break;
    }
}

static void append_reply(Buffer *record, const Screen *screen, uint8_t code)
{
    size_t start = record->length;

    APPEND(record, 0, 0, QUERY_REPLY, code);
    append_parameters(record, screen, code);
    store_be16(record->bytes + start, (uint16_t)(record->length - start));
}

void stream_answer_query(const Screen *screen, const Stream *wanted, Buffer *record)
{
    buffer_append_byte(record, AID_STRUCTURED_FIELD);

    size_t start = record->length;

    for (size_t i = 0; i < COUNT_OF(codes); i++)
        if (!wanted || memchr(wanted->bytes, codes[i], wanted->count))
            append_reply(record, screen, codes[i]);
    if (record->length == start)
        append_reply(record, screen, NULL_REPLY);
}

bool stream_find_size(Stream record, ScreenSize *size)
{
    uint8_t aid;
    Stream field;

    if (!stream_take_byte(&record, &aid) || aid != AID_STRUCTURED_FIELD)
        return false;
    while (stream_take_structured_field(&record, &field)) {
        const uint8_t *bytes = field.bytes;

        if (field.count >= 8 && bytes[0] == QUERY_REPLY && bytes[1] == USABLE_AREA) {
            *size = (ScreenSize){.columns = bytes[5], .rows = bytes[7]};
            return bytes[4] == 0 && bytes[6] == 0 && screen_size_is_valid(*size);
        }
    }
    return false;
}
