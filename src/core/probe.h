/* What a debugger can hear of a running machine. Hearing it changes nothing in the machine. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef enum HappeningKind {
    /* Interruptions, with their code and the address that the program would go on from. */
    HAPPENING_PROGRAM,
    HAPPENING_CALL,
    HAPPENING_EXTERNAL,
    HAPPENING_IO_INTERRUPTION,
    HAPPENING_MACHINE_CHECK,
    HAPPENING_RESTART,

    /* The code of these three is a device's address, or NO_DEVICE for a supervisor's service. */
    HAPPENING_START_IO,
    HAPPENING_CCW,    /* has been fetched from the address; the data is its words */
    HAPPENING_STATUS, /* the data */

    HAPPENING_CHANGE, /* of watched storage, at the address; the code is the length */

    /* While these are wanted, a slice has one instruction, and they come before and after it. */
    HAPPENING_FETCH,
    HAPPENING_EXECUTED, /* the code is zero if it was not begun */
} HappeningKind;

enum {
    ANY_INTERRUPTION = (1 << HAPPENING_START_IO) - 1,
    NO_DEVICE = 1 << 16,
};

typedef struct Happening {
    HappeningKind kind;
    uint32_t code;
    uint32_t address;
    uint64_t data[2];
} Happening;

typedef struct Probe {
    unsigned wanted; /* a bit for each kind */
    void (*hear)(void *context, const Happening *happening);
    void *context;
} Probe;

static inline bool probe_wants(const Probe *probe, HappeningKind kind)
{
    return __builtin_expect(probe->wanted >> kind & 1, 0);
}

/* The arguments after the kind are the other fields of a Happening. */
#define PROBE(probe, what, ...)                                                       \
    (probe_wants(probe, what)                                                         \
         ? (probe)->hear((probe)->context, &(Happening){.kind = (what), __VA_ARGS__}) \
         : (void)0)
