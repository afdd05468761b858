/* Malfunctions that the operator injects, at once or when the machine has come so far. */
#pragma once

#include "core/error.h"
#include "core/memory.h"
#include "core/state.h"
#include "ibm/storage.h"

#define NO_PLACE UINT32_MAX

enum {
    MOST_WAITING_FAULTS = 4096
};

typedef enum FaultPlace {
    FAULT_IN_PROCESSOR,
    FAULT_IN_STORAGE,
    FAULT_IN_CHANNEL,
} FaultPlace;

typedef struct FaultKind {
    const char *names;
    FaultPlace place;
    uint32_t conditions; /* of a machine check, or the channel status */
    WatchKind mark;      /* what it leaves in storage when it is given an address */
} FaultKind;

/* State files name a kind by its index. */
extern const FaultKind fault_kinds[];
extern const size_t fault_kind_count;

typedef struct Injection {
    uint64_t due;   /* a value of Machine.instructions */
    uint32_t place; /* an absolute address or a device's, or NO_PLACE */
    uint16_t kind;
    uint16_t cpu;
} Injection;

/* Those that are still to come, in order. */
typedef ARRAY(Injection) Injections;

struct IbmSystem;

bool faults_inject(struct IbmSystem *system, Injection fault, Error *error);

/* Puts one of WATCH_ERRORS on an absolute address that exists. */
void faults_spoil_storage(struct IbmSystem *system, uint32_t address, WatchKind mark);
void faults_raise_due(struct IbmSystem *system);
void faults_walk_state(struct IbmSystem *system, StateWalk *walk);
