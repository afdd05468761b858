#include "random_program.h"

#include <string.h>

#include "core/bytes.h"
#include "nssc/nssc.h"
#include "unit.h"

enum {
    RESTART_PSW = 0x198,
    RESTART_REGISTERS = 0x1A0,
    HANDLER = 0x200,
    SEGMENT_TABLE = 0x400,
    PAGE_TABLE = 0x440,
    CODE_BASE = 0x1600, /* so that the code crosses pages */
    NEAR_DATA = 0xC00,  /* from CODE_BASE: variables beside the code */
    SUBJECTS = 0xB80,   /* likewise: instructions for EXECUTE */
    DATA = 0x4400,
    DECIMALS = 0x8700,
    FLOATS = DECIMALS + 0x200,
    SLOTS = 32,
};

#define MACHINE_CHECKS ((uint64_t)PSW_MACHINE_CHECK << 48)

/* Registers that the programs seldom change. */
enum {
    COUNT = 8,
    POINTER = 9,
    DECIMAL_BASE = 10,
    DATA_BASE = 11,
    BASE = 12,
    LINK = 14
};

static uint32_t below(RandomProgram *program, uint32_t limit)
{
    return (uint32_t)(unit_random(&program->seed) % limit);
}

static bool one_in(RandomProgram *program, uint32_t chances)
{
    return below(program, chances) == 0;
}

static uint32_t random_word(uint64_t *seed)
{
    static const uint32_t edges[] = {0, 1, 2, 0xFFFFFFFF, 0x7FFFFFFF, 0x80000000, 0xFF, 0x8000};
    uint64_t bits = unit_random(seed);

    switch (bits & 3) {
    case 0:
        return edges[bits >> 8 & 7];
    case 1:
        return bits >> 8 & 0xFC;
    default:
        return (uint32_t)((int32_t)(bits >> 32) >> (bits >> 8 & 31));
    }
}

static void fill_decimal(uint8_t *slot, uint64_t *seed)
{
    uint32_t digits = (uint32_t)(unit_random(seed) % (unit_random(seed) & 3 ? 8 : 32));

    memset(slot, 0, 16);
    slot[15] = (uint8_t)(10 + unit_random(seed) % 6);
    for (uint32_t digit = 1; digit <= digits; digit++)
        slot[15 - digit / 2] |= (uint8_t)(unit_random(seed) % 10 << 4 * (digit & 1));
}

static uint64_t random_float(uint64_t *seed)
{
    uint64_t bits = unit_random(seed);
    uint64_t characteristic = bits & 7 ? 0x3E + (bits >> 3 & 7) : (0x7C + (bits >> 3 & 7)) & 0x7F;
    uint64_t fraction = unit_random(seed) >> 8 >> (bits & 0x300 ? 0 : 4 * (bits >> 10 & 15));

    return (bits & UINT64_C(1) << 63) | characteristic << 56 | fraction;
}

static uint32_t length_at(const RandomProgram *program, uint32_t address)
{
    const uint8_t *bytes = program->image + address;
    const Instruction *row = instruction_decode(program->model, bytes[0], bytes[1]);

    return row ? format_length(row->format) : instruction_length(bytes[0]);
}

static bool is_nssc(const RandomProgram *program)
{
    return program->model->features & FEATURE_NSSC;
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

static void add_storage_to_storage(RandomProgram *program, InstructionId id)
{
    uint32_t first = any_operand(program);
    uint32_t length = below(program, one_in(program, 4) ? 256 : 18);
    uint32_t second = one_in(program, 4) ? first + below(program, 5) - 2 : any_operand(program);

    if (id == ID_ED || id == ID_EDMK) {
        add(program, ID_MVC, 15, first, BASE << 12 | (SUBJECTS + 0x60));
        add(program, id, below(program, 16), first,
            decimal_operand(program, 1 + below(program, 8)));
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
    uint32_t byte = one_in(program, 4) ? length_at(program, victim) - 1 : 1;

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

    switch (below(program, 9)) {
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
        else
            add_ordinary(program);
    }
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
    unit_hex("40 20 6B 20 21 20 4B 20 20 C3 22 20 20 21 20 60",
             program->image + CODE_BASE + SUBJECTS + 0x60);
}

/*
 * Every handler resumes. That for program interruptions first brings in a missing page, and every
 * 16th time restarts the program, which may have lost its base registers.
 */
static void make_supervisor(RandomProgram *program, bool extended)
{
    uint8_t *image = program->image;
    uint64_t mode = extended ? UINT64_C(0x0008) << 48 : 0;

    unit_hex("8200 0020"                     /* supervisor call */
             "D201 0052 0188 8200 0018"      /* external: set the timer again */
             "9011 0180 9511 008F 4770 022A" /* program: was it a page? */
             "5810 0090 8810 000A 94FB 1441 9200 008F"
             "4310 018A 4110 1010 4210 018A 9811 0180 9500 018A 4780 0246 8200 0028"
             "988E 01A0 8200 0198",
             image + HANDLER);
    store_be16(image + 0x188, 0x0100);
    if (is_nssc(program)) {
        unit_hex("A430 018C 0700", image + HANDLER + 0x04); /* its timer, to 0 */
        store_be64(image + 112, MACHINE_CHECKS | (HANDLER + 0x0E));
        mode = MACHINE_CHECKS;
    }
    store_be64(image + 96, mode | HANDLER);
    store_be64(image + 88, mode | (HANDLER + 0x04));
    store_be64(image + 104, mode | (HANDLER + 0x0E));
    store_be32(image + SEGMENT_TABLE, 0xF0000000 | PAGE_TABLE);
    for (size_t segment = 1; segment < 16; segment++)
        store_be32(image + SEGMENT_TABLE + 4 * segment, 0xF0000000 | PAGE_TABLE);
    for (size_t page = 0; page < 32; page++)
        store_be16(image + PAGE_TABLE + 2 * page, (uint16_t)((page < 12 ? page : page ^ 1) << 3));
}

void random_program_make(RandomProgram *program, const Model *model, uint64_t seed)
{
    memset(program, 0, sizeof *program);
    program->model = model;
    program->seed = seed;

    bool extended = (model->features & FEATURE_TRANSLATION) && !one_in(program, 3);
    bool ascii = (model->features & FEATURE_ASCII_MODE) && one_in(program, 4);

    for (uint32_t at = 0x800; at < RANDOM_STORAGE; at += 4)
        store_be32(program->image + at, random_word(&program->seed));
    make_supervisor(program, extended);
    make_subjects(program);
    program->count = 0;
    program->end = CODE_BASE;
    add(program, ID_BCR, 0, 0, 0);
    add_statements(program, 4 + below(program, one_in(program, 4) ? 150 : 20), 0);
    add(program, ID_BC, 0xF0, in_code(CODE_BASE), 0);

    /* The twins of the code's pages hold the same program, until either is patched. */
    memcpy(program->image + 0x9000, program->image + 0x1000, 0x1800);
    program->psw =
        (uint64_t)(MASK_EXTERNAL | (extended && !one_in(program, 4) ? MASK_TRANSLATION : 0)) << 56 |
        (uint64_t)(extended || ascii ? PSW_MODE : 0) << 48 |
        (is_nssc(program) ? MACHINE_CHECKS : 0);
}

void random_program_load(const RandomProgram *program, IbmSystem *system)
{
    storage_write(&system->storage, 0, program->image, RANDOM_STORAGE);
    if (program->model->features & FEATURE_TRANSLATION) {
        ibm_set_control_register(system, 0, 0x004000E0);
        ibm_set_control_register(system, 1, SEGMENT_TABLE);
    }
}

static void refresh_numbers(IbmSystem *system, uint64_t *seed)
{
    uint8_t numbers[24 * SLOTS];

    for (size_t slot = 0; slot < SLOTS; slot++) {
        fill_decimal(numbers + 16 * slot, seed);
        store_be64(numbers + (FLOATS - DECIMALS) + 8 * slot, random_float(seed));
    }
    /* With translation, each of these pages is at its neighbour's place. */
    for (uint32_t at = 0; at < sizeof numbers; at += 0x100) {
        storage_write(&system->storage, DECIMALS + at, numbers + at, 0x100);
        storage_write(&system->storage, (DECIMALS + at) ^ BLOCK_SIZE, numbers + at, 0x100);
    }
}

/* Addresses get bits that only LA can see, and now and then a byte gets bad parity. */
static void vary_nssc(IbmSystem *system, uint64_t choices)
{
    system->cpu.gr[BASE] |= (uint32_t)choices & 0xF00000;
    system->cpu.gr[DATA_BASE] |= (uint32_t)(choices >> 4) & 0xF00000;
    if (choices % 32 == 0)
        faults_spoil_storage(system, DATA + 0x380 + (uint32_t)(choices >> 32) % 0x100, WATCH_FLAW);
    if (system->cpu.state == CPU_CHECK_STOPPED)
        ibm_reset(system, false);
}

void random_program_restart(const RandomProgram *program, IbmSystem *system, uint64_t seed)
{
    Cpu *cpu = &system->cpu;
    uint64_t choices = unit_random(&seed);

    storage_write(&system->storage, 88, program->image + 88, 32);
    storage_write(&system->storage, 0x180, program->image + 0x180, 0x300);
    if (choices >> 8 & 1)
        storage_write(&system->storage, CODE_BASE, program->image + CODE_BASE, NEAR_DATA);
    refresh_numbers(system, &seed);
    for (uint32_t r = 0; r < 16; r++)
        cpu->gr[r] = random_word(&seed);
    for (uint32_t r = 0; r < 4; r++)
        cpu->fpr[r] = random_float(&seed);
    cpu->gr[COUNT] = 3;
    cpu->gr[POINTER] = DATA + 0x300;
    cpu->gr[DECIMAL_BASE] = DECIMALS;
    cpu->gr[DATA_BASE] = choices >> 9 & 7 ? DATA : DATA + 0x40;
    cpu->gr[BASE] = CODE_BASE | (uint32_t)(choices >> 16) << 24;
    cpu->gr[LINK] = CODE_BASE;
    if (is_nssc(program))
        vary_nssc(system, unit_random(&seed));
    ibm_set_psw(system, program->psw | CODE_BASE);
    cpu->psw.program_mask = choices >> 12 & 3 ? 0 : choices & 15;
    storage_write_number(&system->storage, RESTART_PSW, 8, ibm_psw(system));
    for (uint32_t r = COUNT; r <= LINK; r++)
        storage_write_number(&system->storage, RESTART_REGISTERS + 4 * (r - COUNT), 4, cpu->gr[r]);
    ibm_start(system);
}
