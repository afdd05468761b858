/* The debugger's view and its keys. */
#include "console/debug/debugger.h"

#include <inttypes.h>
#include <stdlib.h>

#include "console/history.h"
#include "media/fieldata.h"
#include "web/parts.h"

enum {
    LISTED_INSTRUCTIONS = 28,
    LOOK_AHEAD = 4,     /* instructions that are listed after the next one, at least */
    LONGEST_ASSIST = 6, /* bytes */
    STORAGE_ROWS = 8,
    BYTES_IN_ROW = 16,
    WORDS_IN_ROW = 2, /* on the 1100/80 */
};

static bool is_octal(const Debugger *debugger)
{
    return debugger_notation(debugger)->radix == 8;
}

static json_t *describe_address(const Debugger *debugger, uint32_t address)
{
    Buffer digits = {0};

    debugger_format_address(debugger, address, &digits);

    json_t *string = json_string(buffer_text(&digits));

    buffer_free(&digits);
    return string;
}

static json_t *describe_line(Debugger *debugger, uint32_t address)
{
    const MapLine *line = source_map_line_at(debugger_source(debugger), address);

    return line ? json_pack("{so so}", "file", message_string(line->file), "number",
                            message_count(line->number))
                : json_null();
}

/* ---- Registers ---- */

static json_t *describe_group(const Debugger *debugger, const RegisterGroup *group)
{
    json_t *values = json_array();
    Words names = {0};
    Buffer pair = {0};
    Error error;

    words_split(&names, group->names, SIZE_MAX, &error);
    for (size_t i = 0; i < names.count; i++) {
        buffer_truncate(&pair, 0);
        if (debugger_show(debugger, names.items[i], &pair, &error))
            json_array_append_new(
                values, json_pack("[ss]", names.items[i], strchr(buffer_text(&pair), '=') + 1));
    }
    words_free(&names);
    buffer_free(&pair);
    return json_pack("{ss so}", "title", group->title, "values", values);
}

static json_t *describe_registers(const Debugger *debugger)
{
    json_t *groups = json_array();

    for (const RegisterGroup *group = debugger_notation(debugger)->groups; group->title; group++)
        json_array_append_new(groups, describe_group(debugger, group));
    return groups;
}

/* ---- Code ---- */

/* ASSIST's instructions are no machine's, so they are known only by their source. */
static bool disassemble_at(Debugger *debugger, uint32_t address, Disassembly *result)
{
    const MapLine *line = source_map_line_at(debugger_source(debugger), address);
    uint64_t byte;

    if (!debugger_disassemble(debugger, address, result))
        return false;
    if (!line || !line->is_code || line->address != address || line->length > LONGEST_ASSIST ||
        strncmp(result->text, "DC ", 3) != 0)
        return true;

    const char *operation = line->text + strcspn(line->text, BLANKS);

    result->length = line->length;
    snprintf(result->text, sizeof result->text, "%s", operation + strspn(operation, BLANKS));
    for (size_t i = 0;
         i < line->length && debugger_read(debugger, SPACE_PROGRAM, address + (uint32_t)i, &byte);
         i++)
        snprintf(result->code + 2 * i, 3, "%02X", (uint8_t)byte);
    return true;
}

static bool comes_into_view(Debugger *debugger, uint32_t address)
{
    Disassembly each;

    for (int i = LOOK_AHEAD; i < LISTED_INSTRUCTIONS; i++, address += each.length) {
        if (address == debugger_address(debugger))
            return true;
        if (!disassemble_at(debugger, address, &each))
            break;
    }
    return false;
}

/* The listing stays where it was for as long as the next instruction is in it. */
static json_t *describe_code(Debugger *debugger, const char *from)
{
    uint32_t address = (uint32_t)strtoul(from, NULL, (int)debugger_notation(debugger)->radix);
    json_t *lines = json_array();
    Disassembly each;

    if (!*from || !comes_into_view(debugger, address))
        address = debugger_address(debugger);
    for (int i = 0; i < LISTED_INSTRUCTIONS && disassemble_at(debugger, address, &each);
         i++, address += each.length) {
        const MapLabel *label = source_map_label_before(debugger_source(debugger), address);

        json_array_append_new(
            lines,
            json_pack("{so ss so so}", "address", describe_address(debugger, address), "code",
                      each.code, "text", message_string(each.text), "label",
                      message_string(label && label->address == address ? label->name : "")));
    }
    return lines;
}

/* ---- Storage ---- */

static void append_characters(const Session *session, uint64_t unit, Buffer *text)
{
    if (is_octal(session->debugger))
        text_from_words(CODE_FIELDATA, &unit, 1, text);
    else
        codepage_print(&session->target->room->code_page, &(uint8_t){(uint8_t)unit}, 1, text);
}

static uint32_t units_in_row(const Debugger *debugger)
{
    return is_octal(debugger) ? WORDS_IN_ROW : BYTES_IN_ROW;
}

/* NULL where there is no storage. */
static json_t *describe_row(const Session *session, uint32_t address)
{
    const Debugger *debugger = session->debugger;
    unsigned word_units = debugger_notation(debugger)->word_units;
    Buffer digits = {0};
    Buffer text = {0};
    uint64_t unit;

    for (unsigned i = 0;
         i < units_in_row(debugger) && debugger_read(debugger, SPACE_PROGRAM, address + i, &unit);
         i++) {
        buffer_printf(&digits, is_octal(debugger) ? "%s%012" PRIo64 : "%s%02" PRIX64,
                      i && i % word_units == 0 ? " " : "", unit);
        append_characters(session, unit, &text);
    }

    json_t *row = digits.length
                      ? json_pack("[oso]", describe_address(debugger, address),
                                  buffer_text(&digits), message_string(buffer_text(&text)))
                      : NULL;

    buffer_free(&digits);
    buffer_free(&text);
    return row;
}

static json_t *describe_storage(const Session *session, const char *where)
{
    const Debugger *debugger = session->debugger;
    uint32_t row_units = units_in_row(debugger);
    Span span = {.address = debugger_address(debugger) / row_units * row_units};
    json_t *rows = json_array();
    Error error = {"there is no storage there"};

    if (!*where || debugger_parse_span(debugger, where, SPACE_PROGRAM, &span, &error))
        for (uint32_t i = 0; i < STORAGE_ROWS; i++)
            json_array_append_new(rows, describe_row(session, span.address + i * row_units));
    return json_pack("{so so}", "trouble",
                     message_string(json_array_size(rows) ? "" : error.message), "rows", rows);
}

/* ---- The whole ---- */

static json_t *describe_traps(Debugger *debugger)
{
    static const char *const kinds[] = {
        [TRAP_BREAK] = "break", [TRAP_WATCH] = "watch", [TRAP_CATCH] = "catch"};
    json_t *all = json_array();
    const Trap *trap;

    for (size_t i = 0; (trap = debugger_trap_at(debugger, i)); i++)
        json_array_append_new(all,
                              json_pack("{so ss so so so}", "id", message_count(trap->id), "kind",
                                        kinds[trap->kind], "address",
                                        describe_address(debugger, trap->span.address), "line",
                                        describe_line(debugger, trap->span.address), "condition",
                                        message_string(trap->condition ? trap->condition : "")));
    return all;
}

json_t *describe_debugger(const Session *session, const json_t *wish)
{
    Debugger *debugger = session->debugger;
    uint32_t address = debugger_address(debugger);

    return json_pack("{so so so so so so so}", "address", describe_address(debugger, address),
                     "line", describe_line(debugger, address), "stop",
                     message_string(buffer_text(&debugger_last_stop(debugger)->text)), "registers",
                     describe_registers(debugger), "code",
                     describe_code(debugger, message_text(wish, "from")), "storage",
                     describe_storage(session, message_text(wish, "storage")), "traps",
                     describe_traps(debugger));
}

/* ---- Keys ---- */

bool serve_move(Web *web, const json_t *request, json_t *answer, Error *error)
{
    static const struct {
        const char *name;
        Motion motion;
        bool is_backward;
    } moves[] = {
        {"run", MOTION_RUN, false},
        {"instruction", MOTION_INSTRUCTION, false},
        {"over-instruction", MOTION_OVER_INSTRUCTION, false},
        {"line", MOTION_LINE, false},
        {"over-line", MOTION_OVER_LINE, false},
        {"out", MOTION_OUT, false},
        {"back-run", MOTION_RUN, true},
        {"back-instruction", MOTION_INSTRUCTION, true},
        {"back-line", MOTION_LINE, true},
    };
    Debugger *debugger = web->session->debugger;
    const char *name = message_text(request, "motion");

    (void)answer;
    if (strcmp(name, "pause") == 0) {
        debugger_pause(debugger);
        return true;
    }
    for (size_t i = 0; i < COUNT_OF(moves); i++) {
        if (strcmp(moves[i].name, name) != 0)
            continue;
        if (moves[i].is_backward)
            return debugger_go_back(debugger, moves[i].motion, error);
        debugger_go(debugger, moves[i].motion);
        return true;
    }
    return error_set(error, "there is no such motion");
}

bool serve_trap(Web *web, const json_t *request, json_t *answer, Error *error)
{
    Debugger *debugger = web->session->debugger;
    const char *condition = message_text(request, "condition");

    (void)answer;
    if (json_object_get(request, "remove")) {
        debugger_remove_trap(debugger, (unsigned)message_number(request, "remove"));
        return true;
    }
    return debugger_add_trap(debugger, message_flag(request, "watch") ? TRAP_WATCH : TRAP_BREAK,
                             message_text(request, "where"), *condition ? condition : NULL,
                             error) != NULL;
}
