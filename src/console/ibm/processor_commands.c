/* The operator's keys and the register displays. Displays follow Hercules'. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "console/history.h"
#include "console/ibm/ibm_target.h"

/* Where `psw` finds a field, as a shift from the right, in each of the two formats. */
typedef struct PswField {
    const char *name;
    unsigned radix;
    uint32_t mask;
    unsigned basic_shift;
    unsigned extended_shift;
} PswField;

/* The mode bit is in cmwp, which comes before the fields that move with it. */
static const PswField psw_fields[] = {
    {"sm", 16, 0xFF, 56, 56}, {"pk", 10, 0xF, 52, 52}, {"cmwp", 16, 0xF, 48, 48},
    {"cc", 10, 3, 28, 44},    {"pm", 16, 0xF, 24, 40}, {"ia", 16, ADDRESS_MASK, 0, 0},
};

static IbmSystem *system_of(const Call *call)
{
    return as_ibm(call->target)->system;
}

static bool run_restart(Call *call)
{
    call_forget_halt(call);
    ibm_restart(system_of(call));
    return true;
}

static bool run_ext(Call *call)
{
    ibm_interrupt_key(system_of(call));
    return true;
}

static bool run_store(Call *call)
{
    return ibm_store_status(system_of(call), call->error);
}

static bool is_extended(const IbmTarget *ibm, uint64_t psw)
{
    return (psw >> 48 & PSW_MODE) && (ibm->model->features & FEATURE_TRANSLATION);
}

static unsigned shift_of(const IbmTarget *ibm, const PswField *field, uint64_t psw)
{
    return is_extended(ibm, psw) ? field->extended_shift : field->basic_shift;
}

static uint64_t field_of(const IbmTarget *ibm, const PswField *field, uint64_t psw)
{
    return psw >> shift_of(ibm, field, psw) & field->mask;
}

static bool parse_psw_field(const char *operand, uint64_t *values, Error *error)
{
    size_t length = strcspn(operand, "=");

    for (size_t i = 0; i < COUNT_OF(psw_fields) && operand[length]; i++) {
        const PswField *field = &psw_fields[i];

        if (strncasecmp(operand, field->name, length) == 0 && !field->name[length])
            return parse_number(operand + length + 1, field->radix, field->mask, &values[i], error);
    }
    return word_is_among(operand, "am=24 as=pri") ||
           error_set(error, "'%s' does not set sm, pk, cmwp, cc, pm or ia", operand);
}

static bool alter_psw(Call *call)
{
    const IbmTarget *ibm = as_ibm(call->target);
    uint64_t values[COUNT_OF(psw_fields)];
    uint64_t psw = 0;

    for (size_t i = 0; i < COUNT_OF(psw_fields); i++)
        values[i] = field_of(ibm, &psw_fields[i], ibm_psw(ibm->system));
    for (size_t i = 0; i < call->count; i++)
        if (!parse_psw_field(call->words[i], values, call->error))
            return false;
    for (size_t i = 0; i < COUNT_OF(psw_fields); i++)
        psw |= values[i] << shift_of(ibm, &psw_fields[i], psw);
    ibm_set_psw(ibm->system, psw);
    return true;
}

static bool run_psw(Call *call)
{
    if (call->count && !alter_psw(call))
        return false;

    uint64_t psw = ibm_psw(system_of(call));

    buffer_printf(&call->display, "psw");
    for (const PswField *field = psw_fields; field < psw_fields + COUNT_OF(psw_fields); field++)
        buffer_printf(&call->display, field->radix == 10 ? " %s=%0*" PRIu64 : " %s=%0*" PRIX64,
                      field->name, field->mask == 0xFF ? 2 : 1,
                      field_of(as_ibm(call->target), field, psw));
    buffer_printf(&call->display, "\nPSW=%08" PRIX64 " %08" PRIX64 "\n", psw >> 32,
                  psw & UINT32_MAX);
    return true;
}

/* Carries out NUMBER=VALUE for the registers that `set` knows by `letter`. */
static bool alter_registers(Call *call, char letter)
{
    for (size_t i = 0; i < call->count; i++) {
        const char *operand = call->words[i];
        char name[32];
        uint64_t number;

        if (!scan_number(&operand, 10, &number) || *operand != '=')
            return error_set(call->error, "'%s' is not NUMBER=VALUE", call->words[i]);
        snprintf(name, sizeof name, "%c%" PRIu64, letter, number);
        if (!ibm_set_named(call->target, name, operand + 1, true, call->error))
            return false;
    }
    return true;
}

static bool display_registers(Call *call, const char *name, const uint32_t values[16])
{
    for (unsigned i = 0; i < 16; i++)
        buffer_printf(&call->display, "%s%02u=%08X%s", name, i, values[i],
                      i % 4 == 3 ? "\n" : "  ");
    return true;
}

static bool run_gpr(Call *call)
{
    return alter_registers(call, 'r') && display_registers(call, "GR", system_of(call)->cpu.gr);
}

static bool run_cr(Call *call)
{
    const Model *model = as_ibm(call->target)->model;

    if (!(model->features & FEATURE_S370))
        return error_set(call->error, "the %s has no control registers", model->name);
    return alter_registers(call, 'c') && display_registers(call, "CR", system_of(call)->cpu.cr);
}

static bool run_fpr(Call *call)
{
    const uint64_t *values = system_of(call)->cpu.fpr;

    if (!alter_registers(call, 'f'))
        return false;
    for (unsigned i = 0; i < 4; i++) {
        buffer_printf(&call->display, "FPR%u=%08" PRIX64, 2 * i, values[i] >> 32);
        if (as_ibm(call->target)->model->features & FEATURE_LONG_FLOAT)
            buffer_printf(&call->display, " %08" PRIX64, values[i] & UINT32_MAX);
        buffer_printf(&call->display, "%s", i % 2 ? "\n" : "  ");
    }
    return true;
}

#define RANGES "A range is ADDR, ADDR.LENGTH or FIRST-LAST, in hexadecimal.\n"

const Command ibm_commands[] = {
    {"restart", "", 0, 0, run_restart, READ_WITH_SYMBOLS, "press the restart key", NULL},
    {"ext interrupt", "", 0, 0, run_ext, READ_WITH_SYMBOLS, "press the interrupt key", NULL},
    {"store", "", 0, 0, run_store, READ_WITH_SYMBOLS, "store the status in low storage", NULL},
    {"set", "NAME=VALUE...", 1, ANY_NUMBER, command_set, READ_WITH_SYMBOLS,
     "change registers and storage",
     "The names are r0-r15, f0-f6, c0-c15, psw, ia, cc, prefix, and mADDR for absolute storage.\n"
     "Values are hexadecimal. For example: set m400=1A12 r1=2 r2=3 ia=400\n"},
    {"show", "NAME...", 1, ANY_NUMBER, command_show, READ_WITH_SYMBOLS,
     "print registers and storage, as set takes them",
     "Storage is mADDR:COUNT, both hexadecimal. For example: show r1 cc m400:2\n"},
    {"psw", "[FIELD=VALUE...]", 0, ANY_NUMBER, run_psw, READ_WITH_SYMBOLS,
     "display or alter the PSW",
     "The fields are sm, cmwp, pm and ia in hexadecimal, and pk and cc in decimal.\n"},
    {"gpr", "[N=VALUE]", 0, ANY_NUMBER, run_gpr, READ_WITH_SYMBOLS,
     "display or alter the general registers", NULL},
    {"fpr", "[N=VALUE]", 0, ANY_NUMBER, run_fpr, READ_WITH_SYMBOLS,
     "the same for the floating-point registers", NULL},
    {"cr", "[N=VALUE]", 0, ANY_NUMBER, run_cr, READ_WITH_SYMBOLS,
     "the same for the control registers", NULL},
    {"r", "RANGE | ADDR=BYTES", 1, 1, ibm_run_real, READ_WITH_SYMBOLS,
     "display or alter real storage", RANGES},
    {"v", "[P] RANGE | ADDR=BYTES", 1, 2, ibm_run_virtual, READ_WITH_SYMBOLS,
     "the same, as the program addresses it",
     RANGES "With P, addresses are translated even if the PSW has translation off.\n"},
    {"u", "[R|V|P] [RANGE]", 0, 2, ibm_run_disassemble, READ_WITH_SYMBOLS, "disassemble storage",
     RANGES "R is real and P translated; otherwise the PSW decides.\n"},
    {"loadcore", "FILE [ADDR]", 1, 2, ibm_run_loadcore, READ_WITH_SYMBOLS,
     "copy a file into real storage", NULL},
    {"savecore", "FILE [FIRST [LAST]]", 1, 3, ibm_run_savecore, READ_WITH_SYMBOLS,
     "copy real storage to a file",
     "A missing address, or *, is the edge of the storage that has been used.\n"},
    {"cpu", "[N]", 0, 1, ibm_run_cpu, READ_WITH_SYMBOLS,
     "choose the processor that commands refer to, or list them all", NULL},
    {"rate", "[process|step]", 0, 1, ibm_run_rate, READ_WITH_SYMBOLS, "work the rate switch",
     "At step, each start executes one instruction, and the timers stand still.\n"},
    {"setic", "ADDR", 1, 1, ibm_run_set_ic, READ_WITH_SYMBOLS,
     "set the instruction address of a stopped processor", NULL},
    {"compare", "[ADDR [KIND] | off]", 0, 2, ibm_run_compare, READ_WITH_SYMBOLS,
     "work the address-compare switches",
     "KIND is instruction (stop before it, the default), or store or any (stop after the "
     "access).\n"},
    {"timer", "[on|off]", 0, 1, ibm_run_timer, READ_WITH_SYMBOLS,
     "work the interval timer's switch", NULL},
    {"clock tod", "[SETTING]", 0, 1, ibm_run_clock, READ_WITH_SYMBOLS,
     "work the time-of-day clock's switch, or change its state",
     "The switch is at secure or enable-set. The states are set, not-set, error and\n"
     "not-operational; not-set also starts the clock from zero.\n"},
    {"prefix pr", "[SETTING...]", 0, 3, ibm_run_prefix, READ_WITH_SYMBOLS,
     "display the prefix, or work System/360's prefix switch",
     "main or alternate selects one for the next load. main=ADDR and alternate=ADDR wire them.\n"},
    {"lights", "", 0, 0, ibm_run_lights, READ_WITH_SYMBOLS, "display the panel's lights", NULL},
    {"signal", "LINE...", 1, ANY_NUMBER, ibm_run_signal, READ_WITH_SYMBOLS,
     "pulse external signals 2 to 7, or 1 to 6 on s360-1964", NULL},
    {"direct", "[in|out [FILE]]", 0, 2, ibm_run_direct, READ_WITH_SYMBOLS,
     "connect direct control to a file, or display its output",
     "READ DIRECT takes the next byte of one file, and WRITE DIRECT adds a byte to the other.\n"
     "With no file, the lines are as they were at first.\n"},
    {"inject", "KIND [ADDR] [at N]", 1, 4, ibm_run_inject, READ_WITH_SYMBOLS,
     "cause a machine check or a channel check",
     "In the processor: system-damage, processing-damage, recovery, timer-damage, clock-damage,\n"
     "  external-damage, configuration, warning.\n"
     "In storage: storage-error, storage-corrected, key-error. With an address, the error is "
     "found\n"
     "  when that place is next used.\n"
     "In a channel: channel-data-check, channel-control-check, interface-control-check. ADDR is a\n"
     "  device; with none, the next operation fails.\n"
     "'at N' waits until N instructions have been executed, and 'after N' for N more.\n"},
    {"panel", "[SETTING...]", 0, ANY_NUMBER, ibm_run_panel, READ_WITH_SYMBOLS,
     "work the test panel (nssc2)",
     "address=HEX and data=HEX set the switches; read and write reach storage.\n"},
    {0},
};
