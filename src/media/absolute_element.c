#include "media/absolute_element.h"

#include <stdlib.h>
#include <string.h>

#include "media/fields.h"

#define NEW_FORMAT UINT64_C(0444444444444)

/* Words of the header. */
enum {
    HEADER_MAIN_PAIR = 1, /* in the old format, the I-bank's limits; and then the D-bank's */
    HEADER_UTILITY_PAIR = 2,
    HEADER_START = 4,
    HEADER_FIRST_GROUP = 5,
    HEADER_SEGMENTS = 6, /* their count; in the old format, with the address of their table */
    HEADER_SEGMENT_TABLE = 17,
    HEADER_BANK_TABLE_LENGTH = 25,
    BANK_TABLE = SECTOR_WORDS,
};

/* Bits of the second word of a bank's entry. */
enum {
    BANK_IS_DATA = 34,
    BANK_IS_WRITE_PROTECTED = 33,
};

typedef enum AccessType {
    ACCESS_COPY,
    ACCESS_NOTHING,
    ACCESS_ZERO,
    ACCESS_SKIP,
} AccessType;

enum {
    END_OF_BANK = 0777777,
    SMALL_BLOCK = 0100,
    MOST_PROGRAM_WORDS = 4194304, /* all the storage of an 1100/80 */
};

LoadCursor load_cursor_at(const uint64_t *words, size_t count, uint32_t sector)
{
    size_t group = (size_t)sector * SECTOR_WORDS;

    return (LoadCursor){words, count, group, 0, group + SECTOR_WORDS};
}

LoadResult load_next(LoadCursor *cursor, LoadRun *run)
{
    for (;;) {
        if (cursor->access == SECTOR_WORDS)
            *cursor = load_cursor_at(cursor->words, cursor->count,
                                     (uint32_t)((cursor->text + SECTOR_WORDS - 1) / SECTOR_WORDS));
        if (cursor->group + SECTOR_WORDS > cursor->count)
            return LOAD_CUT_SHORT;

        uint64_t word = cursor->words[cursor->group + cursor->access++];
        AccessType type = (AccessType)(word >> 34);

        if (word == END_OF_BANK)
            return LOAD_END_OF_BANK;
        *run = (LoadRun){half_of(word, 2), half_of(word, 1) & 0177777, NULL};
        if (type == ACCESS_COPY || type == ACCESS_SKIP) {
            if (cursor->text + run->count > cursor->count)
                return LOAD_CUT_SHORT;
            run->text = cursor->words + cursor->text;
            cursor->text += run->count;
        }
        if (run->count && (type == ACCESS_COPY || type == ACCESS_ZERO))
            return LOAD_RUN;
    }
}

static bool add_bank(Absolute *absolute, AbsoluteBank bank, uint32_t size, Error *error)
{
    size_t total = size = (size + BANK_BLOCK - 1) / BANK_BLOCK * BANK_BLOCK;

    for (size_t i = 0; i < absolute->banks.count; i++) {
        if (absolute->banks.items[i].index == bank.index)
            return error_set(error, "it has two banks with the index %#o", bank.index);
        total += absolute->banks.items[i].words.count;
    }
    if (bank.index == 0)
        return error_set(error, "it has a bank with no index");
    if (bank.first + size > BANK_ADDRESSES)
        return error_set(error, "bank %#o reaches beyond the highest address", bank.index);
    if (total > MOST_PROGRAM_WORDS)
        return error_set(error, "its banks are larger than any storage");
    bank.words = (WordArray){memory_allocate(size + 1, sizeof(uint64_t)), size, size + 1};
    ARRAY_PUSH(&absolute->banks, bank);
    return true;
}

static bool store_run(AbsoluteBank *banks, size_t count, LoadRun run)
{
    for (AbsoluteBank *bank = banks; bank < banks + count; bank++) {
        if (run.address < bank->first || run.address + run.count > bank->first + bank->words.count)
            continue;
        for (uint32_t i = 0; i < run.count; i++)
            bank->words.items[run.address - bank->first + i] = run.text ? run.text[i] : 0;
        return true;
    }
    return false;
}

/* Up to an end marker, each run into whichever of the banks has its addresses. */
static bool load_text(LoadCursor *cursor, AbsoluteBank *banks, size_t count, Error *error)
{
    LoadResult result;
    LoadRun run;

    while ((result = load_next(cursor, &run)) == LOAD_RUN)
        if (!store_run(banks, count, run))
            return error_set(error, "its text for %#o to %#o is outside its banks", run.address,
                             run.address + run.count - 1);
    return result == LOAD_END_OF_BANK || error_set(error, "its text runs past its end");
}

static bool add_old_bank(Absolute *absolute, uint64_t limits, bool is_data, Error *error)
{
    AbsoluteBank bank = {
        .index = FIRST_BANK_INDEX + is_data,
        .first = half_of(limits, 2) / BANK_BLOCK * BANK_BLOCK,
        .is_data = is_data,
    };
    uint32_t end = limits ? half_of(limits, 1) + 1 : 0;

    absolute->based[is_data ? BASED_MAIN_D : BASED_MAIN_I] = bank.index;
    return add_bank(absolute, bank, end > bank.first ? end - bank.first : 0, error);
}

static bool read_old_format(Absolute *absolute, const uint64_t *words, size_t count, Error *error)
{
    LoadCursor cursor = load_cursor_at(words, count, half_of(words[HEADER_FIRST_GROUP], 2));

    if (cursor.group == 0 || cursor.group >= count)
        return error_set(error, "its header is not that of a program");
    absolute->segment_table = half_of(words[HEADER_SEGMENTS], 2);
    absolute->segment_parts = 1;
    return add_old_bank(absolute, words[HEADER_MAIN_PAIR], false, error) &&
           add_old_bank(absolute, words[HEADER_UTILITY_PAIR], true, error) &&
           load_text(&cursor, absolute->banks.items, absolute->banks.count, error);
}

static bool read_bank(Absolute *absolute, const uint64_t *entry, uint32_t block, LoadCursor *cursor,
                      Error *error)
{
    uint32_t sector = half_of(entry[0], 2);
    AbsoluteBank bank = {
        .index = third_of(entry[0], 1),
        .first = third_of(entry[1], 3) * BANK_BLOCK,
        .is_data = bit_of(entry[1], BANK_IS_DATA),
        .is_write_protected = bit_of(entry[1], BANK_IS_WRITE_PROTECTED),
    };

    if (!add_bank(absolute, bank, third_of(entry[1], 2) * block, error))
        return false;
    if (sector == 0)
        return true;
    if (cursor->group != (size_t)sector * SECTOR_WORDS)
        *cursor = load_cursor_at(cursor->words, cursor->count, sector);
    return load_text(cursor, &absolute->banks.items[absolute->banks.count - 1], 1, error);
}

static bool read_new_format(Absolute *absolute, const Element *element, const uint64_t *words,
                            Error *error)
{
    bool has_counts = bit_of(element->details, 35);
    uint32_t own = has_counts ? third_of(element->details, 2)
                              : half_of(words[HEADER_BANK_TABLE_LENGTH], 2) / 2;
    uint32_t common = has_counts ? third_of(element->details, 3) : 0;
    uint32_t block = bit_of(element->flags, ELEMENT_SMALL_BLOCKS) ? SMALL_BLOCK : BANK_BLOCK;
    LoadCursor cursor = load_cursor_at(words, element->length, 0);

    if (BANK_TABLE + 2 * own + (common + 2) / 3 > element->length)
        return error_set(error, "its table of banks runs past its end");
    for (size_t i = 0; i < own; i++)
        if (!read_bank(absolute, words + BANK_TABLE + 2 * i, block, &cursor, error))
            return false;
    for (uint32_t i = 0; i < common; i++)
        ARRAY_PUSH(&absolute->common_banks,
                   third_of(words[BANK_TABLE + 2 * own + i / 3], 1 + i % 3));
    absolute->based[BASED_MAIN_I] = half_of(words[HEADER_MAIN_PAIR], 1);
    absolute->based[BASED_MAIN_D] = half_of(words[HEADER_MAIN_PAIR], 2);
    absolute->based[BASED_UTILITY_I] = half_of(words[HEADER_UTILITY_PAIR], 1);
    absolute->based[BASED_UTILITY_D] = half_of(words[HEADER_UTILITY_PAIR], 2);
    absolute->segment_table = half_of(words[HEADER_SEGMENT_TABLE], 2);
    absolute->segment_parts = 2;
    return true;
}

static bool read_element(Absolute *absolute, const Element *element, const uint64_t *words,
                         Error *error)
{
    if (element->length < SECTOR_WORDS)
        return error_set(error, "it is empty");
    if (words[0] == NEW_FORMAT ? !read_new_format(absolute, element, words, error)
                               : !read_old_format(absolute, words, element->length, error))
        return false;
    absolute->start = half_of(words[HEADER_START], 2);
    absolute->quarter_word = bit_of(element->flags, ELEMENT_QUARTER_WORD);
    absolute->segment_count = half_of(words[HEADER_SEGMENTS], 1);
    for (size_t i = 0; absolute->segment_count && i < element->length; i++)
        ARRAY_PUSH(&absolute->element, words[i]);
    return true;
}

bool absolute_read(Absolute *absolute, const ProgramFile *file, const Element *element,
                   Error *error)
{
    const uint64_t *words = element_words(file, element, error);

    *absolute = (Absolute){0};
    if (!words)
        return false;
    if (read_element(absolute, element, words, error))
        return true;
    absolute_free(absolute);
    return error_prefix(error, "%s: %s is damaged, or is no program: ", file->path, element->label);
}
