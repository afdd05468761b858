/* The requests that keep a program file's table of contents. An empty file counts as one. */
#include <string.h>

#include "hosted/exec8/executive.h"
#include "media/program_file.h"

enum {
    PACKET_ENTRY = 2,
    FIRST_ENTRY = CONTENTS_COUNT + 1,
    FIRST_TEXT_SECTOR = 1792, /* of a new file; what is before it is kept for the tables */
};

/* For A2. */
typedef enum Finding {
    PF_DONE,
    PF_NOT_FOUND,
    PF_IO_ERROR,
    PF_NOT_PROGRAM_FILE,
    PF_FULL = 5,
} Finding;

typedef Finding Operation(Executive *exec, File *file, uint32_t entry);

static bool has_contents(const File *file)
{
    return file->words.count >= FIRST_ENTRY &&
           program_file_recognise(file->words.items, file->words.count);
}

static bool is_empty(const File *file)
{
    return file->words.count == 0 || file->words.items[0] == 0;
}

static size_t entry_count(const File *file)
{
    if (!has_contents(file))
        return 0;
    return MIN(word_h2(file->words.items[CONTENTS_COUNT]),
               (file->words.count - FIRST_ENTRY) / ENTRY_WORDS);
}

static bool has_name(const Word *words, const char *name)
{
    char own[NAME_SIZE];

    name_from_words(words, own);
    return strcmp(own, name) == 0;
}

/* Procedures are symbolic elements too. */
static uint32_t kind_of(uint32_t type)
{
    return type <= ELEMENT_FORTRAN_PROCEDURE ? ELEMENT_SYMBOLIC : type;
}

size_t element_entry(const File *file, const char *name, const char *version, uint32_t type)
{
    for (size_t i = entry_count(file); i-- > 0;) {
        const Word *entry = file->words.items + FIRST_ENTRY + i * ENTRY_WORDS;

        if (!bit_of(entry[ENTRY_TYPE], ELEMENT_DELETED) &&
            kind_of(sixth_of(entry[ENTRY_TYPE], 3)) == kind_of(type) &&
            has_name(entry + ENTRY_NAME, name) && has_name(entry + ENTRY_VERSION, version))
            return FIRST_ENTRY + i * ENTRY_WORDS;
    }
    return 0;
}

static size_t find_entry(const Executive *exec, const File *file, uint32_t wanted)
{
    char name[NAME_SIZE];
    char version[NAME_SIZE];

    peek_name(exec, wanted + ENTRY_NAME, name);
    peek_name(exec, wanted + ENTRY_VERSION, version);
    return element_entry(file, name, version, sixth_of(peek(exec, wanted + ENTRY_TYPE), 3));
}

static Word next_sector(const File *file)
{
    return has_contents(file) ? file->words.items[PROGRAM_FILE_NEXT_SECTOR] : FIRST_TEXT_SECTOR;
}

static Word sequence_number(size_t entry)
{
    return (entry - FIRST_ENTRY) / ENTRY_WORDS + 1;
}

static Finding search(Executive *exec, File *file, uint32_t wanted)
{
    size_t entry = find_entry(exec, file, wanted);

    if (!entry)
        return PF_NOT_FOUND;
    poke_words(exec, wanted, file->words.items + entry, ENTRY_WORDS);
    *exec_a(exec, 1) = sequence_number(entry);
    return PF_DONE;
}

static Finding tell_next_sector(Executive *exec, File *file, uint32_t entry)
{
    (void)entry;
    *exec_a(exec, 1) = next_sector(file);
    return PF_DONE;
}

static Finding prepare_change(Executive *exec, File *file)
{
    if (!file_may_change(exec, file))
        return PF_IO_ERROR;
    if (has_contents(file))
        return PF_DONE;
    if (!file_extend(exec, file, FIRST_ENTRY))
        return PF_FULL;
    file->words.items[0] = fieldata_word("**PF**");
    file->words.items[PROGRAM_FILE_NEXT_SECTOR] = FIRST_TEXT_SECTOR;
    file->words.items[CONTENTS_COUNT] = word_of_halves(ENTRY_WORDS, 0);
    return PF_DONE;
}

static Finding set_next_sector(Executive *exec, File *file, uint32_t entry)
{
    Finding finding = prepare_change(exec, file);

    (void)entry;
    if (finding == PF_DONE)
        file->words.items[PROGRAM_FILE_NEXT_SECTOR] = *exec_a(exec, 1);
    return finding;
}

static Finding mark_deleted(Executive *exec, File *file, uint32_t wanted)
{
    size_t entry = find_entry(exec, file, wanted);
    Finding finding = entry ? prepare_change(exec, file) : PF_NOT_FOUND;

    if (finding == PF_DONE)
        file->words.items[entry + ENTRY_TYPE] |= WORD_BIT(ELEMENT_DELETED);
    return finding;
}

static bool move_to_end(Executive *exec, File *file, size_t entry, size_t least)
{
    Element element = element_from_entry(file->words.items + entry);
    uint64_t sector = MAX(next_sector(file), (least + SECTOR_WORDS - 1) / SECTOR_WORDS);
    uint64_t end = sector * SECTOR_WORDS + element.length;

    if (!file_extend(exec, file, MAX(end, element.first_word + element.length)))
        return false;

    Word *words = file->words.items;

    memmove(words + sector * SECTOR_WORDS, words + element.first_word,
            element.length * sizeof *words);
    words[entry + ENTRY_SECTOR] = sector;
    words[PROGRAM_FILE_NEXT_SECTOR] = end / SECTOR_WORDS;
    return true;
}

/* In a file that was packed for sending, text follows the table at once and has to make way. */
static bool make_room(Executive *exec, File *file, size_t end)
{
    for (size_t entry = FIRST_ENTRY; entry + ENTRY_WORDS < end; entry += ENTRY_WORDS) {
        Element element = element_from_entry(file->words.items + entry);

        if (!bit_of(element.flags, ELEMENT_DELETED) && element.first_word < end &&
            !move_to_end(exec, file, entry, end))
            return false;
    }
    return file_extend(exec, file, end);
}

static Finding insert(Executive *exec, File *file, uint32_t given)
{
    Finding finding = prepare_change(exec, file);

    if (finding != PF_DONE)
        return finding;

    size_t count = entry_count(file);
    size_t entry = FIRST_ENTRY + count * ENTRY_WORDS;
    Word end = peek(exec, given + ENTRY_SECTOR) + word_h2(peek(exec, given + ENTRY_LENGTH));

    file->words.items[PROGRAM_FILE_NEXT_SECTOR] = word_is_negative(*exec_a(exec, 0))
                                                      ? *exec_a(exec, 1)
                                                      : MAX(next_sector(file), end & WORD_MASK);
    if (entry + ENTRY_WORDS > (size_t)FIRST_TEXT_SECTOR * SECTOR_WORDS ||
        !make_room(exec, file, entry + ENTRY_WORDS))
        return PF_FULL;
    mark_deleted(exec, file, given);

    Word *words = file->words.items;

    for (uint32_t i = 0; i < ENTRY_WORDS; i++)
        words[entry + i] = i == ENTRY_LINKS ? 0 : peek(exec, given + i);
    if (!words[entry + ENTRY_DATE])
        words[entry + ENTRY_DATE] =
            word_of_halves(word_h2(packed_date(exec)), word_h1(packed_date(exec)));
    words[CONTENTS_COUNT] = word_of_halves(ENTRY_WORDS, count + 1);
    *exec_a(exec, 1) = sequence_number(entry);
    return PF_DONE;
}

static void operate(Executive *exec, Operation *operation, uint32_t packet_words)
{
    uint32_t packet = word_h2(word_negated_if(
        *exec_a(exec, 0), operation == insert && word_is_negative(*exec_a(exec, 0))));
    char name[NAME_SIZE];

    if (!can_read(exec, packet, packet_words, ERROR_PACKET))
        return;
    peek_name(exec, packet, name);

    File *file = file_assigned_as(exec, name);

    if (!file)
        *exec_a(exec, 2) = PF_IO_ERROR;
    else if (!has_contents(file) && !is_empty(file))
        *exec_a(exec, 2) = PF_NOT_PROGRAM_FILE;
    else
        *exec_a(exec, 2) = operation(exec, file, packet + PACKET_ENTRY);
}

void serve_pfs(Executive *exec)
{
    operate(exec, search, PACKET_ENTRY + ENTRY_WORDS);
}

void serve_pfi(Executive *exec)
{
    operate(exec, insert, PACKET_ENTRY + ENTRY_WORDS);
}

void serve_pfd(Executive *exec)
{
    operate(exec, mark_deleted, PACKET_ENTRY + ENTRY_DETAILS);
}

void serve_pfwl(Executive *exec)
{
    operate(exec, tell_next_sector, PACKET_ENTRY);
}

void serve_pfuwl(Executive *exec)
{
    operate(exec, set_next_sector, PACKET_ENTRY);
}
