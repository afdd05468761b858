#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "asm/assembler.h"
#include "asm/ipl_deck.h"
#include "asm/ipl_tape.h"
#include "asm/linker.h"
#include "asm/object_deck.h"
#include "cli/assembler_options.h"
#include "hosted/macros.h"

typedef enum OutputFormat {
    OUTPUT_OBJECT,
    OUTPUT_IPL,
    OUTPUT_IMAGE,
    OUTPUT_BY_NAME,
} OutputFormat;

typedef struct Job {
    MachineType machine;
    AssemblerOptions options;
    Buffer listing_text;
    Strings sources;
    Strings maclibs;
    const char *output;
    const char *listing;
    OutputFormat format;
    uint32_t origin;
    Diagnostics diagnostics;
} Job;

static bool option_format(void *target, const char *value, Error *error)
{
    static const char *const names[] = {"object", "ipl", "image", NULL};
    int index;

    if (!option_choose(names, value, &index, error))
        return false;
    *(OutputFormat *)target = (OutputFormat)index;
    return true;
}

static OutputFormat format_by_name(const char *path)
{
    const char *extension = path && strrchr(path, '.') ? strrchr(path, '.') : "";

    if (strcasecmp(extension, ".ipl") == 0)
        return OUTPUT_IPL;
    if (strcasecmp(extension, ".bin") == 0 || strcasecmp(extension, ".img") == 0)
        return OUTPUT_IMAGE;
    return OUTPUT_OBJECT;
}

static bool check_usage(const Job *job, Error *error)
{
    if (!job->options.model)
        return error_set(error, "asm does not take --machine u1100");
    for (size_t i = 0; i < job->sources.count; i++)
        if (is_same_file(job->output, job->sources.items[i]) ||
            is_same_file(job->listing, job->sources.items[i]))
            return error_set(error, "%s is an input, and would be overwritten",
                             job->sources.items[i]);
    if (is_same_file(job->output, job->listing))
        return error_set(error, "the output and the listing cannot both be %s", job->output);
    if (job->origin != LINK_AS_ASSEMBLED && job->format == OUTPUT_OBJECT)
        return error_set(error, "--origin needs --format ipl or image");
    if (job->origin != LINK_AS_ASSEMBLED && job->origin % SECTION_ALIGNMENT)
        return error_set(error, "--origin must be a multiple of 8");
    return true;
}

static void make_ipl_deck(Job *job, const Program *program, Buffer *output)
{
    enum {
        FIRST_OLD_PSW = 24
    };
    const char *source = job->sources.items[0];
    const Model *model = job->options.model;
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

static void make_output(Job *job, const Modules *modules, Buffer *output)
{
    Program program = {0};

    if (job->format == OUTPUT_OBJECT) {
        for (size_t i = 0; i < modules->count; i++)
            object_deck_write(&modules->items[i], output, &job->diagnostics);
    } else if (link_modules(modules, job->origin, &program, &job->diagnostics)) {
        if (job->format == OUTPUT_IPL)
            make_ipl_deck(job, &program, output);
        else
            buffer_append(output, program.image.bytes, program.image.length);
    }
    program_free(&program);
}

static ExitStatus run_job(Job *job)
{
    Modules modules = {0};
    Buffer output = {0};

    job->options.listing = job->listing ? &job->listing_text : NULL;
    job->options.maclibs = job->maclibs.items;
    job->options.maclib_count = job->maclibs.count;
    job->options.time = assembly_time();
    for (size_t i = 0; i < job->sources.count; i++)
        assemble_file(job->sources.items[i], &job->options, &modules, &job->diagnostics);
    if (job->listing && !job->diagnostics.unusable_file)
        save_output(job->listing, &job->listing_text, &job->diagnostics);
    if (!job->diagnostics.errors)
        make_output(job, &modules, &output);
    if (!job->diagnostics.errors && job->output)
        save_output(job->output, &output, &job->diagnostics);

    modules_free(&modules);
    buffer_free(&job->listing_text);
    buffer_free(&output);
    return show_diagnostics(&job->diagnostics);
}

ExitStatus asm_main(const Subcommand *subcommand, char *const *arguments)
{
    CodePage page;
    Job job = {.options = {.codepage = &page, .built_in = built_in_macro},
               .format = OUTPUT_BY_NAME,
               .origin = LINK_AS_ASSEMBLED};
    const Option options[] = {
        {"output", 'o', "FILE", "where to write; without it, the source is only checked",
         option_string, &job.output},
        {"format", 0, "F",
         "object, ipl or image (default: ipl for *.ipl, image for *.bin, else object)",
         option_format, &job.format},
        {"origin", 0, "ADDR", "link at this hexadecimal address", option_address, &job.origin},
        {"listing", 0, "FILE", "write a listing; - is standard output", option_string,
         &job.listing},
        {"maclib", 0, "DIR", "a folder of macros and COPY members; may be repeated", option_strings,
         &job.maclibs},
        {"sysparm", 0, "TEXT", "the value of &SYSPARM", option_string, &job.options.sysparm},
        {"codepage", 0, "NAME", "for character constants, such as 819/1047", option_codepage,
         &page},
        MACHINE_OPTION(&job.machine),
    };
    ExitStatus status;
    Error error;

    codepage_default(&page);
    if (options_parse(subcommand, (Syntax){options, COUNT_OF(options), 1, SIZE_MAX}, arguments,
                      &job.sources, &status)) {
        job.options.model = machine_type_or_default(job.machine).model;
        if (job.format == OUTPUT_BY_NAME)
            job.format = format_by_name(job.output);
        status =
            check_usage(&job, &error) ? run_job(&job) : fail_usage(subcommand, "%s", error.message);
        free((void *)job.sources.items);
    }
    free((void *)job.maclibs.items);
    diagnostics_free(&job.diagnostics);
    return status;
}
