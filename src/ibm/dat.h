/* Dynamic address translation: the walk through the segment table and a page table. */
#pragma once

#include "ibm/cpu.h"

typedef struct Translation {
    Exception exception;
    bool beyond_table;      /* a segment or page exception is for the length of its table */
    bool is_protected;      /* by its segment, against stores */
    uint32_t real;          /* the translated address, if there is no exception */
    uint32_t segment_entry; /* the real addresses of the entries, as far as the walk came */
    uint32_t page_entry;
} Translation;

enum {
    SEGMENT_ENTRY_SIZE = 4,
    PAGE_ENTRY_SIZE = 2,
};

/* It changes nothing, not even the reference bits of the tables, which a model may leave alone. */
Translation dat_translate(const Cpu *cpu, uint32_t address);

/*
 * Where a logical address is in storage now: translated if the PSW says so, prefixed, and found to
 * exist. Here the three addresses of the result are absolute.
 */
Translation dat_locate(const Cpu *cpu, uint32_t address);

/* Marks the page of `address` invalid, in the page table that this segment-table entry names. */
Exception dat_invalidate(Cpu *cpu, uint32_t segment, uint32_t address);

/* The first address of the page, 2K or 4K, that holds `address`. */
uint32_t dat_page_origin(const Cpu *cpu, uint32_t address);
