#include "devices/display/screen.h"

#include <string.h>

#include "core/memory.h"

enum {
    DEFAULT_ROWS = 24,
    DEFAULT_COLUMNS = 80,
};

ScreenSize screen_size_of_model(unsigned model)
{
    static const ScreenSize sizes[] = {{24, 80}, {32, 80}, {43, 80}, {27, 132}};

    return sizes[model - SMALLEST_MODEL];
}

bool screen_size_is_valid(ScreenSize size)
{
    return size.rows >= DEFAULT_ROWS && size.columns >= DEFAULT_COLUMNS &&
           size.rows * size.columns <= MOST_CELLS;
}

void screen_set_alternate(Screen *screen, ScreenSize size)
{
    unsigned old_count = screen_cell_count(screen);

    screen->alternate = size;

    unsigned count = screen_cell_count(screen);

    if (count > old_count)
        memset(&screen->cells[old_count], 0, (count - old_count) * sizeof(Cell));
    if (screen->cursor >= count)
        screen->cursor = 0;
    if (screen->address >= count)
        screen->address = 0;
}

ScreenSize screen_size(const Screen *screen)
{
    return screen->is_alternate ? screen->alternate : (ScreenSize){DEFAULT_ROWS, DEFAULT_COLUMNS};
}

unsigned screen_cell_count(const Screen *screen)
{
    ScreenSize size = screen_size(screen);

    return (unsigned)size.rows * size.columns;
}

unsigned screen_next(const Screen *screen, unsigned address)
{
    return address + 1 < screen_cell_count(screen) ? address + 1 : 0;
}

unsigned screen_previous(const Screen *screen, unsigned address)
{
    return (address ? address : screen_cell_count(screen)) - 1;
}

int screen_field_of(const Screen *screen, unsigned address)
{
    for (unsigned left = screen_cell_count(screen); left > 0; left--) {
        if (cell_is_field(&screen->cells[address]))
            return (int)address;
        address = screen_previous(screen, address);
    }
    return -1;
}

uint8_t screen_attribute_of(const Screen *screen, unsigned address)
{
    int field = screen_field_of(screen, address);

    return field < 0 ? 0 : screen->cells[field].code;
}

int screen_find_input(const Screen *screen, unsigned address)
{
    for (unsigned count = screen_cell_count(screen); address < count; address++) {
        const Cell *cell = &screen->cells[address];
        unsigned next = screen_next(screen, address);

        if (cell_is_field(cell) && !(cell->code & FIELD_PROTECTED) &&
            !cell_is_field(&screen->cells[next]))
            return (int)next;
    }
    return -1;
}

void screen_erase(Screen *screen, bool alternate)
{
    screen->is_alternate = alternate;
    screen->cursor = screen->address = 0;
    memset(screen->cells, 0, screen_cell_count(screen) * sizeof(Cell));
}

void screen_erase_unprotected(Screen *screen, unsigned from, unsigned to)
{
    uint8_t attribute = screen_attribute_of(screen, from);

    do {
        Cell *cell = &screen->cells[from];

        if (cell_is_field(cell))
            attribute = cell->code;
        else if (!(attribute & FIELD_PROTECTED))
            *cell = (Cell){0};
        from = screen_next(screen, from);
    } while (from != to);
}

void screen_erase_to_field_end(Screen *screen, unsigned from)
{
    bool has_fields = screen_field_of(screen, from) >= 0;

    while (!cell_is_field(&screen->cells[from])) {
        screen->cells[from] = (Cell){0};
        from = screen_next(screen, from);
        if (from == 0 && !has_fields)
            break;
    }
}

void screen_erase_input(Screen *screen)
{
    int first = screen_find_input(screen, 0);

    screen_erase_unprotected(screen, 0, 0);
    for (Cell *cell = screen->cells; cell < screen->cells + screen_cell_count(screen); cell++)
        if (cell_is_field(cell) && !(cell->code & FIELD_PROTECTED))
            cell->code &= (uint8_t)~FIELD_MODIFIED;
    screen->cursor = (uint16_t)MAX(first, 0);
}

void screen_restore_keyboard(Screen *screen)
{
    screen->is_locked = false;
    screen->aid = AID_NONE;
}

/* Of the APL set, the characters that draw boxes. */
static const char *escaped_graphic(uint8_t code)
{
    static const struct {
        uint8_t code;
        const char *text;
    } graphics[] = {{0x85, "│"}, {0xA2, "─"}, {0xC4, "└"}, {0xC5, "┌"}, {0xC6, "├"},
                    {0xC7, "┴"}, {0xD3, "┼"}, {0xD4, "┘"}, {0xD5, "┐"}, {0xD6, "┤"},
                    {0xD7, "┬"}, {0xAD, "["}, {0xBD, "]"}};

    for (size_t i = 0; i < COUNT_OF(graphics); i++)
        if (graphics[i].code == code)
            return graphics[i].text;
    return " ";
}

void screen_print_row(const Screen *screen, unsigned row, const CodePage *page, Buffer *text)
{
    unsigned columns = screen_size(screen).columns;
    unsigned first = row * columns;
    uint8_t attribute = screen_attribute_of(screen, first);

    for (const Cell *cell = &screen->cells[first]; columns-- > 0; cell++) {
        if (cell_is_field(cell))
            attribute = cell->code;
        if (cell_is_field(cell) || (attribute & FIELD_HIDDEN) == FIELD_HIDDEN)
            buffer_append_byte(text, ' ');
        else if (cell->kind == CELL_ESCAPED)
            buffer_printf(text, "%s", escaped_graphic(cell->code));
        else
            codepage_print(page, &cell->code, 1, text);
    }
}
