/* The switches and lights of the system control panel, and the choice of a processor. */
#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "console/ibm/ibm_target.h"

static IbmSystem *system_of(const Call *call)
{
    return as_ibm(call->target)->system;
}

static Cpu *cpu_of(const Call *call)
{
    return &system_of(call)->cpu;
}

bool ibm_require(Call *call, uint32_t feature, const char *what)
{
    const Model *model = as_ibm(call->target)->model;

    return (model->features & feature) ||
           error_set(call->error, "this %s has no %s", model->name, what);
}

/* Moves a switch of two positions, or with no operand displays it. The first name is the usual. */
static bool work_switch(Call *call, const char *name, const char *const positions[2], bool *is_set)
{
    if (call->count == 0) {
        buffer_printf(&call->display, "%s %.*s\n", name, (int)strcspn(positions[*is_set], " "),
                      positions[*is_set]);
        return true;
    }
    if (!word_is_among(call->words[0], positions[0]) &&
        !word_is_among(call->words[0], positions[1]))
        return error_set(call->error, "'%s' is not %.*s or %.*s", call->words[0],
                         (int)strcspn(positions[0], " "), positions[0],
                         (int)strcspn(positions[1], " "), positions[1]);
    *is_set = word_is_among(call->words[0], positions[1]);
    return true;
}

static const char *condition_of(const Cpu *cpu)
{
    static const char *const activities[] = {
        [ACTIVITY_RUNNING] = "running", [ACTIVITY_LOADING] = "loading",
        [ACTIVITY_WAITING] = "waiting", [ACTIVITY_DISABLED_WAIT] = "in a disabled wait",
        [ACTIVITY_STOPPED] = "stopped",
    };

    return cpu->state == CPU_CHECK_STOPPED ? "check-stopped" : activities[ibm_cpu_activity(cpu)];
}

bool ibm_run_cpu(Call *call)
{
    IbmSystem *system = system_of(call);
    uint64_t address;

    if (call->count == 0) {
        FOR_EACH_CPU (cpu, &system->processors)
            buffer_printf(&call->display, "%cCPU %u psw=%016" PRIX64 " prefix=%06X %s\n",
                          cpu == &system->cpu ? '*' : ' ', cpu->address, cpu_psw(cpu), cpu->prefix,
                          condition_of(cpu));
        return true;
    }
    if (!parse_number(call->words[0], 16, system->processors.count - 1, &address, call->error))
        return error_set(call->error, "this machine has no CPU %s", call->words[0]);
    ibm_select(system, (uint32_t)address);
    return true;
}

bool ibm_run_rate(Call *call)
{
    static const char *const positions[] = {"process", "step instruction-step"};

    return work_switch(call, "rate", positions, &cpu_of(call)->switches.is_stepping);
}

bool ibm_run_timer(Call *call)
{
    static const char *const positions[] = {"on enable normal", "off disable"};
    Cpu *cpu = cpu_of(call);

    if (!ibm_require(call, FEATURE_INTERVAL_TIMER, "switch for an interval timer") ||
        !work_switch(call, "timer", positions, &cpu->switches.stops_timer))
        return false;
    if (call->count)
        timers_refresh(cpu);
    return true;
}

bool ibm_run_set_ic(Call *call)
{
    Cpu *cpu = cpu_of(call);
    uint32_t address;

    if (!parse_address(call->words[0], &address, call->error))
        return false;
    if (cpu->state != CPU_STOPPED)
        return error_set(call->error, "the processor must be stopped first");
    cpu->psw.address = address & cpu->address_mask;
    return true;
}

bool ibm_run_clock(Call *call)
{
    static const char *const states[] = {"set", "not-set", "error", "not-operational"};
    static const char *const positions[] = {"enable-set enable", "secure"};
    Cpu *cpu = cpu_of(call);

    if (!ibm_require(call, FEATURE_S370, "time-of-day clock"))
        return false;
    if (call->count == 0) {
        buffer_printf(&call->display, "clock %s %s\n", states[cpu->tod->state],
                      cpu->tod->is_secure ? "secure" : "enable-set");
        return true;
    }
    for (TodState state = TOD_SET; state <= TOD_NOT_OPERATIONAL; state++) {
        if (!word_is_among(call->words[0], states[state]))
            continue;
        if (state == TOD_NOT_SET) /* as when its power comes on */
            timers_set_tod(cpu, 0);
        timers_set_tod_state(cpu, state);
        return true;
    }
    return work_switch(call, "clock", positions, &cpu->tod->is_secure) ||
           error_set(call->error,
                     "'%s' is not secure, enable-set, set, not-set, error or not-operational",
                     call->words[0]);
}

bool ibm_parse_prefix(const IbmTarget *ibm, const char *text, uint32_t *prefix, Error *error)
{
    if (!parse_address(text, prefix, error))
        return false;
    if (*prefix % PREFIX_AREA_SIZE)
        return error_set(error, "a prefix is a multiple of 1000, in hexadecimal");
    return ibm_check_span(ibm, (Span){*prefix, PREFIX_AREA_SIZE}, error);
}

static bool work_prefix(Call *call, const char *word, Switches *switches)
{
    static const char *const names[] = {"main", "alternate"};

    for (size_t i = 0; i < COUNT_OF(names); i++) {
        size_t length = strlen(names[i]);

        if (strncasecmp(word, names[i], length) != 0)
            continue;
        if (word[length] == '=')
            return ibm_parse_prefix(as_ibm(call->target), word + length + 1, &switches->prefixes[i],
                                    call->error);
        switches->selects_alternate = i;
        if (!word[length])
            return true;
    }
    return error_set(call->error, "'%s' is not main, alternate, main=ADDR or alternate=ADDR", word);
}

bool ibm_run_prefix(Call *call)
{
    Cpu *cpu = cpu_of(call);
    Switches switches = cpu->switches;

    if (call->count == 0) {
        buffer_printf(&call->display, "prefix=%06X", cpu->prefix);
        if (cpu_has(cpu, FEATURE_MULTISYSTEM))
            buffer_printf(&call->display, " main=%06X alternate=%06X selected=%s",
                          switches.prefixes[0], switches.prefixes[1],
                          switches.selects_alternate ? "alternate" : "main");
        buffer_printf(&call->display, "\n");
        return true;
    }
    if (!ibm_require(call, FEATURE_MULTISYSTEM, "prefix-select switch"))
        return false;
    for (size_t i = 0; i < call->count; i++)
        if (!work_prefix(call, call->words[i], &switches))
            return false;
    cpu->switches = switches;
    cpu_set_prefix_trigger(cpu, switches.uses_alternate);
    return true;
}

/* The comparison of instruction addresses is a breakpoint, which it may share with the `b`. */
static void set_compare(IbmTarget *ibm, AddressCompare compare)
{
    Cpu *cpu = &ibm->system->cpu;

    if (ibm->compare_has_breakpoint)
        ibm_remove_breakpoint(ibm->system, cpu->compare.address);
    ibm->compare_has_breakpoint = compare.kind == COMPARE_INSTRUCTION;
    if (ibm->compare_has_breakpoint)
        ibm_add_breakpoint(ibm->system, compare.address);
    cpu->compare = compare;
    cpu_psw_changed(cpu);
}

bool ibm_run_compare(Call *call)
{
    static const char *const kinds[] = {"off", "instruction", "store", "any"};
    AddressCompare compare = cpu_of(call)->compare;

    if (call->count == 0) {
        buffer_printf(&call->display, "compare ");
        if (compare.kind)
            buffer_printf(&call->display, "%06X ", compare.address);
        buffer_printf(&call->display, "%s\n", kinds[compare.kind]);
        return true;
    }
    if (call->count == 1 && word_is_among(call->words[0], "off normal")) {
        set_compare(as_ibm(call->target), (AddressCompare){0});
        return true;
    }
    if (!parse_address(call->words[0], &compare.address, call->error))
        return false;
    for (compare.kind = COMPARE_INSTRUCTION; compare.kind <= COMPARE_ANY; compare.kind++) {
        if (call->count == 1 || word_is_among(call->words[1], kinds[compare.kind])) {
            set_compare(as_ibm(call->target), compare);
            return true;
        }
    }
    return error_set(call->error, "'%s' is not instruction, store or any", call->words[1]);
}

Lights ibm_lights(const Cpu *cpu)
{
    bool is_waiting = cpu->psw.states & PSW_WAIT;
    bool is_metered = (cpu->state == CPU_OPERATING && !is_waiting) || cpu->state == CPU_LOADING ||
                      cpu->machine->clock.device_events;

    return (Lights){
        .system = is_metered && cpu->state != CPU_CHECK_STOPPED,
        .manual = cpu->state == CPU_STOPPED,
        .wait = is_waiting,
        .test = cpu->switches.is_stepping || cpu->switches.stops_timer || cpu->compare.kind,
        .load = cpu->state == CPU_LOADING || cpu->has_failed_load,
        .check_stop = cpu->state == CPU_CHECK_STOPPED,
        .alternate_prefix = cpu->switches.uses_alternate,
    };
}

bool ibm_run_lights(Call *call)
{
    Lights lights = ibm_lights(cpu_of(call));

    buffer_printf(&call->display,
                  "system=%d manual=%d wait=%d test=%d load=%d check-stop=%d alternate-prefix=%d\n",
                  lights.system, lights.manual, lights.wait, lights.test, lights.load,
                  lights.check_stop, lights.alternate_prefix);
    return true;
}
