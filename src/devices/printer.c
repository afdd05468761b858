/*
 * Line printers. The file is what Hercules writes: a line feed for each line of motion, a form
 * feed for a skip onto a new page, and a bare carriage return before an overprinted line.
 */
#include <string.h>

#include "devices/carriage.h"
#include "devices/driver.h"
#include "devices/options.h"
#include "devices/spool.h"
#include "media/output_file.h"

/* Besides these, a write or control command has a count of lines or a channel in bits 1-4. */
enum {
    COMMAND_SKIPS = 0x80,
    COMMAND_CHECK_READ = 0x06,
    COMMAND_DIAGNOSTIC_GATE = 0x07,
    COMMAND_READ_UCS = 0x0A,
    COMMAND_READ_FCB = 0x12,
    COMMAND_UNFOLD = 0x23,
    COMMAND_FOLD = 0x43,
    COMMAND_LOAD_FCB = 0x63,
    COMMAND_RAISE_COVER = 0x6B,
    COMMAND_BLOCK_DATA_CHECK = 0x73,
    COMMAND_ALLOW_DATA_CHECK = 0x7B,
    COMMAND_SKIP_TO_NO_CHANNEL = 0x83,
    COMMAND_WRITE_AND_EJECT = 0x89,
    COMMAND_GATE_UCS_LOAD = 0xEB,
    COMMAND_LOAD_UCS_AND_FOLD = 0xF3,
    COMMAND_LOAD_UCS = 0xFB,
};

enum {
    SENSE_LOAD_CHECK = 0x02,
    SENSE_CHANNEL_9 = 0x01,
    FCB_INDEX_BYTE = 0x80,
    FCB_INDEX_LEFT = 0x40,
    FCB_INDEX = 0x1F,
    UCS_SIZE_1403 = 240,
    UCS_SIZE_3211 = 432,
    LONGEST_LINE = 1500, /* far wider than the paper, so that no text is lost */
};

typedef struct PrinterOptions {
    bool crlf;
    bool browse; /* an overprinted line follows the first */
    bool ignores_missing_channels;
    /* Programs made on Hercules have never met channels 9 and 12, so the standard tape hides them.
     */
    bool senses_overflow;
    uint64_t index; /* the print position of a line's first character */
} PrinterOptions;

typedef struct Printer {
    Device device;
    OutputFile file; /* at most one of these two is open */
    Spool spool;
    PrinterOptions options;
    Carriage carriage;
    bool folds;
    uint8_t ucs[UCS_SIZE_3211];
    uint8_t fcb[LONGEST_FORM];
    Buffer text; /* of the current command */
} Printer;

static bool is_1403(const Device *device)
{
    return device->type->model == 0x1403;
}

static bool is_write(uint8_t command)
{
    return (command & 7) == COMMAND_WRITE;
}

static uint32_t lines_or_channel(uint8_t command)
{
    return command >> 3 & 0xF;
}

static bool moves_carriage(uint8_t command)
{
    uint32_t number = lines_or_channel(command);

    if (!is_write(command) && ((command & 7) != COMMAND_NO_OPERATION || number == 0))
        return false;
    return command & COMMAND_SKIPS ? number >= 1 && number <= CARRIAGE_CHANNELS : number <= 3;
}

/*
 * Spacing after a write takes no time, so its device end comes with its channel end. Programs
 * made on Hercules start the next line at the first interruption, and would lose it otherwise.
 */
static Plan plan_motion(uint8_t command)
{
    if (!is_write(command))
        return PLAN_MOTION;
    return command & COMMAND_SKIPS ? PLAN_TRANSFER_THEN_MOTION : PLAN_TRANSFER;
}

static Plan plan(Device *device)
{
    bool is_gated = device->chained_from == COMMAND_GATE_UCS_LOAD ||
                    device->chained_from == COMMAND_ALLOW_DATA_CHECK ||
                    device->chained_from == COMMAND_BLOCK_DATA_CHECK;

    switch (device->command) {
    case COMMAND_NO_OPERATION:
    case COMMAND_UNFOLD:
    case COMMAND_FOLD:
    case COMMAND_BLOCK_DATA_CHECK:
    case COMMAND_ALLOW_DATA_CHECK:
    case COMMAND_GATE_UCS_LOAD:
        return PLAN_AT_ONCE;
    case COMMAND_DIAGNOSTIC_GATE:
    case COMMAND_RAISE_COVER:
    case COMMAND_SKIP_TO_NO_CHANNEL:
        return is_1403(device) ? PLAN_REJECT : PLAN_AT_ONCE;
    case COMMAND_READ_UCS:
    case COMMAND_READ_FCB:
        return is_1403(device) ? PLAN_REJECT : PLAN_TRANSFER;
    case COMMAND_CHECK_READ:
    case COMMAND_LOAD_FCB:
        return PLAN_TRANSFER;
    case COMMAND_LOAD_UCS:
    case COMMAND_LOAD_UCS_AND_FOLD:
        return is_1403(device) && !is_gated ? PLAN_REJECT : PLAN_TRANSFER;
    default:
        return moves_carriage(device->command) ? plan_motion(device->command) : PLAN_REJECT;
    }
}

/* ---- Printing ---- */

static void fold(const CodePage *page, uint8_t *line, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (page->unicode[line[i]] >= 'a' && page->unicode[line[i]] <= 'z')
            codepage_encode(page, page->unicode[line[i]] - 'a' + 'A', &line[i]);
}

static void end_line(Printer *printer)
{
    buffer_printf(&printer->text, "%s", printer->options.crlf ? "\r\n" : "\n");
}

/* False if the channel gave nothing. */
static bool print_line(Printer *printer)
{
    Device *device = &printer->device;
    uint8_t line[LONGEST_LINE];
    size_t received = device_receive(device, line, sizeof line, DEMAND_AT_MOST);
    size_t length = codepage_trimmed_length(&device->room->code_page, line, received);

    if (received == 0)
        return false;
    if (printer->options.browse && printer->carriage.has_printed_here)
        end_line(printer);
    if (printer->folds)
        fold(&device->room->code_page, line, length);
    if (length && printer->options.index > 1)
        buffer_printf(&printer->text, "%*s", (int)printer->options.index - 1, "");

    size_t start = printer->text.length;

    codepage_print(&device->room->code_page, line, length, &printer->text);
    printer->carriage.has_printed_here = true;

    size_t end = printer->text.length;

    buffer_append_byte(&printer->text, '\n');
    outside_output(device->room->outside, OUTPUT_COPY, device->address,
                   buffer_text(&printer->text) + start, end - start + 1);
    buffer_truncate(&printer->text, end);
    return true;
}

static uint8_t sense_overflow(Printer *printer, uint16_t holes)
{
    uint8_t status = 0;

    if (printer->options.senses_overflow && holes >> 9 & 1)
        status |= device_check(&printer->device, SENSE_CHANNEL_9, "it reached channel 9");
    if (printer->options.senses_overflow && holes >> 12 & 1)
        status |= device_exception(&printer->device, "it reached channel 12");
    return status;
}

static uint8_t move_carriage(Printer *printer)
{
    uint8_t command = printer->device.command;
    uint32_t number = lines_or_channel(command);
    Motion motion = {0};
    uint8_t status = 0;

    if (!(command & COMMAND_SKIPS)) {
        motion = carriage_space(&printer->carriage, number);
        status = sense_overflow(printer, motion.holes_passed);
    } else if (!carriage_skip(&printer->carriage, number, &motion)) {
        if (printer->options.ignores_missing_channels)
            motion = carriage_space(&printer->carriage, 1);
        else
            status = device_check(&printer->device, SENSE_EQUIPMENT_CHECK,
                                  "its carriage tape lacks the channel");
    }
    if (command == COMMAND_WRITE_AND_EJECT ||
        (command == COMMAND_WRITE && !printer->options.browse))
        buffer_append_byte(&printer->text, '\r');
    if (motion.form_feed)
        buffer_append_byte(&printer->text, '\f');
    while (motion.lines--)
        end_line(printer);
    return status;
}

static bool deliver_text(Printer *printer, Error *error)
{
    if (printer->spool.listener.endpoint)
        return spool_write(&printer->spool, &printer->text, error);
    return output_file_write(&printer->file, printer->text.bytes, printer->text.length, error);
}

static uint8_t print_and_move(Printer *printer)
{
    Error error;

    buffer_truncate(&printer->text, 0);
    if (is_write(printer->device.command) && !print_line(printer))
        return 0;

    uint8_t status = move_carriage(printer);

    outside_paper(printer->device.room->outside, printer->device.address, &printer->text);
    if (!deliver_text(printer, &error))
        return device_fail(&printer->device, SENSE_EQUIPMENT_CHECK, &error);
    return status;
}

/* ---- The buffers ---- */

static uint8_t load_fcb(Printer *printer)
{
    Device *device = &printer->device;
    uint8_t image[LONGEST_FORM] = {0};
    size_t size = device_receive(device, image, 1, DEMAND_ALL);
    uint8_t index = 0;

    if (image[0] & FCB_INDEX_BYTE) {
        index = image[0] & FCB_INDEX_LEFT ? 0 : image[0] & FCB_INDEX;
        size = 0;
    }
    while (size < sizeof image && !carriage_image_ends(image, size) &&
           device_receive(device, image + size, 1, DEMAND_ALL))
        size++;
    if (!carriage_load(&printer->carriage, image, size))
        return device_check(device, SENSE_LOAD_CHECK, "the forms control image is malformed");
    memcpy(printer->fcb, image, sizeof image);
    printer->options.index = index;
    printer->options.senses_overflow = true;
    return 0;
}

/* The file shows every character, whether or not the loaded train has it. */
static void load_ucs(Printer *printer)
{
    Device *device = &printer->device;

    device_receive(device, printer->ucs, is_1403(device) ? UCS_SIZE_1403 : UCS_SIZE_3211,
                   DEMAND_AT_MOST);
    if (is_1403(device) || device->command == COMMAND_LOAD_UCS_AND_FOLD)
        printer->folds = device->command == COMMAND_LOAD_UCS_AND_FOLD;
}

static uint8_t perform(Device *device)
{
    Printer *printer = (Printer *)device;

    switch (device->command) {
    case COMMAND_FOLD:
    case COMMAND_UNFOLD:
        printer->folds = device->command == COMMAND_FOLD;
        return 0;
    case COMMAND_LOAD_UCS:
    case COMMAND_LOAD_UCS_AND_FOLD:
        load_ucs(printer);
        return 0;
    case COMMAND_READ_UCS:
        device_send(device, printer->ucs, sizeof printer->ucs);
        return 0;
    case COMMAND_LOAD_FCB:
        return load_fcb(printer);
    case COMMAND_READ_FCB:
        device_send(device, printer->fcb, printer->carriage.form_length);
        return 0;
    default:
        return moves_carriage(device->command) ? print_and_move(printer) : 0;
    }
}

/* ---- Mounting ---- */

static bool open_paper(Printer *printer, const char *name, bool is_socket, bool append,
                       Error *error)
{
    Outside *outside = printer->device.room->outside;

    if (is_socket && !spool_open(&printer->spool, outside, name, error))
        return false;
    if (!output_file_open(&printer->file, outside, is_socket ? NULL : name, append, error))
        return false;
    if (!is_socket)
        spool_close(&printer->spool);
    printer->device.is_empty = !name;
    return true;
}

static bool mount(Device *device, DeviceArguments arguments, Error *error)
{
    Printer *printer = (Printer *)device;
    PrinterOptions chosen = {0};
    Carriage carriage;
    bool append = false;
    bool is_socket = false;
    uint64_t form_length = USUAL_FORM_LENGTH;
    const char *tape = NULL;
    const DeviceOption options[] = {
        {"crlf", .set = &chosen.crlf},
        {"noclear", .set = &append},
        {"append", .set = &append},
        {"sockdev", .set = &is_socket},
        {"fcb", .text = &tape},
        {"lpp", .number = &form_length, .least = 1, .most = LONGEST_FORM},
        {"index", .number = &chosen.index, .most = FCB_INDEX},
        {"fcbcheck", .clear = &chosen.ignores_missing_channels},
        {"nofcbcheck", .set = &chosen.ignores_missing_channels},
        {"browse", .set = &chosen.browse},
        {"optbrowse", .set = &chosen.browse},
        {"print", .clear = &chosen.browse},
        {"optprint", .clear = &chosen.browse},
        {.name = "lpi"},
        {.name = "cc"},
        {.name = "ascii"},
        {0},
    };

    if (!device_options_apply(options, arguments, 1, error) ||
        !carriage_init(&carriage, (uint32_t)form_length, tape, error) ||
        !open_paper(printer, device_medium_name(arguments), is_socket, append, error))
        return false;
    chosen.senses_overflow = tape != NULL;
    printer->options = chosen;
    printer->carriage = carriage;
    return true;
}

static bool unmount(Device *device, Error *error)
{
    Printer *printer = (Printer *)device;

    buffer_free(&printer->text);
    spool_close(&printer->spool);
    return output_file_close(&printer->file, error);
}

static void describe(const Device *device, Buffer *text)
{
    const Printer *printer = (const Printer *)device;
    const Carriage *carriage = &printer->carriage;

    buffer_printf(text, "%s (line %u of %u)", device->arguments.items[0],
                  carriage->line % carriage->form_length + 1, carriage->form_length);
}

static void glance(const Device *device, Glance *glance)
{
    glance->extent = ((const Printer *)device)->carriage.form_length;
}

static void walk_state(Device *device, StateWalk *walk)
{
    Printer *printer = (Printer *)device;

    STATE_FIELD(walk, printer, options.senses_overflow);
    STATE_AT_MOST(walk, printer, options.index, FCB_INDEX);
    STATE_FIELD(walk, printer, carriage.holes);
    STATE_AT_MOST(walk, printer, carriage.form_length, LONGEST_FORM);
    state_require(walk, printer->carriage.form_length, "carriage.form_length");
    STATE_FIELD(walk, printer, carriage.line);
    STATE_FIELD(walk, printer, carriage.has_printed_here);
    STATE_FIELD(walk, printer, folds);
    STATE_FIELD(walk, printer, ucs);
    STATE_FIELD(walk, printer, fcb);
    output_file_walk_state(&printer->file, walk);
}

const DeviceDriver printer_driver = {
    .class = DEVICE_PRINTER,
    .size = sizeof(Printer),
    .mount = mount,
    .unmount = unmount,
    .plan = plan,
    .perform = perform,
    .describe = describe,
    .walk_state = walk_state,
    .glance = glance,
};
