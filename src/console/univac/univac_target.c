#include "console/univac/univac_target.h"

#include <stdlib.h>

#include "console/debug/architecture.h"
#include "univac/subject.h"

static Activity activity(const Target *target)
{
    return univac_activity(as_univac(target)->system);
}

static void start(Target *target)
{
    univac_start(as_univac(target)->system, as_univac(target)->cpu);
}

static void stop(Target *target)
{
    univac_stop(as_univac(target)->system);
}

static void reset(Target *target, bool clear)
{
    univac_master_clear(as_univac(target)->system, clear);
}

/* A load path lies within one cluster, so the chosen processor serves only if it is in that one. */
static void load(Target *target, uint16_t device, bool clear)
{
    UnivacTarget *univac = as_univac(target);
    uint32_t cluster = univac_cluster(io_address_unit(device));

    for (uint32_t i = 0; i < MOST_UNIVAC_CPUS && univac_cluster(univac->cpu) != cluster; i++)
        if (univac_cluster(i) == cluster && univac->system->cpus[i].state != UNIVAC_OFFLINE)
            univac->cpu = i;
    univac_load(univac->system, device, univac->cpu, clear);
}

static Device *device_at(const Target *target, size_t index)
{
    return univac_io_device_at(as_univac(target)->system->io, index);
}

static bool attach(Target *target, Device *device, Error *error)
{
    return univac_io_attach(as_univac(target)->system->io, device, error);
}

static void detach(Target *target, uint16_t address)
{
    univac_io_detach(as_univac(target)->system->io, address);
}

/* The return word and the designators, as an interrupt would store them. */
static void format_status_word(const Target *target, Buffer *text)
{
    const UnivacCpu *cpu = univac_chosen_cpu(target);

    buffer_printf(text, WORD_FORMAT WORD_FORMAT, cpu->p | (cpu->is_absolute ? WORD_SIGN : 0),
                  cpu->d);
}

static void describe_cpu(const UnivacCpu *cpu, Buffer *text)
{
    Error error;

    if (__builtin_popcount(cpu->system->options.cpus) > 1)
        buffer_printf(text, "CPU %u, ", cpu->number);
    buffer_printf(text, "D " WORD_FORMAT ", next ", cpu->d);
    if (!univac_list_instruction(cpu, cpu->p, cpu->is_absolute, text, &error))
        buffer_printf(text, "%06o: %s", cpu->p, error.message);
}

/* It may be another processor that has stepped or met a breakpoint. */
static void describe_place(const Target *target, Buffer *text)
{
    const UnivacSystem *system = as_univac(target)->system;
    const UnivacCpu *last = &system->cpus[system->turn];

    if (activity(target) == ACTIVITY_LOADING)
        buffer_printf(text, "still loading from device %03X", system->load_device);
    else
        describe_cpu(last->state == UNIVAC_RUNNING ? last : univac_chosen_cpu(target), text);
}

static Subject subject(const Target *target)
{
    return univac_subject(as_univac(target)->system);
}

static void destroy(Target *target)
{
    machine_destroy(target->machine);
    free(target);
}

static const TargetOps univac_ops = {
    .commands = univac_commands,
    .architecture = &univac_architecture,
    .activity = activity,
    .start = start,
    .stop = stop,
    .reset = reset,
    .load = load,
    .device_at = device_at,
    .attach = attach,
    .detach = detach,
    .set = univac_set_named,
    .show = univac_show_named,
    .format_status_word = format_status_word,
    .describe_place = describe_place,
    .subject = subject,
    .destroy = destroy,
};

Target *univac_target_create(const UnivacOptions *options, Error *error)
{
    UnivacSystem *system = univac_create(options, error);

    if (!system)
        return NULL;

    UnivacTarget *univac = memory_allocate(1, sizeof *univac);

    univac->target =
        (Target){.ops = &univac_ops, .machine = &system->machine, .room = &system->room};
    univac->system = system;
    while (system->cpus[univac->cpu].state == UNIVAC_OFFLINE)
        univac->cpu++;
    return &univac->target;
}
