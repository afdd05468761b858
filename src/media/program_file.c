#include "media/program_file.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "media/fields.h"

bool program_file_recognise(const uint64_t *words, size_t count)
{
    return count > 0 && words[0] == fieldata_word("**PF**");
}

static void append_name(const uint64_t *words, Buffer *text)
{
    text_from_words(CODE_FIELDATA, words, 2, text);
    while (text->length && text->bytes[text->length - 1] == ' ')
        buffer_truncate(text, text->length - 1);
}

Element element_from_entry(const uint64_t *entry)
{
    Element element = {
        .type = sixth_of(entry[ENTRY_TYPE], 3),
        .flags = entry[ENTRY_TYPE],
        .details = entry[ENTRY_DETAILS],
        .first_word = entry[ENTRY_SECTOR] * SECTOR_WORDS,
        .length = (uint64_t)half_of(entry[ENTRY_LENGTH], 2) * SECTOR_WORDS,
        .date = entry[ENTRY_DATE],
    };
    Buffer label = {0};

    append_name(entry + ENTRY_NAME, &label);
    if (entry[ENTRY_VERSION] && entry[ENTRY_VERSION] != fieldata_word("")) {
        buffer_append_byte(&label, '/');
        append_name(entry + ENTRY_VERSION, &label);
    }
    snprintf(element.label, sizeof element.label, "%s", buffer_text(&label));
    buffer_free(&label);
    return element;
}

static bool read_contents(ProgramFile *file, Error *error)
{
    const WordArray *words = &file->contents.words;
    size_t count = words->count > CONTENTS_COUNT ? half_of(words->items[CONTENTS_COUNT], 2) : 0;
    bool is_whole = words->count > CONTENTS_COUNT + count * ENTRY_WORDS;

    if (!is_whole && *file->contents.damage.message)
        return error_set(error, "%s", file->contents.damage.message);
    if (!program_file_recognise(words->items, words->count))
        return error_set(error, "%s: an EXEC 8 file, but not a program file", file->path);
    if (!is_whole)
        return error_set(error, "%s: the file ends within its table of contents", file->path);
    for (size_t i = 0; i < count; i++) {
        const uint64_t *entry = words->items + CONTENTS_COUNT + 1 + i * ENTRY_WORDS;

        if (!bit_of(entry[ENTRY_TYPE], ELEMENT_DELETED))
            ARRAY_PUSH(&file->elements, element_from_entry(entry));
    }
    return true;
}

bool program_file_open(ProgramFile *file, const char *path, WordFile *contents, Error *error)
{
    *file = (ProgramFile){.path = memory_copy_string(path), .contents = *contents};
    *contents = (WordFile){0};
    if (read_contents(file, error))
        return true;
    program_file_free(file);
    return false;
}

bool program_file_read(ProgramFile *file, const char *path, Error *error)
{
    WordFile contents;

    *file = (ProgramFile){0};
    return word_file_read(&contents, path, error) &&
           program_file_open(file, path, &contents, error);
}

void program_file_free(ProgramFile *file)
{
    free(file->path);
    free(file->elements.items);
    word_file_free(&file->contents);
    *file = (ProgramFile){0};
}

const char *element_type_name(uint32_t type)
{
    static const char *const names[] = {
        [0] = "unknown",
        [ELEMENT_SYMBOLIC] = "symbolic",
        [ELEMENT_ASSEMBLER_PROCEDURE] = "procedure",
        [ELEMENT_COBOL_PROCEDURE] = "procedure",
        [ELEMENT_FORTRAN_PROCEDURE] = "procedure",
        [ELEMENT_RELOCATABLE] = "relocatable",
        [ELEMENT_ABSOLUTE] = "absolute",
        [ELEMENT_OMNIBUS] = "omnibus",
    };

    return names[type < COUNT_OF(names) ? type : 0];
}

const Element *program_file_find(const ProgramFile *file, const char *label, ElementType type)
{
    for (size_t i = file->elements.count; i-- > 0;) {
        const Element *element = &file->elements.items[i];

        if (strcasecmp(element->label, label) == 0 &&
            (type == ELEMENT_SYMBOLIC ? element_is_text(element) : element->type == type))
            return element;
    }
    return NULL;
}

const uint64_t *element_words(const ProgramFile *file, const Element *element, Error *error)
{
    const WordFile *contents = &file->contents;

    if (element->first_word + element->length <= contents->words.count)
        return contents->words.items + element->first_word;
    if (*contents->damage.message)
        error_set(error, "%s; so %s is damaged", contents->damage.message, element->label);
    else
        error_set(error, "%s: %s is damaged: it ends at sector %" PRIu64 ", and the file at %zu",
                  file->path, element->label,
                  (element->first_word + element->length) / SECTOR_WORDS,
                  contents->words.count / SECTOR_WORDS);
    return NULL;
}

SdfCursor element_cursor(const Element *element)
{
    return (SdfCursor){
        .at = element->first_word,
        .end = element->first_word + element->length,
        .code = bit_of(element->flags, ELEMENT_IN_ASCII) ? CODE_ASCII : CODE_FIELDATA,
        .has_cycles = true,
    };
}

bool element_text(const ProgramFile *file, const Element *element, Buffer *text, Error *error)
{
    return element_words(file, element, error) &&
           (sdf_text(element_cursor(element), file->contents.words.items, text) ||
            error_set(error, "%s: %s is damaged: a line runs past its end", file->path,
                      element->label));
}
