/* Control statements, such as "@ASG,T QUALIFIER*FILE.,F2", and the names in them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/error.h"
#include "media/fieldata.h"

enum {
    NAME_SIZE = 12 + 1,
    FIELD_SIZE = 128,
    MOST_FIELDS = 64, /* the command is one of them */
};

typedef struct ControlStatement {
    uint32_t options;                     /* A is bit 25, and Z bit 0 */
    char fields[MOST_FIELDS][FIELD_SIZE]; /* in capitals; the command, and then the operands */
    size_t field_count;
} ControlStatement;

/* The numbers are those of the call table. */
typedef enum NamePart {
    PART_QUALIFIER = 1, /* one blank if there is only its star */
    PART_FILE,
    PART_FILE_CYCLE,
    PART_READ_KEY,
    PART_WRITE_KEY,
    PART_ELEMENT,
    PART_VERSION,
    PART_ELEMENT_CYCLE,
    PART_COUNT,
} NamePart;

/* QUALIFIER*FILE(CYCLE)/READ/WRITE.ELEMENT/VERSION(CYCLE), of which any part may be empty. */
typedef struct FullName {
    char parts[PART_COUNT][NAME_SIZE];
    bool carries_over; /* it begins with a period: the file is that of the field before */
} FullName;

/* The '@' may be left out. What follows the blank after the operands is ignored. */
bool statement_parse(ControlStatement *statement, const char *text, Error *error);

bool statement_is(const ControlStatement *statement, const char *command);

static inline bool has_option(uint32_t options, char letter)
{
    return options >> ('Z' - letter) & 1;
}

/* `bare` is what a name with no period is: PART_FILE or PART_ELEMENT. */
bool full_name_parse(FullName *name, const char *field, NamePart bare, Error *error);

/* Appends what a processor that is called by this statement gets from its first READ$. */
bool statement_call_table(const ControlStatement *statement, WordArray *table, Error *error);

/* Between a name and its two words of Fieldata. */
void name_from_words(const uint64_t words[2], char name[NAME_SIZE]);
void name_to_words(const char *name, uint64_t words[2]);
