#include "console/keyboard.h"

#include <stdlib.h>
#include <string.h>

enum {
    CUSTOMARY_CONSOLE = 0x01F
};

/* Integrated consoles that name no prefix get these in turn. */
static const char *const spare_prefixes[] = {"/", "`", "=", "~", "@", "%", "^", "&"};

static bool is_named_prefix(const Target *target, const char *prefix)
{
    Device *device;

    for (size_t i = 0; (device = target->ops->device_at(target, i)); i++)
        if (device_command_prefix(device) && strcmp(device_command_prefix(device), prefix) == 0)
            return true;
    return false;
}

static bool names_no_prefix(const Device *device)
{
    return device_command_prefix(device) && !*device_command_prefix(device);
}

/* NULL if the device has none. */
static const char *prefix_of(const Target *target, const Device *device)
{
    size_t turn = 0;
    Device *other;

    if (!names_no_prefix(device))
        return device_command_prefix(device);
    for (size_t i = 0; (other = target->ops->device_at(target, i)) != device; i++)
        turn += names_no_prefix(other);
    for (size_t i = 0; i < COUNT_OF(spare_prefixes); i++)
        if (!is_named_prefix(target, spare_prefixes[i]) && turn-- == 0)
            return spare_prefixes[i];
    return NULL;
}

static bool is_slash_console(const Target *target, const Device *device)
{
    const char *prefix = prefix_of(target, device);

    return prefix && strcmp(prefix, "/") == 0;
}

Device *keyboard_prefixed(const Target *target, const char *line, size_t *length)
{
    Device *device;

    for (size_t i = 0; (device = target->ops->device_at(target, i)); i++) {
        const char *prefix = prefix_of(target, device);

        *length = prefix ? strlen(prefix) : 0;
        if (prefix && strcmp(prefix, "/") != 0 && strncmp(line, prefix, *length) == 0)
            break;
    }
    return device;
}

void keyboard_hear(Keyboard *keyboard, const Target *target, uint16_t typewriter, OutputKind kind)
{
    if (!keyboard->heard_slash_console)
        keyboard->heard_slash_console = is_slash_console(target, target_device(target, typewriter));
    keyboard->heard_typewriter = true;
    keyboard->last_heard = typewriter;
    keyboard->last_heard_has_client = kind == OUTPUT_COPY;
}

static bool was_heard_last(const Keyboard *keyboard, const Device *device)
{
    return keyboard->heard_typewriter && device_address(device) == keyboard->last_heard;
}

static Device *slash_console(const Target *target)
{
    Device *device;

    for (size_t i = 0; (device = target->ops->device_at(target, i)); i++)
        if (is_slash_console(target, device))
            break;
    return device;
}

static Device *choose(const Keyboard *keyboard, const Target *target, bool must_be_reading)
{
    Device *integrated = slash_console(target);
    bool is_able = integrated && (!must_be_reading || device_awaits_typing(integrated));
    Device *chosen = is_able ? integrated : NULL;
    Device *device;

    if (integrated && keyboard->heard_slash_console)
        return chosen;
    for (size_t i = 0; (device = target->ops->device_at(target, i)); i++) {
        if (device_class(device) != DEVICE_TYPEWRITER ||
            (must_be_reading && !device_awaits_typing(device)))
            continue;
        if (was_heard_last(keyboard, device))
            return device;
        if (!chosen || (device_address(device) == CUSTOMARY_CONSOLE && !is_able))
            chosen = device;
    }
    return chosen;
}

Device *keyboard_console(const Keyboard *keyboard, const Target *target)
{
    return choose(keyboard, target, false);
}

Device *keyboard_asker(const Keyboard *keyboard, const Target *target)
{
    Device *device = choose(keyboard, target, true);

    return device && was_heard_last(keyboard, device) && keyboard->last_heard_has_client ? NULL
                                                                                         : device;
}

bool keyboard_deliver(Keyboard *keyboard, const Target *target, bool may_request, bool *acted,
                      Error *error)
{
    *acted = false;
    if (!keyboard->held.count)
        return true;

    Device *device = choose(keyboard, target, true);

    if (device) {
        char *line = words_take_first(&keyboard->held);
        bool typed = device_type_line(device, line, error);

        free(line);
        keyboard->requested = false;
        *acted = true;
        return typed;
    }
    device = keyboard_console(keyboard, target);
    if (!device || !may_request || keyboard->requested)
        return true;
    keyboard->requested = true;
    *acted = true;
    return device_attention(device, error);
}

void keyboard_free(Keyboard *keyboard)
{
    words_free(&keyboard->held);
}
