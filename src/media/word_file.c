#include "media/word_file.h"

#include <stdlib.h>
#include <string.h>

/* A line is a control word, twelve words, and two letters that count the lines. */
enum {
    WORD_COLUMNS = 6,
    LINE_WORDS = 12,
    COUNT_COLUMN = 3,
    SEQUENCE_COLUMN = WORD_COLUMNS * (1 + LINE_WORDS),
    LINES_OF_PREAMBLE = 50, /* the most that may stand before the data, such as a mail header */
    SAMPLE_SIZE = 1 << 14,
};

static bool starts_with(const char *line, const char *prefix)
{
    return strncmp(line, prefix, strlen(prefix)) == 0;
}

static bool is_data(const char *line)
{
    return starts_with(line, ")@@");
}

static bool find_data(const Text *text, size_t *first)
{
    for (*first = 0; *first < MIN(text->lines.count, LINES_OF_PREAMBLE); ++*first)
        if (is_data(text->lines.items[*first]))
            return *first == 0 || starts_with(text->lines.items[*first - 1], "@ELT") ||
                   strlen(text->lines.items[*first]) >= CARD_COLUMNS;
    return false;
}

bool word_file_recognise(const uint8_t *bytes, size_t size)
{
    Text text;
    Error error;
    size_t first;

    if (!text_decode(&text, "", bytes, MIN(size, SAMPLE_SIZE), &error))
        return false;

    bool found = find_data(&text, &first);

    text_free(&text);
    return found;
}

static void sequence_letters(size_t number, char letters[3])
{
    letters[0] = (char)('A' + number / 26 % 26);
    letters[1] = (char)('A' + number % 26);
    letters[2] = '\0';
}

static bool decode_words(const char *line, int count, WordArray *words, Error *error)
{
    uint64_t word = 0;

    for (int column = WORD_COLUMNS; column < WORD_COLUMNS * (1 + count); column++) {
        int code = fieldata_code((uint8_t)line[column]);

        if (code < 0)
            return error_set(error, "column %d holds no Fieldata character", column + 1);
        word = word << 6 | (unsigned)code;
        if (column % WORD_COLUMNS == WORD_COLUMNS - 1) {
            ARRAY_PUSH(words, word);
            word = 0;
        }
    }
    return true;
}

static bool decode_line(const char *line, size_t number, WordArray *words, Error *error)
{
    char letters[3];

    if (!is_data(line))
        return error_set(error, "this is not a line of data");
    if (strlen(line) < CARD_COLUMNS)
        return error_set(error, "the line is cut short");
    sequence_letters(number, letters);
    if (!starts_with(line + SEQUENCE_COLUMN, letters))
        return error_set(error, "lines are lost or out of order: this is %.2s, and %s was due",
                         line + SEQUENCE_COLUMN, letters);

    int count = fieldata_code((uint8_t)line[COUNT_COLUMN]);

    if (count < 0 || count > LINE_WORDS)
        return error_set(error, "the line's count of words is not from 0 to %d", LINE_WORDS);
    return decode_words(line, count, words, error);
}

bool word_file_decode(WordFile *file, const char *name, const Text *text)
{
    size_t at;

    *file = (WordFile){0};
    if (!find_data(text, &at))
        return false;
    for (size_t number = 0; at < text->lines.count; at++) {
        const char *line = text->lines.items[at];

        if (starts_with(line, "@EOF"))
            break;
        if (starts_with(line, "@ELT")) {
            error_set(&file->warning,
                      "%s:%zu: the data breaks off at sector %zu and begins again; the later copy "
                      "is used",
                      name, at + 1, file->words.count / SECTOR_WORDS);
            number = file->words.count = 0;
            continue;
        }
        if (!line[strspn(line, " \t")])
            continue;
        if (!decode_line(line, number++, &file->words, &file->damage)) {
            error_prefix(&file->damage, "%s:%zu: ", name, at + 1);
            break;
        }
    }
    return true;
}

bool word_file_read(WordFile *file, const char *path, Error *error)
{
    Text text;

    *file = (WordFile){0};
    if (!text_read(&text, path, error))
        return false;

    bool ok = word_file_decode(file, path, &text) ||
              error_set(error, "%s: not an EXEC 8 file: no line of data follows an @ELT", path);

    text_free(&text);
    return ok;
}

void word_file_free(WordFile *file)
{
    free(file->words.items);
    *file = (WordFile){0};
}

void word_file_encode(const char *name, const uint64_t *words, size_t count, Buffer *text)
{
    buffer_printf(text, "@ELT,OI TPF$.%s\r\n", name);
    for (size_t at = 0; at < count || at == 0; at += LINE_WORDS) {
        size_t here = MIN(count - at, LINE_WORDS);
        char letters[3];

        sequence_letters(at / LINE_WORDS, letters);
        buffer_printf(text, ")@@%c@@", fieldata_to_ascii((unsigned)here));
        if (here)
            text_from_words(CODE_FIELDATA, words + at, here, text);
        buffer_printf(text, "%*s%s\r\n", (int)(LINE_WORDS - here) * WORD_COLUMNS, "", letters);
    }
    buffer_printf(text, "@EOF\r\n");
}
