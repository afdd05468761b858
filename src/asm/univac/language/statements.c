#include "asm/univac/language/statements.h"

#include "asm/univac/language/expressions.h"
#include "asm/univac/language/items.h"
#include "asm/univac/language/labels.h"
#include "asm/univac/language/lines.h"
#include "asm/univac/language/messages.h"
#include "asm/univac/language/output.h"

enum {
    WORK_OF_A_LINE = 16
};

void ua_list_value(Assembler *as, Quantity value)
{
    if (as->frame != as->main || !as->listed.count)
        return;

    ListedLine *listed = &as->listed.items[as->listed.count - 1];

    listed->value = value;
    listed->has_value = true;
}

static bool append_microstring(Assembler *as, const char **cursor, Buffer *text)
{
    const char *at = (*cursor)++;
    Quantity value;

    if (!ua_expression(as, cursor, &value))
        return false;
    if (value.kind != QUANTITY_STRING)
        return ua_error(as, at, "what is in brackets must be a string");
    buffer_append(text, value.text.start, value.text.length);
    return scan_accept(cursor, ']') || ua_expected(as, *cursor, "']'");
}

/* Replaces each string expression in brackets with its text. NULL after an error. */
static const char *substitute(Assembler *as, const char *at)
{
    Buffer text = {0};
    bool good = true;

    for (bool in_string = false; good && *at;) {
        in_string ^= *at == '\'';
        if (*at == '[' && !in_string)
            good = append_microstring(as, &at, &text);
        else
            buffer_append_byte(&text, (uint8_t)*at++);
    }
    at = good ? arena_copy_string(&as->arena, buffer_text(&text)) : NULL;
    buffer_free(&text);
    return at;
}

/* Brackets among remarks are left alone, and so are those that DO will read afresh each time. */
static bool has_microstring(const char *text)
{
    if (!strchr(text, '['))
        return false;

    const char *operation = operands_after(text);
    const char *end = field_end(operands_after(operation));
    bool in_string = false;

    if (span_is(scan_name(operation + (*operation == '$')), "DO"))
        return false;
    for (; text < end && (in_string || *text != '['); text++)
        in_string ^= *text == '\'';
    return text < end;
}

/* A name alone is data only if it has a value here. */
static bool is_data(Assembler *as, const char *operation)
{
    Span name = operation_name(operation);
    const Line *function;
    Quantity value = {0};

    return !name.length ||
           ua_look_up(as, ua_name(as, name), NULL, 0, &value, &function) != MEANING_NONE;
}

static void report_unknown(Assembler *as, const Statement *statement, const char *text)
{
    Span label = operation_name(text);
    bool needs_indent = label.length && table_find(&as->table, (TableKey){NULL, ua_name(as, label),
                                                                          SPACE_BUILT_IN});

    ua_report(as, SEVERITY_ERROR, statement->operation,
              "%.*s is not an instruction, a directive, a form or a procedure; %s",
              SPAN_ARGUMENTS(operation_name(statement->operation)),
              needs_indent ? "what begins in column 1 is a label, so put a blank before it"
                           : "if it is in a library, name that with --maclib");
    ua_generate(as, NULL, quantity_of(0));
}

static void run_operation(Assembler *as, Statement *statement, const char *text)
{
    Span name = operation_name(statement->operation);
    const Action *found = ua_find_operation(as, name);
    Action action = found ? *found : (Action){0}; /* the operands may redefine it */
    bool is_directive = action.kind == ACTION_DIRECTIVE;

    statement->cursor = statement->operation + name.length;
    if (action.kind != ACTION_PROCEDURE && !(is_directive && action.directive->owns_label)) {
        ua_define(as, &statement->label, ua_location(as, as->counter), true);
        if (statement->label.name)
            ua_list_value(as, ua_location(as, as->counter));
    }
    if (is_directive) {
        bool chained = as->in_masm_directive;

        as->in_masm_directive = *statement->operation == '$';
        statement->cursor = operands_after(statement->cursor);
        action.directive->obey(as, statement);
        as->in_masm_directive = chained;
    } else if (*statement->operation && (found || is_data(as, statement->operation))) {
        ua_generate_item(as, found ? &action : NULL, statement);
    } else if (*statement->operation) {
        report_unknown(as, statement, text);
    }
}

void ua_run_statement(Assembler *as, const char *text)
{
    Statement statement = {.counter_before = as->counter};

    if (!ua_spend(as, WORK_OF_A_LINE + strlen(text)))
        return;
    if (has_microstring(text))
        text = substitute(as, text);
    if (!text)
        return;
    statement.operation = operands_after(text);
    if (ua_read_label(as, text, &statement.label))
        run_operation(as, &statement, text);
}

void ua_run_lines(Assembler *as)
{
    Frame *frame = as->frame;

    while (frame->flow == FLOW_ON && frame->next != frame->limit && !as->abandoned) {
        frame->line = frame->next++;
        if (frame == as->main && as->options->listing &&
            (!as->listed.count || as->listed.items[as->listed.count - 1].line < frame->line))
            ARRAY_PUSH(&as->listed,
                       (ListedLine){.line = frame->line, .first_word = as->element->text.count});
        ua_run_statement(as, frame->line->text);
    }
}

void ua_run_frame(Assembler *as, Frame *frame)
{
    as->frame = frame;
    do {
        frame->flow = FLOW_ON;
        ua_run_lines(as);
    } while (frame->flow != FLOW_ON && frame->flow != FLOW_END);
    as->frame = frame->caller;
}
