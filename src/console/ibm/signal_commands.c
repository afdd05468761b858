/* What reaches a processor from outside its channels: malfunctions, and direct control. */

#include "console/ibm/ibm_target.h"
#include "media/file.h"

enum {
    SIGNAL_COUNT = 6
};

static bool parse_kind(const char *name, uint16_t *kind, Error *error)
{
    for (*kind = 0; *kind < fault_kind_count; ++*kind)
        if (word_is_among(name, fault_kinds[*kind].names))
            return true;
    return error_set(error, "'%s' is not a kind of fault, such as storage-error; see 'help inject'",
                     name);
}

static bool parse_place(Call *call, const char *word, Injection *fault)
{
    uint16_t device;

    if (fault_kinds[fault->kind].place != FAULT_IN_CHANNEL)
        return parse_address(word, &fault->place, call->error);
    if (!parse_device_address(word, &device, call->error))
        return false;
    fault->place = device;
    return target_device(call->target, device) ||
           error_set(call->error, "there is no device at %03X", device);
}

/* "at N" or "after N" */
static bool parse_moment(Call *call, const char *const *words, Injection *fault)
{
    uint64_t now = fault->due;

    if (!parse_number(words[1], 10, INT64_MAX, &fault->due, call->error))
        return false;
    fault->due += word_is_among(words[0], "after") ? now : 0;
    return true;
}

bool ibm_run_inject(Call *call)
{
    IbmSystem *system = as_ibm(call->target)->system;
    Injection fault = {system->machine.instructions, NO_PLACE, 0, system->cpu.address};
    size_t count = call->count;

    if (!parse_kind(call->words[0], &fault.kind, call->error))
        return false;
    if (count >= 3 && word_is_among(call->words[count - 2], "at after")) {
        count -= 2;
        if (!parse_moment(call, call->words + count, &fault))
            return false;
    }
    if (count > 2)
        return error_set(call->error, "unexpected '%s'", call->words[2]);
    return (count == 1 || parse_place(call, call->words[1], &fault)) &&
           faults_inject(system, fault, call->error);
}

bool ibm_run_signal(Call *call)
{
    Cpu *cpu = &as_ibm(call->target)->system->cpu;
    bool is_from_right = cpu_has(cpu, FEATURE_SIGNALS_FROM_ONE);
    uint32_t first = is_from_right ? 1 : 2;
    uint32_t last = first + SIGNAL_COUNT - 1;
    uint8_t signals = 0;

    if (!ibm_require(call, FEATURE_DIRECT_CONTROL, "direct control"))
        return false;
    for (size_t i = 0; i < call->count; i++) {
        uint64_t line;

        if (!parse_number(call->words[i], 10, last, &line, call->error) || line < first)
            return error_set(call->error, "'%s' is not an external signal, from %u to %u",
                             call->words[i], first, last);
        signals |= (uint8_t)(1U << (is_from_right ? line - first : last - line));
    }
    cpu->requests.signals |= signals;
    return true;
}

static bool connect_input(DirectControl *direct, const char *path, Error *error)
{
    Buffer input = {0};

    if (path && !file_read(path, LONGEST_DIRECT_INPUT, &input, error)) {
        buffer_free(&input);
        return false;
    }
    buffer_free(&direct->input);
    direct->input = input;
    direct->input_taken = 0;
    return true;
}

bool ibm_run_direct(Call *call)
{
    IbmSystem *system = as_ibm(call->target)->system;
    const char *path = call->count == 2 ? call->words[1] : NULL;

    if (!ibm_require(call, FEATURE_DIRECT_CONTROL, "direct control"))
        return false;
    if (call->count == 0) {
        buffer_printf(&call->display, "out=%02X\n", system->cpu.direct_out);
        return true;
    }
    if (word_is_among(call->words[0], "in"))
        return connect_input(&system->direct, path, call->error) || call_failed_on_file(call);
    if (!word_is_among(call->words[0], "out"))
        return error_set(call->error, "'%s' is not in or out", call->words[0]);
    return output_file_open(&system->direct.output, &system->machine.outside, path, false,
                            call->error) ||
           call_failed_on_file(call);
}
