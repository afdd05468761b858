/* The report of an abnormal end. */
#include <inttypes.h>
#include <stdarg.h>

#include "hosted/supervisor.h"

static const char *const exception_names[] = {
    [EXCEPTION_OPERATION] = "operation",
    [EXCEPTION_PRIVILEGED_OPERATION] = "privileged-operation",
    [EXCEPTION_EXECUTE] = "execute",
    [EXCEPTION_PROTECTION] = "protection",
    [EXCEPTION_ADDRESSING] = "addressing",
    [EXCEPTION_SPECIFICATION] = "specification",
    [EXCEPTION_DATA] = "data",
    [EXCEPTION_FIXED_OVERFLOW] = "fixed-point-overflow",
    [EXCEPTION_FIXED_DIVIDE] = "fixed-point-divide",
    [EXCEPTION_DECIMAL_OVERFLOW] = "decimal-overflow",
    [EXCEPTION_DECIMAL_DIVIDE] = "decimal-divide",
    [EXCEPTION_EXPONENT_OVERFLOW] = "exponent-overflow",
    [EXCEPTION_EXPONENT_UNDERFLOW] = "exponent-underflow",
    [EXCEPTION_SIGNIFICANCE] = "significance",
    [EXCEPTION_FLOAT_DIVIDE] = "floating-point-divide",
};

static void append_code(uint32_t code, Buffer *text)
{
    uint32_t system = code / SYSTEM_CODE(1);

    if (!system)
        buffer_printf(text, "U%04u", code);
    else if (system > 0xC0 && system <= 0xCF)
        buffer_printf(text, "S%03X (%s exception)", system, exception_names[system - 0xC0]);
    else
        buffer_printf(text, "S%03X", system);
}

static bool could_run(const Supervisor *supervisor, uint32_t address)
{
    return address % 2 == 0 && task_is_in_program(supervisor, address);
}

/* After a wild branch, the place to look is the branch. */
static uint32_t place_to_blame(const Supervisor *supervisor, const Step *steps, size_t count)
{
    if (could_run(supervisor, supervisor->caller))
        return supervisor->caller;
    while (count--)
        if (could_run(supervisor, steps[count].address))
            return steps[count].address;
    return supervisor->caller;
}

static void append_state(const Supervisor *supervisor, const Step *steps, size_t count,
                         Buffer *text)
{
    buffer_append_byte(text, '\n');
    display_psw(supervisor, text);
    display_registers(supervisor, text);
    if (!count) {
        buffer_printf(text, "\nThe last instructions are not known; try --clock virtual.\n");
        return;
    }
    buffer_printf(text, "\nThe last instructions run, of %" PRIu64 ":\n",
                  supervisor->system->machine.instructions);
    for (size_t i = 0; i < count; i++)
        display_step(supervisor, &steps[i], text);
}

bool abend(Supervisor *supervisor, uint32_t code, const char *format, ...)
{
    if (supervisor->has_ended)
        return false;

    Step steps[HISTORY_STEPS];
    size_t count =
        history_recall(&supervisor->history, supervisor->system, supervisor->interrupted, steps);
    uint32_t place = place_to_blame(supervisor, steps, count);
    const SourceLine *line = program_line_at(supervisor->options.program, place);
    Buffer *report = &supervisor->report;
    va_list arguments;

    supervisor->blamed = place;
    display_place(supervisor, place, report);
    buffer_printf(report, ": abend ");
    append_code(code, report);
    buffer_append_byte(report, '\n');
    if (line)
        display_source_line(line, report);
    va_start(arguments, format);
    buffer_vprintf(report, format, arguments);
    va_end(arguments);
    buffer_append_byte(report, '\n');
    append_state(supervisor, steps, count, report);
    return task_end(supervisor, OUTCOME_ABEND, "%s", "");
}
