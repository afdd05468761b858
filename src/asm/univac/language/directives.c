#include "asm/univac/language/directives.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "asm/univac/language/calls.h"
#include "asm/univac/language/control.h"
#include "asm/univac/language/expressions.h"
#include "asm/univac/language/instructions.h"
#include "asm/univac/language/items.h"
#include "asm/univac/language/labels.h"
#include "asm/univac/language/libraries.h"
#include "asm/univac/language/lines.h"
#include "asm/univac/language/messages.h"
#include "asm/univac/language/output.h"
#include "asm/univac/language/statements.h"

typedef enum InfoGroup {
    INFO_MODES = 1,
    INFO_COMMON = 2,
    INFO_LOWEST_DATA = 3,
    INFO_BLANK_COMMON = 4,
    INFO_EVEN = 7,
} InfoGroup;

enum {
    MODE_NAMES_PARTS = 1,
    MODE_QUARTER_WORD = 2,
    WIDEST_CHARACTER = 16,
};

static bool do_nothing(Assembler *as, Statement *statement)
{
    (void)as;
    (void)statement;
    return true;
}

/* A label that is "*" has no name if the call had no label. */
static bool has_label(Assembler *as, const Statement *statement)
{
    return statement->label.name || as->frame->outer ||
           ua_error(as, statement->operation, "%.*s needs a label, which begins in column 1",
                    SPAN_ARGUMENTS(scan_name(statement->operation)));
}

static bool define(Assembler *as, const Statement *statement, Quantity value)
{
    ua_define(as, &statement->label, value, false);
    ua_list_value(as, value);
    return has_label(as, statement);
}

static bool equate(Assembler *as, Statement *statement)
{
    Subfield operand;

    if (!ua_subfield(as, &statement->cursor, &operand))
        return false;
    if (*statement->cursor == ',')
        ua_warning(as, statement->cursor,
                   "EQU takes one value, and ignores the rest; EQUF takes u,x,j");
    else if (!ua_expect_field_end(as, statement->cursor))
        return false;
    return define(as, statement, operand.value);
}

static bool equate_field(Assembler *as, Statement *statement)
{
    Quantity value;

    return ua_read_field_reference(as, &statement->cursor, &value) && define(as, statement, value);
}

static bool read_size(Assembler *as, Statement *statement, Quantity *value)
{
    const char *at = statement->cursor;

    if (!ua_expression(as, &statement->cursor, value) ||
        !ua_expect_field_end(as, statement->cursor))
        return false;
    for (size_t i = 0; i < value->term_count; i++)
        if (value->terms[i].base >= BASE_EXTERNAL)
            return ua_error(as, at, "%s is not defined",
                            as->externals.items[value->terms[i].base - BASE_EXTERNAL]->text);
    return true;
}

static bool reserve(Assembler *as, Statement *statement)
{
    const char *at = statement->cursor;
    Quantity count;

    if (!read_size(as, statement, &count))
        return false;
    if (count.term_count == 1 && count.terms[0].base == as->counter && count.terms[0].times == -1)
        as->element->counters[as->counter].begins_at_zero = true;
    ua_list_value(as, ua_location(as, as->counter));
    return ua_advance(as, at, quantity_number(&count));
}

static bool set_origin(Assembler *as, Statement *statement)
{
    const char *at = statement->cursor;
    Quantity address;
    NamedValue origin;

    if (!read_size(as, statement, &address))
        return false;
    if (!ua_to_named_value(&address, &origin) || origin.offset < 0 ||
        origin.offset >= RELATIVE_ADDRESSES)
        return ua_error(as, at, "ORG takes an address from 0 to 0777777");
    as->counter = origin.base;
    ua_advance(as, at, origin.offset - as->locations[as->counter].offset);
    ua_define(as, &statement->label, address, true);
    ua_list_value(as, address);
    return true;
}

static bool align(Assembler *as, Statement *statement)
{
    bool wants_odd =
        span_is(scan_name(statement->operation + (*statement->operation == '$')), "ODD");

    if (as->counter != BASE_ABSOLUTE)
        as->element->counters[as->counter].is_even = true;
    ua_advance(as, NULL, as->locations[as->counter].offset % 2 != wants_odd);
    ua_define(as, &statement->label, ua_location(as, as->counter), true);
    return true;
}

static bool define_form(Assembler *as, Statement *statement)
{
    uint8_t widths[MOST_SUBFIELDS + 1] = {0};
    size_t count = 0;
    int64_t total = 0;

    do {
        const char *at = statement->cursor = skip_blanks(statement->cursor);
        int64_t width;

        if (!ua_number(as, &statement->cursor, &width))
            return false;
        if (width < 1 || width > DOUBLE_BITS - total)
            return ua_error(as, at, "a field has at least 1 bit, and a form at most %d",
                            DOUBLE_BITS);
        total += width;
        widths[count++] = (uint8_t)width;
    } while (scan_accept(&statement->cursor, ','));
    if (total % WORD_BITS && as->frame == as->main)
        ua_warning(as, NULL, "the fields have %" PRId64 " bits, not 36 or 72, and go at the right",
                   total);

    const char *copy = arena_copy(&as->arena, (const char *)widths, count);

    if (statement->label.name)
        ua_define_action(as, &statement->label, SPACE_OPERATION,
                         (Action){.kind = ACTION_FORM, .widths = (const uint8_t *)copy});
    return has_label(as, statement) && ua_expect_field_end(as, statement->cursor);
}

static bool choose_pool(Assembler *as, Statement *statement)
{
    if (as->counter == BASE_ABSOLUTE)
        return ua_error(as, statement->operation, "LIT needs a location counter, such as $(0)");
    if (statement->label.name)
        ua_define_action(as, &statement->label, SPACE_POOL,
                         (Action){.kind = ACTION_POOL, .counter = as->counter});
    else
        as->literal_counter = as->counter;
    return true;
}

static bool use_ascii(Assembler *as, Statement *statement)
{
    (void)statement;
    as->characters = &as->ascii;
    return true;
}

static bool use_fieldata(Assembler *as, Statement *statement)
{
    (void)statement;
    as->characters = &as->fieldata;
    return true;
}

/* CHAR,width code,replacement,... With no operands, it brings back Fieldata. */
static bool map_characters(Assembler *as, Statement *statement)
{
    const char *cursor = statement->operation + scan_name(statement->operation).length;
    CharacterSet *set = ARENA_NEW(&as->arena, CharacterSet);
    Subfields pairs = {0};
    bool is_afresh = as->characters->is_ascii || !*statement->cursor;

    *set = is_afresh ? as->fieldata : *as->characters;

    int64_t width = set->width;

    if (scan_accept(&cursor, ',') && !ua_number(as, &cursor, &width))
        return false;
    if (width < 1 || width > WIDEST_CHARACTER)
        return ua_error(as, NULL, "a character has from 1 to %d bits", WIDEST_CHARACTER);

    bool good = ua_subfields(as, &statement->cursor, &pairs);

    for (size_t i = 0; i + 1 < pairs.count; i += 2)
        set->codes[pairs.items[i].value.bits % FIELDATA_CODES] =
            (uint16_t)pairs.items[i + 1].value.bits;
    set->width = (uint8_t)width;
    as->characters = set;
    free(pairs.items);
    return good;
}

static bool inform_about(Assembler *as, InfoGroup group, const Name *label, const Subfield *operand)
{
    Relocatable *element = as->element;
    int64_t number = quantity_number(&operand->value);

    if (group == INFO_MODES && number & MODE_NAMES_PARTS) {
        as->names_mode = true;
        element->quarter_word = number & MODE_QUARTER_WORD;
    } else if (group == INFO_LOWEST_DATA) {
        element->lowest_data_address = (uint32_t)number & HALF_MASK;
    } else if (group == INFO_COMMON || group == INFO_BLANK_COMMON || group == INFO_EVEN) {
        if (number < 0 || number >= COUNTERS)
            return ua_error(as, operand->at, "there is no location counter %" PRId64, number);
        if (group == INFO_EVEN)
            element->counters[number].is_even = true;
        else
            element->counters[number].common =
                label && group == INFO_COMMON ? label->text : "BLANK$COMMON";
    }
    return true;
}

/* INFO group operands. The groups that concern no part of this collector are ignored. */
static bool inform(Assembler *as, Statement *statement)
{
    const Name *label = statement->label.name;
    Subfields operands = {0};
    int64_t group;

    if (!ua_number(as, &statement->cursor, &group))
        return false;
    statement->cursor = skip_blanks(statement->cursor);

    bool good = ua_subfields(as, &statement->cursor, &operands);

    for (size_t i = 0; good && group > 0 && group <= INFO_EVEN && i < operands.count; i++) {
        const Quantity *value = &operands.items[i].value;

        if (value->kind == QUANTITY_STRING)
            label = ua_name(as, value->text);
        else
            good = inform_about(as, (InfoGroup)group, label, &operands.items[i]);
    }
    free(operands.items);
    return good;
}

static bool generate(Assembler *as, Statement *statement)
{
    statement->operation = statement->cursor;
    return ua_generate_item(as, NULL, statement);
}

/* A flagged operand makes the message an error. */
static bool display(Assembler *as, Statement *statement)
{
    Subfields operands = {0};
    Buffer text = {0};
    Severity severity = SEVERITY_NOTE;
    bool good = ua_subfields(as, &statement->cursor, &operands);

    for (size_t i = 0; i < operands.count; i++) {
        const Quantity *value = &operands.items[i].value;

        if (value->is_flagged)
            severity = SEVERITY_ERROR;
        if (value->kind == QUANTITY_STRING)
            buffer_append(&text, value->text.start, value->text.length);
        else
            buffer_printf(&text, "%" PRId64, quantity_number(value));
    }
    ua_report(as, severity, NULL, "%s", buffer_text(&text));
    buffer_free(&text);
    free(operands.items);
    return good;
}

static bool include(Assembler *as, Statement *statement)
{
    const char *at = statement->cursor;
    Quantity name;

    if (!ua_expression(as, &statement->cursor, &name))
        return false;
    if (name.kind != QUANTITY_STRING)
        return ua_error(as, at, "INCLUDE takes a name in quotes");

    const char *version = memchr(name.text.start, '/', name.text.length);

    return ua_include(as,
                      ua_name(as, version ? span_between(name.text.start, version) : name.text)) ||
           ua_error(as, at, "no library has %.*s; name one that does with --maclib",
                    SPAN_ARGUMENTS(name.text));
}

static const Directive directives[] = {
    {"EQU", equate, .owns_label = true},
    {"EQUF", equate_field, .owns_label = true},
    {"RES", reserve, .shape = SHAPE_NONE},
    {"ORG", set_origin, .owns_label = true},
    {"EVEN", align, .owns_label = true},
    {"ODD", align, .owns_label = true},
    {"FORM", define_form, .owns_label = true},
    {"GFORM", ua_generate_general_form, .needs_dollar = true},
    {"GEN", generate, .needs_dollar = true},
    {"LIT", choose_pool, .owns_label = true},
    {"ASCII", use_ascii, .shape = SHAPE_NONE},
    {"FIELDATA", use_fieldata, .shape = SHAPE_NONE},
    {"FDATA", use_fieldata, .shape = SHAPE_NONE},
    {"CHAR", map_characters, .shape = SHAPE_NONE},
    {"INFO", inform, .owns_label = true, .has_many_fields = true},
    {"PROC", ua_define_procedure, SHAPE_PROC, .owns_label = true},
    {"FUNC", ua_define_procedure, SHAPE_FUNC, .owns_label = true},
    {"NAME", do_nothing, SHAPE_NAME, .owns_label = true},
    {"DEF", do_nothing, .shape = SHAPE_DEF},
    {"END", ua_end, .shape = SHAPE_END},
    {"GO", ua_go, .shape = SHAPE_NONE},
    {"DO", ua_do, .owns_label = true, .has_many_fields = true},
    {"ON", ua_if, SHAPE_IF, .owns_label = true},
    {"OFF", do_nothing, SHAPE_END_IF, .owns_label = true},
    {"IF", ua_if, SHAPE_IF, .needs_dollar = true},
    {"ELSF", ua_else, SHAPE_ELSE, .needs_dollar = true},
    {"ELSE", ua_else, SHAPE_ELSE, .needs_dollar = true},
    {"ENDF", do_nothing, SHAPE_END_IF, .needs_dollar = true},
    {"REPEAT", ua_repeat, SHAPE_REPEAT, .owns_label = true, .needs_dollar = true},
    {"ENDR", ua_next_iteration, SHAPE_END_REPEAT, .needs_dollar = true},
    {"ENDI", ua_next_iteration, .needs_dollar = true},
    {"ENDD", ua_leave_loop, .needs_dollar = true},
    {"INCLUDE", include, .shape = SHAPE_NONE},
    {"DISPLAY", display, .needs_dollar = true},
    {"LIST", do_nothing, .shape = SHAPE_NONE},
    {"UNLIST", do_nothing, .shape = SHAPE_NONE},
    {"EJECT", do_nothing, .needs_dollar = true},
};

void ua_add_directives(Assembler *as)
{
    for (size_t i = 0; i < COUNT_OF(directives); i++) {
        char spelling[16];

        snprintf(spelling, sizeof spelling, "$%s", directives[i].name);
        for (size_t skipped = 0; skipped <= !directives[i].needs_dollar; skipped++)
            *TABLE_ENTER(&as->table, Action, NULL, ua_name(as, span_of(spelling + skipped)),
                         SPACE_BUILT_IN) =
                (Action){.kind = ACTION_DIRECTIVE, .directive = &directives[i]};
    }
}
