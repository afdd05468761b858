#include "ibm/direct.h"

#include "ibm/interruption.h"
#include "ibm/system.h"

void direct_write(Cpu *cpu, uint8_t byte)
{
    OutputFile *output = &ibm_system_of(cpu)->direct.output;
    Error error;

    cpu->direct_out = byte;
    if (output->path && !output_file_write(output, &byte, 1, &error)) {
        outside_notice(&cpu->machine->outside, "direct control: %s", error.message);
        output_file_close(output, &error);
    }
}

/* The lines are static, so the last byte of a file stays on them. */
uint8_t direct_read(Cpu *cpu)
{
    IbmSystem *system = ibm_system_of(cpu);
    DirectControl *direct = &system->direct;
    uint32_t count = system->processors.count;

    if (direct->input.length) {
        direct->input_taken += direct->input_taken < direct->input.length;
        return direct->input.bytes[direct->input_taken - 1];
    }
    return count > 1 ? system->processors.at[(cpu->address + count - 1) % count]->direct_out : 0;
}

/* Initial program loading without the read ("System Initialization"). */
static void load_electronically(Cpu *cpu, bool alternate)
{
    channels_reset(cpu->channels);
    cpu_reset(cpu);
    cpu_set_prefix_trigger(cpu, alternate);
    interrupt_restart(cpu);
    cpu->state = CPU_OPERATING;
}

void direct_send_signals(Cpu *cpu, uint8_t signals)
{
    FOR_EACH_CPU (other, &ibm_system_of(cpu)->processors) {
        if (other == cpu || !signals)
            continue;
        if ((signals & (SIGNAL_MAIN_LOAD | SIGNAL_ALTERNATE_LOAD)) &&
            cpu_has(cpu, FEATURE_MULTISYSTEM))
            load_electronically(other, !(signals & SIGNAL_MAIN_LOAD));
        if (cpu_has(cpu, FEATURE_DIRECT_CONTROL))
            other->requests.signals |= signals & SIGNALS_EXTERNAL;
        clock_end_slice(&cpu->machine->clock);
    }
}

void direct_walk_state(DirectControl *direct, StateWalk *walk)
{
    state_enter(walk, "direct control");
    STATE_BUFFER(walk, direct, input, LONGEST_DIRECT_INPUT);
    STATE_AT_MOST(walk, direct, input_taken, direct->input.length);
    state_leave(walk);
}

void direct_free(DirectControl *direct)
{
    buffer_free(&direct->input);
    output_file_close(&direct->output, &(Error){0});
}
