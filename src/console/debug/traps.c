/* Breakpoints, watchpoints and catches. */
#include <ctype.h>
#include <stdlib.h>

#include "console/debug/parts.h"
#include "console/history.h"

enum {
    LONGEST_BREAK_RANGE = 4096,
    DEVICE_EVENTS = 1 << HAPPENING_START_IO | 1 << HAPPENING_CCW,
};

static const struct {
    const char *names;
    unsigned events;
} catches[] = {
    {"interrupt interruption interrupts", ANY_INTERRUPTION},
    {"program", 1 << HAPPENING_PROGRAM},
    {"svc er", 1 << HAPPENING_CALL},
    {"external", 1 << HAPPENING_EXTERNAL},
    {"io-interrupt", 1 << HAPPENING_IO_INTERRUPTION},
    {"machine-check", 1 << HAPPENING_MACHINE_CHECK},
    {"restart", 1 << HAPPENING_RESTART},
    {"io sio", 1 << HAPPENING_START_IO},
    {"ccw", 1 << HAPPENING_CCW},
};

/* ---- Reading ---- */

static bool parse_break(const Debugger *debugger, const char *where, SetTrap *set, Error *error)
{
    const Notation *notation = debugger_notation(debugger);
    Named named;

    if (!parse_named(debugger, where, SPACE_PROGRAM, &named, error))
        return false;
    set->trap.span = (Span){named.span.address, MAX(named.span.length, 1)};
    if (named.span.address % notation->instruction_units)
        return error_set(error, "no instruction begins at the odd address %X", named.span.address);
    return named.span.length <= LONGEST_BREAK_RANGE ||
           error_set(error, "a range of breakpoints is at most %s",
                     notation->radix == 8 ? "10000 words" : "1000 bytes");
}

static bool check_in_storage(const Debugger *debugger, const char *where, Span span, Error *error)
{
    uint64_t unit;

    return (debugger_read(debugger, SPACE_ABSOLUTE, span.address, &unit) &&
            debugger_read(debugger, SPACE_ABSOLUTE, span.address + span.length - 1, &unit)) ||
           error_set(error, "%s is outside storage", where);
}

/* A watch is on one stretch of absolute storage, wherever the program's address leads now. */
static bool make_absolute(const Debugger *debugger, const char *where, Span *span, Error *error)
{
    uint32_t first = 0;
    uint32_t absolute;

    for (uint32_t i = 0; i < span->length; i++) {
        if (!debugger->architecture->locate(target_of(debugger), SPACE_PROGRAM, span->address + i,
                                            &absolute))
            return error_set(error, "%s is not in storage now", where);
        if (i == 0)
            first = absolute;
        if (absolute != first + i)
            return error_set(error, "%s lies in separate pieces; watch each by itself", where);
    }
    span->address = first;
    return true;
}

static bool parse_watch(const Debugger *debugger, const char *where, SetTrap *set, Error *error)
{
    unsigned word = debugger_notation(debugger)->word_units;
    bool is_virtual = tolower((unsigned char)where[0]) == 'v' && where[1] == ' ';
    const char *place = is_virtual ? where + 2 : where;
    Span *span = &set->trap.span;
    Named named;

    if (!parse_named(debugger, place, SPACE_PROGRAM, &named, error) &&
        !(tolower((unsigned char)*place) == 'm' &&
          parse_named(debugger, place + 1, SPACE_PROGRAM, &named, &(Error){0})))
        return false;
    *span = named.span;
    if (!span->length)
        span->length = named.is_symbolic ? named.own_length : word - span->address % word;
    set->is_symbolic = named.is_symbolic;
    return is_virtual || named.is_symbolic ? make_absolute(debugger, where, span, error)
                                           : check_in_storage(debugger, where, *span, error);
}

static bool parse_code(const Debugger *debugger, const char *text, Trap *trap, Error *error)
{
    const Architecture *architecture = debugger->architecture;
    unsigned radix = trap->events == 1 << HAPPENING_CALL ? architecture->call_radix
                                                         : architecture->notation.radix;
    uint64_t code = 0;
    uint16_t device = 0;
    bool is_valid = trap->events & DEVICE_EVENTS
                        ? parse_device_address(text, &device, error)
                        : parse_number(text, radix, UINT16_MAX, &code, error);

    trap->span = (Span){(uint32_t)code + device, 1};
    return is_valid;
}

static bool parse_catch(const Debugger *debugger, const char *where, SetTrap *set, Error *error)
{
    Words words = {0};
    bool is_valid = words_split(&words, where, 1, error);

    for (size_t i = 0; words.count && i < COUNT_OF(catches); i++)
        if (word_is_among(words.items[0], catches[i].names))
            set->trap.events = catches[i].events;
    if (is_valid && !set->trap.events)
        is_valid = error_set(error,
                             "'%s' is not interrupt, program, svc, er, external, "
                             "io-interrupt, machine-check, restart, io or ccw",
                             where);
    is_valid =
        is_valid && (words.count < 2 || parse_code(debugger, words.items[1], &set->trap, error));
    words_free(&words);
    return is_valid;
}

bool trap_parse(const Debugger *debugger, TrapKind kind, const char *where, SetTrap *set,
                Error *error)
{
    *set = (SetTrap){.trap.kind = kind};
    if (kind == TRAP_BREAK)
        return parse_break(debugger, where, set, error);
    return (kind == TRAP_WATCH ? parse_watch : parse_catch)(debugger, where, set, error);
}

/* ---- Setting and lifting ---- */

static void arm(Debugger *debugger, const Trap *trap, bool is_on)
{
    if (trap->kind == TRAP_BREAK)
        debugger->architecture->set_breakpoint(target_of(debugger), trap->span.address, is_on);
    else if (trap->kind == TRAP_WATCH)
        debugger->architecture->set_watchpoint(target_of(debugger), trap->span, is_on);
    else
        debugger_tune_probe(debugger);
}

const Trap *traps_add(Debugger *debugger, SetTrap set, const char *where, const char *condition,
                      Error *error)
{
    bool is_conditional = condition && condition[strspn(condition, BLANKS)];

    if (is_conditional && !predicate_parse(debugger, condition, &set.predicate, error)) {
        free(set.predicate.items);
        return NULL;
    }

    SetTrap *kept = memory_allocate(1, sizeof *kept);

    *kept = set;
    kept->trap.id = ++debugger->last_id;
    kept->trap.condition = is_conditional ? memory_copy_string(condition) : NULL;
    kept->where = memory_copy_string(where);
    ARRAY_PUSH(&debugger->traps, kept);
    arm(debugger, &kept->trap, true);
    session_keep_history(debugger->session);
    return &kept->trap;
}

const Trap *debugger_add_trap(Debugger *debugger, TrapKind kind, const char *where,
                              const char *condition, Error *error)
{
    SetTrap set;

    if (!trap_parse(debugger, kind, where, &set, error))
        return NULL;
    if (kind == TRAP_BREAK)
        set.trap.span.length = 1;
    return traps_add(debugger, set, where, condition, error);
}

static void release(SetTrap *set)
{
    free(set->trap.condition);
    free(set->predicate.items);
    free(set->where);
    free(set);
}

void debugger_remove_trap(Debugger *debugger, unsigned id)
{
    size_t index = 0;

    while (index < debugger->traps.count && debugger->traps.items[index]->trap.id != id)
        index++;
    if (index == debugger->traps.count)
        return;

    SetTrap *set = debugger->traps.items[index];

    ARRAY_REMOVE(&debugger->traps, index, 1);
    arm(debugger, &set->trap, false);
    /* Watches may overlap. */
    for (size_t i = 0; set->trap.kind == TRAP_WATCH && i < debugger->traps.count; i++)
        if (debugger->traps.items[i]->trap.kind == TRAP_WATCH)
            arm(debugger, &debugger->traps.items[i]->trap, true);
    release(set);
}

void traps_forget(Debugger *debugger)
{
    while (debugger->traps.count)
        release(debugger->traps.items[--debugger->traps.count]);
}

const Trap *debugger_trap_at(const Debugger *debugger, size_t index)
{
    return index < debugger->traps.count ? &debugger->traps.items[index]->trap : NULL;
}

bool traps_has_breakpoint(const Debugger *debugger, uint32_t address)
{
    const Trap *trap;

    for (size_t i = 0; (trap = debugger_trap_at(debugger, i)); i++)
        if (trap->kind == TRAP_BREAK && trap->span.address == address)
            return true;
    return false;
}

/* ---- Springing ---- */

static uint32_t read_watched(const Debugger *debugger, const Trap *trap, uint64_t *units)
{
    uint32_t count = MIN(trap->span.length, REMEMBERED_UNITS);

    for (uint32_t i = 0; i < count; i++)
        units[i] = debugger->architecture->read(target_of(debugger), trap->span.address + i);
    return count;
}

void traps_prepare(Debugger *debugger)
{
    for (size_t i = 0; i < debugger->traps.count; i++) {
        SetTrap *set = debugger->traps.items[i];

        set->is_sprung = false;
        if (set->trap.kind == TRAP_WATCH)
            read_watched(debugger, &set->trap, set->before);
    }
}

static bool is_sprung_by(const Trap *trap, const Happening *happening)
{
    Span span = trap->span;

    if (happening->kind == HAPPENING_CHANGE)
        return trap->kind == TRAP_WATCH && happening->address < span.address + span.length &&
               span.address < happening->address + happening->code;
    return (trap->events >> happening->kind & 1) &&
           (!span.length || span.address == happening->code);
}

/* A catch stops as a watch does: after its cause, or going back, before it. */
void traps_hear(Debugger *debugger, const Happening *happening)
{
    Machine *machine = debugger->session->machine;

    for (size_t i = 0; machine->is_running && i < debugger->traps.count; i++) {
        SetTrap *set = debugger->traps.items[i];

        if (!set->is_sprung && is_sprung_by(&set->trap, happening)) {
            set->is_sprung = true;
            set->happening = *happening;
            machine_request_stop(machine, STOP_WATCHPOINT);
        }
    }
}

const SetTrap *traps_judge(Debugger *debugger, StopReason reason)
{
    uint32_t address = next_address(debugger);
    const SetTrap *found = NULL;

    for (size_t i = 0; i < debugger->traps.count; i++) {
        SetTrap *set = debugger->traps.items[i];
        bool is_met = set->trap.kind == TRAP_BREAK
                          ? reason == STOP_BREAKPOINT && set->trap.span.address == address
                          : set->is_sprung;

        set->is_sprung = false;
        if (!found && is_met && predicate_holds(debugger, &set->predicate))
            found = set;
    }
    return found;
}

void trap_describe_change(const Debugger *debugger, const SetTrap *set, Buffer *text)
{
    uint64_t now[REMEMBERED_UNITS];
    uint32_t count = read_watched(debugger, &set->trap, now);

    if (memcmp(now, set->before, count * sizeof *now) == 0) {
        buffer_printf(text, "%s has changed at offset ", set->where);
        debugger_format_count(
            debugger, MAX(set->happening.address, set->trap.span.address) - set->trap.span.address,
            text);
        return;
    }
    buffer_printf(text, "%s was ", set->where);
    append_units(debugger, set->before, count, text);
    buffer_printf(text, ", and is ");
    append_units(debugger, now, count, text);
}
