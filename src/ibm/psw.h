/* The program status word, taken apart. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "ibm/storage.h"

/* Bits 12 to 15. */
enum {
    PSW_MODE = 8, /* ASCII on System/360, extended control (EC) on System/370 */
    PSW_MACHINE_CHECK = 4,
    PSW_WAIT = 2,
    PSW_PROBLEM = 1,
};

/* The system mask. In basic control (BC) mode, its first six bits are channels 0 to 5. */
enum {
    MASK_PROGRAM_EVENTS = 0x40, /* EC */
    MASK_TRANSLATION = 0x04,    /* EC */
    MASK_IO = 0x02,
    MASK_EXTERNAL = 0x01,
};

/* The program mask. */
enum {
    MASK_FIXED_OVERFLOW = 8,
    MASK_DECIMAL_OVERFLOW = 4,
    MASK_EXPONENT_UNDERFLOW = 2,
    MASK_SIGNIFICANCE = 1,
};

typedef struct Psw {
    uint32_t address; /* 24 bits */
    uint32_t cc;
    uint8_t system_mask;
    uint8_t key;
    uint8_t states;
    uint8_t program_mask;
    uint64_t other_bits; /* as loaded: the BC interruption code, or EC bits that must be zero */
} Psw;

/* The condition code of a comparison, or of a result compared with zero. */
#define CC_OF_ORDER(first, second) ((uint32_t)((first) != (second)) + ((first) > (second)))

/* Where the condition code and the program mask lie, counted from the right. */
static inline uint32_t program_mask_shift(bool extended)
{
    return extended ? 40 : 24;
}

/* `extended` selects the format of EC mode. */
static inline Psw psw_unpack(uint64_t bits, bool extended)
{
    uint32_t shift = program_mask_shift(extended);

    return (Psw){
        .system_mask = (uint8_t)(bits >> 56),
        .key = bits >> 52 & 15,
        .states = bits >> 48 & 15,
        .cc = bits >> (shift + 4) & 3,
        .program_mask = bits >> shift & 15,
        .address = bits & ADDRESS_MASK,
        .other_bits = bits & UINT64_C(0x0000FFFFFF000000) & ~(UINT64_C(0x3F) << shift),
    };
}

static inline uint64_t psw_pack(const Psw *psw, bool extended)
{
    return (uint64_t)psw->system_mask << 56 | (uint64_t)psw->key << 52 |
           (uint64_t)psw->states << 48 |
           (uint64_t)(psw->cc << 4 | psw->program_mask) << program_mask_shift(extended) |
           psw->other_bits | psw->address;
}
