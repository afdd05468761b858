/* The controls of the system transition unit, and the user's breakpoints. */
#include "univac/clocks.h"
#include "univac/system.h"
#include "univac/translator/translator.h"

enum {
    GRS_LOADED_MSR = 0143
};

void univac_stop(UnivacSystem *system)
{
    system->is_held = true;
    univac_run_clocks(system, false);
    clock_end_slice(&system->machine.clock);
}

void univac_start(UnivacSystem *system, uint32_t cpu)
{
    system->is_held = false;

    Activity activity = univac_activity(system);

    if (activity != ACTIVITY_RUNNING && activity != ACTIVITY_LOADING &&
        system->cpus[cpu].state != UNIVAC_OFFLINE) {
        system->cpus[cpu].state = UNIVAC_RUNNING;
        system->turn = cpu;
    }
    system->passing_breakpoint = univac_has_breakpoint(system, system->cpus[system->turn].p);
}

void univac_master_clear(UnivacSystem *system, bool clear_storage)
{
    univac_run_clocks(system, false);
    for (uint32_t i = 0; i < MOST_UNIVAC_CPUS; i++)
        if (system->cpus[i].state != UNIVAC_OFFLINE)
            univac_clear_cpu(&system->cpus[i]);
    system->is_held = false;
    system->dayclock_is_due = false;
    system->module_select = system->options.module_select;
    event_cancel(&system->recovery_event);
    univac_io_clear(system->io);
    if (clear_storage)
        univac_clear_storage(&system->storage);
}

void univac_load(UnivacSystem *system, uint16_t device, uint32_t cpu, bool clear_storage)
{
    Error *failure = &system->machine.load_failure;

    univac_master_clear(system, clear_storage);
    system->load_device = device;
    system->load_cpu = cpu;
    if (system->cpus[cpu].state == UNIVAC_OFFLINE) {
        error_set(failure, "processor %u is not in this application", cpu);
    } else {
        system->cpus[cpu].state = UNIVAC_LOADING;
        system->cpus[cpu].grs[GRS_LOADED_MSR] = system->module_select;
        univac_restart_recovery(system);
        if (univac_io_load(system->io, device, cpu, failure))
            return;
        system->cpus[cpu].state = UNIVAC_HALTED;
    }
    machine_request_stop(&system->machine, STOP_LOAD_FAILED);
}

void univac_restart_recovery(UnivacSystem *system)
{
    Clock *clock = &system->machine.clock;
    uint64_t interval = system->options.recovery_seconds * NANOSECONDS_PER_SECOND;

    if (interval)
        clock_schedule_timer(clock, &system->recovery_event, clock_time(clock) + interval);
}

bool univac_has_breakpoint(const UnivacSystem *system, uint32_t address)
{
    for (size_t i = 0; i < system->breakpoints.count; i++)
        if (system->breakpoints.items[i] == address)
            return true;
    return false;
}

void univac_add_breakpoint(UnivacSystem *system, uint32_t address)
{
    ARRAY_PUSH(&system->breakpoints, address);
    if (system->translator)
        univac_forget_code(system->translator);
}

bool univac_remove_breakpoint(UnivacSystem *system, uint32_t address)
{
    for (size_t i = 0; i < system->breakpoints.count; i++) {
        if (system->breakpoints.items[i] == address) {
            system->breakpoints.items[i] = system->breakpoints.items[--system->breakpoints.count];
            system->passing_breakpoint &=
                address != system->cpus[system->turn].p || univac_has_breakpoint(system, address);
            return true;
        }
    }
    return false;
}

void univac_set_watchpoint(UnivacSystem *system, uint32_t address, bool is_on)
{
    uint8_t *watches = &system->storage.watches[address & ABSOLUTE_MASK];

    *watches = is_on ? *watches | WORD_WATCH_USER : *watches & (uint8_t)~WORD_WATCH_USER;
}
