#include "asm/source/report.h"

#include <stdarg.h>
#include <stdio.h>

#include "asm/source/excerpt.h"

enum {
    MAX_DIAGNOSTICS = 10000,
    OPERATION_COLUMN = 10,
    OPERAND_COLUMN = 16,
};

typedef struct Place {
    const SourceFile *file;
    uint32_t line;
    uint32_t column;
} Place;

static bool lies_in(const char *field, const char *at)
{
    return at && (uintptr_t)at - (uintptr_t)field <= strlen(field);
}

static uint32_t width_between(const char *start, const char *end)
{
    return (uint32_t)span_width(span_between(start, end));
}

static Place place_in_operands(const SourceStatement *source, const char *at)
{
    const char *start = source->fields.operands;
    Place place = {source->file, source->line, source->operand_column};

    for (uint32_t i = 0; source->breaks && i + 1 < source->line_count &&
                         source->breaks[i] <= at - source->fields.operands;
         i++) {
        start = source->fields.operands + source->breaks[i];
        place = (Place){source->file, source->line + i + 1, source->file->columns.resume};
    }
    place.column += width_between(start, at);
    return place;
}

/* In a field that substitution has changed, this is the start of the field. */
static Place place_of(const Statement *statement, const char *at)
{
    const SourceStatement *source = statement->source;
    Place place = {source->file, source->line, source->operation_column};

    if (lies_in(source->fields.operands, at))
        return place_in_operands(source, at);
    if (lies_in(source->fields.name, at))
        place.column = source->file->columns.begin + width_between(source->fields.name, at);
    else if (lies_in(statement->fields.name, at))
        place.column = source->file->columns.begin;
    else if (lies_in(statement->fields.operands, at))
        place.column = source->operand_column;
    return place;
}

static void append_source(Buffer *excerpt, Place place)
{
    Buffer line = {0};

    source_append_line(place.file, place.line, &line);
    excerpt_append(excerpt, place.line, span_of(buffer_text(&line)), place.column);
    buffer_free(&line);
}

size_t statement_format(const Statement *statement, const char *at, Buffer *text)
{
    const char *fields[] = {statement->fields.name, statement->fields.operation,
                            statement->fields.operands};
    const size_t columns[] = {1, OPERATION_COLUMN, OPERAND_COLUMN};
    size_t column = 1;
    size_t marked = OPERATION_COLUMN;

    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        size_t blanks = i == 0 ? 0 : MAX(columns[i], column + 1) - column;

        buffer_printf(text, "%*s%s", (int)blanks, "", fields[i]);
        if (lies_in(fields[i], at))
            marked = column + blanks + width_between(fields[i], at);
        column += blanks + span_width(span_of(fields[i]));
    }
    return marked;
}

static void append_generated(Buffer *excerpt, const Statement *statement, const char *at)
{
    Buffer line = {0};
    size_t column = statement_format(statement, at, &line);

    excerpt_append(excerpt, 0, span_of(buffer_text(&line)), column);
    buffer_free(&line);
}

/* Finds, in a macro call, the symbol at which a generated statement went wrong. */
static const char *find_in_call(const Statement *call, const char *at)
{
    Span word = scan_symbol(at ? at : "");
    const char *fields[] = {call->fields.operands, call->fields.name};

    for (size_t i = 0; word.length && i < COUNT_OF(fields); i++) {
        for (const char *next = fields[i]; *next;) {
            Span symbol = scan_symbol(next);

            if (symbol.length == word.length &&
                strncasecmp(symbol.start, word.start, word.length) == 0)
                return next;
            next += MAX(symbol.length, 1);
        }
    }
    return NULL;
}

/* Blames the call, unless the fault seems to lie in a macro of the user's own source. */
static Place describe_generated(const Statement *statement, const char *at, Buffer *excerpt)
{
    const Statement *call = statement_root(statement);
    const SourceStatement *model = statement->source;
    const char *macro = statement->caller->operation->name;
    const char *in_call = statement_was_substituted(statement) ? find_in_call(call, at) : NULL;
    bool is_note = statement->operation && statement->operation->kind == OPERATION_IMMEDIATE;

    if (!in_call && !model->file->in_library && !is_note) {
        append_source(excerpt, place_of(statement, at));
        if (statement_was_substituted(statement))
            append_generated(excerpt, statement, at);
        buffer_printf(excerpt, "      = in the macro %s, from the call at %s:%u\n", macro,
                      call->source->file->name, call->source->line);
        return place_of(statement, at);
    }
    append_source(excerpt, place_of(call, in_call));
    if (!is_note)
        append_generated(excerpt, statement, at);
    if (!model->file->built_in)
        buffer_printf(excerpt, "      = in the macro %s, at %s:%u\n", macro, model->file->name,
                      model->line);
    return place_of(call, in_call);
}

static void add(Assembly *as, Severity severity, Place place, const char *message, Buffer *excerpt)
{
    diagnostics_add(as->diagnostics, (Diagnostic){.severity = severity,
                                                  .file = place.file->name,
                                                  .line = place.line,
                                                  .column = place.column,
                                                  .statement = as->current->number,
                                                  .message = message,
                                                  .excerpt = buffer_text(excerpt)});
    buffer_free(excerpt);
    if (as->diagnostics->list.count - as->first_diagnostic == MAX_DIAGNOSTICS)
        asm_abandon(as, NULL, "there are %d messages already, so assembly stops here",
                    MAX_DIAGNOSTICS);
}

static void report(Assembly *as, Severity severity, const char *at, const char *message)
{
    const Statement *statement = as->current;
    Buffer excerpt = {0};
    Place place = place_of(statement, at);

    if (statement->caller) {
        place = describe_generated(statement, at, &excerpt);
    } else {
        append_source(&excerpt, place);
        if (statement_was_substituted(statement))
            append_generated(&excerpt, statement, at);
    }
    add(as, severity, place, message, &excerpt);
}

void asm_report(Assembly *as, Severity severity, const char *at, const char *format, ...)
{
    Error text;

    /* A constant is evaluated once for each duplicate. */
    if (as->quiet || as->abandoned || (at && at == as->last_reported))
        return;
    FORMAT_MESSAGE(text, format);
    as->last_reported = at;
    report(as, severity, at, text.message);
}

void asm_abandon(Assembly *as, const char *at, const char *format, ...)
{
    Error text;

    if (as->abandoned)
        return;
    as->abandoned = true;
    FORMAT_MESSAGE(text, format);
    report(as, SEVERITY_ERROR, at, text.message);
}

void asm_report_at(Assembly *as, Severity severity, uint32_t line, uint32_t column,
                   const char *format, ...)
{
    Place place = {as->current->source->file, line, column};
    Buffer excerpt = {0};
    Error text;

    if (as->abandoned)
        return;
    FORMAT_MESSAGE(text, format);
    append_source(&excerpt, place);
    add(as, severity, place, text.message, &excerpt);
}

void asm_report_expected(Assembly *as, const char *at, const char *what)
{
    Span found = scan_symbol(at).length ? scan_symbol(at) : scan_character(at);
    const char *operands = as->current->fields.operands;
    bool cut_by_blank =
        at != operands && lies_in(operands, at) && as->current->source->remarks_column;

    if (*at)
        asm_report(as, SEVERITY_ERROR, at, "expected %s, but found '%.*s'%s", what,
                   SPAN_ARGUMENTS(found), lookalike_advice(found));
    else
        asm_report(as, SEVERITY_ERROR, at, "expected %s%s", what,
                   cut_by_blank ? "; a blank ends the operands, so leave none among them" : "");
}

bool asm_expect(Assembly *as, const char **cursor, char c)
{
    return scan_accept(cursor, c) || asm_expected(as, *cursor, (char[]){'\'', c, '\'', '\0'});
}

bool asm_expect_end(Assembly *as, const char *at)
{
    if (*at == ',')
        return asm_error(as, at, "too many operands for %s", as->current->fields.operation);
    if (*at == ')')
        return asm_error(as, at, "this ')' has no '(' to match it");
    return !*at || asm_expected(as, at, "the end of the operand");
}

static bool report_column_flaw(Assembly *as, const SourceStatement *source)
{
    const Columns *columns = &source->file->columns;
    uint32_t last_line = source->line + source->line_count - 1;
    uint32_t mark = columns->end + 1;

    if (source->flaw == FLAW_BAD_CONTINUATION)
        asm_report_at(as, SEVERITY_ERROR, last_line, mark,
                      "column %u continues the statement, but no continuation line follows; begin "
                      "the next line in column %u, or end this one by column %u",
                      mark, columns->resume, columns->end);
    else if (source->flaw == FLAW_LATE_CONTINUATION)
        asm_report_at(as, SEVERITY_WARNING, last_line, columns->resume,
                      "this continuation is taken as remarks; operands must go on in column %u",
                      columns->resume);
    else if (source->flaw == FLAW_SWALLOWS_LINE)
        asm_report_at(as, SEVERITY_WARNING, source->line, mark,
                      "this reaches column %u, which makes the next line part of its remarks; "
                      "shorten it if that is not meant",
                      mark);
    else
        asm_report_at(as, SEVERITY_WARNING, last_line, mark,
                      "the operands run past column %u, and are read to the end of the line; for "
                      "IBM's assemblers, mark column %u and go on in column %u",
                      columns->end, mark, columns->resume);
    return source->flaw != FLAW_BAD_CONTINUATION;
}

bool asm_report_flaw(Assembly *as)
{
    const SourceStatement *source = as->current->source;
    const char *operands = source->fields.operands;

    switch ((Flaw)source->flaw) {
    case FLAW_NONE:
        return true;
    case FLAW_TOO_LONG:
        return asm_error(as, NULL, "the statement is longer than the limit of %d characters",
                         MAX_STATEMENT_BYTES);
    case FLAW_BAD_ICTL:
        return asm_error(as, operands,
                         "ICTL must be the first statement, with a begin column of 1 to 40, an end "
                         "column of 41 to 80, and a continue column after the first, up to 40");
    case FLAW_MISSING_MEMBER:
        return asm_error(as, operands,
                         "COPY finds no member '%s'; put it beside the source, or name its folder "
                         "with --maclib",
                         operands);
    case FLAW_COPIES_ITSELF:
        return asm_error(as, operands, "%s copies itself, or COPY is nested more than %d deep",
                         operands, MAX_NESTING);
    default:
        return report_column_flaw(as, source);
    }
}
