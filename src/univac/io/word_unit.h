/*
 * The interface between a word channel and a control unit. The channel forces function words on
 * the unit; the unit asks for or offers data while a buffer is active, and gives status as an
 * external interrupt. An item is a word on ISI, and a half or a quarter word on ESI.
 */
#pragma once

#include "univac/io/module.h"

enum {
    WORD_BURST = 64,        /* the items that a unit should move in a turn */
    END_OF_OUTPUT = 1 << 9, /* beside the last quarter word of a transmission */
};

/* Bits 35-30 of the function and status words, as far as our units share them. */
enum {
    FUNCTION_NONE = 0,
    FUNCTION_TERMINATE = 023,
    FUNCTION_TERMINATE_AND_INTERRUPT = 033,
    FUNCTION_BOOTSTRAP = 040,
    EXTERNAL_NORMAL = 040,
    EXTERNAL_INVALID_FUNCTION = 050,
};

typedef struct WordUnit {
    void (*take_function)(IouPort *port, Word function);
    /* A buffer is active. Returns how many items it moved; if none, it is not asked again. */
    uint32_t (*serve)(IouPort *port);
    ChannelLink link; /* for a unit whose device takes commands */
} WordUnit;

extern const WordUnit drum_unit;
extern const WordUnit line_unit;
extern const WordUnit back_to_back_unit;

bool word_port_is_reading(IouPort *port);
bool word_port_is_writing(IouPort *port);
bool word_port_has_quarters(const IouPort *port);

/* These return false, and move nothing, unless the buffer is active and in storage. */
bool word_port_put(IouPort *port, Word item);
bool word_port_get(IouPort *port, Word *item);

/* The unit keeps the status until the channel accepts it. A later one replaces it. */
void word_port_interrupt(IouPort *port, Word status);

/* Asks for a turn, in which `serve` is called if a buffer is active. */
void word_port_request(IouPort *port);

static inline uint8_t word_unit_function(Word function)
{
    return (uint8_t)word_field(function, 35, 30);
}

static inline Word word_unit_word(uint32_t code, uint32_t detail)
{
    return word_with_field(detail, 35, 30, code);
}

/* The answer to a function that starts nothing. */
static inline uint32_t word_unit_closing_status(uint8_t function)
{
    return function == FUNCTION_TERMINATE_AND_INTERRUPT ? EXTERNAL_NORMAL
                                                        : EXTERNAL_INVALID_FUNCTION;
}
