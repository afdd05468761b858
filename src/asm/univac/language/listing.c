#include "asm/univac/language/listing.h"

#include <inttypes.h>
#include <stdlib.h>

#include "asm/pages.h"
#include "asm/univac/language/output.h"

enum {
    WORD_COLUMN = 11,
    NUMBER_COLUMN = 26,
    SOURCE_COLUMN = 33,
};

typedef struct Listing {
    Pages pages;
    const Assembler *as;
    size_t next_word;
    size_t next_fixup;
} Listing;

static void append_location(Buffer *text, uint32_t counter, uint64_t offset)
{
    if (counter == BASE_ABSOLUTE)
        buffer_printf(text, "   %06" PRIo64, offset);
    else
        buffer_printf(text, "%2u %06" PRIo64, counter, offset);
}

/* R marks a word that the collector will relocate, and X one that it takes a name for. */
static void append_next_word(Listing *listing)
{
    const Relocatable *element = listing->as->element;
    const TextWord *word = &element->text.items[listing->next_word];
    char mark = ' ';

    for (; listing->next_fixup < element->fixups.count &&
           element->fixups.items[listing->next_fixup].word == listing->next_word;
         listing->next_fixup++)
        mark = mark == 'X' || element->fixups.items[listing->next_fixup].term.base >= BASE_EXTERNAL
                   ? 'X'
                   : 'R';
    append_location(listing->pages.text, word->counter, word->offset);
    buffer_printf(listing->pages.text, "  %012" PRIo64 "%c", word->bits, mark);
    listing->next_word++;
}

static void append_value(Pages *pages, const Quantity *value)
{
    NamedValue named;
    Quantity word = {0};

    if (ua_to_named_value(value, &named) && named.base < BASE_ABSOLUTE && !value->modifiers) {
        append_location(pages->text, named.base, word_of_number(named.offset) & HALF_MASK);
        return;
    }
    quantity_place(&word, *value, 0, WORD_BITS);
    pages_tab(pages, pages->text->length - pages->line_start + WORD_COLUMN);
    buffer_printf(pages->text, "%012" PRIo64, (Word)word.bits);
}

static void list_words(Listing *listing, size_t end)
{
    while (listing->next_word < end) {
        pages_begin_line(&listing->pages);
        append_next_word(listing);
        pages_end_line(&listing->pages);
    }
}

static void list_lines(Listing *listing)
{
    const Assembler *as = listing->as;
    const Text *source = &as->sources.items[0]->text;
    Pages *pages = &listing->pages;
    size_t next = 0;

    pages_begin_part(pages, as->element->file, "LC LOC     WORD             LINE SOURCE");
    for (uint32_t number = 1; number <= source->lines.count; number++) {
        const char *text = source->lines.items[number - 1];
        const ListedLine *listed = NULL;
        size_t end = listing->next_word;

        if (next < as->listed.count && as->listed.items[next].line->pieces[0].number == number) {
            listed = &as->listed.items[next++];
            end = next < as->listed.count ? listed[1].first_word : as->first_literal;
        }
        if (*text == '/')
            pages->lines_left = 0;
        pages_begin_line(pages);
        if (listing->next_word < end)
            append_next_word(listing);
        else if (listed && listed->has_value)
            append_value(pages, &listed->value);
        pages_tab(pages, NUMBER_COLUMN);
        buffer_printf(pages->text, "%6u %s", number, text);
        pages_end_line(pages);
        list_words(listing, end);
        pages_list_diagnostics(pages, number);
    }
    list_words(listing, as->element->text.count);
    pages_list_diagnostics(pages, UINT32_MAX);
}

static int compare_labels(const void *a, const void *b)
{
    return strcmp((*(const Label *const *)a)->name->text, (*(const Label *const *)b)->name->text);
}

static void list_labels(Pages *pages, const Assembler *as)
{
    size_t count = as->main_labels.count;
    const Label **sorted = (const Label **)memory_allocate(count + 1, sizeof(Label *));

    for (size_t i = 0; i < count; i++)
        sorted[i] = as->main_labels.items[i];
    qsort((void *)sorted, count, sizeof(Label *), compare_labels);
    for (size_t i = 0; i < count; i++) {
        pages_begin_line(pages);
        append_value(pages, &sorted[i]->value);
        pages_tab(pages, NUMBER_COLUMN);
        buffer_printf(pages->text, "%6u %s%s", sorted[i]->line->pieces[0].number,
                      sorted[i]->name->text, sorted[i]->is_entry ? "*" : "");
        pages_end_line(pages);
    }
    free((void *)sorted);
}

static void list_names(Pages *pages, const Assembler *as)
{
    const Relocatable *element = as->element;

    pages_begin_part(pages, "LABELS", "LC LOC     VALUE            LINE NAME");
    list_labels(pages, as);
    for (size_t i = 0; i < element->externals.count; i++) {
        pages_begin_line(pages);
        buffer_printf(pages->text, "%*s%-*s%s", WORD_COLUMN, "", SOURCE_COLUMN - WORD_COLUMN,
                      "EXTERNAL", element->externals.items[i]);
        pages_end_line(pages);
    }
    for (uint32_t i = 0; i < COUNTERS; i++) {
        if (element->counters[i].length) {
            pages_begin_line(pages);
            append_location(pages->text, i, element->counters[i].length);
            buffer_printf(pages->text, "  %-*s$(%u)", SOURCE_COLUMN - WORD_COLUMN, "LENGTH", i);
            pages_end_line(pages);
        }
    }
}

void ua_write_listing(const Assembler *as, size_t first_diagnostic, Buffer *text)
{
    Listing listing = {.pages = pages_open(text, as->diagnostics, first_diagnostic), .as = as};

    list_lines(&listing);
    list_names(&listing.pages, as);
    pages_summarise(&listing.pages);
}
