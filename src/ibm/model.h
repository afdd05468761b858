/* A model of the System/360 family is a set of features, never a copy of the processor. */
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef enum Feature {
    /* Groups of instructions, named in the instruction table. */
    FEATURE_STANDARD = 1 << 0,
    FEATURE_DECIMAL = 1 << 1,
    FEATURE_FLOAT = 1 << 2, /* with short operands and results alone */
    FEATURE_PROTECTION = 1 << 3,
    FEATURE_TEST_AND_SET = 1 << 4,
    FEATURE_EXTENDED_FLOAT = 1 << 5,
    FEATURE_S370 = 1 << 6,        /* also control registers, clocks and extended channel masks */
    FEATURE_TRANSLATION = 1 << 7, /* also EC mode, and reference and change bits */
    FEATURE_LONG_FLOAT = 1 << 8,
    FEATURE_CHANNELS = 1 << 9,
    FEATURE_NSSC = 1 << 10, /* the NSSC-II's own, with its short and double precision */
    FEATURE_DIRECT_CONTROL = 1 << 11,
    FEATURE_MULTIPROCESSING = 1 << 12,   /* System/370's, with the switching of channel sets */
    FEATURE_EXTENDED_FACILITY = 1 << 13, /* also low-address and segment protection */
    FEATURE_DECIMAL_SHIFT = 1 << 14,

    /* Behaviour. */
    FEATURE_FETCH_PROTECTION = 1 << 16,
    FEATURE_ASCII_MODE = 1 << 17,
    FEATURE_UNALIGNED_OPERANDS = 1 << 18,
    /* A guard digit in long operands, a Halve that normalizes, and exponents that wrap. */
    FEATURE_REVISED_FLOAT = 1 << 19,
    FEATURE_OPEN_ZERO_KEY = 1 << 20,     /* any program may store in a block whose key is zero */
    FEATURE_PREFETCH = 1 << 21,          /* the halfword after a branch must exist */
    FEATURE_EXECUTE_BASE_ZERO = 1 << 22, /* to a subject, a base field of zero is register 0 */
    FEATURE_INTERVAL_TIMER = 1 << 23,
    FEATURE_MULTISYSTEM = 1 << 24, /* System/360's prefixes, and its signals between processors */
    FEATURE_CHANNEL_LOGOUT = 1 << 25, /* channels use the extended logout area, not the fixed one */
    FEATURE_SIGNALS_FROM_ONE = 1 << 26, /* external signals are numbered from the right, 1 to 6 */
} Feature;

typedef struct Model {
    const char *name; /* as --machine takes it */
    uint32_t features;
    uint32_t address_mask;
    uint32_t scan_mask; /* the bits of an address that TRANSLATE AND TEST leaves in register 1 */
    const struct Wiring *wiring;
} Model;

/* The most storage that it can have. */
static inline uint32_t ibm_model_address_space(const Model *model)
{
    return model->address_mask + 1;
}

extern const Model ibm_models[];
extern const size_t ibm_model_count;

/* NULL if there is none of that name. */
const Model *ibm_model_named(const char *name);
