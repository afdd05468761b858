/* A whole UNIVAC 1100/80, and the controls of its operator. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/error.h"
#include "core/machine.h"
#include "devices/device.h"
#include "univac/cpu.h"
#include "univac/io/io.h"
#include "univac/storage.h"

enum {
    MOST_UNIVAC_CPUS = 4,
    USUAL_WORDS = 524288,
    STORAGE_GRANULE = 512, /* of sizes and placements */
};

typedef struct UnivacOptions {
    Engine engine;
    ClockKind clock;
    uint32_t cpus;             /* a bit for each one in the application; 0 for CPU 0 alone */
    uint32_t storage_size;     /* words; 0 for the usual number */
    uint32_t storage_first;    /* the address of the first */
    uint32_t module_select;    /* the MSR as an address: a multiple of 0200000, within storage */
    uint32_t serial_number;    /* for SPID */
    uint32_t recovery_seconds; /* of the auto-recovery timer; 0 for none */
    Word system_status[2];     /* for SSS */
    UnivacIoOptions io;
} UnivacOptions;

/* What an interrupt would have told the Executive, and more. */
typedef struct UnivacFault {
    UnivacInterrupt interrupt;
    Word status;
    uint32_t address; /* of the instruction, or of its EX */
    Word code;        /* the instruction, after any EX; 0 if it could not be fetched */
} UnivacFault;

/*
 * An Executive on the host. It gets the internal interrupts in place of the interrupt sequence,
 * with P at the return address, and may change anything. There are then no external interrupts.
 */
typedef struct UnivacExecutive {
    void *context;
    void (*serve)(void *context, UnivacCpu *cpu, const UnivacFault *fault);
} UnivacExecutive;

/* Gives an internal interrupt to the Executive on the host, or else to the one in storage. */
void univac_fault(UnivacCpu *cpu, const UnivacFault *fault);

/* What translated code keeps in a form of its own: see univac/translator/unit.h. */
typedef struct Tally {
    int64_t counter;
    Word minuend;
    int64_t difference;
} Tally;

/* One block of address space, so that translated code reaches all of it from one register. */
typedef struct UnivacSystem {
    Machine machine;
    DeviceRoom room;
    UnivacIo *io;
    UnivacExecutive executive;
    UnivacOptions options;
    UnivacCpu cpus[MOST_UNIVAC_CPUS];

    bool is_held;      /* by the operator's stop */
    uint32_t turn;     /* the processor that is executing */
    uint64_t turn_end; /* a tick */
    uint32_t module_select;
    uint32_t jump_keys; /* bit n for key n */
    uint32_t stop_keys; /* as in the a field */

    bool clocks_run;
    uint32_t dayclock_cpu; /* the selected one */
    uint64_t dayclock_cycle;
    bool dayclock_is_due;
    Event dayclock_event;

    uint16_t load_device;
    uint32_t load_cpu;
    bool next_load_path;
    Event recovery_event;

    /* Not state. */
    struct UnivacTranslator *translator; /* NULL when only the interpreter runs */
    Error engine_fallback;               /* why, if that is not what was asked for; else empty */
    Tally tally;
    ARRAY(uint32_t) breakpoints;
    bool passing_breakpoint;
    uint8_t operations[FJA_COUNT];
    UnivacStorage storage;
} UnivacSystem;

static inline UnivacOperation univac_operation(const UnivacSystem *system, Word code)
{
    return system->operations[field_fja(code)];
}

/*
 * A stopped machine with no devices. Each processor has all designators clear, and BDR0 over the
 * first 262,144 words from the module select register on. machine_destroy releases it.
 */
UnivacSystem *univac_create(const UnivacOptions *given, Error *error);

/* The operator's keys. Their effects unfold in machine_run. */
void univac_stop(UnivacSystem *system);
/* Undoes univac_stop. If no processor is then running or loading, this one starts. */
void univac_start(UnivacSystem *system, uint32_t cpu);
void univac_master_clear(UnivacSystem *system, bool clear_storage);
void univac_load(UnivacSystem *system, uint16_t device, uint32_t cpu, bool clear_storage);

/* What RAT does. When the auto-recovery timer runs out, the system is loaded again. */
void univac_restart_recovery(UnivacSystem *system);

/* What the processors are doing now, without taking any interrupt. */
Activity univac_activity(const UnivacSystem *system);

/* The processor that the next slice belongs to. */
uint32_t univac_next_turn(const UnivacSystem *system);

/* The machine stops, with STOP_BREAKPOINT, before an instruction at this value of P. */
void univac_add_breakpoint(UnivacSystem *system, uint32_t address);
bool univac_has_breakpoint(const UnivacSystem *system, uint32_t address);
bool univac_remove_breakpoint(UnivacSystem *system, uint32_t address);

/* It stops, with STOP_WATCHPOINT, after anything changes the word at this absolute address. */
void univac_set_watchpoint(UnivacSystem *system, uint32_t address, bool is_on);
