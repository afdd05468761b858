/* Loading the program, and the supervisor's place in the run loop. */
#include "hosted/supervisor.h"

#include <stdlib.h>

#include "core/state_walk.h"

enum {
    SMALL_MACHINE = 256 * 1024,
    SMALL_ORIGIN = 0x2000,
    USUAL_ORIGIN = 0x10000,
    /* Old programs run a little past their last table, as real systems let them. */
    USUAL_MARGIN = 64 * 1024,
    SYSTEM_KEY = 1, /* not zero, which on the first System/360 protects nothing */
    LONGEST_PARM = 1024,
    LONGEST_PRINT_DELAY = 100000, /* instructions */
    OPCODE_SVC = 0x0A,
    SVC_EXIT = 3,
};

/* Where the two kinds of interruption store the PSW. The new PSW is 64 bytes further on. */
enum {
    OLD_PSW_CALL = 32,
    OLD_PSW_PROGRAM = 40,
    NEW_PSW_OFFSET = 64,
};

uint32_t supervisor_origin(uint32_t storage_size)
{
    return storage_size < SMALL_MACHINE ? SMALL_ORIGIN : USUAL_ORIGIN;
}

static Supervisor *supervisor_of(const Machine *machine)
{
    return (Supervisor *)machine->ops;
}

static void close_files(Supervisor *supervisor)
{
    while (supervisor->files)
        qsam_close(supervisor, supervisor->files);
    writers_settle(supervisor);
}

static void finish(Supervisor *supervisor)
{
    const Host *host = &supervisor->options.host;

    close_files(supervisor);
    ibm_stop(supervisor->system);
    machine_request_stop(&supervisor->system->machine, STOP_REQUESTED);
    host->ended(host->context, supervisor->outcome, buffer_text(&supervisor->report),
                supervisor->blamed);
}

static void serve_program_interruption(Supervisor *supervisor, Exception exception,
                                       uint64_t old_psw)
{
    Code code = task_instruction(supervisor, supervisor->interrupted);

    if (exception == EXCEPTION_OPERATION && is_assist_instruction(code))
        serve_assist(supervisor, code);
    else
        serve_exception(supervisor, exception, old_psw);
}

/* The address in the waiting PSW is that of the old one. */
static void serve(Supervisor *supervisor, uint32_t location)
{
    uint64_t old_psw = load_be64(storage_at(supervisor, location));
    uint32_t code = old_psw >> 32 & 0xFFFF;
    uint32_t length = (old_psw >> 30 & 3) * 2;

    ibm_set_psw(supervisor->system, old_psw);
    task_enforce_keys(supervisor, 0, 1); /* an NSSC-II has just opened its first block */
    supervisor->interrupted = (supervisor->cpu->psw.address - length) & ADDRESS_MASK;
    supervisor->caller = supervisor->interrupted;
    if (location == OLD_PSW_CALL)
        serve_call(supervisor, code);
    else
        serve_program_interruption(supervisor, (Exception)code, old_psw);
    history_note_registers(&supervisor->history, supervisor->system);
}

/* Besides that of a mark. */
static bool has_users_breakpoint(const Cpu *cpu)
{
    size_t count = 0;

    for (size_t i = 0; i < cpu->breakpoints.count; i++)
        count += cpu->breakpoints.items[i] == cpu->psw.address;
    return count > 1;
}

static Activity prepare(Machine *machine)
{
    Supervisor *supervisor = supervisor_of(machine);

    /* However the run came to pause at a mark, the same must happen. */
    if (tolerance_pass_mark(supervisor) && machine->stop_request == STOP_BREAKPOINT &&
        !has_users_breakpoint(supervisor->cpu))
        machine->stop_request = STOP_NONE;

    Activity activity = supervisor->processor->prepare(machine);
    uint32_t address = supervisor->cpu->psw.address;

    if (supervisor->has_ended)
        return ACTIVITY_STOPPED;
    if ((supervisor->cpu->psw.states & PSW_WAIT) &&
        (address == OLD_PSW_CALL || address == OLD_PSW_PROGRAM)) {
        serve(supervisor, address);
        if (supervisor->has_ended)
            finish(supervisor);
        activity = supervisor->processor->prepare(machine);
    }
    history_keep_up(&supervisor->history, supervisor->system, heap_top(&supervisor->heap));
    if (machine->instructions - supervisor->printer->pending_since > LONGEST_PRINT_DELAY)
        writer_flush(supervisor, supervisor->printer);
    return activity == ACTIVITY_RUNNING && event_is_pending(&supervisor->alarm) ? ACTIVITY_WAITING
                                                                                : activity;
}

/* A line that makes several instructions is shown once for each time that it is entered. */
static void trace(Supervisor *supervisor, uint32_t address)
{
    const Program *program = supervisor->options.program;
    const SourceLine *line = program_line_at(program, address);
    const SourceLine *last = program_line_at(program, supervisor->traced);
    bool goes_on = line && last && line->text == last->text && line->line == last->line &&
                   address > supervisor->traced;
    Step step = {.address = address};
    Buffer text = {0};

    supervisor->traced = address;
    if (goes_on || (address >= ROUTINE_EXIT && address < ROUTINES_END))
        return;
    memcpy(step.bytes, storage_at(supervisor, address), sizeof step.bytes);
    display_step(supervisor, &step, &text);
    writer_flush(supervisor, supervisor->printer);
    supervisor->options.host.trace(supervisor->options.host.context, buffer_text(&text));
    buffer_free(&text);
}

static uint64_t execute_traced(Machine *machine)
{
    Supervisor *supervisor = supervisor_of(machine);

    if (machine->clock.budget <= 0)
        return 0;
    if (!cpu_has_breakpoint(supervisor->cpu, supervisor->cpu->psw.address) ||
        supervisor->cpu->passing_breakpoint)
        trace(supervisor, supervisor->cpu->psw.address);
    clock_begin_slice(&machine->clock, 1);
    return supervisor->processor->execute(machine);
}

static void settle(Machine *machine)
{
    Supervisor *supervisor = supervisor_of(machine);

    supervisor->processor->settle(machine);
    writer_flush(supervisor, supervisor->printer);
}

static void walk_state(Machine *machine, StateWalk *walk)
{
    Supervisor *supervisor = supervisor_of(machine);

    supervisor->processor->walk_state(machine, walk);
    supervisor_walk_state(supervisor, walk);
}

/* The program goes on as soon as the alarm is no longer pending. */
static void wake(void *owner)
{
    (void)owner;
}

static uint32_t program_end(const Program *program)
{
    return program->origin + (uint32_t)program->image.length;
}

static bool encode_parm(const SupervisorOptions *options, Buffer *parm, Error *error)
{
    if (options->parm && !codepage_encode_line(options->page, options->parm, parm, error))
        return error_prefix(error, "--parm: ");
    return parm->length <= LONGEST_PARM ||
           error_set(error, "--parm has %zu characters, and the limit is %d", parm->length,
                     LONGEST_PARM);
}

static void load_low_storage(Storage *storage)
{
    const uint64_t wait = (uint64_t)PSW_WAIT << 48;

    storage_write_number(storage, OLD_PSW_CALL + NEW_PSW_OFFSET, 8, wait | OLD_PSW_CALL);
    storage_write_number(storage, OLD_PSW_PROGRAM + NEW_PSW_OFFSET, 8, wait | OLD_PSW_PROGRAM);
    for (uint32_t routine = ROUTINE_EXIT; routine < ROUTINES_END; routine += DOUBLEWORD)
        storage_write_number(storage, routine, 2, OPCODE_SVC << 8 | SVC_EXIT);
}

/* The program may read what is below it, and may not touch what is above until GETMAIN. */
static void divide_storage(Supervisor *supervisor)
{
    Storage *storage = &supervisor->system->storage;
    uint32_t margin = storage->size < SMALL_MACHINE ? 0 : USUAL_MARGIN;
    uint32_t end = program_end(supervisor->options.program);
    uint32_t top = MIN(align_up(end + margin, BLOCK_SIZE), storage->size);
    uint32_t first = supervisor->task_block & ~(uint32_t)BLOCK_MASK;
    uint8_t hidden = cpu_has(supervisor->cpu, FEATURE_FETCH_PROTECTION) ? KEY_FETCH_PROTECTED : 0;

    for (uint32_t block = 0; block < storage->size; block += BLOCK_SIZE) {
        uint8_t key = block >= first && block < top ? PROGRAM_KEY << 4 : SYSTEM_KEY << 4;

        cpu_set_storage_key(supervisor->cpu, block, block < top ? key : key | hidden);
    }
    task_enforce_keys(supervisor, 0, storage->size);
    heap_init(&supervisor->heap, top, storage->size);
}

static void enter_program(Supervisor *supervisor, const Buffer *parm)
{
    const Program *program = supervisor->options.program;
    Storage *storage = &supervisor->system->storage;
    uint32_t *registers = supervisor->cpu->gr;
    uint32_t block = supervisor->task_block;
    uint32_t key = cpu_has(supervisor->cpu, FEATURE_PROTECTION) ? PROGRAM_KEY : 0;

    storage_write(storage, program->origin, program->image.bytes, (uint32_t)program->image.length);
    storage_write_number(storage, block + TASK_PARM_LIST, 4,
                         (uint32_t)LAST_IN_LIST << 24 | (block + TASK_PARM));
    storage_write_number(storage, block + TASK_PARM, 2, parm->length);
    if (parm->length)
        storage_write(storage, block + TASK_PARM + 2, parm->bytes, (uint32_t)parm->length);
    registers[1] = block + TASK_PARM_LIST;
    registers[13] = block + TASK_SAVE_AREA;
    registers[14] = ROUTINE_EXIT;
    registers[15] = program->entry;
    ibm_set_psw(supervisor->system, (uint64_t)(key << 4 | PSW_PROBLEM) << 48 | program->entry);
    ibm_start(supervisor->system);
}

static void join_run_loop(Supervisor *supervisor)
{
    Machine *machine = &supervisor->system->machine;
    const Buffer *image = &supervisor->options.program->image;

    supervisor->processor = machine->ops;
    supervisor->ops = *machine->ops;
    supervisor->ops.prepare = prepare;
    supervisor->ops.settle = settle;
    supervisor->ops.walk_state = walk_state;
    if (supervisor->options.host.trace)
        supervisor->ops.execute = execute_traced;
    machine->ops = &supervisor->ops;
    machine->program_digest = state_hash_bytes(1, image->bytes, image->length) | 1;
    supervisor->alarm.fire = wake;
}

static bool check_size(const Program *program, uint32_t storage_size, Error *error)
{
    if (!program->image.length)
        return error_set(error, "the program is empty: it has no instructions or constants");
    return program_end(program) <= storage_size ||
           error_set(error, "the program needs %uK of storage, and --storage gives %uK",
                     align_up(program_end(program), BLOCK_SIZE) / 1024, storage_size / 1024);
}

Supervisor *supervisor_create(IbmSystem *system, const SupervisorOptions *options, Error *error)
{
    static const DataDefinition standard_output = {.name = "SYSPRINT"};
    Supervisor *supervisor = NULL;
    Buffer parm = {0};

    if (check_size(options->program, system->storage.size, error) &&
        encode_parm(options, &parm, error)) {
        supervisor = memory_allocate(1, sizeof *supervisor);
        supervisor->options = *options;
        supervisor->system = system;
        supervisor->cpu = &system->cpu;
        supervisor->task_block = supervisor_origin(system->storage.size) - BLOCK_SIZE;
        supervisor->printer = writer_open(supervisor, &standard_output, false);
        load_low_storage(&system->storage);
        divide_storage(supervisor);
        enter_program(supervisor, &parm);
        history_keep_up(&supervisor->history, system, heap_top(&supervisor->heap));
        tolerance_watch_marks(supervisor);
        join_run_loop(supervisor);
    }
    buffer_free(&parm);
    return supervisor;
}

void supervisor_describe_place(const Supervisor *supervisor, Buffer *text)
{
    uint32_t address = supervisor->cpu->psw.address;
    const SourceLine *line = program_line_at(supervisor->options.program, address);

    if (supervisor->has_ended || !line)
        return;
    buffer_printf(text, "the program was at ");
    display_place(supervisor, address, text);
    buffer_append_byte(text, '\n');
    display_source_line(line, text);
}

void supervisor_destroy(Supervisor *supervisor)
{
    if (!supervisor->has_ended || supervisor->files) {
        close_files(supervisor);
        if (supervisor->has_ended)
            finish(supervisor);
    }
    writer_close(supervisor, supervisor->printer);
    event_cancel(&supervisor->alarm);
    supervisor->system->machine.ops = supervisor->processor;
    heap_free(&supervisor->heap);
    history_free(&supervisor->history);
    buffer_free(&supervisor->record);
    buffer_free(&supervisor->report);
    free(supervisor->tolerated.items);
    free(supervisor->marks.items);
    free(supervisor);
}
