#include "ibm/faults.h"

#include <inttypes.h>
#include <string.h>

#include "ibm/channel/subchannel.h"
#include "ibm/wiring.h"

const FaultKind fault_kinds[] = {
    {"system-damage machine-check", FAULT_IN_PROCESSOR, CHECK_SYSTEM_DAMAGE, 0},
    {"processing-damage instruction-processing-damage", FAULT_IN_PROCESSOR, CHECK_PROCESSING_DAMAGE,
     0},
    {"recovery system-recovery", FAULT_IN_PROCESSOR, CHECK_RECOVERY, 0},
    {"timer-damage", FAULT_IN_PROCESSOR, CHECK_TIMER_DAMAGE, 0},
    {"clock-damage tod-damage", FAULT_IN_PROCESSOR, CHECK_CLOCK_DAMAGE, 0},
    {"external-damage", FAULT_IN_PROCESSOR, CHECK_EXTERNAL_DAMAGE, 0},
    {"configuration automatic-configuration degradation", FAULT_IN_PROCESSOR, CHECK_CONFIGURATION,
     0},
    {"warning", FAULT_IN_PROCESSOR, CHECK_WARNING, 0},
    {"storage-error parity", FAULT_IN_STORAGE, CHECK_PROCESSING_DAMAGE | CHECK_STORAGE_ERROR,
     WATCH_FLAW},
    {"storage-corrected corrected-storage-error", FAULT_IN_STORAGE,
     CHECK_RECOVERY | CHECK_STORAGE_CORRECTED, WATCH_WEAK},
    {"key-error", FAULT_IN_STORAGE, CHECK_PROCESSING_DAMAGE | CHECK_KEY_ERROR, WATCH_BAD_KEY},
    {"channel-data-check channel-data", FAULT_IN_CHANNEL, CHANNEL_DATA_CHECK, 0},
    {"channel-control-check channel-control", FAULT_IN_CHANNEL, CHANNEL_CONTROL_CHECK, 0},
    {"interface-control-check interface-control interface-check", FAULT_IN_CHANNEL,
     CHANNEL_INTERFACE_CHECK, 0},
};

const size_t fault_kind_count = COUNT_OF(fault_kinds);

void faults_spoil_storage(IbmSystem *system, uint32_t address, WatchKind mark)
{
    uint32_t unit = mark == WATCH_BAD_KEY ? BLOCK_SIZE : storage_check_unit(&system->storage);

    storage_mark(&system->storage, address & ~(unit - 1), mark == WATCH_BAD_KEY ? 1 : unit, mark);
    cpu_revoke_block(&system->cpu, address, REACH_FETCH);
}

static void raise_fault(IbmSystem *system, const Injection *fault)
{
    const FaultKind *kind = &fault_kinds[fault->kind];
    Cpu *cpu = system->processors.at[fault->cpu];

    if (kind->place == FAULT_IN_CHANNEL && fault->place == NO_PLACE)
        channels_spoil_next(cpu->channels, (uint8_t)kind->conditions);
    else if (kind->place == FAULT_IN_CHANNEL)
        channels_spoil(ibm_channels_of(system, (uint16_t)fault->place), (uint16_t)fault->place,
                       (uint8_t)kind->conditions);
    else if (fault->place != NO_PLACE)
        faults_spoil_storage(system, fault->place, kind->mark);
    else
        wiring_of(system)->raise_check(cpu, kind->conditions);
}

static bool check_fault(const IbmSystem *system, const Injection *fault, Error *error)
{
    const FaultKind *kind = &fault_kinds[fault->kind];

    if (system->nssc && kind->mark != WATCH_FLAW)
        return error_set(error, "the nssc2's one machine check is storage-error");
    if (fault->place == NO_PLACE)
        return true;
    if (kind->place == FAULT_IN_PROCESSOR)
        return error_set(error, "this kind of fault has no address");
    if (kind->place == FAULT_IN_CHANNEL)
        return fault->place <= UINT16_MAX || error_set(error, "there is no such device");
    return fault->place < system->storage.size ||
           error_set(error, "address %X is outside storage, which ends at %X", fault->place,
                     system->storage.size - 1);
}

bool faults_inject(IbmSystem *system, Injection fault, Error *error)
{
    Injections *faults = &system->faults;
    size_t place = faults->count;

    if (!check_fault(system, &fault, error))
        return false;
    if (fault.due < system->machine.instructions)
        return error_set(error, "the machine has already executed %" PRIu64 " instructions",
                         system->machine.instructions);
    if (faults->count == MOST_WAITING_FAULTS)
        return error_set(error, "at most %d faults can wait for their time", MOST_WAITING_FAULTS);
    ARRAY_PUSH(faults, fault);
    for (; place > 0 && faults->items[place - 1].due > fault.due; place--)
        faults->items[place] = faults->items[place - 1];
    faults->items[place] = fault;
    faults_raise_due(system);
    return true;
}

void faults_raise_due(IbmSystem *system)
{
    Injections *faults = &system->faults;

    while (faults->count && faults->items[0].due <= system->machine.instructions) {
        raise_fault(system, &faults->items[0]);
        memmove(faults->items, faults->items + 1, --faults->count * sizeof *faults->items);
    }
}

/* An Injection has no padding. */
void faults_walk_state(IbmSystem *system, StateWalk *walk)
{
    STATE_ARRAY(walk, system, faults, MOST_WAITING_FAULTS);
    for (size_t i = 0; state_is_loading(walk) && i < system->faults.count; i++) {
        const Injection *fault = &system->faults.items[i];

        state_require(walk,
                      fault->kind < fault_kind_count && fault->cpu < system->processors.count &&
                          check_fault(system, fault, &(Error){0}),
                      "faults");
    }
}
