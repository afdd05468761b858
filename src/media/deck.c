#include "media/deck.h"

#include <string.h>

#include "media/file.h"
#include "media/image.h"
#include "media/wrapper.h"

enum {
    MOST_CARDS = LARGEST_TEXT / CARD_COLUMNS
};

static bool append_line(Buffer *cards, const char *line, DeckFormat format, Error *error)
{
    size_t start = cards->length;
    bool encoded = codepage_encode_line(format.page, line, cards, error);
    size_t length = cards->length - start;
    bool is_cut = format.truncate && length >= CARD_COLUMNS;

    while (length > CARD_COLUMNS && cards->bytes[start + length - 1] == codepage_blank(format.page))
        length--;
    if (!is_cut && (!encoded || length > CARD_COLUMNS)) {
        buffer_truncate(cards, start);
        return encoded && error_set(error,
                                    "column %d: the line has %zu columns, and a card only %d; "
                                    "the option 'trunc' cuts such lines",
                                    CARD_COLUMNS + 1, length, CARD_COLUMNS);
    }
    if (length < CARD_COLUMNS)
        memset(buffer_extend(cards, CARD_COLUMNS - length), codepage_blank(format.page),
               CARD_COLUMNS - length);
    buffer_truncate(cards, start + CARD_COLUMNS);
    return true;
}

static bool decode_text(Buffer *cards, const char *name, size_t first_line, const uint8_t *bytes,
                        size_t size, DeckFormat format, Error *error)
{
    Text text;
    bool ok = text_decode(&text, name, bytes, size, error);

    if (text.lines.count > MOST_CARDS)
        ok = error_set(error, "%s: more than the limit of %d cards", name, MOST_CARDS);
    for (size_t i = 0; ok && i < text.lines.count; i++)
        ok = append_line(cards, text.lines.items[i], format, error) ||
             error_prefix(error, "%s:%zu: ", name, first_line + i);
    text_free(&text);
    return ok;
}

/* Editors and transfer programs add a line end or a Ctrl-Z even to a binary file. */
static bool is_stray_ending(const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        if (bytes[i] != '\r' && bytes[i] != '\n' && bytes[i] != 0x1A)
            return false;
    return true;
}

static bool decode_binary(Buffer *cards, const char *name, const uint8_t *bytes, size_t size,
                          DeckFormat format, Error *error)
{
    size_t rest = size % CARD_COLUMNS;

    buffer_append(cards, bytes, size - rest);
    if (rest == 0 || (!format.pad && is_stray_ending(bytes + size - rest, rest)))
        return true;
    if (!format.pad)
        return error_set(error,
                         "%s: the last card has only %zu of its %d bytes; "
                         "the option 'autopad' fills it with zeros",
                         name, rest, CARD_COLUMNS);
    memcpy(buffer_extend(cards, CARD_COLUMNS), bytes + size - rest, rest);
    return true;
}

bool deck_decode(Buffer *cards, const char *name, size_t first_line, const uint8_t *bytes,
                 size_t size, DeckFormat format, Error *error)
{
    return format.text ? decode_text(cards, name, first_line, bytes, size, format, error)
                       : decode_binary(cards, name, bytes, size, format, error);
}

static bool settle_format(DeckFormat *format, const char *path, const Buffer *contents,
                          Error *error)
{
    ImageKind kind = image_kind_of(contents->bytes, contents->length);
    bool could_be_cards = format->binary && contents->length % CARD_COLUMNS == 0;

    if ((image_is_tape(kind) || kind == IMAGE_DISK) && !could_be_cards)
        return error_set(error, "%s: this is %s, not a deck of cards", path, image_kind_name(kind));
    format->text |= !format->binary && kind == IMAGE_TEXT_DECK;
    return true;
}

bool deck_read(Buffer *cards, const char *path, DeckFormat format, Error *error)
{
    Buffer contents = {0};
    bool ok = file_read(path, LARGEST_TEXT, &contents, error) &&
              check_not_wrapped(path, contents.bytes, contents.length, error) &&
              settle_format(&format, path, &contents, error) &&
              deck_decode(cards, path, 1, contents.bytes, contents.length, format, error);

    buffer_free(&contents);
    return ok;
}
