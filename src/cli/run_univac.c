/* `ferrite run` on the 1100/80: an absolute from a program file, or one made from source. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "asm/univac/assembler.h"
#include "cli/assembler_options.h"
#include "cli/run.h"
#include "console/debug/debugger.h"
#include "console/univac/univac_target.h"
#include "hosted/exec8/exec8.h"
#include "media/absolute_element.h"
#include "media/file.h"
#include "media/image.h"
#include "media/text.h"

enum {
    MOST_NAMES_SHOWN = 12,
};

typedef struct UnivacJob {
    Job *shared;
    ControlStatement call;
    FullName called; /* the program that the call names */
    Absolute program;
    Buffer name;
} UnivacJob;

bool is_exec8_file(const char *path)
{
    ImageKind kind;
    Error error;

    return image_recognise(path, &kind, &error) && kind == IMAGE_EXEC8_FILE;
}

bool is_univac_object(const char *path)
{
    Buffer text = {0};
    ImageKind kind;
    Error error;
    bool is_object = image_recognise(path, &kind, &error) && kind == IMAGE_TEXT_DECK &&
                     file_read(path, LARGEST_TEXT, &text, &error) &&
                     relocatable_recognise(text.bytes, text.length);

    buffer_free(&text);
    return is_object;
}

static bool parse_call(UnivacJob *job, Error *error)
{
    ControlStatement *call = &job->call;

    return !job->shared->call ||
           (statement_parse(call, job->shared->call, error) &&
            full_name_parse(&job->called, call->fields[statement_is(call, "XQT")], PART_ELEMENT,
                            error)) ||
           error_prefix(error, "--call: ");
}

static bool is_program(const ProgramFile *file, const Element *element)
{
    Absolute absolute;
    Error error;

    if (element->type != ELEMENT_ABSOLUTE || !absolute_read(&absolute, file, element, &error))
        return false;
    absolute_free(&absolute);
    return true;
}

typedef ARRAY(const Element *) Candidates;

/* The programs whose labels begin so. If all are damaged, they are the candidates nonetheless. */
static Candidates programs_in(const ProgramFile *file, const char *prefix)
{
    Candidates found = {0};

    for (int pass = 0; pass < 2 && !found.count; pass++)
        for (size_t i = 0; i < file->elements.count; i++) {
            const Element *element = &file->elements.items[i];

            if (element->type == ELEMENT_ABSOLUTE &&
                strncasecmp(element->label, prefix, strlen(prefix)) == 0 &&
                (pass || is_program(file, element)))
                ARRAY_PUSH(&found, element);
        }
    return found;
}

static const Element *only_program(const ProgramFile *file, const char *prefix)
{
    Candidates found = programs_in(file, prefix);
    const Element *only = found.count == 1 ? found.items[0] : NULL;

    free((void *)found.items);
    return only;
}

static void explain_choice(const ProgramFile *file, const char *wanted, Error *error)
{
    Candidates all = programs_in(file, "");
    Buffer names = {0};

    for (size_t i = 0; i < MIN(all.count, MOST_NAMES_SHOWN); i++)
        buffer_printf(&names, "%s%s", i ? ", " : "", all.items[i]->label);
    if (all.count > MOST_NAMES_SHOWN)
        buffer_printf(&names, " and %zu more (see 'ferrite media list')",
                      all.count - MOST_NAMES_SHOWN);
    if (*wanted)
        error_set(error, "%s has no absolute element %s; it has %s", file->path, wanted,
                  all.count ? buffer_text(&names) : "none");
    else if (all.count)
        error_set(error, "%s has several programs; choose with --element: %s", file->path,
                  buffer_text(&names));
    else
        error_set(error, "%s has no absolute element (see 'ferrite media list')", file->path);
    buffer_free(&names);
    free((void *)all.items);
}

/* A name alone stands for its only version, and no name for the only program. */
static const Element *choose(const ProgramFile *file, const char *wanted)
{
    const Element *element = program_file_find(file, wanted, ELEMENT_ABSOLUTE);
    char prefix[ELEMENT_LABEL_SIZE + 1];

    snprintf(prefix, sizeof prefix, "%s%s", wanted, *wanted ? "/" : "");
    return element ? element : only_program(file, prefix);
}

static bool take_absolute(UnivacJob *job, const ProgramFile *file, Error *error)
{
    const char *version = job->called.parts[PART_VERSION];
    char called[ELEMENT_LABEL_SIZE];

    snprintf(called, sizeof called, "%s%s%s", job->called.parts[PART_ELEMENT], *version ? "/" : "",
             version);

    const char *wanted = job->shared->element ? job->shared->element : called;
    const Element *element = choose(file, wanted);

    if (!element && *file->contents.damage.message)
        return error_set(error, "%s", file->contents.damage.message);
    if (!element) {
        explain_choice(file, wanted, error);
        return false;
    }
    buffer_printf(&job->name, "%s", element->label);
    return absolute_read(&job->program, file, element, error);
}

/* Each operand is known to the program by its own name, and the first by the call's name too. */
static void offer_operands(UnivacJob *job)
{
    const Strings *paths = &job->shared->launch.operands;

    host_files_offer(&job->shared->files, job->called.parts[PART_FILE], paths->items[0]);
    for (size_t i = 0; i < paths->count; i++) {
        const char *slash = strrchr(paths->items[i], '/');
        char *stem = memory_copy_string(slash ? slash + 1 : paths->items[i]);

        stem[strcspn(stem, ".")] = '\0';
        host_files_offer(&job->shared->files, stem, paths->items[i]);
        free(stem);
    }
}

static ExitStatus read_program(UnivacJob *job, const char *path)
{
    ProgramFile file;
    Error error;

    if (job->shared->listing)
        return fail_usage(job->shared->subcommand, "--listing is for source, and %s is none", path);
    if (!program_file_read(&file, path, &error))
        return fail(STATUS_UNUSABLE, "%s", error.message);

    bool ok = take_absolute(job, &file, &error);

    if (ok && *file.contents.damage.message)
        fail(STATUS_DONE, "warning: %s", file.contents.damage.message);
    program_file_free(&file);
    offer_operands(job);
    return ok ? STATUS_DONE : fail(STATUS_UNUSABLE, "%s", error.message);
}

static ExitStatus assemble_program(UnivacJob *job)
{
    const Job *shared = job->shared;
    const Strings *sources = &shared->launch.operands;
    Diagnostics diagnostics = {0};
    Buffer listing = {0};
    UnivacAssemblerOptions options = {
        .maclibs = shared->maclibs.items,
        .maclib_count = shared->maclibs.count,
        .listing = shared->listing ? &listing : NULL,
    };

    buffer_printf(&job->name, "%s", sources->items[0]);
    univac_make_absolute(sources->items, sources->count, &options, &job->program, &diagnostics);
    if (shared->listing && !diagnostics.unusable_file)
        save_output(shared->listing, &listing, &diagnostics);

    ExitStatus status = job_show_diagnostics(shared, &diagnostics);

    buffer_free(&listing);
    diagnostics_free(&diagnostics);
    return status;
}

static ExitStatus run_program(UnivacJob *own)
{
    Job *job = own->shared;
    Exec8Options options = {
        .program = &own->program,
        .name = buffer_text(&own->name),
        .call = job->call ? &own->call : NULL,
        .files = &job->files,
        .is_batch = job->is_batch_run,
        .typing_is_seen = isatty(STDIN_FILENO) && isatty(STDOUT_FILENO),
    };
    Buffer place = {0};
    Error error;

    if (!job->launch.config.storage_size)
        job->launch.config.storage_size = exec8_storage_for(&own->program);
    if (!job_open(job, &options.host))
        return STATUS_UNUSABLE;

    Executive *exec = exec8_create(as_univac(job->session->target)->system, &options, &error);

    if (exec) {
        source_map_add_absolute(debugger_source(job->session->debugger), &own->program);
        if (job_attend(job))
            exec8_describe_place(exec, &place);
        exec8_destroy(exec);
    } else {
        job_refuse(job, &error);
    }

    ExitStatus status = job_close(job, &place);

    buffer_free(&place);
    return status;
}

ExitStatus run_univac(Job *job)
{
    const char *first = job->launch.operands.items[0];
    UnivacJob own = {.shared = job};
    ExitStatus status;
    Error error;

    if (!parse_call(&own, &error))
        return fail_usage(job->subcommand, "%s", error.message);
    status =
        job->element || is_exec8_file(first) ? read_program(&own, first) : assemble_program(&own);
    if (status == STATUS_DONE)
        status = run_program(&own);
    absolute_free(&own.program);
    buffer_free(&own.name);
    return status;
}
