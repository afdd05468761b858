/* Labels and source lines in place of addresses. A label comes before a number spelt like it. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "console/debug/parts.h"

#define AFTER_LABEL "+-.:"

static const MapLabel *leading_label(const Debugger *debugger, const char *text)
{
    char name[LONGEST_NAME];

    snprintf(name, sizeof name, "%.*s", (int)strcspn(text, AFTER_LABEL), text);
    return source_map_label_named(&debugger->source, name);
}

/* LABEL or LABEL+OFFSET. */
static bool scan_label(const Debugger *debugger, const char **cursor, Named *named)
{
    const MapLabel *label = leading_label(debugger, *cursor);
    uint64_t offset = 0;

    if (!label)
        return false;
    *cursor += strlen(label->name);
    if (**cursor == '+') {
        ++*cursor;
        if (!scan_number(cursor, debugger_notation(debugger)->radix, &offset) || offset >> 24)
            return false;
    }
    *named = (Named){.span.address = label->address + (uint32_t)offset,
                     .label = offset ? NULL : label,
                     .is_symbolic = true,
                     .own_length = offset ? label->item : label->length};
    return true;
}

/* The rest is as after a number, but that a range may end with a label too. */
static bool parse_labelled(const Debugger *debugger, const char *text, Named *named, Error *error)
{
    const char *rest = text;
    Buffer plain = {0};
    Named last;
    bool is_valid = scan_label(debugger, &rest, named);

    debugger_format_address(debugger, named->span.address, &plain);
    if (is_valid && *rest == '-' && leading_label(debugger, rest + 1)) {
        rest++;
        is_valid = scan_label(debugger, &rest, &last);
        buffer_append_byte(&plain, '-');
        if (is_valid)
            debugger_format_address(debugger, last.span.address + last.own_length - 1, &plain);
    }
    buffer_printf(&plain, "%s", rest);
    is_valid =
        is_valid && (!*rest || strchr(AFTER_LABEL, *rest)) &&
        parse_range(buffer_text(&plain), debugger_notation(debugger)->radix, &named->span, error);
    buffer_free(&plain);
    return is_valid ||
           error_set(error, "'%s' is not LABEL, LABEL+OFFSET, LABEL.LENGTH or FIRST-LAST", text);
}

/* FILE:LINE, or :LINE in the file of the next instruction. */
static const MapLine *find_line(const Debugger *debugger, const char *text, bool *names_source)
{
    const SourceMap *source = &debugger->source;
    const char *colon = strrchr(text, ':');
    const char *digits = colon ? colon + 1 : "";
    uint64_t number;

    *names_source = false;
    if (!source->lines.count || !scan_number(&digits, 10, &number) || *digits)
        return NULL;

    const MapLine *here = source_map_line_at(source, debugger_address(debugger));
    char *file =
        memory_copy_string(colon > text ? text : (here ? here : source->lines.items)->file);

    if (colon > text)
        file[colon - text] = '\0';

    const MapLine *line = source_map_find_line(source, file, (uint32_t)MIN(number, UINT32_MAX));

    *names_source = source_map_find_line(source, file, 0) != NULL;
    free(file);
    return line;
}

static bool parse_program_address(const Debugger *debugger, const char *text, Named *named,
                                  Error *error)
{
    bool names_source;
    const MapLine *line = find_line(debugger, text, &names_source);

    *named = (Named){0};
    if (line) {
        *named =
            (Named){.span.address = line->address, .is_symbolic = true, .own_length = line->length};
        return true;
    }
    if (names_source)
        return error_set(error, "there is no instruction at %s or after it", text);
    if (leading_label(debugger, text))
        return parse_labelled(debugger, text, named, error);
    return parse_range(text, debugger_notation(debugger)->radix, &named->span, error) ||
           (debugger->source.lines.count &&
            error_set(error, "'%s' is not an address, a label or FILE:LINE of the program", text));
}

bool parse_named(const Debugger *debugger, const char *text, Space space, Named *named,
                 Error *error)
{
    if (!parse_program_address(debugger, text, named, error))
        return false;
    return space == SPACE_PROGRAM || !named->is_symbolic ||
           debugger->architecture->locate(target_of(debugger), SPACE_PROGRAM, named->span.address,
                                          &named->span.address) ||
           error_set(error, "%s is not in storage now", text);
}

bool debugger_parse_span(const Debugger *debugger, const char *text, Space space, Span *span,
                         Error *error)
{
    Named named;

    if (!parse_named(debugger, text, space, &named, error))
        return false;
    *span = (Span){named.span.address, named.span.length ? named.span.length : named.own_length};
    return true;
}

/* ---- For `set` and `show` ---- */

bool is_register(const Debugger *debugger, const char *name)
{
    const Target *target = target_of(debugger);
    Buffer text = {0};
    Error error;
    bool is_storage = tolower((unsigned char)*name) == 'm' && !word_is_among(name, "msr");
    bool is_known = !is_storage && target->ops->show(target, name, &text, &error);

    buffer_free(&text);
    return is_known;
}

const char *symbolic_storage(const Debugger *debugger, const char *name)
{
    if (leading_label(debugger, name) && !is_register(debugger, name))
        return name;
    return tolower((unsigned char)*name) == 'm' && leading_label(debugger, name + 1) ? name + 1
                                                                                     : NULL;
}

/* The machine's own name for that storage. */
static void spell_storage(const Debugger *debugger, Span span, Buffer *name)
{
    buffer_append_byte(name, 'm');
    debugger_format_address(debugger, span.address, name);
    if (span.length) {
        buffer_append_byte(name, ':');
        debugger_format_count(debugger, span.length, name);
    }
}

bool debugger_show(const Debugger *debugger, const char *name, Buffer *text, Error *error)
{
    const Target *target = target_of(debugger);
    const char *place = symbolic_storage(debugger, name);
    Buffer plain = {0};
    Buffer shown = {0};
    Span span;

    if (!place)
        return target->ops->show(target, name, text, error) ||
               (debugger->source.labels.count && !strpbrk(name, "0123456789") &&
                error_set(error, "'%s' is not a register or a label of the program", name));
    if (!debugger_parse_span(debugger, place, SPACE_ABSOLUTE, &span, error))
        return false;
    spell_storage(debugger, span, &plain);

    bool is_shown = target->ops->show(target, buffer_text(&plain), &shown, error);

    if (is_shown)
        buffer_printf(text, "%.*s%s", (int)strcspn(name, ".:-"), name,
                      strchr(buffer_text(&shown), '='));
    buffer_free(&plain);
    buffer_free(&shown);
    return is_shown;
}

/* A value that can be read as a number is one, unless it is for the instruction address. */
static bool is_address_value(const Debugger *debugger, const char *name, const char *value)
{
    Error error;
    uint64_t number;

    if (word_is_among(name, debugger->architecture->counter))
        return debugger->source.lines.count;
    return leading_label(debugger, value) && is_register(debugger, name) &&
           !parse_number(value, debugger_notation(debugger)->radix, UINT64_MAX, &number, &error);
}

bool debugger_set(Debugger *debugger, const char *name, const char *value, bool apply, Error *error)
{
    Target *target = target_of(debugger);
    const char *place = symbolic_storage(debugger, name);
    Buffer plain = {0};
    Named named;

    if (place) {
        if (!parse_named(debugger, place, SPACE_ABSOLUTE, &named, error))
            return false;
        spell_storage(debugger, named.span, &plain);
        name = buffer_text(&plain);
    } else if (is_address_value(debugger, name, value)) {
        if (!parse_named(debugger, value, SPACE_PROGRAM, &named, error))
            return false;
        debugger_format_address(debugger, named.span.address, &plain);
        value = named.is_symbolic ? buffer_text(&plain) : value;
    }

    bool is_set = target->ops->set(target, name, value, apply, error);

    buffer_free(&plain);
    return is_set;
}

/* ---- For the machines' own commands ---- */

typedef struct AddressOperands {
    const char *commands;
    size_t first;
    Space space;
} AddressOperands;

static const AddressOperands address_operands[] = {
    {"r", 0, SPACE_ABSOLUTE},
    {"v u setic compare", 0, SPACE_PROGRAM},
    {"loadcore savecore inject", 1, SPACE_ABSOLUTE},
};

/* What follows an equals sign is a value, and stays. */
static bool resolve(const Debugger *debugger, const char *word, Space space, Buffer *plain,
                    Error *error)
{
    char *place = memory_copy_string(word);
    size_t length = strcspn(word, "=");
    bool names_source;
    Named named;

    place[length] = '\0';
    find_line(debugger, place, &names_source);

    bool is_symbolic = names_source || leading_label(debugger, place);
    bool is_valid = !is_symbolic || parse_named(debugger, place, space, &named, error);

    if (is_symbolic && is_valid) {
        spell_storage(debugger, named.span, plain);
        buffer_consume(plain, 1);
        word += length;
    }
    buffer_printf(plain, "%s", word);
    free(place);
    return is_valid;
}

bool debugger_resolve_operands(const Debugger *debugger, const Words *command, Words *operands,
                               Error *error)
{
    const AddressOperands *row = NULL;
    Buffer plain = {0};
    bool is_valid = true;

    for (size_t i = 0; i < COUNT_OF(address_operands); i++)
        if (word_is_among(command->items[0], address_operands[i].commands))
            row = &address_operands[i];
    for (size_t i = 1; is_valid && i < command->count; i++) {
        const char *word = command->items[i];
        bool is_keyword = i + 1 < command->count ? word_is_among(word, "R V P at after")
                                                 : word_is_among(word, "off store any instruction");

        buffer_truncate(&plain, 0);
        if (row && i > row->first && !is_keyword)
            is_valid = resolve(debugger, word, row->space, &plain, error);
        else
            buffer_printf(&plain, "%s", word);
        words_add(operands, buffer_text(&plain));
    }
    buffer_free(&plain);
    return is_valid;
}
