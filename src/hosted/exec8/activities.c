/*
 * Activities share one processor. Each runs until it waits or has had a fixed number of ticks, and
 * the next that is ready follows it, so that their interleaving is the same in every run.
 */
#include "hosted/exec8/executive.h"

enum {
    TURN_TICKS = 200000, /* 10 milliseconds */
    TICKS_PER_TIME_UNIT = 200000 / NANOSECONDS_PER_UNIVAC_TICK,
    NANOSECONDS_PER_MILLISECOND = 1000000,
    LONGEST_WAIT = 30000, /* milliseconds */
    MOST_NUMBERS = 35,
};

/* All but the real-time clock, and what only the Executive uses. */
static bool belongs_to_activity(uint32_t address)
{
    return address < GRS_EXECUTIVE_TABLE || address == GRS_BANK_INDEXES ||
           address == GRS_BANK_INDEXES + 1 || (address > GRS_R0 && address < GRS_EXECUTIVE_R0);
}

static void copy_registers(Word *to, const Word *from)
{
    for (uint32_t address = 0; address < GRS_SIZE; address++)
        if (belongs_to_activity(address))
            to[address] = from[address];
}

static void save_processor(const Executive *exec, UserActivity *activity)
{
    copy_registers(activity->grs, exec->cpu->grs);
    activity->d = exec->cpu->d;
    activity->p = exec->cpu->p;
    activity->repeat = exec->cpu->repeat;
}

static void take_processor(Executive *exec, UserActivity *activity)
{
    if (activity == exec_activity(exec))
        return;
    save_processor(exec, exec_activity(exec));
    exec->current = (uint32_t)(activity - exec->activities);
    copy_registers(exec->cpu->grs, activity->grs);
    univac_set_designators(exec->cpu, activity->d);
    banks_base(exec);
    exec_jump(exec, activity->p);
    exec->cpu->repeat = activity->repeat;
}

/* The current one comes last. */
static UserActivity *next_ready(Executive *exec)
{
    for (uint32_t i = 1; i <= MOST_ACTIVITIES; i++) {
        UserActivity *activity = &exec->activities[(exec->current + i) % MOST_ACTIVITIES];

        if (activity->wait == WAIT_NONE)
            return activity;
    }
    return NULL;
}

static uint32_t count_in(const Executive *exec, Wait wait)
{
    uint32_t count = 0;

    for (uint32_t i = 0; i < MOST_ACTIVITIES; i++)
        count += exec->activities[i].wait == wait;
    return count;
}

static void set_idle(Executive *exec, bool is_idle)
{
    uint64_t now = clock_ticks(exec_clock(exec));

    if (exec->is_idle)
        exec->idle_total += now - exec->idle_since;
    exec->is_idle = is_idle;
    exec->idle_since = is_idle ? now : 0;
}

static void pass_turn(Executive *exec)
{
    UserActivity *next = next_ready(exec);

    event_cancel(&exec->turn_end);
    set_idle(exec, !next);
    if (next)
        take_processor(exec, next);
    if (count_in(exec, WAIT_NONE) > 1)
        clock_schedule(exec_clock(exec), &exec->turn_end, TURN_TICKS);
}

static void make_ready(Executive *exec, UserActivity *activity)
{
    activity->wait = WAIT_NONE;
    activity->awaited = 0;
    if (!event_is_pending(&exec->turn_end))
        clock_schedule(exec_clock(exec), &exec->turn_end, TURN_TICKS);
}

static void end_turn(void *owner)
{
    pass_turn(owner);
}

static void set_alarm(Executive *exec)
{
    uint64_t earliest = NEVER;

    for (uint32_t i = 0; i < MOST_ACTIVITIES; i++)
        if (exec->activities[i].wait == WAIT_TIME)
            earliest = MIN(earliest, exec->activities[i].awaited);
    event_cancel(&exec->alarm);
    if (earliest != NEVER)
        clock_schedule_timer(exec_clock(exec), &exec->alarm, earliest);
}

static void ring_alarm(void *owner)
{
    Executive *exec = owner;
    uint64_t now = clock_time(exec_clock(exec));

    for (uint32_t i = 0; i < MOST_ACTIVITIES; i++)
        if (exec->activities[i].wait == WAIT_TIME && exec->activities[i].awaited <= now)
            make_ready(exec, &exec->activities[i]);
    set_alarm(exec);
    if (exec->is_idle)
        pass_turn(exec);
}

void activities_start(Executive *exec)
{
    exec->turn_end = (Event){.fire = end_turn, .owner = exec};
    exec->alarm = (Event){.fire = ring_alarm, .owner = exec};
    exec->activities[0].wait = WAIT_NONE;
}

/* One that only awaits the operator does not keep the program alive after the others. */
static void end_for_want_of_work(Executive *exec)
{
    uint32_t stuck = MOST_ACTIVITIES - count_in(exec, WAIT_UNUSED) - count_in(exec, WAIT_OPERATOR);

    if (stuck == 0 && exec->some_have_exited)
        exec_end(exec, OUTCOME_RETURNED, "%s", "");
    else if (count_in(exec, WAIT_OPERATOR))
        exec_end_in_error(exec, "it waits in II$ for an operator, and there is none");
    else
        exec_end_in_error(exec, "every activity is waiting, and none is left to wake the others");
}

bool activities_dispatch(Executive *exec)
{
    if (exec_activity(exec)->wait != WAIT_NONE)
        pass_turn(exec);
    if (exec->is_idle && !event_is_pending(&exec->alarm))
        end_for_want_of_work(exec);
    return !exec->is_idle;
}

Word processor_time(const Executive *exec)
{
    return (clock_ticks(exec_clock(exec)) - exec->idle_total) / TICKS_PER_TIME_UNIT & WORD_MASK;
}

void activity_repeat_request(Executive *exec)
{
    exec_jump(exec, exec->fault.address);
}

bool activity_yields_to_others(Executive *exec)
{
    UserActivity *activity = exec_activity(exec);
    bool yields = !activity->has_yielded && next_ready(exec) != activity;

    activity->has_yielded = yields;
    if (yields) {
        activity_repeat_request(exec);
        pass_turn(exec);
    }
    return yields;
}

void activities_end_others(Executive *exec)
{
    for (uint32_t i = 0; i < MOST_ACTIVITIES; i++)
        if (i != exec->current)
            exec->activities[i] = (UserActivity){0};
    set_alarm(exec);
}

UserActivity *activity_fork(Executive *exec, uint32_t address)
{
    for (uint32_t i = 0; i < MOST_ACTIVITIES; i++) {
        UserActivity *activity = &exec->activities[i];

        if (activity->wait != WAIT_UNUSED)
            continue;
        *activity = (UserActivity){0};
        save_processor(exec, activity);
        activity->p = address;
        make_ready(exec, activity);
        return activity;
    }
    raise_error(exec, ERROR_FORK, "there would be more than %d activities", MOST_ACTIVITIES);
    return NULL;
}

/* Bit n stands for the activity whose number is n. */
static Word live_numbers(const Executive *exec)
{
    Word numbers = 0;

    for (uint32_t i = 0; i < MOST_ACTIVITIES; i++)
        if (exec->activities[i].wait != WAIT_UNUSED && exec->activities[i].number)
            numbers |= WORD_BIT(exec->activities[i].number);
    return numbers;
}

static UserActivity *fork_as_asked(Executive *exec)
{
    Word a0 = *exec_a(exec, 0);
    uint32_t number = sixth_of(a0, 2);

    if (number > MOST_NUMBERS || (live_numbers(exec) & WORD_BIT(number))) {
        raise_error(exec, ERROR_FORK, "activity number %u is too large or in use", number);
        return NULL;
    }

    UserActivity *activity = activity_fork(exec, word_h2(a0));

    if (activity)
        activity->number = number;
    return activity;
}

static void wait_for(UserActivity *activity, Wait wait, uint64_t awaited)
{
    activity->wait = wait;
    activity->awaited = awaited;
}

static void wait_as_asked(Executive *exec, UserActivity *activity)
{
    int64_t asked = word_to_number(*exec_a(exec, 1));
    uint64_t milliseconds = (uint64_t)MIN(MAX(asked, 0), LONGEST_WAIT);

    wait_for(activity, WAIT_TIME,
             clock_time(exec_clock(exec)) + milliseconds * NANOSECONDS_PER_MILLISECOND);
    set_alarm(exec);
}

void serve_fork(Executive *exec)
{
    fork_as_asked(exec);
}

void serve_tfork(Executive *exec)
{
    UserActivity *activity = fork_as_asked(exec);

    if (activity)
        wait_as_asked(exec, activity);
}

void serve_twait(Executive *exec)
{
    wait_as_asked(exec, exec_activity(exec));
}

void serve_exit(Executive *exec)
{
    *exec_activity(exec) = (UserActivity){0};
    exec->some_have_exited = true;

    Word live = live_numbers(exec);

    for (uint32_t i = 0; i < MOST_ACTIVITIES; i++)
        if (exec->activities[i].wait == WAIT_ACTIVITIES && !(exec->activities[i].awaited &= live))
            make_ready(exec, &exec->activities[i]);
}

void serve_await(Executive *exec)
{
    UserActivity *activity = exec_activity(exec);
    Word awaited = *exec_a(exec, 0) & live_numbers(exec) & ~WORD_BIT(activity->number);

    if (awaited)
        wait_for(activity, WAIT_ACTIVITIES, awaited);
}

/* The program chooses the right half, and the left one makes the name unique. */
void serve_name(Executive *exec)
{
    Word *a0 = exec_a(exec, 0);

    *a0 = exec_activity(exec)->name = word_of_halves(exec->current + 1, word_h2(*a0));
}

void serve_ident(Executive *exec)
{
    *exec_a(exec, 0) = exec_activity(exec)->name;
}

static UserActivity *activity_named(Executive *exec)
{
    Word name = *exec_a(exec, 0);

    for (uint32_t i = 0; name && i < MOST_ACTIVITIES; i++)
        if (exec->activities[i].name == name)
            return &exec->activities[i];
    raise_error(exec, ERROR_ACTIVITY_NAME, "no activity has the name in A0");
    return NULL;
}

void serve_act(Executive *exec)
{
    UserActivity *activity = activity_named(exec);

    if (activity && activity->wait == WAIT_ACTIVATION)
        make_ready(exec, activity);
    else if (activity)
        activity->is_activated = true;
}

void serve_dact(Executive *exec)
{
    UserActivity *activity = exec_activity(exec);

    if (!activity->is_activated)
        wait_for(activity, WAIT_ACTIVATION, 0);
    activity->is_activated = false;
}

void serve_int(Executive *exec)
{
    UserActivity *sender = exec_activity(exec);
    UserActivity *activity = activity_named(exec);
    Word parameter = *exec_a(exec, 1);

    if (!activity)
        return;
    take_processor(exec, activity);
    if (interrupt_activity(exec, parameter))
        make_ready(exec, activity);
    take_processor(exec, sender);
    set_alarm(exec);
}

void serve_ii(Executive *exec)
{
    wait_for(exec_activity(exec), WAIT_OPERATOR, 0);
}

void serve_switch(Executive *exec)
{
    pass_turn(exec);
}

/* The instruction before CTSQ$ or CTSA$ addresses the cell. */
static uint32_t named_cell(const Executive *exec)
{
    Word code = peek(exec, exec->fault.address - 1);
    uint32_t x = field_x(code);

    return (uint32_t)ones_sum(field_u(code), x ? word_h2(exec->cpu->grs[x]) : 0, HALF_BITS);
}

static void clear_lock(Executive *exec, uint32_t cell)
{
    poke_field(exec, cell, 35, 30, 0);
}

/* H2 of a cell counts its queue, so that whoever clears it knows whether to call CTSA$. */
void serve_ctsq(Executive *exec)
{
    uint32_t cell = named_cell(exec);

    if (!can_write(exec, cell, 1, ERROR_PACKET))
        return;
    clear_lock(exec, cell);
    poke_field(exec, cell, 17, 0, word_h2(peek(exec, cell)) + 1);
    wait_for(exec_activity(exec), WAIT_QUEUE, cell);
}

void serve_ctsa(Executive *exec)
{
    uint32_t cell = named_cell(exec);

    for (uint32_t i = 0; i < MOST_ACTIVITIES; i++)
        if (exec->activities[i].wait == WAIT_QUEUE && exec->activities[i].awaited == cell) {
            poke_field(exec, cell, 17, 0, word_h2(peek(exec, cell)) - 1);
            make_ready(exec, &exec->activities[i]);
            return;
        }
}

void serve_test_and_set(Executive *exec)
{
    if (count_in(exec, WAIT_NONE) + count_in(exec, WAIT_TIME) == 1) {
        exec_end_in_error(exec, "test and set: the cell is set, and no activity can clear it");
        return;
    }
    activity_repeat_request(exec);
    pass_turn(exec);
}

static void walk_activity(UserActivity *activity, StateWalk *walk)
{
    STATE_AT_MOST(walk, activity, wait, WAIT_OPERATOR);
    STATE_FIELD(walk, activity, awaited);
    STATE_AT_MOST(walk, activity, number, MOST_NUMBERS);
    STATE_AT_MOST(walk, activity, name, WORD_MASK);
    STATE_FIELD(walk, activity, is_activated);
    STATE_FIELD(walk, activity, has_yielded);
    STATE_FIELD(walk, activity, handler.mask);
    STATE_AT_MOST(walk, activity, handler.address, HALF_MASK);
    STATE_AT_MOST(walk, activity, contingency, HALF_MASK);
    STATE_FIELD(walk, activity, grs);
    STATE_AT_MOST(walk, activity, d, WORD_MASK);
    STATE_AT_MOST(walk, activity, p, ABSOLUTE_MASK);
    STATE_AT_MOST(walk, activity, repeat.code, WORD_MASK);
    STATE_FIELD(walk, activity, repeat.kept);
    state_require(walk, are_words(activity->grs, GRS_SIZE), "grs");
}

void activities_walk_state(Executive *exec, StateWalk *walk)
{
    STATE_AT_MOST(walk, exec, current, MOST_ACTIVITIES - 1);
    STATE_EVENT(walk, exec, turn_end);
    STATE_EVENT(walk, exec, alarm);
    STATE_FIELD(walk, exec, is_idle);
    STATE_FIELD(walk, exec, some_have_exited);
    STATE_FIELD(walk, exec, idle_since);
    STATE_FIELD(walk, exec, idle_total);
    for (uint32_t i = 0; i < MOST_ACTIVITIES; i++) {
        if (!state_is_loading(walk) && exec->activities[i].wait == WAIT_UNUSED)
            continue;
        state_enter(walk, "activity %u", i);
        walk_activity(&exec->activities[i], walk);
        state_leave(walk);
    }
}
