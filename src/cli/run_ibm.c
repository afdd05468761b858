/* `ferrite run` on the System/360 family. */
#include <sys/stat.h>

#include "asm/assembler.h"
#include "asm/linker.h"
#include "cli/assembler_options.h"
#include "cli/run.h"
#include "console/debug/debugger.h"
#include "console/ibm/ibm_target.h"
#include "hosted/hosted.h"
#include "hosted/job_deck.h"
#include "hosted/macros.h"

typedef struct IbmJob {
    Job *shared;
    AssemblerOptions assembler;
    Text deck; /* the first program, if it is within job control */
    Modules modules;
    Program program;
} IbmJob;

/* A pipe can be read only once, so it is left for the assembler. */
static bool read_job_deck(IbmJob *job, const char *path)
{
    struct stat status;
    Error error;

    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) ||
        !text_read(&job->deck, path, &error))
        return false;
    if (!job_deck_recognise(&job->deck))
        text_free(&job->deck);
    return job->deck.lines.count;
}

static void assemble_first(IbmJob *job, const char *path, Diagnostics *diagnostics)
{
    Buffer source = {0};

    if (read_job_deck(job, path))
        job_deck_split(&job->deck, path, &source, &job->shared->definitions);
    if (source.length)
        assemble_text(path, buffer_text(&source), &job->assembler, &job->modules, diagnostics);
    else
        assemble_file(path, &job->assembler, &job->modules, diagnostics);
    buffer_free(&source);
}

static ExitStatus build_program(IbmJob *job)
{
    const Strings *sources = &job->shared->launch.operands;
    uint32_t storage_size = job->shared->launch.config.storage_size;
    Diagnostics diagnostics = {0};
    Buffer listing = {0};

    job->assembler.listing = job->shared->listing ? &listing : NULL;
    job->assembler.maclibs = job->shared->maclibs.items;
    job->assembler.maclib_count = job->shared->maclibs.count;
    job->assembler.time = assembly_time();
    assemble_first(job, sources->items[0], &diagnostics);
    for (size_t i = 1; i < sources->count; i++)
        assemble_file(sources->items[i], &job->assembler, &job->modules, &diagnostics);
    if (job->shared->listing && !diagnostics.unusable_file)
        save_output(job->shared->listing, &listing, &diagnostics);
    if (!diagnostics.errors)
        link_modules(&job->modules, supervisor_origin(storage_size ? storage_size : ADDRESS_SPACE),
                     &job->program, &diagnostics);

    ExitStatus status = job_show_diagnostics(job->shared, &diagnostics);

    buffer_free(&listing);
    diagnostics_free(&diagnostics);
    return status;
}

static ExitStatus run_program(Job *job, const Model *model, const Program *program)
{
    SupervisorOptions options = {
        .model = model,
        .program = program,
        .page = &job->page,
        .parm = job->parm,
        .definitions = &job->definitions,
        .carriage_control = job->carriage_control,
        .lenient = job->lenient,
    };
    Buffer place = {0};
    Error error;

    if (!job_open(job, &options.host))
        return STATUS_UNUSABLE;

    Supervisor *supervisor =
        supervisor_create(as_ibm(job->session->target)->system, &options, &error);

    if (supervisor) {
        source_map_add_program(debugger_source(job->session->debugger), program);
        if (job_attend(job))
            supervisor_describe_place(supervisor, &place);
        supervisor_destroy(supervisor);
    } else {
        job_refuse(job, &error);
    }

    ExitStatus status = job_close(job, &place);

    buffer_free(&place);
    return status;
}

ExitStatus run_ibm(Job *job)
{
    const Model *model = machine_type_or_default(job->launch.config.machine).model;
    IbmJob own = {.shared = job};

    own.assembler = (AssemblerOptions){
        .model = model,
        .codepage = &job->page,
        .built_in = model->features & FEATURE_NSSC ? built_in_nssc_macro : built_in_macro,
        .sysparm = job->sysparm,
        .source_map = true,
        .is_confined = job->launch.web != NULL,
    };

    ExitStatus status = build_program(&own);

    if (status == STATUS_DONE)
        status = run_program(job, model, &own.program);
    text_free(&own.deck);
    program_free(&own.program);
    modules_free(&own.modules);
    return status;
}
