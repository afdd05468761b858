/* The collector: joins relocatable elements into a program. */
#pragma once

#include "asm/diagnostics.h"
#include "asm/univac/relocatable.h"
#include "media/absolute.h"

enum {
    USUAL_ORIGIN = 01000,       /* above the registers and the interrupt locations */
    USUAL_DATA_ORIGIN = 040000, /* of a D-bank, unless the I-bank reaches it */
};

typedef enum UnivacLayout {
    LAYOUT_BANKS, /* for the Executive: odd counters in an I-bank, even ones in a D-bank */
    LAYOUT_FLAT,  /* for the bare machine: odd counters and then even ones, in one piece */
} UnivacLayout;

typedef struct ProgramWord {
    Word bits;
    bool is_assembled; /* and not merely reserved */
    SourcePlace place;
} ProgramWord;

typedef struct ProgramSymbol {
    const char *name;
    uint32_t address;
} ProgramSymbol;

/* Empty when zeroed. It borrows its strings from the elements. */
typedef struct UnivacProgram {
    ARRAY(ProgramWord) words; /* from address 0 to the program's end */
    uint32_t origin;          /* the lowest address that it uses */
    uint32_t code_end;        /* of the odd counters */
    uint32_t data_origin;     /* of the even ones */
    uint32_t start;           /* from the END that names one, or else the first instruction */
    bool names_start;
    bool quarter_word;
    ARRAY(ProgramSymbol) symbols; /* by address */
} UnivacProgram;

/*
 * Places the counters from `origin`, or above any words that ORG has put there. Free the program
 * even if this fails.
 */
bool univac_collect(const Relocatables *elements, UnivacLayout layout, uint32_t origin,
                    UnivacProgram *program, Diagnostics *diagnostics);

/* Reports an error unless some element has a word to load. */
bool univac_check_not_empty(const Relocatables *elements, Diagnostics *diagnostics);

/* For a program that was collected in banks. */
void univac_program_to_absolute(const UnivacProgram *program, Absolute *absolute);

/* Appends the words from one address to just below another, with zeros where there are none. */
void univac_program_words(const UnivacProgram *program, size_t first, size_t end, WordArray *words);

/* In any letter case. NULL if there is none. */
const ProgramSymbol *univac_program_symbol(const UnivacProgram *program, const char *name);

/* Puts a word at an address below RELATIVE_ADDRESSES, lengthening the program if need be. */
void univac_program_store(UnivacProgram *program, uint32_t address, ProgramWord word);
void univac_program_free(UnivacProgram *program);
