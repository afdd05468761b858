/* Runs an 1100/80 processor by translating what is hot. It agrees with the interpreter exactly. */
#pragma once

#include <stdint.h>

#include "core/error.h"
#include "univac/system.h"

typedef struct UnivacTranslator UnivacTranslator;

/* NULL if the host cannot run translated code. One serves all the processors. */
UnivacTranslator *univac_translator_create(UnivacSystem *system, Error *error);
void univac_translator_destroy(UnivacTranslator *translator);

/* As univac_interpret. */
uint64_t univac_run_translated(UnivacTranslator *translator, UnivacCpu *cpu);

/* A word with WORD_WATCH_CODE has a new value. */
void univac_code_changed(UnivacTranslator *translator, uint32_t address);

/* Not while translated code is running. */
void univac_forget_code(UnivacTranslator *translator);
