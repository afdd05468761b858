#include "asm/univac/language/calls.h"

#include <stdlib.h>

#include "asm/univac/language/expressions.h"
#include "asm/univac/language/labels.h"
#include "asm/univac/language/lines.h"
#include "asm/univac/language/messages.h"
#include "asm/univac/language/output.h"
#include "asm/univac/language/statements.h"

/* The operands of PROC. */
typedef struct Promise {
    int64_t most_fields;
    int64_t words; /* that a call generates; 0 if it is not said */
    bool is_one_pass;
} Promise;

/* One asterisk makes an entry known where the procedure is defined, and more lift it further. */
static void define_entry(Assembler *as, const Line *header, const Line *entry)
{
    bool is_function = header->shape == SHAPE_FUNC;
    Action action = {.kind = is_function ? ACTION_FUNCTION : ACTION_PROCEDURE, .entry = entry};
    size_t stars;
    LabelField label = {.name = ua_line_label(as, entry, &stars), .frame = as->frame};

    for (size_t i = 1; i < stars && label.frame->outer; i++)
        label.frame = label.frame->outer;
    if (label.name && stars)
        ua_define_action(as, &label, is_function ? SPACE_VALUE : SPACE_OPERATION, action);
    else if (label.name && entry == header)
        ua_define_action(as, &label, SPACE_UNSTARRED, action);
}

/* Old sources write "DO condition , PROC" to leave out the lines up to the next END. */
static bool skip_lines(Assembler *as, const Statement *statement)
{
    Frame *frame = as->frame;

    for (const Line *line = frame->next; line != frame->limit; line++, as->work++) {
        if (line->shape == SHAPE_END && line->header == frame->line->header) {
            frame->next = line + 1;
            return !statement->label.name ||
                   ua_error(as, statement->operation,
                            "a procedure with a name needs a line of its own");
        }
    }
    return ua_error(as, statement->operation, "this has no END");
}

bool ua_define_procedure(Assembler *as, Statement *statement)
{
    const Line *header = as->frame->line;

    if (header->shape != SHAPE_PROC && header->shape != SHAPE_FUNC)
        return skip_lines(as, statement);
    if (!header->end)
        return ua_abandon(as, statement->operation, "this %s has no END",
                          header->shape == SHAPE_PROC ? "PROC" : "FUNC");
    for (const Line *line = header; line < header->end; line++, as->work++)
        if (line == header || (line->shape == SHAPE_NAME && line->header == header))
            define_entry(as, header, line);
    as->frame->next = header->end + 1;
    as->counter = statement->counter_before;
    return true;
}

/* Reads the operands of a header or a NAME, with messages that point at that line. */
static void read_operands_of(Assembler *as, const Line *line, Subfield *operands, size_t room)
{
    const char *cursor = operands_after(operands_after(line->text));
    const Line *current = as->frame->line;

    if (!line->source->in_library)
        as->frame->line = line;
    memset(operands, 0, room * sizeof *operands);
    if (ua_descend(as, NULL)) {
        ua_operands(as, &cursor, operands, room);
        as->depth--;
    }
    as->frame->line = current;
}

static Promise read_promise(Assembler *as, const Line *header)
{
    Subfield operands[3];

    read_operands_of(as, header, operands, COUNT_OF(operands));
    return (Promise){.most_fields =
                         operands[0].is_given ? quantity_number(&operands[0].value) : INT64_MAX,
                     .words = quantity_number(&operands[1].value),
                     .is_one_pass = operands[0].value.is_flagged || operands[1].is_given};
}

static void add_entry_value(Assembler *as, const Line *entry, uint32_t field, Frame *frame)
{
    Subfield operand;

    if (entry->shape != SHAPE_NAME)
        return;
    read_operands_of(as, entry, &operand, 1);
    ARRAY_PUSH(&frame->parameters, (Parameter){field, 0, operand.value});
    frame->field_count++;
}

static bool read_field(Assembler *as, const char **cursor, uint32_t field, Frame *frame)
{
    Subfields subfields = {0};
    bool good = ua_subfields(as, cursor, &subfields);

    for (uint32_t i = 0; i < subfields.count; i++)
        ARRAY_PUSH(&frame->parameters, (Parameter){field, i + 1, subfields.items[i].value});
    free(subfields.items);
    return good;
}

static bool read_parameters(Assembler *as, const char **cursor, int64_t most_fields, Frame *frame)
{
    if (scan_accept(cursor, ',') && !read_field(as, cursor, 0, frame))
        return false;
    for (uint32_t field = 1; field <= most_fields; field++) {
        *cursor = skip_blanks(*cursor);
        if (!**cursor || **cursor == ')')
            break;
        if (!read_field(as, cursor, field, frame))
            return false;
        frame->field_count++;
    }
    return true;
}

/* A call has the same level in each pass: that of its line's nth call from the calling level. */
static Level *level_for_call(Assembler *as)
{
    typedef struct Site {
        uint32_t stamp;
        uint32_t calls;
    } Site;
    const Level *outer = as->frame->level;
    Site *site = TABLE_ENTER(&as->table, Site, outer, as->frame->line, 0);

    if (site->stamp != outer->stamp)
        *site = (Site){.stamp = outer->stamp};

    Level *level = TABLE_ENTER(&as->table, Level, site, NULL, site->calls++);

    level->previous_stamp = level->stamp;
    return level;
}

/* A $(n) on the header holds for each call, and only for as long as that lasts. */
static void run_body(Assembler *as, const Line *entry, Frame *frame)
{
    const Line *header = entry_header(entry);
    const char *own_counter = line_names_counter(header) ? header->text + 1 : NULL;
    uint16_t counter = as->counter;
    size_t stars;

    if (!ua_descend(as, NULL))
        return;
    if (own_counter)
        ua_counter_number(as, &own_counter, &as->counter);
    frame->level->stamp = ++as->last_stamp;
    frame->outer = frame->caller = as->frame;
    frame->paraform = ua_line_label(as, header, &stars);
    frame->next = entry + 1;
    frame->limit = header->end + 1;
    ua_run_frame(as, frame);
    if (own_counter)
        as->counter = counter;
    as->depth--;
}

bool ua_call_procedure(Assembler *as, const Line *entry, Statement *statement)
{
    const Line *header = entry_header(entry);
    Quantity location = ua_location(as, as->counter);
    Promise promise = read_promise(as, header);
    Frame frame = {.waiting = statement->label};

    if (!header->places_label) {
        ua_define(as, &frame.waiting, location, true);
        frame.waiting.name = NULL;
    }
    /* As on the 1100, what such a procedure does to other labels is done only once. */
    if (as->pass == 1 && promise.words > 0 && !as->capture && !header->places_label &&
        !line_names_counter(header))
        return ua_advance(as, NULL, promise.words);
    if (as->is_passing_over) {
        while (*statement->cursor && !is_one_of(*statement->cursor, ")]"))
            statement->cursor = operands_after(statement->cursor);
        return true;
    }
    add_entry_value(as, entry, 0, &frame);

    bool good = read_parameters(as, &statement->cursor, promise.most_fields, &frame);

    if (good) {
        frame.level = level_for_call(as);
        frame.level->is_one_pass = promise.is_one_pass;
        run_body(as, entry, &frame);
    }
    ua_define(as, &frame.waiting, location, true);
    free(frame.parameters.items);
    return good;
}

bool ua_call_function(Assembler *as, const Line *entry, const Quantities *arguments,
                      Quantity *value)
{
    Frame frame = {.level = TABLE_ENTER(&as->table, Level, as, NULL, as->depth)};

    frame.level->is_function = frame.level->is_one_pass = true;
    add_entry_value(as, entry, 1, &frame);
    for (uint32_t i = 0; i < arguments->count; i++)
        ARRAY_PUSH(&frame.parameters, (Parameter){1, i + 1, arguments->items[i]});
    run_body(as, entry, &frame);
    *value = frame.result;
    free(frame.parameters.items);
    return !as->abandoned;
}
