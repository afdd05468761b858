#include "asm/univac/language/messages.h"

#include <stdarg.h>
#include <stdio.h>

#include "asm/source/excerpt.h"
#include "asm/univac/language/lines.h"

enum {
    MOST_MESSAGES = 1000,
    MOST_DEPTH = 400,
    MOST_WORK = 100 * 1000 * 1000, /* about one for each character that is read */
    MOST_ENTRIES = 1000 * 1000,
    MOST_ARENA_BYTES = 128 << 20,
};

SourcePlace ua_place(const Assembler *as)
{
    const Line *line = as->main->line;
    uint32_t number = line->pieces[0].number;

    return (SourcePlace){as->element->file, line->source->text.lines.items[number - 1], number};
}

static void locate(const Line *line, const char *at, Diagnostic *diagnostic, Buffer *excerpt)
{
    size_t offset = (uintptr_t)at - (uintptr_t)line->text;
    const Piece *piece = line->pieces;

    if (!at || offset > strlen(line->text))
        offset = (size_t)(skip_blanks(field_end(line->text)) - line->text);
    while (piece + 1 < line->pieces + line->piece_count && piece[1].offset <= offset)
        piece++;
    diagnostic->file = line->source->name;
    diagnostic->line = piece->number;
    diagnostic->column =
        piece->column + 1 +
        (uint32_t)span_width(span_between(line->text + piece->offset, line->text + offset));
    excerpt_append(excerpt, piece->number,
                   span_of(line->source->text.lines.items[piece->number - 1]), diagnostic->column);
}

/* A fault in a library's procedure is blamed on the call. */
static void add(Assembler *as, Severity severity, const char *at, const char *message)
{
    const Frame *frame = as->frame;
    const Line *root = as->main->line;
    Diagnostic diagnostic = {
        .severity = severity, .statement = root->pieces[0].number, .message = message};
    Buffer excerpt = {0};

    while (frame->line->source->in_library)
        frame = frame->caller;
    locate(frame->line, at, &diagnostic, &excerpt);
    if (frame != as->frame)
        buffer_printf(&excerpt, "      = in the procedure at %s:%u\n",
                      as->frame->line->source->name, as->frame->line->pieces[0].number);
    else if (frame->line != root)
        buffer_printf(&excerpt, "      = from the call at %s:%u\n", root->source->name,
                      root->pieces[0].number);
    diagnostic.excerpt = buffer_text(&excerpt);
    diagnostics_add(&as->messages, diagnostic);
    buffer_free(&excerpt);
}

/* A line that is carried out again and again for one line of the main text is reported once. */
static bool is_repeated(Assembler *as, Severity severity)
{
    uint32_t *pass = TABLE_ENTER(&as->table, uint32_t, as->main->line, &as->frame->line->text,
                                 (int64_t)severity);
    bool repeated = *pass == as->pass;

    *pass = as->pass;
    return repeated;
}

void ua_report(Assembler *as, Severity severity, const char *at, const char *format, ...)
{
    Error text;

    if (as->pass == 1 || as->abandoned || as->messages.list.count > MOST_MESSAGES ||
        (severity != SEVERITY_NOTE && is_repeated(as, severity)))
        return;
    FORMAT_MESSAGE(text, format);
    if (as->messages.list.count == MOST_MESSAGES)
        add(as, SEVERITY_ERROR, at, "there are too many messages, so the rest are left out");
    else
        add(as, severity, at, text.message);
}

void ua_report_fatal(Assembler *as, const char *at, const char *format, ...)
{
    Error text;

    if (as->abandoned)
        return;
    FORMAT_MESSAGE(text, format);
    add(as, SEVERITY_ERROR, at, text.message);
    as->abandoned = true;
}

void ua_report_expected(Assembler *as, const char *at, const char *what)
{
    Span found = scan_name(at).length ? scan_name(at) : scan_character(at);

    if (!*at || *at == ' ')
        ua_report(as, SEVERITY_ERROR, at, "expected %s%s", what,
                  *skip_blanks(at) ? "; a blank ends the operands, so leave none among them" : "");
    else
        ua_report(
            as, SEVERITY_ERROR, at, "expected %s, but found '%.*s'%s", what, SPAN_ARGUMENTS(found),
            *at == '.' ? "; a comment needs a blank after its period" : lookalike_advice(found));
}

bool ua_spend(Assembler *as, size_t work)
{
    as->work += work;
    if (as->work > MOST_WORK)
        return ua_abandon(as, NULL,
                          "the assembly does not seem to end; look for a DO, GO or call that "
                          "repeats for ever");
    if (as->table.count > MOST_ENTRIES || as->arena.used > MOST_ARENA_BYTES)
        return ua_abandon(as, NULL,
                          "there are more labels, calls and strings than the limit of %d; look for "
                          "a DO, GO or call that repeats for ever",
                          MOST_ENTRIES);
    return !as->abandoned;
}

bool ua_descend(Assembler *as, const char *at)
{
    if (as->depth == MOST_DEPTH)
        return ua_abandon(as, at, "calls, loops and parentheses are nested more than %d deep",
                          MOST_DEPTH);
    as->depth++;
    return true;
}
