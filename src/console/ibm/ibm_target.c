#include "console/ibm/ibm_target.h"

#include <inttypes.h>
#include <stdlib.h>

#include "console/debug/architecture.h"
#include "ibm/subject.h"

static Activity activity(const Target *target)
{
    return ibm_activity(as_ibm(target)->system);
}

static void start(Target *target)
{
    ibm_start(as_ibm(target)->system);
}

static void stop(Target *target)
{
    ibm_stop(as_ibm(target)->system);
}

static void press_for_all(IbmSystem *system, void (*key)(IbmSystem *system))
{
    uint32_t selected = system->processors.selected;

    for (uint32_t address = 0; address < system->processors.count; address++) {
        ibm_select(system, address);
        key(system);
    }
    ibm_select(system, selected);
}

static bool press(Target *target, PanelKey key)
{
    IbmSystem *system = as_ibm(target)->system;

    if (key == PANEL_START)
        ibm_start(system);
    else if (key == PANEL_STOP)
        ibm_stop_selected(system);
    else if (key == PANEL_RESUME)
        ibm_resume(system);
    else
        press_for_all(system, key == PANEL_START_ALL ? ibm_start_selected : ibm_stop_selected);
    return key != PANEL_RESUME && system->cpu.switches.is_stepping &&
           system->cpu.state == CPU_OPERATING;
}

static void reset(Target *target, bool clear)
{
    ibm_reset(as_ibm(target)->system, clear);
}

static void load(Target *target, uint16_t device, bool clear)
{
    ibm_load(as_ibm(target)->system, device, clear);
}

static Device *device_at(const Target *target, size_t index)
{
    return ibm_device_at(as_ibm(target)->system, index);
}

static bool attach(Target *target, Device *device, Error *error)
{
    return ibm_attach(as_ibm(target)->system, device, error);
}

static void detach(Target *target, uint16_t address)
{
    ibm_detach(as_ibm(target)->system, address);
}

static void format_status_word(const Target *target, Buffer *text)
{
    buffer_printf(text, "%016" PRIX64, ibm_psw(as_ibm(target)->system));
}

static void describe_place(const Target *target, Buffer *text)
{
    const IbmTarget *ibm = as_ibm(target);
    const Psw *psw = &ibm->system->cpu.psw;
    uint64_t word = ibm_psw(ibm->system);
    Error error;

    if (ibm->system->processors.count > 1)
        buffer_printf(text, "CPU %u, ", ibm->system->cpu.address);
    if (ibm->system->cpu.state == CPU_LOADING) {
        buffer_printf(text, "still loading from device %03X", ibm->system->cpu.load_device);
        return;
    }
    buffer_printf(text, "PSW %08" PRIX64 " %08" PRIX64, word >> 32, word & UINT32_MAX);
    if (psw->states & PSW_WAIT)
        return;
    buffer_printf(text, ", next ");
    if (!ibm_list_instruction(ibm, psw->address, ibm_is_translating(ibm->system), text, &error))
        buffer_printf(text, "%06X: %s", psw->address, error.message);
}

static void link_commands(Target *target, CommandLink link)
{
    as_ibm(target)->system->commands = link;
    as_ibm(target)->system->takes_commands = link.obey != NULL;
}

static Subject subject(const Target *target)
{
    return ibm_subject(as_ibm(target)->system);
}

static void destroy(Target *target)
{
    machine_destroy(target->machine);
    free(target);
}

static const TargetOps ibm_ops = {
    .commands = ibm_commands,
    .architecture = &ibm_architecture,
    .activity = activity,
    .start = start,
    .stop = stop,
    .press = press,
    .reset = reset,
    .load = load,
    .device_at = device_at,
    .attach = attach,
    .detach = detach,
    .set = ibm_set_named,
    .show = ibm_show_named,
    .format_status_word = format_status_word,
    .describe_place = describe_place,
    .link_commands = link_commands,
    .subject = subject,
    .destroy = destroy,
};

Target *ibm_target_create(const IbmOptions *options, Error *error)
{
    IbmSystem *system = ibm_create(options, error);

    if (!system)
        return NULL;

    IbmTarget *ibm = memory_allocate(1, sizeof *ibm);

    ibm->target = (Target){&ibm_ops, &system->machine, &system->room};
    ibm->system = system;
    ibm->model = &system->model;
    return &ibm->target;
}
