#include "univac/interrupt.h"

#include "univac/access.h"
#include "univac/clocks.h"
#include "univac/system.h"

enum {
    POWER_RESTORED = 1
};

/* Where the sequence puts the return address, then the designators, and the status if any. */
typedef struct Capture {
    uint32_t address;
    uint32_t status;
} Capture;

static Capture capture_for(UnivacInterrupt interrupt)
{
    switch (interrupt) {
    case INTERRUPT_STORAGE_CHECK:
        return (Capture){041, 054};
    case INTERRUPT_GUARD_MODE:
        return (Capture){051, 053};
    case INTERRUPT_EVEN_IOU_ERROR:
    case INTERRUPT_ODD_IOU_ERROR:
        return (Capture){056, 0};
    case INTERRUPT_INVALID:
    case INTERRUPT_REQUEST:
    case INTERRUPT_TEST_AND_SET:
    case INTERRUPT_ADDRESSING:
    case INTERRUPT_BREAKPOINT:
    case INTERRUPT_INTERPROCESSOR:
    case INTERRUPT_POWER_CHECK:
    case INTERRUPT_DELAYED_STORAGE_CHECK:
    case INTERRUPT_EMULATION:
        return (Capture){043, 055};
    default:
        return (Capture){043, 0};
    }
}

static HappeningKind kind_of(UnivacInterrupt interrupt)
{
    if (interrupt == INTERRUPT_REQUEST)
        return HAPPENING_CALL;
    if (interrupt >= INTERRUPT_IO_NORMAL && interrupt <= INTERRUPT_IO_MACHINE_CHECK)
        return HAPPENING_IO_INTERRUPTION;
    if ((interrupt >= INTERRUPT_INVALID && interrupt <= INTERRUPT_BREAKPOINT) ||
        interrupt >= INTERRUPT_JUMP_HISTORY)
        return HAPPENING_PROGRAM;
    if ((interrupt >= INTERRUPT_QUANTUM_TIMER && interrupt <= INTERRUPT_DAYCLOCK) ||
        interrupt == INTERRUPT_INTERPROCESSOR)
        return HAPPENING_EXTERNAL;
    return HAPPENING_MACHINE_CHECK;
}

static void tell_probe(const UnivacCpu *cpu, UnivacInterrupt interrupt, Word code)
{
    const Probe *probe = &cpu->system->machine.outside.probe;

    if (probe->wanted & ANY_INTERRUPTION)
        PROBE(probe, kind_of(interrupt), .address = cpu->p,
              .code = interrupt == INTERRUPT_REQUEST ? field_u(code) : interrupt);
}

void univac_interrupt(UnivacCpu *cpu, UnivacInterrupt interrupt, Word status)
{
    Capture capture = capture_for(interrupt);

    cpu->grs[capture.address] = (cpu->is_absolute ? WORD_SIGN : 0) | cpu->p;
    cpu->grs[capture.address + 1] = cpu->d;
    cpu->grs[GRS_QUANTUM] = univac_quantum(cpu);
    if (capture.status)
        cpu->grs[capture.status] = status;
    if (cpu->breakpoint & BREAKPOINT_FREEZES_HISTORY)
        cpu->keeps_history = false;
    cpu->state = UNIVAC_RUNNING;
    univac_set_designators(cpu, (cpu->d & D_SECOND_PAIR) | D_EXECUTIVE_REGISTERS | D_ABSOLUTE);
    univac_set_p(cpu, cpu->system->module_select + interrupt, true);
}

static uint32_t request_bit(UnivacInterrupt interrupt)
{
    return 1U << (interrupt - FIRST_INTERRUPT);
}

static bool is_requested(const UnivacCpu *cpu, UnivacInterrupt interrupt)
{
    return cpu->requests & request_bit(interrupt);
}

static Word withdraw(UnivacCpu *cpu, UnivacInterrupt interrupt)
{
    Word status = cpu->statuses[interrupt - FIRST_INTERRUPT];

    cpu->requests &= ~request_bit(interrupt);
    cpu->statuses[interrupt - FIRST_INTERRUPT] = 0;
    return status;
}

void univac_fault(UnivacCpu *cpu, const UnivacFault *fault)
{
    const UnivacExecutive *executive = &cpu->system->executive;

    tell_probe(cpu, fault->interrupt, fault->code);
    if (fault->interrupt != INTERRUPT_BREAKPOINT)
        withdraw(cpu, INTERRUPT_BREAKPOINT);
    if (executive->serve)
        executive->serve(executive->context, cpu, fault);
    else
        univac_interrupt(cpu, fault->interrupt, fault->status);
}

void univac_request(UnivacCpu *cpu, UnivacInterrupt interrupt, Word status)
{
    Word *kept = &cpu->statuses[interrupt - FIRST_INTERRUPT];

    if (interrupt == INTERRUPT_INTERPROCESSOR)
        cpu->calling_cpus |= 1U << status % MOST_UNIVAC_CPUS;
    else if (interrupt == INTERRUPT_BREAKPOINT || interrupt == INTERRUPT_POWER_CHECK)
        *kept |= status;
    else
        *kept = status;
    if (interrupt != INTERRUPT_INTERPROCESSOR)
        cpu->requests |= request_bit(interrupt);
    clock_end_slice(cpu->clock);
}

static bool take(UnivacCpu *cpu, UnivacInterrupt interrupt)
{
    cpu->repeat.code = 0;
    univac_fault(cpu, &(UnivacFault){interrupt, withdraw(cpu, interrupt), cpu->p, 0});
    return true;
}

static bool take_first_of(UnivacCpu *cpu, const UnivacInterrupt *order, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (is_requested(cpu, order[i]))
            return take(cpu, order[i]);
    return false;
}

/* Levels 0 to 5 of Table 7-1, which cannot be prevented. */
static bool take_always_allowed(UnivacCpu *cpu)
{
    static const UnivacInterrupt order[] = {
        INTERRUPT_STORAGE_CHECK, INTERRUPT_GUARD_MODE, INTERRUPT_EVEN_IOU_ERROR,
        INTERRUPT_ODD_IOU_ERROR, INTERRUPT_EMULATION,  INTERRUPT_BREAKPOINT,
    };

    if (take_first_of(cpu, order, COUNT_OF(order)))
        return true;
    return (cpu->d & D_QUANTUM_TIMER) && cpu->quantum == 0 && take(cpu, INTERRUPT_QUANTUM_TIMER);
}

static bool take_dayclock(UnivacCpu *cpu)
{
    if (!cpu->system->dayclock_is_due || !cpu->dayclock_is_enabled)
        return false;
    cpu->system->dayclock_is_due = false;
    return take(cpu, INTERRUPT_DAYCLOCK);
}

static bool take_input_output(UnivacCpu *cpu)
{
    UnivacInterrupt interrupt = univac_io_take_interrupt(cpu->system->io, cpu->number);

    return interrupt && take(cpu, interrupt);
}

/* The processor's own call comes first, and then those of the next by number. */
static bool take_call(UnivacCpu *cpu)
{
    for (uint32_t i = 0; i < MOST_UNIVAC_CPUS; i++) {
        uint32_t sender = (cpu->number + i) % MOST_UNIVAC_CPUS;

        if (cpu->calling_cpus >> sender & 1) {
            cpu->calling_cpus &= ~(1U << sender);
            tell_probe(cpu, INTERRUPT_INTERPROCESSOR, 0);
            univac_interrupt(cpu, INTERRUPT_INTERPROCESSOR, sender);
            return true;
        }
    }
    return false;
}

/* Levels 6 to 20. */
static bool take_external(UnivacCpu *cpu)
{
    static const UnivacInterrupt first[] = {INTERRUPT_JUMP_HISTORY, INTERRUPT_POWER_CHECK,
                                            INTERRUPT_REAL_TIME_CLOCK};
    static const UnivacInterrupt later[] = {INTERRUPT_DELAYED_STORAGE_CHECK};

    return take_first_of(cpu, first, COUNT_OF(first)) || take_dayclock(cpu) ||
           take_first_of(cpu, later, COUNT_OF(later)) || take_input_output(cpu) || take_call(cpu);
}

static bool power_is_restored(const UnivacCpu *cpu)
{
    return cpu->statuses[INTERRUPT_POWER_CHECK - FIRST_INTERRUPT] & POWER_RESTORED;
}

bool univac_is_called(const UnivacCpu *cpu)
{
    return cpu->calling_cpus || power_is_restored(cpu);
}

bool univac_take_request(UnivacCpu *cpu)
{
    switch (cpu->state) {
    case UNIVAC_RUNNING:
        return take_always_allowed(cpu) || ((cpu->d & D_ALLOW_INTERRUPTS) &&
                                            !cpu->system->executive.serve && take_external(cpu));
    case UNIVAC_LOADING:
        return take_input_output(cpu) || take_call(cpu);
    case UNIVAC_HALTED:
        return power_is_restored(cpu) ? take(cpu, INTERRUPT_POWER_CHECK) : take_call(cpu);
    default:
        return false;
    }
}
