/* Records made from a screen, and a screen brought up to date from a terminal's records. */
#include <string.h>

#include "core/memory.h"
#include "devices/display/data_stream.h"

enum {
    ALL_TRAITS = (1 << TRAIT_COUNT) - 1
};

typedef struct Encoder {
    Buffer *record;
    bool extends_fields;
    unsigned traits; /* of characters, that are reported */
    Look pen;
} Encoder;

static Encoder start_reply(const Screen *screen, Buffer *record)
{
    return (Encoder){.record = record,
                     .extends_fields = screen->reply_mode != REPLY_FIELD,
                     .traits = screen->reply_mode == REPLY_CHARACTER ? screen->reply_traits : 0};
}

static void encode_character(Encoder *encoder, const Cell *cell)
{
    for (Trait trait = 0; trait < TRAIT_COUNT; trait++) {
        uint8_t value = cell->look.of[trait];

        if ((encoder->traits >> trait & 1) && value != encoder->pen.of[trait])
            buffer_append(encoder->record,
                          (uint8_t[]){ORDER_SET_ATTRIBUTE, trait_type(trait), value}, 3);
    }
    encoder->pen = cell->look;
    if (cell->kind == CELL_ESCAPED)
        buffer_append_byte(encoder->record, ORDER_GRAPHIC_ESCAPE);
    buffer_append_byte(encoder->record, cell->code);
}

static void encode_cells(Encoder *encoder, const Screen *screen, unsigned from)
{
    for (unsigned count = screen_cell_count(screen); from < count; from++) {
        const Cell *cell = &screen->cells[from];

        if (cell_is_field(cell))
            stream_append_field(encoder->record, cell, encoder->extends_fields);
        else
            encode_character(encoder, cell);
    }
}

/* The characters up to the next attribute, or once round the screen, without the nulls. */
static void encode_text(Encoder *encoder, const Screen *screen, unsigned address)
{
    for (unsigned left = screen_cell_count(screen);
         left > 0 && !cell_is_field(&screen->cells[address]); left--) {
        if (screen->cells[address].code)
            encode_character(encoder, &screen->cells[address]);
        address = screen_next(screen, address);
    }
}

static void append_set_address(Buffer *record, const Screen *screen, unsigned address)
{
    buffer_append_byte(record, ORDER_SET_ADDRESS);
    stream_append_address(record, screen, address);
}

void stream_read_buffer(const Screen *screen, uint8_t aid, unsigned from, Buffer *record)
{
    Encoder encoder = start_reply(screen, record);

    buffer_append_byte(record, aid);
    stream_append_address(record, screen, screen->cursor);
    encode_cells(&encoder, screen, from);
}

void stream_read_modified(const Screen *screen, uint8_t aid, bool all, Buffer *record)
{
    Encoder encoder = start_reply(screen, record);

    buffer_append_byte(record, aid);
    if (!all && (aid == AID_CLEAR || aid == AID_PA1 || aid == AID_PA2 || aid == AID_PA3))
        return;
    stream_append_address(record, screen, screen->cursor);
    if (screen_field_of(screen, 0) < 0)
        encode_text(&encoder, screen, 0);
    for (unsigned at = 0, count = screen_cell_count(screen); at < count; at++) {
        if (cell_is_field(&screen->cells[at]) && (screen->cells[at].code & FIELD_MODIFIED)) {
            append_set_address(record, screen, screen_next(screen, at));
            if (all || aid != AID_SELECTOR_PEN)
                encode_text(&encoder, screen, screen_next(screen, at));
        }
    }
}

void stream_repaint(const Screen *screen, bool extended, Buffer *record)
{
    Encoder encoder = {record, extended, extended ? ALL_TRAITS : 0, {{0}}};

    buffer_append_byte(record,
                       screen->is_alternate ? STREAM_ERASE_WRITE_ALTERNATE : STREAM_ERASE_WRITE);
    buffer_append_byte(record, stream_graphic(WCC_RESTORE_KEYBOARD));
    for (unsigned at = 0, next = 0, count = screen_cell_count(screen); at < count; at++) {
        const Cell *cell = &screen->cells[at];

        if (memcmp(cell, &(Cell){0}, sizeof *cell) == 0)
            continue;
        if (at != next)
            append_set_address(record, screen, at);
        if (cell_is_field(cell))
            stream_append_field(record, cell,
                                extended && memcmp(&cell->look, &(Look){{0}}, sizeof(Look)) != 0);
        else
            encode_character(&encoder, cell);
        next = at + 1;
    }
    append_set_address(record, screen, screen->cursor);
    buffer_append_byte(record, ORDER_INSERT_CURSOR);
}

void stream_copy_reply_mode(const Screen *screen, Buffer *record)
{
    const uint8_t start[] = {STREAM_WRITE_STRUCTURED,   0, 0,
                             STRUCTURED_SET_REPLY_MODE, 0, screen->reply_mode};

    buffer_append(record, start, sizeof start);
    for (Trait trait = 0; trait < TRAIT_COUNT; trait++)
        if (screen->reply_traits >> trait & 1)
            buffer_append_byte(record, trait_type(trait));
}

/* ---- From a terminal ---- */

static bool take_heading(const Screen *screen, Stream *record, unsigned *cursor)
{
    uint8_t aid;

    return stream_take_byte(record, &aid) && aid != AID_STRUCTURED_FIELD &&
           stream_take_address(record, cursor) && *cursor < screen_cell_count(screen);
}

bool stream_is_buffer(const Screen *screen, Stream record)
{
    size_t cells = 0;
    unsigned cursor;

    if (!take_heading(screen, &record, &cursor))
        return false;
    for (Order order; stream_take_order(&record, &order);) {
        if (order.code == ORDER_SET_ADDRESS)
            return false;
        cells += order.code != ORDER_SET_ATTRIBUTE;
    }
    return cells == screen_cell_count(screen);
}

/* A terminal seldom reports looks, so a cell that is as it was keeps its own. */
static void copy_cell(Cell *cell, Cell copy)
{
    if (cell->kind == copy.kind && (cell->code == copy.code || cell_is_field(cell)))
        copy.look = cell->look;
    *cell = copy;
}

void stream_copy_buffer(Screen *screen, Stream record)
{
    Cell *cell = screen->cells;
    unsigned cursor;

    if (!stream_is_buffer(screen, record) || !take_heading(screen, &record, &cursor))
        return;
    screen->cursor = (uint16_t)cursor;
    for (Order order; stream_take_order(&record, &order);)
        if (order.code != ORDER_SET_ATTRIBUTE)
            copy_cell(cell++, order.cell);
}

/* Takes the text up to the next address. Where its nulls were is not told: they go to the end. */
static void copy_text(Screen *screen, unsigned address, Stream *record)
{
    unsigned room = screen_cell_count(screen);
    Order order;

    while (record->count && *record->bytes != ORDER_SET_ADDRESS &&
           stream_take_order(record, &order)) {
        if (order.code == ORDER_CHARACTER && room && !cell_is_field(&screen->cells[address])) {
            copy_cell(&screen->cells[address], order.cell);
            address = screen_next(screen, address);
            room--;
        }
    }
    if (room)
        screen_erase_to_field_end(screen, address);
}

/* Without fields the whole screen is sent, so only the cursor hints at where the new text is. */
static void copy_unformatted(Screen *screen, Stream record)
{
    unsigned count = screen_cell_count(screen);
    size_t old = 0;

    for (unsigned at = 0; at < count; at++)
        old += screen->cells[at].code != 0;

    size_t added = record.count - MIN(old, record.count);
    size_t first_added = screen->cursor - MIN(added, screen->cursor);
    Order order;

    for (unsigned at = 0; at < count; at++) {
        Cell *cell = &screen->cells[at];

        if (!cell->code && (at < first_added || at >= first_added + added))
            continue;
        if (stream_take_order(&record, &order) && order.code == ORDER_CHARACTER)
            copy_cell(cell, order.cell);
        else
            *cell = (Cell){0};
    }
}

void stream_copy_modified(Screen *screen, Stream record)
{
    bool has_text = record.count && *record.bytes != AID_SELECTOR_PEN;
    unsigned cursor;
    Order order;

    if (!take_heading(screen, &record, &cursor))
        return;
    screen->cursor = (uint16_t)cursor;
    if (screen_field_of(screen, 0) < 0) {
        copy_unformatted(screen, record);
        return;
    }
    while (stream_take_order(&record, &order)) {
        if (order.code != ORDER_SET_ADDRESS || order.address >= screen_cell_count(screen))
            continue;

        Cell *field = &screen->cells[screen_previous(screen, order.address)];

        if (!cell_is_field(field))
            continue;
        field->code |= FIELD_MODIFIED;
        if (has_text && !(field->code & FIELD_PROTECTED))
            copy_text(screen, order.address, &record);
    }
}
