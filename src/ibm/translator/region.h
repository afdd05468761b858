/* The regions that have been translated, what each takes for granted, and what undoes it. */
#pragma once

#include "ibm/cpu.h"
#include "ibm/translator/profile.h"
#include "jit/jit.h"

/* A key is an instruction address, and above it the parts of the PSW that code is made for. */
enum {
    MODE_KEY_SHIFT = 24,
    MODE_TRANSLATING = 1 << 28,
    MODE_FIXED_OVERFLOW = 1 << 29,
    MODE_ASCII = 1 << 30,
};

#define MODE_PREFIXED (UINT32_C(1) << 31)

/* In either of these, a page is not where its address says. */
#define MODE_RELOCATED (MODE_TRANSLATING | MODE_PREFIXED)

static inline uint32_t region_key_now(const Cpu *cpu)
{
    return cpu->psw.address | (uint32_t)cpu->psw.key << MODE_KEY_SHIFT |
           (cpu_is_translating(cpu) ? MODE_TRANSLATING
            : cpu->prefix           ? MODE_PREFIXED
                                    : 0) |
           (cpu->psw.program_mask & MASK_FIXED_OVERFLOW ? MODE_FIXED_OVERFLOW : 0) |
           (cpu_in_ascii_mode(cpu) ? MODE_ASCII : 0);
}

/* Translated code returns the key to go on from, and above it these fields. */
typedef enum ExitReason {
    EXIT_NO_CODE,
    EXIT_GUARD,  /* something that the region takes for granted is not so */
    EXIT_BUDGET, /* too few instructions are left for the longest way through */
    EXIT_SLOW,   /* this instruction has met one of its rare cases, and has done nothing */
    EXIT_LOST,   /* likewise, because a bet is lost */
} ExitReason;

enum {
    EXIT_REASON_SHIFT = 32,
    EXIT_BET_SHIFT = 35,
    EXIT_UNCOUNTED_SHIFT = 40, /* instructions that were run, but not yet taken from the budget */
    EXIT_REGION_SHIFT = 49,
};

enum {
    LONGEST_PATCH = 8, /* a longer change is new code */
    MOST_GUARDED_PAGES = 24,
    MOST_LOSSES = 4, /* of one kind, after which a region makes no such bet anywhere */
};

typedef struct PageGuard {
    uint32_t offset; /* as in TlbSpace */
    uint16_t page;
    uint8_t access;
} PageGuard;

/* What a region checks on entry. */
typedef struct Guards {
    uint32_t space_distance; /* as in Cpu, unless the region serves many spaces */
    RegisterSet assumed;
    uint32_t addresses[16]; /* the low 24 bits of those registers */
    uint32_t page_count;
    PageGuard pages[MOST_GUARDED_PAGES];
} Guards;

typedef struct Version Version;

/* A record outlives its code, so that the next translation of the same place can do better. */
typedef struct Region {
    uint32_t key;
    uint32_t real;
    uint32_t index;
    uint32_t next_in_bucket;
    JitCode code;
    uint32_t generation; /* how many times its code has been dropped */
    Guards guards;
    Version *versions; /* see versions.h */
    bool was_replaced;
    bool is_revived;
    uint64_t revived_at; /* in ticks */

    /* Learnt from failures. */
    RegisterSet unstable;
    bool serves_many_spaces;
    bool is_forgetful;    /* recalling what it had stored took too many variables */
    uint32_t lost_claims; /* how often bytes that it stores into have come to be watched */
    uint8_t losses[BET_BASE + 1];
    uint32_t page_failures;  /* of the present code */
    uint32_t page_retreats;  /* how often they have cost it its code */
    uint32_t rewrites;       /* how often its instructions have been changed */
    uint32_t visits;         /* since it was hot and had no code */
    uint32_t visits_to_wait; /* before it is worth translating again */
} Region;

/* Otherwise it looks for watches at each store. */
static inline bool region_may_claim_stores(const Region *region)
{
    return region->lost_claims < MOST_LOSSES;
}

/* What a region depends on in real storage. A claim lies within one block. */
typedef struct Claim {
    uint32_t start;
    uint32_t end;
    uint32_t region;
    uint32_t generation;
    bool
        is_store; /* it stores there without looking for watches; else its instructions are there */
} Claim;

typedef ARRAY(Claim) Claims;

enum {
    REGION_BUCKET_BITS = 14
};

typedef struct Regions {
    Cpu *cpu;
    Jit jit;
    ARRAY(Region) records;
    uint32_t buckets[1 << REGION_BUCKET_BITS]; /* an index plus one */
    Claims claims[BLOCK_COUNT];
    Claims newest_claims; /* those of the last translation */
    size_t claim_count;
    size_t version_bytes;
} Regions;

void regions_flush(Regions *regions);

/* Whether the records have reached their share of memory. */
bool regions_are_full(const Regions *regions);

/* Makes a record if there is none, which may move the others. */
Region *regions_find(Regions *regions, uint32_t key, uint32_t real);
void regions_claim(Regions *regions, const Region *region, uint32_t real, uint32_t length,
                   bool is_store);

/* For code that is wrong, or could be better. */
void regions_drop(Regions *regions, Region *region);

bool regions_have_store_claim(const Regions *regions, uint32_t real, uint32_t length);

/* Drops the regions with such a claim on any of these bytes, and says whether there were any. */
bool regions_drop_claimants(Regions *regions, uint32_t real, uint32_t length, bool is_store);

/* These bytes, some of which carry WATCH_CODE, have been patched or replaced. */
void regions_note_change(Regions *regions, Profile *profile, uint32_t address, uint32_t length);
