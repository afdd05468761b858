#include "ibm/interruption.h"

#include <inttypes.h>

#include "ibm/channel/channels.h"
#include "ibm/wiring.h"

typedef struct InterruptionClass {
    uint32_t old_psw;
    uint32_t new_psw;
    uint32_t ec_code;      /* where EC mode puts the code, and the length code before it */
    uint32_t ec_code_size; /* how many of those bytes it stores */
    HappeningKind kind;
} InterruptionClass;

static const InterruptionClass restart = {8, 0, 0, 0, HAPPENING_RESTART};
static const InterruptionClass external = {24, 88, 132, 4, HAPPENING_EXTERNAL};
static const InterruptionClass supervisor_call = {32, 96, 136, 4, HAPPENING_CALL};
static const InterruptionClass program = {40, 104, 140, 4, HAPPENING_PROGRAM};
static const InterruptionClass machine_check = {48, 112, 0, 0, HAPPENING_MACHINE_CHECK};
static const InterruptionClass input_output = {56, 120, 185, 3, HAPPENING_IO_INTERRUPTION};

enum {
    EXTERNAL_CLOCK_COMPARATOR = 0x1004,
    EXTERNAL_CPU_TIMER = 0x1005,
    EXTERNAL_MALFUNCTION_ALERT = 0x1200,
    EXTERNAL_EMERGENCY_SIGNAL = 0x1201,
    EXTERNAL_CALL = 0x1202,
    LOCATION_SENDER = 132,
};

static void store_ec_code(Cpu *cpu, const InterruptionClass *class, uint32_t code)
{
    if (class->ec_code_size)
        cpu_write_low(cpu, class->ec_code, class->ec_code_size, code);
}

static void check_new_psw(Cpu *cpu, uint32_t location)
{
    Malfunction damage = {CHECK_SYSTEM_DAMAGE | CHECK_STORAGE_ERROR | CHECK_HAS_ADDRESS, 0};

    if (storage_find_flaw(cpu->storage, cpu->prefix + location, 8, ACCESS_FETCH, &damage.address))
        machine_check_raise(cpu, damage);
}

static void swap_psw(Cpu *cpu, const InterruptionClass *class, uint32_t code, uint32_t length)
{
    PROBE(&cpu->machine->outside.probe, class->kind, .code = code, .address = cpu->psw.address);
    if (!cpu_has(cpu, FEATURE_PROTECTION | FEATURE_NSSC))
        cpu->psw.key = 0;
    if (cpu_in_ec_mode(cpu))
        store_ec_code(cpu, class, length << 16 | code);
    else
        cpu->psw.other_bits = (uint64_t)code << 32 | (uint64_t)length << 29;
    cpu_write_low(cpu, class->old_psw, 8, cpu_psw(cpu));
    cpu_load_psw(cpu, cpu_read_low(cpu, class->new_psw, 8));
    cpu->passing_breakpoint = false;
    cpu->assumptions_changed = true;
    if (cpu->model->wiring->interrupted)
        cpu->model->wiring->interrupted(cpu);
    else if (cpu->storage->has_had_marks)
        check_new_psw(cpu, class->new_psw);
}

/* The machine would go round for ever in silence, so the operator is told, once. */
static void report_loop(Cpu *cpu, Exception exception, uint32_t address)
{
    if (cpu->reported_loop || cpu->psw.address != address || (cpu->psw.states & PSW_WAIT) ||
        (exception != EXCEPTION_OPERATION && !cpu->psw_is_invalid))
        return;
    cpu->reported_loop = true;
    outside_notice(&cpu->machine->outside,
                   "program interruption loop: the program new PSW, %016" PRIX64
                   ", itself leads to interruption code %04X",
                   cpu_psw(cpu), exception);
}

/* System/370 backs up to the instruction, which has changed nothing. System/360 terminates it. */
static void abandon_for_malfunction(Cpu *cpu, uint32_t instruction)
{
    if (cpu_has(cpu, FEATURE_S370)) {
        cpu->psw.address = instruction;
        cpu->malfunction.conditions |= CHECK_BACKED_UP;
    }
    machine_check_raise(cpu, cpu->malfunction);
}

void interrupt_program(Cpu *cpu, Exception exception)
{
    uint32_t instruction = (cpu->psw.address - cpu->length) & cpu->address_mask;
    Exception cause = exception & ~(uint32_t)EXCEPTION_PROGRAM_EVENT;

    if (cause == EXCEPTION_PARITY) {
        abandon_for_malfunction(cpu, instruction);
        return;
    }
    /* These nullify the instruction, so that it is tried again once the page is there. */
    if (cause == EXCEPTION_SEGMENT_TRANSLATION || cause == EXCEPTION_PAGE_TRANSLATION) {
        cpu->psw.address = instruction;
        cpu_write_low(cpu, LOCATION_TRANSLATION_ADDRESS, 4, cpu->translation_address);
    }
    swap_psw(cpu, &program, exception, cpu->length);
    report_loop(cpu, exception, instruction);
}

/* An invalid PSW that the instruction has loaded is reported along with the event. */
void interrupt_program_event(Cpu *cpu, Exception exception)
{
    if (!exception && cpu->psw_is_invalid) {
        exception = EXCEPTION_SPECIFICATION;
        cpu->length = 0;
    }
    interrupt_program(cpu, exception | EXCEPTION_PROGRAM_EVENT);
}

void interrupt_supervisor_call(Cpu *cpu, uint8_t number)
{
    swap_psw(cpu, &supervisor_call, number, cpu->length);
}

/* The manuals leave the length code of these three classes unpredictable. We store zero. */
void interrupt_external(Cpu *cpu, uint32_t code)
{
    swap_psw(cpu, &external, code, 0);
}

void interrupt_input_output(Cpu *cpu, uint32_t code)
{
    swap_psw(cpu, &input_output, code, 0);
}

void interrupt_machine_check(Cpu *cpu)
{
    swap_psw(cpu, &machine_check, 0, 0);
}

/* System/360's PSW restart keeps no old PSW. */
void interrupt_restart(Cpu *cpu)
{
    if (cpu_has(cpu, FEATURE_S370))
        swap_psw(cpu, &restart, 0, 0);
    else
        cpu_load_psw(cpu, cpu_read_low(cpu, restart.new_psw, 8));
}

void interrupt_load(Cpu *cpu, uint16_t device)
{
    cpu_load_psw(cpu, cpu_read_low(cpu, 0, 8));
    if (cpu_in_ec_mode(cpu)) {
        store_ec_code(cpu, &input_output, device);
    } else {
        cpu_write_low(cpu, 2, 2, device);
        cpu_load_psw(cpu, cpu_read_low(cpu, 0, 8));
    }
}

/* The code of the external interruption that comes first, or zero. */
static uint32_t external_code(const Cpu *cpu)
{
    const Timers *timers = &cpu->timers;
    uint32_t code = 0;

    if (!(cpu->psw.system_mask & MASK_EXTERNAL))
        return 0;
    if (timers->interval_pending && (cpu->cr[0] & CR0_INTERVAL_TIMER))
        code |= EXTERNAL_INTERVAL_TIMER;
    if (cpu->interrupt_key && (cpu->cr[0] & CR0_INTERRUPT_KEY))
        code |= EXTERNAL_INTERRUPT_KEY;
    if (cpu->cr[0] & CR0_EXTERNAL_SIGNALS)
        code |= cpu->requests.signals;
    if (code)
        return code;
    if (cpu->requests.malfunction_alerts && (cpu->cr[0] & CR0_MALFUNCTION_ALERT))
        return EXTERNAL_MALFUNCTION_ALERT;
    if (cpu->requests.emergency_signals && (cpu->cr[0] & CR0_EMERGENCY_SIGNAL))
        return EXTERNAL_EMERGENCY_SIGNAL;
    if (cpu->requests.has_call && (cpu->cr[0] & CR0_EXTERNAL_CALL))
        return EXTERNAL_CALL;
    if (timers->comparator_pending && (cpu->cr[0] & CR0_CLOCK_COMPARATOR))
        return EXTERNAL_CLOCK_COMPARATOR;
    return timers->cpu_timer_pending && (cpu->cr[0] & CR0_CPU_TIMER) ? EXTERNAL_CPU_TIMER : 0;
}

/* Channel 0 is the leftmost bit. */
static uint32_t enabled_channels(const Cpu *cpu)
{
    const uint32_t first_six = 0xFC000000;
    uint32_t by_register = cpu->psw.system_mask & MASK_IO ? cpu->cr[2] : 0;

    if (cpu_in_ec_mode(cpu))
        return by_register;
    return ((uint32_t)cpu->psw.system_mask << 24 & first_six) | (by_register & ~first_six);
}

bool interruption_is_due(const Cpu *cpu)
{
    uint32_t channels = enabled_channels(cpu);

    return external_code(cpu) || (channels && (channels & channels_pending(cpu->channels))) ||
           (cpu->checks.pending && machine_check_due(cpu));
}

/* The lowest address among the senders, which is then served. */
static uint32_t take_sender(uint8_t *senders)
{
    uint32_t sender = (uint32_t)__builtin_ctz(*senders);

    *senders &= (uint8_t)(*senders - 1);
    return sender;
}

/* The conditions of the comparator and the CPU timer last for as long as their cause does. */
static void take_external(Cpu *cpu, uint32_t code)
{
    Requests *requests = &cpu->requests;
    uint32_t sender = 0;

    if (code == EXTERNAL_MALFUNCTION_ALERT) {
        sender = take_sender(&requests->malfunction_alerts);
    } else if (code == EXTERNAL_EMERGENCY_SIGNAL) {
        sender = take_sender(&requests->emergency_signals);
    } else if (code == EXTERNAL_CALL) {
        sender = requests->caller;
        requests->has_call = false;
    } else if (code <= UINT8_MAX) {
        cpu->timers.interval_pending &= !(code & EXTERNAL_INTERVAL_TIMER);
        cpu->interrupt_key &= !(code & EXTERNAL_INTERRUPT_KEY);
        requests->signals &= (uint8_t)~code;
    }
    interrupt_external(cpu, code);
    if (code >= EXTERNAL_MALFUNCTION_ALERT)
        cpu_write_low(cpu, LOCATION_SENDER, 2, sender);
}

void interruption_take(Cpu *cpu)
{
    uint32_t code = external_code(cpu);

    if (cpu->checks.pending && machine_check_due(cpu))
        machine_check_take(cpu);
    else if (code)
        take_external(cpu, code);
    else
        interrupt_input_output(cpu,
                               channels_take_interruption(cpu->channels, enabled_channels(cpu)));
}

bool interruption_is_possible(const Cpu *cpu)
{
    return cpu->psw.system_mask & (cpu_in_ec_mode(cpu) ? MASK_IO | MASK_EXTERNAL : 0xFF);
}
