/* A program for the 1100 series, ready to load: from an absolute element, or from the linker. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/error.h"
#include "core/memory.h"
#include "media/fieldata.h"

enum {
    BANK_BLOCK = 01000,        /* a bank begins at a multiple of this */
    BANK_ADDRESSES = 01000000, /* and ends below this */
    FIRST_BANK_INDEX = 4,      /* by custom the I-bank's; the D-bank has the next */
};

/* The places of Absolute.based, which are the numbers of the bank descriptor registers. */
enum {
    BASED_MAIN_I,
    BASED_UTILITY_I,
    BASED_MAIN_D,
    BASED_UTILITY_D,
    BASED_COUNT,
};

typedef struct AbsoluteBank {
    uint32_t index;
    uint32_t first;  /* the address of words.items[0] */
    WordArray words; /* all of it, reserved words too; the loader rounds its size up */
    bool is_data;
    bool is_write_protected;
} AbsoluteBank;

/* The source of `count` words from `address`. */
typedef struct AbsoluteLine {
    uint32_t address;
    uint32_t count;
    char *place; /* "FILE:LINE" */
    char *text;
} AbsoluteLine;

typedef struct AbsoluteSymbol {
    char *name;
    uint32_t address;
} AbsoluteSymbol;

/* Empty when zeroed. It owns all that it points to. */
typedef struct Absolute {
    ARRAY(AbsoluteBank) banks;
    uint32_t based[BASED_COUNT]; /* bank indexes at the start, or 0 for none */
    uint32_t start;
    bool quarter_word;
    ARRAY(AbsoluteLine) lines;     /* by address; may be empty */
    ARRAY(AbsoluteSymbol) symbols; /* the same */

    /* These come only from elements. */
    ARRAY(uint32_t) common_banks; /* indexes of banks that belong to the system */
    uint32_t segment_count;       /* of overlays */
    uint32_t segment_table;
    uint32_t segment_parts; /* how many end markers the text of each has */
    WordArray element;      /* kept if there are overlays, which are loaded from it */
} Absolute;

void absolute_free(Absolute *absolute);
