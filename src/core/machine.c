#include "core/machine.h"

#include "core/chronicler.h"
#include "core/state_walk.h"

enum {
    /*
     * Short enough that host timers and typing feel immediate on the interpreter. It is prime, so
     * that whoever looks on between slices sees every instruction of a loop in turn.
     */
    LONGEST_SLICE = 100003,
    POLL_INTERVAL_NANOSECONDS = 1000000,
    /* A busy system's slices are short, and reading the host's clock would cost as much as one. */
    MOST_BLIND_TURNS = 16,
    MOST_BLIND_INSTRUCTIONS = 2000,
    /* A channel program may be endless, and must not keep a halted machine from returning. */
    MOST_EVENTS_AFTER_HALT = 1000000,
};

typedef struct Run {
    Machine *machine;
    RunGoal goal;
    uint32_t events_after_halt;
    uint64_t ticks_to_input; /* NEVER, unless the machine is repeating itself */
    uint32_t blind_turns;    /* that may still pass without a look at the host's clock */
    uint64_t looked_at;      /* the count of instructions at the last look */
} Run;

static uint64_t time_until(uint64_t deadline, uint64_t now)
{
    return deadline == NEVER ? NEVER : deadline - MIN(deadline, now);
}

static uint64_t ticks_allowed(const Run *run)
{
    const Clock *clock = &run->machine->clock;

    if (clock->kind == CLOCK_KIND_HOST || run->goal.guest_deadline == NEVER)
        return run->ticks_to_input;
    return MIN(run->ticks_to_input, clock_ticks_until(clock, run->goal.guest_deadline));
}

static void run_slice(Run *run)
{
    Machine *machine = run->machine;
    uint64_t most = MIN(run->goal.instructions - machine->instructions, LONGEST_SLICE);

    const Probe *probe = &machine->outside.probe;
    bool is_traced = probe_wants(probe, HAPPENING_FETCH) && machine->outside.tense != TENSE_SEEKING;

    most = is_traced ? 1 : MIN(most, pace_stride(&machine->pace));

    /* The last instruction needs only one tick to begin in, and no other can begin after it. */
    uint64_t ticks = (most - 1) * machine->least_ticks + 1;

    clock_begin_slice(&machine->clock, MIN(ticks, ticks_allowed(run)));
    PROBE(probe, HAPPENING_FETCH, .code = 0);
    machine->is_executing = true;

    uint64_t begun = machine->ops->execute(machine);

    machine->is_executing = false;
    machine->instructions += begun;
    machine->executed += begun;
    PROBE(probe, HAPPENING_EXECUTED, .code = begun != 0);
    pace_count(&machine->pace, begun);
}

/* What has been run before is run again at full speed. */
static void run_at_pace(Run *run)
{
    Machine *machine = run->machine;
    uint64_t delay = pace_delay(&machine->pace);

    if (outside_is_repeating(&machine->outside))
        machine->pace.due = delay = 0;
    if (delay)
        outside_wait(&machine->outside,
                     MIN(delay, time_until(run->goal.host_deadline, outside_monotonic_time())));
    else
        run_slice(run);
}

static void sleep_until_needed(Run *run)
{
    const Clock *clock = &run->machine->clock;
    uint64_t nanoseconds = time_until(run->goal.host_deadline, outside_monotonic_time());

    if (clock->kind == CLOCK_KIND_HOST) {
        uint64_t timer = clock->timer_events ? clock->timer_events->due : NEVER;
        uint64_t until_due =
            time_until(MIN(timer, run->goal.guest_deadline), clock_host_time(clock));

        nanoseconds = MIN(nanoseconds, until_due);
    }
    outside_wait(&run->machine->outside, nanoseconds);
    run->blind_turns = 0;
}

static void pass_time(Run *run)
{
    Clock *clock = &run->machine->clock;
    bool has_virtual_deadline = clock->kind == CLOCK_KIND_VIRTUAL &&
                                (clock->timer_events || run->goal.guest_deadline != NEVER);

    if (clock->device_events || has_virtual_deadline)
        clock_skip(clock, ticks_allowed(run));
    else
        sleep_until_needed(run);
}

static StopReason finish_halt(Run *run, StopReason reason)
{
    if (!run->machine->clock.device_events || run->events_after_halt++ == MOST_EVENTS_AFTER_HALT)
        return reason;
    pass_time(run);
    return STOP_NONE;
}

static StopReason check_deadlines(Run *run)
{
    Machine *machine = run->machine;
    uint64_t now = outside_monotonic_time();

    if (now >= machine->next_poll) {
        machine->next_poll = now + POLL_INTERVAL_NANOSECONDS;
        outside_wait(&machine->outside, 0);
    }
    if (run->goal.guest_deadline != NEVER &&
        clock_time(&machine->clock) >= run->goal.guest_deadline)
        return STOP_GUEST_DEADLINE;
    return now >= run->goal.host_deadline ? STOP_HOST_DEADLINE : STOP_NONE;
}

static StopReason advance(Run *run, Activity activity)
{
    Machine *machine = run->machine;

    if (activity == ACTIVITY_STOPPED)
        return finish_halt(run, STOP_STOPPED);
    if (activity == ACTIVITY_DISABLED_WAIT)
        return finish_halt(run, STOP_DISABLED_WAIT);
    if (activity != ACTIVITY_LOADING && machine->instructions >= run->goal.instructions)
        return STOP_INSTRUCTION_LIMIT;
    if (activity == ACTIVITY_WAITING && run->goal.until_idle && !machine->clock.device_events)
        return STOP_IDLE;
    if (activity == ACTIVITY_RUNNING)
        run_at_pace(run);
    else
        pass_time(run);
    return STOP_NONE;
}

/* The journal has more, so whatever halted the machine was overcome, and nothing is waited for. */
static StopReason advance_again(Run *run, Activity activity)
{
    Machine *machine = run->machine;

    if (activity != ACTIVITY_LOADING && machine->instructions >= run->goal.instructions)
        return STOP_INSTRUCTION_LIMIT;
    if (run->ticks_to_input == 0)
        return STOP_NONE;
    if (activity == ACTIVITY_WAITING && run->goal.until_idle && !machine->clock.device_events)
        return STOP_IDLE;
    if (activity == ACTIVITY_RUNNING)
        run_slice(run);
    else
        clock_skip(&machine->clock, ticks_allowed(run));
    return STOP_NONE;
}

static StopReason take_stop_request(Machine *machine)
{
    StopReason reason = machine->stop_request;

    machine->stop_request = STOP_NONE;
    if (reason == STOP_BREAKPOINT && machine->passed_tick == clock_ticks(&machine->clock) + 1)
        return STOP_NONE;
    return reason;
}

/* A journal has to see every reading, and a paced machine spends time between instructions. */
static bool looks_at_host(Run *run)
{
    const Machine *machine = run->machine;

    if (run->blind_turns && machine->instructions - run->looked_at < MOST_BLIND_INSTRUCTIONS) {
        run->blind_turns--;
        return false;
    }
    run->blind_turns = machine->outside.chronicler || machine->pace.rate ? 0 : MOST_BLIND_TURNS;
    run->looked_at = machine->instructions;
    return true;
}

static StopReason take_turn(Run *run)
{
    Machine *machine = run->machine;
    Chronicler *chronicler = machine->outside.chronicler;
    bool looks = machine->clock.kind == CLOCK_KIND_VIRTUAL || looks_at_host(run);
    StopReason deadline = looks ? check_deadlines(run) : STOP_NONE;
    StopReason reason = chronicler ? chronicler->before_turn(chronicler) : STOP_NONE;

    if (reason)
        return reason;
    if (looks)
        clock_fire_due_events(&machine->clock);
    else
        clock_fire_device_events(&machine->clock);

    Activity activity = machine->ops->prepare(machine);
    StopReason arrival = chronicler ? chronicler->after_turn(chronicler, activity) : STOP_NONE;

    reason = take_stop_request(machine);
    if (reason || arrival || deadline)
        return reason ? reason : arrival ? arrival : deadline;
    run->ticks_to_input = chronicler ? chronicler->ticks_to_input(chronicler) : NEVER;
    return run->ticks_to_input == NEVER ? advance(run, activity) : advance_again(run, activity);
}

StopReason machine_run(Machine *machine, RunGoal goal)
{
    Run run = {.machine = machine, .goal = goal};
    StopReason reason = STOP_NONE;

    machine->is_running = true;
    while (!reason)
        reason = take_turn(&run);
    machine->is_running = false;
    machine->ops->settle(machine);
    return reason;
}

void machine_request_stop(Machine *machine, StopReason reason)
{
    if (machine->stop_request == STOP_NONE || machine->stop_request == STOP_REQUESTED)
        machine->stop_request = reason;
    clock_end_slice(&machine->clock);
}

void machine_walk_state(Machine *machine, StateWalk *walk)
{
    STATE_FIELD(walk, machine, instructions);
    clock_walk_state(&machine->clock, walk);
    machine->ops->walk_state(machine, walk);
}

typedef struct Hasher {
    StateWalk walk;
    uint64_t value;
} Hasher;

static void hash_field(StateWalk *walk, const StateStorage *field)
{
    Hasher *hasher = (Hasher *)walk;

    hasher->value =
        state_hash_field(state_hash_bytes(hasher->value, &field->size, sizeof field->size), field);
}

uint64_t machine_state_hash(Machine *machine)
{
    Hasher hasher = {.walk = {.give = hash_field, .is_hashing = true}, .value = 1};

    machine_walk_state(machine, &hasher.walk);
    return hasher.value;
}

void machine_destroy(Machine *machine)
{
    if (machine)
        machine->ops->destroy(machine);
}
