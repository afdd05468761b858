/*
 * Options, declared in tables from which --help is made too. They may come before or after the
 * operands, as `--name VALUE`, `--name=VALUE`, `-x VALUE` or `-xVALUE`, and `--` ends them. A name
 * cannot be shortened, so a new option never changes the meaning of an old command line.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "cli/subcommand.h"
#include "console/machine_type.h"
#include "core/error.h"
#include "core/memory.h"

typedef ARRAY(const char *) Strings;

/* Stores `value` (NULL if the option takes none) in `target`, or says what is wrong with it. */
typedef bool OptionTaker(void *target, const char *value, Error *error);

typedef struct Option {
    const char *name;       /* without its dashes */
    char letter;            /* or 0 */
    const char *value_name; /* NULL if it takes no value; "[PORT]" if it may take a port */
    const char *help;
    OptionTaker *take;
    void *target;
} Option;

typedef struct Syntax {
    const Option *options;
    size_t option_count;
    size_t fewest_operands;
    size_t most_operands;
} Syntax;

/*
 * Returns true if the subcommand should go on, and then the caller frees operands->items.
 * Otherwise help or an error has been printed, and *status is what to exit with.
 */
bool options_parse(const Subcommand *subcommand, Syntax syntax, char *const *arguments,
                   Strings *operands, ExitStatus *status);

OptionTaker option_flag;    /* bool */
OptionTaker option_string;  /* const char * */
OptionTaker option_strings; /* Strings, for an option that may be repeated */
OptionTaker option_machine; /* MachineType */

/* For a taker: finds `value` in `names`, which end with NULL, or lists them in the error. */
bool option_choose(const char *const *names, const char *value, int *index, Error *error);

#define MACHINE_OPTION(type)                                                                       \
    {                                                                                              \
        "machine", 0, "M", "s370 (default), s360, s360-1964, nssc2 or u1100", option_machine, type \
    }
