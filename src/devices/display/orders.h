/* The pieces of a 3270 data stream, which are the same in both directions. */
#pragma once

#include <stddef.h>

#include "devices/display/screen.h"

typedef enum OrderCode {
    ORDER_CHARACTER = 0x00, /* no order, but data */
    ORDER_PROGRAM_TAB = 0x05,
    ORDER_GRAPHIC_ESCAPE = 0x08,
    ORDER_SET_ADDRESS = 0x11,
    ORDER_ERASE_TO_ADDRESS = 0x12,
    ORDER_INSERT_CURSOR = 0x13,
    ORDER_START_FIELD = 0x1D,
    ORDER_SET_ATTRIBUTE = 0x28,
    ORDER_START_FIELD_EXTENDED = 0x29,
    ORDER_MODIFY_FIELD = 0x2C,
    ORDER_REPEAT_TO_ADDRESS = 0x3C,
} OrderCode;

/* The bytes that are still to be read. */
typedef struct Stream {
    const uint8_t *bytes;
    size_t count;
} Stream;

typedef struct Order {
    OrderCode code;
    unsigned address; /* 0 if it has none */
    Cell cell;        /* the character, or the attribute of Start Field */
    Stream pairs;     /* of an attribute's type and value */
} Order;

/* Splits off the first bytes. False, here and below, if the stream ends too soon. */
bool stream_take(Stream *stream, size_t count, Stream *taken);
bool stream_take_byte(Stream *stream, uint8_t *byte);
bool stream_take_address(Stream *stream, unsigned *address);

/* A graphic escape comes as a character. */
bool stream_take_order(Stream *stream, Order *order);

/* Gives a structured field without its length. */
bool stream_take_structured_field(Stream *stream, Stream *field);

/* Sets the attributes that the pairs name. Types that a 3279 lacks are passed over. */
void cell_take_pairs(Cell *cell, Stream pairs);

/* The type that stands for a trait in a pair. */
uint8_t trait_type(Trait trait);

/* Six bits, with the two more that make them a printable character. */
uint8_t stream_graphic(unsigned bits);
void stream_append_address(Buffer *stream, const Screen *screen, unsigned address);

/* Appends a field's attribute. */
void stream_append_field(Buffer *stream, const Cell *cell, bool extended);
