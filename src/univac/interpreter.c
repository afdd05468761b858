/*
 * `perform` can do any instruction. Each row of the table also becomes a function of its own, which
 * does the row's usual forms without a call, and passes the rest on before it has changed anything.
 */
#include "univac/interpreter.h"

#include "univac/ops/handlers.h"

typedef UnivacInterrupt Handler(UnivacCpu *cpu, Operands *o);
typedef UnivacInterrupt Step(UnivacCpu *cpu, Word code);

typedef struct Form {
    UnivacRole role;
    UnivacUse use;
    bool has_designator;
    bool is_privileged;
    uint32_t nanoseconds;
    Handler *handler;
} Form;

enum {
    INVALID_NANOSECONDS = 1150,
    ADDRESS_FIELDS = (1 << 22) - 1, /* x, h, i and u */
};

static HANDLER(execute);

ALWAYS_INLINE bool is_indirect(const UnivacCpu *cpu, Word code, bool has_designator)
{
    return field_i(code) && !(cpu->d & D_ABSOLUTE) && !(has_designator && has_long_immediate(code));
}

/* Counts one link of a chain of EX or of indirect words. False if the chain ends here. */
static bool may_link(UnivacCpu *cpu, uint32_t links, uint32_t address, UnivacInterrupt *outcome)
{
    if (links > LONGEST_LOCKOUT && (cpu->d & D_GUARD_MODE))
        *outcome = univac_guard_fault(cpu, GUARD_LOCKOUT, address);
    else if (links > LONGEST_CHAIN)
        back_up(cpu);
    else
        return true;
    return false;
}

typedef struct Followed {
    Word code; /* as it finally stands */
    bool is_over;
    UnivacInterrupt outcome; /* if it is */
} Followed;

static Followed follow_indirection(UnivacCpu *cpu, Word code, bool has_designator)
{
    Followed over = {.is_over = true};

    for (uint32_t links = 1; is_indirect(cpu, code, has_designator); links++) {
        Address address = address_of(cpu, code & ~(Word)I_BIT);
        Word link = 0;

        if (!may_link(cpu, links, address.u, &over.outcome))
            return over;
        over.outcome = read_storage(cpu, address, REFERENCE_READ, &link);
        if (over.outcome)
            return over;
        code = (code & ~(Word)ADDRESS_FIELDS) | (link & ADDRESS_FIELDS);
        univac_spend(cpu, INDIRECT_NANOSECONDS);
    }
    return (Followed){.code = code};
}

enum {
    ANY = FIELD_ANY,
    PRIVILEGED = UNIVAC_PRIVILEGED,
    SOFTWARE = UNIVAC_SOFTWARE,
};

static const Form forms[] = {
#define X(name, alias, f, j, a, role, use, flags, nanoseconds, handler, made)   \
    {ROLE_##role,           USE_##use,   (j) == ANY && ROLE_##role != ROLE_GRS, \
     (flags) == PRIVILEGED, nanoseconds, univac_op_##handler},
#include "univac/instructions.def"
#undef X
    {ROLE_NONE, USE_ADDRESS, false, false, INVALID_NANOSECONDS, univac_op_invalid},
};

static UnivacInterrupt make_ready(UnivacCpu *cpu, Operands *o, UnivacUse use)
{
    if (use == USE_LOAD)
        return univac_read_place(cpu, univac_place(cpu, o->code, index_of(cpu, o->code)),
                                 &o->value);
    if (use == USE_WORD || use == USE_DOUBLE || use == USE_JUMP || use == USE_ADDRESS)
        o->address = address_of(cpu, o->code);
    if (use == USE_WORD || use == USE_DOUBLE)
        ATTEMPT(univac_read(cpu, o->address, &o->value));
    if (use == USE_DOUBLE)
        ATTEMPT(univac_read(cpu, address_after(o->address, 1), &o->second));
    return INTERRUPT_NONE;
}

__attribute__((noinline)) static UnivacInterrupt perform(UnivacCpu *cpu, Word code)
{
    const Form *form = &forms[univac_operation(cpu->system, code)];
    Operands o = {.code = code,
                  .a = univac_named_register(cpu, code, form->role),
                  .is_resumed = cpu->repeat.code};

    cpu->repeat.code = 0;
    if (!o.is_resumed)
        univac_spend(cpu, form->nanoseconds);
    if (form->is_privileged && (cpu->d & D_GUARD_MODE))
        return univac_guard_fault(cpu, GUARD_PRIVILEGE, 0);
    if (is_indirect(cpu, code, form->has_designator)) {
        Followed followed = follow_indirection(cpu, code, form->has_designator);

        if (followed.is_over)
            return followed.outcome;
        o.code = followed.code;
    }
    o.old = read_register(cpu, (uint32_t)(o.a - cpu->grs));
    ATTEMPT(make_ready(cpu, &o, form->use));
    ATTEMPT(form->handler(cpu, &o));
    if (form->use != USE_STORE)
        return INTERRUPT_NONE;
    return univac_write_place(cpu, univac_place(cpu, o.code, index_of(cpu, o.code)), o.value);
}

ALWAYS_INLINE bool has_usual_forms(Form form)
{
    return !form.is_privileged && form.use != USE_UPDATE && form.use != USE_REPEAT &&
           form.use != USE_DOUBLE && form.use != USE_STRINGS;
}

/* The word of an operand that can meet no fault, has no watch and is not the clock; or NULL. */
ALWAYS_INLINE Word *usual_word(UnivacCpu *cpu, Address address, Reference reference)
{
    bool is_write = reference == REFERENCE_WRITE;
    uint32_t absolute = 0;

    if (is_register(address))
        return (is_write ? is_executive_register(address.u) : address.u == GRS_R0)
                   ? NULL
                   : &cpu->grs[address.u];
    if (!locate_quickly(cpu, address, reference, &absolute) ||
        (is_write && cpu->storage->watches[absolute]))
        return NULL;
    return &cpu->storage->words[absolute];
}

ALWAYS_INLINE UnivacInterrupt perform_usual(UnivacCpu *cpu, Word code, Form form)
{
    Operands o = {.code = code, .a = univac_named_register(cpu, code, form.role)};
    bool is_immediate = form.has_designator && field_j(code) >= J_IMMEDIATE;
    bool may_be_clock = form.role == ROLE_R || form.role == ROLE_GRS;
    Word *word = NULL;

    if (!has_usual_forms(form) || (may_be_clock && o.a == &cpu->grs[GRS_R0]))
        return perform(cpu, code);
    o.old = *o.a;
    if (form.use == USE_LOAD && has_long_immediate(code)) {
        o.value = part_extract(cpu->parts[field_j(code)], long_immediate(code));
        univac_spend(cpu, form.nanoseconds);
        return form.handler(cpu, &o);
    }
    if (SELDOM(code & cpu->unusual_bits & (form.has_designator ? WORD_MASK : I_BIT)))
        return perform(cpu, code);

    o.address = address_unstepped(cpu, code);
    if (form.use == USE_STORE || form.use == USE_WORD || (form.use == USE_LOAD && !is_immediate)) {
        word = usual_word(cpu, o.address, form.use == USE_STORE ? REFERENCE_WRITE : REFERENCE_READ);
        if (SELDOM(!word || is_immediate))
            return perform(cpu, code);
    }
    step_index(cpu, code);
    univac_spend(cpu, form.nanoseconds);

    bool is_whole = !form.has_designator || !field_j(code) || (word && is_register(o.address));
    const Part *part = &cpu->parts[field_j(code)];

    if (form.use == USE_LOAD || form.use == USE_WORD)
        o.value = is_whole && word ? *word : part_extract(*part, word ? *word : o.address.u);
    ATTEMPT(form.handler(cpu, &o));
    if (form.use == USE_STORE)
        *word = is_whole ? o.value : part_insert(*part, *word, o.value);
    return INTERRUPT_NONE;
}

#define X(name, ...)                                              \
    static UnivacInterrupt step_##name(UnivacCpu *cpu, Word code) \
    {                                                             \
        return perform_usual(cpu, code, forms[UNIVAC_##name]);    \
    }
#include "univac/instructions.def"
#undef X

static Step *const steps[] = {
#define X(name, ...) step_##name,
#include "univac/instructions.def"
#undef X
    perform,
};

/* A chain of EX is followed in a loop, since it may be longer than the host's stack. */
static HANDLER(execute)
{
    UnivacInterrupt outcome = INTERRUPT_NONE;
    Address address = o->address;

    cpu->remote_code = o->code;
    for (uint32_t links = 1; may_link(cpu, links, address.u, &outcome); links++) {
        Word code = 0;

        ATTEMPT(read_storage(cpu, address, REFERENCE_FETCH, &code));
        cpu->remote_code = code;
        if (univac_operation(cpu->system, code) != UNIVAC_EX)
            return steps[univac_operation(cpu->system, code)](cpu, code);
        univac_spend(cpu, univac_instructions[UNIVAC_EX].nanoseconds);

        Followed followed = follow_indirection(cpu, code, false);

        if (followed.is_over)
            return followed.outcome;
        address = address_of(cpu, followed.code);
    }
    return outcome;
}

/* Returns whether the instruction has ended. */
static bool meet(UnivacCpu *cpu, UnivacInterrupt outcome, uint32_t address, Word code)
{
    if (outcome == INSTRUCTION_PAUSED) {
        cpu->p = address;
        return false;
    }
    if (univac_operation(cpu->system, code) == UNIVAC_EX)
        code = cpu->remote_code;
    univac_fault(cpu, &(UnivacFault){outcome, cpu->fault_status, address, code});
    return true;
}

/* P is left at a word outside the limits, but past one that has no storage (section 7.3.6.1). */
static bool fail_to_fetch(UnivacCpu *cpu, UnivacInterrupt fault)
{
    uint32_t address = cpu->p;

    univac_spend(cpu, INVALID_NANOSECONDS);
    if (fault == INTERRUPT_STORAGE_CHECK)
        skip(cpu);
    return meet(cpu, fault, address, 0);
}

/* P has been advanced. */
ALWAYS_INLINE bool carry_out(UnivacCpu *cpu, uint32_t address, Word code)
{
    UnivacInterrupt outcome = steps[univac_operation(cpu->system, code)](cpu, code);

    return SELDOM(outcome) ? meet(cpu, outcome, address, code) : true;
}

static bool step_slowly(UnivacCpu *cpu)
{
    uint32_t address = cpu->p;
    Word code = cpu->repeat.code;
    UnivacInterrupt fault =
        code ? INTERRUPT_NONE : read_storage(cpu, program_address(cpu), REFERENCE_FETCH, &code);

    if (fault)
        return fail_to_fetch(cpu, fault);
    skip(cpu);
    return carry_out(cpu, address, code);
}

ALWAYS_INLINE bool step(UnivacCpu *cpu)
{
    uint32_t address = cpu->p;
    uint32_t absolute = 0;

    if (SELDOM(!locate_quickly(cpu, program_address(cpu), REFERENCE_FETCH, &absolute)))
        return step_slowly(cpu);
    cpu->p = address + 1;
    return carry_out(cpu, address, cpu->storage->words[absolute]);
}

static bool stops_at_breakpoint(UnivacCpu *cpu)
{
    UnivacSystem *system = cpu->system;
    bool stops = !system->passing_breakpoint && univac_has_breakpoint(system, cpu->p);

    system->passing_breakpoint = stops;
    if (stops)
        machine_request_stop(&system->machine, STOP_BREAKPOINT);
    return stops;
}

bool univac_step(UnivacCpu *cpu)
{
    if (cpu->repeat.code)
        return step_slowly(cpu);
    return !stops_at_breakpoint(cpu) && step(cpu);
}

uint64_t univac_interpret(UnivacCpu *cpu)
{
    const Clock *clock = cpu->clock;
    uint64_t count = 0;

    while (clock->budget > 0 && (cpu->repeat.code || cpu->system->breakpoints.count))
        count += univac_step(cpu);
    while (clock->budget > 0)
        count += step(cpu);
    return count;
}
