/*
 * The software TLB: one comparison says that an access may go straight to storage.
 *
 * For each 2K page and each PSW key there is a limit, the address below which an access that
 * begins in the page is known to be translated, permitted and already recorded in the reference
 * and change bits. A limit of zero knows nothing. It reaches over the next page too where that
 * follows in real storage, so most operands that cross a page need no second look.
 *
 * It is never stale: the table entries that it was filled from are watched. A guest therefore
 * cannot tell what it holds, which is why the engines may fill it differently.
 *
 * It keeps the address spaces that were used last, so that a switch between them drops nothing.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "ibm/storage.h"

enum {
    KEY_COUNT = 16,
    SPACE_COUNT = 18, /* each takes up to 1.7 MB, if every key has been on every page */
};

typedef enum Reach {
    REACH_FETCH,
    REACH_STORE,           /* once the watches on the bytes have been looked at */
    REACH_STORE_UNWATCHED, /* no byte of the block is watched */
    REACH_COUNT,
} Reach;

static inline Reach reach_for(Access access)
{
    return access == ACCESS_STORE ? REACH_STORE : REACH_FETCH;
}

typedef struct TlbLimits {
    uint32_t of[REACH_COUNT][BLOCK_COUNT];
} TlbLimits;

/* Lists of pages, by some number below BLOCK_COUNT. A link is a page's number plus one. */
typedef struct PageChains {
    uint16_t first[BLOCK_COUNT];
    uint16_t next[BLOCK_COUNT];
} PageChains;

/* All that the place of a page depends on, apart from the tables. */
typedef struct SpaceName {
    uint32_t prefix;
    uint32_t format; /* from control register 0, and not zero, if addresses are translated */
    uint32_t table;
} SpaceName;

/* Where a logical address is, and the absolute addresses of the table entries that say so. */
typedef struct Mapping {
    uint32_t real;
    uint32_t segment_entry;
    uint32_t page_entry;
} Mapping;

typedef struct TlbSpace {
    uint32_t offset[BLOCK_COUNT]; /* real address minus logical, by page */
    TlbLimits limits[KEY_COUNT];
    uint16_t keys[BLOCK_COUNT]; /* a bit for each key that may have limits, by page */

    uint16_t pages[BLOCK_COUNT];    /* those that are mapped */
    uint16_t place_of[BLOCK_COUNT]; /* in that list, plus one */
    uint32_t page_entries[BLOCK_COUNT];
    PageChains by_block;
    PageChains by_page_entry;

    uint32_t page_count;
    uint32_t first_segment_entry; /* that any page rests on */
    uint32_t last_segment_entry;
    uint64_t stamp; /* no other space has had it, and it is changed when a page loses a right */
    uint64_t last_chosen;
} TlbSpace;

/* The first space is that of real addresses with no prefix, in which every offset is zero. */
typedef struct Tlb {
    uint64_t moments; /* counts the stamps and choices */
    uint32_t space_count;
    SpaceName names[SPACE_COUNT];
    TlbSpace spaces[SPACE_COUNT];
} Tlb;

/* The space with this name. A new one may take the place of any but the last to be chosen. */
TlbSpace *tlb_choose(Tlb *tlb, SpaceName name);

/* Notes where `address` is, and that `key` has this reach there and every lesser one. */
void tlb_grant(TlbSpace *space, uint32_t key, uint32_t address, Mapping mapping, Reach reach);

/* Takes this reach and every greater one from all pages that are at the block of `real`. */
void tlb_revoke(Tlb *tlb, uint32_t real, Reach reach);

/* Forgets the pages whose table entries lie in these bytes. */
void tlb_forget_entries(Tlb *tlb, uint32_t real, uint32_t length);
void tlb_flush(Tlb *tlb);
