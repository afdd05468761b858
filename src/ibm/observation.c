#include "ibm/observation.h"

#include <string.h>

#include "ibm/access.h"
#include "ibm/interpreter.h"
#include "ibm/interruption.h"
#include "ibm/wiring.h"

/* The first byte of control register 9, and of the PER code. */
enum {
    EVENT_BRANCH = 0x80,
    EVENT_FETCH = 0x40,
    EVENT_STORAGE = 0x20,
    EVENT_REGISTER = 0x10,
};

enum {
    LOCATION_PER_CODE = 150,
    LOCATION_PER_ADDRESS = 152,
};

/* What must be known before an instruction, since it may change all that follows. */
typedef struct Outset {
    uint32_t address;
    uint32_t wanted; /* the events that are to be recorded */
    uint32_t wanted_registers;
    uint32_t fetched; /* EVENT_FETCH, or zero */
    Code code;        /* of the subject, for an EXECUTE */
    const Instruction *row;
    uint32_t gr[16];
} Outset;

/* The area runs from control register 10 to 11, and wraps round if the first is greater. */
static bool touches_area(const Cpu *cpu, uint32_t address, uint32_t length)
{
    uint32_t first = cpu->cr[10] & ADDRESS_MASK;

    return ((address - first) & ADDRESS_MASK) <= ((cpu->cr[11] - first) & ADDRESS_MASK) ||
           first - address < length;
}

void observation_note(Cpu *cpu, uint32_t address, uint32_t length, Access access)
{
    const AddressCompare *compare = &cpu->compare;

    cpu->has_altered_area |= access == ACCESS_STORE && touches_area(cpu, address, length);
    if (compare->address - address < length &&
        (compare->kind == COMPARE_ANY ||
         (compare->kind == COMPARE_STORE && access == ACCESS_STORE)))
        machine_request_stop(cpu->machine, STOP_BREAKPOINT);
}

/* Takes the instruction at `address` as the one in hand, if its first halfword can be fetched. */
static void look_at(Cpu *cpu, uint32_t address, Outset *outset)
{
    uint8_t bytes[sizeof(Code)] = {0};

    outset->row = NULL;
    if (address % 2 || access_check(cpu, (Field){address, 2}, ACCESS_FETCH))
        return;
    access_peek(cpu, (Field){address, 6}, bytes);
    outset->code = load_be64(bytes);
    outset->row = cpu_decode(cpu, outset->code);
    if (touches_area(cpu, address, 1))
        outset->fetched = EVENT_FETCH;
}

static Outset look_ahead(Cpu *cpu)
{
    Outset outset = {.address = cpu->psw.address,
                     .wanted = cpu_is_recording(cpu) ? cpu->cr[9] >> 24 : 0,
                     .wanted_registers = cpu->cr[9] & 0xFFFF};

    memcpy(outset.gr, cpu->gr, sizeof outset.gr);
    look_at(cpu, outset.address, &outset);
    if (outset.row == &ibm_instructions[ID_EX]) {
        uint32_t r1 = code_r1(outset.code);

        look_at(cpu, cpu_indexed_address(cpu, outset.code), &outset);
        outset.code |= r1 ? (Code)(cpu->gr[r1] & 0xFF) << 48 : 0;
    }
    return outset;
}

/* The new address does not tell, since a branch to the next instruction is successful too. */
static bool has_branched(const Cpu *cpu, const Outset *outset)
{
    uint32_t r1 = code_r1(outset->code);
    uint32_t r2 = code_r2(outset->code);
    InstructionId id = instruction_id(outset->row);

    if (!(outset->row->flags & FLAG_BRANCH) || (format_is_rr(outset->row->format) && r2 == 0))
        return false;
    if (id == ID_BC || id == ID_BCR)
        return r1 & 8U >> cpu->psw.cc;
    if (id == ID_BXH || id == ID_BXLE)
        return ((int32_t)cpu->gr[r1] > (int32_t)outset->gr[r2 | 1]) == (id == ID_BXH);
    return (outset->row->flags & FLAG_LINKS) || cpu->gr[r1] != 0;
}

/* The registers that a completed instruction has loaded, even with the value that they had. */
static uint32_t loaded_registers(const Cpu *cpu, const Outset *outset)
{
    uint32_t named = instruction_registers_changed(outset->row->flags, outset->code);

    switch (instruction_id(outset->row)) {
    case ID_ICM:
        return code_r2(outset->code) ? named : 0;
    case ID_CS:
    case ID_CDS:
    case ID_SIGP:
        return cpu->psw.cc == 1 ? named : 0;
    case ID_TRT:
        return cpu->psw.cc ? named : 0;
    case ID_IPK:
        return 1U << 2;
    default:
        return outset->row->flags & (FLAG_MARKS | FLAG_ANY) ? 0 : named;
    }
}

static bool has_altered_register(const Cpu *cpu, const Outset *outset, bool is_complete)
{
    uint32_t loaded = is_complete ? loaded_registers(cpu, outset) : 0;

    for (uint32_t r = 0; r < 16; r++)
        if ((outset->wanted_registers & 0x8000U >> r) &&
            ((loaded >> r & 1) || cpu->gr[r] != outset->gr[r]))
            return true;
    return false;
}

static uint32_t find_events(const Cpu *cpu, const Outset *outset, Exception exception)
{
    bool is_complete = outset->row && (!exception || exception == EXCEPTION_FIXED_OVERFLOW);

    return outset->wanted & (outset->fetched | (cpu->has_altered_area ? EVENT_STORAGE : 0) |
                             (is_complete && has_branched(cpu, outset) ? EVENT_BRANCH : 0) |
                             (has_altered_register(cpu, outset, is_complete) ? EVENT_REGISTER : 0));
}

/* Events join the instruction's own program interruption, and follow a supervisor call's. */
static void observe_next(Cpu *cpu)
{
    Outset outset = look_ahead(cpu);

    cpu->has_altered_area = false;

    Exception exception = interpret_attempt(cpu);
    uint32_t events = exception == EXCEPTION_PARITY ? 0 : find_events(cpu, &outset, exception);

    if (events) {
        cpu_write_low(cpu, LOCATION_PER_CODE, 2, events << 8);
        cpu_write_low(cpu, LOCATION_PER_ADDRESS, 4, outset.address);
        interrupt_program_event(cpu, exception);
    } else if (exception) {
        cpu->model->wiring->interrupt_program(cpu, exception);
    }
}

void observation_run(Cpu *cpu)
{
    Clock *clock = &cpu->machine->clock;

    while (clock->budget > 0 && cpu->is_observed && !interpret_stops_at_breakpoint(cpu)) {
        clock->budget--;
        observe_next(cpu);
    }
}
