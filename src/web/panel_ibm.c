/* The panels of System/360, System/370 and the NSSC-II. */
#include "console/ibm/ibm_target.h"
#include "nssc/nssc.h"
#include "web/panel.h"

enum {
    SHOWN_BYTES = 4 /* of an instruction */
};

static const char *machine_name(const Target *target)
{
    return as_ibm(target)->model->name;
}

static uint64_t lights_of(const Cpu *cpu)
{
    Lights lights = ibm_lights(cpu);

    return (lights.system ? LIGHT_SYSTEM : 0U) | (lights.manual ? LIGHT_MANUAL : 0U) |
           (lights.wait ? LIGHT_WAIT : 0U) | (lights.test ? LIGHT_TEST : 0U) |
           (lights.load ? LIGHT_LOAD : 0U) | (lights.check_stop ? LIGHT_CHECK : 0U) |
           (lights.alternate_prefix ? LIGHT_ALTERNATE_PREFIX : 0U);
}

static uint64_t next_instruction(const IbmTarget *ibm)
{
    const IbmSystem *system = ibm->system;
    uint64_t bytes = 0;
    uint32_t real;
    Error error;

    for (uint32_t i = 0; i < SHOWN_BYTES; i++) {
        if (!ibm_locate(ibm, system->cpu.psw.address + i, ibm_is_translating(system), &real,
                        &error))
            return 0;
        bytes = bytes << 8 | system->storage.bytes[real];
    }
    return bytes;
}

/* Storage is found through the seat, so the instruction is known only for the processor in it. */
static void sample(const Target *target, Sample *sample)
{
    const IbmSystem *system = as_ibm(target)->system;
    const Cpu *cpu = system->machine.is_running ? system->processors.at[system->processors.selected]
                                                : &system->cpu;

    sample->rows[ROW_LIGHTS] = lights_of(cpu);
    sample->rows[ROW_STATUS] = cpu_psw(cpu);
    sample->rows[ROW_ADDRESS] = cpu->psw.address;
    sample->rows[ROW_INSTRUCTION] = cpu == &system->cpu ? next_instruction(as_ibm(target)) : 0;
    for (size_t i = 0; i < COUNT_OF(cpu->gr); i++)
        sample->rows[ROW_REGISTERS + i] = cpu->gr[i];
}

static json_t *test_equipment(const Nssc *nssc)
{
    const Panel *panel = &nssc->support.panel;

    return json_pack("{sI sI si}", "address", (json_int_t)panel->address, "data",
                     (json_int_t)panel->data, "display", panel->display);
}

/* A switch that this machine lacks is left out. */
static json_t *switches(const Target *target)
{
    const IbmSystem *system = as_ibm(target)->system;
    const Cpu *cpu = &system->cpu;
    json_t *all = system->nssc ? test_equipment(system->nssc) : json_object();

    json_object_update_new(all, json_pack("{si si si si}", "cpus", (int)system->processors.count,
                                          "cpu", cpu->address, "rate", cpu->switches.is_stepping,
                                          "compare", (int)cpu->compare.kind));
    if (cpu_has(cpu, FEATURE_INTERVAL_TIMER))
        json_object_set_new(all, "timer", json_integer(cpu->switches.stops_timer));
    if (cpu_has(cpu, FEATURE_MULTISYSTEM))
        json_object_set_new(all, "prefix", json_integer(cpu->switches.selects_alternate));
    if (cpu_has(cpu, FEATURE_S370))
        json_object_set_new(all, "clock", json_integer(cpu->tod->is_secure));
    return all;
}

const PanelOps ibm_panel = {machine_name, sample, switches};
