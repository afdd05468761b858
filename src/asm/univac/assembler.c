#include "asm/univac/assembler.h"

#include <stdlib.h>

#include "asm/univac/collector.h"
#include "asm/univac/language/directives.h"
#include "asm/univac/language/instructions.h"
#include "asm/univac/language/labels.h"
#include "asm/univac/language/libraries.h"
#include "asm/univac/language/lines.h"
#include "asm/univac/language/listing.h"
#include "asm/univac/language/messages.h"
#include "asm/univac/language/output.h"
#include "asm/univac/language/statements.h"
#include "asm/univac/mnemonics.h"
#include "media/file.h"
#include "media/word_file.h"
#include "media/wrapper.h"

enum {
    MOST_PASSES = 12
};

static void begin_pass(Assembler *as)
{
    Relocatable *element = as->element;

    as->pass++;
    as->main_level.previous_stamp = as->main_level.stamp;
    as->main_level.stamp = ++as->last_stamp;
    as->work = 0;
    as->unsettled = NULL;
    as->counter = as->literal_counter = 0;
    as->characters = &as->fieldata;
    as->parts_named = 0;
    as->names_mode = false;
    as->assumptions.count = as->main_labels.count = as->literals.count = as->listed.count = 0;
    for (size_t i = 0; i < COUNT_OF(as->locations); i++)
        as->locations[i] = (Location){.pool_offset = as->locations[i].highest};
    diagnostics_free(&as->messages);
    element->text.count = element->fixups.count = element->symbols.count = 0;
    element->has_start = element->quarter_word = false;
    memset(element->counters, 0, sizeof element->counters);
}

static void run_pass(Assembler *as, const Source *source)
{
    Frame main = {.level = &as->main_level,
                  .next = source->lines.items,
                  .limit = source->lines.items + source->lines.count};

    begin_pass(as);
    as->main = &main;
    ua_run_frame(as, &main);
    as->frame = &main;
    ua_check_assumptions(as);
    ua_finish_element(as);
    if (as->unsettled && as->pass == MOST_PASSES) {
        main.line = as->unsettled;
        ua_report_fatal(as, main.line->text,
                        "this has a different value in every pass; it depends on itself, or on "
                        "the size of lines that depend on it");
    }
    as->main = as->frame = NULL;
}

/* Numbers the external names afresh, leaving out those that nothing has come to depend on. */
static void keep_external(Assembler *as, uint16_t *numbers, uint16_t *base)
{
    Relocatable *element = as->element;

    if (*base < BASE_EXTERNAL)
        return;

    size_t index = *base - BASE_EXTERNAL;

    if (!numbers[index]) {
        numbers[index] = (uint16_t)(BASE_EXTERNAL + element->externals.count);
        ARRAY_PUSH(&element->externals,
                   arena_copy_string(&element->strings, as->externals.items[index]->text));
    }
    *base = numbers[index];
}

/* Gives the element its own copy of all that it points to. */
static void detach_element(Assembler *as)
{
    Relocatable *element = as->element;
    Arena *strings = &element->strings;
    uint16_t *numbers = memory_allocate(as->externals.count + 1, sizeof *numbers);
    const Text *source = &as->sources.items[0]->text;
    const char **copies = (const char **)memory_allocate(source->lines.count + 1, sizeof *copies);

    for (size_t i = 0; i < element->fixups.count; i++)
        keep_external(as, numbers, &element->fixups.items[i].term.base);
    if (element->has_start)
        keep_external(as, numbers, &element->start.base);
    for (size_t i = 0; i < element->symbols.count; i++) {
        keep_external(as, numbers, &element->symbols.items[i].base);
        element->symbols.items[i].name = arena_copy_string(strings, element->symbols.items[i].name);
    }
    for (size_t i = 0; i < COUNTERS; i++)
        if (element->counters[i].common)
            element->counters[i].common = arena_copy_string(strings, element->counters[i].common);
    for (size_t i = 0; i < element->text.count; i++) {
        SourcePlace *place = &element->text.items[i].place;

        if (!copies[place->line])
            copies[place->line] = arena_copy_string(strings, place->text);
        place->text = copies[place->line];
    }
    free(numbers);
    free((void *)copies);
}

static void free_assembler(Assembler *as)
{
    for (size_t i = 0; i < as->sources.count; i++) {
        text_free(&as->sources.items[i]->text);
        free(as->sources.items[i]->lines.items);
    }
    free((void *)as->sources.items);
    free((void *)as->externals.items);
    free((void *)as->main_labels.items);
    free(as->assumptions.items);
    free(as->literals.items);
    free(as->listed.items);
    diagnostics_free(&as->messages);
    table_free(&as->table);
    names_free(&as->names);
    arena_free(&as->arena);
}

static void run_passes(Assembler *as, const Source *source)
{
    ua_read_libraries(as);
    while (source->lines.count && !as->abandoned && (as->pass < 2 || as->unsettled))
        run_pass(as, source);
    if (!as->names_mode)
        as->element->quarter_word =
            as->parts_named >> PARTS_QUARTERS & 1 && !(as->parts_named >> PARTS_THIRDS & 1);
    detach_element(as);
    for (size_t i = 0; i < as->messages.list.count; i++)
        diagnostics_add(as->diagnostics, as->messages.list.items[i]);
}

static bool assemble(const char *name, const uint8_t *bytes, size_t size,
                     const UnivacAssemblerOptions *options, Relocatables *elements,
                     Diagnostics *diagnostics)
{
    size_t first_diagnostic = diagnostics->list.count;
    size_t errors = diagnostics->errors;
    Relocatable element = {0};
    Assembler as = {.options = options,
                    .diagnostics = diagnostics,
                    .element = &element,
                    .fieldata = {.width = 6},
                    .ascii = {.width = 9, .is_ascii = true}};
    Text text;
    Error error;

    if (!text_decode(&text, name, bytes, size, &error))
        return diagnostics_refuse(diagnostics, &error);
    for (size_t i = 0; i < FIELDATA_CODES; i++)
        as.fieldata.codes[i] = (uint16_t)i;
    element.file = arena_copy_string(&element.strings, name);
    ua_add_instructions(&as);
    ua_add_directives(&as);
    run_passes(&as, ua_read_source(&as, name, &text));
    diagnostics_sort(diagnostics, first_diagnostic);
    if (options->listing)
        ua_write_listing(&as, first_diagnostic, options->listing);
    free_assembler(&as);
    ARRAY_PUSH(elements, element);
    return diagnostics->errors == errors;
}

bool univac_assemble_text(const char *name, const char *text, const UnivacAssemblerOptions *options,
                          Relocatables *elements, Diagnostics *diagnostics)
{
    return assemble(name, (const uint8_t *)text, strlen(text), options, elements, diagnostics);
}

static bool check_not_program_file(const char *path, const uint8_t *bytes, size_t size,
                                   Error *error)
{
    return !word_file_recognise(bytes, size) ||
           error_set(
               error,
               "%s: this is a program file; take the source out of it with 'ferrite media extract'",
               path);
}

bool univac_assemble_file(const char *path, const UnivacAssemblerOptions *options,
                          Relocatables *elements, Diagnostics *diagnostics)
{
    Buffer file = {0};
    Error error;
    bool usable = file_read(path, LARGEST_TEXT, &file, &error);
    const uint8_t *bytes = (const uint8_t *)buffer_text(&file);
    bool good = true;

    usable = usable && check_not_wrapped(path, bytes, file.length, &error) &&
             check_not_program_file(path, bytes, file.length, &error);
    if (usable && relocatable_recognise(bytes, file.length))
        usable = relocatables_read(path, bytes, file.length, elements, &error);
    else if (usable)
        good = assemble(path, bytes, file.length, options, elements, diagnostics);
    buffer_free(&file);
    return usable ? good : diagnostics_refuse(diagnostics, &error);
}

bool univac_make_absolute(const char *const *paths, size_t count,
                          const UnivacAssemblerOptions *options, Absolute *absolute,
                          Diagnostics *diagnostics)
{
    Relocatables elements = {0};
    UnivacProgram program = {0};
    bool good = true;

    *absolute = (Absolute){0};
    for (size_t i = 0; i < count; i++)
        good &= univac_assemble_file(paths[i], options, &elements, diagnostics);
    good = good && univac_collect(&elements, LAYOUT_BANKS, USUAL_ORIGIN, &program, diagnostics);
    good = good && univac_check_not_empty(&elements, diagnostics);
    if (good)
        univac_program_to_absolute(&program, absolute);
    univac_program_free(&program);
    relocatables_free(&elements);
    return good;
}
