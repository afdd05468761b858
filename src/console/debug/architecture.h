/* All that the debugger knows of one architecture, beyond TargetOps. */
#pragma once

#include "asm/diagnostics.h"
#include "console/debug/debugger.h"

/* What the next instruction would do to the flow of control. */
typedef struct Transfer {
    enum {
        TRANSFER_OTHER,
        TRANSFER_CALL,
        TRANSFER_RETURN, /* if it branches */
    } kind;
    uint32_t next;   /* the address after it */
    uint32_t target; /* of a call */
    uint32_t link;   /* a call's register */
} Transfer;

typedef struct Architecture {
    Notation notation;
    const char *counter; /* the name of the instruction address */
    unsigned call_radix; /* of the numbers of supervisor calls */

    /* These follow the processor that runs next, or else the selected one. */
    uint32_t (*address)(const Target *target);
    /* A negative number, if there is only one. */
    int (*processor)(const Target *target);
    bool (*locate)(const Target *target, Space space, uint32_t address, uint32_t *absolute);
    uint64_t (*read)(const Target *target, uint32_t absolute);
    bool (*disassemble)(const Target *target, uint32_t address, Disassembly *result);
    Transfer (*transfer)(const Target *target, const SourceMap *source, uint32_t address);
    /* Whether the routine could have come back to here, past arguments that follow its call. */
    bool (*may_have_returned)(const Target *target, const Transfer *call);

    /* Breakpoints are counted: each one that is set must be lifted. */
    void (*set_breakpoint)(Target *target, uint32_t address, bool is_on);
    void (*set_watchpoint)(Target *target, Span span, bool is_on);

    void (*interpret)(const Target *target, char type, const uint64_t *units, uint32_t count,
                      Buffer *text);
    /* Describes an interruption or a CCW. */
    void (*describe)(const Target *target, const Happening *happening, Buffer *text);
    /* As `ferrite asm` would for loading. `origin` may be NULL. */
    void (*assemble)(const Target *target, const char *path, const uint32_t *origin, SourceMap *map,
                     Diagnostics *diagnostics);
} Architecture;

extern const Architecture ibm_architecture;
extern const Architecture univac_architecture;
