/* The debugger's view of System/360, System/370 and the NSSC-II. */
#include <inttypes.h>
#include <stdio.h>

#include "asm/assembler.h"
#include "asm/disassembler.h"
#include "asm/linker.h"
#include "console/debug/architecture.h"
#include "console/ibm/ibm_target.h"
#include "core/bytes.h"
#include "hosted/macros.h"
#include "ibm/channel/subchannel.h"

enum {
    LONGEST_CODE = 6,
    FURTHEST_RETURN = 64, /* bytes past a call */
    FURTHEST_DETOUR = 512,
    SHOWN_DATA = 16,
};

static const Cpu *cpu_of(const Target *target)
{
    return &as_ibm(target)->system->cpu;
}

static uint32_t instruction_address(const Target *target)
{
    return cpu_of(target)->psw.address;
}

static int processor(const Target *target)
{
    return as_ibm(target)->system->processors.count > 1 ? cpu_of(target)->address : -1;
}

static bool locate(const Target *target, Space space, uint32_t address, uint32_t *absolute)
{
    const IbmTarget *ibm = as_ibm(target);
    Error error;

    *absolute = address;
    if (space == SPACE_ABSOLUTE)
        return storage_contains(&ibm->system->storage, address, 1);
    return address <= ADDRESS_MASK &&
           ibm_locate(ibm, address, ibm_is_translating(ibm->system), absolute, &error);
}

static uint64_t read_byte(const Target *target, uint32_t absolute)
{
    return as_ibm(target)->system->storage.bytes[absolute];
}

/* Returns how many bytes there are. */
static uint32_t fetch(const Target *target, uint32_t address, uint8_t bytes[sizeof(Code)])
{
    uint32_t count = 0;
    uint32_t absolute;

    memset(bytes, 0, sizeof(Code));
    while (count < LONGEST_CODE && locate(target, SPACE_PROGRAM, address + count, &absolute))
        bytes[count++] = (uint8_t)read_byte(target, absolute);
    return count;
}

static bool disassemble_at(const Target *target, uint32_t address, Disassembly *result)
{
    uint8_t bytes[sizeof(Code)];
    uint32_t count = fetch(target, address, bytes);
    Buffer text = {0};

    if (count == 0)
        return false;
    result->length = (uint32_t)disassemble(as_ibm(target)->model, bytes, count, &text);
    snprintf(result->text, sizeof result->text, "%s", buffer_text(&text));
    buffer_truncate(&text, 0);
    append_hex(&text, bytes, result->length);
    snprintf(result->code, sizeof result->code, "%s", buffer_text(&text));
    buffer_free(&text);
    return true;
}

/* ---- Calls and returns ---- */

static Code code_at(const Target *target, uint32_t address)
{
    uint8_t bytes[sizeof(Code)];

    fetch(target, address, bytes);
    return load_be64(bytes);
}

static bool links(const Cpu *cpu, Code code)
{
    const Instruction *instruction = cpu_decode(cpu, code);

    return instruction && (instruction->flags & FLAG_LINKS) &&
           (!format_is_rr(instruction->format) || code_r2(code));
}

static bool follows_call(const Target *target, uint32_t address)
{
    const Cpu *cpu = cpu_of(target);

    for (uint32_t length = 2; length <= 4; length += 2) {
        Code code = code_at(target, address - length);

        if (links(cpu, code) && cpu_instruction_length(cpu, code) == length)
            return true;
    }
    return false;
}

/* Macros branch and link round their own parameters, and never come back. */
static bool is_detour(const SourceMap *source, const Transfer *call)
{
    const unsigned parameter_registers = 1 << 0 | 1 << 1 | 1 << 13 | 1 << 15;

    if (call->target - call->next > FURTHEST_DETOUR)
        return false;
    if (!source_map_line_at(source, call->next - 1))
        return call->target == call->next || (parameter_registers >> call->link & 1);
    for (uint32_t address = call->next; address < call->target; address += 2) {
        const MapLine *line = source_map_line_at(source, address);

        if (line && line->is_code)
            return false;
    }
    return true;
}

/* Such as B 4(14). */
static bool returns_with_offset(const Target *target, Code code)
{
    const Cpu *cpu = cpu_of(target);
    uint32_t link = code_base(code, 0) ? code_base(code, 0) : code_r2(code);

    return link && code_displacement(code, 0) < FURTHEST_RETURN &&
           follows_call(target, cpu->gr[link] & cpu->address_mask);
}

static Transfer transfer(const Target *target, const SourceMap *source, uint32_t address)
{
    const Cpu *cpu = cpu_of(target);
    Code code = code_at(target, address);
    const Instruction *instruction = cpu_decode(cpu, code);
    Transfer found = {.next = address + cpu_instruction_length(cpu, code), .link = code_r1(code)};

    if (!instruction)
        return found;

    bool is_by_register = format_is_rr(instruction->format);
    bool is_plain_branch = (instruction->flags & (FLAG_BRANCH | FLAG_R1)) == FLAG_BRANCH;

    if (links(cpu, code)) {
        found.target = is_by_register ? cpu->gr[code_r2(code)] & cpu->address_mask
                                      : cpu_indexed_address(cpu, code);
        found.kind = is_detour(source, &found) ? TRANSFER_OTHER : TRANSFER_CALL;
    } else if (instruction == &ibm_instructions[ID_LPSW] ||
               (is_plain_branch && (is_by_register || returns_with_offset(target, code)))) {
        found.kind = TRANSFER_RETURN;
    }
    return found;
}

static bool may_have_returned(const Target *target, const Transfer *call)
{
    const Cpu *cpu = cpu_of(target);
    uint32_t link = cpu->gr[call->link] & cpu->address_mask;

    return link >= call->next && link <= cpu->psw.address &&
           (link == call->next || !follows_call(target, link));
}

static void set_breakpoint(Target *target, uint32_t address, bool is_on)
{
    if (is_on)
        ibm_add_breakpoint(as_ibm(target)->system, address);
    else
        ibm_remove_breakpoint(as_ibm(target)->system, address);
}

static void set_watchpoint(Target *target, Span span, bool is_on)
{
    (is_on ? ibm_add_watchpoint : ibm_remove_watchpoint)(as_ibm(target)->system, span.address,
                                                         span.length);
}

/* ---- Values ---- */

static void interpret_packed(const uint64_t *bytes, uint32_t count, Buffer *text)
{
    size_t start = text->length;
    uint64_t sign = bytes[count - 1] & 15;
    bool is_valid = sign > 9;
    bool has_begun = false;

    buffer_printf(text, "%s", sign == 0xB || sign == 0xD ? "-" : "");
    for (uint32_t i = 0; i < 2 * count - 1; i++) {
        uint64_t digit = bytes[i / 2] >> (i % 2 ? 0 : 4) & 15;

        is_valid &= digit <= 9;
        has_begun |= digit || i == 2 * count - 2;
        if (has_begun)
            buffer_append_byte(text, (uint8_t)('0' + digit));
    }
    if (is_valid)
        return;
    buffer_truncate(text, start);
    buffer_printf(text, "not packed decimal");
}

static double float_value(uint64_t number)
{
    double value = (double)(number << 8) / 0x1p64;
    int exponent = (int)(number >> 56 & 0x7F) - 64;

    for (; exponent > 0; exponent--)
        value *= 16;
    for (; exponent < 0; exponent++)
        value /= 16;
    return number >> 63 ? -value : value;
}

static void interpret_text(const Target *target, const uint64_t *bytes, uint32_t count,
                           Buffer *text)
{
    buffer_append_byte(text, '\'');
    for (uint32_t i = 0; i < count; i++) {
        uint32_t character = target->room->code_page.unicode[bytes[i]];

        buffer_append_byte(text, character >= ' ' && character <= '~' ? (uint8_t)character : '.');
    }
    buffer_append_byte(text, '\'');
}

static void interpret(const Target *target, char type, const uint64_t *bytes, uint32_t count,
                      Buffer *text)
{
    uint64_t number = 0; /* at the left */

    for (uint32_t i = 0; i < MIN(count, 8); i++)
        number |= bytes[i] << (56 - 8 * i);
    if (type == 'C' || type == 'Z')
        interpret_text(target, bytes, count, text);
    else if (type == 'P')
        interpret_packed(bytes, count, text);
    else if (type == 'E' || type == 'D')
        buffer_printf(text, "%.*g", count > 4 ? 15 : 7, float_value(number));
    else if ((type == 'F' || type == 'H' || type == 'G') && count && count <= 8)
        buffer_printf(text, "%" PRId64, (int64_t)number >> (64 - 8 * count));
}

/* ---- Happenings ---- */

static void describe_ccw(const Target *target, const Happening *happening, Buffer *text)
{
    uint64_t ccw = happening->data[0];
    uint32_t data = ccw >> 32 & ADDRESS_MASK;
    uint32_t count = MIN((uint16_t)ccw, SHOWN_DATA);
    const Storage *storage = &as_ibm(target)->system->storage;
    bool is_output = (ccw >> 56 & 1) && !(ccw >> 24 & CCW_INDIRECT);

    buffer_printf(text, "CCW %06X=%08" PRIX64 " %08" PRIX64, happening->address, ccw >> 32,
                  ccw & UINT32_MAX);
    if (is_output && count && storage_contains(storage, data, count)) {
        buffer_printf(text, " => ");
        append_hex(text, storage->bytes + data, count);
    }
}

static void describe(const Target *target, const Happening *happening, Buffer *text)
{
    uint32_t code = happening->code;

    switch (happening->kind) {
    case HAPPENING_CCW:
        describe_ccw(target, happening, text);
        break;
    case HAPPENING_CALL:
        buffer_printf(text, "SVC %u", code);
        break;
    case HAPPENING_IO_INTERRUPTION:
        buffer_printf(text, "I/O interruption from %03X", code);
        break;
    case HAPPENING_PROGRAM:
        buffer_printf(text, "program interruption %04X", code);
        break;
    case HAPPENING_EXTERNAL:
        buffer_printf(text, "external interruption %04X", code);
        break;
    default:
        buffer_printf(text, "%s interruption",
                      happening->kind == HAPPENING_RESTART ? "restart" : "machine-check");
    }
}

static void assemble(const Target *target, const char *path, const uint32_t *origin, SourceMap *map,
                     Diagnostics *diagnostics)
{
    AssemblerOptions options = {
        .model = as_ibm(target)->model, .built_in = built_in_macro, .source_map = true};
    Modules modules = {0};
    Program program = {0};

    if (origin && *origin % SECTION_ALIGNMENT)
        diagnostics_report(diagnostics, SEVERITY_ERROR, path, 0, "the origin is no multiple of 8");
    else if (assemble_file(path, &options, &modules, diagnostics) &&
             link_modules(&modules, origin ? *origin : LINK_AS_ASSEMBLED, &program, diagnostics))
        source_map_add_program(map, &program);
    program_free(&program);
    modules_free(&modules);
}

static const RegisterGroup groups[] = {
    {"Registers", "r0 r1 r2 r3 r4 r5 r6 r7 r8 r9 r10 r11 r12 r13 r14 r15 psw ia cc"},
    {"Floating-point registers", "f0 f2 f4 f6"},
    {"Control registers", "c0 c1 c2 c3 c4 c5 c6 c7 c8 c9 c10 c11 c12 c13 c14 c15"},
    {0},
};

const Architecture ibm_architecture = {
    .notation =
        {.radix = 16, .unit_bits = 8, .word_units = 4, .instruction_units = 2, .groups = groups},
    .counter = "ia",
    .call_radix = 10,
    .address = instruction_address,
    .processor = processor,
    .locate = locate,
    .read = read_byte,
    .disassemble = disassemble_at,
    .transfer = transfer,
    .may_have_returned = may_have_returned,
    .set_breakpoint = set_breakpoint,
    .set_watchpoint = set_watchpoint,
    .interpret = interpret,
    .describe = describe,
    .assemble = assemble,
};
