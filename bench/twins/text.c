/* The text is EBCDIC, since its order and its codes go into the checksum. */
#include "twin.h"

enum {
    LINES = 200,
    WIDTH = 80,
    KEY = 12,
    BLANK = 0x40,
    WORDS = 32,
    KEYWORDS = 15
};

typedef struct Word {
    uint8_t text[KEY];
    uint32_t number; /* its length, or how often it has been found */
} Word;

typedef struct Reader {
    Word keywords[KEYWORDS];
    uint8_t upper[256];
    uint8_t previous[WIDTH];
    uint8_t others[KEY];
    uint32_t sum;
} Reader;

static uint8_t ebcdic(char character)
{
    int letter = (character | 0x20) - 'a';

    if (letter < 0 || letter > 25)
        return (uint8_t) "\x6B\x4B\x5E\x4D\x5D"[strcspn(",.;()", (char[]){character, 0})];
    return (uint8_t)((character < 'a' ? 0xC1 : 0x81) + letter + 7 * (letter > 8) +
                     8 * (letter > 17));
}

static void split(Word *words, const char *list, bool keeps_lengths)
{
    for (; *list; list++, words++) {
        uint32_t length = 0;

        memset(words->text, BLANK, KEY);
        while (*list != ' ')
            words->text[length++] = ebcdic(*list++);
        words->number = keeps_lengths ? length : 0;
    }
}

static void look_up(Reader *reader, const uint8_t *key)
{
    Word *entry = reader->keywords + 7;

    for (int step = 4, probes = 4; probes; step /= 2, probes--) {
        int order = memcmp(key, entry->text, KEY);

        if (order == 0) {
            reader->sum += ++entry->number;
            return;
        }
        entry += order > 0 ? step : -step;
    }
    for (int i = 0; i < KEY; i++)
        reader->others[i] ^= key[i];
}

static void read_line(Reader *reader, uint8_t *line)
{
    for (int i = 0; i < WIDTH; i++)
        line[i] = reader->upper[line[i]];
    reader->sum += memcmp(line, reader->previous, 20) >= 0;
    memcpy(reader->previous, line, WIDTH);
    for (int at = 0; at < WIDTH; at++) {
        uint8_t key[KEY];

        if (line[at] < 0xC1)
            continue;
        memset(key, BLANK, KEY);
        for (int length = 0; at < WIDTH && line[at] >= 0xC1; length++)
            key[length] = line[at++];
        look_up(reader, key);
    }
    reader->sum = (reader->sum + word_at(reader->others)) * 33;
}

static void compose(uint8_t *line, const Word *words, uint32_t *seed)
{
    memset(line, BLANK, WIDTH);
    for (uint32_t at = 0; at < 68;) {
        const Word *word = &words[draw(seed) >> 27];

        memcpy(line + at, word->text, word->number);
        at += word->number + 1;
    }
}

int main(void)
{
    uint8_t page[LINES][WIDTH];
    Word words[WORDS] = {0};
    Reader reader = {0};
    uint32_t seed = 27182;

    split(words,
          "the The of and to in is a address channel device, instruction operand program. "
          "register Storage word byte field condition code; when result not (first) bit control "
          "unit by protection are or ",
          true);
    split(reader.keywords,
          "ADDRESS AND CHANNEL DEVICE IN INSTRUCTION IS OF OPERAND PROGRAM REGISTER STORAGE THE "
          "TO WORD ",
          false);
    for (int code = 0; code < 256; code++)
        reader.upper[code] = (uint8_t)(code > 0x80 ? code | 0x40 : code);
    memset(reader.previous, BLANK, WIDTH);
    for (int round = 0; round < 1200; round++) {
        for (int line = 0; line < LINES; line++)
            compose(page[line], words, &seed);
        for (int line = 0; line < LINES; line++)
            read_line(&reader, page[line]);
    }
    return finish(reader.sum);
}
