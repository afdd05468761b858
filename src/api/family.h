/* What the library needs of each family of machines, and what its files share. */
#pragma once

#include "core/machine.h"
#include "devices/device.h"
#include "ferrite.h"
#include "history/subject.h"

typedef struct FamilyOps {
    /* The devices in order of address; NULL after the last. */
    Device *(*device_at)(const Ferrite *ferrite, size_t index);
    bool (*attach)(Ferrite *ferrite, Device *device, Error *error);
    void (*detach)(Ferrite *ferrite, uint16_t address);
    void (*load)(Ferrite *ferrite, uint16_t device);
    Activity (*activity)(const Ferrite *ferrite);
    void (*reset)(Ferrite *ferrite);
    void (*start)(Ferrite *ferrite, uint64_t psw);
    /* Fills in the registers of a state that is zero. */
    void (*inspect)(const Ferrite *ferrite, FerriteState *state);
    Subject (*subject)(const Ferrite *ferrite);
} FamilyOps;

struct Ferrite {
    const FamilyOps *ops;
    Machine *machine;
    DeviceRoom *room;
    struct IbmSystem *ibm; /* one of these two is NULL */
    struct UnivacSystem *univac;
    FerriteOptions options;
};

/* Each builds the machine of ferrite->options. */
bool api_create_ibm(Ferrite *ferrite, Engine engine, ClockKind clock, Error *error);
bool api_create_univac(Ferrite *ferrite, Engine engine, ClockKind clock, Error *error);
