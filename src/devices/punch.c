/* Card punches, which write card images or lines of text. All stackers are the one file. */
#include <string.h>

#include "devices/driver.h"
#include "devices/options.h"
#include "media/output_file.h"
#include "media/text.h"

enum {
    STACKER_BITS = 0xC0,
    READ_PUNCH = 0x1442,
};

typedef struct Punch {
    Device device;
    OutputFile file;
    bool as_text;
    bool crlf;
    size_t cards_punched;
    bool has_last_card; /* these two are only for looking at */
    uint8_t last_card[CARD_COLUMNS];
} Punch;

static Plan plan(Device *device)
{
    switch (device->command & ~STACKER_BITS) {
    case COMMAND_WRITE:
        return PLAN_TRANSFER;
    case COMMAND_READ: /* which is how a program feeds the first blank card into a 1442 */
        return device->type->model == READ_PUNCH ? PLAN_TRANSFER : PLAN_REJECT;
    case COMMAND_NO_OPERATION:
        return PLAN_AT_ONCE;
    default:
        return PLAN_REJECT;
    }
}

static bool write_as_text(Punch *punch, const uint8_t *card, Error *error)
{
    const CodePage *page = &punch->device.room->code_page;
    Buffer line = {0};

    codepage_print(page, card, codepage_trimmed_length(page, card, CARD_COLUMNS), &line);
    buffer_printf(&line, "%s", punch->crlf ? "\r\n" : "\n");

    bool ok = output_file_write(&punch->file, line.bytes, line.length, error);

    buffer_free(&line);
    return ok;
}

static uint8_t perform(Device *device)
{
    Punch *punch = (Punch *)device;
    uint8_t card[CARD_COLUMNS];
    Error error;

    memset(card, codepage_blank(&device->room->code_page), sizeof card);
    if ((device->command & ~STACKER_BITS) == COMMAND_READ) {
        device_send(device, card, sizeof card);
        return 0;
    }
    if (device->plan != PLAN_TRANSFER || !device_receive(device, card, sizeof card, DEMAND_AT_MOST))
        return 0;
    if (punch->as_text ? !write_as_text(punch, card, &error)
                       : !output_file_write(&punch->file, card, sizeof card, &error))
        return device_fail(device, SENSE_EQUIPMENT_CHECK, &error);
    punch->cards_punched++;
    punch->has_last_card = true;
    memcpy(punch->last_card, card, sizeof card);
    return 0;
}

static bool mount(Device *device, DeviceArguments arguments, Error *error)
{
    Punch *punch = (Punch *)device;
    bool as_text = false;
    bool crlf = false;
    bool append = false;
    const DeviceOption options[] = {
        {"ascii", .set = &as_text},  {"ebcdic", .clear = &as_text}, {"crlf", .set = &crlf},
        {"noclear", .set = &append}, {"append", .set = &append},    {0},
    };

    if (!device_options_apply(options, arguments, 1, error) ||
        !output_file_open(&punch->file, device->room->outside, device_medium_name(arguments),
                          append, error))
        return false;
    device->is_empty = !punch->file.path;
    punch->as_text = as_text;
    punch->crlf = crlf;
    punch->cards_punched = 0;
    return true;
}

static bool unmount(Device *device, Error *error)
{
    return output_file_close(&((Punch *)device)->file, error);
}

static void describe(const Device *device, Buffer *text)
{
    const Punch *punch = (const Punch *)device;

    buffer_printf(text, "%s %s (%zu cards punched)", punch->file.path,
                  punch->as_text ? "ascii" : "ebcdic", punch->cards_punched);
}

static void glance(const Device *device, Glance *glance)
{
    const Punch *punch = (const Punch *)device;

    glance->position = glance->extent = punch->cards_punched;
    glance->first_card = punch->cards_punched - 1;
    glance->cards = punch->has_last_card && punch->cards_punched ? punch->last_card : NULL;
}

static void walk_state(Device *device, StateWalk *walk)
{
    Punch *punch = (Punch *)device;

    STATE_FIELD(walk, punch, cards_punched);
    output_file_walk_state(&punch->file, walk);
}

const DeviceDriver punch_driver = {
    .class = DEVICE_PUNCH,
    .size = sizeof(Punch),
    .mount = mount,
    .unmount = unmount,
    .plan = plan,
    .perform = perform,
    .describe = describe,
    .walk_state = walk_state,
    .glance = glance,
};
