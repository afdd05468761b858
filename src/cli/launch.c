#include "cli/launch.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "console/attend.h"
#include "console/history.h"
#include "console/ibm/ibm_target.h"
#include "console/univac/univac_target.h"
#include "media/file.h"
#include "nssc/support.h"

bool option_load_unit(void *target, const char *value, Error *error)
{
    LoadUnit *unit = target;

    unit->is_given = true;
    return parse_device_address(value, &unit->address, error);
}

static bool option_storage(void *target, const char *value, Error *error)
{
    Config *config = target;
    uint64_t size;

    if (!parse_size(value, 1, &size, error))
        return false;
    /* No machine has so little, so a small plain number counts in units of 1M, as in MAINSIZE. */
    size <<= size <= 16 ? 20 : 0;
    if (config->machine.family != FAMILY_UNIVAC)
        return config_check_storage(size, &config->storage_size, error);
    config->storage_size = (uint32_t)size;
    return univac_check_storage(size, error);
}

static bool option_engine(void *target, const char *value, Error *error)
{
    static const char *const names[] = {[ENGINE_AUTO] = "auto",
                                        [ENGINE_INTERPRET] = "interpret",
                                        [ENGINE_TRANSLATE] = "translate",
                                        NULL};
    int index;
    bool known = option_choose(names, value, &index, error);

    *(Engine *)target = (Engine)index;
    return known;
}

static bool option_clock(void *target, const char *value, Error *error)
{
    static const char *const names[] = {
        [CLOCK_KIND_HOST] = "host", [CLOCK_KIND_VIRTUAL] = "virtual", NULL};
    int index;
    bool known = option_choose(names, value, &index, error);

    *(ClockKind *)target = (ClockKind)index;
    return known;
}

static bool option_count(void *target, const char *value, Error *error)
{
    return parse_number(value, 10, UINT64_MAX, target, error);
}

static bool option_seconds(void *target, const char *value, Error *error)
{
    return parse_seconds(value, target, error);
}

static bool option_script(void *target, const char *value, Error *error)
{
    Launch *launch = target;

    (void)error;
    ARRAY_PUSH(&launch->script_sources, (ScriptSource){true, value});
    return true;
}

static bool option_command(void *target, const char *value, Error *error)
{
    Launch *launch = target;

    (void)error;
    ARRAY_PUSH(&launch->script_sources, (ScriptSource){false, value});
    return true;
}

static bool option_web(void *target, const char *value, Error *error)
{
    return option_string(target, value ? value : "0", error);
}

static bool complete_session_options(Launch *launch, Error *error)
{
    SessionOptions *session = &launch->session;

    session->engine = launch->engine;
    session->has_chosen_machine = launch->config.machine.family != FAMILY_NONE;
    session->has_chosen_storage = launch->config.storage_size != 0;
    return !session->replay || !(session->record || session->restore) ||
           error_set(error, "--replay cannot go with --%s", session->record ? "record" : "restore");
}

bool launch_parse(Launch *launch, const Subcommand *subcommand, Syntax own, char *const *arguments,
                  ExitStatus *status)
{
    SessionOptions *session = &launch->session;
    const Option shared[] = {
        MACHINE_OPTION(&launch->config.machine),
        {"storage", 0, "SIZE", "for example 64K or 16M; on the u1100, in words", option_storage,
         &launch->config},
        EQUIPMENT_OPTIONS(&launch->equipment, &launch->config),
        {"engine", 0, "E", "auto (default), interpret or translate", option_engine,
         &launch->engine},
        {"clock", 0, "C", "host (default), or virtual: a run repeats exactly", option_clock,
         &launch->clock},
        {"script", 0, "FILE", "carry out the console commands in a file", option_script, launch},
        {"execute", 'e', "COMMAND", "carry out a console command; may be repeated", option_command,
         launch},
        {"batch", 0, NULL, "no prompt: exit when the machine halts", option_flag, &session->batch},
        {"limit-instructions", 0, "N", "stop there, with exit status 3", option_count,
         &session->instruction_limit},
        {"timeout", 0, "SECONDS", "stop then, with exit status 3", option_seconds,
         &session->timeout},
        {"report", 0, "FILE", "at exit, describe the run in JSON", option_string, &session->report},
        {"record", 0, "FILE", "keep a journal of all that comes from outside", option_string,
         &session->record},
        {"replay", 0, "FILE", "repeat the run of a journal", option_string, &session->replay},
        {"restore", 0, "FILE", "start from a snapshot", option_string, &session->restore},
        {"web", 0, "[PORT]", "serve the front panel on loopback, or on HOST:PORT", option_web,
         &launch->web_endpoint},
    };
    ARRAY(Option) all = {0};

    session->instruction_limit = NEVER;
    session->timeout = NEVER;
    for (size_t i = 0; i < own.option_count; i++)
        ARRAY_PUSH(&all, own.options[i]);
    for (size_t i = 0; i < COUNT_OF(shared); i++)
        ARRAY_PUSH(&all, shared[i]);
    own.options = all.items;
    own.option_count = all.count;

    bool goes_on = options_parse(subcommand, own, arguments, &launch->operands, status);
    Error error;

    free(all.items);
    if (!goes_on)
        return false;
    if (equipment_choose_machine(&launch->equipment, &launch->config, &error) &&
        complete_session_options(launch, &error))
        return true;
    *status = fail_usage(subcommand, "%s", error.message);
    return false;
}

/* An -e may hold several lines, as a here-document would. */
static void add_commands(Script *script, const char *text)
{
    Buffer line = {0};
    Buffer place = {0};

    while (*text) {
        size_t length = strcspn(text, "\r\n");

        buffer_truncate(&line, 0);
        buffer_append(&line, text, length);
        buffer_truncate(&place, 0);
        buffer_printf(&place, "-e '%.60s%s'", buffer_text(&line), length > 60 ? "..." : "");
        script_add_line(script, buffer_text(&place), buffer_text(&line));
        text += length + (text[length] != '\0');
    }
    buffer_free(&line);
    buffer_free(&place);
}

static bool read_scripts(Launch *launch, Error *error)
{
    script_free(&launch->script);
    for (size_t i = 0; i < launch->script_sources.count; i++) {
        ScriptSource source = launch->script_sources.items[i];

        if (!source.is_file)
            add_commands(&launch->script, source.text);
        else if (!script_add_file(&launch->script, source.text, error))
            return false;
    }
    return true;
}

/* An NSSC-II has its typewriter and its reader without being told. */
static void add_support_equipment(Config *config)
{
    config_offer_device(config, SUPPORT_READER, (const char *[]){"PTR", NULL});
    config_offer_device(config, SUPPORT_TYPEWRITER, (const char *[]){"1052", "noprompt", NULL});
}

static void warn_of_fallback(Config *config, const Error *cause)
{
    if (*cause->message)
        config_warn(config, "using the interpreter", "%s", cause->message);
}

static Target *build_univac(Launch *launch, Error *error)
{
    UnivacOptions options;

    if (launch->config.cpu_count > MOST_UNIVAC_CPUS) {
        error_set(error, "the u1100 has at most %d processors", MOST_UNIVAC_CPUS);
        return NULL;
    }
    if (launch->config.cpu_count)
        launch->config.univac.cpu_count = launch->config.cpu_count;
    launch->config.univac.options.engine = launch->engine;
    launch->config.univac.options.clock = launch->clock;
    if (!univac_configure(&launch->config, &options, error))
        return NULL;

    Target *target = univac_target_create(&options, error);

    if (target)
        warn_of_fallback(&launch->config, &as_univac(target)->system->engine_fallback);
    return target;
}

static Target *build_ibm(Launch *launch, IbmSetup setup, Error *error)
{
    Config *config = &launch->config;
    const Model *model = machine_type_or_default(config->machine).model;
    IbmOptions options = {
        .model = model,
        .storage_size =
            config->storage_size ? config->storage_size : ibm_model_address_space(model),
        .engine = launch->engine,
        .clock = launch->clock,
        .cpu_id = config->cpu_id,
        .tod_offset_seconds = config_clock_offset_seconds(config),
        .setup = setup,
    };
    Target *target = ibm_target_create(&options, error);

    if (!target)
        return NULL;
    warn_of_fallback(config, &as_ibm(target)->system->engine_fallback);
    if (model->features & FEATURE_NSSC)
        add_support_equipment(config);
    return target;
}

static Target *build_machine(Launch *launch, Error *error)
{
    IbmSetup setup;

    if (!equipment_make_setup(&launch->equipment, &launch->config, &setup, error))
        return NULL;

    Target *target = launch->config.machine.family == FAMILY_UNIVAC
                         ? build_univac(launch, error)
                         : build_ibm(launch, setup, error);

    if (target && launch->session.replay)
        outside_begin_replay(&target->machine->outside);
    if (!target || config_equip(&launch->config, target, error))
        return target;
    target->ops->destroy(target);
    return NULL;
}

bool launch_serve(Launch *launch)
{
    Error error;

    if (!launch->web_endpoint || launch->web)
        return true;
    launch->web = web_open(launch->web_endpoint, !launch->session.batch, &error);
    if (!launch->web) {
        fail(STATUS_UNUSABLE, "--web: %s", error.message);
        return false;
    }
    fail(STATUS_DONE, "the front panel is at %s", web_address(launch->web));
    return true;
}

Session *launch_open(Launch *launch)
{
    Error error;

    if (!launch_serve(launch))
        return NULL;

    bool can_report =
        !launch->session.report || file_check_writable(launch->session.report, &error);
    Target *target =
        can_report && read_scripts(launch, &error) ? build_machine(launch, &error) : NULL;
    Session *session = target ? session_open(target, &launch->session, &error) : NULL;

    if (!session) {
        fail(STATUS_UNUSABLE, "%s", error.message);
        return NULL;
    }
    if (launch->web)
        web_join(launch->web, session);
    for (size_t i = 0; i < launch->config.warnings.count; i++)
        terminal_message(&session->terminal, "warning: %s", launch->config.warnings.items[i]);
    guest_commands_set(session, launch->config.guest_commands);
    session->machine->pace.rate = launch->equipment.speed;
    session->symbols = launch->config.symbols;
    launch->config.symbols = (Symbols){0};
    return session;
}

static void load_program(Session *session, uint16_t address)
{
    char command[16];

    snprintf(command, sizeof command, "ipl %03X", address);
    if (!script_run_line(session, "", command) && !session->interrupted)
        session_end(session, ENDING_LOAD_FAILED);
}

/* Nobody restores a snapshot that was taken after `step` only to have it stand there and exit. */
void launch_begin_history(const Launch *launch, Session *session)
{
    session_begin_history(session);
    if (session->held_by_step && session->options.batch && !launch->script.count) {
        session->held_by_step = false;
        session_resume(session, PANEL_RESUME);
    }
}

ExitStatus launch_run(Launch *launch, Session *session)
{
    bool is_fresh = !launch->session.restore && !launch->session.replay;

    if (!session)
        return STATUS_UNUSABLE;
    launch_begin_history(launch, session);
    if (launch->load_unit.is_given && is_fresh && session_goes_on(session))
        load_program(session, launch->load_unit.address);
    if (!is_fresh || script_run_leniently(session, &launch->startup))
        script_run(session, &launch->script);
    session_attend(session);
    web_leave(launch->web);
    return (ExitStatus)session_close(session);
}

void launch_free(Launch *launch)
{
    web_close(launch->web);
    free(launch->operands.items);
    free(launch->script_sources.items);
    script_free(&launch->startup);
    script_free(&launch->script);
    config_free(&launch->config);
}
