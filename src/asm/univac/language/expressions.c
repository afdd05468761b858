#include "asm/univac/language/expressions.h"

#include <inttypes.h>
#include <stdlib.h>

#include "asm/univac/language/items.h"
#include "asm/univac/language/lines.h"
#include "asm/univac/language/messages.h"
#include "asm/univac/language/operands.h"

typedef enum Precedence {
    PRECEDENCE_RELATION = 1,
    PRECEDENCE_JOIN,
    PRECEDENCE_OR,
    PRECEDENCE_AND,
    PRECEDENCE_SUM,
    PRECEDENCE_PRODUCT,
    PRECEDENCE_SCALE,
} Precedence;

typedef struct Spelling {
    char text[4];
    Operator op;
    Precedence precedence;
} Spelling;

/* A longer spelling comes before its beginning. */
static const Spelling spellings[] = {
    {"++", OPERATOR_OR, PRECEDENCE_OR},
    {"+", OPERATOR_ADD, PRECEDENCE_SUM},
    {"--", OPERATOR_XOR, PRECEDENCE_OR},
    {"-", OPERATOR_SUBTRACT, PRECEDENCE_SUM},
    {"*+", OPERATOR_TIMES_TEN_TO, PRECEDENCE_SCALE},
    {"*-", OPERATOR_OVER_TEN_TO, PRECEDENCE_SCALE},
    {"*/", OPERATOR_SHIFT, PRECEDENCE_SCALE},
    {"**", OPERATOR_AND, PRECEDENCE_AND},
    {"*", OPERATOR_MULTIPLY, PRECEDENCE_PRODUCT},
    {"///", OPERATOR_REMAINDER, PRECEDENCE_PRODUCT},
    {"//", OPERATOR_COVERED_DIVIDE, PRECEDENCE_PRODUCT},
    {"/", OPERATOR_DIVIDE, PRECEDENCE_PRODUCT},
    {"<>", OPERATOR_UNEQUAL, PRECEDENCE_RELATION},
    {"<=", OPERATOR_AT_MOST, PRECEDENCE_RELATION},
    {">=", OPERATOR_AT_LEAST, PRECEDENCE_RELATION},
    {"<", OPERATOR_LESS, PRECEDENCE_RELATION},
    {">", OPERATOR_GREATER, PRECEDENCE_RELATION},
    {"=", OPERATOR_EQUAL, PRECEDENCE_RELATION},
    {":", OPERATOR_ADD, PRECEDENCE_JOIN},
};

static bool is_arrow(const char *at)
{
    return at[0] == '-' && at[1] == '>';
}

static bool ends_subfield(char c)
{
    return !c || is_one_of(c, " ,)]");
}

static const Spelling *operator_at(const char *at)
{
    if (ends_subfield(*at) || is_arrow(at))
        return NULL;
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        if (*at == spellings[i].text[0] &&
            strncmp(at, spellings[i].text, strlen(spellings[i].text)) == 0)
            return &spellings[i];
    return NULL;
}

static bool read_operation(Assembler *as, const char **cursor, Precedence lowest, Quantity *value);

static bool read_signed(Assembler *as, const char **cursor, Precedence lowest, Quantity *value)
{
    char sign = **cursor;

    if (!is_one_of(sign, "+-\\"))
        return ua_operand(as, cursor, value);
    *cursor = skip_blanks(*cursor + 1);
    if (!read_operation(as, cursor,
                        MAX(lowest, sign == '\\' ? PRECEDENCE_RELATION : PRECEDENCE_PRODUCT),
                        value))
        return false;
    if (sign == '\\')
        *value = quantity_of(!quantity_number(value));
    else
        quantity_take_sign(value, sign == '-');
    return true;
}

/* Outside MASM's directives, a single word whose first bit is set compares as negative. */
static void extend_sign(Quantity *value)
{
    if (!value->is_double && value->bits >> (WORD_BITS - 1) == 1)
        value->bits |= ~(DoubleWord)WORD_MASK;
}

static bool apply(Assembler *as, const char *at, const Spelling *spelling, Quantity *left,
                  Quantity *right)
{
    if (as->is_passing_over)
        return true;
    if (spelling->precedence == PRECEDENCE_JOIN)
        return ua_join_strings(as, at, left, right);
    if (spelling->precedence == PRECEDENCE_RELATION && !as->in_masm_directive) {
        extend_sign(left);
        extend_sign(right);
    }

    const char *problem = quantity_apply(left, spelling->op, *right);

    return !problem || ua_error(as, at, "%s", problem);
}

/* In MASM's directives, A<B<C means that both relations hold. */
static bool read_operators(Assembler *as, const char **cursor, Precedence lowest, Quantity *value)
{
    bool all_hold = true;

    for (const Spelling *op; (op = operator_at(*cursor)) && op->precedence >= lowest;) {
        const char *at = *cursor;
        Quantity right;

        *cursor = skip_blanks(*cursor + strlen(op->text));
        if (!read_operation(as, cursor, op->precedence + 1, &right) ||
            !apply(as, at, op, value, &right))
            return false;
        if (op->precedence == PRECEDENCE_RELATION && as->in_masm_directive) {
            all_hold &= value->bits != 0;
            *value = operator_at(*cursor) ? right : quantity_of(all_hold);
        }
    }
    return true;
}

static bool read_operation(Assembler *as, const char **cursor, Precedence lowest, Quantity *value)
{
    if (!ua_descend(as, *cursor))
        return false;

    bool good = read_signed(as, cursor, lowest, value) && read_operators(as, cursor, lowest, value);

    as->depth--;
    return good;
}

static bool read_branch(Assembler *as, const char **cursor, bool is_chosen, Quantity *value)
{
    bool was_passing_over = as->is_passing_over;
    Quantity unused;

    if (!ua_descend(as, *cursor))
        return false;
    as->is_passing_over |= !is_chosen;

    bool good = ua_expression(as, cursor, is_chosen ? value : &unused);

    as->is_passing_over = was_passing_over;
    as->depth--;
    return good;
}

bool ua_expression(Assembler *as, const char **cursor, Quantity *value)
{
    if (!read_operation(as, cursor, PRECEDENCE_RELATION, value))
        return false;
    if (!is_arrow(*cursor))
        return true;

    bool holds = quantity_number(value) != 0;

    *cursor += 2;
    *value = quantity_of_string(span_of(""), as->characters);
    return read_branch(as, cursor, holds, value) &&
           (!scan_accept(cursor, '!') || read_branch(as, cursor, !holds, value));
}

bool ua_number(Assembler *as, const char **cursor, int64_t *number)
{
    Quantity value;

    if (!ua_expression(as, cursor, &value))
        return false;
    *number = quantity_number(&value);
    return true;
}

static bool is_literal(const char *at)
{
    if (*at != '(')
        return false;
    for (at++; *at && !is_one_of(*at, ")]");)
        at = operands_after(at);
    return *at == ')' && ends_subfield(at[1]);
}

bool ua_subfield(Assembler *as, const char **cursor, Subfield *subfield)
{
    bool is_flagged = scan_accept(cursor, '*');
    bool good = true;

    *subfield = (Subfield){.at = *cursor, .is_given = !ends_subfield(**cursor)};
    if (is_literal(*cursor))
        good = ua_literal(as, cursor, as->literal_counter, &subfield->value);
    else if (subfield->is_given)
        good = ua_expression(as, cursor, &subfield->value);
    subfield->value.is_flagged = is_flagged;
    return good;
}

bool ua_expect_field_end(Assembler *as, const char *at)
{
    if (*at == ')' && !as->capture)
        return ua_error(as, at, "this ')' has no '(' to match it");
    if (*at == ',')
        return ua_error(as, at, "there are too many operands");
    return !*at || *at == ' ' || *at == ')' ||
           ua_expected(as, at, "an operator, a comma or a blank");
}

static bool accept_comma(const char **cursor)
{
    if (!scan_accept(cursor, ','))
        return false;
    *cursor = skip_blanks(*cursor);
    return true;
}

bool ua_subfields(Assembler *as, const char **cursor, Subfields *subfields)
{
    do {
        Subfield subfield;

        if (!ua_subfield(as, cursor, &subfield))
            return false;
        ARRAY_PUSH(subfields, subfield);
    } while (accept_comma(cursor));
    return ua_expect_field_end(as, *cursor);
}

bool ua_operands(Assembler *as, const char **cursor, Subfield *operands, size_t room)
{
    size_t count = 0;

    do {
        if (!ua_subfield(as, cursor, &operands[count++]))
            return false;
    } while (count < room && accept_comma(cursor));
    while (count < room)
        operands[count++] = (Subfield){.at = *cursor};
    return ua_expect_field_end(as, *cursor);
}

bool ua_counter_number(Assembler *as, const char **cursor, uint16_t *counter)
{
    const char *at = ++*cursor;
    int64_t number;

    if (!ua_number(as, cursor, &number))
        return false;
    if (number < 0 || number >= COUNTERS)
        return ua_error(as, at, "location counters are numbered from 0 to %d, so not %" PRId64,
                        COUNTERS - 1, number);
    *counter = (uint16_t)number;
    return scan_accept(cursor, ')') || ua_expected(as, *cursor, "')'");
}
