#include "asm/univac/language/control.h"

#include "asm/univac/language/calls.h"
#include "asm/univac/language/expressions.h"
#include "asm/univac/language/items.h"
#include "asm/univac/language/labels.h"
#include "asm/univac/language/lines.h"
#include "asm/univac/language/messages.h"
#include "asm/univac/language/output.h"
#include "asm/univac/language/statements.h"

typedef struct Range {
    int64_t first;
    int64_t last;
    int64_t step;
} Range;

/* "count", or MASM's "first,last" and "first,last,step". */
static bool read_range(Assembler *as, const char **cursor, bool may_have_bounds, Range *range)
{
    *range = (Range){.first = 1, .step = 1};
    if (!ua_number(as, cursor, &range->last))
        return false;
    if (!may_have_bounds || !scan_accept(cursor, ','))
        return true;
    range->first = range->last;
    if (!ua_number(as, cursor, &range->last))
        return false;
    range->step = range->last < range->first ? -1 : 1;
    if (scan_accept(cursor, ',') && !ua_number(as, cursor, &range->step))
        return false;
    return range->step || ua_error(as, *cursor, "the step cannot be 0");
}

/* Sets the loop's label to the next value, if there is one. */
static bool begin_iteration(Assembler *as, const LabelField *label, Range *range)
{
    int64_t value = range->first;

    if (!range->step || (range->step > 0 ? value > range->last : value < range->last))
        return false;
    if (__builtin_add_overflow(value, range->step, &range->first))
        range->step = 0;
    ua_define(as, label, quantity_of(value), false);
    return ua_spend(as, 1);
}

/* Whether the loop goes on. */
static bool end_iteration(Frame *frame)
{
    Flow flow = frame->flow;

    if (flow == FLOW_NEXT_ITERATION || flow == FLOW_LEAVE_LOOP)
        frame->flow = FLOW_ON;
    return flow == FLOW_ON || flow == FLOW_NEXT_ITERATION;
}

bool ua_do(Assembler *as, Statement *statement)
{
    const char *cursor = statement->cursor;
    const char *end = field_end(cursor);
    Range range;

    if (!read_range(as, &cursor, end[-1] != ',' && *skip_blanks(end) == ',', &range))
        return false;
    cursor = skip_blanks(cursor);
    if (!scan_accept(&cursor, ','))
        return ua_expected(as, cursor, "a comma, and after it the line to repeat");
    if (!ua_descend(as, statement->operation))
        return false;
    while (begin_iteration(as, &statement->label, &range)) {
        ua_run_statement(as, cursor);
        if (!end_iteration(as->frame))
            break;
    }
    as->depth--;
    return true;
}

/* The line that closes what the current line opens, or an `earlier` one. NULL if there is none. */
static const Line *find_closer(Assembler *as, Shape opener, Shape closer, Shape earlier)
{
    const Frame *frame = as->frame;
    size_t depth = 0;

    for (const Line *line = frame->next; line != frame->limit; line++, as->work++) {
        if (!depth && (line->shape == closer || line->shape == earlier))
            return line;
        if (line->shape == opener)
            depth++;
        else if (line->shape == closer)
            depth--;
    }
    return NULL;
}

static void run_repeated_lines(Assembler *as, const Line *first, const Line *closer)
{
    Frame *frame = as->frame;

    frame->next = first;
    do {
        frame->flow = FLOW_ON;
        ua_run_lines(as);
    } while (frame->flow == FLOW_JUMP && frame->next->source == first->source &&
             frame->next >= first && frame->next <= closer);
}

bool ua_repeat(Assembler *as, Statement *statement)
{
    Frame *frame = as->frame;
    const Line *first = frame->next;
    const Line *closer = find_closer(as, SHAPE_REPEAT, SHAPE_END_REPEAT, SHAPE_END_REPEAT);
    Range range = {1, INT64_MAX, 1};

    if (!closer)
        return ua_error(as, statement->operation, "this $REPEAT has no $ENDR");
    if ((*statement->cursor && !read_range(as, &statement->cursor, true, &range)) ||
        !ua_descend(as, statement->operation))
        return false;
    while (begin_iteration(as, &statement->label, &range)) {
        run_repeated_lines(as, first, closer);
        if (!end_iteration(frame))
            break;
    }
    if (frame->flow == FLOW_ON)
        frame->next = closer + 1;
    as->depth--;
    return true;
}

bool ua_next_iteration(Assembler *as, Statement *statement)
{
    (void)statement;
    as->frame->flow = FLOW_NEXT_ITERATION;
    return true;
}

bool ua_leave_loop(Assembler *as, Statement *statement)
{
    (void)statement;
    as->frame->flow = FLOW_LEAVE_LOOP;
    return true;
}

/* A NAME of the same procedure, or else the entry of another, which then has these parameters. */
bool ua_go(Assembler *as, Statement *statement)
{
    Frame *frame = as->frame;
    const Line *header = frame->line->header;
    Span name = scan_name(statement->cursor);

    if (!name.length)
        return ua_expected(as, statement->cursor, "the label of a NAME line");

    const void *owner = header ? (const void *)header : frame->line->source;
    const Line *const *target =
        table_find(&as->table, (TableKey){owner, ua_name(as, name), SPACE_TARGET});
    const Action *other = target || !header ? NULL : ua_find_operation(as, name);
    size_t stars;

    if (target) {
        frame->next = *target;
    } else if (other && other->kind == ACTION_PROCEDURE) {
        header = entry_header(other->entry);
        frame->next = other->entry + 1;
        frame->limit = header->end + 1;
        frame->paraform = ua_line_label(as, header, &stars);
    } else {
        return ua_error(as, name.start, "there is no line '%.*s NAME' to go to",
                        SPAN_ARGUMENTS(name));
    }
    frame->flow = FLOW_JUMP;
    return true;
}

static bool skip_to(Assembler *as, const Line *closer)
{
    as->frame->next = closer ? closer + 1 : as->frame->limit;
    return closer || ua_error(as, NULL, "there is no OFF or $ENDF to match this");
}

bool ua_if(Assembler *as, Statement *statement)
{
    const char *condition = statement->cursor;
    int64_t value = 0;

    while (!*condition || (ua_number(as, &condition, &value) && !value)) {
        const Line *line = find_closer(as, SHAPE_IF, SHAPE_END_IF, SHAPE_ELSE);

        if (!skip_to(as, line))
            return false;

        const char *operation = operands_after(line->text);

        if (!span_is(scan_name(operation), "$ELSF"))
            break;
        as->frame->line = line;
        condition = operands_after(operation);
    }
    return true;
}

bool ua_else(Assembler *as, Statement *statement)
{
    (void)statement;
    return skip_to(as, find_closer(as, SHAPE_IF, SHAPE_END_IF, SHAPE_END_IF));
}

bool ua_end(Assembler *as, Statement *statement)
{
    Frame *frame = as->frame;
    Relocatable *element = as->element;
    const char *at = statement->cursor;
    bool has_value = *at && (frame == as->main || frame->level->is_function);
    Subfield operand = {0};
    bool good = !has_value || ua_operands(as, &statement->cursor, &operand, 1);

    frame->result = operand.value;
    frame->flow = FLOW_END;
    if (!good || !has_value || frame != as->main)
        return good;
    element->has_start = ua_to_named_value(&frame->result, &element->start);
    element->start.line = frame->line->pieces[0].number;
    return element->has_start || ua_error(as, at, "END takes the address of the first instruction");
}
