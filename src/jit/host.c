#include "jit/host.h"

#include <stdlib.h>
#include <string.h>

#include "jit/backend.h"

HostLevel host_level(void)
{
    const char *asked = getenv("FERRITE_HOST");
    HostLevel best = backend_level();

    if (asked && strcmp(asked, "plain") == 0)
        return HOST_PLAIN;
    return asked && strcmp(asked, "scalar") == 0 ? MIN(best, HOST_SCALAR) : best;
}
