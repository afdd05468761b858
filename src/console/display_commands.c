/* The commands that work a display's keyboard and show its screen. */
#include "console/command.h"
#include "devices/display/display.h"

static Device *first_display(Call *call)
{
    Device *device;

    for (size_t i = 0; (device = call->target->ops->device_at(call->target, i)); i++)
        if (display_screen(device))
            return device;
    error_set(call->error, "this machine has no display");
    return NULL;
}

static bool run_screen(Call *call)
{
    Device *device = call->count ? call_device(call) : first_display(call);
    const Screen *screen = device ? display_screen(device) : NULL;
    Buffer *text = &call->display;

    if (!screen)
        return device && error_set(call->error, "device %s is not a display", call->words[0]);
    for (unsigned row = 0; row < screen_size(screen).rows; row++) {
        screen_print_row(screen, row, &call->target->room->code_page, text);
        while (text->length && text->bytes[text->length - 1] == ' ')
            buffer_truncate(text, text->length - 1);
        buffer_append_byte(text, '\n');
    }
    return true;
}

static bool run_fill(Call *call)
{
    Device *device = call_device(call);

    return device && display_type(device, call->words[1], call->error);
}

static bool run_press(Call *call)
{
    Device *device = call_device(call);
    bool valid = device != NULL;
    Key key;

    for (size_t i = 1; valid && i < call->count; i++)
        valid = key_named(call->words[i], &key, call->error);
    for (size_t i = 1; valid && i < call->count; i++)
        valid =
            key_named(call->words[i], &key, call->error) && display_press(device, key, call->error);
    return valid;
}

const Command display_commands[] = {
    {"screen", "[DEV]", 0, 1, run_screen, READ_WITH_SYMBOLS, "print a display's screen", NULL},
    {"fill", "DEV \"TEXT\"", 2, 2, run_fill, READ_AS_TEXT, "type on a display, without Enter",
     NULL},
    {"press", "DEV KEY...", 2, ANY_NUMBER, run_press, READ_WITH_SYMBOLS, "press a display's keys",
     "enter, clear, pf1 to pf24, pa1 to pa3, reset, tab, backtab, newline, home, up, down,\n"
     "left, right, delete, eraseeof, eraseinput; or ROW,COLUMN to put the cursor there.\n"
     "Keys are pressed as the machine runs, while the keyboard is unlocked.\n"},
    {0},
};
