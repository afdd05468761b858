/* A 3270's screen, as rows of runs of text that look alike. */
#include "devices/display/display.h"
#include "media/text.h"
#include "web/parts.h"

enum {
    FIRST_COLOUR = 0xF0,
    COLOUR_BITS = 7,
    BLUE = 1,
    RED = 2,
    GREEN = 4,
    WHITE = 7,
    HIGHLIGHT_BITS = 7, /* blink, reverse and underscore */
};

typedef struct Style {
    int colour;
    int background;
    int highlight;
    int is_input;
} Style;

static int trait_of(const Cell *cell, const Cell *field, Trait trait)
{
    return cell->look.of[trait] ? cell->look.of[trait] : field->look.of[trait];
}

/* Without a colour of its own, a field has one of the four that its attribute gives. */
static Style style_of(const Cell *cell, const Cell *field)
{
    bool is_protected = field->code & FIELD_PROTECTED;
    bool is_bright = (field->code & FIELD_HIDDEN) == FIELD_BRIGHT;
    int base = is_protected ? (is_bright ? WHITE : BLUE) : (is_bright ? RED : GREEN);
    int colour = trait_of(cell, field, TRAIT_COLOUR);

    if (cell_is_field(cell))
        return (Style){.colour = GREEN};
    return (Style){colour > FIRST_COLOUR ? colour & COLOUR_BITS : base,
                   trait_of(cell, field, TRAIT_BACKGROUND) & COLOUR_BITS,
                   trait_of(cell, field, TRAIT_HIGHLIGHT) & HIGHLIGHT_BITS, !is_protected};
}

static void end_run(json_t *runs, Buffer *text, Style style)
{
    if (text->length)
        json_array_append_new(runs, json_pack("[siiib]", buffer_text(text), style.colour,
                                              style.background, style.highlight, style.is_input));
    buffer_truncate(text, 0);
}

static json_t *describe_row(const Screen *screen, unsigned row, const CodePage *page)
{
    unsigned columns = screen_size(screen).columns;
    int governor = screen_field_of(screen, row * columns);
    const Cell *field = governor < 0 ? &(Cell){0} : &screen->cells[governor];
    json_t *runs = json_array();
    Buffer line = {0};
    Buffer run = {0};
    Style last = {0};

    screen_print_row(screen, row, page, &line);

    const char *cursor = buffer_text(&line);

    for (const Cell *cell = &screen->cells[row * columns]; *cursor && columns-- > 0; cell++) {
        field = cell_is_field(cell) ? cell : field;

        Style style = style_of(cell, field);

        if (memcmp(&style, &last, sizeof style) != 0)
            end_run(runs, &run, last);
        utf8_append(&run, utf8_next(&cursor));
        last = style;
    }
    end_run(runs, &run, last);
    buffer_free(&line);
    buffer_free(&run);
    return runs;
}

json_t *describe_screen(const Target *target, const json_t *wish)
{
    const Device *device = message_device(wish, target, &(Error){0});
    const Screen *screen = device ? display_screen(device) : NULL;

    if (!screen)
        return NULL;

    json_t *rows = json_array();

    for (unsigned row = 0; row < screen_size(screen).rows; row++)
        json_array_append_new(rows, describe_row(screen, row, &target->room->code_page));
    return json_pack("{so so si si sb}", "device", message_address(device_address(device)), "rows",
                     rows, "columns", screen_size(screen).columns, "cursor", screen->cursor,
                     "locked", screen->is_locked);
}
