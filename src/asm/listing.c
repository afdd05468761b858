#include "asm/listing.h"

#include <stdlib.h>

#include "asm/ordinary/expression.h"
#include "asm/pages.h"
#include "asm/source/report.h"

enum {
    BYTES_PER_LINE = 8,
    SOURCE_COLUMN = 41, /* from 0 */
    REMARKS_COLUMN = 35,
    REFERENCES_PER_LINE = 12,
};

typedef struct Listing {
    const Assembly *as;
    Pages pages;
} Listing;

/* Instructions are shown by halfwords. */
static void append_code(Listing *listing, const Listed *item, uint32_t from)
{
    const Operation *operation = item->statement->operation;
    bool spaced = !item->literal && operation && operation->instruction;

    for (uint32_t i = from; i < MIN(item->text_length, from + BYTES_PER_LINE); i++)
        buffer_printf(listing->pages.text, spaced && i % 2 ? "%02X " : "%02X",
                      listing->as->module->text.bytes[item->text_offset + i]);
}

static void append_left_part(Listing *listing, const Listed *item)
{
    if (item->shown & SHOWN_LOCATION)
        buffer_printf(listing->pages.text, "%06X ", item->location & (ADDRESS_SPACE - 1));
    append_code(listing, item, 0);
    for (uint32_t i = 0; i < 2; i++) {
        if (item->shown & (uint32_t)SHOWN_ADDRESS1 << i) {
            pages_tab(&listing->pages, 22 + 6 * i);
            buffer_printf(listing->pages.text, "%05X ", item->addresses[i] & (ADDRESS_SPACE - 1));
        }
    }
}

static void append_number(Listing *listing, const Statement *statement, char mark)
{
    pages_tab(&listing->pages, SOURCE_COLUMN - 7);
    buffer_printf(listing->pages.text, "%6u%c", statement->number, mark);
}

static void append_generated(Listing *listing, const Statement *statement)
{
    const SourceStatement *source = statement->source;
    Buffer line = {0};

    append_number(listing, statement, '+');
    source_append_line(source->file, source->line, &line);

    Span model = span_of(buffer_text(&line));

    model.length = span_offset(model, source->file->columns.end);
    if (source->kind == SOURCE_STATEMENT)
        statement_format(statement, NULL, listing->pages.text);
    if (source->kind != SOURCE_STATEMENT || source->remarks_column) {
        size_t start = source->remarks_column ? span_offset(model, source->remarks_column - 1U) : 0;

        if (start) {
            buffer_append_byte(listing->pages.text, ' ');
            pages_tab(&listing->pages, SOURCE_COLUMN + REMARKS_COLUMN);
        }
        buffer_append(listing->pages.text, model.start + start, model.length - start);
    }
    buffer_free(&line);
}

static void append_source(Listing *listing, const Statement *statement)
{
    const SourceStatement *source = statement->source;

    append_number(listing, statement, source->file == listing->as->files.items[0] ? ' ' : '=');
    for (uint32_t i = 0; i < source->line_count; i++) {
        if (i) {
            pages_end_line(&listing->pages);
            pages_begin_line(&listing->pages);
            pages_tab(&listing->pages, SOURCE_COLUMN);
        }
        source_append_line(source->file, source->line + i, listing->pages.text);
    }
}

/* Open code with variable symbols is shown as written, and then as assembled. */
static void list_item(Listing *listing, const Listed *item)
{
    const Statement *statement = item->statement;
    bool is_changed = statement->operation && statement->operation->kind != OPERATION_MACRO &&
                      statement_was_substituted(statement);

    pages_begin_line(&listing->pages);
    if (!item->literal && !statement->caller && is_changed) {
        append_source(listing, statement);
        pages_end_line(&listing->pages);
        pages_begin_line(&listing->pages);
    }
    append_left_part(listing, item);
    if (item->literal) {
        pages_tab(&listing->pages, SOURCE_COLUMN + 15);
        buffer_printf(listing->pages.text, "=%.*s", (int)item->literal->text_length,
                      item->literal->text);
    } else if (statement->caller || is_changed) {
        append_generated(listing, statement);
    } else {
        append_source(listing, statement);
    }
    pages_end_line(&listing->pages);
    for (uint32_t at = BYTES_PER_LINE; item->print.data && at < item->text_length;
         at += BYTES_PER_LINE) {
        pages_begin_line(&listing->pages);
        buffer_printf(listing->pages.text, "%06X ", item->location + at);
        append_code(listing, item, at);
        pages_end_line(&listing->pages);
    }
}

static void obey_control(Listing *listing, const Listed *item)
{
    if (item->title)
        listing->pages.title = item->title;
    if (item->print.off)
        return;
    if (item->title || item->ejects)
        listing->pages.lines_left = 0;
    for (uint32_t i = 0; i < item->spaces && listing->pages.lines_left; i++) {
        pages_begin_line(&listing->pages);
        pages_end_line(&listing->pages);
    }
}

static bool is_printed(const Listed *item)
{
    const Operation *operation = item->statement->operation;
    bool is_note = operation && operation->kind == OPERATION_IMMEDIATE;

    return !item->print.off && (!item->statement->caller || !item->print.no_generated || is_note);
}

static void list_statements(Listing *listing)
{
    pages_begin_part(&listing->pages, "",
                     "  LOC  OBJECT CODE    ADDR1 ADDR2   STMT SOURCE STATEMENT");
    for (size_t i = 0; i < listing->as->listing.count; i++) {
        const Listed *item = &listing->as->listing.items[i];

        if (item->title || item->ejects || item->spaces)
            obey_control(listing, item);
        else if (is_printed(item) || pages_has_diagnostic(&listing->pages, item->statement->number))
            list_item(listing, item);
        pages_list_diagnostics(&listing->pages, item->statement->number);
    }
    pages_list_diagnostics(&listing->pages, UINT32_MAX);
}

static void list_external(Listing *listing, const External *external, size_t id)
{
    static const char types[][3] = {
        [EXTERNAL_SECTION] = "SD", [EXTERNAL_LABEL] = "LD",  [EXTERNAL_REFERENCE] = "ER",
        [EXTERNAL_PRIVATE] = "PC", [EXTERNAL_COMMON] = "CM", [EXTERNAL_DUMMY] = "XD",
        [EXTERNAL_WEAK] = "WX"};

    pages_begin_line(&listing->pages);
    buffer_printf(listing->pages.text, "%-8s  %s  ", external->name, types[external->type]);
    if (external->type == EXTERNAL_LABEL)
        buffer_printf(listing->pages.text, "     %06X        %04X", external->address,
                      external->id);
    else if (external->type == EXTERNAL_REFERENCE || external->type == EXTERNAL_WEAK)
        buffer_printf(listing->pages.text, "%04zX", id);
    else
        buffer_printf(listing->pages.text, "%04zX %06X %06X", id, external->address,
                      external->length);
    pages_end_line(&listing->pages);
}

static void list_externals(Listing *listing)
{
    const Module *module = listing->as->module;

    pages_begin_part(&listing->pages, "EXTERNAL SYMBOL DICTIONARY",
                     "SYMBOL   TYPE  ID   ADDR  LENGTH LDID");
    for (size_t i = 0; i < module->externals.count; i++)
        list_external(listing, &module->externals.items[i], i + 1);
    for (size_t i = 0; i < module->labels.count; i++)
        list_external(listing, &module->labels.items[i], 0);
}

static void list_relocations(Listing *listing)
{
    const Module *module = listing->as->module;

    pages_begin_part(&listing->pages, "RELOCATION DICTIONARY", "POS.ID  REL.ID  FLAGS  ADDRESS");
    for (size_t i = 0; i < module->relocations.count; i++) {
        const Relocation *item = &module->relocations.items[i];

        pages_begin_line(&listing->pages);
        buffer_printf(listing->pages.text, " %04X    %04X    %02X    %06X", item->id, item->target,
                      relocation_flag(item), item->address);
        pages_end_line(&listing->pages);
    }
}

static void list_symbol(Listing *listing, const Name *name)
{
    const Symbol *symbol = name->symbol;
    ARRAY(uint32_t) statements = {0};

    for (const Reference *reference = symbol->references; reference; reference = reference->next)
        ARRAY_PUSH(&statements, reference->statement);
    pages_begin_line(&listing->pages);
    buffer_printf(listing->pages.text, "%-8s %5u %08X %6u ", name->text, symbol->attributes.length,
                  value_address(listing->as, &symbol->value), symbol->definition->number);
    for (size_t i = 0; i < statements.count; i++) {
        if (i && i % REFERENCES_PER_LINE == 0) {
            pages_end_line(&listing->pages);
            pages_begin_line(&listing->pages);
            pages_tab(&listing->pages, 31);
        }
        buffer_printf(listing->pages.text, " %6u", statements.items[statements.count - 1 - i]);
    }
    pages_end_line(&listing->pages);
    free(statements.items);
}

static int compare_names(const void *a, const void *b)
{
    return strcmp((*(const Name *const *)a)->text, (*(const Name *const *)b)->text);
}

static void list_symbols(Listing *listing)
{
    const Names *names = &listing->as->names;
    ARRAY(const Name *) sorted = {0};

    for (size_t i = 0; i < names->capacity; i++)
        if (names->slots[i] && names->slots[i]->symbol)
            ARRAY_PUSH(&sorted, names->slots[i]);
    if (sorted.count)
        qsort((void *)sorted.items, sorted.count, sizeof(Name *), compare_names);
    pages_begin_part(&listing->pages, "CROSS-REFERENCE",
                     "SYMBOL     LEN  VALUE     DEFN  REFERENCES");
    for (size_t i = 0; i < sorted.count; i++)
        list_symbol(listing, sorted.items[i]);
    free((void *)sorted.items);
}

void listing_write(const Assembly *as, Buffer *text)
{
    Listing listing = {.as = as, .pages = pages_open(text, as->diagnostics, as->first_diagnostic)};

    list_externals(&listing);
    list_statements(&listing);
    list_relocations(&listing);
    list_symbols(&listing);
    pages_summarise(&listing.pages);
}
