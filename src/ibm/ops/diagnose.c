/*
 * DIAGNOSE. Its functions belong to each model's maintenance, and these models have none. But a
 * System/370 answers those of VM/370's codes that programs made on Hercules look for. Their
 * addresses are real.
 */
#include <string.h>
#include <time.h>

#include "ibm/ops/operations.h"
#include "ibm/system.h"

enum {
    CODE_IDENTIFICATION = 0x00,
    CODE_COMMAND = 0x08,
    CODE_PSEUDO_TIMER = 0x0C,
    CODE_STORAGE_SIZE = 0x60,
};

enum {
    COMMAND_WANTS_RESPONSE = 0x40,
    COMMAND_RESERVED_FLAGS = 0x1F,
    LONGEST_COMMAND = 255,
    IDENTIFICATION_SIZE = 40,
    TOD_MICROSECOND_SHIFT = 12,
};

#define SECONDS_FROM_1900_TO_1970 INT64_C(2208988800)

static void write_real(Cpu *cpu, uint32_t address, const uint8_t *bytes, uint32_t length)
{
    for (uint32_t i = 0; i < length; i++)
        storage_write(cpu->storage, cpu_absolute(cpu, address + i), &bytes[i], 1);
}

static Exception check_real(const Cpu *cpu, uint32_t address, uint32_t length)
{
    return storage_contains(cpu->storage, address, length) ? EXCEPTION_NONE : EXCEPTION_ADDRESSING;
}

static uint32_t address_in(const Cpu *cpu, uint32_t number)
{
    return cpu->gr[number] & cpu->address_mask;
}

static Exception store_block(Cpu *cpu, uint32_t x, const uint8_t *bytes, uint32_t length)
{
    TRY(access_require_boundary(address_in(cpu, x), 8));
    TRY(check_real(cpu, address_in(cpu, x), length));
    write_real(cpu, address_in(cpu, x), bytes, length);
    return EXCEPTION_NONE;
}

/* A character that the code page lacks becomes a blank. */
static void encode(const Cpu *cpu, const char *text, size_t length, uint8_t *ebcdic)
{
    for (size_t i = 0; i < length; i++) {
        if (text[i] == '\n')
            ebcdic[i] = EBCDIC_NEW_LINE;
        else if (!codepage_encode(&ibm_system_of(cpu)->room.code_page, (uint8_t)text[i],
                                  &ebcdic[i]))
            ebcdic[i] = EBCDIC_BLANK;
    }
}

static Exception identify(Cpu *cpu, uint32_t x, uint32_t y)
{
    uint8_t block[IDENTIFICATION_SIZE] = {0};
    uint32_t length = MIN(cpu->gr[y], IDENTIFICATION_SIZE);

    encode(cpu, "FERRITE ", 8, block);
    block[11] = (uint8_t)(cpu->id >> 56);
    memset(block + 16, EBCDIC_BLANK, 8); /* no user */
    TRY(store_block(cpu, x, block, length));
    cpu->gr[y] -= length;
    return EXCEPTION_NONE;
}

/* The date and time as text, and then the processor's time twice, in microseconds. */
static Exception read_pseudo_timer(Cpu *cpu, uint32_t x)
{
    uint64_t microseconds = timers_read_tod(cpu) >> TOD_MICROSECOND_SHIFT;
    time_t now = (time_t)((int64_t)(microseconds / 1000000) - SECONDS_FROM_1900_TO_1970);
    uint64_t used = clock_time(&cpu->machine->clock) / 1000;
    uint8_t block[32];
    char text[32];
    struct tm date;

    gmtime_r(&now, &date);
    strftime(text, sizeof text, "%m/%d/%Y%T", &date);
    encode(cpu, text, 6, block);
    encode(cpu, text + 8, 10, block + 6); /* without the century */
    store_be64(block + 16, used);
    store_be64(block + 24, used);
    return store_block(cpu, x, block, sizeof block);
}

/* ---- Commands ---- */

typedef struct Question {
    const CommandLink *link;
    const char *command;
} Question;

static bool ask_operator(void *context, Buffer *response)
{
    const Question *question = context;

    if (question->link->obey)
        question->link->obey(question->link->context, question->command, response);
    return true;
}

/* The next register after Y tells how much was stored, or else how much did not fit. */
static void store_response(Cpu *cpu, uint32_t x, uint32_t y, Buffer *response)
{
    uint32_t length = (uint32_t)response->length;
    uint32_t room = cpu->gr[y + 1];

    encode(cpu, buffer_text(response), length, response->bytes);
    write_real(cpu, address_in(cpu, x + 1), response->bytes, MIN(length, room));
    cpu->psw.cc = length > room;
    cpu->gr[y + 1] = length > room ? length - room : length;
}

static Exception check_command(const Cpu *cpu, uint32_t x, uint32_t y, uint32_t flags,
                               uint32_t length)
{
    bool has_pairs = x != 15 && y != 15 && x + 1 != y && y + 1 != x;

    if (!ibm_system_of(cpu)->takes_commands || (flags & COMMAND_RESERVED_FLAGS) ||
        length > LONGEST_COMMAND || ((flags & COMMAND_WANTS_RESPONSE) && !has_pairs))
        return EXCEPTION_SPECIFICATION;
    if (flags & COMMAND_WANTS_RESPONSE)
        TRY(check_real(cpu, address_in(cpu, x + 1), cpu->gr[y + 1]));
    return check_real(cpu, address_in(cpu, x), length);
}

static Exception give_command(Cpu *cpu, uint32_t x, uint32_t y)
{
    IbmSystem *system = ibm_system_of(cpu);
    uint32_t flags = cpu->gr[y] >> 24;
    uint32_t length = cpu->gr[y] & 0xFFFFFF;
    uint8_t ebcdic[LONGEST_COMMAND] = {0};
    Buffer command = {0};
    Buffer response = {0};

    TRY(check_command(cpu, x, y, flags, length));
    for (uint32_t i = 0; i < length; i++)
        storage_read(cpu->storage, cpu_absolute(cpu, address_in(cpu, x) + i), &ebcdic[i], 1);
    codepage_print(&system->room.code_page, ebcdic,
                   codepage_trimmed_length(&system->room.code_page, ebcdic, length), &command);

    /* Under VM/370, no command at all leaves the machine stopped for its operator. */
    Question question = {&system->commands, length ? buffer_text(&command) : "stop"};

    outside_ask(&cpu->machine->outside, ask_operator, &question, &response);
    cpu->psw.cc = 0;
    if (flags & COMMAND_WANTS_RESPONSE)
        store_response(cpu, x, y, &response);
    cpu->gr[y] = 0;
    buffer_free(&command);
    buffer_free(&response);
    return EXCEPTION_NONE;
}

Exception op_diagnose(Cpu *cpu, Code code)
{
    uint32_t x = code_r1(code);
    uint32_t y = code_r2(code);

    if (!cpu_has(cpu, FEATURE_TRANSLATION))
        return EXCEPTION_NONE;
    switch (cpu_operand_address(cpu, code, 0)) {
    case CODE_IDENTIFICATION:
        return identify(cpu, x, y);
    case CODE_COMMAND:
        return give_command(cpu, x, y);
    case CODE_PSEUDO_TIMER:
        return read_pseudo_timer(cpu, x);
    case CODE_STORAGE_SIZE:
        cpu->gr[x] = cpu->storage->size;
        return EXCEPTION_NONE;
    default:
        return EXCEPTION_NONE;
    }
}
