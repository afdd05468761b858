/* All that the page shows from moment to moment, in one answer. It says which parts it wants. */
#include "web/parts.h"

static const char *const activity_names[] = {
    [ACTIVITY_RUNNING] = "running", [ACTIVITY_LOADING] = "loading",
    [ACTIVITY_WAITING] = "waiting", [ACTIVITY_DISABLED_WAIT] = "disabled wait",
    [ACTIVITY_STOPPED] = "stopped",
};

static json_t *describe_machine(const Target *target)
{
    const Machine *machine = target->machine;

    return json_pack("{ss ss so so sf sb so}", "name", panel_of(target)->machine_name(target),
                     "activity", activity_names[target->ops->activity(target)], "instructions",
                     message_count(machine->instructions), "translated",
                     message_count(machine->translated), "seconds",
                     (double)outside_monotonic_time() / NANOSECONDS_PER_SECOND, "past",
                     machine->outside.tense != TENSE_PRESENT, "devices", describe_devices(target));
}

static void add(json_t *answer, const char *key, json_t *part)
{
    if (part)
        json_object_set_new(answer, key, part);
}

static void add_machine(Web *web, const json_t *request, json_t *answer)
{
    const Target *target = web->session->target;
    const json_t *panel = json_object_get(request, "panel");
    const json_t *debugging = json_object_get(request, "debugging");

    add(answer, "machine", describe_machine(target));
    add(answer, "screen", describe_screen(target, json_object_get(request, "screen")));
    add(answer, "card", describe_card(target, json_object_get(request, "card")));
    if (debugging)
        add(answer, "debugging", describe_debugger(web->session, debugging));
    if (panel)
        add(answer, "panel", lamps_describe(&web->lamps, message_number(panel, "register")));
}

bool serve_view(Web *web, const json_t *request, json_t *answer, Error *error)
{
    bool knows_run = message_number(request, "run") == web->run;

    (void)error;
    add(answer, "run", message_count(web->run));
    add(answer, "papers",
        papers_describe(&web->papers, knows_run ? json_object_get(request, "papers") : NULL));
    if (web->program.is_hosted)
        add(answer, "program", describe_program(web));
    if (web->session)
        add_machine(web, request, answer);
    return true;
}
