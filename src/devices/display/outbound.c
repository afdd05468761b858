/* The write commands, with their orders and structured fields. */
#include "devices/display/data_stream.h"

enum {
    STRUCTURED_RESET_PARTITION = 0x00,
    STRUCTURED_READ_PARTITION = 0x01,
    STRUCTURED_ERASE_RESET = 0x03,
    STRUCTURED_OUTBOUND_DATA = 0x40,
    READ_QUERY = 0x02,
    READ_QUERY_LIST = 0x03,
    LIST_ALL = 0x80,
    ERASE_TO_ALTERNATE = 0x80,
    NO_PARTITION = 0xFF,
};

typedef struct Writer {
    Screen *screen;
    WriteResult *result;
    Cell pen;        /* its look is that of the characters to come */
    bool tab_erases; /* Program Tab does so only after data */
} Writer;

static void put(Writer *writer, Cell cell)
{
    Screen *screen = writer->screen;

    if (!cell_is_field(&cell))
        cell.look = writer->pen.look;
    screen->cells[screen->address] = cell;
    writer->result->wrote_in_row[screen->address / screen_size(screen).columns] = true;
    screen->address = (uint16_t)screen_next(screen, screen->address);
}

/* The search does not wrap. One that reaches the end leaves its erasing to the next tab. */
static bool program_tab(Writer *writer)
{
    Screen *screen = writer->screen;
    unsigned count = screen_cell_count(screen);
    unsigned end = screen->address;
    const Cell *here = &screen->cells[end];

    if (cell_is_field(here) && !(here->code & FIELD_PROTECTED)) {
        screen->address = (uint16_t)screen_next(screen, end);
        return false;
    }
    for (; writer->tab_erases && end < count && !cell_is_field(&screen->cells[end]); end++)
        screen->cells[end] = (Cell){0};

    int input = screen_find_input(screen, screen->address);

    screen->address = input < 0 ? 0 : (uint16_t)input;
    return end == count;
}

static void modify_field(Writer *writer, Stream pairs)
{
    Cell cell = writer->screen->cells[writer->screen->address];

    if (cell_is_field(&cell)) {
        cell_take_pairs(&cell, pairs);
        put(writer, cell);
    } else {
        writer->result->fault = "Modify Field found no field attribute";
    }
}

static void obey(Writer *writer, const Order *order)
{
    Screen *screen = writer->screen;
    bool tab_erases = order->code == ORDER_CHARACTER;

    switch (order->code) {
    case ORDER_PROGRAM_TAB:
        tab_erases = program_tab(writer);
        break;
    case ORDER_ERASE_TO_ADDRESS:
        screen_erase_unprotected(screen, screen->address, order->address);
        screen->address = (uint16_t)order->address;
        break;
    case ORDER_SET_ADDRESS:
        screen->address = (uint16_t)order->address;
        break;
    case ORDER_INSERT_CURSOR:
        screen->cursor = screen->address;
        break;
    case ORDER_SET_ATTRIBUTE:
        cell_take_pairs(&writer->pen, order->pairs);
        break;
    case ORDER_MODIFY_FIELD:
        modify_field(writer, order->pairs);
        break;
    case ORDER_REPEAT_TO_ADDRESS:
        do
            put(writer, order->cell);
        while (screen->address != order->address);
        break;
    default:
        put(writer, order->cell);
    }
    writer->tab_erases = tab_erases;
}

static void obey_orders(Screen *screen, Stream data, WriteResult *result)
{
    Writer writer = {.screen = screen, .result = result};
    Order order;

    while (data.count && !result->fault) {
        if (!stream_take_order(&data, &order))
            result->fault = "the data ended within an order";
        else if (order.address >= screen_cell_count(screen))
            result->fault = "an order has an address beyond the screen";
        else
            obey(&writer, &order);
    }
}

static void reset_modified_tags(Screen *screen)
{
    for (Cell *cell = screen->cells; cell < screen->cells + screen_cell_count(screen); cell++)
        if (cell_is_field(cell))
            cell->code &= (uint8_t)~FIELD_MODIFIED;
}

static void write_orders(Screen *screen, StreamCommand command, Stream data, WriteResult *result)
{
    bool erases = command != STREAM_WRITE;
    uint8_t control = 0;

    stream_take_byte(&data, &control);
    if (erases)
        screen_erase(screen, command == STREAM_ERASE_WRITE_ALTERNATE);
    if (erases && (control & WCC_RESET))
        screen->reply_mode = REPLY_FIELD;
    if (control & WCC_RESET_MODIFIED)
        reset_modified_tags(screen);
    obey_orders(screen, data, result);
    if (control & WCC_RESTORE_KEYBOARD)
        screen_restore_keyboard(screen);
    result->outdates_input |= erases || (control & (WCC_RESET_MODIFIED | WCC_RESTORE_KEYBOARD));
}

/* False if the command is none that may also come within a structured field. */
static bool write_plainly(Screen *screen, uint8_t command, Stream data, WriteResult *result)
{
    switch (command) {
    case STREAM_ERASE_UNPROTECTED:
        screen_erase_input(screen);
        screen_restore_keyboard(screen);
        result->outdates_input = true;
        return true;
    case STREAM_WRITE:
    case STREAM_ERASE_WRITE:
    case STREAM_ERASE_WRITE_ALTERNATE:
        write_orders(screen, (StreamCommand)command, data, result);
        return true;
    default:
        return false;
    }
}

/* ---- Structured fields. Each of these returns false for a parameter that is wrong. ---- */

static bool answer_query(const Screen *screen, uint8_t type, Stream list, Buffer *reply)
{
    uint8_t request = LIST_ALL;

    if (type != READ_QUERY && (type != READ_QUERY_LIST || !stream_take_byte(&list, &request)))
        return false;
    /* "Equivalent" adds to the list what a plain query gives, and that is everything. */
    stream_answer_query(screen, request ? NULL : &list, reply);
    return true;
}

static bool read_partition(const Screen *screen, uint8_t partition, Stream field, Buffer *reply)
{
    uint8_t type;

    if (!stream_take_byte(&field, &type) || reply->length)
        return false;
    if (partition == NO_PARTITION)
        return answer_query(screen, type, field, reply);
    if (partition == 0 && type == STREAM_READ_BUFFER)
        stream_read_buffer(screen, AID_READ_PARTITION, 0, reply);
    else if (partition == 0 && (type == STREAM_READ_MODIFIED || type == STREAM_READ_MODIFIED_ALL))
        stream_read_modified(screen, AID_READ_PARTITION, true, reply);
    return reply->length > 0;
}

static bool set_reply_mode(Screen *screen, Stream field)
{
    uint8_t mode;

    if (!stream_take_byte(&field, &mode) || mode > REPLY_CHARACTER)
        return false;
    screen->reply_mode = mode;
    screen->reply_traits = 0;
    for (uint8_t type; stream_take_byte(&field, &type);)
        for (Trait trait = 0; trait < TRAIT_COUNT; trait++)
            if (type == trait_type(trait))
                screen->reply_traits |= (uint8_t)(1U << trait);
    return true;
}

static bool obey_structured_field(Screen *screen, Stream field, WriteResult *result)
{
    uint8_t id;
    uint8_t first = 0; /* a partition, or flags */
    uint8_t command;

    if (!stream_take_byte(&field, &id))
        return false;

    bool has_first = stream_take_byte(&field, &first);
    bool is_for_screen = has_first && first == 0;

    switch (id) {
    case STRUCTURED_RESET_PARTITION:
        return is_for_screen;
    case STRUCTURED_READ_PARTITION:
        return read_partition(screen, first, field, &result->reply);
    case STRUCTURED_ERASE_RESET:
        if (!has_first)
            return false;
        screen_erase(screen, first & ERASE_TO_ALTERNATE);
        screen->reply_mode = REPLY_FIELD;
        result->outdates_input = true;
        return true;
    case STRUCTURED_SET_REPLY_MODE:
        return is_for_screen && set_reply_mode(screen, field);
    case STRUCTURED_OUTBOUND_DATA:
        screen->address = screen->cursor;
        return is_for_screen && stream_take_byte(&field, &command) &&
               write_plainly(screen, command, field, result);
    default:
        result->has_unknown = true;
        return true;
    }
}

void stream_write(Screen *screen, StreamCommand command, Stream data, WriteResult *result)
{
    Stream field;

    if (write_plainly(screen, (uint8_t)command, data, result))
        return;
    while (data.count && !result->fault) {
        if (!stream_take_structured_field(&data, &field))
            result->fault = "a structured field has the wrong length";
        else if (!obey_structured_field(screen, field, result))
            result->fault = "a structured field has a wrong parameter";
    }
}
