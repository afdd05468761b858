#include "cli/dis.h"

#include <stdlib.h>

#include "cli/assembler_options.h"
#include "media/file.h"

enum {
    LARGEST_INPUT = 64 << 20
};

static bool is_univac(const DisJob *job)
{
    return job->machine.family == FAMILY_UNIVAC;
}

static bool check_usage(DisJob *job, const char *origin, Error *error)
{
    OptionTaker *take = is_univac(job) ? option_octal_address : option_address;

    job->has_origin = origin;
    if (job->element && (origin || job->machine.family == FAMILY_IBM))
        return error_set(error, "--element is only for the program files of u1100");
    return !origin || take(&job->origin, origin, error) || error_prefix(error, "--origin: ");
}

static ExitStatus run_job(DisJob *job)
{
    Buffer file = {0};
    Error error;
    bool good = file_read(job->path, LARGEST_INPUT, &file, &error);

    if (good && job->machine.family == FAMILY_NONE && !job->has_origin &&
        (job->element || dis_univac_recognise(job->path, &file)))
        job->machine.family = FAMILY_UNIVAC;
    good = good && (is_univac(job) ? dis_univac : dis_ibm)(job, &file, &error);
    buffer_free(&file);
    return good ? STATUS_DONE : fail(STATUS_UNUSABLE, "%s", error.message);
}

ExitStatus dis_main(const Subcommand *subcommand, char *const *arguments)
{
    DisJob job = {0};
    const char *origin = NULL;
    const Option options[] = {
        {"origin", 0, "ADDR",
         "take the file as a flat image at this hexadecimal address (octal on u1100)",
         option_string, &origin},
        {"source", 0, NULL, "write source that assembles to the same bytes", option_flag,
         &job.as_source},
        {"element", 0, "NAME", "the absolute to take from a program file (default: all)",
         option_string, &job.element},
        MACHINE_OPTION(&job.machine),
    };
    Strings files = {0};
    ExitStatus status;
    Error error;

    if (!options_parse(subcommand, (Syntax){options, COUNT_OF(options), 1, 1}, arguments, &files,
                       &status))
        return status;
    job.path = files.items[0];
    status = check_usage(&job, origin, &error) ? run_job(&job)
                                               : fail_usage(subcommand, "%s", error.message);
    free((void *)files.items);
    return status;
}
