/* The library's side of the System/360 family and the NSSC-II. */
#include <string.h>

#include "api/family.h"
#include "ibm/subject.h"
#include "nssc/nssc.h"

static Device *device_at(const Ferrite *ferrite, size_t index)
{
    return ibm_device_at(ferrite->ibm, index);
}

static bool attach(Ferrite *ferrite, Device *device, Error *error)
{
    return ibm_attach(ferrite->ibm, device, error);
}

static void detach(Ferrite *ferrite, uint16_t address)
{
    ibm_detach(ferrite->ibm, address);
}

static void load(Ferrite *ferrite, uint16_t device)
{
    ibm_load(ferrite->ibm, device, false);
}

static Activity activity(const Ferrite *ferrite)
{
    return ibm_activity(ferrite->ibm);
}

static void reset(Ferrite *ferrite)
{
    ibm_reset(ferrite->ibm, false);
}

static void start(Ferrite *ferrite, uint64_t psw)
{
    ibm_set_psw(ferrite->ibm, psw);
    ibm_start(ferrite->ibm);
}

static void inspect(const Ferrite *ferrite, FerriteState *state)
{
    const IbmSystem *system = ferrite->ibm;

    state->psw = ibm_psw(system);
    memcpy(state->general, system->cpu.gr, sizeof state->general);
    memcpy(state->control, system->cpu.cr, sizeof state->control);
    memcpy(state->floating, system->cpu.fpr, sizeof state->floating);
}

static Subject subject(const Ferrite *ferrite)
{
    return ibm_subject(ferrite->ibm);
}

static const FamilyOps ibm_ops = {device_at, attach, detach,  load,   activity,
                                  reset,     start,  inspect, subject};

bool api_create_ibm(Ferrite *ferrite, Engine engine, ClockKind clock, Error *error)
{
    const char *name = ferrite->options.machine ? ferrite->options.machine : "s370";
    IbmOptions options = {
        .model = ibm_model_named(name),
        .storage_size = ferrite->options.storage_size,
        .engine = engine,
        .clock = clock,
    };

    if (!options.model)
        return error_set(error, "there is no machine '%s'", name);
    if (!options.storage_size)
        options.storage_size = ibm_model_address_space(options.model);
    ferrite->ibm = ibm_create(&options, error);
    if (!ferrite->ibm)
        return false;
    ferrite->ops = &ibm_ops;
    ferrite->machine = &ferrite->ibm->machine;
    ferrite->room = &ferrite->ibm->room;
    return true;
}

bool ferrite_read(const Ferrite *ferrite, uint32_t address, void *bytes, uint32_t count)
{
    bool exists = ferrite->ibm && storage_contains(&ferrite->ibm->storage, address, count);

    if (exists && count)
        memcpy(bytes, ferrite->ibm->storage.bytes + address, count);
    return exists;
}

bool ferrite_write(Ferrite *ferrite, uint32_t address, const void *bytes, uint32_t count)
{
    bool exists = ferrite->ibm && storage_contains(&ferrite->ibm->storage, address, count);

    if (exists && count)
        storage_write(&ferrite->ibm->storage, address, bytes, count);
    return exists;
}

/* NULL unless the machine has such a place for a device. */
static Nssc *nssc_with_port(const Ferrite *ferrite, uint16_t device)
{
    return ferrite->ibm && device < PORT_COUNT ? ferrite->ibm->nssc : NULL;
}

bool ferrite_nssc_connect(Ferrite *ferrite, uint16_t device, FerriteDirect *direct, void *context)
{
    Nssc *nssc = nssc_with_port(ferrite, device);

    if (nssc) {
        nssc->ports[device].handler = direct;
        nssc->ports[device].context = context;
    }
    return nssc != NULL;
}

bool ferrite_nssc_interrupt(Ferrite *ferrite, uint16_t device, unsigned function)
{
    Nssc *nssc = function >= 1 && function <= 15 ? nssc_with_port(ferrite, device) : NULL;

    if (nssc)
        channel_interrupt(nssc, device, function);
    return nssc != NULL;
}

size_t ferrite_nssc_buffered(Ferrite *ferrite, uint16_t device, FerriteDirection direction,
                             uint16_t *words, size_t count)
{
    Nssc *nssc = nssc_with_port(ferrite, device);

    return nssc ? channel_buffered(nssc, device, (Burst){direction == FERRITE_INPUT, words, count})
                : 0;
}

size_t ferrite_nssc_dma(Ferrite *ferrite, uint32_t address, FerriteDirection direction,
                        uint16_t *words, size_t count)
{
    Nssc *nssc = ferrite->ibm ? ferrite->ibm->nssc : NULL;

    return nssc ? channel_dma(nssc, address, (Burst){direction == FERRITE_INPUT, words, count}) : 0;
}
