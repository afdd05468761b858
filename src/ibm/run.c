#include "ibm/run.h"

#include "ibm/interpreter.h"
#include "ibm/observation.h"
#include "ibm/translator/translator.h"
#include "ibm/wiring.h"

enum {
    LONGEST_INTERRUPTION_STRING = 64, /* new PSWs may allow one after another for ever */
    PAUSE_TICKS = 512,                /* the time that each piece of a long instruction takes */
};

Activity ibm_cpu_activity(const Cpu *cpu)
{
    const Wiring *wiring = cpu->model->wiring;

    if (cpu->state != CPU_OPERATING)
        return cpu->state == CPU_LOADING ? ACTIVITY_LOADING : ACTIVITY_STOPPED;
    if (!(cpu->psw.states & PSW_WAIT) || cpu->psw_is_invalid || cpu->switches.is_stepping ||
        wiring->is_due(cpu))
        return ACTIVITY_RUNNING;
    return wiring->is_possible(cpu) ? ACTIVITY_WAITING : ACTIVITY_DISABLED_WAIT;
}

static bool can_run(const Cpu *cpu)
{
    return ibm_cpu_activity(cpu) == ACTIVITY_RUNNING;
}

/* That of the busiest processor. A load goes first, unless it is waiting for another processor. */
Activity ibm_activity(const IbmSystem *system)
{
    Activity busiest = ACTIVITY_STOPPED;

    FOR_EACH_CPU (cpu, &system->processors) {
        Activity activity = ibm_cpu_activity(cpu);

        if (activity == ACTIVITY_LOADING && system->machine.clock.device_events)
            return activity;
        busiest = MIN(busiest, activity);
    }
    return busiest;
}

static void follow_load(IbmSystem *system)
{
    LoadProgress progress = wiring_of(system)->follow_load(system, &system->machine.load_failure);

    if (progress != LOAD_UNDER_WAY)
        system->cpu.state = progress == LOAD_COMPLETE ? CPU_OPERATING : CPU_STOPPED;
    system->cpu.has_failed_load = progress == LOAD_FAILED;
    if (progress == LOAD_FAILED)
        machine_request_stop(&system->machine, STOP_LOAD_FAILED);
}

static void tell_timers(Cpu *cpu, bool may_doze)
{
    cpu->model->wiring->follow(cpu, cpu->state == CPU_OPERATING && !cpu->switches.is_stepping,
                               may_doze && (cpu->psw.states & PSW_WAIT));
}

/* A step of the rate switch is an instruction, and only then the interruptions ("Rate Switch"). */
static bool must_interrupt(const Cpu *cpu)
{
    return !(cpu->switches.is_stepping && cpu->switches.may_step) &&
           cpu->model->wiring->is_due(cpu);
}

void run_take_interruptions(Cpu *cpu)
{
    for (uint32_t taken = 0; cpu->state == CPU_OPERATING && !cpu->psw_is_invalid &&
                             taken < LONGEST_INTERRUPTION_STRING && must_interrupt(cpu);
         taken++) {
        /* Leaving a wait brings the timers up to date, and one of them may then come first. */
        tell_timers(cpu, false);
        cpu->model->wiring->take(cpu);
    }
    if (cpu->switches.is_stepping && cpu->state == CPU_OPERATING &&
        (!cpu->switches.may_step || (cpu->psw.states & PSW_WAIT))) {
        cpu->switches.may_step = false;
        cpu->state = CPU_STOPPED;
    }
}

static Activity prepare_alone(IbmSystem *system)
{
    Cpu *cpu = &system->cpu;

    if (cpu->state == CPU_LOADING)
        follow_load(system);
    tell_timers(cpu, true);
    run_take_interruptions(cpu);
    tell_timers(cpu, true);
    return ibm_cpu_activity(cpu);
}

/* The first after the one whose turn it is, which itself comes last. NULL if none can run. */
static const Cpu *next_to_run(const Processors *processors)
{
    for (uint32_t distance = 1; distance <= processors->count; distance++) {
        const Cpu *cpu = processors->at[(processors->turn + distance) % processors->count];

        if (can_run(cpu))
            return cpu;
    }
    return NULL;
}

/* While any processor runs, it may look at the interval timer of one that waits. */
static void tell_all_timers(const Processors *processors)
{
    bool may_doze = !next_to_run(processors);

    FOR_EACH_CPU (cpu, processors)
        tell_timers(cpu, may_doze);
}

/* A processor is interrupted only in its own turn, so no other sees where slices end. */
static bool keeps_turn(Processors *processors)
{
    if (!processors->turn_left || !can_run(processors->at[processors->turn]))
        return false;
    processors_seat(processors, processors->turn);
    run_take_interruptions(processors->seat);
    return can_run(processors->seat);
}

static Activity prepare_several(IbmSystem *system)
{
    Processors *processors = &system->processors;
    const Cpu *next;

    for (uint32_t address = 0; address < processors->count; address++) {
        if (processors->at[address]->state == CPU_LOADING) {
            processors_seat(processors, address);
            follow_load(system);
        }
    }
    tell_all_timers(processors);
    while (!keeps_turn(processors) && (next = next_to_run(processors)))
        processors_give_turn(processors, next->address);
    tell_all_timers(processors);
    processors->is_contested = next_to_run(processors) != processors->seat;
    return ibm_activity(system);
}

Activity run_prepare(Machine *machine)
{
    IbmSystem *system = (IbmSystem *)machine;

    if (system->faults.count)
        faults_raise_due(system);
    return system->processors.count == 1 ? prepare_alone(system) : prepare_several(system);
}

static void shorten_slice(IbmSystem *system)
{
    Clock *clock = &system->machine.clock;
    uint64_t ticks = system->cpu.switches.is_stepping ? 1 : NEVER;

    if (system->processors.is_contested)
        ticks = MIN(ticks, system->processors.turn_left);
    if (system->faults.count)
        ticks = MIN(ticks, system->faults.items[0].due - system->machine.instructions);
    clock_limit_slice(clock, ticks);
}

/* An invalid PSW or an endless string of interruptions costs an instruction, so limits end it. */
static void spend_slice(IbmSystem *system)
{
    Cpu *cpu = &system->cpu;

    if (cpu->psw_is_invalid || must_interrupt(cpu)) {
        system->machine.clock.budget--;
        cpu->length = cpu_length_for_invalid_psw(cpu);
        if (cpu->psw_is_invalid)
            wiring_of(system)->interrupt_program(cpu, EXCEPTION_SPECIFICATION);
    } else if (cpu->is_observed) {
        observation_run(cpu);
    } else if (system->translator) {
        translator_run(system->translator);
    } else {
        interpret_slice(cpu);
    }
}

/* A long instruction that has paused takes time, and is counted only when it comes to its end. */
static uint64_t pass_pause(IbmSystem *system, uint64_t begun, uint64_t translated_before)
{
    Machine *machine = &system->machine;

    system->cpu.has_paused = false;
    system->cpu.switches.may_step &= !wiring_of(system)->is_due(&system->cpu);
    clock_skip(&machine->clock, PAUSE_TICKS);
    machine->translated = MIN(machine->translated, translated_before + begun - 1);
    return begun - 1;
}

uint64_t run_execute(Machine *machine)
{
    IbmSystem *system = (IbmSystem *)machine;
    Processors *processors = &system->processors;
    uint64_t start = clock_ticks(&machine->clock);
    uint64_t translated = machine->translated;

    shorten_slice(system);
    spend_slice(system);

    uint64_t begun = clock_ticks(&machine->clock) - start;

    if (processors->is_contested)
        processors->turn_left -= (uint32_t)begun;
    if (machine->stop_request == STOP_BREAKPOINT || machine->stop_request == STOP_WATCHPOINT)
        processors->selected = system->cpu.address;
    if (system->cpu.has_paused)
        return pass_pause(system, begun, translated);
    system->cpu.switches.may_step &= begun == 0;
    return begun;
}

/* The operator may now look at the timer, or change what a wait is waiting for. */
void run_settle(Machine *machine)
{
    Processors *processors = &((IbmSystem *)machine)->processors;

    FOR_EACH_CPU (cpu, processors)
        tell_timers(cpu, false);
    processors_seat(processors, processors->selected);
}
