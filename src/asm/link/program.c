#include "asm/program.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static int compare_numbers(uint32_t a, uint32_t b)
{
    return (a > b) - (a < b);
}

static int compare_extents(const void *a, const void *b)
{
    return compare_numbers(((const Extent *)a)->address, ((const Extent *)b)->address);
}

static int compare_lines(const void *left, const void *right)
{
    const SourceLine *a = left;
    const SourceLine *b = right;

    return a->address != b->address ? compare_numbers(a->address, b->address)
                                    : compare_numbers(a->line, b->line);
}

/* Of symbols at one address, the last is the one shown: a field or label, not its section. */
static int compare_symbols(const void *left, const void *right)
{
    const SourceSymbol *a = left;
    const SourceSymbol *b = right;
    int order = compare_numbers(a->address, b->address);

    if (!order)
        order = compare_numbers(a->type != 'J', b->type != 'J');
    if (!order)
        order = compare_numbers(a->type != 'U', b->type != 'U');
    return order ? order : strcasecmp(b->name, a->name);
}

static void join_extents(Program *program)
{
    Extent *last = program->text.items;

    for (size_t i = 1; i < program->text.count; i++) {
        Extent next = program->text.items[i];

        if (next.address <= last->address + last->length)
            last->length = MAX(last->length, next.address + next.length - last->address);
        else
            *++last = next;
    }
    program->text.count = (size_t)(last - program->text.items) + 1;
}

void program_index(Program *program)
{
    if (program->text.count) {
        qsort(program->text.items, program->text.count, sizeof(Extent), compare_extents);
        join_extents(program);
    }
    if (program->lines.count)
        qsort(program->lines.items, program->lines.count, sizeof(SourceLine), compare_lines);
    if (program->symbols.count)
        qsort(program->symbols.items, program->symbols.count, sizeof(SourceSymbol),
              compare_symbols);
}

void program_add_text(Program *program, Extent extent, const uint8_t *bytes)
{
    size_t end = extent.address + extent.length - program->origin;

    if (end > program->image.length)
        buffer_extend(&program->image, end - program->image.length);
    memcpy(program->image.bytes + end - extent.length, bytes, extent.length);
    ARRAY_PUSH(&program->text, extent);
}

static void add_name(Program *program, const External *external)
{
    ARRAY_PUSH(&program->symbols, (SourceSymbol){external->name, 0, external->address, 1, 'J'});
}

void program_from_module(const Module *module, Program *program)
{
    uint32_t end = 0;

    *program = (Program){.entry = module->entry_address, .names_entry = module->entry_id};
    for (size_t i = 0; i < module->externals.count; i++) {
        const External *section = &module->externals.items[i];

        end = MAX(end, section->address + section->length);
        if (section->type == EXTERNAL_SECTION)
            add_name(program, section);
    }
    for (size_t i = 0; i < module->labels.count; i++)
        add_name(program, &module->labels.items[i]);
    buffer_extend(&program->image, end);
    for (size_t i = 0; i < module->runs.count; i++) {
        const TextRun *run = &module->runs.items[i];

        program_add_text(program, (Extent){run->address, run->length},
                         module->text.bytes + run->offset);
    }
    program_index(program);
}

size_t program_count_up_to(const void *items, size_t count, size_t size, size_t field,
                           uint32_t address)
{
    size_t low = 0;

    while (low < count) {
        size_t middle = low + (count - low) / 2;

        if (*(const uint32_t *)((const char *)items + middle * size + field) <= address)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

const SourceLine *program_line_at(const Program *program, uint32_t address)
{
    /* ORG lets short fields lie over a long one, so the nearest line may end too soon. */
    enum {
        MAX_OVERLAYS = 256
    };
    size_t count = program_count_up_to(program->lines.items, program->lines.count,
                                       sizeof(SourceLine), offsetof(SourceLine, address), address);

    for (size_t back = 1; back <= MIN(count, MAX_OVERLAYS); back++) {
        const SourceLine *line = &program->lines.items[count - back];

        if (address - line->address < line->length)
            return line;
    }
    return NULL;
}

const SourceSymbol *program_symbol_at(const Program *program, uint32_t address)
{
    size_t count =
        program_count_up_to(program->symbols.items, program->symbols.count, sizeof(SourceSymbol),
                            offsetof(SourceSymbol, address), address);

    if (!count || address - program->origin >= program->image.length)
        return NULL;
    return &program->symbols.items[count - 1];
}

const SourceSymbol *program_symbol_named(const Program *program, const char *name)
{
    for (size_t i = 0; i < program->symbols.count; i++)
        if (strcasecmp(program->symbols.items[i].name, name) == 0)
            return &program->symbols.items[i];
    return NULL;
}

void program_free(Program *program)
{
    buffer_free(&program->image);
    free(program->text.items);
    free(program->lines.items);
    free(program->symbols.items);
    *program = (Program){0};
}
