/* What an editor shows of a stopped program. */
#include <stdlib.h>
#include <unistd.h>

#include "console/command.h"
#include "console/dap/parts.h"
#include "console/history.h"

enum {
    MOST_INSTRUCTIONS = 4096,
    MOST_BYTES = 1 << 20,
};

static json_t *reference_to(int64_t address)
{
    return json_sprintf("%s0x%06llX", address < 0 ? "-" : "", llabs(address));
}

static int64_t address_in(const json_t *arguments)
{
    return (uint32_t)strtoul(text_in(arguments, "memoryReference"), NULL, 0) +
           number_in(arguments, "offset");
}

static json_t *take_text(Buffer *text)
{
    json_t *string = json_of_text(buffer_text(text));

    buffer_free(text);
    return string;
}

void add_source_place(const Dap *dap, json_t *object, const char *key, uint32_t address)
{
    const MapLine *line = source_map_line_at(debugger_source(dap->debugger), address);

    if (!line)
        return;

    char *path = *line->file == '/' ? NULL : realpath(line->file, NULL);
    const char *slash = strrchr(line->file, '/');

    json_object_set_new(object, key,
                        json_pack("{so so}", "name", json_of_text(slash ? slash + 1 : line->file),
                                  "path", json_of_text(path ? path : line->file)));
    json_object_set_new(object, "line", json_integer((json_int_t)line->number - dap->line_offset));
    json_object_set_new(object, "column", json_integer(dap->first_column));
    free(path);
}

bool dap_stack_trace(Exchange *exchange)
{
    const Dap *dap = exchange->dap;
    uint32_t address = debugger_address(dap->debugger);
    Buffer name = {0};

    if (!debugger_name_address(dap->debugger, address, &name))
        debugger_format_address(dap->debugger, address, &name);

    json_t *frame = json_pack("{si so si si so}", "id", 1, "name", take_text(&name), "line", 0,
                              "column", 0, "instructionPointerReference", reference_to(address));
    json_t *frames = json_pack("[o]", frame);

    add_source_place(dap, frame, "source", address);
    if (number_in(exchange->arguments, "startFrame") > 0)
        json_array_clear(frames);
    json_object_set_new(exchange->body, "stackFrames", frames);
    json_object_set_new(exchange->body, "totalFrames", json_integer(1));
    return true;
}

/* ---- Variables ---- */

static json_t *value_of(const Dap *dap, const char *name, bool is_register, Error *error)
{
    const MapLabel *label =
        is_register ? NULL : source_map_label_named(debugger_source(dap->debugger), name);
    Buffer text = {0};

    if (label) {
        debugger_describe_value(dap->debugger, label, &text);
    } else if (debugger_show(dap->debugger, name, &text, error)) {
        buffer_consume(&text, strcspn(buffer_text(&text), "=") + 1);
    } else {
        buffer_free(&text);
        return NULL;
    }
    return take_text(&text);
}

static json_t *variables_in(const Dap *dap, int64_t scope)
{
    const SourceMap *source = debugger_source(dap->debugger);
    const RegisterGroup *groups = debugger_notation(dap->debugger)->groups;
    json_t *list = json_array();
    Words names = {0};
    Error error;

    for (size_t i = 0; scope == STORAGE_SCOPE && i < source->labels.count; i++)
        if (source->labels.items[i].is_data)
            words_add(&names, source->labels.items[i].name);
    for (int i = 0; groups[i].title; i++)
        if (scope == STORAGE_SCOPE + 1 + i)
            words_split(&names, groups[i].names, SIZE_MAX, &error);
    for (size_t i = 0; i < names.count; i++) {
        const char *name = names.items[i];
        const MapLabel *label =
            scope == STORAGE_SCOPE ? source_map_label_named(source, name) : NULL;
        json_t *value = value_of(dap, name, !label, &error);

        if (value)
            json_array_append_new(list, json_pack("{ss ss so si so*}", "name", name, "evaluateName",
                                                  name, "value", value, "variablesReference", 0,
                                                  "memoryReference",
                                                  label ? reference_to(label->address) : NULL));
    }
    words_free(&names);
    return list;
}

static json_t *scope_of(const char *name, const char *hint, int reference)
{
    return json_pack("{ss ss si sb}", "name", name, "presentationHint", hint, "variablesReference",
                     reference, "expensive", 0);
}

bool dap_scopes(Exchange *exchange)
{
    const RegisterGroup *groups = debugger_notation(exchange->dap->debugger)->groups;
    json_t *scopes = json_array();

    for (int i = 0; groups[i].title; i++)
        json_array_append_new(scopes,
                              scope_of(groups[i].title, "registers", STORAGE_SCOPE + 1 + i));
    json_array_insert_new(scopes, 1, scope_of("Storage", "locals", STORAGE_SCOPE));
    json_object_set_new(exchange->body, "scopes", scopes);
    return true;
}

bool dap_variables(Exchange *exchange)
{
    json_object_set_new(
        exchange->body, "variables",
        variables_in(exchange->dap, number_in(exchange->arguments, "variablesReference")));
    return true;
}

bool dap_set_variable(Exchange *exchange)
{
    Dap *dap = exchange->dap;
    const char *name = text_in(exchange->arguments, "name");
    bool is_register = number_in(exchange->arguments, "variablesReference") != STORAGE_SCOPE;
    char *value = memory_copy_string(text_in(exchange->arguments, "value"));
    Buffer place = {0};

    value[strcspn(value, BLANKS)] = '\0'; /* its meaning may follow, as it was shown */
    buffer_printf(&place, "%s%s", is_register ? "" : "m", name);
    session_begin_change(dap->session);

    bool is_set = debugger_set(dap->debugger, buffer_text(&place), value, true, &exchange->error);

    is_set &= session_end_change(dap->session, &exchange->error);
    if (is_set)
        json_object_set_new(exchange->body, "value",
                            value_of(dap, name, is_register, &exchange->error));
    buffer_free(&place);
    free(value);
    return is_set;
}

static json_t *obey(Dap *dap, const char *line, Error *error)
{
    Words words = {0};
    Buffer text = {0};
    Ending failure;
    bool is_done = command_parse(dap->session, line, &words, error) &&
                   command_run(dap->session, &words, &failure, error);

    words_free(&words);
    dap->is_running |=
        dap->session->target->ops->activity(dap->session->target) != ACTIVITY_STOPPED;
    if (!is_done)
        return NULL;
    wire_take_capture(dap, STDOUT_FILENO, &text);
    buffer_truncate(&text, text.length - (text.length > 0));
    return take_text(&text);
}

bool dap_evaluate(Exchange *exchange)
{
    const char *expression = text_in(exchange->arguments, "expression");
    json_t *result = value_of(exchange->dap, expression, false, &exchange->error);

    if (!result && word_is_among(text_in(exchange->arguments, "context"), "repl"))
        result = obey(exchange->dap, expression, &exchange->error);
    if (!result)
        return false;
    json_object_set_new(exchange->body, "result", result);
    json_object_set_new(exchange->body, "variablesReference", json_integer(0));
    return true;
}

/* ---- Storage ---- */

/* Only the source can tell where the instruction before begins. */
static int64_t address_before(const Dap *dap, int64_t address)
{
    const MapLine *line =
        address > 0 ? source_map_line_at(debugger_source(dap->debugger), (uint32_t)address - 1)
                    : NULL;
    unsigned step = debugger_notation(dap->debugger)->instruction_units;

    return line && line->is_code && step > 1 ? line->address : address - step;
}

static json_t *list_instruction(const Dap *dap, int64_t *address)
{
    uint32_t at = (uint32_t)*address;
    const SourceMap *source = debugger_source(dap->debugger);
    const MapLine *line = source_map_line_at(source, at);
    const MapLabel *label = source_map_label_before(source, at);
    json_t *row = json_pack("{so}", "address", reference_to(*address));
    Disassembly instruction = {.text = "?"};

    if (*address != at || !debugger_disassemble(dap->debugger, at, &instruction))
        json_object_set_new(row, "presentationHint", json_string("invalid"));
    json_object_set_new(row, "instruction", json_of_text(instruction.text));
    json_object_set_new(row, "instructionBytes", json_string(instruction.code));
    if (label && label->address == at)
        json_object_set_new(row, "symbol", json_of_text(label->name));
    add_source_place(dap, row, "location", at);
    *address += line && line->is_code && instruction.length
                    ? instruction.length
                    : debugger_notation(dap->debugger)->instruction_units;
    return row;
}

bool dap_disassemble(Exchange *exchange)
{
    int64_t address = address_in(exchange->arguments);
    int64_t skipped = number_in(exchange->arguments, "instructionOffset");
    int64_t count = number_in(exchange->arguments, "instructionCount");

    if (llabs(skipped) > MOST_INSTRUCTIONS || count > MOST_INSTRUCTIONS)
        return error_set(&exchange->error, "at most %d instructions can be shown",
                         MOST_INSTRUCTIONS);

    json_t *rows = json_array();

    for (; skipped < 0; skipped++)
        address = address_before(exchange->dap, address);
    for (; skipped > 0; skipped--)
        json_decref(list_instruction(exchange->dap, &address));
    while (count-- > 0)
        json_array_append_new(rows, list_instruction(exchange->dap, &address));
    json_object_set_new(exchange->body, "instructions", rows);
    return true;
}

static void append_base64(const Buffer *bytes, Buffer *text)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

    for (size_t at = 0; at < bytes->length; at += 3) {
        size_t count = MIN(bytes->length - at, 3);
        uint32_t group = 0;

        for (size_t i = 0; i < count; i++)
            group |= (uint32_t)bytes->bytes[at + i] << (16 - 8 * i);
        for (size_t i = 0; i < 4; i++)
            buffer_append(text, i <= count ? &digits[group >> (18 - 6 * i) & 63] : "=", 1);
    }
}

bool dap_read_memory(Exchange *exchange)
{
    const Debugger *debugger = exchange->dap->debugger;
    int64_t address = address_in(exchange->arguments);
    int64_t count = MIN(number_in(exchange->arguments, "count"), MOST_BYTES);
    Buffer bytes = {0};
    Buffer text = {0};
    uint64_t unit;

    if (debugger_notation(debugger)->unit_bits != 8)
        return error_set(&exchange->error,
                         "this machine has words and no bytes; 'v' displays them");
    for (int64_t at = address; at < address + count && at == (uint32_t)at &&
                               debugger_read(debugger, SPACE_PROGRAM, (uint32_t)at, &unit);
         at++)
        buffer_append_byte(&bytes, (uint8_t)unit);
    append_base64(&bytes, &text);
    json_object_set_new(exchange->body, "address", reference_to(address));
    json_object_set_new(exchange->body, "data", take_text(&text));
    json_object_set_new(exchange->body, "unreadableBytes",
                        json_integer(MAX(count - (int64_t)bytes.length, 0)));
    buffer_free(&bytes);
    return true;
}
