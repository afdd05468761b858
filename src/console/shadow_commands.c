/* Hercules' commands for the shadow files of disks. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "console/command.h"
#include "devices/disk/volume.h"

typedef bool DiskCommand(Call *call, Device *device);

static DiskCommand show, check;

/* `*` stands for every drive to which the command `applies`. A failure does not stop the rest. */
static bool for_disks(Call *call, DiskCommand *command, bool (*applies)(const Disk *disk))
{
    Device *device;
    bool ok = true;

    if (call->session->options.replay && command != show && command != check)
        return error_set(call->error, "a replay leaves the files of its disks alone");
    if (strcmp(call->words[0], "*") != 0) {
        device = call_device(call);
        if (device && !device_disk(device))
            return error_set(call->error, "device %03X holds no disk", device_address(device));
        return device && (command(call, device) || call_failed_on_file(call));
    }
    for (size_t i = 0; (device = call->target->ops->device_at(call->target, i)); i++) {
        Error earlier = *call->error;

        if (!device_disk(device) || !applies(device_disk(device)) || command(call, device))
            continue;
        if (!ok)
            terminal_message(&call->session->terminal, "%s", earlier.message);
        ok = false;
    }
    return ok || call_failed_on_file(call);
}

static bool has_shadow(const Disk *disk)
{
    return disk_shadow_count(disk) != 0;
}

static bool can_be_compacted(const Disk *disk)
{
    return disk_is_compressed(disk) && disk_is_writable(disk);
}

static bool add(Call *call, Device *device)
{
    return disk_add_shadow(device_disk(device), call->error);
}

static bool remove_newest(Call *call, Device *device)
{
    const char *how = call->count > 1 ? call->words[1] : "merge";
    ShadowRemoval removal = word_is_among(how, "nomerge") ? SHADOW_DISCARD
                            : word_is_among(how, "force") ? SHADOW_MERGE_INTO_READ_ONLY
                                                          : SHADOW_MERGE;

    if (removal == SHADOW_DISCARD && !device_foretell_new_volume(device, call->error))
        return false;
    return disk_remove_shadow(device_disk(device), removal, NULL, call->error);
}

static bool compact(Call *call, Device *device)
{
    return disk_compact(device_disk(device), NULL, call->error);
}

static bool show(Call *call, Device *device)
{
    buffer_printf(&call->display, "%04X ", device_address(device));
    device_describe(device, &call->display);
    buffer_printf(&call->display, "\n");
    return disk_describe_files(device_disk(device), &call->display, call->error);
}

static bool check(Call *call, Device *device)
{
    Disk *disk = device_disk(device);
    size_t length;

    for (uint32_t unit = 0; unit < disk_geometry_of(disk)->units; unit++)
        if (!disk_read(disk, unit, &length, call->error))
            return false;
    return show(call, device);
}

static bool run_add(Call *call)
{
    return for_disks(call, add, disk_takes_shadows);
}

static bool run_remove(Call *call)
{
    if (call->count > 1 && !word_is_among(call->words[1], "merge nomerge force"))
        return error_set(call->error, "'%s' is not merge, nomerge or force", call->words[1]);
    return for_disks(call, remove_newest, has_shadow);
}

static bool run_compact(Call *call)
{
    return for_disks(call, compact, can_be_compacted);
}

static bool run_show(Call *call)
{
    return for_disks(call, show, disk_is_compressed);
}

static bool run_check(Call *call)
{
    return for_disks(call, check, disk_is_compressed);
}

size_t shadow_command_take_name(const char *line, Words *words)
{
    char name[sizeof "sf+"];
    size_t length = sizeof name - 1;

    snprintf(name, sizeof name, "%.3s", line);
    if (!word_is_among(name, "sf+ sf- sfd sfc sfk") ||
        (line[length] != '*' && !isxdigit((unsigned char)line[length])))
        return 0;
    words_add(words, name);
    return length;
}

const Command shadow_commands[] = {
    {"sf+", "DEV|*", 1, 1, run_add, READ_WITH_SYMBOLS, "start a new shadow file for a disk",
     "The drive needs sf=NAME among its arguments. Later writes go to the new file.\n"},
    {"sf-", "DEV|* [merge|nomerge|force]", 1, 2, run_remove, READ_WITH_SYMBOLS,
     "remove a disk's newest shadow file",
     "merge, the default, keeps its changes in the file below, and force does so even\n"
     "if that is a read-only image. nomerge discards them.\n"},
    {"sfd", "DEV|*", 1, 1, run_show, READ_WITH_SYMBOLS, "show a disk's files", NULL},
    {"sfc", "DEV|*", 1, 1, run_compact, READ_WITH_SYMBOLS,
     "close up the free space in a disk's newest file", NULL},
    {"sfk", "DEV|* [LEVEL]", 1, 2, run_check, READ_WITH_SYMBOLS, "read all of a disk for damage",
     "The level is ignored: the check is always whole, and changes nothing.\n"},
    {0},
};
