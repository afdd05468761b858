#include <ctype.h>
#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "console/ibm/ibm_target.h"

enum {
    DEFAULT_SHOWN_BYTES = 4
};

typedef enum Kind {
    KIND_GENERAL,
    KIND_FLOATING,
    KIND_SHORT_FLOATING,
    KIND_CONTROL,
    KIND_PSW,
    KIND_ADDRESS,
    KIND_CONDITION,
    KIND_PREFIX,
} Kind;

typedef struct Register {
    const char *name;
    Kind kind;
    uint16_t numbers; /* a bit for each number that may follow the name; 0 if none does */
    unsigned bits;
} Register;

static const Register registers[] = {
    {"r", KIND_GENERAL, 0xFFFF, 32}, {"f", KIND_FLOATING, 0x0055, 64},
    {"c", KIND_CONTROL, 0xFFFF, 32}, {"psw", KIND_PSW, 0, 64},
    {"ia", KIND_ADDRESS, 0, 24},     {"cc", KIND_CONDITION, 0, 2},
    {"prefix", KIND_PREFIX, 0, 32},
};

static const Register short_floating = {"f", KIND_SHORT_FLOATING, 0x0055, 32};

static bool is_named(const Register *row, const char *name, uint32_t *number)
{
    const char *rest = name + strlen(row->name);
    uint64_t value = 0;

    if (strncasecmp(name, row->name, strlen(row->name)) != 0)
        return false;
    if (row->numbers &&
        !(scan_number(&rest, 10, &value) && value < 16 && row->numbers >> value & 1))
        return false;
    *number = (uint32_t)value;
    return !*rest;
}

static const Register *find_register(const IbmTarget *ibm, const char *name, uint32_t *number,
                                     Error *error)
{
    for (const Register *row = registers; row < registers + COUNT_OF(registers); row++) {
        if (!is_named(row, name, number))
            continue;
        if (row->kind == KIND_FLOATING && !(ibm->model->features & FEATURE_LONG_FLOAT))
            return &short_floating;
        if (row->kind != KIND_CONTROL || (ibm->model->features & FEATURE_S370))
            return row;
        error_set(error, "the %s has no control registers", ibm->model->name);
        return NULL;
    }
    error_set(error, "'%s' is not r0-r15, f0, f2, f4, f6, c0-c15, psw, ia, cc, prefix or mADDR",
              name);
    return NULL;
}

static uint64_t read_register(const IbmSystem *system, Kind kind, uint32_t number)
{
    switch (kind) {
    case KIND_GENERAL:
        return system->cpu.gr[number];
    case KIND_FLOATING:
        return system->cpu.fpr[number / 2];
    case KIND_SHORT_FLOATING:
        return system->cpu.fpr[number / 2] >> 32;
    case KIND_CONTROL:
        return system->cpu.cr[number];
    case KIND_ADDRESS:
        return system->cpu.psw.address;
    case KIND_CONDITION:
        return system->cpu.psw.cc;
    case KIND_PREFIX:
        return system->cpu.prefix;
    default:
        return ibm_psw(system);
    }
}

static void write_register(IbmSystem *system, Kind kind, uint32_t number, uint64_t value)
{
    switch (kind) {
    case KIND_GENERAL:
        system->cpu.gr[number] = (uint32_t)value;
        break;
    case KIND_FLOATING:
        system->cpu.fpr[number / 2] = value;
        break;
    case KIND_SHORT_FLOATING:
        system->cpu.fpr[number / 2] = value << 32;
        break;
    case KIND_CONTROL:
        ibm_set_control_register(system, number, (uint32_t)value);
        break;
    case KIND_ADDRESS:
        system->cpu.psw.address = (uint32_t)value & system->cpu.address_mask;
        break;
    case KIND_CONDITION:
        system->cpu.psw.cc = (uint32_t)value;
        break;
    case KIND_PREFIX:
        cpu_set_prefix(&system->cpu, (uint32_t)value);
        break;
    case KIND_PSW:
        ibm_set_psw(system, value);
        break;
    }
}

static bool names_storage(const char *name)
{
    return tolower((unsigned char)name[0]) == 'm' && name[1];
}

static bool set_storage(IbmTarget *ibm, const char *place, const char *value, bool apply,
                        Error *error)
{
    Buffer bytes = {0};
    uint32_t address;
    bool valid = parse_address(place, &address, error) && parse_bytes(value, &bytes, error) &&
                 ibm_check_span(ibm, (Span){address, (uint32_t)bytes.length}, error);

    if (valid && apply)
        storage_write_by_hand(&ibm->system->storage, address, bytes.bytes, (uint32_t)bytes.length);
    buffer_free(&bytes);
    return valid;
}

bool ibm_set_named(Target *target, const char *name, const char *value, bool apply, Error *error)
{
    IbmTarget *ibm = as_ibm(target);
    uint32_t number;
    uint64_t contents;

    if (names_storage(name))
        return set_storage(ibm, name + 1, value, apply, error);

    const Register *row = find_register(ibm, name, &number, error);

    if (!row)
        return false;

    /* A short register also takes a long number, as the other models write it, by its left half. */
    unsigned surplus = row == &short_floating && strlen(value) == 16 ? 32 : 0;

    if (!parse_number(value, 16, UINT64_MAX >> (64 - row->bits - surplus), &contents, error))
        return error_prefix(error, "%s: ", name);
    if (row->kind == KIND_PREFIX && !(ibm->model->features & FEATURE_MULTIPROCESSING))
        return error_set(error, "this %s has no prefix register", ibm->model->name);
    if (row->kind == KIND_PREFIX && !ibm_parse_prefix(ibm, value, &number, error))
        return false;
    if (apply)
        write_register(ibm->system, row->kind, number, contents >> surplus);
    return true;
}

static bool show_storage(const IbmTarget *ibm, const char *name, Buffer *text, Error *error)
{
    Span span;

    if (!parse_span(name + 1, &span, error))
        return false;
    if (span.length == 0)
        span.length = DEFAULT_SHOWN_BYTES;
    if (!ibm_check_span(ibm, span, error))
        return false;
    buffer_printf(text, "%.*s=", (int)strcspn(name, ".:-"), name);
    append_hex(text, ibm->system->storage.bytes + span.address, span.length);
    return true;
}

bool ibm_show_named(const Target *target, const char *name, Buffer *text, Error *error)
{
    const IbmTarget *ibm = as_ibm(target);
    uint32_t number;

    if (names_storage(name))
        return show_storage(ibm, name, text, error);

    const Register *row = find_register(ibm, name, &number, error);

    if (row)
        buffer_printf(text, "%s=%0*" PRIX64, name, (int)(row->bits + 3) / 4,
                      read_register(ibm->system, row->kind, number));
    return row != NULL;
}
