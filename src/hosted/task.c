/* What a service may do to the program: reach its storage, give it more, and end it. */
#include <stdarg.h>

#include "hosted/supervisor.h"
#include "nssc/nssc.h"

enum {
    OPCODE_EXECUTE = 0x44
};

bool task_may_access(const Supervisor *supervisor, uint32_t address, uint32_t length, Access access)
{
    const Storage *storage = &supervisor->system->storage;

    if (!storage_contains(storage, address, length))
        return false;
    for (uint32_t at = address; at < address + length; at = (at | BLOCK_MASK) + 1)
        if (!storage_permits(storage, at, PROGRAM_KEY, access))
            return false;
    return true;
}

bool task_check(Supervisor *supervisor, uint32_t address, uint32_t length, Access access)
{
    if (task_may_access(supervisor, address, length, access))
        return true;

    bool exists = storage_contains(&supervisor->system->storage, address, length);
    Buffer cause = {0};

    buffer_printf(&cause, "An operand of this call ");
    explain_refusal(supervisor, address, length, access, &cause);
    abend(supervisor, SYSTEM_CODE(0xC0 | (exists ? EXCEPTION_PROTECTION : EXCEPTION_ADDRESSING)),
          "%s", buffer_text(&cause));
    buffer_free(&cause);
    return false;
}

const uint8_t *task_fetch(Supervisor *supervisor, uint32_t address, uint32_t length)
{
    address &= ADDRESS_MASK;
    return task_check(supervisor, address, length, ACCESS_FETCH) ? storage_at(supervisor, address)
                                                                 : NULL;
}

bool task_fetch_number(Supervisor *supervisor, uint32_t address, uint32_t length, uint32_t *value)
{
    const uint8_t *bytes = task_fetch(supervisor, address, length);

    *value = bytes ? (uint32_t)load_be(bytes, length) : 0;
    return bytes;
}

bool task_store(Supervisor *supervisor, uint32_t address, const void *bytes, uint32_t length)
{
    address &= ADDRESS_MASK;
    if (!length || !task_check(supervisor, address, length, ACCESS_STORE))
        return !length;
    storage_write(&supervisor->system->storage, address, bytes, length);
    history_note_store(&supervisor->history, supervisor->system, address, length);
    return true;
}

bool task_store_number(Supervisor *supervisor, uint32_t address, uint32_t length, uint64_t value)
{
    uint8_t bytes[sizeof value];

    store_be(bytes, length, value);
    return task_store(supervisor, address, bytes, length);
}

void task_name(const Supervisor *supervisor, uint32_t address, Buffer *name)
{
    const uint8_t *bytes = storage_at(supervisor, address);

    codepage_print(supervisor->options.page, bytes,
                   codepage_trimmed_length(supervisor->options.page, bytes, DDNAME_LENGTH), name);
}

Code task_instruction(const Supervisor *supervisor, uint32_t address)
{
    const Cpu *cpu = supervisor->cpu;
    Code code = load_be64(storage_at(supervisor, address));

    if (code_opcode(code) != OPCODE_EXECUTE)
        return code;

    uint32_t target = cpu_indexed_address(cpu, code);
    Code modifier = code_r1(code) ? (Code)(cpu->gr[code_r1(code)] & 0xFF) << 48 : 0;

    if (target % 2 || !task_may_access(supervisor, target, 2, ACCESS_FETCH))
        return code;
    return load_be64(storage_at(supervisor, target)) | modifier;
}

uint32_t task_obtain(Supervisor *supervisor, uint32_t length, uint32_t boundary, uint32_t subpool)
{
    uint32_t first_new = align_up(heap_top(&supervisor->heap), BLOCK_SIZE);
    uint32_t address = heap_obtain(&supervisor->heap, length, boundary, subpool);

    for (uint32_t at = first_new; at < heap_top(&supervisor->heap); at += BLOCK_SIZE)
        cpu_set_storage_key(supervisor->cpu, at, PROGRAM_KEY << 4);
    task_enforce_keys(supervisor, first_new, align_up(heap_top(&supervisor->heap), BLOCK_SIZE));
    return address;
}

void task_enforce_keys(Supervisor *supervisor, uint32_t start, uint32_t end)
{
    Nssc *nssc = supervisor->system->nssc;

    for (uint32_t at = start; nssc && at < end; at += PROTECTED_BLOCK_SIZE)
        nssc_protect(nssc, at,
                     task_may_access(supervisor, at, 1, ACCESS_STORE) ? 0 : PROTECT_FROM_CPU);
}

bool task_is_in_program(const Supervisor *supervisor, uint32_t address)
{
    const Program *program = supervisor->options.program;

    return (address & ADDRESS_MASK) - program->origin < program->image.length;
}

void task_warn(Supervisor *supervisor, const char *format, ...)
{
    Buffer text = {0};
    va_list arguments;

    display_place(supervisor, supervisor->caller, &text);
    buffer_printf(&text, ": warning: ");
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    writer_flush(supervisor, supervisor->printer);
    outside_notice(&supervisor->system->machine.outside, "%s", buffer_text(&text));
    buffer_free(&text);
}

bool task_end(Supervisor *supervisor, Outcome outcome, const char *format, ...)
{
    Buffer *report = &supervisor->report;
    va_list arguments;

    if (supervisor->has_ended &&
        (outcome != OUTCOME_BAD_FILE || supervisor->outcome == OUTCOME_BAD_FILE))
        return false;
    va_start(arguments, format);
    buffer_vprintf(report, format, arguments);
    va_end(arguments);
    if (report->length && report->bytes[report->length - 1] != '\n')
        buffer_append_byte(report, '\n');
    supervisor->has_ended = true;
    supervisor->outcome = outcome;
    return false;
}

bool task_fail(Supervisor *supervisor, const Error *error)
{
    return task_end(supervisor, OUTCOME_BAD_FILE, "%s", error->message);
}
