#include "ibm/machine_check.h"

#include "core/bytes.h"
#include "ibm/interruption.h"
#include "ibm/system.h"

#define HARD (CHECK_SYSTEM_DAMAGE | CHECK_PROCESSING_DAMAGE)
#define EXTERNAL_DAMAGE (CHECK_TIMER_DAMAGE | CHECK_CLOCK_DAMAGE | CHECK_EXTERNAL_DAMAGE)
#define SUBCLASSES (HARD | EXTERNAL_DAMAGE | CHECK_RECOVERY | CHECK_CONFIGURATION | CHECK_WARNING)
#define STORAGE_ERRORS (CHECK_STORAGE_ERROR | CHECK_STORAGE_CORRECTED | CHECK_KEY_ERROR)
#define DELAYED CHECK_BIT(15)
#define LOGOUT_VALID CHECK_BIT(30)

/* Bits 20 to 23, 25, 27 to 29 and 31: the PSW, the region code, the registers and storage. */
#define ALWAYS_VALID UINT32_C(0x00000F5D)

/* Control register 14. */
#define HARD_STOP CHECK_BIT(0)
#define SYNCHRONOUS_EXTENDED_LOGOUT CHECK_BIT(1)
#define RECOVERY_MASK CHECK_BIT(4)
#define CONFIGURATION_MASK CHECK_BIT(5)
#define EXTERNAL_DAMAGE_MASK CHECK_BIT(6)
#define WARNING_MASK CHECK_BIT(7)
#define ASYNCHRONOUS_EXTENDED_LOGOUT CHECK_BIT(8)
#define ASYNCHRONOUS_FIXED_LOGOUT CHECK_BIT(9)

enum {
    LOCATION_NEW_PSW = 112,
    LOCATION_SCAN_OUT = 128,
    LOCATION_SCANNED_REGISTERS = 160,
    LOCATION_CODE = 232,
    LOCATION_FAILING_ADDRESS = 248,
    LOCATION_REGION_CODE = 252,
    LOCATION_FIXED_LOGOUT = 256,
    FIXED_LOGOUT_SIZE = 96,
    SCAN_OUT_HEAD_SIZE = LOCATION_SCANNED_REGISTERS - LOCATION_SCAN_OUT,
};

typedef enum Region {
    REGION_PROCESSOR = 1,
    REGION_STORAGE,
    REGION_CHANNELS,
} Region;

static uint32_t enabled_subclasses(const Cpu *cpu)
{
    uint32_t masks = cpu->cr[14];

    if (!(cpu->psw.states & PSW_MACHINE_CHECK))
        return 0;
    if (!cpu_has(cpu, FEATURE_S370))
        return SUBCLASSES;
    return HARD | (masks & RECOVERY_MASK ? CHECK_RECOVERY : 0) |
           (masks & CONFIGURATION_MASK ? CHECK_CONFIGURATION : 0) |
           (masks & EXTERNAL_DAMAGE_MASK ? EXTERNAL_DAMAGE : 0) |
           (masks & WARNING_MASK ? CHECK_WARNING : 0);
}

uint32_t machine_check_due(const Cpu *cpu)
{
    return cpu->checks.pending & enabled_subclasses(cpu);
}

static bool stops_when_masked(const Cpu *cpu)
{
    return cpu_has(cpu, FEATURE_S370) && (cpu->cr[14] & HARD_STOP);
}

bool machine_check_would_intervene(const Cpu *cpu)
{
    return (cpu->psw.states & PSW_MACHINE_CHECK) || stops_when_masked(cpu) ||
           cpu_has(cpu, FEATURE_NSSC);
}

void machine_check_stop(Cpu *cpu, const char *cause)
{
    cpu->state = CPU_CHECK_STOPPED;
    FOR_EACH_CPU (other, &ibm_system_of(cpu)->processors)
        if (other != cpu)
            other->requests.malfunction_alerts |= (uint8_t)(1U << cpu->address);
    clock_end_slice(&cpu->machine->clock);
    outside_notice(&cpu->machine->outside,
                   "CPU %u is in the check-stop state: %s; only a reset or a load ends it",
                   cpu->address, cause);
}

/* What a logout holds is the model's affair. docs/machine-checks.md gives ours. */
static void log_out(Cpu *cpu, uint32_t real, uint32_t size)
{
    const uint64_t record[] = {
        cpu_psw(cpu),
        (uint64_t)cpu->checks.pending << 32 | cpu->checks.failing_address,
        cpu->id,
        clock_ticks(&cpu->machine->clock),
    };

    for (uint32_t i = 0; i < size / 8; i++)
        storage_write_number(cpu->storage, cpu_absolute(cpu, real + 8 * i), 8,
                             i < COUNT_OF(record) ? record[i] : 0);
}

/* Returns its length. STORE CPU ID has told the program the most that this can be. */
static uint32_t log_out_extended(Cpu *cpu)
{
    uint32_t real = cpu->cr[15] & ADDRESS_MASK & ~7U;
    uint32_t size = MIN((uint32_t)cpu->id & 0xFFF8, EXTENDED_LOGOUT_SIZE);

    if (!storage_contains(cpu->storage, real, size))
        return 0;
    log_out(cpu, real, size);
    return size;
}

/* A condition that cannot interrupt yet is logged at once, where the program allows that. */
static void hold_masked(Cpu *cpu, uint32_t subclasses)
{
    cpu->checks.delayed |= subclasses;
    if (cpu->cr[14] & ASYNCHRONOUS_FIXED_LOGOUT)
        log_out(cpu, LOCATION_FIXED_LOGOUT, FIXED_LOGOUT_SIZE);
    if ((cpu->cr[14] & ASYNCHRONOUS_EXTENDED_LOGOUT) && (cpu->psw.states & PSW_MACHINE_CHECK))
        log_out_extended(cpu);
}

void machine_check_raise(Cpu *cpu, Malfunction malfunction)
{
    uint32_t masked = malfunction.conditions & SUBCLASSES & ~enabled_subclasses(cpu);

    if (cpu->state == CPU_CHECK_STOPPED || (masked && !cpu_has(cpu, FEATURE_S370)))
        return;
    if ((masked & HARD) && stops_when_masked(cpu)) {
        machine_check_stop(cpu, "a hard machine check with PSW bit 13 off");
        return;
    }
    cpu->checks.pending |= malfunction.conditions;
    if (malfunction.conditions & CHECK_HAS_ADDRESS)
        cpu->checks.failing_address = malfunction.address;
    if (masked)
        hold_masked(cpu, masked);
    clock_end_slice(&cpu->machine->clock);
}

/* The particulars of a storage error go with the subclass that reports it. */
static uint32_t conditions_to_report(const Cpu *cpu)
{
    uint32_t due = machine_check_due(cpu);
    uint32_t particulars = 0;

    if (due & HARD)
        particulars |= CHECK_BACKED_UP | CHECK_STORAGE_ERROR | CHECK_KEY_ERROR;
    if (due & CHECK_TIMER_DAMAGE)
        particulars |= CHECK_STORAGE_ERROR;
    if (due & CHECK_RECOVERY)
        particulars |= CHECK_STORAGE_CORRECTED;
    if (cpu->checks.pending & particulars & STORAGE_ERRORS)
        particulars |= CHECK_HAS_ADDRESS;
    return due | (cpu->checks.pending & particulars);
}

static Region region_of(uint32_t conditions)
{
    if (conditions & STORAGE_ERRORS)
        return REGION_STORAGE;
    return conditions & CHECK_EXTERNAL_DAMAGE ? REGION_CHANNELS : REGION_PROCESSOR;
}

static void store_information(Cpu *cpu, uint32_t conditions)
{
    uint32_t may_log = SYNCHRONOUS_EXTENDED_LOGOUT | ASYNCHRONOUS_EXTENDED_LOGOUT;
    uint32_t logged = cpu->cr[14] & may_log ? log_out_extended(cpu) : 0;
    uint32_t code = conditions | ALWAYS_VALID | (logged ? LOGOUT_VALID : 0) |
                    (conditions & cpu->checks.delayed ? DELAYED : 0);

    log_out(cpu, LOCATION_FIXED_LOGOUT, FIXED_LOGOUT_SIZE);
    cpu_save_registers(cpu, cpu->prefix + LOCATION_SAVED_REGISTERS);
    if (conditions & CHECK_HAS_ADDRESS)
        cpu_write_low(cpu, LOCATION_FAILING_ADDRESS, 4, cpu->checks.failing_address);
    cpu_write_low(cpu, LOCATION_REGION_CODE, 4, region_of(conditions));
    cpu_write_low(cpu, LOCATION_CODE, 8, (uint64_t)code << 32 | logged);
}

static void scan_out(Cpu *cpu)
{
    log_out(cpu, LOCATION_SCAN_OUT, SCAN_OUT_HEAD_SIZE);
    cpu_save_registers(cpu, cpu->prefix + LOCATION_SCANNED_REGISTERS);
    if (cpu_has(cpu, FEATURE_MULTISYSTEM))
        direct_send_signals(cpu, SIGNAL_MALFUNCTION);
}

void machine_check_take(Cpu *cpu)
{
    MachineChecks *checks = &cpu->checks;
    uint32_t conditions = conditions_to_report(cpu);

    if (cpu_has(cpu, FEATURE_S370))
        store_information(cpu, conditions);
    else
        scan_out(cpu);
    checks->pending &= ~conditions;
    checks->delayed &= ~conditions;
    if (stops_when_masked(cpu) &&
        (storage_marks(cpu->storage, cpu->prefix + LOCATION_NEW_PSW, 8) & WATCH_FLAW))
        machine_check_stop(cpu, "the machine-check new PSW has a storage error");
    else
        interrupt_machine_check(cpu);
}
