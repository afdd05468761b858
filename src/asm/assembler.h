/*
 * The assembler: source in the language of IBM's Assembler XF becomes object modules, which
 * asm/linker.h joins into a program.
 *
 *     AssemblerOptions options = {.model = model};
 *     Modules modules = {0};
 *     Diagnostics diagnostics = {0};
 *     Program program = {0};
 *
 *     if (assemble_file(path, &options, &modules, &diagnostics))
 *         link_modules(&modules, 0x10000, &program, &diagnostics);
 *     diagnostics_format(&diagnostics, &messages);
 */
#pragma once

#include <time.h>

#include "asm/diagnostics.h"
#include "asm/module.h"
#include "ibm/model.h"
#include "media/codepage.h"

/* Only `model` is needed. */
typedef struct AssemblerOptions {
    const Model *model;
    const CodePage *codepage;

    /* Folders of macros and COPY members, searched in order. */
    const char *const *maclibs;
    size_t maclib_count;
    /* Beside the source, a member must have an extension that only assembler source has. */
    bool is_confined;

    /*
     * Searched last: returns the text of the member with that upper-case name, or NULL. The
     * operands of such a macro reach it in upper case, except between quotes.
     */
    const char *(*built_in)(const char *name);

    const char *sysparm;
    time_t time;     /* for &SYSDATE and &SYSTIME */
    Buffer *listing; /* appended to, even if there are errors */
    bool source_map; /* keep the lines and symbols that asm/program.h looks up */
} AssemblerOptions;

/*
 * Both append to `modules`, and return false if there were errors. A file may also be an object
 * deck, of one module or several. `name` stands for the text in messages.
 */
bool assemble_file(const char *path, const AssemblerOptions *options, Modules *modules,
                   Diagnostics *diagnostics);
bool assemble_text(const char *name, const char *text, const AssemblerOptions *options,
                   Modules *modules, Diagnostics *diagnostics);
