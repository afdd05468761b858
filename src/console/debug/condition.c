/* Conditions: comparisons joined by `and` and `or`. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "console/debug/parts.h"

#define RELATION_SIGNS "=!<>"
#define JOINING_SIGNS "&|"

enum {
    LESS = 1,
    EQUAL = 2,
    GREATER = 4,
};

static const struct {
    const char *spellings;
    unsigned outcomes;
} relations[] = {
    {"= ==", EQUAL}, {"!= <>", LESS | GREATER}, {"<", LESS}, {"<=", LESS | EQUAL},
    {">", GREATER},  {">=", GREATER | EQUAL},
};

/* ---- Reading ---- */

/* A run of signs, or of anything else. It is empty at the end. */
static void take_token(const char **cursor, char token[LONGEST_NAME])
{
    const char *start = *cursor + strspn(*cursor, BLANKS);
    size_t length = MAX(strspn(start, RELATION_SIGNS), strspn(start, JOINING_SIGNS));

    if (!length)
        length = strcspn(start, BLANKS RELATION_SIGNS JOINING_SIGNS);
    snprintf(token, LONGEST_NAME, "%.*s", (int)length, start);
    *cursor = start + length;
}

/* In the machine's radix, or in decimal as F'-12'. */
static bool parse_literal(const Debugger *debugger, const char *text, Comparand *side)
{
    bool is_decimal = toupper((unsigned char)text[0]) == 'F' && text[1] == '\'';

    text += is_decimal ? 2 : 0;
    *side = (Comparand){.kind = COMPARAND_NUMBER, .is_negative = *text == '-'};
    text += side->is_negative;
    return scan_number(&text, is_decimal ? 10 : debugger_notation(debugger)->radix,
                       &side->number) &&
           strcmp(text, is_decimal ? "'" : "") == 0;
}

static bool parse_storage(const Debugger *debugger, const char *text, Comparand *side, Error *error)
{
    const Notation *notation = debugger_notation(debugger);
    const char *place = symbolic_storage(debugger, text);

    *side = (Comparand){.kind = COMPARAND_STORAGE, .space = place ? SPACE_PROGRAM : SPACE_ABSOLUTE};
    if (!debugger_parse_span(debugger, place ? place : text + 1, side->space, &side->span, error))
        return false;
    if (!side->span.length)
        side->span.length = notation->word_units;
    return side->span.length <= 64 / notation->unit_bits ||
           error_set(error, "%s is too long to compare; give a length, as in NAME:1", text);
}

/* On the right, what can be read as a number is one. */
static bool parse_comparand(const Debugger *debugger, const char *text, bool is_right,
                            Comparand *side, Error *error)
{
    if (is_right && parse_literal(debugger, text, side))
        return true;
    if (is_register(debugger, text)) {
        *side = (Comparand){.kind = COMPARAND_REGISTER};
        snprintf(side->name, sizeof side->name, "%.15s", text);
        return true;
    }
    if (symbolic_storage(debugger, text) || tolower((unsigned char)*text) == 'm')
        return parse_storage(debugger, text, side, error);
    return parse_literal(debugger, text, side) ||
           error_set(error, "'%s' is not a number, a register, mADDR or a label", text);
}

static bool parse_comparison(const Debugger *debugger, const char **cursor, Comparison *comparison,
                             Error *error)
{
    char left[LONGEST_NAME];
    char relation[LONGEST_NAME];
    char right[LONGEST_NAME];

    take_token(cursor, left);
    take_token(cursor, relation);
    take_token(cursor, right);
    for (size_t i = 0; i < COUNT_OF(relations); i++)
        if (word_is_among(relation, relations[i].spellings))
            comparison->outcomes = relations[i].outcomes;
    if (!comparison->outcomes || !*right)
        return error_set(error, "a condition compares two things with =, !=, <, <=, > or >=");
    return parse_comparand(debugger, left, false, &comparison->sides[0], error) &&
           parse_comparand(debugger, right, true, &comparison->sides[1], error);
}

bool predicate_parse(const Debugger *debugger, const char *text, Predicate *predicate, Error *error)
{
    char joint[LONGEST_NAME] = "and";

    while (*joint) {
        Comparison comparison = {.follows_or = word_is_among(joint, "or ||")};

        if (!comparison.follows_or && !word_is_among(joint, "and &&"))
            return error_set(error, "'%s' is not 'and' or 'or'", joint);
        if (!parse_comparison(debugger, &text, &comparison, error))
            return false;
        ARRAY_PUSH(predicate, comparison);
        take_token(&text, joint);
    }
    return true;
}

/* ---- Evaluating ---- */

typedef struct Reckoning {
    uint64_t value;
    unsigned bits; /* none for a number */
} Reckoning;

static Reckoning read_register(const Debugger *debugger, const char *name)
{
    const Target *target = target_of(debugger);
    unsigned radix = debugger_notation(debugger)->radix;
    Reckoning result = {0};
    Buffer text = {0};
    Error error;

    target->ops->show(target, name, &text, &error);

    const char *digits = buffer_text(&text) + MIN(strlen(name) + 1, text.length);

    result.bits = (unsigned)strlen(digits) * (unsigned)__builtin_ctz(radix);
    scan_number(&digits, radix, &result.value);
    buffer_free(&text);
    return result;
}

static bool reckon(const Debugger *debugger, const Comparand *side, Reckoning *result)
{
    unsigned unit_bits = debugger_notation(debugger)->unit_bits;
    uint64_t unit;

    *result = side->kind == COMPARAND_REGISTER ? read_register(debugger, side->name)
                                               : (Reckoning){side->number, 0};
    for (uint32_t i = 0; i < side->span.length; i++) {
        if (!debugger_read(debugger, side->space, side->span.address + i, &unit))
            return false;
        *result = (Reckoning){result->value << unit_bits | unit, result->bits + unit_bits};
    }
    return true;
}

/* Halfwords and words have signs: the 1100's in ones' complement. */
static __int128 signed_value(const Comparand *side, uint64_t value, unsigned bits)
{
    bool has_sign = bits == 16 || bits == 32 || bits == 36;

    if (side->is_negative)
        return -(__int128)value;
    if (!has_sign || value >> (bits - 1) != 1)
        return value;
    return (__int128)value - ((__int128)1 << bits) + (bits == 36);
}

/* Storage that is not there makes it false. */
static bool comparison_holds(const Debugger *debugger, const Comparison *comparison)
{
    const Comparand *sides = comparison->sides;
    Reckoning a;
    Reckoning b;

    if (!reckon(debugger, &sides[0], &a) || !reckon(debugger, &sides[1], &b))
        return false;

    __int128 left = signed_value(&sides[0], a.value, a.bits ? a.bits : b.bits);
    __int128 right = signed_value(&sides[1], b.value, b.bits ? b.bits : a.bits);

    return comparison->outcomes & (left < right ? LESS : left > right ? GREATER : EQUAL);
}

bool predicate_holds(const Debugger *debugger, const Predicate *predicate)
{
    bool holds = true;

    for (size_t i = 0; i < predicate->count; i++) {
        const Comparison *comparison = &predicate->items[i];

        if (comparison->follows_or && holds)
            break;
        holds = (holds || comparison->follows_or) && comparison_holds(debugger, comparison);
    }
    return holds;
}
