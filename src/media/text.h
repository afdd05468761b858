/*
 * The one reader for text that people write: source, decks, configuration files and scripts.
 * However a file was saved (CRLF, no last newline, a final Ctrl-Z, a byte-order mark, UTF-16,
 * Windows-1252, EBCDIC card images), its lines come out as valid UTF-8. A NUL within a line comes
 * out as SYMBOL_FOR_NUL, which keeps its column and is X'00' in every code page.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/buffer.h"
#include "core/error.h"
#include "core/memory.h"

enum {
    CARD_COLUMNS = 80,
    TAB_WIDTH = 8,
    SYMBOL_FOR_NUL = 0x2400,
    REPLACEMENT_CHARACTER = 0xFFFD,
    LARGEST_TEXT = 256 << 20, /* bytes */
};

typedef enum TextEncoding {
    TEXT_NONE, /* binary */
    TEXT_UTF8, /* with Windows-1252 for any byte that is not */
    TEXT_UTF16_LE,
    TEXT_UTF16_BE,
    TEXT_UTF32_LE,
    TEXT_UTF32_BE,
    TEXT_EBCDIC_LINES,
    TEXT_EBCDIC_CARDS,
} TextEncoding;

typedef struct Text {
    ARRAY(char *) lines; /* without their ends; tabs and trailing blanks are kept */
    Buffer storage;
} Text;

TextEncoding text_encoding(const uint8_t *bytes, size_t size);

/* Errors begin with the file's name. After one, there is nothing to free. */
bool text_read(Text *text, const char *path, Error *error);
bool text_decode(Text *text, const char *name, const uint8_t *bytes, size_t size, Error *error);
void text_free(Text *text);

/* For free-form text. If most lines have a number in columns 73 to 80, cuts it off those. */
void text_drop_sequence_numbers(Text *text);

/* For a stream, which comes in pieces: the size of the lines that are complete, and their text. */
size_t text_whole_lines(const uint8_t *bytes, size_t size, TextEncoding encoding);
bool text_decode_as(Text *text, const char *name, const uint8_t *bytes, size_t size,
                    TextEncoding encoding, Error *error);

/* Returns the character at *cursor and steps over it; U+FFFD for a malformed byte. */
uint32_t utf8_next(const char **cursor);
void utf8_append(Buffer *text, uint32_t character);
