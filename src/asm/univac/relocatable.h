/* What one assembly yields: words under location counters, and how addresses go into them. */
#pragma once

#include "asm/arena.h"
#include "core/buffer.h"
#include "core/error.h"
#include "core/memory.h"
#include "univac/word.h"

enum {
    COUNTERS = 64,
    /* A base is what an address is relative to: a location counter, or one of the following. */
    BASE_ABSOLUTE = COUNTERS, /* the counter that ORG selects */
    BASE_EXTERNAL,            /* the first external name; the others follow */
    MOST_BASES = UINT16_MAX,
    RELATIVE_ADDRESSES = 1 << HALF_BITS,
    MOST_ELEMENT_WORDS = 4 * RELATIVE_ADDRESSES, /* a location may be filled more than once */
};

typedef struct Counter {
    uint32_t length;
    bool is_even;        /* it must begin at an even address */
    bool begins_at_zero; /* the source counts on that, as RES 0200-$ does */
    const char *common;  /* the name of the block that it shares with other elements, or NULL */
} Counter;

typedef struct SourcePlace {
    const char *file;
    const char *text; /* may be NULL */
    uint32_t line;    /* or 0 */
} SourcePlace;

/* A later one replaces an earlier one at the same location. */
typedef struct TextWord {
    Word bits;
    uint32_t offset;
    uint16_t counter;
    SourcePlace place; /* of the user's line, so for generated words the call */
} TextWord;

/* A multiple of a base's address, to be added to a field. */
typedef struct Term {
    uint16_t base;
    int16_t times;
    uint8_t shift;
    uint8_t width;
    uint16_t is_unsigned; /* the field is known not to hold a negative offset */
} Term;

/* Those of one word are together, and in the order of the words. */
typedef struct Fixup {
    uint32_t word; /* an index of Relocatable.text */
    Term term;
} Fixup;

/* An address or a number that has a name. */
typedef struct NamedValue {
    const char *name;
    int64_t offset;
    uint16_t base;
    bool is_entry; /* other elements can refer to it */
    uint32_t line;
} NamedValue;

/* Empty when zeroed. */
typedef struct Relocatable {
    const char *file;
    Counter counters[COUNTERS];
    ARRAY(TextWord) text;
    ARRAY(Fixup) fixups;
    ARRAY(const char *) externals;
    ARRAY(NamedValue) symbols;
    NamedValue start; /* its name is not used */
    bool has_start;
    bool quarter_word;
    uint32_t lowest_data_address;
    uint32_t absolute_end; /* of what follows ORG lines */
    Arena strings;
} Relocatable;

typedef ARRAY(Relocatable) Relocatables;

void relocatable_free(Relocatable *element);
void relocatables_free(Relocatables *elements);

/* Object files hold any number of elements, and can be joined end to end. */
void relocatable_write(const Relocatable *element, Buffer *file);
bool relocatable_recognise(const uint8_t *bytes, size_t size);

/* Appends the elements. Errors name the file and the line. */
bool relocatables_read(const char *path, const uint8_t *bytes, size_t size, Relocatables *elements,
                       Error *error);
