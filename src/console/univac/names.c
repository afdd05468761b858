#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "console/univac/univac_target.h"

enum {
    DIGIT_BITS = 3,
    ADDRESS_DIGITS = 6, /* or more, for an absolute address that needs them */
};

typedef enum Kind {
    KIND_X,
    KIND_A,
    KIND_R,
    KIND_STACK,
    KIND_P,
    KIND_ABSOLUTE,
    KIND_RUNNING,
    KIND_DESIGNATORS,
    KIND_CARRY,
    KIND_OVERFLOW,
    KIND_BASE,
    KIND_LIMITS,
    KIND_MODULE_SELECT,
    KIND_JUMP_KEYS,
    KIND_STOP_KEYS,
} Kind;

typedef struct Register {
    const char *name;
    Kind kind;
    unsigned count; /* of the numbers that may follow the name; 0 if none does */
    Word mask;
} Register;

static const Register registers[] = {
    {"x", KIND_X, 16, WORD_MASK},
    {"a", KIND_A, 16, WORD_MASK},
    {"r", KIND_R, 16, WORD_MASK},
    {"g", KIND_STACK, GRS_SIZE, WORD_MASK},
    {"p", KIND_P, 0, ABSOLUTE_MASK},
    {"absolute", KIND_ABSOLUTE, 0, 1},
    {"running", KIND_RUNNING, 0, 1},
    {"d", KIND_DESIGNATORS, 0, WORD_MASK},
    {"carry", KIND_CARRY, 0, 1},
    {"overflow", KIND_OVERFLOW, 0, 1},
    {"base", KIND_BASE, BDR_COUNT, HALF_MASK},
    {"limits", KIND_LIMITS, BDR_COUNT, WORD_MASK},
    {"msr", KIND_MODULE_SELECT, 0, ABSOLUTE_MASK},
    {"jumpkeys", KIND_JUMP_KEYS, 0, 0177777},
    {"stopkeys", KIND_STOP_KEYS, 0, 017},
};

bool parse_word(const char *text, Word most, Word *word, Error *error)
{
    bool is_negative = *text == '-' && most == WORD_MASK;

    if (!parse_number(text + is_negative, 8, most, word, error))
        return false;
    *word = word_negated_if(*word, is_negative);
    return true;
}

/* Registers are counted in decimal, but the stack has octal addresses. */
static const Register *find_register(const char *name, uint32_t *number, Error *error)
{
    for (const Register *row = registers; row < registers + COUNT_OF(registers); row++) {
        size_t length = strlen(row->name);
        uint64_t value = 0;

        if (strncasecmp(name, row->name, length) != 0)
            continue;

        const char *rest = name + length;

        if ((!row->count || (scan_number(&rest, row->kind == KIND_STACK ? 8 : 10, &value) &&
                             value < row->count)) &&
            !*rest) {
            *number = (uint32_t)value;
            return row;
        }
    }
    error_set(error,
              "'%s' is not a0-a15, x0-x15, r0-r15, p, d, carry, overflow or mADDR "
              "('help set' has more)",
              name);
    return NULL;
}

/* X, A and R are those of the register set in use. */
static uint32_t stack_address(const UnivacCpu *cpu, Kind kind, uint32_t number)
{
    const Word *firsts[] = {
        [KIND_X] = cpu->x, [KIND_A] = univac_a(cpu), [KIND_R] = cpu->r, [KIND_STACK] = cpu->grs};

    return (uint32_t)(firsts[kind] - cpu->grs) + number;
}

static Word read_register(UnivacCpu *cpu, Kind kind, uint32_t number)
{
    switch (kind) {
    case KIND_P:
        return cpu->p;
    case KIND_ABSOLUTE:
        return cpu->is_absolute;
    case KIND_RUNNING:
        return cpu->state == UNIVAC_RUNNING;
    case KIND_DESIGNATORS:
        return cpu->d;
    case KIND_CARRY:
        return (cpu->d & D_CARRY) != 0;
    case KIND_OVERFLOW:
        return (cpu->d & D_OVERFLOW) != 0;
    case KIND_BASE:
        return cpu->bdrs[number].base;
    case KIND_LIMITS:
        return (Word)cpu->bdrs[number].upper << 24 | (Word)cpu->bdrs[number].lower << 15;
    case KIND_MODULE_SELECT:
        return cpu->system->module_select;
    case KIND_JUMP_KEYS:
        return cpu->system->jump_keys;
    case KIND_STOP_KEYS:
        return cpu->system->stop_keys;
    default:
        return univac_register(cpu, stack_address(cpu, kind, number));
    }
}

static void set_designator(UnivacCpu *cpu, Word designator, Word is_on)
{
    univac_set_designators(cpu, is_on ? cpu->d | designator : cpu->d & ~designator);
}

/* Without D7 a program has no absolute addresses, so P goes back to being relative. */
static void set_designators(UnivacCpu *cpu, Word designators)
{
    univac_set_designators(cpu, designators);
    if (cpu->is_absolute && !(designators & D_ABSOLUTE) && cpu->p <= HALF_MASK)
        univac_set_p(cpu, cpu->p, false);
}

static void write_register(UnivacCpu *cpu, Kind kind, uint32_t number, Word value)
{
    switch (kind) {
    case KIND_P:
        univac_set_p(cpu, (uint32_t)value, cpu->is_absolute || value > HALF_MASK);
        break;
    case KIND_ABSOLUTE:
        univac_set_p(cpu, cpu->p & (value ? ABSOLUTE_MASK : HALF_MASK), value);
        break;
    case KIND_RUNNING:
        cpu->state = value ? UNIVAC_RUNNING : UNIVAC_HALTED;
        break;
    case KIND_DESIGNATORS:
        set_designators(cpu, value);
        break;
    case KIND_CARRY:
        set_designator(cpu, D_CARRY, value);
        break;
    case KIND_OVERFLOW:
        set_designator(cpu, D_OVERFLOW, value);
        break;
    case KIND_BASE:
        univac_set_bdr(cpu, number, univac_bdr_of(value, read_register(cpu, KIND_LIMITS, number)));
        break;
    case KIND_LIMITS:
        univac_set_bdr(cpu, number, univac_bdr_of(cpu->bdrs[number].base, value));
        break;
    case KIND_MODULE_SELECT:
        cpu->system->module_select = (uint32_t)value;
        break;
    case KIND_JUMP_KEYS:
        cpu->system->jump_keys = (uint32_t)value;
        break;
    case KIND_STOP_KEYS:
        cpu->system->stop_keys = (uint32_t)value;
        break;
    default:
        univac_set_register(cpu, stack_address(cpu, kind, number), value);
    }
}

static bool names_storage(const char *name)
{
    return tolower((unsigned char)name[0]) == 'm' && isdigit((unsigned char)name[1]);
}

static bool set_storage(Target *target, const char *place, const char *value, bool apply,
                        Error *error)
{
    Word address;
    Word word;

    if (!parse_word(place, ABSOLUTE_MASK, &address, error) ||
        !univac_check_span(&as_univac(target)->system->storage, (Span){(uint32_t)address, 1},
                           error) ||
        !parse_word(value, WORD_MASK, &word, error))
        return false;
    if (apply)
        univac_write(&as_univac(target)->system->storage, (uint32_t)address, word);
    return true;
}

bool univac_set_named(Target *target, const char *name, const char *value, bool apply, Error *error)
{
    uint32_t number;
    Word contents;

    if (names_storage(name))
        return set_storage(target, name + 1, value, apply, error) ||
               error_prefix(error, "%s: ", name);

    const Register *row = find_register(name, &number, error);

    if (!row)
        return false;
    if (!parse_word(value, row->mask, &contents, error))
        return error_prefix(error, "%s: ", name);
    if (row->kind == KIND_MODULE_SELECT && contents % MODULE_SELECT_STEP)
        return error_set(error, "%s: %s is not a multiple of 200000", name, value);
    if (apply)
        write_register(univac_chosen_cpu(target), row->kind, number, contents);
    return true;
}

static bool show_storage(const Target *target, const char *name, Buffer *text, Error *error)
{
    const Word *words = as_univac(target)->system->storage.words;
    Span span;

    if (!parse_range(name + 1, 8, &span, error))
        return false;
    span.length = MAX(span.length, 1);
    if (!univac_check_span(&as_univac(target)->system->storage, span, error))
        return false;
    buffer_printf(text, "%.*s=" WORD_FORMAT, (int)strcspn(name, ".:-"), name, words[span.address]);
    for (uint32_t address = span.address + 1; address < span.address + span.length; address++)
        buffer_printf(text, " %c%o=" WORD_FORMAT, *name, address, words[address]);
    return true;
}

static int digits_of(const Register *row)
{
    int bits = __builtin_popcountll(row->mask);

    return row->mask == ABSOLUTE_MASK ? ADDRESS_DIGITS : (bits + DIGIT_BITS - 1) / DIGIT_BITS;
}

bool univac_show_named(const Target *target, const char *name, Buffer *text, Error *error)
{
    uint32_t number;

    if (names_storage(name))
        return show_storage(target, name, text, error);

    const Register *row = find_register(name, &number, error);

    if (row)
        buffer_printf(text, "%s=%0*" PRIo64, name, digits_of(row),
                      read_register(univac_chosen_cpu(target), row->kind, number));
    return row != NULL;
}
