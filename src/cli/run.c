#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "asm/assembler.h"
#include "asm/linker.h"
#include "cli/assembler_options.h"
#include "cli/launch.h"
#include "console/attend.h"
#include "console/ibm/ibm_target.h"
#include "console/line_input.h"
#include "hosted/hosted.h"
#include "hosted/job_deck.h"
#include "hosted/macros.h"

typedef struct Job {
    Launch launch;
    AssemblerOptions assembler;
    SupervisorOptions supervisor;
    CodePage page;
    Strings maclibs;
    const char *listing;
    DataDefinitions definitions;
    bool trace;

    Text deck; /* the first program, if it is within job control */
    Modules modules;
    Program program;
    Session *session;
    LineInput input;
} Job;

static bool option_definition(void *target, const char *value, Error *error)
{
    return data_definitions_add(target, value, error);
}

static void ignore_events(void *owner, int events)
{
    (void)owner;
    (void)events;
}

/* Sleeps where signals and --timeout are still heard. */
static void await_input(Session *session)
{
    Machine *machine = session->machine;

    machine->ops->settle(machine); /* so that a prompt is seen */
    outside_watch(&machine->outside, (Watch){STDIN_FILENO, POLLIN, ignore_events, NULL});
    session_sleep(session, NEVER);
    outside_unwatch(&machine->outside, STDIN_FILENO);
}

static ReadResult read_line(void *context, const char **line, Error *error)
{
    Job *job = context;

    while (line_input_next(&job->input, line, error)) {
        if (*line)
            return READ_DONE;
        if (job->input.closed)
            return READ_AT_END;
        await_input(job->session);
        if (!session_goes_on(job->session)) {
            machine_request_stop(job->session->machine, STOP_REQUESTED);
            return READ_PUT_OFF;
        }
    }
    return READ_FAILED;
}

static void show_trace(void *context, const char *line)
{
    (void)context;
    fputs(line, stderr);
}

static void show_report(const char *lines)
{
    if (*lines)
        fprintf(stderr, "ferrite: %s", lines);
}

static void end_session(void *context, Outcome outcome, const char *report)
{
    static const Ending endings[] = {
        [OUTCOME_RETURNED] = ENDING_RETURNED,
        [OUTCOME_RETURN_CODE] = ENDING_RETURN_CODE,
        [OUTCOME_ABEND] = ENDING_ABEND,
        [OUTCOME_BAD_FILE] = ENDING_BAD_FILE,
    };
    Job *job = context;

    show_report(report);
    if (outcome == OUTCOME_BAD_FILE)
        job->session->ending = ENDING_NONE;
    session_end(job->session, endings[outcome]);
}

/* A pipe can be read only once, so it is left for the assembler. */
static bool read_job_deck(Job *job, const char *path)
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

static void assemble_first(Job *job, const char *path, Diagnostics *diagnostics)
{
    Buffer source = {0};

    if (read_job_deck(job, path))
        job_deck_split(&job->deck, path, &source, &job->definitions);
    if (source.length)
        assemble_text(path, buffer_text(&source), &job->assembler, &job->modules, diagnostics);
    else
        assemble_file(path, &job->assembler, &job->modules, diagnostics);
    buffer_free(&source);
}

static ExitStatus build_program(Job *job)
{
    const Strings *sources = &job->launch.operands;
    uint32_t storage_size = job->launch.config.storage_size;
    Diagnostics diagnostics = {0};
    Buffer listing = {0};

    job->assembler.listing = job->listing ? &listing : NULL;
    job->assembler.maclibs = job->maclibs.items;
    job->assembler.maclib_count = job->maclibs.count;
    job->assembler.time = assembly_time();
    assemble_first(job, sources->items[0], &diagnostics);
    for (size_t i = 1; i < sources->count; i++)
        assemble_file(sources->items[i], &job->assembler, &job->modules, &diagnostics);
    if (job->listing && !diagnostics.unusable_file)
        save_output(job->listing, &listing, &diagnostics);
    if (!diagnostics.errors)
        link_modules(&job->modules, supervisor_origin(storage_size ? storage_size : ADDRESS_SPACE),
                     &job->program, &diagnostics);

    ExitStatus status = show_diagnostics(&diagnostics);

    buffer_free(&listing);
    diagnostics_free(&diagnostics);
    return status;
}

static ExitStatus run_program(Job *job)
{
    Session *session = job->session = launch_open(&job->launch);
    Buffer place = {0};
    Error error;

    if (!session)
        return STATUS_UNUSABLE;
    job->supervisor.host = (Host){job, read_line, job->trace ? show_trace : NULL, end_session};

    Supervisor *supervisor =
        supervisor_create(as_ibm(session->target)->system, &job->supervisor, &error);

    if (supervisor) {
        script_run(session, &job->launch.script);
        session_attend(session);
        if (session->ending != ENDING_QUIT)
            supervisor_describe_place(supervisor, &place);
        supervisor_destroy(supervisor);
    } else {
        fail(STATUS_UNUSABLE, "%s", error.message);
        session_end(session, ENDING_BAD_FILE);
    }

    int status = session_close(session);

    show_report(buffer_text(&place));
    buffer_free(&place);
    return (ExitStatus)status;
}

static ExitStatus run_job(Job *job)
{
    const Model *model = machine_type_or_default(job->launch.config.machine).model;

    if (!model)
        return fail(STATUS_UNUSABLE, "run does not take --machine u1100");
    job->assembler.model = job->supervisor.model = model;
    if (model->features & FEATURE_NSSC)
        job->assembler.built_in = built_in_nssc_macro;
    job->launch.session.batch = true; /* standard input is the program's */

    ExitStatus status = build_program(job);

    return status == STATUS_DONE ? run_program(job) : status;
}

static bool is_program(const Job *job, const char *path)
{
    const Strings *sources = &job->launch.operands;

    for (size_t i = 0; i < sources->count; i++)
        if (is_same_file(path, sources->items[i]))
            return true;
    return false;
}

static bool protect_programs(Job *job, Error *error)
{
    const char *outputs[] = {job->listing, job->launch.session.report};

    for (size_t i = 0; i < job->definitions.count; i++)
        job->definitions.items[i].is_program = is_program(job, job->definitions.items[i].path);
    for (size_t i = 0; i < COUNT_OF(outputs); i++)
        if (is_program(job, outputs[i]))
            return error_set(error, "%s is an input, and would be overwritten", outputs[i]);
    return true;
}

ExitStatus run_main(const Subcommand *subcommand, char *const *arguments)
{
    Job job = {
        .assembler = {.codepage = &job.page, .built_in = built_in_macro, .source_map = true},
        .supervisor = {.program = &job.program, .page = &job.page, .definitions = &job.definitions},
    };
    const Option options[] = {
        {"parm", 0, "TEXT", "the parameter that register 1 leads to", option_string,
         &job.supervisor.parm},
        {"dd", 0, "NAME=FILE", "the file for a DDNAME; may be repeated", option_definition,
         &job.definitions},
        {"carriage-control", 0, NULL, "obey the first character of each printed line", option_flag,
         &job.supervisor.carriage_control},
        {"lenient", 0, NULL, "let pass four mistakes that some simulators forgive", option_flag,
         &job.supervisor.lenient},
        {"trace", 0, NULL, "show each source line as it runs", option_flag, &job.trace},
        {"listing", 0, "FILE", "write the assembler's listing", option_string, &job.listing},
        {"maclib", 0, "DIR", "a folder of macros and COPY members; may be repeated", option_strings,
         &job.maclibs},
        {"sysparm", 0, "TEXT", "the value of &SYSPARM", option_string, &job.assembler.sysparm},
        {"codepage", 0, "NAME", "for constants and files, such as 819/1047", option_codepage,
         &job.page},
    };
    ExitStatus status;
    Error error;

    codepage_default(&job.page);
    if (launch_parse(&job.launch, subcommand, (Syntax){options, COUNT_OF(options), 1, SIZE_MAX},
                     arguments, &status))
        status = protect_programs(&job, &error) ? run_job(&job)
                                                : fail_usage(subcommand, "%s", error.message);
    line_input_free(&job.input);
    text_free(&job.deck);
    program_free(&job.program);
    modules_free(&job.modules);
    data_definitions_free(&job.definitions);
    free((void *)job.maclibs.items);
    launch_free(&job.launch);
    return status;
}
