#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "cli/asm.h"
#include "cli/assembler_options.h"

static bool option_format(void *target, const char *value, Error *error)
{
    static const char *const names[] = {"object", "ipl", "image", NULL};
    int index;

    if (!option_choose(names, value, &index, error))
        return false;
    *(OutputFormat *)target = (OutputFormat)index;
    return true;
}

static OutputFormat format_by_name(const char *path, bool loads_from_tape)
{
    const char *extension = path && strrchr(path, '.') ? strrchr(path, '.') : "";
    bool is_tape = strcasecmp(extension, ".aws") == 0 || strcasecmp(extension, ".tap") == 0;

    if (strcasecmp(extension, ".ipl") == 0 || (is_tape && loads_from_tape))
        return OUTPUT_IPL;
    if (strcasecmp(extension, ".bin") == 0 || strcasecmp(extension, ".img") == 0)
        return OUTPUT_IMAGE;
    return OUTPUT_OBJECT;
}

static bool check_usage(AsmJob *job, bool is_univac, Error *error)
{
    for (size_t i = 0; i < job->sources.count; i++)
        if (is_same_file(job->output, job->sources.items[i]) ||
            is_same_file(job->listing, job->sources.items[i]))
            return error_set(error, "%s is an input, and would be overwritten",
                             job->sources.items[i]);
    if (is_same_file(job->output, job->listing))
        return error_set(error, "the output and the listing cannot both be %s", job->output);
    if (!job->origin_text)
        return true;
    if (!(is_univac ? option_octal_address : option_address)(&job->origin, job->origin_text, error))
        return error_prefix(error, "--origin: ");
    return job->format != OUTPUT_OBJECT || error_set(error, "--origin needs --format ipl or image");
}

bool asm_finish_listing(AsmJob *job)
{
    if (job->listing && !job->diagnostics.unusable_file)
        save_output(job->listing, &job->listing_text, &job->diagnostics);
    return !job->diagnostics.errors;
}

static ExitStatus run_job(const Subcommand *subcommand, AsmJob *job)
{
    bool is_univac = machine_type_or_default(job->machine).family == FAMILY_UNIVAC;
    Error error;

    if (job->format == OUTPUT_BY_NAME)
        job->format = format_by_name(job->output, is_univac);
    if (!check_usage(job, is_univac, &error) || !(is_univac ? asm_univac : asm_ibm)(job, &error))
        return fail_usage(subcommand, "%s", error.message);
    if (!job->diagnostics.errors && job->output)
        save_output(job->output, &job->made, &job->diagnostics);
    return show_diagnostics(&job->diagnostics);
}

ExitStatus asm_main(const Subcommand *subcommand, char *const *arguments)
{
    AsmJob job = {.format = OUTPUT_BY_NAME};
    const Option options[] = {
        {"output", 'o', "FILE", "where to write; without it, the source is only checked",
         option_string, &job.output},
        {"format", 0, "F",
         "object, ipl or image (default: ipl for *.ipl, image for *.bin, else object)",
         option_format, &job.format},
        {"origin", 0, "ADDR", "link at this hexadecimal address (octal on u1100)", option_string,
         &job.origin_text},
        {"listing", 0, "FILE", "write a listing; - is standard output", option_string,
         &job.listing},
        {"maclib", 0, "DIR", "a folder of macros, COPY members or PROCs; may be repeated",
         option_strings, &job.maclibs},
        {"sysparm", 0, "TEXT", "the value of &SYSPARM", option_string, &job.sysparm},
        {"codepage", 0, "NAME", "for character constants, such as 819/1047", option_codepage,
         &job.codepage},
        MACHINE_OPTION(&job.machine),
    };
    ExitStatus status;

    codepage_default(&job.codepage);
    if (options_parse(subcommand, (Syntax){options, COUNT_OF(options), 1, SIZE_MAX}, arguments,
                      &job.sources, &status)) {
        status = run_job(subcommand, &job);
        free((void *)job.sources.items);
    }
    free((void *)job.maclibs.items);
    buffer_free(&job.listing_text);
    buffer_free(&job.made);
    diagnostics_free(&job.diagnostics);
    return status;
}
