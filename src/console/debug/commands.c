/* The debugger's commands at the console. */
#include <ctype.h>
#include <stdlib.h>

#include "console/debug/parts.h"
#include "console/history.h"
#include "media/text.h"

enum {
    LISTED_AROUND = 5 /* lines */
};

static Debugger *debugger_of(const Call *call)
{
    return call->session->debugger;
}

static void join_words(const Call *call, size_t first, size_t end, Buffer *text)
{
    for (size_t i = first; i < end; i++)
        buffer_printf(text, "%s%s", i > first ? " " : "", call->words[i]);
}

/* ---- Traps ---- */

static void list_trap(Call *call, const SetTrap *set)
{
    const Debugger *debugger = debugger_of(call);
    const Trap *trap = &set->trap;
    const MapLine *line = source_map_line_at(&debugger->source, trap->span.address);
    Buffer *text = &call->display;

    if (trap->kind != TRAP_CATCH)
        debugger_format_address(debugger, trap->span.address, text);
    if (trap->kind == TRAP_BREAK && line) {
        buffer_append_byte(text, ' ');
        if (debugger_name_address(debugger, trap->span.address, text))
            buffer_append_byte(text, ' ');
        buffer_printf(text, "%s:%u", line->file, line->number);
    } else if (trap->kind == TRAP_WATCH) {
        buffer_append_byte(text, '.');
        debugger_format_count(debugger, trap->span.length, text);
    }
    if (trap->kind == TRAP_CATCH || set->is_symbolic)
        buffer_printf(text, "%s%s", set->is_symbolic ? " " : "", set->where);
    if (trap->condition)
        buffer_printf(text, " if %s", trap->condition);
    buffer_append_byte(text, '\n');
}

static bool covers(const Trap *wanted, const Trap *trap)
{
    if (trap->kind == TRAP_BREAK)
        return trap->span.address - wanted->span.address < wanted->span.length;
    if (trap->kind == TRAP_WATCH)
        return trap->span.address == wanted->span.address;
    return !(trap->events & ~wanted->events) &&
           (!wanted->span.length ||
            (trap->span.length && trap->span.address == wanted->span.address));
}

/* All of the kind, if `wanted` is NULL. Returns whether there were any. */
static bool remove_traps(Debugger *debugger, TrapKind kind, const Trap *wanted)
{
    size_t before = debugger->traps.count;

    for (size_t i = before; i-- > 0;) {
        const Trap *trap = debugger_trap_at(debugger, i);

        if (trap->kind == kind && (!wanted || covers(wanted, trap)))
            debugger_remove_trap(debugger, trap->id);
    }
    return debugger->traps.count < before;
}

/* One that is set again has only its new condition. */
static bool replace_trap(Debugger *debugger, SetTrap set, const char *where, const char *condition,
                         Error *error)
{
    const Trap *added = traps_add(debugger, set, where, condition, error);
    const Trap *old;

    for (size_t i = 0; added && (old = debugger_trap_at(debugger, i)) != added; i++) {
        if (old->kind == added->kind && old->events == added->events &&
            old->span.address == added->span.address && old->span.length == added->span.length) {
            debugger_remove_trap(debugger, old->id);
            break;
        }
    }
    return added != NULL;
}

static bool set_traps(Debugger *debugger, TrapKind kind, const char *where, const char *condition,
                      Error *error)
{
    SetTrap set;

    if (!trap_parse(debugger, kind, where, &set, error))
        return false;
    if (kind != TRAP_BREAK)
        return replace_trap(debugger, set, where, condition, error);

    Span range = set.trap.span;

    for (uint32_t at = 0; at < range.length; at += debugger_notation(debugger)->instruction_units) {
        set.trap.span = (Span){range.address + at, 1};
        if (!replace_trap(debugger, set, where, condition, error))
            return false;
    }
    return true;
}

static bool set_or_list(Call *call, TrapKind kind)
{
    Debugger *debugger = debugger_of(call);
    Buffer where = {0};
    Buffer condition = {0};
    size_t end = MIN(call->count, 1);

    for (size_t i = 0; !call->count && i < debugger->traps.count; i++)
        if (debugger->traps.items[i]->trap.kind == kind)
            list_trap(call, debugger->traps.items[i]);
    while (end < call->count && !word_is_among(call->words[end], "if"))
        end++;
    if (end + 1 == call->count)
        return error_set(call->error, "'if' needs a condition");
    join_words(call, 0, end, &where);
    join_words(call, end + 1, call->count, &condition);

    bool is_done = !call->count || set_traps(debugger, kind, buffer_text(&where),
                                             buffer_text(&condition), call->error);

    buffer_free(&where);
    buffer_free(&condition);
    return is_done;
}

static bool lift(Call *call, TrapKind kind, const char *lack)
{
    Debugger *debugger = debugger_of(call);
    Buffer where = {0};
    SetTrap set;

    if (!call->count) {
        remove_traps(debugger, kind, NULL);
        return true;
    }
    join_words(call, 0, call->count, &where);

    bool is_done = trap_parse(debugger, kind, buffer_text(&where), &set, call->error) &&
                   (remove_traps(debugger, kind, &set.trap) ||
                    error_set(call->error, "%s %s", lack, buffer_text(&where)));

    buffer_free(&where);
    return is_done;
}

static bool run_break(Call *call)
{
    return set_or_list(call, TRAP_BREAK);
}

static bool run_unbreak(Call *call)
{
    return lift(call, TRAP_BREAK, "there is no breakpoint at");
}

static bool run_watch(Call *call)
{
    return set_or_list(call, TRAP_WATCH);
}

static bool run_unwatch(Call *call)
{
    return lift(call, TRAP_WATCH, "no watch begins at");
}

static bool run_catch(Call *call)
{
    return set_or_list(call, TRAP_CATCH);
}

static bool run_uncatch(Call *call)
{
    return lift(call, TRAP_CATCH, "there is no catch for");
}

/* ---- Moving ---- */

/* At the prompt of a whole machine, the user may have to type before it arrives. */
static bool travel(Call *call, Motion motion, uint64_t count)
{
    Session *session = call->session;
    Debugger *debugger = session->debugger;
    bool is_left_running = session->has_prompt && !session->depth && !debugger->has_program;
    RunGoal goal = RUN_GOAL_NONE;

    goal.until_idle = motion == MOTION_RUN && !debugger->has_program;
    while (count-- && session_goes_on(session)) {
        debugger_go(debugger, motion);
        if (is_left_running && !count)
            break;
        while (debugger->is_going && session_goes_on(session) &&
               session_advance(session, goal) == STOP_REQUESTED)
            continue;
        errand_end(debugger);
        if (debugger->stop.cause != CAUSE_STEP)
            break;
    }
    return true;
}

static bool parse_count(Call *call, uint64_t *count)
{
    *count = 1;
    return !call->count || parse_number(call->words[0], 10, UINT64_MAX, count, call->error);
}

static bool run_next(Call *call)
{
    uint64_t count;

    return parse_count(call, &count) && travel(call, MOTION_OVER_LINE, count);
}

static bool run_finish(Call *call)
{
    return travel(call, MOTION_OUT, 1);
}

static bool run_continue(Call *call)
{
    return travel(call, MOTION_RUN, 1);
}

static bool tell_arrival(Call *call, bool has_arrived)
{
    if (has_arrived && !call->session->ending)
        debugger_tell_stop(debugger_of(call));
    return has_arrived;
}

static bool run_back(Call *call)
{
    uint64_t count;

    return parse_count(call, &count) &&
           tell_arrival(call, debugger_back(debugger_of(call), count, call->error));
}

static bool run_reverse(Call *call)
{
    return tell_arrival(call, debugger_go_back(debugger_of(call), MOTION_RUN, call->error));
}

/* ---- Hercules' stepping and tracing ---- */

size_t debug_command_take_name(const char *line, Words *words)
{
    if (!*line || !strchr("sStT", *line) || !line[1] || !strchr("+-", line[1]) ||
        !isxdigit((unsigned char)line[2]))
        return 0;
    words_add(words, (char[]){line[0], line[1], 'd', 'e', 'v', '\0'});
    return 2;
}

static bool run_as(Call *call, const char *name)
{
    return command_named(call->session, name)->run(call);
}

static bool run_s(Call *call)
{
    return call->count && strpbrk(call->words[0], "-.:") ? run_break(call) : run_as(call, "step");
}

static bool run_stepping_on(Call *call)
{
    if (call->count)
        return run_break(call);
    debugger_of(call)->stops_at_each = true;
    return true;
}

static bool run_stepping_off(Call *call)
{
    debugger_of(call)->stops_at_each = false;
    return !call->count || run_unbreak(call);
}

static bool run_g(Call *call)
{
    debugger_of(call)->stops_at_each = false;
    return run_as(call, "start");
}

static bool switch_ccw_stepping(Call *call, bool is_on)
{
    Call catching = *call;

    catching.words = (const char *[]){"ccw", call->words[0]};
    catching.count = 2;
    return call_device(call) && (is_on ? run_catch : run_uncatch)(&catching);
}

static bool run_ccw_stepping_on(Call *call)
{
    return switch_ccw_stepping(call, true);
}

static bool run_ccw_stepping_off(Call *call)
{
    return switch_ccw_stepping(call, false);
}

static bool run_trace_range(Call *call)
{
    Debugger *debugger = debugger_of(call);
    Tracer *tracer = &debugger->tracer;
    Span range;

    if (call->count) {
        if (!debugger_parse_span(debugger, call->words[0], SPACE_PROGRAM, &range, call->error))
            return false;
        tracer->range = (Span){range.address, range.address ? MAX(range.length, 1) : range.length};
        return true;
    }
    buffer_printf(&call->display, "tracing is %s", tracer->is_on ? "on" : "off");
    if (tracer->range.length) {
        buffer_printf(&call->display, " for ");
        debugger_format_address(debugger, tracer->range.address, &call->display);
        buffer_append_byte(&call->display, '.');
        debugger_format_count(debugger, tracer->range.length, &call->display);
    }
    for (size_t i = 0; i < tracer->devices.count; i++)
        buffer_printf(&call->display, "%s %03X", i ? "" : ", and on for", tracer->devices.items[i]);
    buffer_append_byte(&call->display, '\n');
    return true;
}

static bool switch_trace(Call *call, bool is_on)
{
    if (call->count && !run_trace_range(call))
        return false;
    debugger_of(call)->tracer.is_on = is_on;
    debugger_tune_probe(debugger_of(call));
    return true;
}

static bool run_trace_on(Call *call)
{
    return switch_trace(call, true);
}

static bool run_trace_off(Call *call)
{
    return switch_trace(call, false);
}

/* The device may be attached later. */
static bool switch_ccw_trace(Call *call, bool is_on)
{
    DeviceAddresses *devices = &debugger_of(call)->tracer.devices;
    uint16_t address;

    if (!parse_device_address(call->words[0], &address, call->error))
        return false;
    if (is_on && !target_device(call->target, address))
        terminal_message(&call->session->terminal, "warning: there is no device %03X now", address);
    for (size_t i = devices->count; i-- > 0;)
        if (devices->items[i] == address)
            ARRAY_REMOVE(devices, i, 1);
    if (is_on)
        ARRAY_PUSH(devices, address);
    debugger_tune_probe(debugger_of(call));
    return true;
}

static bool run_ccw_trace_on(Call *call)
{
    return switch_ccw_trace(call, true);
}

static bool run_ccw_trace_off(Call *call)
{
    return switch_ccw_trace(call, false);
}

/* ---- Source ---- */

static bool run_source(Call *call)
{
    Debugger *debugger = debugger_of(call);
    Diagnostics diagnostics = {0};
    SourceMap map = {0};
    Buffer messages = {0};
    uint64_t number = 0;

    if (call->count > 1 && !parse_number(call->words[1], debugger_notation(debugger)->radix,
                                         (1 << 24) - 1, &number, call->error))
        return false;

    uint32_t origin = (uint32_t)number;

    debugger->architecture->assemble(call->target, call->words[0], call->count > 1 ? &origin : NULL,
                                     &map, &diagnostics);

    bool is_read = !diagnostics.errors;

    if (is_read) {
        errand_end(debugger);
        source_map_free(&debugger->source);
        debugger->source = map;
    } else {
        diagnostics_format(&diagnostics, &messages);
        error_set(call->error, "%.*s", (int)strcspn(buffer_text(&messages), "\n"),
                  buffer_text(&messages));
        source_map_free(&map);
    }
    buffer_free(&messages);
    diagnostics_free(&diagnostics);
    return is_read || call_failed_on_file(call);
}

static bool run_where(Call *call)
{
    const Debugger *debugger = debugger_of(call);
    uint32_t address = debugger_address(debugger);
    Disassembly instruction;

    debugger_format_address(debugger, address, &call->display);
    if (source_map_label_before(&debugger->source, address))
        buffer_append_byte(&call->display, ' ');
    debugger_name_address(debugger, address, &call->display);
    debugger_quote_line(debugger, address, " ", &call->display);
    if (!source_map_line_at(&debugger->source, address) &&
        debugger_disassemble(debugger, address, &instruction))
        buffer_printf(&call->display, " %s", instruction.text);
    buffer_append_byte(&call->display, '\n');
    return true;
}

static bool run_list(Call *call)
{
    const Debugger *debugger = debugger_of(call);
    Span span = {debugger_address(debugger), 0};
    const MapLine *here = source_map_line_at(&debugger->source, span.address);
    Text text = {0};

    if (call->count &&
        !debugger_parse_span(debugger, call->words[0], SPACE_PROGRAM, &span, call->error))
        return false;

    const MapLine *line = source_map_line_at(&debugger->source, span.address);

    if (!line)
        return error_set(call->error,
                         "there is no source for that place; 'source FILE' reads some");
    if (!text_read(&text, line->file, call->error))
        return call_failed_on_file(call);
    for (size_t number = MAX(line->number, LISTED_AROUND + 1) - LISTED_AROUND;
         number <= MIN(line->number + LISTED_AROUND, text.lines.count); number++) {
        bool is_here = here && here->number == number && strcmp(here->file, line->file) == 0;

        buffer_printf(&call->display, "%c%4zu | %s\n", is_here ? '>' : ' ', number,
                      text.lines.items[number - 1]);
    }
    text_free(&text);
    return true;
}

static void print_label(Call *call, const MapLabel *label)
{
    debugger_format_address(debugger_of(call), label->address, &call->display);
    buffer_printf(&call->display, " %s ", label->name);
    debugger_describe_value(debugger_of(call), label, &call->display);
    buffer_append_byte(&call->display, '\n');
}

static bool run_print(Call *call)
{
    const Debugger *debugger = debugger_of(call);
    const SourceMap *source = &debugger->source;

    for (size_t i = 0; !call->count && i < source->labels.count; i++)
        if (source->labels.items[i].is_data)
            print_label(call, &source->labels.items[i]);
    for (size_t i = 0; i < call->count; i++) {
        const MapLabel *label = source_map_label_named(source, call->words[i]);

        if (label)
            print_label(call, label);
        else if (debugger_show(debugger, call->words[i], &call->display, call->error))
            buffer_append_byte(&call->display, '\n');
        else
            return false;
    }
    return true;
}

#define PLACES "A place is an address, LABEL, LABEL+OFFSET, FILE:LINE or :LINE.\n"
#define CONDITIONS                                                                             \
    "A condition compares registers, mADDR, labelled storage and numbers with =, !=, <, <=,\n" \
    "> or >=, and may have 'and' and 'or'. F'12' is decimal.\n"

const Command debug_commands[] = {
    {"b b+ break", "[PLACE [if CONDITION]]", 0, ANY_NUMBER, run_break, READ_WITH_SYMBOLS,
     "stop before an instruction, or list such stops",
     PLACES "PLACE.LENGTH and FIRST-LAST are ranges.\n" CONDITIONS},
    {"b- delete", "[PLACE]", 0, 1, run_unbreak, READ_WITH_SYMBOLS, "remove one breakpoint, or all",
     NULL},
    {"watch", "[RANGE [if CONDITION]]", 0, ANY_NUMBER, run_watch, READ_WITH_SYMBOLS,
     "stop after storage changes, or list watches",
     "A range is ADDR (to the end of its word), ADDR.LENGTH, FIRST-LAST or a label. Numbers are\n"
     "absolute addresses, unless V comes before them.\n" CONDITIONS},
    {"watch-", "[ADDR]", 0, 2, run_unwatch, READ_WITH_SYMBOLS, "remove one watch, or all", NULL},
    {"catch", "[KIND [CODE]]", 0, ANY_NUMBER, run_catch, READ_WITH_SYMBOLS,
     "stop at an interruption or at I/O, or list",
     "Interruptions: interrupt (any), program, svc or er, external, io-interrupt, machine-check\n"
     "and restart. With a device's address for CODE: io (an operation starts) and ccw.\n"
     "'if CONDITION' may follow.\n"},
    {"catch-", "[KIND [CODE]]", 0, 2, run_uncatch, READ_WITH_SYMBOLS, "remove one catch, or all",
     NULL},
    {"continue c cont", "", 0, 0, run_continue, READ_WITH_SYMBOLS,
     "start, and wait for the next stop", NULL},
    {"next n over", "[N]", 0, 1, run_next, READ_WITH_SYMBOLS,
     "step over a line, with any call in it",
     "Where there is no source, a line is an instruction.\n"},
    {"finish out", "", 0, 0, run_finish, READ_WITH_SYMBOLS, "run until the routine returns", NULL},
    {"back", "[N]", 0, 1, run_back, READ_WITH_SYMBOLS, "go back N instructions",
     "N is decimal. History begins at the first step, breakpoint or watch. Going forward\n"
     "again repeats what happened, unless you change something first.\n"},
    {"reverse", "", 0, 0, run_reverse, READ_WITH_SYMBOLS,
     "go back to the last breakpoint, change or catch",
     "It stops before the instruction that changed the storage, or led to the catch.\n"},
    {"s", "[N | RANGE]", 0, 1, run_s, READ_WITH_SYMBOLS, "as step, or with a range, as b", NULL},
    {"s+", "[RANGE]", 0, 1, run_stepping_on, READ_WITH_SYMBOLS,
     "stop at each instruction, until s- or g", NULL},
    {"s-", "[RANGE]", 0, 1, run_stepping_off, READ_WITH_SYMBOLS, "end that", NULL},
    {"g", "", 0, 1, run_g, READ_WITH_SYMBOLS, "end that, and start", NULL},
    {"s+dev", "DEV", 1, 1, run_ccw_stepping_on, READ_WITH_SYMBOLS,
     "stop at each CCW; also as s+00C", NULL},
    {"s-dev", "DEV", 1, 1, run_ccw_stepping_off, READ_WITH_SYMBOLS, "end that", NULL},
    {"t+", "[RANGE]", 0, 1, run_trace_on, READ_WITH_SYMBOLS, "trace instructions and interruptions",
     NULL},
    {"t-", "", 0, 1, run_trace_off, READ_WITH_SYMBOLS, "end that", NULL},
    {"t t?", "[RANGE]", 0, 1, run_trace_range, READ_WITH_SYMBOLS,
     "limit the trace, or say what is traced", "'t 0' lifts the limit.\n"},
    {"t+dev", "DEV", 1, 1, run_ccw_trace_on, READ_WITH_SYMBOLS,
     "trace CCWs and status; also as t+00C", NULL},
    {"t-dev", "DEV", 1, 1, run_ccw_trace_off, READ_WITH_SYMBOLS, "end that", NULL},
    {"source", "FILE [ORIGIN]", 1, 2, run_source, READ_WITH_SYMBOLS,
     "take labels and lines from a program's source",
     "It is placed as 'ferrite asm' places it, and nothing is loaded.\n"},
    {"where", "", 0, 0, run_where, READ_WITH_SYMBOLS, "print the place of the next instruction",
     NULL},
    {"list", "[PLACE]", 0, 1, run_list, READ_WITH_SYMBOLS, "print the source around a place",
     PLACES},
    {"print", "[LABEL...]", 0, ANY_NUMBER, run_print, READ_WITH_SYMBOLS,
     "print labelled storage by its type, or all of it", NULL},
    {0},
};
