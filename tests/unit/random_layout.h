/* Where things are in a random program, and the dice that its parts share. */
#pragma once

#include "random_program.h"
#include "unit.h"

enum {
    RESTART_PSW = 0x198,
    RESTART_REGISTERS = 0x1A0,
    HANDLER = 0x200,
    SEGMENT_TABLE = 0x400,
    PAGE_TABLE = 0x440,
    OTHER_PAGE_TABLE = 0x480,
    SPACE_LIST = 0x4C0, /* values for control register 1 */
    OTHER_SEGMENT_TABLES = 0x540,
    SPACES = 11,
    SPACE_NAMES = 32,   /* which differ in their lengths too, and are more than the TLB keeps */
    CODE_BASE = 0x1600, /* so that the code crosses pages */
    NEAR_DATA = 0xC00,  /* from CODE_BASE: variables beside the code */
    SUBJECTS = 0xB80,   /* likewise: instructions for EXECUTE */
    ADDRESSES = 0xE00,  /* values for the base of the data */
    SAVE_AREA = 0xE10,
    OVERLAYS = 0xE40, /* the place where one runs, and then three of them */
    OVERLAY_SIZE = 32,
    PATTERNS = 0xEC0, /* for EDIT */
    PATTERN_SIZE = 40,
    DATA = 0x4400,
    DECIMALS = 0x8700,
    FLOATS = DECIMALS + 0x200,
    SLOTS = 32,
};

#define MACHINE_CHECKS ((uint64_t)PSW_MACHINE_CHECK << 48)

/* Registers that the programs seldom change. */
enum {
    COUNT = 8,
    POINTER = 9,
    DECIMAL_BASE = 10,
    DATA_BASE = 11,
    BASE = 12,
    LINK = 14
};

static inline uint32_t below(RandomProgram *program, uint32_t limit)
{
    return (uint32_t)(unit_random(&program->seed) % limit);
}

static inline bool one_in(RandomProgram *program, uint32_t chances)
{
    return below(program, chances) == 0;
}

static inline uint32_t random_word(uint64_t *seed)
{
    static const uint32_t edges[] = {0, 1, 2, 0xFFFFFFFF, 0x7FFFFFFF, 0x80000000, 0xFF, 0x8000};
    uint64_t bits = unit_random(seed);

    switch (bits & 3) {
    case 0:
        return edges[bits >> 8 & 7];
    case 1:
        return bits >> 8 & 0xFC;
    default:
        return (uint32_t)((int32_t)(bits >> 32) >> (bits >> 8 & 31));
    }
}

static inline bool is_nssc(const RandomProgram *program)
{
    return program->model->features & FEATURE_NSSC;
}

/* Writes the instructions, and the constants that they use. */
void random_program_write(RandomProgram *program);
