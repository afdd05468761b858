/* The state of a processor. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/machine.h"
#include "ibm/instruction.h"
#include "ibm/machine_check.h"
#include "ibm/model.h"
#include "ibm/psw.h"
#include "ibm/storage.h"
#include "ibm/timers.h"
#include "ibm/tlb.h"

/* A program interruption code. */
typedef enum Exception {
    EXCEPTION_NONE,
    EXCEPTION_OPERATION,
    EXCEPTION_PRIVILEGED_OPERATION,
    EXCEPTION_EXECUTE,
    EXCEPTION_PROTECTION,
    EXCEPTION_ADDRESSING,
    EXCEPTION_SPECIFICATION,
    EXCEPTION_DATA,
    EXCEPTION_FIXED_OVERFLOW,
    EXCEPTION_FIXED_DIVIDE,
    EXCEPTION_DECIMAL_OVERFLOW,
    EXCEPTION_DECIMAL_DIVIDE,
    EXCEPTION_EXPONENT_OVERFLOW,
    EXCEPTION_EXPONENT_UNDERFLOW,
    EXCEPTION_SIGNIFICANCE,
    EXCEPTION_FLOAT_DIVIDE,
    EXCEPTION_SEGMENT_TRANSLATION,
    EXCEPTION_PAGE_TRANSLATION,
    EXCEPTION_TRANSLATION_SPECIFICATION,
    EXCEPTION_SPECIAL_OPERATION,
    EXCEPTION_MONITOR_EVENT = 0x40,
    EXCEPTION_PROGRAM_EVENT = 0x80, /* joins any of the others */
    EXCEPTION_PARITY = 0x10000,     /* no code, but the machine check in Cpu.malfunction */
} Exception;

/* Returns from the calling function if `call` meets an exception. */
#define TRY(call)                     \
    do {                              \
        Exception exception = (call); \
        if (exception)                \
            return exception;         \
    } while (0)

/* Control register 0. */
enum {
    CR0_SSM_SUPPRESSION = 1 << 30,
    CR0_LOW_ADDRESS_PROTECTION = 1 << 28,
    CR0_TRANSLATION_FORMAT = 0x1F << 19,
    CR0_MALFUNCTION_ALERT = 1 << 15,
    CR0_EMERGENCY_SIGNAL = 1 << 14,
    CR0_EXTERNAL_CALL = 1 << 13,
    CR0_CLOCK_COMPARATOR = 1 << 11,
    CR0_CPU_TIMER = 1 << 10,
    CR0_INTERVAL_TIMER = 1 << 7,
    CR0_INTERRUPT_KEY = 1 << 6,
    CR0_EXTERNAL_SIGNALS = 1 << 5,
};

/* Permanently assigned real locations, other than those of old and new PSWs and of channels. */
enum {
    LOCATION_INTERVAL_TIMER = 80,
    LOCATION_TRANSLATION_ADDRESS = 144,
    LOCATION_MONITOR_CLASS = 148,
    LOCATION_MONITOR_CODE = 156,
    LOCATION_SAVED_REGISTERS = 352,
    PROTECTED_LOW_ADDRESSES = 512,
};

typedef enum CpuState {
    CPU_STOPPED,
    CPU_OPERATING,
    CPU_LOADING,
    CPU_CHECK_STOPPED, /* by a machine check, and until a reset */
} CpuState;

/* External interruptions that are pending, besides those of the timers and the key. */
typedef struct Requests {
    uint8_t signals;            /* of direct control, as bits of the interruption code */
    uint8_t malfunction_alerts; /* these two have a bit for each sender */
    uint8_t emergency_signals;
    bool has_call;
    uint8_t caller;
} Requests;

/* The positions of the switches on the panel, which no reset moves. */
typedef struct Switches {
    bool is_stepping; /* the rate switch */
    bool may_step;    /* the start key has been pressed with it so */
    bool stops_timer;
    bool selects_alternate; /* System/360's prefix, for the next load */
    bool uses_alternate;    /* the prefix trigger */
    uint32_t prefixes[2];   /* main and alternate, as they are wired */
} Switches;

/* The address-compare switches. For instructions, a breakpoint does the comparing. */
typedef struct AddressCompare {
    enum {
        COMPARE_OFF,
        COMPARE_INSTRUCTION,
        COMPARE_STORE,
        COMPARE_ANY,
    } kind;
    uint32_t address;
} AddressCompare;

/* Where the interpreter may fetch instructions without a look at the TLB. */
typedef struct FetchWindow {
    uint32_t start;
    uint32_t halfwords;
    const uint8_t *bytes;
} FetchWindow;

enum {
    MOST_REGIONS = 1 << 15
};

typedef struct Cpu Cpu;
typedef Exception Runner(Cpu *cpu, Code code);

struct Cpu {
    uint32_t gr[16];
    Psw psw;
    uint64_t fpr[4]; /* registers 0, 2, 4 and 6 */
    uint32_t cr[16];
    uint32_t length;              /* of the current instruction, or of its EXECUTE; twice the ILC */
    uint32_t translation_address; /* the page that could not be translated */
    CpuState state;
    uint16_t load_device;
    bool interrupt_key; /* pressed, and not yet taken */
    uint64_t id;
    Timers timers;
    uint32_t prefix;
    uint8_t address;
    uint8_t channel_set;
    uint8_t direct_out;
    Requests requests;
    MachineChecks checks;
    Switches switches;
    struct Channels *channels; /* those of channel_set */
    bool passing_breakpoint;
    bool reported_loop;
    bool has_failed_load; /* which keeps the load light on */

    /*
     * Not state: what follows from the above, and the processor's surroundings. From here on,
     * nothing goes with a processor when it changes places (ibm/processors.h).
     */
    const Model *model;
    uint32_t features;
    uint32_t address_mask;
    uint32_t base_zero; /* what a base field of zero stands for: see FEATURE_EXECUTE_BASE_ZERO */
    bool psw_is_invalid;
    bool assumptions_changed; /* since translated code last checked: it must look again */
    uint64_t cc_operands[2];  /* of a condition code that translated code has not worked out */
    uint32_t tlb_fills;
    TlbSpace *space; /* the TLB for the current PSW */
    const TlbLimits *limits;
    uint64_t space_stamp;    /* these two are for translated code */
    uint32_t space_distance; /* from the first space, in words */
    FetchWindow window;
    TlbSpace *real_space;
    TlbSpace *virtual_space;
    Machine *machine;
    Storage *storage;
    TodClock *tod;
    ARRAY(uint32_t) breakpoints;
    AddressCompare compare;
    bool is_observed;        /* see ibm/observation.h */
    bool has_altered_area;   /* the observed instruction has stored in the area that PER watches */
    bool has_paused;         /* the last instruction is to be carried on with; see ops/long.c */
    Malfunction malfunction; /* of the last EXCEPTION_PARITY */
    uint8_t lengths[1 << 8]; /* of instructions, by first byte */
    bool ends_block[1 << 8];
    const struct KernelChoice *kernels;
    Runner *runners[1 << 8];
    uint16_t decoded[1 << 16];   /* by first halfword: an InstructionId plus one, or 0 */
    uint16_t four_digits[10000]; /* each number in packed decimal, once translated code needs it */
    uint64_t region_stamps[MOST_REGIONS]; /* of the TLB, when each last checked its pages */
    Tlb tlb;
    TlbLimits no_limits; /* which grant nothing */
};

/* The caller has zeroed the processor and set its surroundings. */
void cpu_init(Cpu *cpu, const Model *model);
void cpu_walk_state(Cpu *cpu, StateWalk *walk);
void cpu_exchange(Cpu *seat, Cpu *spare);

/* Stops it and clears its interruptions. A reset also sets up control registers, timers, prefix. */
void cpu_halt(Cpu *cpu);
void cpu_reset(Cpu *cpu);
void cpu_restart(Cpu *cpu);
void cpu_store_status(Cpu *cpu);

/* Stores the floating-point, general and any control registers, from an absolute address on. */
void cpu_save_registers(Cpu *cpu, uint32_t address);

void cpu_set_prefix(Cpu *cpu, uint32_t prefix);
void cpu_set_prefix_trigger(Cpu *cpu, bool alternate);
void cpu_connect_channels(Cpu *cpu, uint32_t channel_set);

uint64_t cpu_psw(const Cpu *cpu);
void cpu_load_psw(Cpu *cpu, uint64_t psw);

/* To be called after a change to the system mask or the key of the PSW. */
void cpu_psw_changed(Cpu *cpu);
void cpu_set_control_register(Cpu *cpu, uint32_t number, uint32_t value);
void cpu_set_storage_key(Cpu *cpu, uint32_t real, uint8_t key);

/* Withdraws from the TLB what it knew of one block of storage, or of translation. */
void cpu_revoke_block(Cpu *cpu, uint32_t real, Reach reach);
void cpu_forget_table_entries(Cpu *cpu, uint32_t real, uint32_t length);

bool cpu_has_breakpoint(const Cpu *cpu, uint32_t address);

static inline bool cpu_has(const Cpu *cpu, Feature feature)
{
    return (cpu->features & feature) != 0;
}

static inline bool cpu_in_ec_mode(const Cpu *cpu)
{
    return (cpu->psw.states & PSW_MODE) && cpu_has(cpu, FEATURE_TRANSLATION);
}

/* System/360 keeps length code 0 for faults in data addresses ("Location Determination"). */
static inline uint32_t cpu_length_for_invalid_psw(const Cpu *cpu)
{
    return cpu_has(cpu, FEATURE_S370 | FEATURE_NSSC) ? 0 : 4;
}

static inline bool cpu_in_ascii_mode(const Cpu *cpu)
{
    return (cpu->psw.states & PSW_MODE) && cpu_has(cpu, FEATURE_ASCII_MODE);
}

static inline bool cpu_is_translating(const Cpu *cpu)
{
    return cpu->space == cpu->virtual_space;
}

static inline bool cpu_is_recording(const Cpu *cpu)
{
    return cpu->cr[9] >> 28 && (cpu->psw.system_mask & MASK_PROGRAM_EVENTS) && cpu_in_ec_mode(cpu);
}

/* Whether no instruction may store at this logical address, whatever its key. */
static inline bool cpu_protects_low(const Cpu *cpu, uint32_t address)
{
    return address < PROTECTED_LOW_ADDRESSES && (cpu->cr[0] & CR0_LOW_ADDRESS_PROTECTION) &&
           cpu_has(cpu, FEATURE_EXTENDED_FACILITY);
}

/* Where a real address is in storage. Only System/370 reaches the first 4K through the prefix. */
static inline uint32_t cpu_absolute(const Cpu *cpu, uint32_t real)
{
    if (real >= PREFIX_AREA_SIZE && !cpu_has(cpu, FEATURE_S370))
        return real;
    return storage_swap_prefix(real, cpu->prefix);
}

/* A permanently assigned location. */
static inline uint64_t cpu_read_low(Cpu *cpu, uint32_t location, uint32_t length)
{
    return storage_read_number(cpu->storage, cpu->prefix + location, length);
}

static inline void cpu_write_low(Cpu *cpu, uint32_t location, uint32_t length, uint64_t value)
{
    storage_write_number(cpu->storage, cpu->prefix + location, length, value);
}

/* The address that a base and displacement give, before it is cut to the model's width. */
static inline uint32_t cpu_base_address(const Cpu *cpu, Code code, uint32_t which)
{
    uint32_t base = code_base(code, which);

    return code_displacement(code, which) + (base ? cpu->gr[base] : cpu->base_zero);
}

static inline uint32_t cpu_operand_address(const Cpu *cpu, Code code, uint32_t which)
{
    return cpu_base_address(cpu, code, which) & cpu->address_mask;
}

static inline uint32_t cpu_indexed_sum(const Cpu *cpu, Code code)
{
    uint32_t index = code_r2(code);

    return cpu_base_address(cpu, code, 0) + (index ? cpu->gr[index] : 0);
}

static inline uint32_t cpu_indexed_address(const Cpu *cpu, Code code)
{
    return cpu_indexed_sum(cpu, code) & cpu->address_mask;
}

static inline uint32_t cpu_instruction_length(const Cpu *cpu, Code code)
{
    return cpu->lengths[code_opcode(code)];
}

/* An even register and the next, as one number. */
static inline uint64_t cpu_pair(const Cpu *cpu, uint32_t even)
{
    return (uint64_t)cpu->gr[even] << 32 | cpu->gr[even + 1];
}

static inline void cpu_set_pair(Cpu *cpu, uint32_t even, uint64_t value)
{
    cpu->gr[even] = (uint32_t)(value >> 32);
    cpu->gr[even + 1] = (uint32_t)value;
}

/* NULL if this model has no such instruction. */
static inline const Instruction *cpu_decode(const Cpu *cpu, Code code)
{
    uint32_t entry = cpu->decoded[code >> 48];

    return entry ? &ibm_instructions[entry - 1] : NULL;
}
