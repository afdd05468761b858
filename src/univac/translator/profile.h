/* What the interpreter has seen of each word of code, by absolute address. It affects only speed.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "univac/access.h"

/* The low bits are the ranks of the banks that its operands have been in. */
enum {
    SEEN_BANKS = (1 << BDR_COUNT) - 1,
    SEEN_WRAP = 1 << BDR_COUNT, /* an end-around carry in indexing */
};

enum {
    U_BITS = 16,
    MOST_TARGETS = 8,
    TARGET_SET_COUNT = 1 << 12,
};

typedef struct Site {
    Word code;   /* when last looked at */
    Word remote; /* what it last led to, if it is an EX */
    uint16_t runs;
    uint8_t heat; /* arrivals by a jump, or from translated code */
    uint8_t seen;
    uint8_t rewrites;
    uint8_t slow_exits;  /* in quick succession */
    uint8_t promotions;  /* of the region that starts here */
    bool is_patched : 1; /* its u field changes, so translated code reads that each time */
    bool is_awkward : 1; /* translated code calls the interpreter for it */
} Site;

typedef struct JumpTarget {
    uint32_t address;
    uint32_t count;
} JumpTarget;

/* Where a computed jump has gone, the commonest first. */
typedef struct TargetSet {
    uint32_t site;
    JumpTarget targets[MOST_TARGETS];
} TargetSet;

typedef struct SiteProfile {
    TargetSet sets[TARGET_SET_COUNT];
    Site sites[MOST_WORDS]; /* from the first word that is installed */
} SiteProfile;

/* Where P leads now, or would if it held `address`. False if there is no word there. */
bool univac_find_code(const UnivacCpu *cpu, uint32_t address, uint32_t *absolute);

/* The site of an installed word, which it brings up to date with any change to that word. */
Site *univac_site(SiteProfile *profile, const UnivacStorage *storage, uint32_t absolute);

/* NULL if none are known. */
const TargetSet *univac_targets(const SiteProfile *profile, uint32_t absolute);

/* As univac_step, taking notes. */
bool univac_step_profiled(SiteProfile *profile, UnivacCpu *cpu);
