/*
 * An object file is text. Numbers are octal, except for line numbers.
 *
 *     FERRITE U1100 RELOCATABLE 1
 *     SOURCE file
 *     MODE quarter-word lowest-data-address absolute-end
 *     COUNTER number length is-even begins-at-zero [common-block]
 *     EXTERNAL name
 *     LABEL base offset line name, and likewise ENTRY and START, the last without a name
 *     WORD counter offset line bits
 *     ADD base times shift width is-unsigned, for the word before it
 *     END
 */
#include "asm/univac/relocatable.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "media/text.h"

#define SIGNATURE "FERRITE U1100 RELOCATABLE "
#define VERSION "1"

void relocatable_free(Relocatable *element)
{
    free(element->text.items);
    free(element->fixups.items);
    free((void *)element->externals.items);
    free(element->symbols.items);
    arena_free(&element->strings);
    *element = (Relocatable){0};
}

void relocatables_free(Relocatables *elements)
{
    for (size_t i = 0; i < elements->count; i++)
        relocatable_free(&elements->items[i]);
    free(elements->items);
    *elements = (Relocatables){0};
}

static void write_signed(Buffer *file, int64_t number)
{
    buffer_printf(file, " %s%" PRIo64, number < 0 ? "-" : "", (uint64_t)llabs(number));
}

static void write_named(Buffer *file, const char *kind, const NamedValue *named)
{
    buffer_printf(file, "%s %o", kind, named->base);
    write_signed(file, named->offset);
    buffer_printf(file, " %u%s%s\n", named->line, named->name ? " " : "",
                  named->name ? named->name : "");
}

static void write_text(const Relocatable *element, Buffer *file)
{
    size_t next = 0;

    for (size_t i = 0; i < element->text.count; i++) {
        const TextWord *word = &element->text.items[i];

        buffer_printf(file, "WORD %o %o %u %012" PRIo64 "\n", word->counter, word->offset,
                      word->place.line, word->bits);
        for (; next < element->fixups.count && element->fixups.items[next].word == i; next++) {
            Term term = element->fixups.items[next].term;

            buffer_printf(file, "ADD %o", term.base);
            write_signed(file, term.times);
            buffer_printf(file, " %o %o %o\n", term.shift, term.width, term.is_unsigned);
        }
    }
}

void relocatable_write(const Relocatable *element, Buffer *file)
{
    buffer_printf(file, SIGNATURE VERSION "\nSOURCE %.*s\nMODE %o %o %o\n",
                  (int)strcspn(element->file, "\r\n"), element->file, element->quarter_word,
                  element->lowest_data_address, element->absolute_end);
    for (uint32_t i = 0; i < COUNTERS; i++) {
        const Counter *counter = &element->counters[i];

        if (counter->length || counter->common)
            buffer_printf(file, "COUNTER %o %o %o %o%s%s\n", i, counter->length, counter->is_even,
                          counter->begins_at_zero, counter->common ? " " : "",
                          counter->common ? counter->common : "");
    }
    for (size_t i = 0; i < element->externals.count; i++)
        buffer_printf(file, "EXTERNAL %s\n", element->externals.items[i]);
    for (size_t i = 0; i < element->symbols.count; i++)
        write_named(file, element->symbols.items[i].is_entry ? "ENTRY" : "LABEL",
                    &element->symbols.items[i]);
    if (element->has_start)
        write_named(file, "START", &element->start);
    write_text(element, file);
    buffer_printf(file, "END\n");
}

bool relocatable_recognise(const uint8_t *bytes, size_t size)
{
    enum {
        START = 256 /* holds the signature in any encoding */
    };
    Text text;
    Error not_text;

    if (!text_decode(&text, "", bytes, MIN(size, START), &not_text))
        return false;

    bool found =
        text.lines.count && strncmp(text.lines.items[0], SIGNATURE, strlen(SIGNATURE)) == 0;

    text_free(&text);
    return found;
}

/* One line that is being read. `good` turns false at the first thing wrong in it. */
typedef struct Record {
    Relocatable *element;
    const char *at;
    bool good;
} Record;

static bool take_keyword(Record *record, const char *keyword)
{
    size_t length = strcspn(record->at, " ");

    if (length != strlen(keyword) || strncmp(record->at, keyword, length) != 0)
        return false;
    record->at += length;
    return true;
}

static int64_t take_number(Record *record, int radix, int64_t lowest, int64_t highest)
{
    char *end;
    int64_t number = strtoll(record->at, &end, radix);

    record->good &= end > record->at && number >= lowest && number <= highest;
    record->at = end;
    return record->good ? number : lowest;
}

static uint32_t take_octal(Record *record, int64_t highest)
{
    return (uint32_t)take_number(record, 8, 0, highest);
}

static uint16_t take_base(Record *record)
{
    return (uint16_t)take_octal(record, BASE_ABSOLUTE + (int64_t)record->element->externals.count);
}

/* The rest of the line, or NULL. */
static const char *take_name(Record *record, bool is_needed)
{
    const char *name = record->at + strspn(record->at, " ");
    size_t length = strlen(name);

    record->at = name + length;
    while (length && name[length - 1] == ' ')
        length--;
    record->good &= length || !is_needed;
    return length ? arena_copy(&record->element->strings, name, length) : NULL;
}

static NamedValue take_named(Record *record, bool has_name, bool is_entry)
{
    NamedValue named = {.base = take_base(record), .is_entry = is_entry};

    named.offset = take_number(record, 8, -(int64_t)WORD_MASK, WORD_MASK);
    named.line = (uint32_t)take_number(record, 10, 0, UINT32_MAX);
    named.name = has_name ? take_name(record, true) : NULL;
    return named;
}

static void read_counter(Record *record)
{
    Counter *counter = &record->element->counters[take_octal(record, COUNTERS - 1)];

    record->good &= !counter->length;
    counter->length = take_octal(record, 2 * (int64_t)RELATIVE_ADDRESSES);
    counter->is_even = take_octal(record, 1);
    counter->begins_at_zero = take_octal(record, 1);
    counter->common = take_name(record, false);
}

static void read_word(Record *record)
{
    Relocatable *element = record->element;
    TextWord word = {.counter = (uint16_t)take_octal(record, BASE_ABSOLUTE),
                     .place.file = element->file};
    int64_t length =
        word.counter == BASE_ABSOLUTE ? RELATIVE_ADDRESSES : element->counters[word.counter].length;

    word.offset = take_octal(record, length - 1);
    word.place.line = (uint32_t)take_number(record, 10, 0, UINT32_MAX);
    word.bits = (Word)take_number(record, 8, 0, WORD_MASK);
    ARRAY_PUSH(&element->text, word);
}

static void read_fixup(Record *record)
{
    Relocatable *element = record->element;
    Term term = {.base = take_base(record)};

    term.times = (int16_t)take_number(record, 8, INT16_MIN, INT16_MAX);
    term.shift = (uint8_t)take_octal(record, WORD_BITS - 1);
    term.width = (uint8_t)take_number(record, 8, 1, WORD_BITS - term.shift);
    term.is_unsigned = (uint16_t)take_octal(record, 1);
    record->good &= element->text.count > 0;
    ARRAY_PUSH(&element->fixups, (Fixup){(uint32_t)element->text.count - 1, term});
}

static bool read_record(Record *record)
{
    Relocatable *element = record->element;
    bool is_entry = take_keyword(record, "ENTRY");

    if (is_entry || take_keyword(record, "LABEL")) {
        ARRAY_PUSH(&element->symbols, take_named(record, true, is_entry));
    } else if (take_keyword(record, "WORD")) {
        read_word(record);
    } else if (take_keyword(record, "ADD")) {
        read_fixup(record);
    } else if (take_keyword(record, "COUNTER")) {
        read_counter(record);
    } else if (take_keyword(record, "EXTERNAL")) {
        record->good &= BASE_EXTERNAL + element->externals.count < MOST_BASES;
        ARRAY_PUSH(&element->externals, take_name(record, true));
    } else if (take_keyword(record, "START")) {
        element->start = take_named(record, false, false);
        element->has_start = true;
    } else if (take_keyword(record, "MODE")) {
        element->quarter_word = take_octal(record, 1);
        element->lowest_data_address = take_octal(record, HALF_MASK);
        element->absolute_end = take_octal(record, RELATIVE_ADDRESSES);
    } else if (take_keyword(record, "SOURCE")) {
        element->file = take_name(record, true);
    }
    return record->good && !take_name(record, false);
}

/* Reads from line *index to the element's END, and leaves *index there or at the fault. */
static bool read_element(const Text *text, size_t *index, Relocatable *element, Error *error)
{
    const char *first = text->lines.items[*index];
    Record heading = {element, first + MIN(strlen(first), strlen(SIGNATURE)), true};

    if (strncmp(first, SIGNATURE, strlen(SIGNATURE)) != 0)
        return error_set(error, "expected another element, or the end of the file");
    if (!take_keyword(&heading, VERSION))
        return error_set(error,
                         "this version of Ferrite reads only version " VERSION " of object files");
    while (*index + 1 < text->lines.count) {
        Record record = {element, text->lines.items[++*index], true};

        if (take_keyword(&record, "END"))
            return true;
        if (!read_record(&record))
            return error_set(error, "this line of the object file is damaged");
    }
    return error_set(error, "the object file is cut short");
}

bool relocatables_read(const char *path, const uint8_t *bytes, size_t size, Relocatables *elements,
                       Error *error)
{
    Text text;
    bool good = true;

    if (!text_decode(&text, path, bytes, size, error))
        return false;
    for (size_t i = 0; good && i < text.lines.count; i++) {
        Relocatable element = {0};

        if (!text.lines.items[i][strspn(text.lines.items[i], " \t")])
            continue;
        element.file = arena_copy_string(&element.strings, path);
        good = read_element(&text, &i, &element, error) ||
               error_prefix(error, "%s:%zu: ", path, i + 1);
        if (good)
            ARRAY_PUSH(elements, element);
        else
            relocatable_free(&element);
    }
    text_free(&text);
    return good;
}
