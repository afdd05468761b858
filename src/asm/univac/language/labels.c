#include "asm/univac/language/labels.h"

#include "asm/univac/language/expressions.h"
#include "asm/univac/language/lines.h"
#include "asm/univac/language/messages.h"
#include "asm/univac/language/output.h"
#include "asm/univac/language/standard.h"

/* A name that has been used while nothing defined it. */
typedef struct Outsider {
    uint32_t missed_in; /* the pass */
    bool is_known;
    PartialWords mode;
    uint16_t base;
    int64_t offset;
} Outsider;

static Outsider *outsider(Assembler *as, const Name *name)
{
    return TABLE_ENTER(&as->table, Outsider, NULL, name, SPACE_OUTSIDE);
}

static bool read_subscripts(Assembler *as, const char **cursor, LabelField *label)
{
    do {
        if (label->subscript_count == MOST_SUBSCRIPTS)
            return ua_error(as, *cursor, "a label has at most %d subscripts", MOST_SUBSCRIPTS);
        if (!ua_number(as, cursor, &label->subscripts[label->subscript_count++]))
            return false;
    } while (scan_accept(cursor, ','));
    return scan_accept(cursor, ')') || ua_expected(as, *cursor, "')'");
}

static void lift(const char **cursor, LabelField *label)
{
    while (scan_accept(cursor, '*')) {
        if (label->frame->outer)
            label->frame = label->frame->outer;
        else
            label->is_entry = true;
    }
}

static bool take_waiting_label(Assembler *as, const char *at, LabelField *label)
{
    if (!as->frame->outer)
        return ua_error(as, at,
                        "'*' is a label only in a procedure; a comment begins with a period and "
                        "a blank");
    *label = as->frame->waiting;
    as->frame->waiting.name = NULL;
    return true;
}

bool ua_read_label(Assembler *as, const char *at, LabelField *label)
{
    *label = (LabelField){.at = at, .frame = as->frame};
    if (at[0] == '$' && at[1] == '(') {
        at++;
        if (!ua_counter_number(as, &at, &as->counter))
            return false;
        scan_accept(&at, ',');
    }
    if (!*at || *at == ' ')
        return true;
    if (*at == '*')
        return take_waiting_label(as, at, label);

    Span name = scan_name(at);

    if (!name.length)
        return ua_expected(as, at, "a label, or a blank before the operation");
    at += name.length;
    lift(&at, label);
    if (scan_accept(&at, '(') && !read_subscripts(as, &at, label))
        return false;
    lift(&at, label);
    label->name = ua_name(as, name);
    return !*at || *at == ' ' || ua_expected(as, at, "a blank after the label");
}

static bool is_from_last_pass(uint32_t stamp, const Level *level)
{
    return stamp && stamp == level->previous_stamp;
}

static bool is_in_force(uint32_t stamp, const Level *level)
{
    return stamp == level->stamp || (!level->is_one_pass && is_from_last_pass(stamp, level));
}

static bool is_address(const Label *label)
{
    return label->is_location ||
           (label->value.term_count && label->value.terms[0].base < BASE_EXTERNAL);
}

static Label *enter(Assembler *as, const LabelField *field, Space space)
{
    const Level *level = field->frame->level;
    Label *label = TABLE_ENTER(&as->table, Label, level, field->name, space);

    for (size_t i = 0; i < field->subscript_count; i++) {
        Label *member = TABLE_ENTER(&as->table, Label, label, NULL, field->subscripts[i]);

        if (!is_in_force(label->members_stamp, level))
            label->member_count = 0;
        if (!is_in_force(member->stamp, level) && !is_in_force(member->members_stamp, level))
            label->member_count++;
        label->members_stamp = level->stamp;
        label = member;
    }
    label->name = field->name;
    return label;
}

static Parameter *find_parameter(const Frame *frame, int64_t field, int64_t subfield)
{
    for (size_t i = frame->parameters.count; i--;) {
        Parameter *parameter = &frame->parameters.items[i];

        if (parameter->field == field && parameter->subfield == subfield)
            return parameter;
    }
    return NULL;
}

/* A function has one field of parameters, so one subscript. */
static bool replace_parameter(const LabelField *field, Quantity value)
{
    Frame *frame = field->frame;
    size_t count = frame->level->is_function ? 1 : 2;

    if (frame->paraform != field->name || field->subscript_count != count)
        return false;

    int64_t number = count == 1 ? 1 : field->subscripts[0];
    int64_t subfield = field->subscripts[count - 1];
    Parameter *parameter = find_parameter(frame, number, subfield);

    if (parameter)
        parameter->value = value;
    else if ((uint64_t)number < MOST_SUBFIELDS && (uint64_t)subfield < MOST_SUBFIELDS)
        ARRAY_PUSH(&frame->parameters, (Parameter){(uint32_t)number, (uint32_t)subfield, value});
    return true;
}

static void note_first_definition(Assembler *as, const LabelField *field, Label *label)
{
    const Level *level = field->frame->level;
    const Outsider *missed = table_find(&as->table, (TableKey){NULL, field->name, SPACE_OUTSIDE});
    bool is_new = !is_from_last_pass(label->stamp, level) && !level->is_function;

    if (is_new && missed && missed->missed_in == as->pass &&
        (!field->subscript_count || is_address(label)))
        as->unsettled = as->main->line;
    if (level == &as->main_level && !field->subscript_count)
        ARRAY_PUSH(&as->main_labels, label);
    label->stamp = level->stamp;
    label->line = as->main->line;
    label->is_entry = false;
}

void ua_define(Assembler *as, const LabelField *field, Quantity value, bool is_location)
{
    if (!field->name || replace_parameter(field, value))
        return;

    Label *label = enter(as, field, SPACE_VALUE);
    bool is_defined = label->stamp == field->frame->level->stamp;

    if (is_defined && !field->subscript_count && (is_location || label->is_location) &&
        !quantity_equal(&label->value, &value)) {
        ua_report(as, SEVERITY_ERROR, field->at, "%s is already defined, at line %u",
                  field->name->text, label->line->pieces[0].number);
        return;
    }
    label->value = value;
    label->action.kind = ACTION_NONE;
    label->is_location = is_location;
    if (!is_defined)
        note_first_definition(as, field, label);
    label->is_entry |= field->is_entry;
}

void ua_define_action(Assembler *as, const LabelField *field, Space space, Action action)
{
    Label *label = enter(as, field, space);

    label->action = action;
    label->stamp = field->frame->level->stamp;
    label->line = as->main->line;
}

const Action *ua_find_action(Assembler *as, const Name *name, Space space, bool ahead)
{
    for (const Frame *frame = as->frame; frame; frame = frame->outer) {
        const Level *level = frame->level;
        const Label *label = table_find(&as->table, (TableKey){level, name, space});

        if (label && (label->stamp == level->stamp || (ahead && is_in_force(label->stamp, level))))
            return &label->action;
    }
    return NULL;
}

static int64_t count_subfields(const Frame *frame, int64_t field)
{
    int64_t count = 0;

    for (size_t i = 0; i < frame->parameters.count; i++)
        count += frame->parameters.items[i].field == field;
    return count;
}

static Quantity paraform_value(const Frame *frame, const Quantity *subscripts, size_t count)
{
    size_t depth = count + frame->level->is_function;
    int64_t field = frame->level->is_function || !count ? 1 : quantity_number(&subscripts[0]);

    if (depth < 2)
        return quantity_of(depth ? count_subfields(frame, field) : frame->field_count);

    const Parameter *parameter =
        find_parameter(frame, field, quantity_number(&subscripts[count - 1]));

    return parameter ? parameter->value : quantity_of(0);
}

static Quantity assume(Assembler *as, Label *label, const Level *level)
{
    if (label->assumed_in != as->pass)
        ARRAY_PUSH(&as->assumptions, (Assumption){label, level, label->value});
    label->assumed_in = as->pass;
    return label->value;
}

/*
 * A subscripted number keeps its value from the pass before and is not checked, because sources
 * use that to count and to tell the passes apart.
 */
static bool value_on_level(Assembler *as, Label *label, const Level *level, bool is_member,
                           Quantity *value)
{
    if (is_address(label) && is_from_last_pass(label->stamp, level))
        *value = assume(as, label, level);
    else if (label->stamp == level->stamp || (is_member && is_in_force(label->stamp, level)))
        *value = label->value;
    else if (is_in_force(label->members_stamp, level) && !is_in_force(label->stamp, level))
        *value = quantity_of(label->member_count);
    else
        return false;
    return true;
}

static Meaning search_levels(Assembler *as, const Name *name, const Quantity *subscripts,
                             size_t count, Quantity *value, const Line **function)
{
    Label *ahead = NULL;
    const Level *ahead_level = NULL;

    for (const Frame *frame = as->frame; frame; frame = frame->outer, as->work++) {
        const Level *level = frame->level;

        if (frame->paraform == name) {
            as->work += frame->parameters.count;
            *value = paraform_value(frame, subscripts, count);
            return MEANING_VALUE;
        }

        Label *label = table_find(&as->table, (TableKey){level, name, SPACE_VALUE});

        if (label && label->action.kind == ACTION_FUNCTION && is_in_force(label->stamp, level)) {
            *function = label->action.entry;
            return MEANING_FUNCTION;
        }
        for (size_t i = 0; label && i < count; i++)
            label =
                table_find(&as->table, (TableKey){label, NULL, quantity_number(&subscripts[i])});
        if (label && value_on_level(as, label, level, count > 0, value))
            return MEANING_VALUE;
        if (label && !ahead && is_in_force(label->stamp, level)) {
            ahead = label;
            ahead_level = level;
        }
    }
    if (ahead)
        *value = assume(as, ahead, ahead_level);
    return ahead ? MEANING_VALUE : MEANING_NONE;
}

Meaning ua_look_up(Assembler *as, const Name *name, const Quantity *subscripts, size_t count,
                   Quantity *value, const Line **function)
{
    Meaning meaning = search_levels(as, name, subscripts, count, value, function);

    if (meaning == MEANING_NONE)
        outsider(as, name)->missed_in = as->pass;
    if (meaning == MEANING_VALUE && count && subscripts[count - 1].is_flagged)
        *value = quantity_of(value->is_flagged);
    value->is_flagged = false;
    return meaning;
}

Quantity ua_outside_value(Assembler *as, const Name *name)
{
    Outsider *entry = outsider(as, name);

    if (!entry->is_known) {
        entry->is_known = true;
        entry->base = BASE_ABSOLUTE;
        entry->offset = standard_value(name->text, &entry->mode);
    }
    if (entry->offset < 0 && BASE_EXTERNAL + as->externals.count == MOST_BASES) {
        ua_report_fatal(as, NULL, "there are more than %zu forward and external names",
                        as->externals.count);
    } else if (entry->offset < 0) {
        entry->base = (uint16_t)(BASE_EXTERNAL + as->externals.count);
        entry->offset = 0;
        ARRAY_PUSH(&as->externals, name);
    }
    as->parts_named |= 1U << entry->mode;
    return quantity_of_address(entry->base, entry->offset);
}

void ua_check_assumptions(Assembler *as)
{
    for (size_t i = 0; i < as->assumptions.count && !as->unsettled; i++) {
        const Assumption *assumed = &as->assumptions.items[i];

        if (assumed->label->stamp != assumed->level->stamp ||
            !quantity_equal(&assumed->label->value, &assumed->value))
            as->unsettled = assumed->label->line;
    }
}
