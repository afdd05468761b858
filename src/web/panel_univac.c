/* The panel of the 1100/80's system transition unit. */
#include "console/univac/univac_target.h"
#include "web/panel.h"

enum {
    REGISTERS_OF_KIND = 16
};

static const char *machine_name(const Target *target)
{
    (void)target;
    return "u1100";
}

static uint64_t lights_of(const UnivacCpu *cpu)
{
    if (cpu->state == UNIVAC_LOADING)
        return LIGHT_LOAD;
    if (cpu->system->is_held)
        return LIGHT_MANUAL;
    return cpu->state == UNIVAC_RUNNING ? LIGHT_SYSTEM : LIGHT_WAIT;
}

static Word next_instruction(const UnivacCpu *cpu)
{
    uint32_t absolute = cpu->p;
    bool exists = cpu->is_absolute ? univac_has_word(cpu->storage, absolute)
                                   : univac_translate(cpu, cpu->p, &absolute);

    return exists ? cpu->storage->words[absolute] : 0;
}

static void sample(const Target *target, Sample *sample)
{
    const UnivacCpu *cpu = univac_chosen_cpu(target);

    sample->rows[ROW_LIGHTS] = lights_of(cpu);
    sample->rows[ROW_STATUS] = cpu->d;
    sample->rows[ROW_ADDRESS] = cpu->p;
    sample->rows[ROW_INSTRUCTION] = next_instruction(cpu);
    for (size_t i = 0; i < REGISTERS_OF_KIND; i++) {
        sample->rows[ROW_REGISTERS + i] = univac_a(cpu)[i];
        sample->rows[ROW_REGISTERS + REGISTERS_OF_KIND + i] = cpu->x[i];
    }
}

static json_t *switches(const Target *target)
{
    const UnivacSystem *system = as_univac(target)->system;
    int online = 0;

    for (int i = 0; i < MOST_UNIVAC_CPUS; i++)
        online |= (system->cpus[i].state != UNIVAC_OFFLINE) << i;
    return json_pack("{si si si si si}", "online", online, "cpu", (int)as_univac(target)->cpu,
                     "jumpkeys", (int)system->jump_keys, "stopkeys", (int)system->stop_keys, "msr",
                     (int)system->module_select);
}

const PanelOps univac_panel = {machine_name, sample, switches};
