/* The operator's keys, the register displays and faults. */
#include <stdio.h>
#include <string.h>

#include "console/history.h"
#include "console/univac/univac_target.h"

enum {
    REGISTER_COUNT = 16,
};

/* Status words, from Figures 7-5, 7-8 and 7-9. */
#define READ_PARITY_CHECK WORD_BIT(30)
#define CORRECTED_READ (WORD_BIT(35) | WORD_BIT(34))
#define POWER_LOSS WORD_BIT(1)
#define POWER_RESTORED WORD_BIT(0)

static UnivacSystem *system_of(const Call *call)
{
    return as_univac(call->target)->system;
}

static void list_cpus(Call *call)
{
    static const char *const states[] = {
        [UNIVAC_HALTED] = "halted", [UNIVAC_LOADING] = "loading", [UNIVAC_RUNNING] = "running"};
    const UnivacSystem *system = system_of(call);

    for (const UnivacCpu *cpu = system->cpus; cpu < system->cpus + MOST_UNIVAC_CPUS; cpu++)
        if (cpu->state != UNIVAC_OFFLINE)
            buffer_printf(
                &call->display, "%cCPU %u p=%06o d=" WORD_FORMAT " %s\n",
                cpu == univac_chosen_cpu(call->target) ? '*' : ' ', cpu->number, cpu->p, cpu->d,
                system->is_held && cpu->state == UNIVAC_RUNNING ? "stopped" : states[cpu->state]);
}

static bool run_cpu(Call *call)
{
    uint64_t number;

    if (call->count == 0) {
        list_cpus(call);
        return true;
    }
    if (!parse_number(call->words[0], 10, UINT32_MAX, &number, call->error))
        return false;
    if (number >= MOST_UNIVAC_CPUS || system_of(call)->cpus[number].state == UNIVAC_OFFLINE)
        return error_set(call->error, "this machine has no CPU %s", call->words[0]);
    as_univac(call->target)->cpu = (uint32_t)number;
    return true;
}

/* Displays the registers whose names are `prefix` and a number, four to a line. */
static void display_registers(Call *call, const char *prefix, unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        char name[32];

        snprintf(name, sizeof name, "%s%0*u", prefix, count > 10 ? 2 : 1, i);
        univac_show_named(call->target, name, &call->display, call->error);
        buffer_printf(&call->display, "%s", i % 4 == 3 ? "\n" : "  ");
    }
}

static bool run_gpr(Call *call)
{
    if (!command_set(call))
        return false;
    display_registers(call, "X", REGISTER_COUNT);
    display_registers(call, "A", REGISTER_COUNT);
    display_registers(call, "R", REGISTER_COUNT);
    return true;
}

static bool run_banks(Call *call)
{
    const UnivacCpu *cpu = univac_chosen_cpu(call->target);

    for (const BankWindow *bank = cpu->windows; bank < cpu->windows + BDR_COUNT; bank++)
        if (bank->count)
            buffer_printf(&call->display, "BDR%u %06o-%06o at %08o%s\n", bank->bdr, bank->first,
                          bank->first + bank->count - 1,
                          (bank->first + bank->offset) & ABSOLUTE_MASK,
                          bank->is_protected ? ", write-protected" : "");
    return true;
}

static bool run_psw(Call *call)
{
    if (!command_set(call))
        return false;

    const UnivacCpu *cpu = univac_chosen_cpu(call->target);

    buffer_printf(&call->display, "p=%06o absolute=%d d=" WORD_FORMAT, cpu->p, cpu->is_absolute,
                  cpu->d);
    for (unsigned bit = 0; bit < WORD_BITS; bit++)
        if (cpu->d >> bit & 1)
            buffer_printf(&call->display, " D%u", bit);
    buffer_append_byte(&call->display, '\n');
    return true;
}

static const struct {
    const char *names;
    UnivacInterrupt interrupt;
    Word status;
} processor_faults[] = {
    {"storage-error storage-check", INTERRUPT_STORAGE_CHECK, READ_PARITY_CHECK},
    {"delayed-storage-check", INTERRUPT_DELAYED_STORAGE_CHECK, CORRECTED_READ},
    {"power-loss", INTERRUPT_POWER_CHECK, POWER_LOSS},
    {"power-restored", INTERRUPT_POWER_CHECK, POWER_RESTORED},
};

static const char *const io_faults[] = {
    [IO_FAULT_DATA] = "channel-data-check",
    [IO_FAULT_CONTROL] = "channel-control-check",
    [IO_FAULT_INTERFACE] = "interface-control-check",
    [IO_FAULT_CAW] = "caw-error",
    [IO_FAULT_CSW] = "csw-error",
};

static bool inject_in_processor(Call *call, UnivacInterrupt interrupt, Word status)
{
    Word address = 0;

    if (call->count > 1 && interrupt == INTERRUPT_POWER_CHECK)
        return error_set(call->error, "%s takes no address", call->words[0]);
    if (call->count > 1 && !parse_word(call->words[1], ABSOLUTE_MASK, &address, call->error))
        return false;
    univac_request(univac_chosen_cpu(call->target), interrupt, status | address);
    return true;
}

static bool inject_in_iou(Call *call, IoFault fault)
{
    uint16_t address;

    if (call->count == 1)
        return error_set(call->error, "%s needs a device address", call->words[0]);
    return parse_device_address(call->words[1], &address, call->error) &&
           univac_io_inject(system_of(call)->io, fault, address, call->error);
}

static bool run_inject(Call *call)
{
    for (size_t i = 0; i < COUNT_OF(processor_faults); i++)
        if (word_is_among(call->words[0], processor_faults[i].names))
            return inject_in_processor(call, processor_faults[i].interrupt,
                                       processor_faults[i].status);
    for (size_t i = 0; i < COUNT_OF(io_faults); i++)
        if (word_is_among(call->words[0], io_faults[i]))
            return inject_in_iou(call, (IoFault)i);
    return error_set(call->error, "the u1100 has no fault '%s'; 'help inject' lists them",
                     call->words[0]);
}

#define RANGES "A range is ADDR, ADDR.LENGTH or FIRST-LAST, in octal.\n"

const Command univac_commands[] = {
    {"cpu", "[N]", 0, 1, run_cpu, READ_WITH_SYMBOLS,
     "choose the processor for commands, or list them", NULL},
    {"set", "NAME=VALUE...", 1, ANY_NUMBER, command_set, READ_WITH_SYMBOLS,
     "change registers and storage",
     "The names are a0-a15, x0-x15, r0-r15 (of the set that D6 selects), p, d, carry,\n"
     "overflow, and mADDR for an absolute address. Also: gADDR in the register stack,\n"
     "absolute (whether P is), running, base0-3, limits0-3, msr, jumpkeys, stopkeys.\n"
     "Values are octal. For example: set m1000=140000000015 a0=2 a1=3 p=1000\n"},
    {"show", "NAME...", 1, ANY_NUMBER, command_show, READ_WITH_SYMBOLS,
     "print registers and storage, as set takes them",
     "Several words are mADDR:COUNT, both octal. For example: show a0 carry m1000:2\n"},
    {"psw", "[NAME=VALUE...]", 0, ANY_NUMBER, run_psw, READ_WITH_SYMBOLS,
     "display or alter P and the designators", NULL},
    {"gpr", "[NAME=VALUE...]", 0, ANY_NUMBER, run_gpr, READ_WITH_SYMBOLS,
     "display or alter the X, A and R registers", NULL},
    {"banks", "", 0, 0, run_banks, READ_WITH_SYMBOLS, "list the banks, in order of preference",
     NULL},
    {"r", "RANGE | ADDR=WORD", 1, 1, univac_run_absolute, READ_WITH_SYMBOLS,
     "display or alter storage, by absolute address", RANGES},
    {"v", "RANGE | ADDR=WORD", 1, 1, univac_run_relative, READ_WITH_SYMBOLS,
     "the same, through the banks", RANGES},
    {"u", "[R|V] [RANGE]", 0, 2, univac_run_disassemble, READ_WITH_SYMBOLS, "disassemble storage",
     RANGES "R is absolute and V relative; otherwise it is whichever P is.\n"},
    {"loadcore", "FILE [ADDR]", 1, 2, univac_run_loadcore, READ_WITH_SYMBOLS,
     "copy a file into storage",
     "Nine bytes make two words. With no address, they go to the MSR's.\n"},
    {"savecore", "FILE [FIRST [LAST]]", 1, 3, univac_run_savecore, READ_WITH_SYMBOLS,
     "copy storage to a file",
     "A missing address, or *, is the MSR's, or that of the last word that is not zero.\n"},
    {"inject", "KIND [ADDR]", 1, 2, run_inject, READ_WITH_SYMBOLS, "cause a hardware fault",
     "For the processor: storage-error [ADDR], delayed-storage-check [ADDR], power-loss,\n"
     "power-restored. With a device address: channel-data-check, channel-control-check,\n"
     "interface-control-check, caw-error, csw-error.\n"},
    {0},
};
