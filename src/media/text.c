#include "media/text.h"

#include <stdlib.h>
#include <string.h>

#include "media/codepage.h"
#include "media/file.h"
#include "media/wrapper.h"

enum {
    BYTE_ORDER_MARK = 0xFEFF,
    CONTROL_Z = 0x1A,
    NEXT_LINE = 0x85,
    LAST_CHARACTER = 0x10FFFF,
    MOST_LINES = 16 << 20,
    SEQUENCE_COLUMNS = 8,
    FEWEST_SEQUENCE_DIGITS = 3,
    SURELY_NOT_A_LINE = 1 << 20, /* bytes */
};

/* Where Windows-1252 differs from Latin-1: X'80' to X'9F'. */
static const uint16_t windows_1252[32] = {
    0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178,
};

static bool is_scalar_value(uint32_t character)
{
    return character <= LAST_CHARACTER && (character < 0xD800 || character > 0xDFFF);
}

/* Returns the length of the sequence, or 0 if it is malformed. It reads nothing after a NUL. */
static size_t utf8_decode(const uint8_t *bytes, size_t size, uint32_t *character)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};

    *character = bytes[0];
    if (bytes[0] < 0x80)
        return 1;

    size_t length = 2U + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);

    if (bytes[0] < 0xC0 || bytes[0] > 0xF7 || length > size)
        return 0;
    *character &= 0x7FU >> length;
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
        *character = *character << 6 | (bytes[i] & 0x3F);
    }
    return *character >= least[length] && is_scalar_value(*character) ? length : 0;
}

uint32_t utf8_next(const char **cursor)
{
    uint32_t character;
    size_t length = utf8_decode((const uint8_t *)*cursor, 4, &character);

    *cursor += MAX(length, 1);
    return length ? character : REPLACEMENT_CHARACTER;
}

void utf8_append(Buffer *text, uint32_t character)
{
    if (character < 0x80) {
        buffer_append_byte(text, (uint8_t)character);
        return;
    }

    size_t length = 2U + (character >= 0x800) + (character >= 0x10000);
    uint8_t *bytes = buffer_extend(text, length);

    for (size_t i = length - 1; i > 0; i--, character >>= 6)
        bytes[i] = (uint8_t)(0x80 | (character & 0x3F));
    bytes[0] = (uint8_t)(0xF00U >> length | character);
}

/* ---- Telling the encoding ---- */

typedef struct Decoder {
    const uint8_t *next;
    size_t left;
    TextEncoding encoding;
    CodePage page;
} Decoder;

static uint32_t take_unit(Decoder *decoder, size_t size, bool big_endian)
{
    uint32_t unit = 0;

    if (decoder->left < size) { /* such as a one-byte Ctrl-Z behind UTF-16 */
        decoder->left = 0;
        return *decoder->next == CONTROL_Z ? CONTROL_Z : REPLACEMENT_CHARACTER;
    }
    for (size_t i = 0; i < size; i++)
        unit = unit << 8 | decoder->next[big_endian ? i : size - 1 - i];
    decoder->next += size;
    decoder->left -= size;
    return unit;
}

static uint32_t take_utf16(Decoder *decoder, bool big_endian)
{
    uint32_t high = take_unit(decoder, 2, big_endian);

    if (high >> 10 != 0xD800 >> 10 || decoder->left < 2)
        return high;

    uint32_t low = take_unit(decoder, 2, big_endian);

    return low >> 10 == 0xDC00 >> 10 ? 0x10000 + ((high & 0x3FF) << 10 | (low & 0x3FF)) : high;
}

static uint32_t take_utf8(Decoder *decoder)
{
    uint32_t character;
    size_t length = utf8_decode(decoder->next, decoder->left, &character);

    if (length == 0) {
        character = take_unit(decoder, 1, true);
        return character < 0xA0 ? windows_1252[character - 0x80] : character;
    }
    decoder->next += length;
    decoder->left -= length;
    return character;
}

static uint32_t take_character(Decoder *decoder)
{
    uint32_t character;

    switch (decoder->encoding) {
    case TEXT_UTF16_LE:
    case TEXT_UTF16_BE:
        character = take_utf16(decoder, decoder->encoding == TEXT_UTF16_BE);
        break;
    case TEXT_UTF32_LE:
    case TEXT_UTF32_BE:
        character = take_unit(decoder, 4, decoder->encoding == TEXT_UTF32_BE);
        break;
    case TEXT_EBCDIC_LINES:
    case TEXT_EBCDIC_CARDS:
        character = decoder->page.unicode[take_unit(decoder, 1, true)];
        return character == NEXT_LINE ? '\n' : character;
    default:
        return take_utf8(decoder);
    }
    return is_scalar_value(character) ? character : REPLACEMENT_CHARACTER;
}

static bool is_padding(uint32_t character)
{
    return character == CONTROL_Z || character == '\0';
}

static bool is_stray_control(uint32_t character)
{
    return character < ' ' && (character < '\t' || character > '\r');
}

/*
 * Text may have a few odd control codes, and any padding at its end. NULs before that are a strong
 * sign of binary data, so text that has them must come in lines and be nearly all ASCII.
 */
static bool reads_as_text(const uint8_t *bytes, size_t size, TextEncoding encoding, bool marked)
{
    Decoder decoder = {.next = bytes, .left = size, .encoding = encoding};
    bool may_be_chance = encoding != TEXT_UTF8 && !marked;
    size_t characters = 0;
    size_t strays = 0;
    size_t beyond_ascii = 0;
    size_t nuls = 0;
    size_t inner_nuls = 0;
    bool has_lines = false;

    while (decoder.left) {
        uint32_t character = take_character(&decoder);

        nuls += character == '\0';
        if (is_padding(character))
            continue;
        inner_nuls = nuls;
        characters++;
        strays += is_stray_control(character) || (may_be_chance && character > 0xFF);
        beyond_ascii += character > '~';
        has_lines |= character == '\n' || character == '\r';
    }
    if (inner_nuls)
        return has_lines && inner_nuls + strays + beyond_ascii <= characters / 16;
    return characters ? strays <= characters / 16 : !nuls;
}

typedef struct EbcdicCensus {
    size_t blanks;
    size_t letters_and_digits;
    size_t signs; /* which in ASCII are the letters */
    size_t line_ends;
    size_t controls; /* which in ASCII are the blank, the newline and the digits */
    size_t nuls;
    size_t ascii_line_ends;
} EbcdicCensus;

static EbcdicCensus take_census(const uint8_t *bytes, size_t size)
{
    EbcdicCensus census = {0};

    for (size_t i = 0; i < size; i++) {
        bool ends_line = bytes[i] == EBCDIC_NEW_LINE || bytes[i] == EBCDIC_LINE_FEED;

        census.blanks += bytes[i] == EBCDIC_BLANK;
        census.letters_and_digits += bytes[i] > 0x80;
        census.signs += bytes[i] > EBCDIC_BLANK && bytes[i] <= 0x80;
        census.line_ends += ends_line;
        census.controls += bytes[i] && bytes[i] < EBCDIC_BLANK && !ends_line && bytes[i] != '\r' &&
                           bytes[i] != EBCDIC_TAB;
        census.nuls += bytes[i] == 0;
        census.ascii_line_ends += bytes[i] == '\n' || bytes[i] == '\r';
    }
    return census;
}

/* EBCDIC's blank is ASCII's '@', of which lines of wrapped Fieldata are full. */
static bool is_ebcdic(EbcdicCensus census, size_t size)
{
    return census.blanks + census.letters_and_digits > census.signs + census.controls &&
           census.controls * 16 <= census.blanks &&
           (census.letters_and_digits * 2 >= census.ascii_line_ends) &&
           (census.blanks || census.line_ends || size % CARD_COLUMNS == 0);
}

/* Cards may hold the odd byte that would end a line, but lines are seldom two cards long. */
static TextEncoding ebcdic_layout(EbcdicCensus census, size_t size)
{
    if (census.nuls)
        return TEXT_NONE;
    if (census.line_ends == 0 ||
        (size % CARD_COLUMNS == 0 && census.line_ends * 2 * CARD_COLUMNS < size))
        return TEXT_EBCDIC_CARDS;
    return TEXT_EBCDIC_LINES;
}

TextEncoding text_encoding(const uint8_t *bytes, size_t size)
{
    static const TextEncoding candidates[] = {TEXT_UTF32_LE, TEXT_UTF32_BE, TEXT_UTF16_LE,
                                              TEXT_UTF16_BE, TEXT_UTF8};

    if (size == 0)
        return TEXT_UTF8;
    for (size_t i = 0; i < COUNT_OF(candidates); i++) {
        Decoder decoder = {.next = bytes, .left = size, .encoding = candidates[i]};

        if (take_character(&decoder) == BYTE_ORDER_MARK)
            return reads_as_text(bytes, size, candidates[i], true) ? candidates[i] : TEXT_NONE;
    }

    EbcdicCensus census = take_census(bytes, size);

    if (is_ebcdic(census, size))
        return ebcdic_layout(census, size);
    for (size_t i = COUNT_OF(candidates); i-- > 0;)
        if (reads_as_text(bytes, size, candidates[i], false))
            return candidates[i];
    return TEXT_NONE;
}

/* ---- Making lines ---- */

/* Card images that were copied from a mainframe as text have no line ends. */
static bool is_ascii_card_images(const uint8_t *bytes, size_t size)
{
    if (size % CARD_COLUMNS != 0)
        return false;
    for (size_t i = 0; i < size; i++) {
        bool is_last_column = i % CARD_COLUMNS == CARD_COLUMNS - 1;

        if (bytes[i] < ' ' || bytes[i] > '~' ||
            (is_last_column && !strchr(" 0123456789", bytes[i])))
            return false;
    }
    return true;
}

/* Leaves the lines in `storage`, each followed by a NUL. Returns how many there are. */
static size_t decode_lines(Decoder *decoder, size_t fixed_length, Buffer *storage)
{
    size_t lines = 0;
    size_t column = 0;
    size_t nuls = 0; /* which are only padding if nothing follows them on their line */
    uint32_t previous = 0;

    while (decoder->left) {
        uint32_t character = take_character(decoder);
        bool ends_line = character == '\r' || (character == '\n' && previous != '\r');

        previous = character;
        nuls = ends_line ? 0 : nuls + (character == '\0');
        /* Files that were joined together have byte-order marks and Ctrl-Z in the middle. */
        if (!ends_line && character != '\n' && character != BYTE_ORDER_MARK &&
            !is_padding(character)) {
            for (; nuls; nuls--, column++)
                utf8_append(storage, SYMBOL_FOR_NUL);
            utf8_append(storage, character);
            column++;
        }
        if (ends_line || column == fixed_length || (column && !decoder->left)) {
            buffer_append_byte(storage, '\0');
            column = 0;
            lines++;
        }
    }
    return lines;
}

size_t text_whole_lines(const uint8_t *bytes, size_t size, TextEncoding encoding)
{
    Decoder decoder = {.next = bytes, .left = size, .encoding = encoding};
    size_t cards = size - size % CARD_COLUMNS;
    size_t whole = 0;
    size_t after_return = 0;

    if (encoding == TEXT_EBCDIC_CARDS)
        return cards;

    const uint8_t *newline = encoding == TEXT_UTF8 && size ? memrchr(bytes, '\n', size) : NULL;

    if (newline)
        return (size_t)(newline + 1 - bytes);
    codepage_default(&decoder.page);
    while (decoder.left) {
        uint32_t character = take_character(&decoder);

        /* A carriage return ends a line by itself only if something else has come after it. */
        if (after_return && decoder.left)
            whole = after_return;
        if (character == '\n')
            whole = size - decoder.left;
        after_return = character == '\r' ? size - decoder.left : 0;
    }
    return !whole && size >= SURELY_NOT_A_LINE && is_ascii_card_images(bytes, cards) ? cards
                                                                                     : whole;
}

bool text_decode(Text *text, const char *name, const uint8_t *bytes, size_t size, Error *error)
{
    return text_decode_as(text, name, bytes, size, text_encoding(bytes, size), error);
}

bool text_decode_as(Text *text, const char *name, const uint8_t *bytes, size_t size,
                    TextEncoding encoding, Error *error)
{
    Decoder decoder = {.next = bytes, .left = size, .encoding = encoding};

    *text = (Text){0};
    if (!check_not_wrapped(name, bytes, size, error))
        return false;
    if (decoder.encoding == TEXT_NONE)
        return error_set(error, "%s: this is a binary file, not text", name);
    codepage_default(&decoder.page);

    bool is_cards = decoder.encoding == TEXT_EBCDIC_CARDS || is_ascii_card_images(bytes, size);
    size_t lines = decode_lines(&decoder, is_cards ? CARD_COLUMNS : SIZE_MAX, &text->storage);

    if (lines > MOST_LINES) {
        text_free(text);
        return error_set(error, "%s: more than the limit of %d lines", name, MOST_LINES);
    }
    for (char *line = (char *)text->storage.bytes; lines--; line += strlen(line) + 1)
        ARRAY_PUSH(&text->lines, line);
    return true;
}

bool text_read(Text *text, const char *path, Error *error)
{
    Buffer contents = {0};

    *text = (Text){0};

    bool ok = file_read(path, LARGEST_TEXT, &contents, error) &&
              text_decode(text, path, contents.bytes, contents.length, error);

    buffer_free(&contents);
    return ok;
}

/* The length of what comes before a sequence number that stands apart, or 0 if there is none. */
static size_t before_sequence_number(const char *line)
{
    const char *at = line;

    for (size_t column = 0; *at && column < CARD_COLUMNS - SEQUENCE_COLUMNS; column++)
        if (utf8_next(&at) == '\t')
            column |= TAB_WIDTH - 1;

    bool is_number = strlen(at) == SEQUENCE_COLUMNS && strchr(" \t", at[-1]) &&
                     strspn(at + SEQUENCE_COLUMNS - FEWEST_SEQUENCE_DIGITS, "0123456789") ==
                         FEWEST_SEQUENCE_DIGITS &&
                     strspn(at, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789 ") == SEQUENCE_COLUMNS;

    return is_number ? (size_t)(at - line) : 0;
}

void text_drop_sequence_numbers(Text *text)
{
    size_t numbered = 0;
    size_t filled = 0;

    for (size_t i = 0; i < text->lines.count; i++) {
        const char *line = text->lines.items[i];

        numbered += before_sequence_number(line) != 0;
        filled += line[strspn(line, " \t")] != '\0';
    }
    /* One line alone may well end in a number by chance. */
    if (numbered < 2 || numbered * 2 <= filled)
        return;
    for (size_t i = 0; i < text->lines.count; i++) {
        size_t length = before_sequence_number(text->lines.items[i]);

        if (length)
            text->lines.items[i][length] = '\0';
    }
}

void text_free(Text *text)
{
    free((void *)text->lines.items);
    buffer_free(&text->storage);
    *text = (Text){0};
}
