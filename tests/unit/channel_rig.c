#include "channel_rig.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_WORDS = 16
};

static void collect_output(void *context, OutputKind kind, uint16_t device, const char *text,
                           size_t size)
{
    Rig *rig = context;

    (void)device;
    buffer_append(kind == OUTPUT_TERMINAL ? &rig->terminal : &rig->copies, text, size);
}

static void collect_notice(void *context, const char *message)
{
    buffer_printf(&((Rig *)context)->notices, "%s\n", message);
}

Rig *rig_create(const char *model)
{
    Rig *rig = memory_allocate(1, sizeof *rig);

    rig->storage = memory_map(sizeof *rig->storage);
    rig->storage->size = RIG_STORAGE;
    rig->outside.observer = (Observer){rig, collect_output, collect_notice, NULL};
    clock_init(&rig->clock, CLOCK_KIND_VIRTUAL);
    device_room_init(&rig->room, &rig->clock, &rig->outside);
    rig->channels = channels_create(ibm_model_named(model), rig->storage, &rig->clock);
    return rig;
}

void rig_destroy(Rig *rig)
{
    channels_destroy(rig->channels);
    device_room_free(&rig->room);
    outside_free(&rig->outside);
    memory_unmap(rig->storage, sizeof *rig->storage);
    buffer_free(&rig->terminal);
    buffer_free(&rig->copies);
    buffer_free(&rig->notices);
    free(rig);
}

static size_t split(char *text, const char **words)
{
    size_t count = 0;

    while (count < MOST_WORDS && (words[count] = strtok_r(text, " ", &text)) != NULL)
        count++;
    return count;
}

Device *rig_try_attach(Rig *rig, uint16_t address, const char *statement)
{
    char *text = memory_copy_string(statement);
    const char *words[MOST_WORDS];
    DeviceArguments arguments = {words + 1, split(text, words) - 1};
    Device *device = device_create(&rig->room, address, words[0], arguments, &rig->error);

    free(text);
    assert_true(!device || channels_attach(rig->channels, device, &rig->error));
    return device;
}

Device *rig_attach(Rig *rig, uint16_t address, const char *statement)
{
    Device *device = rig_try_attach(rig, address, statement);

    if (!device)
        fail_msg("%s", rig->error.message);
    return device;
}

bool rig_reload(Rig *rig, uint16_t address, const char *arguments)
{
    char *text = memory_copy_string(arguments);
    const char *words[MOST_WORDS];
    bool ok = device_reload(channels_device(rig->channels, address),
                            (DeviceArguments){words, split(text, words)}, &rig->error);

    free(text);
    return ok;
}

void rig_store(Rig *rig, uint32_t address, const char *digits)
{
    unit_hex(digits, rig->storage->bytes + address);
}

void rig_assert_storage(Rig *rig, uint32_t address, const char *digits)
{
    uint8_t bytes[256];
    size_t size = unit_hex(digits, bytes);

    assert_memory_equal(rig->storage->bytes + address, bytes, size);
}

uint64_t rig_csw(Rig *rig)
{
    return storage_read_number(rig->storage, 64, 8);
}

uint8_t rig_start(Rig *rig, uint16_t address, uint8_t key, const char *ccws)
{
    rig_store(rig, RIG_PROGRAM, ccws);
    rig_store(rig, 64, "EEEEEEEE EEEEEEEE");
    storage_write_number(rig->storage, 72, 4, (uint32_t)key << 28 | RIG_PROGRAM);
    return channels_start(rig->channels, address, rig->block_multiplexing);
}

bool rig_step(Rig *rig)
{
    if (!rig->clock.device_events)
        return false;
    clock_skip(&rig->clock, NEVER);
    clock_fire_due_events(&rig->clock);
    return true;
}

void rig_settle(Rig *rig)
{
    while (rig_step(rig))
        continue;
}

uint64_t rig_interruption(Rig *rig, uint16_t address)
{
    while (!channels_pending(rig->channels))
        assert_true(rig_step(rig));
    assert_int_equal(channels_take_interruption(rig->channels, UINT32_MAX), address);
    return rig_csw(rig);
}

uint64_t rig_run(Rig *rig, uint16_t address, const char *ccws)
{
    assert_int_equal(rig_start(rig, address, 0, ccws), 0);
    return rig_interruption(rig, address);
}

uint16_t rig_status(Rig *rig, uint16_t address, const char *ccws)
{
    uint64_t all = rig_start(rig, address, 0, ccws) == 1 ? rig_csw(rig) : 0;

    rig_settle(rig);
    while (channels_pending(rig->channels))
        all |= rig_interruption(rig, address);
    return (uint16_t)(all >> 16);
}

uint16_t rig_sense(Rig *rig, uint16_t address)
{
    rig_store(rig, 0x80, "0000");
    assert_int_equal(rig_status(rig, address, "04000080 20000002"), 0x0C00);
    return (uint16_t)storage_read_number(rig->storage, 0x80, 2);
}
