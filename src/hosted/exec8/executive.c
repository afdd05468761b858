/* Starting and ending the program, and the Executive's place in the run loop. */
#include "hosted/exec8/executive.h"
#include "core/state_walk.h"

#include <stdlib.h>

static Executive *executive_of(const Machine *machine)
{
    return (Executive *)machine->ops;
}

static void finish(Executive *exec)
{
    const Host *host = &exec->options.host;

    files_close(exec);
    event_cancel(&exec->turn_end);
    event_cancel(&exec->alarm);
    machine_request_stop(&exec->system->machine, STOP_REQUESTED);
    host->ended(host->context, exec->outcome, buffer_text(&exec->report), exec->fault.address);
}

static void serve(void *context, UnivacCpu *cpu, const UnivacFault *fault)
{
    Executive *exec = context;

    (void)cpu;
    exec->fault = *fault;
    if (fault->interrupt == INTERRUPT_REQUEST)
        serve_request(exec);
    else if (fault->interrupt != INTERRUPT_INVALID || !serve_software_instruction(exec))
        serve_fault(exec);
    if (!exec->has_ended && !activities_dispatch(exec))
        clock_end_slice(exec_clock(exec));
    if (exec->has_ended)
        finish(exec);
}

static Activity prepare(Machine *machine)
{
    Executive *exec = executive_of(machine);

    if (exec->has_ended)
        return ACTIVITY_STOPPED;

    Activity activity = exec->processor->prepare(machine);

    return activity == ACTIVITY_RUNNING && exec->is_idle ? ACTIVITY_WAITING : activity;
}

static uint64_t execute_traced(Machine *machine)
{
    Executive *exec = executive_of(machine);
    Buffer text = {0};

    if (machine->clock.budget <= 0)
        return 0;
    if (!exec->cpu->repeat.code)
        describe_instruction(exec, exec->cpu->p, &text);
    exec->options.host.trace(exec->options.host.context, buffer_text(&text));
    buffer_free(&text);
    clock_begin_slice(&machine->clock, 1);
    return exec->processor->execute(machine);
}

void walk_name(StateWalk *walk, const char *label, char name[NAME_SIZE])
{
    state_bytes(walk, label, name, NAME_SIZE - 1);
}

bool are_words(const Word *words, size_t count)
{
    Word all = 0;

    for (size_t i = 0; i < count; i++)
        all |= words[i];
    return all <= WORD_MASK;
}

static void walk_state(Machine *machine, StateWalk *walk)
{
    Executive *exec = executive_of(machine);

    exec->processor->walk_state(machine, walk);
    state_enter(walk, "executive");
    banks_walk_state(exec, walk);
    activities_walk_state(exec, walk);
    files_walk_state(exec, walk);
    run_stream_walk_state(&exec->input, walk);
    STATE_FIELD(walk, exec, handler.mask);
    STATE_AT_MOST(walk, exec, handler.address, HALF_MASK);
    STATE_BUFFER(walk, exec, handled, 2 * sizeof(Error));
    STATE_AT_MOST(walk, exec, print_file, MOST_FILES);
    STATE_AT_MOST(walk, exec, condition, WORD_MASK);
    exec->options.host.walk_state(exec->options.host.context, walk);
    STATE_FIELD(walk, exec, has_ended);
    STATE_AT_MOST(walk, exec, outcome, OUTCOME_BAD_FILE);
    if (!state_is_hashing(walk))
        STATE_BUFFER(walk, exec, report, INT32_MAX);
    state_leave(walk);
}

static void join_run_loop(Executive *exec)
{
    Machine *machine = &exec->system->machine;
    const UnivacStorage *storage = &exec->system->storage;

    exec->processor = machine->ops;
    exec->ops = *machine->ops;
    exec->ops.prepare = prepare;
    exec->ops.walk_state = walk_state;
    if (exec->options.host.trace)
        exec->ops.execute = execute_traced;
    machine->ops = &exec->ops;
    machine->program_digest =
        state_hash_bytes(1, &storage->words[storage->first], storage->size * sizeof(Word)) | 1;
    exec->system->executive = (UnivacExecutive){exec, serve};
}

/* A start in the utility pair makes that pair the primary one, as a jump there would. */
static void enter_program(Executive *exec)
{
    const Absolute *program = exec->options.program;
    Word designators = D_GUARD_MODE | D_ALLOW_INTERRUPTS;

    univac_set_designators(exec->cpu, designators | (program->quarter_word ? D_QUARTER_WORDS : 0));
    banks_base(exec);

    const BankWindow *window = univac_window(exec->cpu, program->start);

    if (window && window->bdr % 2)
        univac_set_designators(exec->cpu, exec->cpu->d | D_SECOND_PAIR);
    exec_jump(exec, program->start);
    activities_start(exec);
    information_start(exec);
    univac_start(exec->system, 0);
}

static void release(Executive *exec)
{
    files_free(exec);
    free(exec->placements);
    free(exec->call_table.items);
    buffer_free(&exec->handled);
    buffer_free(&exec->report);
    buffer_free(&exec->warnings);
    free(exec);
}

static bool make_call_table(Executive *exec, Error *error)
{
    const ControlStatement *call = exec->options.call;

    return !call || statement_is(call, "XQT") ||
           statement_call_table(call, &exec->call_table, error) || error_prefix(error, "--call: ");
}

Executive *exec8_create(UnivacSystem *system, const Exec8Options *options, Error *error)
{
    Executive *exec = memory_allocate(1, sizeof *exec);

    exec->system = system;
    exec->cpu = &system->cpus[0];
    exec->options = *options;
    if (!make_call_table(exec, error) || !files_open(exec, error) || !banks_load(exec, error)) {
        release(exec);
        return NULL;
    }
    join_run_loop(exec);
    enter_program(exec);
    return exec;
}

void exec8_describe_place(const Executive *exec, Buffer *text)
{
    if (exec->has_ended)
        return;
    buffer_printf(text, "%s was %s\n", exec->options.name, exec->is_idle ? "waiting at" : "at");
    describe_instruction(exec, exec->cpu->p, text);
}

void exec8_destroy(Executive *exec)
{
    if (!exec->has_ended) {
        files_close(exec);
        if (exec->has_ended)
            finish(exec);
    }
    event_cancel(&exec->turn_end);
    event_cancel(&exec->alarm);
    exec->system->executive = (UnivacExecutive){0};
    exec->system->machine.ops = exec->processor;
    release(exec);
}
