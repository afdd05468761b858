/* A conformance case for the 1100/80, as conformance/univac/README.md describes it. */
#pragma once

#include "asm/univac/collector.h"
#include "case_text.h"
#include "univac/system.h"

enum {
    UNIVAC_CASE_ORIGIN = 01000,
    END_REQUEST = 0177770, /* of the ER that ends a case */
    MOST_ASKED = 2,
};

#define HALT_JUMP UINT64_C(0742400200000) /* these two are absolute */
#define ABSOLUTE_JUMP UINT64_C(0742000200000)
#define ANY_WORD UINT64_MAX

/* Whatever a case can name is one word. The general registers come first, and storage last. */
enum {
    SLOT_DESIGNATORS = GRS_SIZE,
    SLOT_BANKS,
    SLOT_INTERRUPT = SLOT_BANKS + 3 * BDR_COUNT,
    SLOT_RETURN,
    SLOT_STATUS,
    SLOT_NANOSECONDS,
    SLOT_LOAD_PATH,
    SLOT_RELOADED,

    /* These are only given. */
    SLOT_START,
    SLOT_OTHER_START,
    SLOT_CPUS,
    SLOT_WORDS,
    SLOT_JUMP_KEYS,
    SLOT_STOP_KEYS,
    SLOT_RECOVERY,
    SLOT_PREEMPT,
    SLOT_ASKED,
    SLOT_STORAGE = SLOT_ASKED + 2 * MOST_ASKED,
};

typedef struct UnivacCase {
    WordArray before; /* by slot */
    WordArray after;
    uint32_t end;       /* of its own statements */
    uint32_t preemptor; /* a handler that returns with the shortest quantum */
} UnivacCase;

/* Fails the current test if it is malformed. */
UnivacCase univac_case_make(const CaseText *text, const char *path);
void univac_case_free(UnivacCase *item);

void univac_slot_name(size_t slot, Buffer *name);
