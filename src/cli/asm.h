/* What `ferrite asm` shares with its part for each family of machines. */
#pragma once

#include "asm/diagnostics.h"
#include "cli/options.h"
#include "media/codepage.h"

typedef enum OutputFormat {
    OUTPUT_OBJECT,
    OUTPUT_IPL,
    OUTPUT_IMAGE,
    OUTPUT_BY_NAME,
} OutputFormat;

typedef struct AsmJob {
    MachineType machine;
    Strings sources;
    Strings maclibs;
    const char *output;
    const char *listing;
    const char *origin_text; /* NULL if none was given */
    uint32_t origin;
    const char *sysparm;
    CodePage codepage;
    OutputFormat format;

    Buffer listing_text;
    Buffer made;
    Diagnostics diagnostics;
} AsmJob;

/* These fill `made` or the diagnostics, and fail only for wrong usage. */
bool asm_ibm(AsmJob *job, Error *error);
bool asm_univac(AsmJob *job, Error *error);

/* Saves the listing, if one is wanted. Returns whether all is well so far. */
bool asm_finish_listing(AsmJob *job);
