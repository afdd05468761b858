/* What has been seen of the guest's code while it ran. It affects only speed. */
#pragma once

#include "core/memory.h"
#include "ibm/instruction.h"
#include "ibm/storage.h"

/*
 * Translated code is made for what is likely, and checks it. When the check fails the bet is lost:
 * the code is made again, and does not make that bet at that place.
 */
typedef enum Bet {
    BET_SPAN,    /* one check will do for the operands of several instructions */
    BET_TABLE,   /* an address stays near where it was */
    BET_LITERAL, /* an operand that is only fetched, or the offset of its page, stays the same */
    BET_SIGN,    /* a decimal number is not negative */
    BET_RANGE,   /* nothing overflows, overlaps, or needs more than one host register */
    BET_VARIANT, /* a patched instruction has one of the forms that it has had */
    BET_BASE,    /* plus a register's number: it has been loaded with the address that it was */
    BET_COUNT = BET_BASE + 16,
} Bet;

enum {
    NOTE_PATCHED = 1, /* a store has changed this byte of a translated instruction */
    NOTE_AWKWARD = 2, /* the instruction here keeps meeting its rare cases */
    NOTE_ENTRY = 4,   /* a region begins here whose code has been replaced before */
    NOTE_LOST = 8,    /* shifted left by a bet up to BET_RANGE: the instruction here has lost it */
};

enum {
    MOST_VARIANTS = 6
};

/* The forms that a patched instruction has had. A count above MOST_VARIANTS means too many. */
typedef struct Variants {
    uint32_t real;
    uint32_t count;
    Code forms[MOST_VARIANTS];
} Variants;

typedef uint16_t RegisterSet;

typedef struct Profile {
    uint8_t heat[ADDRESS_SPACE / 2];     /* how often the interpreter has begun a block here */
    uint8_t notes[ADDRESS_SPACE];        /* like `heat`, by real address */
    uint8_t covered[ADDRESS_SPACE / 16]; /* a bit for each halfword that a region has included */
    uint8_t replacements[BLOCK_COUNT];   /* how often translated code there has been replaced */
    RegisterSet lost_bases[1 << 14];
    Variants variants[256];
} Profile;

/* Those that were not as expected on arrival at this logical address, or at another like it. */
static inline RegisterSet *profile_lost_bases(Profile *profile, uint32_t address)
{
    return &profile->lost_bases[address / 2 % COUNT_OF(profile->lost_bases)];
}

static inline Variants *profile_variants(Profile *profile, uint32_t real)
{
    Variants *variants = &profile->variants[real / 2 % COUNT_OF(profile->variants)];

    if (variants->real != real)
        *variants = (Variants){.real = real};
    return variants;
}

static inline void variants_add(Variants *variants, Code form)
{
    if (variants->count < MOST_VARIANTS)
        variants->forms[variants->count] = form;
    variants->count += variants->count <= MOST_VARIANTS;
}
