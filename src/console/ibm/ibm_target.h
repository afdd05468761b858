/* System/360 and System/370 at the console. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "console/command.h"
#include "console/target.h"
#include "ibm/system.h"

typedef struct IbmTarget {
    Target target;
    IbmSystem *system;
    const Model *model;
    bool compare_has_breakpoint; /* of its own */
} IbmTarget;

Target *ibm_target_create(const IbmOptions *options, Error *error);

static inline IbmTarget *as_ibm(const Target *target)
{
    return (IbmTarget *)target;
}

/* names.c: what `set` and `show` take. */
bool ibm_set_named(Target *target, const char *name, const char *value, bool apply, Error *error);
bool ibm_show_named(const Target *target, const char *name, Buffer *text, Error *error);

/* access.c: storage as the operator reaches it. Reading records no reference. */
bool parse_address(const char *text, uint32_t *address, Error *error);
bool parse_bytes(const char *digits, Buffer *bytes, Error *error);

/* ADDR, ADDR.LENGTH, ADDR:LENGTH or FIRST-LAST. With ADDR alone, the length is zero. */
bool parse_span(const char *text, Span *span, Error *error);
bool ibm_check_span(const IbmTarget *ibm, Span span, Error *error);

/* The absolute address of a byte that exists, from its virtual or real one. */
bool ibm_locate(const IbmTarget *ibm, uint32_t address, bool is_virtual, uint32_t *real,
                Error *error);

/* Appends the address, bytes and text of an instruction. Returns its length, or 0 if it has none.
 */
uint32_t ibm_list_instruction(const IbmTarget *ibm, uint32_t address, bool is_virtual, Buffer *text,
                              Error *error);
void append_hex(Buffer *text, const uint8_t *bytes, size_t count);

/* processor_commands.c and storage_commands.c. */
extern const Command ibm_commands[];
bool ibm_run_real(Call *call);
bool ibm_run_virtual(Call *call);
bool ibm_run_disassemble(Call *call);
bool ibm_run_loadcore(Call *call);
bool ibm_run_savecore(Call *call);

/* panel_commands.c */
typedef struct Lights {
    bool system, manual, wait, test, load, check_stop, alternate_prefix;
} Lights;

Lights ibm_lights(const Cpu *cpu);
bool ibm_require(Call *call, uint32_t feature, const char *what);
bool ibm_parse_prefix(const IbmTarget *ibm, const char *text, uint32_t *prefix, Error *error);
bool ibm_run_cpu(Call *call);
bool ibm_run_rate(Call *call);
bool ibm_run_timer(Call *call);
bool ibm_run_set_ic(Call *call);
bool ibm_run_clock(Call *call);
bool ibm_run_prefix(Call *call);
bool ibm_run_compare(Call *call);
bool ibm_run_lights(Call *call);

/* signal_commands.c */
bool ibm_run_inject(Call *call);
bool ibm_run_signal(Call *call);
bool ibm_run_direct(Call *call);

/* nssc_commands.c */
bool ibm_run_panel(Call *call);
