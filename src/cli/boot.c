/* `ferrite boot`: the machine of a configuration file. */
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/launch.h"
#include "console/folder.h"

typedef struct Startup {
    const char *path;
    bool is_declined;
} Startup;

static bool begins_with_loading(const char *command)
{
    Words words = {0};
    bool loads = words_split(&words, command, 1, &(Error){{0}}) && words.count &&
                 word_is_among(words.items[0], "ipl iplc script restore");

    words_free(&words);
    return loads;
}

/* Whoever says how to start the machine does not also want the folder's own way. */
static bool has_own_start(const Launch *launch)
{
    for (size_t i = 0; i < launch->script_sources.count; i++) {
        ScriptSource source = launch->script_sources.items[i];

        if (source.is_file || begins_with_loading(source.text))
            return true;
    }
    return launch->load_unit.is_given;
}

static bool read_configuration(Config *config, const char *operand, bool is_folder, Error *error)
{
    Buffer path = {0};

    if (!is_folder)
        return config_read(config, operand, error);
    if (chdir(operand) != 0)
        return error_set(error, "%s: %s", operand, strerror(errno));

    bool valid = folder_find_configuration(&path, error)
                     ? config_read(config, buffer_text(&path), error)
                     : error_prefix(error, "%s: ", operand);

    buffer_free(&path);
    return valid;
}

static bool read_files(Launch *launch, Startup startup, Error *error)
{
    const char *operand = launch->operands.items[0];
    struct stat status;
    bool is_folder = stat(operand, &status) == 0 && S_ISDIR(status.st_mode);

    if (!read_configuration(&launch->config, operand, is_folder, error))
        return false;
    if (!startup.path && !startup.is_declined && !has_own_start(launch))
        startup.path = folder_find_startup(is_folder);
    return !startup.path || script_add_file(&launch->startup, startup.path, error);
}

static ExitStatus boot(Launch *launch, Startup startup)
{
    Error error;

    if (!read_files(launch, startup, &error))
        return fail(STATUS_UNUSABLE, "%s", error.message);

    const Model *model = machine_type_or_default(launch->config.machine).model;

    if (!launch->config.storage_size && model && ibm_model_address_space(model) > DEFAULT_MAINSIZE)
        launch->config.storage_size = DEFAULT_MAINSIZE;
    return launch_run(launch, launch_open(launch));
}

ExitStatus boot_main(const Subcommand *subcommand, char *const *arguments)
{
    Launch launch = {0};
    Startup startup = {0};
    const Option own[] = {
        {"ipl", 0, "DEV", "load from this device, before any script", option_load_unit,
         &launch.load_unit},
        {"rc", 'r', "FILE", "the start-up script, in place of hercules.rc", option_string,
         &startup.path},
        {"no-rc", 0, NULL, "leave out hercules.rc", option_flag, &startup.is_declined},
    };
    ExitStatus status;

    if (launch_parse(&launch, subcommand, (Syntax){own, COUNT_OF(own), 1, 1}, arguments, &status))
        status = boot(&launch, startup);
    launch_free(&launch);
    return status;
}
