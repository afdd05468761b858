#include "asm/assembler.h"
#include "asm/ipl_deck.h"
#include "asm/ipl_tape.h"
#include "asm/linker.h"
#include "asm/object_deck.h"
#include "cli/asm.h"
#include "cli/assembler_options.h"
#include "hosted/macros.h"

static void make_ipl_deck(AsmJob *job, const Program *program, Buffer *output)
{
    enum {
        FIRST_OLD_PSW = 24
    };
    const char *source = job->sources.items[0];
    const Model *model = machine_type_or_default(job->machine).model;
    Error error;

    if (!(model->features & FEATURE_CHANNELS
              ? ipl_deck_write(program, output, &error)
              : ipl_tape_write(program, ibm_model_address_space(model), output, &error)))
        diagnostics_report(&job->diagnostics, SEVERITY_ERROR, source, 0, "%s", error.message);
    else if (program->content_at_zero == CONTENT_CODE && program->image.length > FIRST_OLD_PSW)
        diagnostics_report(&job->diagnostics, SEVERITY_WARNING, source, 0,
                           "the program lies at location 0, where the machine stores PSWs, the CSW "
                           "and the timer; begin it with START X'400', or give --origin 400");
}

static void make_output(AsmJob *job, const Modules *modules, uint32_t origin, Buffer *output)
{
    Program program = {0};

    if (job->format == OUTPUT_OBJECT) {
        for (size_t i = 0; i < modules->count; i++)
            object_deck_write(&modules->items[i], output, &job->diagnostics);
    } else if (link_modules(modules, origin, &program, &job->diagnostics)) {
        if (job->format == OUTPUT_IPL)
            make_ipl_deck(job, &program, output);
        else
            buffer_append(output, program.image.bytes, program.image.length);
    }
    program_free(&program);
}

bool asm_ibm(AsmJob *job, Error *error)
{
    const AssemblerOptions options = {.model = machine_type_or_default(job->machine).model,
                                      .codepage = &job->codepage,
                                      .maclibs = job->maclibs.items,
                                      .maclib_count = job->maclibs.count,
                                      .built_in = built_in_macro,
                                      .sysparm = job->sysparm,
                                      .time = assembly_time(),
                                      .listing = job->listing ? &job->listing_text : NULL};
    uint32_t origin = job->origin_text ? job->origin : LINK_AS_ASSEMBLED;
    Modules modules = {0};

    if (job->origin % SECTION_ALIGNMENT)
        return error_set(error, "--origin must be a multiple of 8");
    for (size_t i = 0; i < job->sources.count; i++)
        assemble_file(job->sources.items[i], &options, &modules, &job->diagnostics);
    if (asm_finish_listing(job))
        make_output(job, &modules, origin, &job->made);
    modules_free(&modules);
    return true;
}
