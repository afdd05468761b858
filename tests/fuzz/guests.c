/* Guest code and channel programs. The interpreter and the translator must leave the same state. */
#include <stdlib.h>

#include "api/family.h"
#include "core/bytes.h"
#include "fuzz.h"

enum {
    STORAGE = 8192, /* bytes or words */
    MOST_INSTRUCTIONS = 1000,
    GUEST_NANOSECONDS = 20000000,
    UNIVAC_ORIGIN = 0200,
    UNIVAC_START = 0300,
};

/* As in channel_ibm.asm and channel_univac.asm. */
enum {
    ORDERS = 0x200,
    MOST_ORDERS = 16,
    CCWS = 0x400,
    MOST_CCWS = 64,
    DATA = 0x800,
    TRANSFER_IN_CHANNEL = 0x08,
};

typedef struct Unit {
    bool is_univac;
    uint16_t address;
    const char *type;
    const char *stock; /* the file that it needs, or NULL */
    const char *arguments[3];
} Unit;

typedef struct Guest {
    const char *machine;
    bool is_univac;
    const Unit *unit; /* or NULL */
    uint8_t bytes[STORAGE];
    uint64_t words[STORAGE];
} Guest;

static Ferrite *build(const Guest *guest, FerriteEngine engine)
{
    FerriteOptions options = {guest->machine, STORAGE, engine, .virtual_clock = true};
    const Unit *unit = guest->unit;
    FerriteError error;
    Ferrite *ferrite = ferrite_create(&options, &error);

    if (unit && unit->stock)
        put_stock(unit->stock);
    if (!ferrite ||
        (unit && !ferrite_attach(ferrite, unit->address, unit->type, unit->arguments, &error)))
        fuzz_fail("%s", error.message);
    if (unit)
        ferrite_type(ferrite, unit->address, "typed", &error);
    if (guest->is_univac)
        ferrite_u1100_write(ferrite, 0, guest->words, STORAGE);
    else
        ferrite_write(ferrite, 0, guest->bytes, STORAGE);
    ferrite_start(ferrite, guest->is_univac ? UNIVAC_START : load_be64(guest->bytes));
    return ferrite;
}

static uint64_t run_on(const Guest *guest, FerriteEngine engine)
{
    Ferrite *ferrite = build(guest, engine);
    RunGoal goal = {MOST_INSTRUCTIONS, GUEST_NANOSECONDS, NEVER, false};
    FerriteError error;

    machine_run(ferrite->machine, goal);

    uint64_t hash = ferrite_state_hash(ferrite);

    ferrite_destroy(ferrite, &error);
    return hash;
}

/* Frees the guest. */
static void compare_engines(Guest *guest, FerriteEngine other)
{
    if (run_on(guest, FERRITE_ENGINE_INTERPRET) != run_on(guest, other))
        fuzz_fail("the engines differ");
    free(guest);
}

static Guest *new_guest(const char *machine, const Unit *unit)
{
    Guest *guest = memory_allocate(1, sizeof *guest);

    guest->machine = machine;
    guest->is_univac = strcmp(machine, "u1100") == 0;
    guest->unit = unit;
    return guest;
}

/* The input is storage: bytes from 0, with the first PSW; or words from UNIVAC_ORIGIN. */
static void load_image(Guest *guest, Input image)
{
    for (size_t at = UNIVAC_ORIGIN; guest->is_univac && image.size && at < STORAGE; at++)
        guest->words[at] = take_word(&image);
    memcpy(guest->bytes, image.bytes, MIN(image.size, STORAGE));
}

void fuzz_code(unsigned variant, Input input)
{
    static const char *const machines[] = {"s370", "s360", "s360-1964", "nssc2", "u1100"};
    Guest *guest = new_guest(machines[choose(&variant, COUNT_OF(machines))], NULL);

    load_image(guest, input);
    compare_engines(guest, choose(&variant, 2) ? FERRITE_ENGINE_AUTO : FERRITE_ENGINE_TRANSLATE);
}

/* ---- Channel programs ---- */

typedef struct Layout {
    Guest *guest;
    uint32_t orders;
    uint32_t ccws;
    uint32_t data;
} Layout;

/* A pair of words, on either family. */
static void put_pair(Guest *guest, uint32_t table, uint32_t index, uint64_t first, uint64_t second)
{
    if (guest->is_univac) {
        guest->words[table + 2 * index] = first;
        guest->words[table + 2 * index + 1] = second;
    } else {
        store_be64(guest->bytes + table + 8 * index, first << 32 | second);
    }
}

static uint32_t ccw_address(const Guest *guest, uint64_t index)
{
    return CCWS + (uint32_t)(index % MOST_CCWS) * (guest->is_univac ? 2 : 8);
}

/* An I/O instruction, and how long to wait after it. Its CAW names the next CCW. */
static void add_order(Layout *layout, Input part)
{
    static const uint16_t ibm[] = {0x9C00, 0x9C01, 0x9D00, 0x9D01, 0x9E00, 0x9E01, 0x9F00};
    static const uint64_t univac[] = {0750420000000, 0751420000000, 0752020000000,
                                      0752420000000, 0754020000000, 0754420000000};
    Guest *guest = layout->guest;
    uint64_t kind = take_number(&part, 1);
    uint64_t instruction = guest->is_univac ? univac[kind % COUNT_OF(univac)]
                                            : (uint64_t)ibm[kind % COUNT_OF(ibm)] << 16;

    put_pair(guest, ORDERS, layout->orders++, instruction | guest->unit->address,
             take_number(&part, 1) << 24 | ccw_address(guest, layout->ccws));
}

/* A command, two bytes of flags, a count, and the data; which for a TIC is the number of a CCW. */
static void add_ccw(Layout *layout, uint64_t command, Input part)
{
    Guest *guest = layout->guest;
    uint64_t flags = take_number(&part, 2);
    uint64_t count = take_number(&part, 2);
    uint32_t address = layout->data;

    if (command == TRANSFER_IN_CHANNEL)
        address = ccw_address(guest, take_number(&part, 1));
    for (; part.size && layout->data < STORAGE; layout->data++)
        if (guest->is_univac)
            guest->words[layout->data] = take_word(&part);
        else
            guest->bytes[layout->data] = (uint8_t)take_number(&part, 1);
    put_pair(guest, CCWS, layout->ccws++, command << 24 | address,
             flags << (guest->is_univac ? 20 : 16) | count);
}

/* A part that begins with X'FF' is an order, and any other is a CCW. */
static void lay_out(Guest *guest, Input input)
{
    Layout layout = {guest, .data = DATA};

    while (input.size && layout.orders < MOST_ORDERS && layout.ccws < MOST_CCWS) {
        Input part = take_part(&input);
        uint64_t command = take_number(&part, 1);

        if (command == UINT8_MAX)
            add_order(&layout, part);
        else
            add_ccw(&layout, command, part);
    }
}

void fuzz_channel(unsigned variant, Input input)
{
    static const Unit units[] = {
        {false, 0x00C, "3505", "cards.txt", {"cards.txt", "eof"}},
        {false, 0x00D, "3525", NULL, {"punched.txt", "ascii"}},
        {false, 0x00E, "1403", NULL, {"printed.txt"}},
        {false, 0x00E, "3211", NULL, {"printed.txt"}},
        {false, 0x01F, "3215", NULL, {NULL}},
        {false, 0x0C0, "3270", NULL, {NULL}},
        {false, 0x180, "3420", "tape.aws", {"tape.aws"}},
        {false, 0x180, "2400", "tape.tap", {"tape.tap"}},
        {false, 0x190, "2311", "disk.ckd", {"disk.ckd"}},
        {false, 0x190, "3330", "3330.cckd", {"3330.cckd"}},
        {false, 0x190, "3390", "3390.cckd", {"3390.cckd"}},
        {false, 0x110, "3370", "disk.fba", {"disk.fba"}},
        {true, 0x090, "3505", "cards.txt", {"cards.txt", "eof"}},
        {true, 0x180, "3420", "tape.aws", {"tape.aws"}},
        {true, 0x190, "2311", "disk.ckd", {"disk.ckd"}},
        {true, 0x2C0, "DRUM", "words.drum", {"words.drum"}},
        {true, 0x200, "LINE", NULL, {NULL}},
    };
    const Unit *unit = &units[choose(&variant, COUNT_OF(units))];
    const char *machine = unit->is_univac ? "u1100" : choose(&variant, 2) ? "s360" : "s370";
    Guest *guest = new_guest(machine, unit);
    Buffer driver = {0};

    read_stock(unit->is_univac ? "channel_univac.bin" : "channel_ibm.bin", &driver);
    load_image(guest, (Input){driver.bytes, driver.length});
    buffer_free(&driver);
    lay_out(guest, input);
    compare_engines(guest, FERRITE_ENGINE_TRANSLATE);
}
