/* The UNIVAC 1100/80 at the console. Numbers are octal, except in device addresses. */
#pragma once

#include <inttypes.h>
#include <stdbool.h>
#include <stdint.h>

#include "console/command.h"
#include "console/config.h"
#include "console/target.h"
#include "univac/system.h"

#define WORD_FORMAT "%012" PRIo64

typedef struct UnivacTarget {
    Target target;
    UnivacSystem *system;
    uint32_t cpu; /* the one that commands refer to */
} UnivacTarget;

Target *univac_target_create(const UnivacOptions *options, Error *error);

static inline UnivacTarget *as_univac(const Target *target)
{
    return (UnivacTarget *)target;
}

static inline UnivacCpu *univac_chosen_cpu(const Target *target)
{
    return &as_univac(target)->system->cpus[as_univac(target)->cpu];
}

/* statements.c: those that are this machine's own, or mean something else on it. */
extern const StatementRule univac_statements[];

/* Completes the options, and leaves out the devices of the other application. */
bool univac_configure(Config *config, UnivacOptions *options, Error *error);

/* names.c: what `set` and `show` take. */
bool univac_set_named(Target *target, const char *name, const char *value, bool apply,
                      Error *error);
bool univac_show_named(const Target *target, const char *name, Buffer *text, Error *error);

/* A minus sign gives the ones' complement. */
bool parse_word(const char *text, Word most, Word *word, Error *error);

/* storage_commands.c */
bool univac_check_span(const UnivacStorage *storage, Span span, Error *error);

/* Appends the address, word and text of an instruction, at an address as P would hold it. */
bool univac_list_instruction(const UnivacCpu *cpu, uint32_t address, bool is_absolute, Buffer *text,
                             Error *error);
bool univac_run_absolute(Call *call);
bool univac_run_relative(Call *call);
bool univac_run_disassemble(Call *call);
bool univac_run_loadcore(Call *call);
bool univac_run_savecore(Call *call);

/* processor_commands.c */
extern const Command univac_commands[];
