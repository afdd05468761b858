/* Code pages, most of them EBCDIC: the mapping between a guest's bytes and Unicode. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/buffer.h"
#include "core/error.h"

enum {
    EBCDIC_TAB = 0x05,
    EBCDIC_NEW_LINE = 0x15,
    EBCDIC_LINE_FEED = 0x25,
    EBCDIC_BLANK = 0x40,
};

/* A plain value, which may be copied. */
typedef struct CodePage {
    uint32_t unicode[256]; /* by EBCDIC byte */
    int16_t latin1[256];   /* the EBCDIC byte of each of the first 256 characters, or -1 */
} CodePage;

/* `|` is X'4F' and `¬` is X'5F'. */
void codepage_default(CodePage *page);

/* The codes of the 1100/80. The first goes on as Latin-1. */
void codepage_ascii(CodePage *page);
void codepage_fieldata(CodePage *page);

static inline uint8_t codepage_blank(const CodePage *page)
{
    return (uint8_t)page->latin1[' '];
}

/* A line feed, or EBCDIC's new line. */
static inline bool codepage_ends_line(const CodePage *page, uint8_t byte)
{
    return page->unicode[byte] == '\n' || page->unicode[byte] == 0x85;
}

/* Takes "default" and the names of Hercules' CODEPAGE statement, such as "819/037". */
bool codepage_by_name(CodePage *page, const char *name, Error *error);

/* False if the page has no such character. */
bool codepage_encode(const CodePage *page, uint32_t character, uint8_t *ebcdic);

/* Appends a line of UTF-8 with its tabs expanded. The error begins with the column. */
bool codepage_encode_line(const CodePage *page, const char *line, Buffer *ebcdic, Error *error);

/* Appends UTF-8, with a blank for each byte that has no graphic. */
void codepage_print(const CodePage *page, const uint8_t *ebcdic, size_t count, Buffer *text);

/* The length without the blanks and control codes at the end. */
size_t codepage_trimmed_length(const CodePage *page, const uint8_t *ebcdic, size_t count);
