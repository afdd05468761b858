#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "asm/univac/boot_tape.h"
#include "asm/univac/collector.h"
#include "asm/univac/disassembler.h"
#include "cli/dis.h"
#include "media/absolute_element.h"
#include "media/packed_words.h"
#include "media/wrapper.h"

enum {
    SHORTEST_ZERO_RUN = 4,
    SOURCE_INDENT = 9,
    REMARK_COLUMN = 30,
};

typedef struct View {
    bool as_source;
    bool quarter_word;
} View;

/* A line that is not a word: a comment in source. */
static void PRINTF_LIKE(2, 3) print_remark(const View *view, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    fputs(view->as_source ? ". " : "", stdout);
    vprintf(format, arguments);
    putchar('\n');
    va_end(arguments);
}

static void print_word(const View *view, uint32_t address, Word word, const char *remark)
{
    Buffer text = {0};

    univac_disassemble(word, view->quarter_word, &text);
    if (view->as_source)
        printf("%*s", SOURCE_INDENT, "");
    else
        printf("%06o  %012" PRIo64 "  ", address, word);
    printf("%-*s%s%s\n", *remark ? REMARK_COLUMN : 0, buffer_text(&text), *remark ? " ." : "",
           remark);
    buffer_free(&text);
}

static void print_words(const View *view, uint32_t first, const WordArray *words)
{
    if (view->as_source)
        printf("%*sORG       %#o\n", SOURCE_INDENT, "", first);
    for (uint32_t i = 0; i < words->count;) {
        uint32_t zeros = 0;

        while (i + zeros < words->count && !words->items[i + zeros])
            zeros++;
        if (zeros < SHORTEST_ZERO_RUN)
            print_word(view, first + i, words->items[i], "");
        else if (view->as_source)
            printf("%*sDO        %u , +0\n", SOURCE_INDENT, "", zeros);
        else
            printf("%06o  %012o  DO        %u , +0\n", first + i, 0, zeros);
        i += zeros < SHORTEST_ZERO_RUN ? 1 : zeros;
    }
}

static void print_end(const View *view, bool has_start, uint32_t start)
{
    if (view->as_source && has_start)
        printf("%*sEND       %#o\n", SOURCE_INDENT, "", start);
    else if (view->as_source)
        printf("%*sEND\n", SOURCE_INDENT, "");
    else if (has_start)
        printf("entry point %06o\n", start);
}

static void append_base(const Relocatable *element, uint16_t base, Buffer *text)
{
    if (base >= BASE_EXTERNAL)
        buffer_printf(text, "%s", element->externals.items[base - BASE_EXTERNAL]);
    else if (base < COUNTERS)
        buffer_printf(text, "$(%u)", base);
}

/* Says what the collector will add to a word. */
static void describe_fixups(const Relocatable *element, size_t word, size_t *next, Buffer *text)
{
    for (; *next < element->fixups.count && element->fixups.items[*next].word == word; ++*next) {
        Term term = element->fixups.items[*next].term;

        buffer_printf(text, " %c", term.times < 0 ? '-' : '+');
        if (abs(term.times) != 1)
            buffer_printf(text, "%d*", abs(term.times));
        append_base(element, term.base, text);
        if (term.shift)
            buffer_printf(text, "*/%u", term.shift);
    }
}

static void print_names(const View *view, const Relocatable *element)
{
    for (size_t i = 0; i < element->externals.count; i++)
        print_remark(view, "external %s", element->externals.items[i]);
    for (size_t i = 0; i < element->symbols.count; i++) {
        const NamedValue *symbol = &element->symbols.items[i];
        Buffer base = {0};

        append_base(element, symbol->base, &base);
        if (symbol->is_entry)
            print_remark(view, "entry %s at %s+%#" PRIo64, symbol->name, buffer_text(&base),
                         word_of_number(symbol->offset));
        buffer_free(&base);
    }
}

static void print_relocatable(View view, const Relocatable *element)
{
    size_t next_fixup = 0;

    view.quarter_word = element->quarter_word;
    print_remark(&view, "element %s", element->file);
    print_names(&view, element);
    for (size_t i = 0; i < element->text.count; i++) {
        const TextWord *word = &element->text.items[i];
        bool changes_counter = !i || word[-1].counter != word->counter;
        bool is_absolute = word->counter == BASE_ABSOLUTE;
        Buffer remark = {0};

        if (changes_counter && !is_absolute)
            printf("$(%u)\n", word->counter);
        if (view.as_source && (changes_counter || word[-1].offset + 1 != word->offset))
            printf("%*s%-10s%#o%s\n", SOURCE_INDENT, "", is_absolute ? "ORG" : "RES", word->offset,
                   is_absolute ? "" : "-$");
        describe_fixups(element, i, &next_fixup, &remark);
        print_word(&view, word->offset, word->bits, buffer_text(&remark));
        buffer_free(&remark);
    }
    print_end(&view, element->has_start, (uint32_t)element->start.offset & HALF_MASK);
}

static bool print_object_file(View view, const char *path, const Buffer *file, Error *error)
{
    Relocatables elements = {0};
    bool good = relocatables_read(path, file->bytes, file->length, &elements, error);

    for (size_t i = 0; good && i < elements.count; i++)
        print_relocatable(view, &elements.items[i]);
    relocatables_free(&elements);
    return good;
}

static bool print_absolute(View view, const ProgramFile *file, const Element *element, Error *error)
{
    Absolute absolute;

    if (!absolute_read(&absolute, file, element, error))
        return false;
    view.quarter_word = absolute.quarter_word;
    print_remark(&view, "element %s", element->label);
    for (size_t i = 0; i < absolute.banks.count; i++) {
        const AbsoluteBank *bank = &absolute.banks.items[i];

        print_remark(&view, "%c-bank %u", bank->is_data ? 'D' : 'I', bank->index);
        print_words(&view, bank->first, &bank->words);
    }
    if (absolute.segment_count)
        print_remark(&view, "its overlays are not shown");
    print_end(&view, true, absolute.start);
    absolute_free(&absolute);
    return true;
}

/* Among several, an absolute that is not a program gets a remark. */
static bool print_absolutes(View view, const ProgramFile *file, const char *wanted, Error *error)
{
    const Element *chosen = wanted ? program_file_find(file, wanted, ELEMENT_ABSOLUTE) : NULL;
    size_t printed = 0;

    if (chosen)
        return print_absolute(view, file, chosen, error);
    for (size_t i = 0; !wanted && i < file->elements.count; i++) {
        if (file->elements.items[i].type != ELEMENT_ABSOLUTE)
            continue;
        if (print_absolute(view, file, &file->elements.items[i], error))
            printed++;
        else
            print_remark(&view, "%s", error->message);
    }
    if (*file->contents.damage.message)
        return error_set(error, "%s", file->contents.damage.message);
    return printed || error_set(error, "%s has no absolute element %s; see 'ferrite media list'",
                                file->path, wanted ? wanted : "that is a program");
}

static bool print_program_file(View view, const DisJob *job, Error *error)
{
    ProgramFile file;

    if (!program_file_read(&file, job->path, error))
        return false;

    bool good = print_absolutes(view, &file, job->element, error);

    program_file_free(&file);
    return good;
}

static bool print_tape(View view, const char *path, Error *error)
{
    WordArray words = {0};
    uint32_t start;
    bool good = boot_tape_read(path, &words, &start, error);

    if (good) {
        print_words(&view, 0, &words);
        print_end(&view, true, start);
    }
    free(words.items);
    return good;
}

static bool print_image(View view, const DisJob *job, const Buffer *file, Error *error)
{
    uint32_t origin = job->has_origin ? job->origin : USUAL_ORIGIN;
    WordArray words = {0};

    words_from_bytes(file->bytes, file->length, &words);
    if (words.count > file->length * 8 / WORD_BITS && !words.items[words.count - 1])
        words.count--; /* only the padding after an odd word */

    bool fits = origin + words.count <= RELATIVE_ADDRESSES;

    if (fits) {
        print_words(&view, origin, &words);
        print_end(&view, false, 0);
    } else {
        error_set(error, "%s: %zu words at %#o would end beyond the last address, 0777777",
                  job->path, words.count, origin);
    }
    free(words.items);
    return fits;
}

bool dis_univac_recognise(const char *path, const Buffer *file)
{
    const uint8_t *bytes = (const uint8_t *)buffer_text(file);

    return word_file_recognise(bytes, file->length) || relocatable_recognise(bytes, file->length) ||
           (image_is_tape(image_kind_of(bytes, file->length)) && boot_tape_recognise(path));
}

bool dis_univac(const DisJob *job, const Buffer *file, Error *error)
{
    const uint8_t *bytes = (const uint8_t *)buffer_text(file);
    View view = {.as_source = job->as_source};

    if (job->has_origin)
        return print_image(view, job, file, error);
    if (!check_not_wrapped(job->path, bytes, file->length, error))
        return false;
    if (job->element || word_file_recognise(bytes, file->length))
        return print_program_file(view, job, error);
    if (relocatable_recognise(bytes, file->length))
        return print_object_file(view, job->path, file, error);
    if (image_is_tape(image_kind_of(bytes, file->length)))
        return print_tape(view, job->path, error);
    return print_image(view, job, file, error);
}
