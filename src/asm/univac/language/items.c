#include "asm/univac/language/items.h"

#include <stdlib.h>

#include "asm/univac/language/calls.h"
#include "asm/univac/language/expressions.h"
#include "asm/univac/language/instructions.h"
#include "asm/univac/language/labels.h"
#include "asm/univac/language/libraries.h"
#include "asm/univac/language/lines.h"
#include "asm/univac/language/messages.h"
#include "asm/univac/language/output.h"

const Action *ua_find_operation(Assembler *as, Span spelling)
{
    if (!spelling.length)
        return NULL;

    const Name *name = ua_name(as, spelling);
    const Action *action = ua_find_action(as, name, SPACE_OPERATION, false);

    if (!action)
        action = table_find(&as->table, (TableKey){NULL, name, SPACE_BUILT_IN});
    if (!action && ua_load_procedure(as, name))
        action = ua_find_action(as, name, SPACE_OPERATION, false);
    if (!action)
        action = ua_find_action(as, name, SPACE_OPERATION, true);
    if (action)
        return action;
    action = ua_find_action(as, name, SPACE_UNSTARRED, true);
    return action && action->kind == ACTION_PROCEDURE ? action : NULL;
}

static Quantity pack(Assembler *as, const uint8_t *widths, const Subfields *subfields)
{
    uint32_t shift = 0;

    for (size_t i = 0; widths[i]; i++)
        shift += widths[i];

    Quantity word = {.is_double = shift > WORD_BITS};

    for (size_t i = 0; i < subfields->count && widths[i]; i++) {
        const Subfield *subfield = &subfields->items[i];

        shift -= widths[i];
        if (!quantity_place(&word, subfield->value, shift, widths[i]))
            ua_warning(as, subfield->at, "the value does not fit in %u bits, and is cut short",
                       widths[i]);
    }
    return word;
}

/* Several subfields share the word equally. */
static bool read_data(Assembler *as, const char **cursor, Quantity *value)
{
    const char *at = *cursor;
    Subfields subfields = {0};
    uint8_t widths[WORD_BITS + 1] = {0};

    if (at[0] == '*' && at[1] == ' ') /* a flag may stand where the sign would */
        *cursor = skip_blanks(at + 1);

    bool good = ua_subfields(as, cursor, &subfields);
    size_t count = subfields.count;

    if (good && count == 1) {
        *value = subfields.items[0].value;
    } else if (good && count && count <= WORD_BITS && WORD_BITS % count == 0) {
        memset(widths, (int)(WORD_BITS / count), count);
        *value = pack(as, widths, &subfields);
    } else if (good) {
        good = ua_error(as, at, "%zu values cannot share 36 bits equally; use a FORM", count);
    }
    free(subfields.items);
    return good;
}

/* The form of an instruction keeps u apart, as EQUF does, so the result can be an operand. */
static void keep_address_apart(const uint8_t *widths, Quantity *word)
{
    if (strcmp((const char *)widths, (const char *)instruction_form) != 0)
        return;
    for (size_t i = 0; i < word->term_count; i++)
        if (word->terms[i].shift)
            return;
    word->modifiers = (Word)word->bits & ~word_ones(U_BITS);
    word->bits &= word_ones(U_BITS);
}

static bool read_form(Assembler *as, const uint8_t *widths, const char **cursor, Quantity *value)
{
    size_t count = strlen((const char *)widths);
    Subfields subfields = {0};

    *cursor = operands_after(*cursor);

    bool good = ua_subfields(as, cursor, &subfields);

    if (good && subfields.count > count)
        good = ua_error(as, subfields.items[count].at, "the form has only %zu fields", count);
    *value = pack(as, widths, &subfields);
    keep_address_apart(widths, value);
    free(subfields.items);
    return good;
}

static bool read_item(Assembler *as, const Action *action, Statement *statement, Quantity *value)
{
    if (!action) {
        statement->cursor = statement->operation;
        return read_data(as, &statement->cursor, value);
    }
    if (action->kind == ACTION_FORM)
        return read_form(as, action->widths, &statement->cursor, value);
    return ua_read_instruction(as, action, statement, value);
}

bool ua_generate_item(Assembler *as, const Action *action, Statement *statement)
{
    Quantity value = {0};

    if (action && action->kind == ACTION_PROCEDURE)
        return ua_call_procedure(as, action->entry, statement);

    bool good = read_item(as, action, statement, &value);

    ua_generate(as, statement->operation, good ? value : quantity_of(0));
    return good;
}

bool ua_generate_general_form(Assembler *as, Statement *statement)
{
    Subfields pairs = {0};
    Subfields values = {0};
    uint8_t widths[MOST_SUBFIELDS + 1] = {0};
    int64_t total = 0;
    bool good = ua_subfields(as, &statement->cursor, &pairs);

    for (size_t i = 0; good && i + 1 < pairs.count; i += 2) {
        int64_t width = quantity_number(&pairs.items[i].value);

        if (width < 0 || width > DOUBLE_BITS - total) {
            good = ua_error(as, pairs.items[i].at, "a form has at most %d bits", DOUBLE_BITS);
        } else if (width) {
            total += width;
            widths[values.count] = (uint8_t)width;
            ARRAY_PUSH(&values, pairs.items[i + 1]);
        }
    }
    ua_generate(as, statement->operation, pack(as, widths, &values));
    free(pairs.items);
    free(values.items);
    return good;
}

/* In parentheses, a name is an operation only if operands follow it. */
static Statement begin_item(Assembler *as, const char *at, const Action **action)
{
    Span name = operation_name(at);
    const char *end = name.length ? field_end(at) : at;
    bool has_operands = *end == ' ' && end[-1] != ',' && *skip_blanks(end) != ')';

    *action = has_operands ? ua_find_operation(as, name) : NULL;
    if (*action && (*action)->kind == ACTION_DIRECTIVE &&
        (*action)->directive->obey != ua_generate_general_form)
        *action = NULL;
    return (Statement){.operation = at, .cursor = at + name.length};
}

/* The words of a procedure go to `words`, and any other item is in *value. */
static bool read_parenthesis(Assembler *as, const char **cursor, Quantities *words, Quantity *value)
{
    const char *open = *cursor;
    const Action *action;
    Statement item = begin_item(as, skip_blanks(open + 1), &action);
    Quantities *outer = as->capture;
    bool good = true;

    if (!ua_descend(as, open))
        return false;
    as->capture = words;
    *value = quantity_of(0);
    if (action && action->kind == ACTION_DIRECTIVE) {
        item.cursor = operands_after(item.cursor);
        good = ua_generate_general_form(as, &item);
    } else if (action && action->kind == ACTION_PROCEDURE) {
        good = ua_call_procedure(as, action->entry, &item);
    } else {
        good = read_item(as, action, &item, value);
    }
    as->capture = outer;
    as->depth--;
    *cursor = skip_blanks(item.cursor);
    if (good && !action && **cursor && **cursor != ')' && operation_name(item.operation).length)
        return ua_error(as, item.operation, "%.*s is not an instruction, a form or a procedure",
                        SPAN_ARGUMENTS(operation_name(item.operation)));
    return good && (scan_accept(cursor, ')') || ua_expected(as, *cursor, "')'"));
}

bool ua_parenthesis(Assembler *as, const char **cursor, Quantity *value)
{
    const char *at = *cursor;
    Quantities words = {0};
    bool good = read_parenthesis(as, cursor, &words, value);

    if (words.count > 2)
        good =
            ua_error(as, at, "this generates %zu words, and a value has at most two", words.count);
    if (words.count == 1) {
        *value = words.items[0];
        value->bits &= ~(DoubleWord)value->modifiers;
    } else if (words.count == 2) {
        quantity_place(value, words.items[0], WORD_BITS, WORD_BITS);
        quantity_place(value, words.items[1], 0, WORD_BITS);
        value->is_double = true;
    }
    value->is_flagged = false;
    free(words.items);
    return good;
}

bool ua_literal(Assembler *as, const char **cursor, uint16_t counter, Quantity *address)
{
    const char *at = *cursor;
    Quantities *outer = as->capture;
    Quantities words = {0};
    bool good = read_parenthesis(as, cursor, &words, address);

    if (good && !as->is_passing_over) {
        as->capture = &words;
        if (!words.count)
            ua_generate(as, at, *address);
        as->capture = outer;
        *address = ua_pool_literal(as, counter, &words);
    }
    free(words.items);
    return good;
}
