#include "ferrite.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "api/family.h"
#include "api/own_device.h"
#include "history/snapshot.h"

_Static_assert(sizeof(FerriteError) == sizeof(Error), "a message must fit");

static bool pass_on(bool succeeded, const Error *cause, FerriteError *error)
{
    if (!succeeded && error)
        memcpy(error->message, cause->message, sizeof error->message);
    return succeeded;
}

static void take_output(void *context, OutputKind kind, uint16_t device, const char *text,
                        size_t size)
{
    const Ferrite *ferrite = context;

    (void)kind;
    if (ferrite->options.output)
        ferrite->options.output(ferrite->options.context, device, text, size);
}

static bool create_machine(Ferrite *ferrite, Error *error)
{
    const FerriteOptions *options = &ferrite->options;
    Engine engine = options->engine == FERRITE_ENGINE_INTERPRET   ? ENGINE_INTERPRET
                    : options->engine == FERRITE_ENGINE_TRANSLATE ? ENGINE_TRANSLATE
                                                                  : ENGINE_AUTO;
    ClockKind clock = options->virtual_clock ? CLOCK_KIND_VIRTUAL : CLOCK_KIND_HOST;

    if (options->machine && strcasecmp(options->machine, "u1100") == 0)
        return api_create_univac(ferrite, engine, clock, error);
    return api_create_ibm(ferrite, engine, clock, error);
}

Ferrite *ferrite_create(const FerriteOptions *options, FerriteError *error)
{
    Ferrite *ferrite = memory_allocate(1, sizeof *ferrite);
    Error cause;

    ferrite->options = *options;
    if (!pass_on(create_machine(ferrite, &cause), &cause, error)) {
        free(ferrite);
        return NULL;
    }
    ferrite->machine->outside.observer = (Observer){.context = ferrite, .output = take_output};
    return ferrite;
}

bool ferrite_destroy(Ferrite *ferrite, FerriteError *error)
{
    bool complete = true;
    Error cause;

    if (!ferrite)
        return true;
    for (Device *device; (device = ferrite->ops->device_at(ferrite, 0));) {
        ferrite->ops->detach(ferrite, device_address(device));
        complete &= pass_on(device_destroy(device, &cause), &cause, error);
    }
    machine_destroy(ferrite->machine);
    free(ferrite);
    return complete;
}

/* NULL if the address has none. */
static Device *find_device(const Ferrite *ferrite, uint16_t address)
{
    Device *device;
    size_t index = 0;

    while ((device = ferrite->ops->device_at(ferrite, index)) && device_address(device) != address)
        index++;
    return device;
}

static bool check_vacant(const Ferrite *ferrite, uint16_t address, Error *error)
{
    return !find_device(ferrite, address) ||
           error_set(error, "there is a device at %03X already", address);
}

/* Takes over the device, which is NULL if it could not be made. */
static bool attach(Ferrite *ferrite, Device *device, Error *error)
{
    bool attached = device && ferrite->ops->attach(ferrite, device, error);

    if (device && !attached)
        device_destroy(device, &(Error){0});
    return attached;
}

bool ferrite_attach(Ferrite *ferrite, uint16_t device, const char *type,
                    const char *const *arguments, FerriteError *error)
{
    DeviceArguments words = {arguments, 0};
    Error cause;

    while (arguments && arguments[words.count])
        words.count++;

    bool attached =
        check_vacant(ferrite, device, &cause) &&
        attach(ferrite, device_create(ferrite->room, device, type, words, &cause), &cause);

    return pass_on(attached, &cause, error);
}

bool ferrite_connect(Ferrite *ferrite, uint16_t device, FerriteCommand *handler, void *context,
                     FerriteError *error)
{
    Error cause;
    bool attached =
        check_vacant(ferrite, device, &cause) &&
        attach(ferrite, own_device_create(ferrite->room, device, handler, context), &cause);

    return pass_on(attached, &cause, error);
}

bool ferrite_ipl(Ferrite *ferrite, uint16_t device, uint32_t seconds, FerriteError *error)
{
    Machine *machine = ferrite->machine;
    RunGoal goal = RUN_GOAL_NONE;

    goal.instructions = machine->instructions;
    goal.host_deadline = outside_monotonic_time() + seconds * NANOSECONDS_PER_SECOND;
    ferrite->ops->load(ferrite, device);

    bool failed = machine_run(machine, goal) == STOP_LOAD_FAILED;

    if (ferrite->ops->activity(ferrite) == ACTIVITY_LOADING) {
        ferrite->ops->reset(ferrite);
        failed = !error_set(&machine->load_failure, "device %03X did not finish loading", device);
    }
    return pass_on(!failed, &machine->load_failure, error);
}

void ferrite_start(Ferrite *ferrite, uint64_t psw)
{
    ferrite->ops->start(ferrite, psw);
}

static FerriteStop run_to(Machine *machine, RunGoal goal)
{
    switch (machine_run(machine, goal)) {
    case STOP_DISABLED_WAIT:
        return FERRITE_DISABLED_WAIT;
    case STOP_IDLE:
        return FERRITE_IDLE;
    case STOP_INSTRUCTION_LIMIT:
    case STOP_GUEST_DEADLINE:
        return FERRITE_LIMIT;
    default:
        return FERRITE_STOPPED;
    }
}

FerriteStop ferrite_run(Ferrite *ferrite, uint64_t instructions)
{
    Machine *machine = ferrite->machine;
    RunGoal goal = RUN_GOAL_NONE;

    goal.instructions = machine->instructions + MIN(instructions, NEVER - machine->instructions);
    goal.until_idle = true;
    return run_to(machine, goal);
}

FerriteStop ferrite_run_for(Ferrite *ferrite, uint64_t nanoseconds)
{
    Machine *machine = ferrite->machine;
    RunGoal goal = RUN_GOAL_NONE;
    uint64_t now = clock_time(&machine->clock);

    goal.guest_deadline = now + MIN(nanoseconds, NEVER - now);
    return run_to(machine, goal);
}

bool ferrite_type(Ferrite *ferrite, uint16_t device, const char *line, FerriteError *error)
{
    Device *typewriter = find_device(ferrite, device);
    Error cause;

    return pass_on(typewriter ? device_type_line(typewriter, line, &cause)
                              : error_set(&cause, "there is no device at %03X", device),
                   &cause, error);
}

void ferrite_inspect(const Ferrite *ferrite, FerriteState *state)
{
    *state = (FerriteState){.instructions = ferrite->machine->instructions};
    ferrite->ops->inspect(ferrite, state);
}

uint64_t ferrite_state_hash(Ferrite *ferrite)
{
    return machine_state_hash(ferrite->machine);
}

bool ferrite_snapshot(Ferrite *ferrite, const char *path, FerriteError *error)
{
    Subject subject = ferrite->ops->subject(ferrite);
    Error cause;

    return pass_on(snapshot_write(path, &subject, POSTURE_FREE, &cause), &cause, error);
}

bool ferrite_restore(Ferrite *ferrite, const char *path, FerriteError *error)
{
    Subject subject = ferrite->ops->subject(ferrite);
    Snapshot snapshot;
    Error cause;
    bool restored = snapshot_read(&snapshot, path, ARCHIVE_SNAPSHOT, &cause) &&
                    snapshot_restore(&snapshot, &subject, &cause);

    snapshot_free(&snapshot);
    return pass_on(restored, &cause, error);
}
