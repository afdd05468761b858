/* The library's side of the 1100/80. */
#include <string.h>

#include "api/family.h"
#include "univac/partition.h"
#include "univac/subject.h"

static Device *device_at(const Ferrite *ferrite, size_t index)
{
    return univac_io_device_at(ferrite->univac->io, index);
}

static bool attach(Ferrite *ferrite, Device *device, Error *error)
{
    return univac_io_attach(ferrite->univac->io, device, error);
}

static void detach(Ferrite *ferrite, uint16_t address)
{
    univac_io_detach(ferrite->univac->io, address);
}

static void load(Ferrite *ferrite, uint16_t device)
{
    univac_load(ferrite->univac, device, 0, false);
}

static Activity activity(const Ferrite *ferrite)
{
    return univac_activity(ferrite->univac);
}

static void reset(Ferrite *ferrite)
{
    univac_master_clear(ferrite->univac, false);
}

static void start(Ferrite *ferrite, uint64_t psw)
{
    bool is_absolute = psw & WORD_SIGN;

    univac_set_p(ferrite->univac->cpus, (uint32_t)psw & (is_absolute ? ABSOLUTE_MASK : HALF_MASK),
                 is_absolute);
    univac_start(ferrite->univac, 0);
}

static void inspect(const Ferrite *ferrite, FerriteState *state)
{
    const UnivacCpu *cpu = ferrite->univac->cpus;

    state->psw = cpu->p | (cpu->is_absolute ? WORD_SIGN : 0);
}

static Subject subject(const Ferrite *ferrite)
{
    return univac_subject(ferrite->univac);
}

static const FamilyOps univac_ops = {device_at, attach, detach,  load,   activity,
                                     reset,     start,  inspect, subject};

bool api_create_univac(Ferrite *ferrite, Engine engine, ClockKind clock, Error *error)
{
    UnivacPlan plan = {.options = {.engine = engine,
                                   .clock = clock,
                                   .storage_size = ferrite->options.storage_size}};
    UnivacOptions options;

    ferrite->univac =
        univac_partition(&plan, &options, error) ? univac_create(&options, error) : NULL;
    if (!ferrite->univac)
        return false;
    ferrite->ops = &univac_ops;
    ferrite->machine = &ferrite->univac->machine;
    ferrite->room = &ferrite->univac->room;
    return true;
}

static bool has_words(const Ferrite *ferrite, uint32_t address, uint32_t count)
{
    return ferrite->univac && (uint64_t)address + count <= ferrite->univac->storage.size;
}

bool ferrite_u1100_read(const Ferrite *ferrite, uint32_t address, uint64_t *words, uint32_t count)
{
    bool exists = has_words(ferrite, address, count);

    if (exists && count)
        memcpy(words, ferrite->univac->storage.words + address, count * sizeof *words);
    return exists;
}

bool ferrite_u1100_write(Ferrite *ferrite, uint32_t address, const uint64_t *words, uint32_t count)
{
    bool exists = has_words(ferrite, address, count);

    for (uint32_t i = 0; exists && i < count; i++)
        univac_write(&ferrite->univac->storage, address + i, words[i] & WORD_MASK);
    return exists;
}

bool ferrite_u1100_get_registers(Ferrite *ferrite, FerriteU1100Registers *registers)
{
    if (!ferrite->univac)
        return false;
    for (uint32_t i = 0; i < GRS_SIZE; i++)
        registers->stack[i] = univac_register(ferrite->univac->cpus, i);
    registers->designators = ferrite->univac->cpus->d;
    return true;
}

bool ferrite_u1100_set_registers(Ferrite *ferrite, const FerriteU1100Registers *registers)
{
    if (!ferrite->univac)
        return false;
    for (uint32_t i = 0; i < GRS_SIZE; i++)
        univac_set_register(ferrite->univac->cpus, i, registers->stack[i] & WORD_MASK);
    univac_set_designators(ferrite->univac->cpus, registers->designators & WORD_MASK);
    return true;
}
