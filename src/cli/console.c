/* `ferrite console`: a bare machine. */
#include "cli/launch.h"

ExitStatus console_main(const Subcommand *subcommand, char *const *arguments)
{
    Launch launch = {.session.is_bare = true};
    ExitStatus status;

    if (launch_parse(&launch, subcommand, (Syntax){0}, arguments, &status))
        status = launch_run(&launch, launch_open(&launch));
    launch_free(&launch);
    return status;
}
