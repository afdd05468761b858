/* Two ISI interfaces that are cabled to each other, for moving blocks of storage (section 6.20). */
#include "univac/io/word_unit.h"

static IouPort *other_end(const IouPort *port)
{
    return &port->module->ports[port->address == INTERFACE_C ? INTERFACE_D : INTERFACE_C];
}

static void take_function(IouPort *port, Word function)
{
    word_port_interrupt(other_end(port), function);
}

static uint32_t serve(IouPort *port)
{
    IouPort *from = word_port_is_writing(port) ? port : other_end(port);
    IouPort *to = other_end(from);
    uint32_t moved = 0;

    for (Word word; moved < WORD_BURST && word_port_is_reading(to) && word_port_get(from, &word);
         moved++)
        word_port_put(to, word);
    return moved;
}

const WordUnit back_to_back_unit = {.take_function = take_function, .serve = serve};
