/*
 * Seeded random programs for comparing the engines. They loop, call, execute, patch themselves,
 * change their keys and page tables, and fault; the handlers carry on after every interruption.
 */
#pragma once

#include "ibm/system.h"

enum {
    RANDOM_STORAGE = 64 * 1024,
    RANDOM_MOST_INSTRUCTIONS = 400,
};

typedef struct RandomFamily {
    InstructionId first;
    InstructionId last;
} RandomFamily;

typedef struct RandomProgram {
    const Model *model;
    uint64_t seed;
    const RandomFamily *favourites; /* or NULL */
    bool is_gentle;                 /* its decimal numbers are small, and mostly positive */
    bool has_overlays;
    uint8_t image[RANDOM_STORAGE];
    uint32_t starts[RANDOM_MOST_INSTRUCTIONS + 32];
    uint32_t count;
    uint32_t end;
    uint64_t psw;
} RandomProgram;

void random_program_make(RandomProgram *program, const Model *model, uint64_t seed);
void random_program_load(const RandomProgram *program, IbmSystem *system);

/* Puts a program that may have lost its way back on it, in a way that depends only on `seed`. */
void random_program_restart(const RandomProgram *program, IbmSystem *system, uint64_t seed);
