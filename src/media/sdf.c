#include "media/sdf.h"

#include "media/fields.h"

/* An image with bit 35 set is no line; its S1 is one of these, and S2 its length. */
enum {
    SDF_CODE_SWITCH = 042,
    SDF_LABEL = 050,
    SDF_CONTINUATION = 051,
    SDF_END_OF_FILE = 077,
    LONGEST_IMAGE = 03777,
};

static bool is_control(uint64_t word)
{
    return bit_of(word, 35);
}

static uint32_t image_length(uint64_t word)
{
    return is_control(word) ? sixth_of(word, 2) : third_of(word, 1);
}

/* A label's type is also Fieldata's star, with which a program file begins. */
bool sdf_recognise(const uint64_t *words, size_t count)
{
    return count > 0 && sixth_of(words[0], 1) == SDF_LABEL && sixth_of(words[0], 2) != SDF_LABEL;
}

static bool take_image(SdfCursor *cursor, const uint64_t *words, Buffer *line)
{
    uint32_t length = image_length(words[cursor->at++]);

    if (length > cursor->end - cursor->at) {
        cursor->at = cursor->end;
        return false;
    }
    if (line)
        text_from_words((CharacterCode)cursor->code, words + cursor->at, length, line);
    cursor->at += length;
    return true;
}

static SdfResult take_line(SdfCursor *cursor, const uint64_t *words, Buffer *line)
{
    size_t start = line->length;

    do {
        if (!take_image(cursor, words, line))
            return SDF_CUT_SHORT;
    } while (cursor->at < cursor->end && sixth_of(words[cursor->at], 1) == SDF_CONTINUATION);

    size_t length = line->length;

    while (length > start && (line->bytes[length - 1] == ' ' || line->bytes[length - 1] == '\0'))
        length--;
    buffer_truncate(line, length);
    for (size_t i = start; i < length; i++)
        if (line->bytes[i] == '\0' || line->bytes[i] == '\n' || line->bytes[i] == '\r')
            line->bytes[i] = ' ';
    return SDF_LINE;
}

SdfResult sdf_next(SdfCursor *cursor, const uint64_t *words, Buffer *line)
{
    while (cursor->at < cursor->end) {
        uint64_t control = words[cursor->at];
        uint32_t type = sixth_of(control, 1);

        if (type == SDF_END_OF_FILE)
            break;
        if (type == SDF_LABEL || type == SDF_CODE_SWITCH)
            cursor->code = sixth_of(control, 6) == CODE_ASCII ? CODE_ASCII : CODE_FIELDATA;
        if (!is_control(control) && !(cursor->has_cycles && sixth_of(control, 4)))
            return take_line(cursor, words, line);
        if (!take_image(cursor, words, NULL))
            return SDF_CUT_SHORT;
    }
    return SDF_END;
}

bool sdf_text(SdfCursor cursor, const uint64_t *words, Buffer *text)
{
    SdfResult result;

    while ((result = sdf_next(&cursor, words, text)) == SDF_LINE)
        buffer_append_byte(text, '\n');
    return result == SDF_END;
}

void sdf_begin(WordArray *file, CharacterCode code)
{
    ARRAY_PUSH(file, with_sixth(with_sixth(code, 1, SDF_LABEL), 2, 1));
    ARRAY_PUSH(file, fieldata_word("*SDFF*"));
}

void sdf_add_line(WordArray *file, CharacterCode code, const char *line)
{
    size_t control = file->count;

    ARRAY_PUSH(file, 0);
    text_to_words(code, *line ? line : " ", file);
    file->count = MIN(file->count, control + 1 + LONGEST_IMAGE);
    file->items[control] = (uint64_t)(file->count - control - 1) << 24;
}

void sdf_switch_code(WordArray *file, CharacterCode code)
{
    ARRAY_PUSH(file, with_sixth(code, 1, SDF_CODE_SWITCH));
}

void sdf_end(WordArray *file)
{
    ARRAY_PUSH(file, with_sixth(0, 1, SDF_END_OF_FILE));
}
