/* Breakpoints of every kind that the protocol has, as the debugger's traps. */
#include <inttypes.h>
#include <stdlib.h>

#include "console/dap/parts.h"

static void clear_set(Dap *dap, const char *set)
{
    for (size_t i = dap->owned.count; i-- > 0;) {
        if (strcmp(dap->owned.items[i].set, set) == 0) {
            debugger_remove_trap(dap->debugger, dap->owned.items[i].id);
            free(dap->owned.items[i].set);
            ARRAY_REMOVE(&dap->owned, i, 1);
        }
    }
}

const char *breakpoint_reason(const Dap *dap, unsigned id)
{
    for (size_t i = 0; i < dap->owned.count; i++) {
        const Owned *owned = &dap->owned.items[i];

        if (owned->id == id && word_is_among(owned->set, "setFunctionBreakpoints"))
            return "function breakpoint";
        if (owned->id == id && word_is_among(owned->set, "setInstructionBreakpoints"))
            return "instruction breakpoint";
    }
    return "breakpoint";
}

/* Writes the operand that the console would take. */
static TrapKind spell(const Exchange *exchange, const char *path, const json_t *wanted,
                      Buffer *where)
{
    const char *reference = text_in(wanted, "instructionReference");

    if (json_is_string(wanted)) {
        buffer_printf(where, "%s", json_string_value(wanted));
        return TRAP_CATCH;
    }
    if (*path) {
        buffer_printf(where, "%s:%" PRId64, path,
                      number_in(wanted, "line") + exchange->dap->line_offset);
    } else if (*reference) {
        buffer_append_byte(where, '0');
        debugger_format_address(
            exchange->dap->debugger,
            (uint32_t)strtoul(reference, NULL, 0) + (uint32_t)number_in(wanted, "offset"), where);
    } else {
        buffer_printf(where, "%s%s", text_in(wanted, "name"), text_in(wanted, "dataId"));
    }
    return *text_in(wanted, "dataId") ? TRAP_WATCH : TRAP_BREAK;
}

static json_t *add(Exchange *exchange, const char *set, const char *path, const json_t *wanted)
{
    Dap *dap = exchange->dap;
    Buffer where = {0};
    Error error;
    TrapKind kind = spell(exchange, path, wanted, &where);
    const Trap *trap = debugger_add_trap(dap->debugger, kind, buffer_text(&where),
                                         text_in(wanted, "condition"), &error);

    buffer_free(&where);
    if (!trap)
        return json_pack("{sb so}", "verified", 0, "message", json_of_text(error.message));

    json_t *result = json_pack("{sb si}", "verified", 1, "id", (int)trap->id);

    ARRAY_PUSH(&dap->owned, (Owned){memory_copy_string(set), trap->id});
    if (kind == TRAP_BREAK)
        add_source_place(dap, result, "source", trap->span.address);
    return result;
}

bool dap_set_breakpoints(Exchange *exchange)
{
    const char *path = text_in(json_object_get(exchange->arguments, "source"), "path");
    const char *set = *path ? path : exchange->command;
    bool has_filters = word_is_among(exchange->command, "setExceptionBreakpoints");
    const json_t *list =
        json_object_get(exchange->arguments, has_filters ? "filters" : "breakpoints");
    json_t *results = json_array();

    clear_set(exchange->dap, set);
    for (size_t i = 0; i < json_array_size(list); i++)
        json_array_append_new(results, add(exchange, set, path, json_array_get(list, i)));
    json_object_set_new(exchange->body, "breakpoints", results);
    return true;
}

bool dap_data_breakpoint_info(Exchange *exchange)
{
    const char *name = text_in(exchange->arguments, "name");
    bool is_register = number_in(exchange->arguments, "variablesReference") > STORAGE_SCOPE;
    Error error = {"only storage can be watched"};
    Span span;
    bool is_storage = !is_register && debugger_parse_span(exchange->dap->debugger, name,
                                                          SPACE_ABSOLUTE, &span, &error);

    json_object_set_new(exchange->body, "dataId", is_storage ? json_of_text(name) : json_null());
    json_object_set_new(exchange->body, "description",
                        json_of_text(is_storage ? name : error.message));
    json_object_set_new(exchange->body, "accessTypes", json_pack("[s]", "write"));
    return true;
}
