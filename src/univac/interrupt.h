/* Interrupts (section 7). */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "univac/word.h"

/* Each is its fixed address, relative to the module select register. */
typedef enum UnivacInterrupt {
    INTERRUPT_NONE,
    INSTRUCTION_PAUSED, /* no interrupt either: see Repeat in univac/cpu.h */
    INTERRUPT_EVEN_IOU_ERROR = 0202,
    INTERRUPT_ODD_IOU_ERROR = 0203,
    INTERRUPT_IO_NORMAL = 0204,
    INTERRUPT_IO_TABLED = 0205,
    INTERRUPT_IO_MACHINE_CHECK = 0206,
    INTERRUPT_QUANTUM_TIMER = 0210,
    INTERRUPT_REAL_TIME_CLOCK = 0211,
    INTERRUPT_DAYCLOCK = 0217,
    INTERRUPT_STORAGE_CHECK = 0220,
    INTERRUPT_INVALID = 0221,
    INTERRUPT_REQUEST = 0222,
    INTERRUPT_GUARD_MODE = 0223,
    INTERRUPT_TEST_AND_SET = 0224,
    INTERRUPT_UNDERFLOW = 0225,
    INTERRUPT_OVERFLOW = 0226,
    INTERRUPT_DIVIDE_CHECK = 0227,
    INTERRUPT_ADDRESSING = 0230,
    INTERRUPT_BREAKPOINT = 0231,
    INTERRUPT_INTERPROCESSOR = 0232,
    INTERRUPT_POWER_CHECK = 0233,
    INTERRUPT_DELAYED_STORAGE_CHECK = 0234,
    INTERRUPT_JUMP_HISTORY = 0235,
    INTERRUPT_EMULATION = 0236,
} UnivacInterrupt;

enum {
    FIRST_INTERRUPT = 0200,
    INTERRUPT_COUNT = 040,
};

/* Returns from the calling function if `call` meets a fault. */
#define ATTEMPT(call)                   \
    do {                                \
        UnivacInterrupt fault = (call); \
        if (fault)                      \
            return fault;               \
    } while (0)

/* The status of a guard mode interrupt (Figure 7-1). Bits 34-33 name the protected bank. */
#define GUARD_WRITE_PROTECTION WORD_BIT(35)
#define GUARD_LIMITS WORD_BIT(32)
#define GUARD_DISABLED_STORAGE WORD_BIT(31)
#define GUARD_LOCKOUT WORD_BIT(29)
#define GUARD_REGISTER WORD_BIT(28)
#define GUARD_PRIVILEGE WORD_BIT(27)

/* That of an addressing exception (Figure 7-2). The new index is in 29-18, the old in 11-0. */
#define ADDRESSING_ENTRY_POINT WORD_BIT(34)
#define ADDRESSING_EXECUTIVE_TABLE WORD_BIT(33)
#define ADDRESSING_RESIDENCY WORD_BIT(32)
#define ADDRESSING_COUNT_OVERFLOW WORD_BIT(31)
#define ADDRESSING_TABLE_LENGTH WORD_BIT(30)
#define ADDRESSING_COUNT_UNDERFLOW WORD_BIT(13)
#define ADDRESSING_COUNT_ZERO WORD_BIT(12)

/* That of an immediate storage check (Figure 7-5), beside the absolute address. */
#define CHECK_AT_ENTRANCE WORD_BIT(35)
#define CHECK_NOT_AVAILABLE WORD_BIT(29)
#define CHECK_ON_FETCH WORD_BIT(25)

typedef struct UnivacCpu UnivacCpu;

/* The interrupt sequence, now. The processor's P is the return address. */
void univac_interrupt(UnivacCpu *cpu, UnivacInterrupt interrupt, Word status);

/* Asks for an interrupt, which is taken between instructions when its priority and D3 allow. */
void univac_request(UnivacCpu *cpu, UnivacInterrupt interrupt, Word status);

/* Whether a halted processor has a request that would start it. */
bool univac_is_called(const UnivacCpu *cpu);

/* Takes the request of highest priority that is allowed, if there is one. */
bool univac_take_request(UnivacCpu *cpu);
