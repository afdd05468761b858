#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "asm/univac/assembler.h"
#include "asm/univac/boot_tape.h"
#include "asm/univac/collector.h"
#include "cli/asm.h"
#include "media/packed_words.h"

static void make_image(const UnivacProgram *program, Buffer *image)
{
    WordArray words = {0};

    univac_program_words(program, program->origin, program->words.count, &words);
    words_to_bytes(words.items, words.count, image);
    free(words.items);
}

static void make_tape(AsmJob *job, const Relocatables *elements, const UnivacProgram *program)
{
    const char *extension = job->output ? strrchr(job->output, '.') : NULL;
    bool is_simh = extension && strcasecmp(extension, ".tap") == 0;

    if (univac_check_not_empty(elements, &job->diagnostics))
        boot_tape_write(program, is_simh ? IMAGE_SIMH_TAPE : IMAGE_AWS_TAPE, &job->made,
                        &job->diagnostics);
}

static bool names_start(const Relocatables *elements)
{
    for (size_t i = 0; i < elements->count; i++)
        if (elements->items[i].has_start)
            return true;
    return false;
}

/* A name that is misspelt looks external, so checking a whole program includes linking it. */
static void make_output(AsmJob *job, const Relocatables *elements, uint32_t origin)
{
    UnivacProgram program = {0};

    if (job->format == OUTPUT_OBJECT) {
        for (size_t i = 0; i < elements->count; i++)
            relocatable_write(&elements->items[i], &job->made);
        if (!job->output && names_start(elements))
            univac_collect(elements, LAYOUT_FLAT, origin, &program, &job->diagnostics);
    } else if (univac_collect(elements, LAYOUT_FLAT, origin, &program, &job->diagnostics)) {
        if (job->format == OUTPUT_IPL)
            make_tape(job, elements, &program);
        else
            make_image(&program, &job->made);
    }
    univac_program_free(&program);
}

bool asm_univac(AsmJob *job, Error *error)
{
    const UnivacAssemblerOptions options = {.maclibs = job->maclibs.items,
                                            .maclib_count = job->maclibs.count,
                                            .listing = job->listing ? &job->listing_text : NULL};
    uint32_t origin = job->origin_text ? job->origin : USUAL_ORIGIN;
    Relocatables elements = {0};

    if (job->sysparm)
        return error_set(error, "--sysparm has no meaning on u1100");
    for (size_t i = 0; i < job->sources.count; i++)
        univac_assemble_file(job->sources.items[i], &options, &elements, &job->diagnostics);
    if (asm_finish_listing(job))
        make_output(job, &elements, origin);
    relocatables_free(&elements);
    return true;
}
