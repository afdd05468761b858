/*
 * The 1100 series assembler. Source becomes relocatable elements, which asm/univac/collector.h
 * joins into a program. docs/u1100-assembler.md describes the language.
 */
#pragma once

#include "asm/diagnostics.h"
#include "asm/univac/relocatable.h"
#include "media/absolute.h"

/* All of it may be zero. */
typedef struct UnivacAssemblerOptions {
    /* Libraries of procedures, searched in order: folders, text files or program files. */
    const char *const *maclibs;
    size_t maclib_count;
    Buffer *listing; /* appended to, even if there are errors */
} UnivacAssemblerOptions;

/*
 * Both append to `elements`, and return false if there were errors. A file may also be an object
 * file. `name` stands for the text in messages.
 */
bool univac_assemble_file(const char *path, const UnivacAssemblerOptions *options,
                          Relocatables *elements, Diagnostics *diagnostics);
bool univac_assemble_text(const char *name, const char *text, const UnivacAssemblerOptions *options,
                          Relocatables *elements, Diagnostics *diagnostics);

/* Assembles and collects sources and object files for the Executive. Free it even on failure. */
bool univac_make_absolute(const char *const *paths, size_t count,
                          const UnivacAssemblerOptions *options, Absolute *absolute,
                          Diagnostics *diagnostics);
