#include "asm/univac/language/lines.h"

#include <stdlib.h>

enum {
    STATEMENT_COLUMNS = 72, /* a card's sequence number may follow */
    MOST_OPERAND_FIELD = 2, /* the label is field 0 */
};

typedef ARRAY(Piece) Pieces;

/* The state of reading one statement. */
typedef struct Joiner {
    Assembler *as;
    Buffer text;
    Pieces pieces;
    size_t depth; /* of parentheses */
    size_t field;
    size_t operation; /* its offset */
} Joiner;

static bool is_letter(char c)
{
    return to_upper(c) >= 'A' && to_upper(c) <= 'Z';
}

Span scan_name(const char *at)
{
    const char *end = at;

    while (is_letter(*end) || *end == '$' || *end == '_' || (end > at && is_digit(*end)))
        end++;
    return span_between(at, end);
}

static const char *string_end(const char *quote)
{
    const char *close = strchrnul(quote + 1, '\'');

    return *close ? close + 1 : close;
}

const char *field_end(const char *at)
{
    for (size_t depth = 0; *at && (depth || !is_one_of(*at, " )]"));) {
        if (is_one_of(*at, "(["))
            depth++;
        else if (is_one_of(*at, ")]"))
            depth--;
        at = *at == '\'' ? string_end(at) : at + 1;
    }
    return at;
}

Span operation_name(const char *at)
{
    Span name = scan_name(at);

    return !at[name.length] || is_one_of(at[name.length], " ,)") ? name : span_between(at, at);
}

const char *operands_after(const char *at)
{
    return skip_blanks(field_end(at));
}

const Name *ua_line_label(Assembler *as, const Line *line, size_t *stars)
{
    const char *counter_end = line_names_counter(line) ? strstr(line->text, "),") : NULL;
    Span name = scan_name(counter_end ? counter_end + 2 : line->text);

    *stars = strspn(name.start + name.length, "*");
    return name.length ? ua_name(as, name) : NULL;
}

static const Action *built_in_at(Assembler *as, const char *operation)
{
    const Name *name = ua_name(as, operation_name(operation));

    return table_find(&as->table, (TableKey){NULL, name, SPACE_BUILT_IN});
}

/* After the operands of most operations come remarks, in which a semicolon means nothing. */
static bool is_in_remarks(Joiner *joiner)
{
    const char *operation = buffer_text(&joiner->text) + joiner->operation;
    size_t field = joiner->field;

    if (field <= MOST_OPERAND_FIELD)
        return false;

    const Action *action = built_in_at(joiner->as, operation);

    if (!action)
        return !scan_name(operation).length;
    return action->kind != ACTION_DIRECTIVE || !action->directive->has_many_fields;
}

static void note_character(Joiner *joiner, char c)
{
    const char *text = buffer_text(&joiner->text);
    size_t used = joiner->text.length;

    if (c != ' ' && !joiner->depth && used && text[used - 1] == ' ') {
        while (used && text[used - 1] == ' ')
            used--;
        bool is_unfinished = used && is_one_of(text[used - 1], joiner->field > 1 ? ",+-*/" : ",");

        if (!is_unfinished && ++joiner->field == 1)
            joiner->operation = joiner->text.length;
    }
    if (c == '(')
        joiner->depth++;
    else if (c == ')' && joiner->depth)
        joiner->depth--;
}

/* Appends a physical line up to its comment. Returns whether the statement goes on. */
static bool append_line(Joiner *joiner, const char *at, const char *end, bool in_string)
{
    for (; at < end; at++) {
        if (!in_string && *at == '.' && (at + 1 == end || at[1] == ' '))
            return false;
        if (!in_string && *at == ';')
            return !is_in_remarks(joiner);
        if (!in_string)
            note_character(joiner, *at);
        in_string ^= *at == '\'';
        buffer_append_byte(&joiner->text, (uint8_t)*at);
    }
    return false;
}

/* Leaves out a sequence number in columns 73 to 80. */
static const char *statement_end(const char *line)
{
    const char *end = line + strlen(line);

    while (end > line && end[-1] == ' ')
        end--;
    if (end - line <= STATEMENT_COLUMNS + 2 || end - line > CARD_COLUMNS || !is_digit(end[-1]) ||
        !is_digit(end[-2]))
        return end;

    const char *number = line + STATEMENT_COLUMNS;
    bool is_apart = number[-1] == ' ' && number[-2] == ' ';

    for (const char *at = number; at < end; at++)
        is_apart &= is_letter(*at) || is_digit(*at) || *at == ' ';
    return is_apart ? number : end;
}

/* A string that ends one line and one that begins the next are a single string. */
static bool joins_strings(Joiner *joiner, const char *next)
{
    Buffer *text = &joiner->text;

    if (*next != '\'' || !text->length || text->bytes[text->length - 1] != '\'')
        return false;
    buffer_truncate(text, text->length - 1);
    return true;
}

/* Returns the index of the physical line after the statement. */
static size_t join(Joiner *joiner, const Text *text, size_t index)
{
    for (bool goes_on = true; goes_on && index < text->lines.count; index++) {
        const char *line = text->lines.items[index];
        const char *at = joiner->pieces.count ? skip_blanks(line) : line + (*line == '/');
        bool in_string = joins_strings(joiner, at);

        at += in_string;
        ARRAY_PUSH(&joiner->pieces, (Piece){(uint32_t)joiner->text.length, (uint32_t)(at - line),
                                            (uint32_t)index + 1});
        goes_on = *line != '@' && append_line(joiner, at, statement_end(line), in_string);
    }
    return index;
}

static void add_line(Source *source, Joiner *joiner)
{
    Arena *arena = &joiner->as->arena;
    size_t size = joiner->pieces.count * sizeof(Piece);
    const char *text = arena_copy_string(arena, buffer_text(&joiner->text));
    const Action *action = built_in_at(joiner->as, operands_after(text));
    bool is_directive = action && action->kind == ACTION_DIRECTIVE;

    ARRAY_PUSH(&source->lines,
               (Line){.source = source,
                      .text = text,
                      .pieces = memcpy(arena_allocate(arena, size), joiner->pieces.items, size),
                      .piece_count = (uint32_t)joiner->pieces.count,
                      .shape = is_directive ? action->directive->shape : SHAPE_NONE});
}

static bool takes_call_label(const Line *line)
{
    const char *after_comma = strstr(line->text, ",*");

    return line->text[0] == '*' || (after_comma && (!after_comma[2] || after_comma[2] == ' '));
}

static void note_target(Assembler *as, const Line *line)
{
    const void *owner = line->header ? (const void *)line->header : line->source;
    size_t stars;
    const Name *name = ua_line_label(as, line, &stars);

    *TABLE_ENTER(&as->table, const Line *, owner, name, SPACE_TARGET) = line;
}

static void match_procedures(Assembler *as, Source *source)
{
    Line *lines = source->lines.items;
    Line *header = NULL;

    for (size_t i = 0; i < source->lines.count; i++) {
        Line *line = &lines[i];

        line->header = header;
        if (header && takes_call_label(line))
            header->places_label = true;
        if (line->shape == SHAPE_NAME) {
            note_target(as, line);
        } else if (line->shape == SHAPE_PROC || line->shape == SHAPE_FUNC) {
            header = line;
        } else if (line->shape == SHAPE_END && header) {
            header->end = line;
            header = header->header ? &lines[header->header - lines] : NULL;
        } else if (line->shape == SHAPE_END) {
            source->is_program = true;
        }
    }
}

/* Tabs and no-break spaces become blanks, so that nothing else need know them. */
static char *plain_line(Arena *arena, char *line)
{
    Buffer plain = {0};
    size_t column = 0;

    if (!strchr(line, '\t') && !strstr(line, "\u00A0"))
        return line;
    for (const char *at = line; *at;) {
        uint32_t c = utf8_next(&at);

        do {
            utf8_append(&plain, c == '\t' || c == 0xA0 ? ' ' : c);
        } while (++column % TAB_WIDTH && c == '\t');
    }
    line = arena_copy_string(arena, buffer_text(&plain));
    buffer_free(&plain);
    return line;
}

Source *ua_read_source(Assembler *as, const char *name, Text *text)
{
    Source *source = ARENA_NEW(&as->arena, Source);

    *source = (Source){.name = arena_copy_string(&as->arena, name),
                       .text = *text,
                       .in_library = as->sources.count > 0};
    ARRAY_PUSH(&as->sources, source);
    for (size_t i = 0; i < text->lines.count; i++)
        text->lines.items[i] = plain_line(&as->arena, text->lines.items[i]);
    for (size_t i = 0; i < text->lines.count;) {
        Joiner joiner = {.as = as};

        i = join(&joiner, text, i);
        if (joiner.pieces.count && *skip_blanks(buffer_text(&joiner.text)))
            add_line(source, &joiner);
        buffer_free(&joiner.text);
        free(joiner.pieces.items);
    }
    match_procedures(as, source);
    return source;
}
