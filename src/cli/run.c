#include "cli/run.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/assembler_options.h"
#include "cli/run_editor.h"
#include "console/attend.h"
#include "console/debug/hooks.h"
#include "console/signals.h"

static bool option_definition(void *target, const char *value, Error *error)
{
    return data_definitions_add(target, value, error);
}

static bool option_file(void *target, const char *value, Error *error)
{
    return host_files_add(target, value, error);
}

static ReadResult read_line(void *context, const char **line, Error *error)
{
    Job *job = context;

    return job_input_read(&job->input, job->session, line, error);
}

static void walk_state(void *context, StateWalk *walk)
{
    job_input_walk_state(&((Job *)context)->input, walk);
}

static void show_trace(void *context, const char *line)
{
    const Job *job = context;

    if (job->session->machine->outside.tense == TENSE_PRESENT)
        fputs(line, stderr);
}

static void show_report(const char *lines)
{
    if (*lines)
        fprintf(stderr, "ferrite: %s", lines);
}

static void end_session(void *context, Outcome outcome, const char *report, uint32_t blamed_address)
{
    static const Ending endings[] = {
        [OUTCOME_RETURNED] = ENDING_RETURNED,
        [OUTCOME_RETURN_CODE] = ENDING_RETURN_CODE,
        [OUTCOME_ABEND] = ENDING_ABEND,
        [OUTCOME_BAD_FILE] = ENDING_BAD_FILE,
    };
    Job *job = context;

    if (job->session->machine->outside.tense == TENSE_SEEKING)
        return;
    show_report(report);

    bool is_kept =
        debugger_keep_end(job->session->debugger, endings[outcome], report, blamed_address);

    if (job->session->visitor.stays) {
        web_show_outcome(job->launch.web, outcome, report);
        return;
    }
    if (is_kept)
        return;
    if (outcome == OUTCOME_BAD_FILE)
        job->session->ending = ENDING_NONE;
    session_end(job->session, endings[outcome]);
}

ExitStatus job_show_diagnostics(const Job *job, const Diagnostics *diagnostics)
{
    if (job->launch.web)
        web_show_diagnostics(job->launch.web, diagnostics);
    return show_diagnostics(diagnostics);
}

/* Otherwise standard input is the program's alone. */
static bool takes_commands(const Job *job)
{
    return job->is_debugged && !job->editor && !job->launch.web &&
           (isatty(STDIN_FILENO) || !job->launch.script_sources.count);
}

bool job_open(Job *job, Host *host)
{
    job->launch.session.batch |= !takes_commands(job);
    job->session = launch_open(&job->launch);
    *host = (Host){job, read_line, job->trace ? show_trace : NULL, end_session, walk_state};
    if (!job->session)
        return false;
    job->input.source = job->launch.session.batch ? &job->input.lines : &job->session->input;
    debugger_host_program(job->session->debugger, job->session->visitor.stays       ? KEEP_EVERY_END
                                                  : job->is_debugged || job->editor ? KEEP_ABENDS
                                                                                    : KEEP_NO_END);
    return true;
}

bool job_attend(Job *job)
{
    launch_begin_history(&job->launch, job->session);
    if (job->session->visitor.stays)
        web_begin_program(job->launch.web);
    if ((job->is_debugged || job->editor) && session_goes_on(job->session)) {
        debugger_enter(job->session->debugger);
        if (!job->editor)
            debugger_tell_stop(job->session->debugger);
    }
    script_run(job->session, &job->launch.script);
    if (job->editor)
        dap_serve(job->editor, job->session, job->is_debugged);
    session_attend(job->session);
    return job->session->ending != ENDING_QUIT;
}

void job_refuse(Job *job, const Error *error)
{
    fail(STATUS_UNUSABLE, "%s", error->message);
    session_end(job->session, ENDING_BAD_FILE);
}

ExitStatus job_close(Job *job, const Buffer *place)
{
    web_leave(job->launch.web);

    int status = session_close(job->session);

    show_report(buffer_text(place));
    return (ExitStatus)status;
}

bool job_is_program(const Job *job, const char *path)
{
    const Strings *sources = &job->launch.operands;

    for (size_t i = 0; i < sources->count; i++)
        if (is_same_file(path, sources->items[i]))
            return true;
    for (size_t i = 0; i < job->files.count; i++)
        if (is_same_file(path, job->files.items[i].path))
            return true;
    return false;
}

static bool protect_programs(Job *job, Error *error)
{
    const char *outputs[] = {job->listing, job->launch.session.report, job->launch.session.record};

    for (size_t i = 0; i < job->definitions.count; i++)
        job->definitions.items[i].is_program = job_is_program(job, job->definitions.items[i].path);
    for (size_t i = 0; i < COUNT_OF(outputs); i++)
        if (job_is_program(job, outputs[i]))
            return error_set(error, "%s is an input, and would be overwritten", outputs[i]);
    return true;
}

/* The name of an option that is given, and is only for the other family; or NULL. */
static const char *foreign_option(const Job *job, bool is_univac)
{
    const struct {
        const char *name;
        bool is_given;
        bool is_for_univac;
    } options[] = {
        {"parm", job->parm != NULL, false},
        {"dd", job->definitions.count > 0, false},
        {"carriage-control", job->carriage_control, false},
        {"lenient", job->lenient, false},
        {"sysparm", job->sysparm != NULL, false},
        {"element", job->element != NULL, true},
        {"call", job->call != NULL, true},
        {"file", job->files.count > 0, true},
        {"batch-run", job->is_batch_run, true},
    };

    for (size_t i = 0; i < COUNT_OF(options); i++)
        if (options[i].is_given && options[i].is_for_univac != is_univac)
            return options[i].name;
    return NULL;
}

/* What a job deck has defined lasts only as long as the deck. */
static ExitStatus run_once(Job *job, bool is_univac)
{
    DataDefinitions *definitions = &job->definitions;
    size_t given = definitions->count;

    job->session = NULL;
    job_input_begin_again(&job->input);

    ExitStatus status = is_univac ? run_univac(job) : run_ibm(job);

    while (definitions->count > given)
        free(definitions->items[--definitions->count].path);
    return status;
}

/* The page shows the assembler's errors, and the source can be put right there. */
static void await_correction(const Job *job)
{
    uint64_t timeout = job->launch.session.timeout;
    int signals = signals_open(&(Error){0});

    web_await_run(job->launch.web, signals,
                  timeout == NEVER ? NEVER : outside_monotonic_time() + timeout);
    close(signals);
}

static ExitStatus run_with_page(Job *job, bool is_univac)
{
    bool stays = !job->launch.session.batch;
    bool is_first = true;
    ExitStatus status;

    if (!launch_serve(&job->launch))
        return STATUS_UNUSABLE;
    job->input.web = job->launch.web;
    web_offer_sources(job->launch.web, job->launch.operands.items, job->launch.operands.count);
    do {
        status = run_once(job, is_univac);
        if (stays && !job->session && (status == STATUS_FAILED || !is_first))
            await_correction(job);
        is_first = false;
    } while (web_take_run(job->launch.web));
    return status;
}

static ExitStatus run_job(Job *job)
{
    MachineType *machine = &job->launch.config.machine;
    const char *first = job->launch.operands.items[0];
    bool is_program_file = is_exec8_file(first);
    bool is_for_exec8 = is_program_file || job->element || job->call;

    if (is_program_file && machine->family == FAMILY_IBM)
        return fail_usage(job->subcommand, "%s is an EXEC 8 file, for --machine u1100", first);
    if (machine->family == FAMILY_NONE && (is_for_exec8 || is_univac_object(first)))
        machine->family = FAMILY_UNIVAC;

    bool is_univac = machine->family == FAMILY_UNIVAC;
    const char *foreign = foreign_option(job, is_univac);

    if (foreign)
        return fail_usage(job->subcommand, "--%s is %s --machine u1100", foreign,
                          is_univac ? "not for" : "only for");
    return job->launch.web_endpoint ? run_with_page(job, is_univac) : run_once(job, is_univac);
}

ExitStatus run_with_editor(const Subcommand *subcommand, char *const *arguments, Dap *editor)
{
    bool speaks_dap = false;
    Job job = {.editor = editor, .subcommand = subcommand};
    const Option options[] = {
        {"parm", 0, "TEXT", "the parameter that register 1 leads to", option_string, &job.parm},
        {"dd", 0, "NAME=FILE", "the file for a DDNAME; may be repeated", option_definition,
         &job.definitions},
        {"carriage-control", 0, NULL, "obey the first character of each printed line", option_flag,
         &job.carriage_control},
        {"lenient", 0, NULL, "let pass four mistakes that some simulators forgive", option_flag,
         &job.lenient},
        {"trace", 0, NULL, "show each source line as it runs", option_flag, &job.trace},
        {"debug", 0, NULL, "stop at the entry, and again at an abend", option_flag,
         &job.is_debugged},
        {"dap", 0, NULL, "be an editor's debug adapter, on standard input and output", option_flag,
         &speaks_dap},
        {"listing", 0, "FILE", "write the assembler's listing", option_string, &job.listing},
        {"maclib", 0, "DIR", "a folder of macros and COPY members; may be repeated", option_strings,
         &job.maclibs},
        {"sysparm", 0, "TEXT", "the value of &SYSPARM", option_string, &job.sysparm},
        {"codepage", 0, "NAME", "for constants and files, such as 819/1047", option_codepage,
         &job.page},
        {"element", 0, "NAME", "u1100: the element to run from a program file", option_string,
         &job.element},
        {"call", 0, "STATEMENT", "u1100: start it by \"@NAME,OPTIONS FIELDS\", not by @XQT",
         option_string, &job.call},
        {"file", 0, "NAME=FILE", "u1100: a file for the program, read-only without \",write\"",
         option_file, &job.files},
        {"batch-run", 0, NULL, "u1100: the program is run from cards, not from a terminal",
         option_flag, &job.is_batch_run},
    };
    ExitStatus status;
    Error error;

    codepage_default(&job.page);

    Syntax syntax = {options, COUNT_OF(options), editor || !asks_for_dap(arguments), SIZE_MAX};

    if (launch_parse(&job.launch, subcommand, syntax, arguments, &status)) {
        if (speaks_dap && !editor)
            status = run_for_editor(subcommand, arguments, job.launch.operands.count > 0);
        else
            status = protect_programs(&job, &error) ? run_job(&job)
                                                    : fail_usage(subcommand, "%s", error.message);
    }
    job_input_free(&job.input);
    data_definitions_free(&job.definitions);
    host_files_free(&job.files);
    free((void *)job.maclibs.items);
    launch_free(&job.launch);
    return status;
}

ExitStatus run_main(const Subcommand *subcommand, char *const *arguments)
{
    return run_with_editor(subcommand, arguments, NULL);
}
