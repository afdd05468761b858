#include "asm/univac/language/operands.h"

#include <stdlib.h>

#include "asm/univac/language/calls.h"
#include "asm/univac/language/expressions.h"
#include "asm/univac/language/functions.h"
#include "asm/univac/language/items.h"
#include "asm/univac/language/labels.h"
#include "asm/univac/language/lines.h"
#include "asm/univac/language/messages.h"
#include "asm/univac/language/output.h"
#include "media/fieldata.h"

static bool read_number(Assembler *as, const char **cursor, Quantity *value)
{
    const char *at = *cursor;
    const char *end = at + strspn(at, "0123456789");
    uint32_t radix = *at == '0' ? 8 : 10;

    if (*end == '.') {
        char *after;

        *value = (Quantity){.kind = QUANTITY_REAL, .real = strtold(at, &after)};
        *cursor = after;
        return true;
    }
    *value = quantity_of(0);
    for (; *cursor < end; ++*cursor) {
        uint32_t digit = (uint32_t)(**cursor - '0');

        if (digit >= radix)
            return ua_error(as, *cursor,
                            "a number that begins with 0 is octal, and has no digit %u", digit);
        value->bits = value->bits * radix + digit;
        if (value->bits > DOUBLE_MASK)
            return ua_error(as, at, "this number needs more than 72 bits");
    }
    value->is_double = value->bits > WORD_MASK;
    return true;
}

static bool check_characters(Assembler *as, Span text)
{
    for (const char *at = text.start; at < text.start + text.length; at++) {
        bool is_ascii = (uint8_t)*at < 0x80;

        if (!is_ascii || (!as->characters->is_ascii && fieldata_code((uint8_t)to_upper(*at)) < 0))
            return ua_error(as, at, "%s has no character '%.*s'%s",
                            as->characters->is_ascii ? "ASCII" : "Fieldata",
                            SPAN_ARGUMENTS(scan_character(at)),
                            is_ascii ? "; put an ASCII line before this one" : "");
    }
    return true;
}

static Span without_doubled_quotes(Assembler *as, Span text)
{
    if (!memchr(text.start, '\'', text.length))
        return text;

    char *copy = arena_allocate(&as->arena, text.length);
    size_t length = 0;

    for (size_t i = 0; i < text.length; i += text.start[i] == '\'' ? 2 : 1)
        copy[length++] = text.start[i];
    return (Span){copy, length};
}

static bool read_string(Assembler *as, const char **cursor, Quantity *value)
{
    const char *end = scan_string(*cursor);

    if (!end)
        return ua_error(as, *cursor, "this string has no closing quote");

    Span text = span_between(*cursor + 1, end - 1);

    *cursor = end;
    *value = quantity_of_string(without_doubled_quotes(as, text), as->characters);
    check_characters(as, text);
    return true;
}

bool ua_join_strings(Assembler *as, const char *at, Quantity *left, const Quantity *right)
{
    if (left->kind != QUANTITY_STRING || right->kind != QUANTITY_STRING)
        return ua_error(as, at, "':' joins only strings");

    size_t length = left->text.length + right->text.length;

    if (!ua_spend(as, length))
        return false;

    char *text = arena_allocate(&as->arena, length);

    memcpy(text, left->text.start, left->text.length);
    memcpy(text + left->text.length, right->text.start, right->text.length);
    *left = quantity_of_string((Span){text, length}, left->characters);
    return true;
}

static bool read_arguments(Assembler *as, const char **cursor, Quantities *arguments)
{
    if (!scan_accept(cursor, '(') || scan_accept(cursor, ')'))
        return true;
    do {
        Quantity value = {0};

        *cursor = skip_blanks(*cursor);

        bool is_flagged = scan_accept(cursor, '*');

        if (!is_one_of(**cursor, ",)") && !ua_expression(as, cursor, &value))
            return false;
        value.is_flagged = is_flagged;
        ARRAY_PUSH(arguments, value);
    } while (scan_accept(cursor, ','));
    return scan_accept(cursor, ')') || ua_expected(as, *cursor, "')'");
}

static bool evaluate_name(Assembler *as, const char *at, const Name *name,
                          const Quantities *arguments, Quantity *value)
{
    const Line *function = NULL;
    Meaning meaning = ua_look_up(as, name, arguments->items, arguments->count, value, &function);

    if (meaning != MEANING_NONE)
        return !function || ua_call_function(as, function, arguments, value);
    if (name->text[0] == '$')
        return ua_built_in_function(as, at, name, arguments, value);
    if (!arguments->count) {
        *value = ua_outside_value(as, name);
        return true;
    }

    const Action *action = ua_find_action(as, name, SPACE_UNSTARRED, true);

    return !action || action->kind != ACTION_FUNCTION ||
           ua_call_function(as, action->entry, arguments, value);
}

static bool read_name(Assembler *as, const char **cursor, Quantity *value)
{
    const char *at = *cursor;
    Span spelling = scan_name(at);
    const Name *name = ua_name(as, spelling);
    Quantities arguments = {0};

    *cursor += spelling.length;
    *value = quantity_of(0);

    const Action *pool = **cursor == '(' ? ua_find_action(as, name, SPACE_POOL, true) : NULL;

    if (pool)
        return ua_literal(as, cursor, pool->counter, value);

    bool good = read_arguments(as, cursor, &arguments) &&
                (as->is_passing_over || evaluate_name(as, at, name, &arguments, value));

    free(arguments.items);
    return good;
}

/* D and S choose the precision, and L and R where a string lies in its words. */
static void read_suffixes(const char **cursor, Quantity *value)
{
    Span letters = scan_name(*cursor);

    if (!letters.length || strspn(letters.start, "DSLRdslr") < letters.length)
        return;
    for (size_t i = 0; i < letters.length; i++) {
        char letter = to_upper(letters.start[i]);

        if (letter == 'D' || letter == 'S')
            value->is_double = letter == 'D';
        else
            value->justification = letter == 'L' ? JUSTIFY_LEFT : JUSTIFY_RIGHT;
    }
    *cursor += letters.length;
    if (value->kind == QUANTITY_STRING)
        string_justify(value);
}

static bool read_bare_operand(Assembler *as, const char **cursor, Quantity *value)
{
    const char *at = *cursor;

    if (is_digit(*at) || (*at == '.' && is_digit(at[1])))
        return read_number(as, cursor, value);
    if (*at == '\'')
        return read_string(as, cursor, value);
    if (*at == '(')
        return ua_parenthesis(as, cursor, value);
    if (scan_name(at).length)
        return read_name(as, cursor, value);
    if (!scan_accept(cursor, '&'))
        return ua_expected(as, at, "a number, a label or a string");
    *value = quantity_of(as->counter);
    return true;
}

bool ua_operand(Assembler *as, const char **cursor, Quantity *value)
{
    if (!read_bare_operand(as, cursor, value))
        return false;
    read_suffixes(cursor, value);
    return true;
}
