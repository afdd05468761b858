/* The NSSC-II's test panel. */
#include <strings.h>

#include "console/ibm/ibm_target.h"
#include "nssc/nssc.h"

static Nssc *require_nssc(Call *call, const char *what)
{
    const IbmTarget *ibm = as_ibm(call->target);

    if (!ibm->system->nssc)
        error_set(call->error, "the %s has no %s", ibm->model->name, what);
    return ibm->system->nssc;
}

static bool set_switches(Call *call, const char *digits, uint32_t most, uint32_t *switches)
{
    uint64_t value;

    if (!parse_number(digits, 16, most, &value, call->error))
        return false;
    *switches = (uint32_t)value;
    return true;
}

static bool work_panel(Call *call, Nssc *nssc, const char *word)
{
    static const char address[] = "address=";
    static const char data[] = "data=";
    Panel *panel = &nssc->support.panel;

    if (strncasecmp(word, address, sizeof address - 1) == 0)
        return set_switches(call, word + sizeof address - 1, ADDRESS_MASK, &panel->address);
    if (strncasecmp(word, data, sizeof data - 1) == 0)
        return set_switches(call, word + sizeof data - 1, UINT32_MAX, &panel->data);
    if (word_is_among(word, "read write"))
        return support_access_storage(nssc, word_is_among(word, "write"), call->error);
    return error_set(call->error, "'%s' is not address=HEX, data=HEX, read or write", word);
}

bool ibm_run_panel(Call *call)
{
    Nssc *nssc = require_nssc(call, "test panel");

    if (!nssc)
        return false;
    for (size_t i = 0; i < call->count; i++)
        if (!work_panel(call, nssc, call->words[i]))
            return false;
    buffer_printf(&call->display, "address=%06X data=%08X display=%04X\n",
                  nssc->support.panel.address, nssc->support.panel.data,
                  nssc->support.panel.display);
    return true;
}
