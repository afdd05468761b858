/* A linked program: its bytes, and the way from an address back to the source. */
#pragma once

#include "asm/module.h"

typedef struct Extent {
    uint32_t address;
    uint32_t length;
} Extent;

/* Empty when zeroed. All addresses are final. */
typedef struct Program {
    uint32_t origin; /* of the image: the lowest address that the program uses */
    Buffer image;    /* to the end of the last section, with zeros where DS leaves room */
    uint32_t entry;  /* from the first END that names one, or else the origin */
    bool names_entry;
    Content content_at_zero;

    ARRAY(Extent) text;          /* the parts that were assembled, in order and apart */
    ARRAY(SourceLine) lines;     /* by address; needs the assembler's `source_map` */
    ARRAY(SourceSymbol) symbols; /* by address; without `source_map`, only external ones */
} Program;

/* The statement whose storage holds the address, or NULL. */
const SourceLine *program_line_at(const Program *program, uint32_t address);

/* The nearest symbol at or before an address within the program, or NULL. */
const SourceSymbol *program_symbol_at(const Program *program, uint32_t address);

/* In any letter case. NULL if there is none. */
const SourceSymbol *program_symbol_named(const Program *program, const char *name);

/* How many of the sorted items, whose address is `field` bytes into each, are not after it. */
size_t program_count_up_to(const void *items, size_t count, size_t size, size_t field,
                           uint32_t address);

/* A module as it was assembled, with nothing resolved or relocated. */
void program_from_module(const Module *module, Program *program);

/* Adds text at an address that is not below the origin, lengthening the image if need be. */
void program_add_text(Program *program, Extent extent, const uint8_t *bytes);

/* Sorts the extents, lines and symbols, and joins extents that touch. */
void program_index(Program *program);
void program_free(Program *program);
