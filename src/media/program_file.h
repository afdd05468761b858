/* EXEC 8 program files: a table of contents, and the elements that it names. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/buffer.h"
#include "core/error.h"
#include "media/sdf.h"
#include "media/word_file.h"

enum {
    ELEMENT_NAME_LENGTH = 12,
    ELEMENT_LABEL_SIZE = 2 * ELEMENT_NAME_LENGTH + 2,
    PROGRAM_FILE_NEXT_SECTOR = 1, /* the word that holds the first free sector */
    CONTENTS_COUNT = 167,         /* the word that counts the entries, which follow it */
    ENTRY_WORDS = 10,
    FIRST_YEAR = 1964, /* from which dates count */
};

/* The words of an entry. */
enum {
    ENTRY_NAME = 0,
    ENTRY_LINKS = 2,
    ENTRY_TYPE = 3,
    ENTRY_VERSION = 4,
    ENTRY_DETAILS = 6,
    ENTRY_LENGTH = 7,
    ENTRY_SECTOR = 8,
    ENTRY_DATE = 9,
};

/* Bits of ENTRY_TYPE. */
enum {
    ELEMENT_DELETED = 35,
    ELEMENT_IN_ASCII = 28,
    ELEMENT_SMALL_BLOCKS = 27,
    ELEMENT_QUARTER_WORD = 25,
    ELEMENT_IN_ERROR = 24,
};

typedef enum ElementType {
    ELEMENT_SYMBOLIC = 1,
    ELEMENT_ASSEMBLER_PROCEDURE,
    ELEMENT_COBOL_PROCEDURE,
    ELEMENT_FORTRAN_PROCEDURE,
    ELEMENT_RELOCATABLE,
    ELEMENT_ABSOLUTE,
    ELEMENT_OMNIBUS,
} ElementType;

typedef struct Element {
    char label[ELEMENT_LABEL_SIZE]; /* NAME or NAME/VERSION */
    uint32_t type;                  /* an ElementType, in a sound file */
    uint64_t flags;
    uint64_t details;
    uint64_t first_word;
    uint64_t length; /* in words */
    uint64_t date;   /* the entry's word */
} Element;

typedef struct ProgramFile {
    char *path;
    WordFile contents;
    ARRAY(Element) elements; /* in the file's order, without the deleted ones */
} ProgramFile;

bool program_file_recognise(const uint64_t *words, size_t count);

/* Damage beyond the table of contents is no failure. After one, there is nothing to free. */
bool program_file_read(ProgramFile *file, const char *path, Error *error);

/* The same for words that have been read already, which it takes over in any case. */
bool program_file_open(ProgramFile *file, const char *path, WordFile *contents, Error *error);
void program_file_free(ProgramFile *file);

Element element_from_entry(const uint64_t *entry);

/* Such as "symbolic". */
const char *element_type_name(uint32_t type);

static inline bool element_is_text(const Element *element)
{
    return element->type >= ELEMENT_SYMBOLIC && element->type <= ELEMENT_FORTRAN_PROCEDURE;
}

/* `label` is in either case. ELEMENT_SYMBOLIC finds procedures too. NULL if there is none. */
const Element *program_file_find(const ProgramFile *file, const char *label, ElementType type);

/* NULL if the file does not hold all of it. Errors name the file and the element. */
const uint64_t *element_words(const ProgramFile *file, const Element *element, Error *error);

/* For the words of the whole file. */
SdfCursor element_cursor(const Element *element);

/* Appends the lines of a symbolic or procedure element. */
bool element_text(const ProgramFile *file, const Element *element, Buffer *text, Error *error);
