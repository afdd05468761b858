#include <stdio.h>
#include <stdlib.h>

#include "asm/disassembler.h"
#include "asm/ipl_deck.h"
#include "asm/ipl_tape.h"
#include "asm/object_deck.h"
#include "cli/dis.h"
#include "media/paper_tape.h"
#include "media/wrapper.h"

enum {
    NO_ORIGIN = ADDRESS_SPACE,
    PSW_BYTES = 8,
    SHORTEST_ZERO_RUN = 4,
};

typedef struct View {
    const Model *model;
    bool as_source;
    uint32_t origin;
    const Program *program;
    const uint8_t
        *data; /* for each byte of the image, the length of a constant that begins there */
    size_t next_symbol;
    Buffer text;
} View;

static const uint8_t *bytes_at(const View *view, uint32_t address)
{
    return view->program->image.bytes + (address - view->program->origin);
}

static void print_line(View *view, uint32_t address, size_t length)
{
    enum {
        WIDTH = 2 * PSW_BYTES
    };
    size_t shown = MIN(length, PSW_BYTES);

    if (!view->as_source) {
        printf("%06X  ", address);
        for (size_t i = 0; i < shown; i++)
            printf("%02X", bytes_at(view, address)[i]);
    }
    printf("%*s%s\n", view->as_source ? 9 : (int)(WIDTH + 2 - 2 * shown), "",
           buffer_text(&view->text));
    buffer_truncate(&view->text, 0);
}

/* Prints the names up to an address, and returns the address of the next. */
static uint32_t print_symbols(View *view, uint32_t address)
{
    for (; view->next_symbol < view->program->symbols.count; view->next_symbol++) {
        const SourceSymbol *symbol = &view->program->symbols.items[view->next_symbol];

        if (symbol->address > address)
            return symbol->address;
        printf(view->as_source ? "* %s\n" : "%s:\n", symbol->name);
    }
    return UINT32_MAX;
}

static uint32_t describe(View *view, uint32_t address, uint32_t available)
{
    const uint8_t *bytes = bytes_at(view, address);
    const uint8_t *data = view->data + (address - view->program->origin);
    uint32_t length = MIN(*data ? *data : address % 2, available);

    if (length) {
        disassemble_as_data(bytes, length, &view->text);
        return length;
    }
    while (length < available && !bytes[length] && !data[length])
        length++;
    if (length >= SHORTEST_ZERO_RUN) {
        buffer_printf(&view->text, "DC    %uH'0'", length / 2);
        return length / 2 * 2;
    }
    for (length = 1; length < MIN(available, PSW_BYTES) && !data[length];)
        length++;
    if (length > 1)
        return (uint32_t)disassemble(view->model, bytes, length, &view->text);
    disassemble_as_data(bytes, length, &view->text);
    return length;
}

static void print_extent(View *view, Extent extent, uint32_t start)
{
    uint32_t end = extent.address + extent.length;

    if (view->as_source && extent.address != start)
        printf("         ORG   ORIGIN+X'%X'\n", extent.address - start);
    for (uint32_t address = extent.address; address < end;) {
        uint32_t next_symbol = print_symbols(view, address);
        uint32_t length = describe(view, address, MIN(end, next_symbol) - address);

        print_line(view, address, length);
        address += length;
    }
}

static void print_program(View *view, const Program *program, const uint8_t *data)
{
    uint32_t start = program->text.count ? program->text.items[0].address : program->origin;

    start -= start % SECTION_ALIGNMENT;
    view->program = program;
    view->data = data;
    view->next_symbol = 0;
    if (view->as_source)
        printf("ORIGIN   START X'%X'\n", start);
    for (size_t i = 0; i < program->text.count; i++)
        print_extent(view, program->text.items[i], start);
    if (view->as_source && program->names_entry && program->entry >= start)
        printf("         END   ORIGIN+X'%X'\n", program->entry - start);
    else if (view->as_source)
        puts("         END");
    else if (program->names_entry)
        printf("entry point %06X\n", program->entry);
    view->program = NULL;
}

static void print_module(View *view, const Module *module)
{
    Program program;

    program_from_module(module, &program);

    uint8_t *data = memory_allocate(program.image.length, 1);

    for (size_t i = 0; i < module->relocations.count; i++) {
        const Relocation *item = &module->relocations.items[i];

        data[item->address - program.origin] = item->length;
    }
    for (size_t i = 0; i < module->externals.count; i++)
        if (!external_has_text(&module->externals.items[i]))
            printf("%sexternal %s\n", view->as_source ? "* " : "", module->externals.items[i].name);
    print_program(view, &program, data);
    free(data);
    program_free(&program);
}

static bool print_object_deck(View *view, const char *path, const Buffer *file, Error *error)
{
    Modules modules = {0};
    bool good = object_deck_read(path, file->bytes, file->length, &modules, error);

    for (size_t i = 0; good && i < modules.count; i++)
        print_module(view, &modules.items[i]);
    modules_free(&modules);
    return good;
}

static bool read_image(const View *view, const Buffer *file, Program *program, Error *error)
{
    program->origin = view->origin == NO_ORIGIN ? 0 : view->origin;
    if (program->origin + file->length > ADDRESS_SPACE)
        return error_set(error, "%zu bytes at %X would end beyond 16M of storage", file->length,
                         program->origin);
    buffer_append(&program->image, file->bytes, file->length);
    if (file->length)
        ARRAY_PUSH(&program->text, (Extent){program->origin, (uint32_t)file->length});
    return true;
}

/* An origin says that the file is a flat image, whatever it looks like. */
static bool print_file(View *view, const char *path, const Buffer *file, Error *error)
{
    bool recognises = view->origin == NO_ORIGIN;
    bool is_ipl_deck = recognises && ipl_deck_recognise(file->bytes, file->length);
    bool is_tape = recognises && paper_tape_recognise(file->bytes, file->length);
    Program program = {0};

    if (is_tape)
        view->model = ibm_model_named("nssc2");
    if (recognises &&
        !check_not_wrapped(path, (const uint8_t *)buffer_text(file), file->length, error))
        return false;
    if (recognises && !is_ipl_deck && object_deck_recognise(file->bytes, file->length))
        return print_object_deck(view, path, file, error);

    bool good = is_ipl_deck ? ipl_deck_read(file->bytes, file->length, &program, error)
                : is_tape   ? ipl_tape_read(file->bytes, file->length, &program, error)
                            : read_image(view, file, &program, error);
    uint8_t *data = memory_allocate(program.image.length, 1);

    if (good && (is_ipl_deck || is_tape) && program_has_ipl_psw(&program))
        data[0] = PSW_BYTES;
    if (good)
        print_program(view, &program, data);
    free(data);
    program_free(&program);
    return good || error_prefix(error, "%s: ", path);
}

bool dis_ibm(const DisJob *job, const Buffer *file, Error *error)
{
    View view = {.model = machine_type_or_default(job->machine).model,
                 .as_source = job->as_source,
                 .origin = job->has_origin ? job->origin : NO_ORIGIN};
    bool good = print_file(&view, job->path, file, error);

    buffer_free(&view.text);
    return good;
}
