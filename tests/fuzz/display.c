/* The 3270 data stream, in both directions. A part is a byte that chooses a step, and its data. */
#include <stdlib.h>

#include "devices/display/data_stream.h"
#include "devices/display/keys.h"
#include "fuzz.h"

typedef enum Step {
    STEP_WRITE,
    STEP_KEYS,
    STEP_CLIENT_RECORD,
    STEP_CLIENT_SIZE,
    STEP_READ,
    STEP_REPAINT,
    STEP_COUNT,
} Step;

static void write_stream(Screen *screen, Input data)
{
    static const StreamCommand commands[] = {STREAM_WRITE, STREAM_ERASE_WRITE,
                                             STREAM_ERASE_WRITE_ALTERNATE, STREAM_WRITE_STRUCTURED,
                                             STREAM_ERASE_UNPROTECTED};
    StreamCommand command = commands[take_number(&data, 1) % COUNT_OF(commands)];
    WriteResult result = {0};

    stream_write(screen, command, (Stream){data.bytes, data.size}, &result);
    buffer_free(&result.reply);
}

static void press_keys(Screen *screen, Input data)
{
    while (data.size) {
        KeyKind kind = (KeyKind)(take_number(&data, 1) % (KEY_RESET + 1));

        key_press(screen, (Key){kind, (uint16_t)take_number(&data, kind == KEY_MOVE ? 2 : 1)});
    }
}

static void read_screen(const Screen *screen, uint8_t aid, Buffer *record)
{
    CodePage page;

    codepage_default(&page);
    stream_read_buffer(screen, aid, screen->address, record);
    stream_read_modified(screen, aid, aid & 1, record);
    screen_print_row(screen, aid % screen_size(screen).rows, &page, record);
}

static void take_step(Screen *screen, Step step, Input data, Buffer *record)
{
    Stream stream = {data.bytes, data.size};
    ScreenSize size;

    switch (step) {
    case STEP_WRITE:
        write_stream(screen, data);
        break;
    case STEP_KEYS:
        press_keys(screen, data);
        break;
    case STEP_CLIENT_RECORD:
        stream_copy_buffer(screen, stream);
        stream_copy_modified(screen, stream);
        break;
    case STEP_CLIENT_SIZE:
        if (stream_find_size(stream, &size))
            screen_set_alternate(screen, size);
        break;
    case STEP_READ:
        read_screen(screen, (uint8_t)take_number(&data, 1), record);
        break;
    default:
        stream_repaint(screen, take_number(&data, 1) & 1, record);
        stream_copy_reply_mode(screen, record);
    }
}

void fuzz_display(unsigned variant, Input input)
{
    Screen *screen = memory_allocate(1, sizeof *screen);

    screen->alternate = screen_size_of_model(SMALLEST_MODEL + choose(&variant, 4));
    for (int steps = 0; input.size && steps < 16; steps++) {
        Input part = take_part(&input);
        Step step = (Step)(take_number(&part, 1) % STEP_COUNT);
        /* In a block of its own, so that ASan sees a read past its end. */
        uint8_t *data = memcpy(memory_allocate(part.size, 1), part.bytes, part.size);
        Buffer record = {0};

        take_step(screen, step, (Input){data, part.size}, &record);
        if (MAX(screen->cursor, screen->address) >= screen_cell_count(screen))
            fuzz_fail("an address is beyond the screen");
        buffer_free(&record);
        free(data);
    }
    free(screen);
}
