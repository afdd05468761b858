#include "media/fieldata.h"

#include <string.h>

#include "media/text.h"

static const char characters[] =
    "@[]#^ ABCDEFGHIJKLMNOPQRSTUVWXYZ)-+<=>&$*(%:?!,\\0123456789';/.\"_";

char fieldata_to_ascii(unsigned code)
{
    return characters[code & 077];
}

int fieldata_code(uint32_t character)
{
    if (character < ' ' || character > '_')
        return -1;
    return (int)(strchr(characters, (int)character) - characters);
}

unsigned fieldata_from_ascii(uint32_t character)
{
    if (character == '}')
        character = '!';
    else if (character == '{' || character < ' ' || character > 0177)
        character = '?';
    else if (character >= 0140)
        character -= 040;
    return (unsigned)fieldata_code(character);
}

uint64_t fieldata_word(const char *text)
{
    uint64_t word = 0;

    for (unsigned i = 0; i < characters_per_word(CODE_FIELDATA); i++)
        word = word << 6 | (*text ? fieldata_from_ascii((uint8_t)*text++) : FIELDATA_BLANK);
    return word;
}

void text_from_words(CharacterCode code, const uint64_t *words, size_t count, Buffer *text)
{
    int width = code == CODE_ASCII ? 9 : 6;

    for (size_t i = 0; i < count; i++)
        for (int shift = 36 - width; shift >= 0; shift -= width) {
            unsigned bits = (unsigned)(words[i] >> shift) & 0177;

            buffer_append_byte(
                text, (uint8_t)(code == CODE_ASCII ? (char)bits : fieldata_to_ascii(bits)));
        }
}

void text_to_words(CharacterCode code, const char *text, WordArray *words)
{
    while (*text) {
        uint64_t word = 0;

        for (unsigned i = 0; i < characters_per_word(code); i++) {
            uint32_t character = *text ? utf8_next(&text) : ' ';

            if (code == CODE_ASCII)
                word = word << 9 | (character <= 0177 ? character : '?');
            else
                word = word << 6 | fieldata_from_ascii(character);
        }
        ARRAY_PUSH(words, word);
    }
}

size_t text_column_without_code(CharacterCode code, const char *text)
{
    for (size_t column = 1; *text; column++) {
        uint32_t character = utf8_next(&text);
        bool is_lost = code == CODE_ASCII
                           ? character > 0177
                           : fieldata_from_ascii(character) == fieldata_from_ascii('?');

        if (is_lost && character != '?')
            return column;
    }
    return 0;
}

void text_as_typed(const char *line, Buffer *typed)
{
    size_t length = typed->length;

    for (size_t column = 0; *line;) {
        uint32_t character = utf8_next(&line);

        do
            utf8_append(typed, character == '\t' ? ' ' : character);
        while (++column % TAB_WIDTH && character == '\t');
        if (character != ' ' && character != '\t')
            length = typed->length;
    }
    buffer_truncate(typed, length);
}
