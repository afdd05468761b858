#include "media/codepage.h"

#include <iconv.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "core/bytes.h"
#include "media/fieldata.h"
#include "media/text.h"

/*
 * Page 037 with the square brackets at X'AD' and X'BD', where the TN print train and Hercules'
 * default page have them.
 */
static const uint8_t default_page[256] = {
    0x00, 0x01, 0x02, 0x03, 0x9C, 0x09, 0x86, 0x7F, 0x97, 0x8D, 0x8E, 0x0B, 0x0C, 0x0D, 0x0E, 0x0F,
    0x10, 0x11, 0x12, 0x13, 0x9D, 0x85, 0x08, 0x87, 0x18, 0x19, 0x92, 0x8F, 0x1C, 0x1D, 0x1E, 0x1F,
    0x80, 0x81, 0x82, 0x83, 0x84, 0x0A, 0x17, 0x1B, 0x88, 0x89, 0x8A, 0x8B, 0x8C, 0x05, 0x06, 0x07,
    0x90, 0x91, 0x16, 0x93, 0x94, 0x95, 0x96, 0x04, 0x98, 0x99, 0x9A, 0x9B, 0x14, 0x15, 0x9E, 0x1A,
    0x20, 0xA0, 0xE2, 0xE4, 0xE0, 0xE1, 0xE3, 0xE5, 0xE7, 0xF1, 0xA2, 0x2E, 0x3C, 0x28, 0x2B, 0x7C,
    0x26, 0xE9, 0xEA, 0xEB, 0xE8, 0xED, 0xEE, 0xEF, 0xEC, 0xDF, 0x21, 0x24, 0x2A, 0x29, 0x3B, 0xAC,
    0x2D, 0x2F, 0xC2, 0xC4, 0xC0, 0xC1, 0xC3, 0xC5, 0xC7, 0xD1, 0xA6, 0x2C, 0x25, 0x5F, 0x3E, 0x3F,
    0xF8, 0xC9, 0xCA, 0xCB, 0xC8, 0xCD, 0xCE, 0xCF, 0xCC, 0x60, 0x3A, 0x23, 0x40, 0x27, 0x3D, 0x22,
    0xD8, 0x61, 0x62, 0x63, 0x64, 0x65, 0x66, 0x67, 0x68, 0x69, 0xAB, 0xBB, 0xF0, 0xFD, 0xFE, 0xB1,
    0xB0, 0x6A, 0x6B, 0x6C, 0x6D, 0x6E, 0x6F, 0x70, 0x71, 0x72, 0xAA, 0xBA, 0xE6, 0xB8, 0xC6, 0xA4,
    0xB5, 0x7E, 0x73, 0x74, 0x75, 0x76, 0x77, 0x78, 0x79, 0x7A, 0xA1, 0xBF, 0xD0, 0x5B, 0xDE, 0xAE,
    0x5E, 0xA3, 0xA5, 0xB7, 0xA9, 0xA7, 0xB6, 0xBC, 0xBD, 0xBE, 0xDD, 0xA8, 0xAF, 0x5D, 0xB4, 0xD7,
    0x7B, 0x41, 0x42, 0x43, 0x44, 0x45, 0x46, 0x47, 0x48, 0x49, 0xAD, 0xF4, 0xF6, 0xF2, 0xF3, 0xF5,
    0x7D, 0x4A, 0x4B, 0x4C, 0x4D, 0x4E, 0x4F, 0x50, 0x51, 0x52, 0xB9, 0xFB, 0xFC, 0xF9, 0xFA, 0xFF,
    0x5C, 0xF7, 0x53, 0x54, 0x55, 0x56, 0x57, 0x58, 0x59, 0x5A, 0xB2, 0xD4, 0xD6, 0xD2, 0xD3, 0xD5,
    0x30, 0x31, 0x32, 0x33, 0x34, 0x35, 0x36, 0x37, 0x38, 0x39, 0xB3, 0xDB, 0xDC, 0xD9, 0xDA, 0x9F,
};

static void index_latin1(CodePage *page)
{
    for (size_t character = 0; character < 256; character++)
        page->latin1[character] = -1;
    for (int16_t byte = 255; byte >= 0; byte--)
        if (page->unicode[byte] < 256)
            page->latin1[page->unicode[byte]] = byte;
}

void codepage_default(CodePage *page)
{
    for (size_t byte = 0; byte < 256; byte++)
        page->unicode[byte] = default_page[byte];
    index_latin1(page);
}

void codepage_ascii(CodePage *page)
{
    for (uint32_t byte = 0; byte < 256; byte++)
        page->unicode[byte] = byte;
    index_latin1(page);
}

/* Only six bits count. The code has no new line, so that gets a byte which six bits cannot hold. */
void codepage_fieldata(CodePage *page)
{
    for (uint32_t byte = 0; byte < 256; byte++)
        page->unicode[byte] = byte < 255 ? (uint32_t)fieldata_to_ascii(byte) : '\n';
    index_latin1(page);
    for (uint32_t letter = 'a'; letter <= 'z'; letter++)
        page->latin1[letter] = (int16_t)fieldata_from_ascii(letter);
}

static uint32_t convert_byte(iconv_t converter, uint8_t byte)
{
    uint8_t character[4];
    char *from = (char *)&byte;
    char *to = (char *)character;
    size_t from_left = 1;
    size_t to_left = sizeof character;

    iconv(converter, &from, &from_left, &to, &to_left);
    return to_left == 0 ? load_le32(character) : REPLACEMENT_CHARACTER;
}

static bool load_from_iconv(CodePage *page, const char *number)
{
    char name[32];
    CodePage loaded;

    snprintf(name, sizeof name, "IBM%s%s", strlen(number) == 2 ? "0" : "", number);
    iconv_t converter = iconv_open("UTF-32LE", name);

    if ((intptr_t)converter == -1)
        return false;
    for (size_t byte = 0; byte < 256; byte++)
        loaded.unicode[byte] = convert_byte(converter, (uint8_t)byte);
    iconv_close(converter);
    if (loaded.unicode[EBCDIC_BLANK] != ' ') /* IBM numbered its ASCII pages too */
        return false;
    index_latin1(&loaded);
    *page = loaded;
    return true;
}

/* The host's half of a name has no effect, because the text reader finds a file's encoding. */
bool codepage_by_name(CodePage *page, const char *name, Error *error)
{
    const char *slash = strchr(name, '/');
    const char *guest = slash ? slash + 1 : name;

    if (strcasecmp(name, "default") == 0 || strcasecmp(guest, "037v2") == 0) {
        codepage_default(page);
        return true;
    }
    if (guest[strspn(guest, "0123456789")] == '\0' && load_from_iconv(page, guest))
        return true;
    return error_set(error, "unknown code page '%s'; try default, 819/037, 819/500 or 819/1047",
                     name);
}

bool codepage_encode(const CodePage *page, uint32_t character, uint8_t *ebcdic)
{
    if (character == SYMBOL_FOR_NUL)
        character = 0;
    if (character < 256) {
        *ebcdic = (uint8_t)page->latin1[character];
        return page->latin1[character] >= 0;
    }
    for (size_t byte = 0; byte < 256 && character != REPLACEMENT_CHARACTER; byte++) {
        if (page->unicode[byte] == character) {
            *ebcdic = (uint8_t)byte;
            return true;
        }
    }
    return false;
}

bool codepage_encode_line(const CodePage *page, const char *line, Buffer *ebcdic, Error *error)
{
    size_t start = ebcdic->length;

    while (*line) {
        const char *spelling = line;
        uint32_t character = utf8_next(&line);
        size_t column = ebcdic->length - start;
        uint8_t byte;

        if (character == '\t') {
            size_t blanks = TAB_WIDTH - column % TAB_WIDTH;

            memset(buffer_extend(ebcdic, blanks), codepage_blank(page), blanks);
        } else if (codepage_encode(page, character, &byte)) {
            buffer_append_byte(ebcdic, byte);
        } else {
            return error_set(error, "column %zu: the code page has no '%.*s' (U+%04X)", column + 1,
                             (int)(line - spelling), spelling, character);
        }
    }
    return true;
}

static bool is_graphic(uint32_t character)
{
    return character > 0xA0 ? character != REPLACEMENT_CHARACTER
                            : character > ' ' && character < 0x7F;
}

void codepage_print(const CodePage *page, const uint8_t *ebcdic, size_t count, Buffer *text)
{
    for (size_t i = 0; i < count; i++) {
        uint32_t character = page->unicode[ebcdic[i]];

        utf8_append(text, is_graphic(character) ? character : ' ');
    }
}

size_t codepage_trimmed_length(const CodePage *page, const uint8_t *ebcdic, size_t count)
{
    while (count && !is_graphic(page->unicode[ebcdic[count - 1]]))
        count--;
    return count;
}
