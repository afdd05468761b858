/*
 * Machine checks: "Machine-Check Interruption" in the System/360 Principles of Operation, and
 * "Machine-Check Handling" in that of System/370. A condition is written as its bits of the
 * System/370 interruption code. System/360 has one kind, which any of them stands for.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Bit `number` of the first word of the interruption code. */
#define CHECK_BIT(number) (UINT32_C(0x80000000) >> (number))

#define CHECK_SYSTEM_DAMAGE CHECK_BIT(0)
#define CHECK_PROCESSING_DAMAGE CHECK_BIT(1)
#define CHECK_RECOVERY CHECK_BIT(2)
#define CHECK_TIMER_DAMAGE CHECK_BIT(3)
#define CHECK_CLOCK_DAMAGE CHECK_BIT(4)
#define CHECK_EXTERNAL_DAMAGE CHECK_BIT(5)
#define CHECK_CONFIGURATION CHECK_BIT(7)
#define CHECK_WARNING CHECK_BIT(8)
#define CHECK_BACKED_UP CHECK_BIT(14)
#define CHECK_STORAGE_ERROR CHECK_BIT(16)
#define CHECK_STORAGE_CORRECTED CHECK_BIT(17)
#define CHECK_KEY_ERROR CHECK_BIT(18)
#define CHECK_HAS_ADDRESS CHECK_BIT(24)

enum {
    EXTENDED_LOGOUT_SIZE = 64
};

typedef struct MachineChecks {
    uint32_t pending;
    uint32_t delayed; /* the subclasses among them that were masked when they arose */
    uint32_t failing_address;
} MachineChecks;

typedef struct Malfunction {
    uint32_t conditions;
    uint32_t address; /* absolute; with CHECK_HAS_ADDRESS */
} Malfunction;

struct Cpu;

/* Makes it pending, ignores it or stops the processor, as the masks say. */
void machine_check_raise(struct Cpu *cpu, Malfunction malfunction);

/* Whether a hard machine check would end the current instruction, rather than let it go on. */
bool machine_check_would_intervene(const struct Cpu *cpu);

/* The subclasses that are pending and allowed. */
uint32_t machine_check_due(const struct Cpu *cpu);
void machine_check_take(struct Cpu *cpu);

/* Puts the processor in the check-stop state, and tells the operator and the other processors. */
void machine_check_stop(struct Cpu *cpu, const char *cause);
