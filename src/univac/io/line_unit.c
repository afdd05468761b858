/*
 * A half-duplex terminal line on an ESI interface, with an ASCII character in each item. The
 * terminal at its far end is a typewriter, to which this unit is the channel.
 */
#include "univac/io/word_unit.h"

enum {
    COMMAND_READ_INQUIRY = 0x0A,
    ASCII_MASK = 0x7F,

    EXTERNAL_END_OF_MESSAGE = 004, /* with the number of characters that no buffer took */
    EXTERNAL_ATTENTION = 020,
};

static const CodePage *terminal_code(const IouPort *port)
{
    return &port->module->io->system->room.code_page;
}

static void take_line(ChannelLink *link, const uint8_t *bytes, size_t count)
{
    IouPort *port = (IouPort *)link;
    uint32_t lost = 0;

    for (size_t i = 0; i <= count; i++) {
        uint32_t character = i < count ? terminal_code(port)->unicode[bytes[i]] : '\r';

        lost += !word_port_put(port, character <= ASCII_MASK ? character : '?');
    }
    word_port_interrupt(port, word_unit_word(EXTERNAL_END_OF_MESSAGE, MIN(lost, HALF_MASK)));
}

/* A line feed begins a new line, and other control characters print nothing. */
static size_t give_text(ChannelLink *link, uint8_t *bytes, size_t count, Demand demand)
{
    IouPort *port = (IouPort *)link;
    size_t length = 0;
    Word item;

    (void)demand;
    for (size_t i = 0; i < count && word_port_get(port, &item); i++) {
        uint32_t character = item & ASCII_MASK;

        if ((character >= ' ' && character < ASCII_MASK) || character == '\n')
            length += codepage_encode(terminal_code(port), character, &bytes[length]);
        if (item & END_OF_OUTPUT && word_port_has_quarters(port))
            word_port_interrupt(port, word_unit_word(EXTERNAL_NORMAL, 0));
    }
    word_port_request(port);
    return length;
}

static void take_status(ChannelLink *link)
{
    IouPort *port = (IouPort *)link;

    while (device_has_status(port->device))
        if (device_take_status(port->device) & UNIT_ATTENTION)
            word_port_interrupt(port, word_unit_word(EXTERNAL_ATTENTION, 0));
    word_port_request(port);
}

static void take_function(IouPort *port, Word word)
{
    uint8_t function = word_unit_function(word);

    if (function != FUNCTION_TERMINATE)
        word_port_interrupt(port, word_unit_word(word_unit_closing_status(function), 0));
}

/* A typewriter that is busy refuses, and asks for a turn when it has ended. */
static uint32_t serve(IouPort *port)
{
    device_start(port->device, word_port_is_reading(port) ? COMMAND_READ_INQUIRY : COMMAND_WRITE,
                 false);
    return 0;
}

const WordUnit line_unit = {
    take_function, serve, {.input = take_line, .output = give_text, .request = take_status}};
