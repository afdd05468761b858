/* The debugger's life, and looking at the machine. */
#include <inttypes.h>
#include <stdlib.h>

#include "console/debug/parts.h"

enum {
    MOST_INTERPRETED = 256, /* units */
    MOST_ITEMS = 8,
};

static void hear(void *context, const Happening *happening)
{
    Debugger *debugger = context;
    Errand *errand = &debugger->errand;

    /* A supervisor on the host gets its ASSIST instructions as operation exceptions. */
    if (debugger->has_program && happening->kind == HAPPENING_PROGRAM && happening->code == 1)
        return;
    if (errand->is_under_way && !errand->was_interrupted &&
        ANY_INTERRUPTION >> happening->kind & 1) {
        errand->was_interrupted = true;
        errand->interruption = *happening;
    }
    traps_hear(debugger, happening);
    if (debugger->session->machine->outside.tense != TENSE_SEEKING)
        tracer_hear(debugger, happening);
}

void debugger_tune_probe(Debugger *debugger)
{
    unsigned wanted = 1 << HAPPENING_CHANGE;

    for (size_t i = 0; i < debugger->traps.count; i++)
        wanted |= debugger->traps.items[i]->trap.events;
    if (debugger->errand.is_under_way && !debugger->errand.awaited.count && !debugger->has_program)
        wanted |= ANY_INTERRUPTION;
    if (debugger->tracer.is_on)
        wanted |= 1 << HAPPENING_FETCH | 1 << HAPPENING_EXECUTED | ANY_INTERRUPTION;
    if (debugger->tracer.devices.count)
        wanted |= 1 << HAPPENING_START_IO | 1 << HAPPENING_CCW | 1 << HAPPENING_STATUS;
    debugger->session->machine->outside.probe = (Probe){wanted, hear, debugger};
}

void debugger_join_target(Debugger *debugger)
{
    const Architecture *architecture = target_of(debugger)->ops->architecture;

    if (architecture != debugger->architecture)
        source_map_free(&debugger->source);
    debugger->architecture = architecture;
    debugger->errand.is_under_way = false;
    debugger->errand.awaited.count = 0;
    traps_forget(debugger);
    debugger_tune_probe(debugger);
}

Debugger *debugger_create(Session *session)
{
    Debugger *debugger = memory_allocate(1, sizeof *debugger);

    debugger->session = session;
    debugger_join_target(debugger);
    return debugger;
}

void debugger_destroy(Debugger *debugger)
{
    traps_forget(debugger);
    source_map_free(&debugger->source);
    free((void *)debugger->traps.items);
    free(debugger->errand.awaited.items);
    free(debugger->tracer.devices.items);
    buffer_free(&debugger->tracer.line);
    buffer_free(&debugger->end.report);
    buffer_free(&debugger->stop.text);
    buffer_free(&debugger->detail);
    free(debugger);
}

const Notation *debugger_notation(const Debugger *debugger)
{
    return &debugger->architecture->notation;
}

SourceMap *debugger_source(Debugger *debugger)
{
    return &debugger->source;
}

uint32_t debugger_address(const Debugger *debugger)
{
    return debugger_ending(debugger) == ENDING_ABEND ? debugger->end.address
                                                     : next_address(debugger);
}

bool debugger_read(const Debugger *debugger, Space space, uint32_t address, uint64_t *unit)
{
    uint32_t absolute;

    if (!debugger->architecture->locate(target_of(debugger), space, address, &absolute))
        return false;
    *unit = debugger->architecture->read(target_of(debugger), absolute);
    return true;
}

bool debugger_disassemble(const Debugger *debugger, uint32_t address, Disassembly *result)
{
    return debugger->architecture->disassemble(target_of(debugger), address, result);
}

static bool is_octal(const Debugger *debugger)
{
    return debugger_notation(debugger)->radix == 8;
}

void debugger_format_address(const Debugger *debugger, uint32_t address, Buffer *text)
{
    buffer_printf(text, is_octal(debugger) ? "%06o" : "%06X", address);
}

void debugger_format_count(const Debugger *debugger, uint32_t count, Buffer *text)
{
    buffer_printf(text, is_octal(debugger) ? "%o" : "%X", count);
}

void append_units(const Debugger *debugger, const uint64_t *units, size_t count, Buffer *text)
{
    for (size_t i = 0; i < count; i++) {
        if (is_octal(debugger))
            buffer_printf(text, "%s%012" PRIo64, i ? " " : "", units[i]);
        else
            buffer_printf(text, "%02" PRIX64, units[i]);
    }
}

bool debugger_name_address(const Debugger *debugger, uint32_t address, Buffer *text)
{
    const MapLabel *label = source_map_label_before(&debugger->source, address);

    if (!label)
        return false;
    buffer_printf(text, "%s%s", label->name, address == label->address ? "" : "+");
    if (address != label->address)
        debugger_format_count(debugger, address - label->address, text);
    return true;
}

void debugger_quote_line(const Debugger *debugger, uint32_t address, const char *gap, Buffer *text)
{
    const MapLine *line = source_map_line_at(&debugger->source, address);

    if (line)
        buffer_printf(text, "%s%s:%u | %s", gap, line->file, line->number, line->text);
}

void debugger_annotate(const Debugger *debugger, uint32_t address, Buffer *text)
{
    enum {
        SOURCE_COLUMN = 46
    };
    size_t column = 0;

    if (!source_map_line_at(&debugger->source, address))
        return;
    while (column < text->length && text->bytes[text->length - column - 1] != '\n')
        column++;
    buffer_printf(text, "%*s", (int)(SOURCE_COLUMN - MIN(column, SOURCE_COLUMN)), "");
    debugger_quote_line(debugger, address, " ", text);
}

static uint32_t read_label(const Debugger *debugger, const MapLabel *label, uint32_t most,
                           uint64_t *units)
{
    uint32_t count = 0;

    while (count < MIN(label->length, most) &&
           debugger_read(debugger, SPACE_PROGRAM, label->address + count, &units[count]))
        count++;
    return count;
}

void debugger_interpret(const Debugger *debugger, const MapLabel *label, Buffer *text)
{
    uint64_t units[MOST_INTERPRETED];
    bool is_text = label->type == 'C';
    uint32_t most = is_text ? MOST_INTERPRETED : MIN(MOST_INTERPRETED, MOST_ITEMS * label->item);
    uint32_t count = read_label(debugger, label, most, units);
    uint32_t item = is_text ? count : MIN(label->item, count);
    size_t start = text->length;

    for (uint32_t at = 0; item && at + item <= count && (!at || text->length > start); at += item) {
        buffer_printf(text, "%s", at ? ", " : "");
        debugger->architecture->interpret(target_of(debugger), label->type, units + at, item, text);
    }
    if (text->length > start && count < label->length)
        buffer_printf(text, "...");
}

void debugger_describe_value(const Debugger *debugger, const MapLabel *label, Buffer *text)
{
    enum {
        MOST_BITS = 144
    };
    uint64_t units[MOST_BITS] = {0};
    uint32_t count =
        read_label(debugger, label, MOST_BITS / debugger_notation(debugger)->unit_bits, units);
    Buffer meaning = {0};

    append_units(debugger, units, count, text);
    if (count < label->length)
        buffer_printf(text, "%s", count ? "..." : "(no storage)");
    debugger_interpret(debugger, label, &meaning);
    if (meaning.length)
        buffer_printf(text, " (%s)", buffer_text(&meaning));
    buffer_free(&meaning);
}
