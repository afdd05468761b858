/* The operator's controls: the half of ibm/system.h that acts on a machine between runs. */
#include <string.h>

#include "ibm/dat.h"
#include "ibm/run.h"
#include "ibm/system.h"
#include "ibm/translator/translator.h"
#include "ibm/wiring.h"

bool ibm_attach(IbmSystem *system, Device *device, Error *error)
{
    return wiring_of(system)->attach(system, device, error);
}

void ibm_detach(IbmSystem *system, uint16_t address)
{
    wiring_of(system)->detach(system, address);
}

Device *ibm_device_at(const IbmSystem *system, size_t index)
{
    return wiring_of(system)->device_at(system, index);
}

Device *ibm_device(const IbmSystem *system, uint16_t address)
{
    Device *device;

    for (size_t i = 0; (device = ibm_device_at(system, i)); i++)
        if (device_address(device) == address)
            break;
    return device;
}

void ibm_select(IbmSystem *system, uint32_t address)
{
    system->processors.selected = address;
    processors_seat(&system->processors, address);
}

static void start_cpu(const IbmSystem *system, Cpu *cpu)
{
    if (cpu->state == CPU_STOPPED) {
        cpu->state = CPU_OPERATING;
        cpu->switches.may_step = cpu->switches.is_stepping && !(cpu->psw.states & PSW_WAIT);
        cpu->passing_breakpoint = cpu_has_breakpoint(&system->cpu, cpu->psw.address);
    }
}

static void stop_cpu(Cpu *cpu)
{
    if (cpu->state != CPU_CHECK_STOPPED)
        cpu->state = CPU_STOPPED;
    cpu->switches.may_step = false;
    cpu->model->wiring->follow(cpu, false, false);
}

void ibm_stop(IbmSystem *system)
{
    Processors *processors = &system->processors;

    FOR_EACH_CPU (cpu, processors) {
        if (cpu->state == CPU_OPERATING && processors->count > 1)
            processors->held |= (uint8_t)(1U << cpu->address);
        /* A load may be waiting for another processor, and could not be resumed. */
        if (cpu->state != CPU_LOADING || processors->count == 1)
            stop_cpu(cpu);
    }
    processors->selected_at_stop = processors->selected;
}

static void release_held(IbmSystem *system)
{
    FOR_EACH_CPU (cpu, &system->processors)
        if (system->processors.held >> cpu->address & 1)
            start_cpu(system, cpu);
    system->processors.held = 0;
}

void ibm_resume(IbmSystem *system)
{
    if (system->processors.count == 1)
        start_cpu(system, &system->cpu);
    release_held(system);
}

/* Whoever has turned to another processor expects that one to move first. */
void ibm_start(IbmSystem *system)
{
    Processors *processors = &system->processors;
    bool is_new_choice = processors->selected != processors->selected_at_stop;

    if ((is_new_choice || system->cpu.switches.is_stepping) &&
        processors->turn != processors->selected)
        processors_give_turn(processors, processors->selected);
    processors->selected_at_stop = processors->selected;
    release_held(system);
    start_cpu(system, &system->cpu);
}

void ibm_start_selected(IbmSystem *system)
{
    start_cpu(system, &system->cpu);
}

/* Interruptions that are due are taken on the way ("Stopped State"). */
void ibm_stop_selected(IbmSystem *system)
{
    run_take_interruptions(&system->cpu);
    system->processors.held &= (uint8_t) ~(1U << system->cpu.address);
    stop_cpu(&system->cpu);
}

void ibm_restart(IbmSystem *system)
{
    release_held(system);
    cpu_restart(&system->cpu);
}

void ibm_interrupt_key(IbmSystem *system)
{
    system->cpu.interrupt_key = true;
}

static void reset_cpu(IbmSystem *system, Cpu *cpu, bool clear)
{
    system->processors.held &= (uint8_t) ~(1U << cpu->address);
    cpu_connect_channels(cpu, cpu->address);
    wiring_of(system)->reset(cpu, clear);
    cpu_reset(cpu);
    if (clear) {
        memset(cpu->gr, 0, sizeof cpu->gr);
        memset(cpu->fpr, 0, sizeof cpu->fpr);
        cpu_load_psw(cpu, 0);
    }
}

/* Each processor of a System/360 is a system of its own, but clearing storage affects them all. */
void ibm_reset(IbmSystem *system, bool clear)
{
    FOR_EACH_CPU (cpu, &system->processors)
        if (cpu == &system->cpu || clear || cpu_has(cpu, FEATURE_S370))
            reset_cpu(system, cpu, clear);
    if (clear)
        storage_clear(&system->storage);
}

/* A processor loads through its own channel set, so naming another set chooses its processor. */
void ibm_load(IbmSystem *system, uint16_t device, bool clear)
{
    Cpu *cpu = &system->cpu;

    if (device >= CHANNEL_SET_SIZE && device / CHANNEL_SET_SIZE < system->processors.count)
        ibm_select(system, device / CHANNEL_SET_SIZE);
    else if (device < CHANNEL_SET_SIZE)
        device = (uint16_t)(device + cpu->address * CHANNEL_SET_SIZE);
    ibm_reset(system, clear);
    release_held(system);
    cpu_set_prefix_trigger(cpu, cpu->switches.selects_alternate);
    cpu->state = CPU_LOADING;
    cpu->load_device = device;
    if (wiring_of(system)->begin_load)
        wiring_of(system)->begin_load(system, device);
}

bool ibm_store_status(IbmSystem *system, Error *error)
{
    Cpu *cpu = &system->cpu;

    if (!cpu_has(cpu, FEATURE_S370))
        return error_set(error, "System/360 has no store-status function");
    if (cpu->state != CPU_STOPPED)
        return error_set(error, "the processor must be stopped first");
    cpu_store_status(cpu);
    return true;
}

uint64_t ibm_psw(const IbmSystem *system)
{
    return cpu_psw(&system->cpu);
}

void ibm_set_psw(IbmSystem *system, uint64_t psw)
{
    cpu_load_psw(&system->cpu, psw);
}

void ibm_set_control_register(IbmSystem *system, uint32_t number, uint32_t value)
{
    cpu_set_control_register(&system->cpu, number, value);
}

bool ibm_is_translating(const IbmSystem *system)
{
    return cpu_is_translating(&system->cpu);
}

static const char *translation_failure(const Translation *walk)
{
    switch (walk->exception) {
    case EXCEPTION_SEGMENT_TRANSLATION:
        return walk->beyond_table ? "it is beyond the segment table" : "its segment is invalid";
    case EXCEPTION_PAGE_TRANSLATION:
        return walk->beyond_table ? "it is beyond its page table" : "its page is invalid";
    case EXCEPTION_ADDRESSING:
        return "a translation table is outside storage";
    default:
        return "control register 0 or a table entry has an invalid format";
    }
}

bool ibm_translate(const IbmSystem *system, uint32_t address, uint32_t *real, Error *error)
{
    Translation walk = dat_translate(&system->cpu, address & ADDRESS_MASK);

    if (walk.exception)
        return error_set(error, "virtual address %06X has no translation: %s", address,
                         translation_failure(&walk));
    *real = walk.real;
    return true;
}

void ibm_add_breakpoint(IbmSystem *system, uint32_t address)
{
    ARRAY_PUSH(&system->cpu.breakpoints, address);
    if (system->translator)
        translator_flush(system->translator);
}

bool ibm_remove_breakpoint(IbmSystem *system, uint32_t address)
{
    Cpu *cpu = &system->cpu;

    for (size_t i = 0; i < cpu->breakpoints.count; i++) {
        if (cpu->breakpoints.items[i] == address) {
            cpu->breakpoints.items[i] = cpu->breakpoints.items[--cpu->breakpoints.count];
            cpu->passing_breakpoint &=
                address != cpu->psw.address || cpu_has_breakpoint(cpu, address);
            if (system->translator)
                translator_flush(system->translator);
            return true;
        }
    }
    return false;
}

void ibm_add_watchpoint(IbmSystem *system, uint32_t address, uint32_t length)
{
    storage_watch(&system->storage, address, length, WATCH_USER);
}

void ibm_remove_watchpoint(IbmSystem *system, uint32_t address, uint32_t length)
{
    storage_unwatch(&system->storage, address, length, WATCH_USER);
}
