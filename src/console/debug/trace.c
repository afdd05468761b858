/* Traces of instructions, interruptions and channel programs. They are messages. */
#include <inttypes.h>

#include "console/debug/parts.h"

void describe_happening(const Debugger *debugger, const Happening *happening, Buffer *text)
{
    bool has_device = !(ANY_INTERRUPTION >> happening->kind & 1);

    if (has_device && happening->code == NO_DEVICE) {
        buffer_printf(text, "input or output");
        return;
    }
    if (has_device)
        buffer_printf(text, "device %03X ", happening->code);
    if (happening->kind == HAPPENING_START_IO)
        buffer_printf(text, "started");
    else if (happening->kind == HAPPENING_STATUS)
        buffer_printf(text, "status %02" PRIX64, happening->data[0]);
    else
        debugger->architecture->describe(target_of(debugger), happening, text);
}

static void prepare_line(Debugger *debugger)
{
    Tracer *tracer = &debugger->tracer;
    uint32_t address = next_address(debugger);
    int processor = debugger->architecture->processor(target_of(debugger));
    Disassembly instruction;

    if (tracer->range.length && address - tracer->range.address >= tracer->range.length)
        return;
    if (processor >= 0)
        buffer_printf(&tracer->line, "CPU %d, ", processor);
    debugger_format_address(debugger, address, &tracer->line);
    if (debugger_disassemble(debugger, address, &instruction))
        buffer_printf(&tracer->line, " %-12s %s", instruction.code, instruction.text);
    debugger_annotate(debugger, address, &tracer->line);
}

/* A breakpoint may keep an instruction from being executed, so its line waits for a sign of life.
 */
static void print_line(Debugger *debugger)
{
    Buffer *line = &debugger->tracer.line;

    if (line->length)
        terminal_message(&debugger->session->terminal, "%s", buffer_text(line));
    buffer_truncate(line, 0);
}

static bool is_traced(const Tracer *tracer, const Happening *happening)
{
    if (ANY_INTERRUPTION >> happening->kind & 1)
        return tracer->is_on && (!tracer->range.length || tracer->line.length);
    for (size_t i = 0; happening->kind != HAPPENING_CHANGE && i < tracer->devices.count; i++)
        if (tracer->devices.items[i] == happening->code)
            return true;
    return false;
}

void tracer_hear(Debugger *debugger, const Happening *happening)
{
    Tracer *tracer = &debugger->tracer;

    if (happening->kind == HAPPENING_FETCH) {
        prepare_line(debugger);
    } else if (happening->kind == HAPPENING_EXECUTED) {
        if (!happening->code)
            buffer_truncate(&tracer->line, 0);
        print_line(debugger);
    } else if (is_traced(tracer, happening)) {
        print_line(debugger);
        describe_happening(debugger, happening, &tracer->line);
        print_line(debugger);
    }
}
