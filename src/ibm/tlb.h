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
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "ibm/storage.h"

enum {
    KEY_COUNT = 16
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

/* Real addresses have a space of their own, in which only a prefix gives offsets. */
typedef struct TlbSpace {
    uint32_t offset[BLOCK_COUNT]; /* real address minus logical, by page */
    TlbLimits limits[KEY_COUNT];
    uint16_t keys[BLOCK_COUNT]; /* a bit for each key that may have limits, by page */

    /* The pages that are mapped; and those at each block, linked by page number plus one. */
    uint32_t page_count;
    uint16_t pages[BLOCK_COUNT];
    uint16_t first_alias[BLOCK_COUNT];
    uint16_t next_alias[BLOCK_COUNT];
    bool mapped[BLOCK_COUNT];
} TlbSpace;

/* Notes that `address` is at `real`, and that `key` has this reach there and every lesser one. */
void tlb_grant(TlbSpace *space, uint32_t key, uint32_t address, uint32_t real, Reach reach);

/* Takes this reach and every greater one from all pages that are at the block of `real`. */
void tlb_revoke(TlbSpace *space, uint32_t real, Reach reach);
void tlb_flush(TlbSpace *space);
