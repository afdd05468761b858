/* `ferrite boot`: the machine of a configuration file. */
#include "cli/launch.h"

static ExitStatus boot(Launch *launch)
{
    Error error;

    if (!config_read(&launch->config, launch->operands.items[0], &error))
        return fail(STATUS_UNUSABLE, "%s", error.message);

    const Model *model = machine_type_or_default(launch->config.machine).model;

    if (!launch->config.storage_size && model && ibm_model_address_space(model) > DEFAULT_MAINSIZE)
        launch->config.storage_size = DEFAULT_MAINSIZE;
    return launch_run(launch, launch_open(launch));
}

ExitStatus boot_main(const Subcommand *subcommand, char *const *arguments)
{
    Launch launch = {0};
    const Option own[] = {
        {"ipl", 0, "DEV", "load from this device, before any script", option_load_unit,
         &launch.load_unit},
    };
    ExitStatus status;

    if (launch_parse(&launch, subcommand, (Syntax){own, COUNT_OF(own), 1, 1}, arguments, &status))
        status = boot(&launch);
    launch_free(&launch);
    return status;
}
