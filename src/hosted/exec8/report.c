/* Telling the user where and why the program ended. */
#include <inttypes.h>
#include <string.h>

#include "asm/univac/disassembler.h"
#include "hosted/exec8/executive.h"

enum {
    REGISTERS_PER_LINE = 4,
    MOST_WARNING_BYTES = 1 << 14,
};

static const AbsoluteLine *line_at(const Absolute *program, uint32_t address)
{
    for (size_t i = 0; i < program->lines.count; i++)
        if (address - program->lines.items[i].address < program->lines.items[i].count)
            return &program->lines.items[i];
    return NULL;
}

static void describe_word(const Executive *exec, uint32_t address, Word code, Buffer *text)
{
    const AbsoluteLine *line = line_at(exec->options.program, address);

    if (!code && !is_within_banks(exec, address, 1)) {
        buffer_printf(text, "  %06o  is in no bank\n", address);
        return;
    }
    buffer_printf(text, "  %06o  %012" PRIo64 "  ", address, code);
    if (line)
        buffer_printf(text, "%s: %s", line->place, line->text);
    else
        univac_disassemble(code, exec->cpu->d & D_QUARTER_WORDS, text);
    buffer_append_byte(text, '\n');
}

void describe_instruction(const Executive *exec, uint32_t address, Buffer *text)
{
    describe_word(exec, address, peek(exec, address), text);
}

static void describe_registers(const Executive *exec, char letter, uint32_t first, uint32_t count,
                               Buffer *text)
{
    for (uint32_t i = 0; i < count; i++)
        buffer_printf(text, "  %c%-2u %012" PRIo64 "%s", letter, i, exec->cpu->grs[first + i],
                      (i + 1) % REGISTERS_PER_LINE ? "" : "\n");
}

void exec_end(Executive *exec, Outcome outcome, const char *format, ...)
{
    va_list arguments;

    if (!exec->has_ended || outcome == OUTCOME_BAD_FILE)
        exec->outcome = outcome;
    exec->has_ended = true;
    va_start(arguments, format);
    buffer_vprintf(&exec->report, format, arguments);
    va_end(arguments);
}

void exec_end_in_error(Executive *exec, const char *format, ...)
{
    uint32_t address = exec->fault.address;
    const AbsoluteLine *line = line_at(exec->options.program, address);
    Buffer *report = &exec->report;
    va_list arguments;

    if (exec->has_ended)
        return;
    exec_end(exec, OUTCOME_ABEND, "%s: error end at %#o: ", line ? line->place : exec->options.name,
             address);
    va_start(arguments, format);
    buffer_vprintf(report, format, arguments);
    va_end(arguments);
    buffer_append_byte(report, '\n');
    describe_word(exec, address, exec->fault.code, report);
    if (exec->handled.length)
        buffer_printf(report, "  earlier, and handled by the program, %s\n",
                      buffer_text(&exec->handled));
    describe_registers(exec, 'X', GRS_X0, GRS_A0, report);
    describe_registers(exec, 'A', GRS_A0, 16, report);
}

void exec_warn_once(Executive *exec, const char *format, ...)
{
    Buffer line = {0};
    va_list arguments;

    va_start(arguments, format);
    buffer_vprintf(&line, format, arguments);
    va_end(arguments);
    if (exec->warnings.length < MOST_WARNING_BYTES &&
        !strstr(buffer_text(&exec->warnings), buffer_text(&line))) {
        buffer_printf(&exec->warnings, "%s\n", buffer_text(&line));
        outside_notice(&exec->system->machine.outside, "warning: %s", buffer_text(&line));
    }
    buffer_free(&line);
}
