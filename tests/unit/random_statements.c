/* The instructions of a random program. */
#include "core/bytes.h"
#include "random_layout.h"

static uint32_t length_at(const RandomProgram *program, uint32_t address)
{
    const uint8_t *bytes = program->image + address;
    const Instruction *row = instruction_decode(program->model, bytes[0], bytes[1]);

    return row ? format_length(row->format) : instruction_length(bytes[0]);
}

static void put(RandomProgram *program, uint32_t opcode, uint32_t second, uint32_t a, uint32_t b)
{
    uint8_t *bytes = program->image + program->end;

    bytes[0] = (uint8_t)opcode;
    bytes[1] = (uint8_t)second;
    store_be16(bytes + 2, (uint16_t)a);
    store_be16(bytes + 4, (uint16_t)b);
    program->end += length_at(program, program->end);
}

static void add(RandomProgram *program, InstructionId id, uint32_t second, uint32_t a, uint32_t b)
{
    const Instruction *row = &ibm_instructions[id];

    program->starts[program->count++] = program->end;
    put(program, instruction_first_byte(row), row->opcode > 0xFF ? row->opcode & 0xFF : second, a,
        b);
}

static uint32_t in_code(uint32_t address)
{
    return BASE << 12 | (address - CODE_BASE);
}

static uint32_t any_register(RandomProgram *program)
{
    return below(program, one_in(program, 40) ? 16 : 8);
}

static uint32_t any_operand(RandomProgram *program)
{
    uint32_t alignment = one_in(program, 12) ? 0xFFF : 0xFF8;

    switch (below(program, 12)) {
    case 0:
        return below(program, 8) << 12 | (below(program, 4096) & alignment);
    case 1:
    case 2:
    case 3:
        return POINTER << 12 | (below(program, 64) & alignment);
    case 4:
    case 5:
    case 6:
        return BASE << 12 | ((NEAR_DATA + below(program, 0x100)) & alignment);
    default:
        return DATA_BASE << 12 | ((0x380 + below(program, 0x100)) & alignment);
    }
}

static uint32_t decimal_operand(RandomProgram *program, uint32_t length)
{
    return DECIMAL_BASE << 12 | (16 * below(program, SLOTS) + 16 - length);
}

/* Business programs use a few fields over and over, each with its own length. */
static void add_business(RandomProgram *program, InstructionId id)
{
    static const uint32_t lengths[] = {8, 16, 5, 11, 7, 6, 4, 3, 2, 3, 1, 4};
    uint32_t slots[2] = {below(program, 8), below(program, COUNT_OF(lengths))};
    uint32_t first = DECIMAL_BASE << 12 | (16 * slots[0] + 16 - lengths[slots[0]]);
    uint32_t second = DECIMAL_BASE << 12 | (16 * slots[1] + 16 - lengths[slots[1]]);
    uint32_t both = (lengths[slots[0]] - 1) << 4 | (lengths[slots[1]] - 1);
    uint32_t zoned = any_operand(program);
    uint32_t zones = below(program, 16);

    if (id == ID_SRP) {
        add(program, id, (both & 0xF0) | below(program, 10), first, (below(program, 8) - 4) & 63);
    } else if (id == ID_PACK || id == ID_UNPK) {
        add(program, ID_UNPK, zones << 4 | (both & 15), zoned, second);
        add(program, ID_PACK, (both & 0xF0) | zones, first, zoned);
    } else if (id == ID_MVO) {
        add(program, ID_MVC, both & 15, first + lengths[slots[0]] - lengths[slots[1]], second);
    } else if (id == ID_DP && lengths[slots[1]] < lengths[slots[0]]) {
        add(program, id, both, first, second);
        add(program, ID_ZAP, (both & 0x0F) | 0x70, DECIMAL_BASE << 12 | 8,
            first + lengths[slots[0]] - lengths[slots[1]]);
        add(program, ID_ZAP, (both & 0xF0) | 2, first, DECIMAL_BASE << 12 | (16 * 9 + 13));
    } else {
        add(program, id, both, first, second);
    }
}

static void add_edit(RandomProgram *program, InstructionId id, uint32_t line)
{
    uint32_t length = below(program, one_in(program, 4) ? PATTERN_SIZE : 20);
    uint32_t pattern = PATTERNS + PATTERN_SIZE * below(program, 4);
    uint32_t digits = 0;

    for (uint32_t i = 0; i <= length; i++)
        digits += (program->image[CODE_BASE + pattern + i] | 1) == 0x21;
    add(program, ID_MVC, length, line, BASE << 12 | pattern);
    add(program, id, length, line,
        decimal_operand(program,
                        one_in(program, 4) ? 1 + below(program, 8) : MIN(digits / 2 + 1, 16)));
}

static void add_storage_to_storage(RandomProgram *program, InstructionId id)
{
    uint32_t first = any_operand(program);
    uint32_t length = below(program, one_in(program, 4) ? 256 : 18);
    uint32_t second = one_in(program, 4) ? first + below(program, 5) - 2 : any_operand(program);

    if (id == ID_ED || id == ID_EDMK) {
        add_edit(program, id, first);
    } else if (program->is_gentle && ibm_instructions[id].format != FORMAT_SS) {
        add_business(program, id);
    } else if (ibm_instructions[id].format == FORMAT_SS || one_in(program, 10)) {
        add(program, id, length, first, second);
    } else {
        uint32_t first_length = 1 + below(program, one_in(program, 3) ? 16 : 8);
        uint32_t second_length = 1 + below(program, one_in(program, 4) ? 16 : first_length);
        bool makes_zones = id == ID_UNPK || id == ID_MVO;

        add(program, id, (first_length - 1) << 4 | (second_length - 1),
            makes_zones ? first : decimal_operand(program, first_length),
            id == ID_SRP ? below(program, 64) : decimal_operand(program, second_length));
    }
}

/* An NSSC-II gets mostly what it has, and half of that its own. */
static InstructionId any_ordinary(RandomProgram *program)
{
    InstructionId id = below(program, ID_BCR);
    bool is_lacking = !(ibm_instructions[id].feature & program->model->features);

    if (program->favourites && !is_nssc(program) && !one_in(program, 4))
        return program->favourites->first +
               below(program, program->favourites->last - program->favourites->first + 1);
    if (is_nssc(program) && !one_in(program, is_lacking ? 20 : 2))
        return ID_NSSC_LSR + below(program, ID_NSSC_BUR - ID_NSSC_LSR);
    return id;
}

static void add_ordinary(RandomProgram *program)
{
    InstructionId id = any_ordinary(program);
    const Instruction *row = &ibm_instructions[id];
    uint32_t r1 = any_register(program);
    uint32_t r2 = any_register(program);
    uint32_t operand = any_operand(program);

    if ((row->flags & (FLAG_PAIR | FLAG_FPR)) && !one_in(program, 30))
        r1 &= 6;
    if (row->flags & FLAG_FPR) {
        r2 &= 6;
        operand = DECIMAL_BASE << 12 | (FLOATS - DECIMALS + 8 * below(program, SLOTS));
    }
    if (row->operand == OPERAND_PAIR && !one_in(program, 30))
        r2 &= 6;
    if (row->format == FORMAT_RI)
        operand = random_word(&program->seed);
    if (id == ID_CVB || id == ID_CVD)
        operand = decimal_operand(program, 8);
    if (row->format == FORMAT_RS_SHIFT)
        operand = one_in(program, 4)   ? r2 << 12
                  : one_in(program, 8) ? 32
                                       : below(program, one_in(program, 2) ? 64 : 5);
    if (format_is_indexed(row->format) && !one_in(program, 8))
        r2 = 0;
    if (row->format == FORMAT_RS_MASK)
        r2 = below(program, 16);
    if (id == ID_LM || id == ID_STM)
        r2 = MAX(r1, r2);

    if (row->format >= FORMAT_SS)
        add_storage_to_storage(program, id);
    else if ((id != ID_MVCL && id != ID_CLCL) || one_in(program, 4))
        add(program, id, row->format == FORMAT_SI ? random_word(&program->seed) : r1 << 4 | r2,
            operand, 0);
}

static void add_patch(RandomProgram *program)
{
    uint32_t victim = program->starts[program->count - 1 - below(program, MIN(program->count, 12))];
    uint32_t byte = one_in(program, 2) ? below(program, length_at(program, victim)) : 1;

    if (one_in(program, 2))
        add(program, ID_XI, program->image[victim] == 0x47 ? 0xF0 : 1 << below(program, 3),
            in_code(victim + byte), 0);
    else
        add(program, ID_MVI, program->image[victim + byte] ^ below(program, 2),
            in_code(victim + byte), 0);
}

static void add_control(RandomProgram *program)
{
    uint32_t page = below(program, 3) ? 8 + below(program, 3) : 2 + below(program, 3);
    uint32_t entry = PAGE_TABLE + 2 * page;

    switch (below(program, 15)) {
    case 0:
        add(program, ID_OI, 0x04, entry + 1, 0);
        break; /* the page goes out */
    case 1:
        add(program, ID_XI, 0x80, entry + 1, 0);
        break; /* or to its twin */
    case 2:
        add(program, ID_RRB, 0, any_operand(program), 0);
        break;
    case 3:
        add(program, ID_SSK, any_register(program) << 4 | DATA_BASE, 0, 0);
        break;
    case 4:
        add(program, ID_ISK, any_register(program) << 4 | DATA_BASE, 0, 0);
        break;
    case 5:
        add(program, ID_SPM, any_register(program) << 4, 0, 0);
        break;
    case 6:
        add(program, ID_STCK, 0, any_operand(program), 0);
        break;
    case 7:
        add(program, ID_SPKA, 0, below(program, 2) << 4, 0);
        break;
    case 8:
    case 9:
        add(program, ID_LCTL, 0x11, SPACE_LIST + 4 * below(program, SPACE_NAMES), 0);
        break;
    case 10:
        add(program, ID_LA, 1 << 4, 4 * SPACE_NAMES - 4, 0);
        add(program, ID_NR, 1 << 4 | any_register(program), 0, 0);
        add(program, ID_LCTL, 0x11, 1 << 12 | SPACE_LIST, 0);
        break;
    case 11:
        add(program, ID_XI, PAGE_TABLE ^ OTHER_PAGE_TABLE,
            OTHER_SEGMENT_TABLES + 64 * below(program, SPACES) + 3, 0);
        add(program, ID_PTLB, 0, 0, 0);
        break;
    case 12:
        add(program, ID_STNSM, one_in(program, 2) ? 0xFE : 0xFB, BASE << 12 | SAVE_AREA, 0);
        add_ordinary(program);
        add(program, ID_SSM, 0, BASE << 12 | SAVE_AREA, 0);
        break;
    default:
        add(program, ID_SVC, below(program, 256), 0, 0);
        break;
    }
}

/* The data straddle two blocks of one TLB page, and either may become protected. */
static void add_nssc_control(RandomProgram *program)
{
    static const uint32_t bases[] = {DATA_BASE, POINTER, BASE, DECIMAL_BASE};
    uint32_t r = any_register(program);

    switch (below(program, 7)) {
    case 0:
    case 1:
        add(program, ID_NSSC_SSK, r << 4 | bases[below(program, COUNT_OF(bases))], 0, 0);
        break;
    case 2:
        add(program, ID_NSSC_TMRS, below(program, 4) << 4 | r, any_operand(program), 0);
        break;
    case 3:
        add(program, ID_NSSC_SIO, r << 4 | any_register(program), any_operand(program), 0);
        break;
    case 4:
        add(program, ID_SPM, r << 4, 0, 0);
        break;
    case 5:
        add(program, ID_LA, r << 4, in_code(program->end + 6), 0);
        add(program, ID_NSSC_BUR, r, 0, 0);
        break;
    default:
        add(program, ID_SVC, below(program, 256), 0, 0);
        break;
    }
}

static void add_statements(RandomProgram *program, uint32_t count, uint32_t depth);

/* The branch that was added at `branch` now leads to the next instruction. */
static void land(RandomProgram *program, uint32_t branch)
{
    store_be16(program->image + branch + 2, (uint16_t)in_code(program->end));
}

static void add_skip(RandomProgram *program, uint32_t depth)
{
    static const InstructionId branches[] = {ID_BC, ID_BC, ID_BC, ID_BC, ID_BCT, ID_BXH, ID_BXLE};
    InstructionId id = branches[below(program, COUNT_OF(branches))];
    uint32_t branch = program->end;

    add(program, id,
        id == ID_BC ? below(program, 16) << 4
                    : any_register(program) << 4 | (id == ID_BCT ? 0 : any_register(program)),
        0, 0);
    add_statements(program, 1 + below(program, 4), depth + 1);
    land(program, branch);
}

static void add_register_arithmetic(RandomProgram *program)
{
    static const InstructionId ids[] = {ID_LR, ID_AR, ID_SR, ID_ALR, ID_XR, ID_LTR, ID_LNR, ID_CR};

    for (uint32_t count = 1 + below(program, 2); count; count--)
        add(program, ids[below(program, COUNT_OF(ids))], below(program, 8) << 4 | below(program, 8),
            0, 0);
}

/* One of two short ways is taken, and then the condition code is set afresh. */
static void add_fork(RandomProgram *program)
{
    add_register_arithmetic(program);

    uint32_t branch = program->end;

    add(program, ID_BC, below(program, 16) << 4, 0, 0);
    add_register_arithmetic(program);
    if (one_in(program, 2)) {
        uint32_t jump = program->end;

        add(program, ID_BC, 0xF0, 0, 0);
        land(program, branch);
        branch = jump;
        add_register_arithmetic(program);
    }
    land(program, branch);
    add_register_arithmetic(program);
}

static void add_loop(RandomProgram *program, uint32_t depth)
{
    add(program, ID_LA, COUNT << 4, 2 + below(program, 60), 0);
    add(program, ID_LA, POINTER << 4, DATA_BASE << 12 | 0x300, 0);

    uint32_t head = program->end;

    add_statements(program, 1 + below(program, 10), depth + 1);
    add(program, ID_LA, POINTER << 4, POINTER << 12 | 8, 0);
    add(program, ID_BCT, COUNT << 4, in_code(head), 0);
}

/* A subroutine in line, called twice: once directly and once through a register. */
static void add_calls(RandomProgram *program, uint32_t depth)
{
    uint32_t branch = program->end;

    add(program, is_nssc(program) ? ID_NSSC_BU : ID_BC, 0xF0, 0, 0);

    uint32_t entry = program->end;

    add_statements(program, 1 + below(program, 4), depth + 2);
    add(program, ID_BCR, below(program, 16) << 4 | LINK, 0, 0);
    add(program, is_nssc(program) ? ID_NSSC_BUR : ID_BCR, 0xF0 | LINK, 0, 0);
    land(program, branch);
    add(program, ID_BAL, LINK << 4, in_code(entry), 0);
    add(program, ID_LA, 15 << 4, in_code(entry), 0);
    add(program, ID_BALR, LINK << 4 | 15, 0, 0);
}

/* The registers are saved and restored, or the base of the data is loaded afresh. */
static void add_reload(RandomProgram *program, uint32_t depth)
{
    if (one_in(program, 2)) {
        add(program, ID_L, DATA_BASE << 4, BASE << 12 | (ADDRESSES + 4 * below(program, 4)), 0);
        return;
    }
    add(program, ID_STM, DECIMAL_BASE << 4 | BASE, BASE << 12 | (SAVE_AREA + 4), 0);
    add_statements(program, below(program, 3), depth + 1);
    add(program, ID_LM, DECIMAL_BASE << 4 | BASE, BASE << 12 | (SAVE_AREA + 4), 0);
}

static void add_indexing(RandomProgram *program)
{
    static const InstructionId uses[] = {ID_L, ID_ST, ID_LH, ID_STH, ID_IC, ID_STC, ID_A, ID_D};
    uint32_t index = 1 + below(program, 7);
    uint32_t operand = any_operand(program);

    add(program, ID_SLL, index << 4, 26 - below(program, 8), 0);
    add(program, ID_SRL, index << 4, 24 - below(program, 2) * below(program, 6), 0);
    for (uint32_t count = 1 + below(program, 4); count; count--)
        add(program, uses[below(program, COUNT_OF(uses))], (below(program, 8) & 6) << 4 | index,
            operand + 4 * below(program, 3), 0);
}

static void add_long(RandomProgram *program)
{
    for (uint32_t r = 2; r < 6; r += 2) {
        add(program, ID_LA, r << 4, any_operand(program), 0);
        add(program, ID_LA, (r + 1) << 4, below(program, one_in(program, 2) ? 8 : 200), 0);
    }
    add(program, one_in(program, 2) ? ID_MVCL : ID_CLCL, 0x24, 0, 0);
}

static void add_overlay(RandomProgram *program)
{
    add(program, ID_MVC, OVERLAY_SIZE - 1, BASE << 12 | OVERLAYS,
        BASE << 12 | (OVERLAYS + OVERLAY_SIZE * (1 + below(program, 3))));
    add(program, ID_BAL, LINK << 4, BASE << 12 | OVERLAYS, 0);
}

static void add_statements(RandomProgram *program, uint32_t count, uint32_t depth)
{
    for (; count && program->count < RANDOM_MOST_INSTRUCTIONS - 40; count--) {
        uint32_t choice = below(program, 100);

        if (choice < 14 && depth < 4)
            add_skip(program, depth);
        else if (choice < 20 && depth == 0)
            add_loop(program, depth);
        else if (choice < 23 && depth < 2)
            add_calls(program, depth);
        else if (choice < 25)
            add_patch(program);
        else if (choice < 28 && is_nssc(program))
            add_nssc_control(program);
        else if (choice < 27)
            add_control(program);
        else if (choice < 30)
            add(program, ID_EX, below(program, 3) << 4,
                BASE << 12 | (SUBJECTS + 6 * below(program, 12)), 0);
        else if (choice < 32)
            add(program, ID_BALR, any_register(program) << 4, 0, 0);
        else if (choice < 35 && depth < 4)
            add_reload(program, depth);
        else if (choice < 38)
            add_indexing(program);
        else if (choice < 39)
            add_long(program);
        else if (choice < 42)
            add_fork(program);
        else if (choice < 44 && depth < 2 && program->has_overlays)
            add_overlay(program);
        else
            add_ordinary(program);
    }
}

static void make_overlays(RandomProgram *program)
{
    for (uint32_t i = 1; i <= 3; i++) {
        uint32_t start = CODE_BASE + OVERLAYS + OVERLAY_SIZE * i;

        program->count = 0;
        for (program->end = start; program->end < start + OVERLAY_SIZE - 20;)
            add_ordinary(program);
        add(program, is_nssc(program) ? ID_NSSC_BUR : ID_BCR, 0xF0 | LINK, 0, 0);
    }
}

static void make_constants(RandomProgram *program)
{
    static const uint32_t addresses[] = {DATA, DATA + 0x40, DATA | 0x80000000,
                                         CODE_BASE + NEAR_DATA - 0x380};
    static const uint8_t characters[] = {0x20, 0x20, 0x20, 0x20, 0x20,
                                         0x20, 0x21, 0x4B, 0x6B, 0x40};
    uint8_t *constants = program->image + CODE_BASE;

    for (size_t i = 0; i < COUNT_OF(addresses); i++)
        store_be32(constants + ADDRESSES + 4 * i, addresses[i]);
    for (size_t i = 0; i < 4 * PATTERN_SIZE; i++)
        constants[PATTERNS + i] =
            one_in(program, 60) ? 0x22 : characters[below(program, COUNT_OF(characters))];
}

static void make_subjects(RandomProgram *program)
{
    for (uint32_t i = 0; i < 12; i++) {
        program->count = 0;
        program->end = CODE_BASE + SUBJECTS + 6 * i;
        if (i < 6)
            add_storage_to_storage(program, ID_MVC + below(program, ID_TRT - ID_MVC + 1));
        else
            add_ordinary(program);
    }
}

void random_program_write(RandomProgram *program)
{
    make_overlays(program);
    make_constants(program);
    make_subjects(program);
    program->count = 0;
    program->end = CODE_BASE;
    add(program, ID_BCR, 0, 0, 0);
    add_statements(program, 4 + below(program, one_in(program, 4) ? 150 : 20), 0);
    add(program, ID_BC, 0xF0, in_code(CODE_BASE), 0);
}
