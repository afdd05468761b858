/*
 * The control unit of a drum, on an ISI interface. A function word has its code in bits 35-30 and
 * an address in 23-0, and so has a status word. A transfer goes on until the next function.
 */
#include "devices/direct.h"
#include "univac/io/word_unit.h"

enum {
    FUNCTION_WRITE = 002,
    FUNCTION_READ = 042,
    FUNCTION_SEARCH = 045, /* for these two, the next function word is the one to look for */
    FUNCTION_SEARCH_AND_READ = 046,

    EXTERNAL_FOUND = 005,
    EXTERNAL_FAULT = 014,
    EXTERNAL_END_OF_DRUM = 034,
    EXTERNAL_INVALID_ADDRESS = 054,

    SEARCH_PIECE = 1024,
};

static uint32_t end_function(IouPort *port, uint32_t status)
{
    port->function = FUNCTION_NONE;
    word_port_interrupt(port, word_unit_word(status, port->position & ABSOLUTE_MASK));
    return 0;
}

static uint32_t fail(IouPort *port, const Error *error)
{
    outside_notice(&port->module->io->system->machine.outside, "device %03X: %s",
                   device_address(port->device), error->message);
    return end_function(port, EXTERNAL_FAULT);
}

/* Ends the function if there are none. The operator may have changed the drum since it began. */
static uint32_t words_ahead(IouPort *port, const Drum *drum)
{
    if (!drum || (port->function == FUNCTION_WRITE && medium_is_read_only(drum->medium)))
        return end_function(port, EXTERNAL_FAULT);
    return port->position < drum->size ? drum->size - port->position
                                       : end_function(port, EXTERNAL_END_OF_DRUM);
}

static bool find(IouPort *port, const Drum *drum, Word wanted)
{
    Word words[SEARCH_PIECE];
    Error error;

    for (uint32_t count; (count = words_ahead(port, drum)) != 0;) {
        count = MIN(count, SEARCH_PIECE);
        if (!drum_read(drum, port->position, words, count, &error))
            return fail(port, &error);
        for (uint32_t i = 0; i < count; i++, port->position++)
            if (words[i] == wanted)
                return true;
    }
    return false;
}

static void search(IouPort *port, Word wanted)
{
    if (!find(port, drum_device_drum(port->device), wanted))
        return;
    if (port->function == FUNCTION_SEARCH)
        end_function(port, EXTERNAL_FOUND);
    else
        port->function = FUNCTION_READ;
}

static void begin(IouPort *port, uint8_t function, uint32_t address)
{
    const Drum *drum = drum_device_drum(port->device);

    port->function = function;
    port->position = address;
    if (drum && address >= drum->size)
        end_function(port, EXTERNAL_INVALID_ADDRESS);
    else
        words_ahead(port, drum);
}

static void take_function(IouPort *port, Word word)
{
    uint8_t function = word_unit_function(word);

    if (port->function == FUNCTION_SEARCH || port->function == FUNCTION_SEARCH_AND_READ)
        search(port, word);
    else if (function == FUNCTION_BOOTSTRAP)
        begin(port, FUNCTION_READ, 0);
    else if (function == FUNCTION_WRITE || function == FUNCTION_READ ||
             function == FUNCTION_SEARCH || function == FUNCTION_SEARCH_AND_READ)
        begin(port, function, word & ABSOLUTE_MASK);
    else if (function == FUNCTION_TERMINATE)
        port->function = FUNCTION_NONE;
    else
        end_function(port, word_unit_closing_status(function));
}

static uint32_t read_burst(IouPort *port, const Drum *drum, uint32_t count)
{
    Word words[WORD_BURST];
    uint32_t moved = 0;
    Error error;

    if (!drum_read(drum, port->position, words, count, &error))
        return fail(port, &error);
    while (moved < count && word_port_put(port, words[moved]))
        moved++;
    return moved;
}

static uint32_t write_burst(IouPort *port, Drum *drum, uint32_t count)
{
    Word words[WORD_BURST];
    uint32_t moved = 0;
    Error error;

    while (moved < count && word_port_get(port, &words[moved]))
        moved++;
    return drum_write(drum, port->position, words, moved, &error) ? moved : fail(port, &error);
}

static uint32_t serve(IouPort *port)
{
    Drum *drum = drum_device_drum(port->device);
    bool reads = port->function == FUNCTION_READ && word_port_is_reading(port);
    bool writes = port->function == FUNCTION_WRITE && word_port_is_writing(port);
    uint32_t ahead = reads || writes ? words_ahead(port, drum) : 0;

    if (ahead == 0)
        return 0;

    uint32_t count = MIN(ahead, WORD_BURST);
    uint32_t moved = reads ? read_burst(port, drum, count) : write_burst(port, drum, count);

    port->position += moved;
    return moved;
}

/* A drum has no use for the signals that the operator can cause. */
static void ignore_request(ChannelLink *link)
{
    device_take_status(((IouPort *)link)->device);
}

const WordUnit drum_unit = {take_function, serve, {.request = ignore_request}};
