/* The debugger's view of the 1100/80. */
#include <stdio.h>

#include "asm/univac/assembler.h"
#include "asm/univac/collector.h"
#include "asm/univac/disassembler.h"
#include "console/debug/architecture.h"
#include "console/univac/univac_target.h"

enum {
    FURTHEST_RETURN = 16, /* words past a call */
    NO_LINK = 16,         /* SLJ keeps the address in storage */
};

static const UnivacCpu *cpu_of(const Target *target)
{
    const UnivacSystem *system = as_univac(target)->system;
    const UnivacCpu *next =
        &system->cpus[system->machine.is_running ? univac_next_turn(system) : system->turn];

    return next->state == UNIVAC_RUNNING ? next : univac_chosen_cpu(target);
}

static uint32_t instruction_address(const Target *target)
{
    return cpu_of(target)->p;
}

static int processor(const Target *target)
{
    const UnivacCpu *cpu = cpu_of(target);

    return __builtin_popcount(cpu->system->options.cpus) > 1 ? (int)cpu->number : -1;
}

static bool locate(const Target *target, Space space, uint32_t address, uint32_t *absolute)
{
    const UnivacCpu *cpu = cpu_of(target);

    *absolute = address;
    if (space == SPACE_ABSOLUTE || cpu->is_absolute)
        return univac_has_word(cpu->storage, address);
    return address <= HALF_MASK && univac_translate(cpu, address, absolute);
}

static uint64_t read_word(const Target *target, uint32_t absolute)
{
    return as_univac(target)->system->storage.words[absolute];
}

static Word word_at(const Target *target, uint32_t address)
{
    uint32_t absolute;

    return locate(target, SPACE_PROGRAM, address, &absolute) ? read_word(target, absolute) : 0;
}

static bool disassemble_at(const Target *target, uint32_t address, Disassembly *result)
{
    Buffer text = {0};
    uint32_t absolute;

    if (!locate(target, SPACE_PROGRAM, address, &absolute))
        return false;

    Word word = read_word(target, absolute);

    univac_disassemble(word, cpu_of(target)->d & D_QUARTER_WORDS, &text);
    result->length = 1;
    snprintf(result->code, sizeof result->code, WORD_FORMAT, word);
    snprintf(result->text, sizeof result->text, "%s", buffer_text(&text));
    buffer_free(&text);
    return true;
}

/* ---- Calls and returns ---- */

static UnivacOperation operation_at(const Target *target, uint32_t address)
{
    return univac_operation(as_univac(target)->system, word_at(target, address));
}

static bool links(UnivacOperation operation)
{
    return operation == UNIVAC_LMJ || operation == UNIVAC_LBJ || operation == UNIVAC_LIJ ||
           operation == UNIVAC_LDJ;
}

static uint32_t index_of(const Target *target, uint32_t number)
{
    return word_h2(cpu_of(target)->x[number]);
}

/* Such as J 0,X11; or J *SUB, or SUB itself, after SLJ SUB. */
static bool is_return(const Target *target, uint32_t address, Word code)
{
    if (field_x(code))
        return field_u(code) < FURTHEST_RETURN &&
               links(operation_at(target, index_of(target, field_x(code)) - 1));

    uint32_t entry = field_i(code) ? field_u(code) : address;
    uint32_t call = field_u(word_at(target, entry)) - 1;

    return operation_at(target, call) == UNIVAC_SLJ && field_u(word_at(target, call)) == entry;
}

static Transfer transfer(const Target *target, const SourceMap *source, uint32_t address)
{
    Word code = word_at(target, address);
    UnivacOperation operation = operation_at(target, address);
    bool jumps = operation < UNIVAC_INVALID && univac_instructions[operation].use == USE_JUMP;
    Transfer found = {.next = address + 1,
                      .target =
                          field_u(code) + (field_x(code) ? index_of(target, field_x(code)) : 0),
                      .link = operation == UNIVAC_SLJ ? NO_LINK : field_a(code)};

    (void)source;
    if (operation == UNIVAC_UR || (jumps && is_return(target, address, code)))
        found.kind = TRANSFER_RETURN;
    else if (operation == UNIVAC_SLJ || links(operation))
        found.kind = TRANSFER_CALL;
    return found;
}

static bool may_have_returned(const Target *target, const Transfer *call)
{
    uint32_t link = call->link == NO_LINK ? word_h2(word_at(target, call->target))
                                          : index_of(target, call->link);

    return link >= call->next && link <= instruction_address(target);
}

static void set_breakpoint(Target *target, uint32_t address, bool is_on)
{
    if (is_on)
        univac_add_breakpoint(as_univac(target)->system, address);
    else
        univac_remove_breakpoint(as_univac(target)->system, address);
}

static void set_watchpoint(Target *target, Span span, bool is_on)
{
    for (uint32_t offset = 0; offset < span.length; offset++)
        univac_set_watchpoint(as_univac(target)->system, span.address + offset, is_on);
}

/* ---- Values and happenings ---- */

static void interpret(const Target *target, char type, const uint64_t *words, uint32_t count,
                      Buffer *text)
{
    bool is_negative = *words & WORD_SIGN;

    (void)target;
    (void)type;
    (void)count;
    buffer_printf(text, "%s%" PRIu64, is_negative ? "-" : "", word_negated_if(*words, is_negative));
}

static void describe(const Target *target, const Happening *happening, Buffer *text)
{
    static const char *const classes[] = {
        [HAPPENING_PROGRAM] = "program",
        [HAPPENING_EXTERNAL] = "external",
        [HAPPENING_IO_INTERRUPTION] = "I/O",
        [HAPPENING_MACHINE_CHECK] = "hardware",
    };

    (void)target;
    if (happening->kind == HAPPENING_CCW)
        buffer_printf(text, "CCW %06o=" WORD_FORMAT " " WORD_FORMAT, happening->address,
                      happening->data[0], happening->data[1]);
    else if (happening->kind == HAPPENING_CALL)
        buffer_printf(text, "ER %#o", happening->code);
    else
        buffer_printf(text, "%s interrupt %#o", classes[happening->kind], happening->code);
}

static void assemble(const Target *target, const char *path, const uint32_t *origin, SourceMap *map,
                     Diagnostics *diagnostics)
{
    Relocatables elements = {0};
    UnivacProgram program = {0};
    Absolute absolute = {0};

    (void)target;
    if (origin && *origin >= RELATIVE_ADDRESSES) {
        diagnostics_report(diagnostics, SEVERITY_ERROR, path, 0, "the origin is past 0777777");
    } else if (univac_assemble_file(path, &(UnivacAssemblerOptions){0}, &elements, diagnostics) &&
               univac_collect(&elements, LAYOUT_FLAT, origin ? *origin : USUAL_ORIGIN, &program,
                              diagnostics)) {
        univac_program_to_absolute(&program, &absolute);
        source_map_add_absolute(map, &absolute);
    }
    absolute_free(&absolute);
    univac_program_free(&program);
    relocatables_free(&elements);
}

static const RegisterGroup groups[] = {
    {"Registers", "a0 a1 a2 a3 a4 a5 a6 a7 a8 a9 a10 a11 a12 a13 a14 a15 "
                  "x0 x1 x2 x3 x4 x5 x6 x7 x8 x9 x10 x11 p d carry overflow"},
    {"R registers", "r0 r1 r2 r3 r4 r5 r6 r7 r8 r9 r10 r11 r12 r13 r14 r15"},
    {0},
};

const Architecture univac_architecture = {
    .notation = {.radix = 8,
                 .unit_bits = WORD_BITS,
                 .word_units = 1,
                 .instruction_units = 1,
                 .groups = groups},
    .counter = "p",
    .call_radix = 8,
    .address = instruction_address,
    .processor = processor,
    .locate = locate,
    .read = read_word,
    .disassemble = disassemble_at,
    .transfer = transfer,
    .may_have_returned = may_have_returned,
    .set_breakpoint = set_breakpoint,
    .set_watchpoint = set_watchpoint,
    .interpret = interpret,
    .describe = describe,
    .assemble = assemble,
};
