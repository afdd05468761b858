#include "random_program.h"

#include <string.h>

#include "core/bytes.h"
#include "nssc/nssc.h"
#include "random_layout.h"

static void fill_decimal(uint8_t *slot, uint64_t *seed, bool is_gentle)
{
    uint32_t digits = (uint32_t)(unit_random(seed) % (is_gentle               ? 5
                                                      : unit_random(seed) & 3 ? 8
                                                                              : 32));

    memset(slot, 0, 16);
    slot[15] = (uint8_t)(is_gentle && unit_random(seed) % 16 ? 12 : 10 + unit_random(seed) % 6);
    for (uint32_t digit = 1; digit <= digits; digit++)
        slot[15 - digit / 2] |= (uint8_t)(unit_random(seed) % 10 << 4 * (digit & 1));
}

static uint64_t random_float(uint64_t *seed)
{
    uint64_t bits = unit_random(seed);
    uint64_t characteristic = bits & 7 ? 0x3E + (bits >> 3 & 7) : (0x7C + (bits >> 3 & 7)) & 0x7F;
    uint64_t fraction = unit_random(seed) >> 8 >> (bits & 0x300 ? 0 : 4 * (bits >> 10 & 15));

    if (!(bits & 0xF0000))
        return bits & UINT64_C(1) << 63;
    characteristic += bits & 0xF00000 ? 0 : bits >> 24 & 15;
    characteristic &= 0x7F;
    return (bits & UINT64_C(1) << 63) | characteristic << 56 | fraction;
}

/* Half of them find the twins of the data, and of the code's second page. */
static void make_other_spaces(uint8_t *image)
{
    for (size_t page = 0; page < 32; page++)
        store_be16(image + OTHER_PAGE_TABLE + 2 * page, (uint16_t)(page << 3));
    image[OTHER_PAGE_TABLE + 2 * 3 + 1] ^= 0x80;
    image[OTHER_PAGE_TABLE + 2 * 9 + 1] ^= 0x80;
    for (size_t space = 0; space < SPACES; space++) {
        uint32_t table = OTHER_SEGMENT_TABLES + 64 * (uint32_t)space;

        memcpy(image + table, image + SEGMENT_TABLE, 64);
        store_be32(image + table, 0xF0000000 | (space & 1 ? OTHER_PAGE_TABLE : PAGE_TABLE));
    }
    for (uint32_t name = 0; name < SPACE_NAMES; name++)
        store_be32(image + SPACE_LIST + 4 * name,
                   name / SPACES << 24 | (OTHER_SEGMENT_TABLES + 64 * (name % SPACES)));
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
        store_be16(image + PAGE_TABLE + 2 * page, (uint16_t)((page < 14 ? page : page ^ 1) << 3));
    make_other_spaces(image);
}

static void choose_temper(RandomProgram *program)
{
    static const RandomFamily families[] = {
        {ID_LER, ID_STD}, {ID_AP, ID_MVO}, {ID_MVC, ID_EDMK}, {ID_LR, ID_STM}};
    uint32_t family = below(program, 2 * COUNT_OF(families));

    program->favourites = family < COUNT_OF(families) ? &families[family] : NULL;
    program->is_gentle = one_in(program, 2);
    program->has_overlays = one_in(program, 3);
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
    choose_temper(program);
    random_program_write(program);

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

/* In a gentle program, the later decimal numbers are constants. */
static void refresh_numbers(const RandomProgram *program, IbmSystem *system, uint64_t *seed)
{
    uint64_t constants = program->seed;
    uint8_t numbers[24 * SLOTS];

    for (size_t slot = 0; slot < SLOTS; slot++) {
        fill_decimal(numbers + 16 * slot, program->is_gentle && slot >= 8 ? &constants : seed,
                     program->is_gentle);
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
    storage_write(&system->storage, 0x180, program->image + 0x180, 0x680);
    storage_write(&system->storage, CODE_BASE + ADDRESSES, program->image + CODE_BASE + ADDRESSES,
                  0x200);
    if (choices >> 8 & 1)
        storage_write(&system->storage, CODE_BASE, program->image + CODE_BASE, NEAR_DATA);
    refresh_numbers(program, system, &seed);
    for (uint32_t r = 0; r < 16; r++)
        cpu->gr[r] = random_word(&seed);
    for (uint32_t r = 0; r < 4; r++)
        cpu->fpr[r] = random_float(&seed);
    cpu->gr[COUNT] = 3;
    cpu->gr[POINTER] = DATA + 0x300;
    cpu->gr[DECIMAL_BASE] = choices >> 32 & 15 ? DECIMALS : DECIMALS + 16;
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
