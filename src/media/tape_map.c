#include "media/tape_map.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Where the next block is, in the cycle of a labelled data set. */
typedef enum Section {
    SECTION_HEADER,
    SECTION_DATA,
    SECTION_TRAILER,
} Section;

typedef struct Mapping {
    TapeMap *map;
    Section section;
    TapeFile file;
    bool has_labels; /* this file has */
} Mapping;

static bool is_label(const Buffer *block, const char *name)
{
    uint8_t start[4];

    if (block->length != LABEL_SIZE)
        return false;
    label_encode(name, start, strlen(name));
    return memcmp(block->bytes, start, strlen(name)) == 0;
}

static uint32_t label_number(const uint8_t *digits, size_t count)
{
    uint32_t number = 0;

    for (size_t i = 0; i < count; i++)
        number = number * 10 + (digits[i] & 0x0F);
    return number;
}

static void take_first_header(TapeFile *file, const uint8_t *label)
{
    const uint8_t *date = label + 41;
    uint32_t century = date[0] == EBCDIC_BLANK ? 19 : 20 + label_number(date, 1);

    label_text(label + 4, 17, file->name);
    if (label_number(date + 3, 3))
        snprintf(file->created, sizeof file->created, "%u%02u.%03u", century,
                 label_number(date + 1, 2), label_number(date + 3, 3));
}

static void take_second_header(TapeFile *file, const uint8_t *label)
{
    static const struct {
        size_t place;
        uint8_t letter; /* F, V, U; A, M; B, S, R */
        uint8_t bits;
    } codes[] = {
        {4, 0xC6, RECFM_FIXED},     {4, 0xE5, RECFM_VARIABLE},
        {4, 0xE4, RECFM_UNDEFINED}, {36, 0xC1, RECFM_ASA},
        {36, 0xD4, RECFM_MACHINE},  {38, 0xC2, RECFM_BLOCKED},
        {38, 0xE2, RECFM_SPANNED},  {38, 0xD9, RECFM_BLOCKED | RECFM_SPANNED},
    };

    file->layout = (RecordLayout){0, label_number(label + 10, 5), label_number(label + 5, 5)};
    for (size_t i = 0; i < COUNT_OF(codes); i++)
        if (label[codes[i].place] == codes[i].letter)
            file->layout.format |= codes[i].bits;
}

static bool take_header(Mapping *mapping, const Buffer *block)
{
    if (is_label(block, "HDR1")) {
        take_first_header(&mapping->file, block->bytes);
        mapping->has_labels = true;
    } else if (is_label(block, "HDR2")) {
        take_second_header(&mapping->file, block->bytes);
    }
    return mapping->has_labels || is_label(block, "VOL") || is_label(block, "UVL");
}

static void take_trailer(TapeFile *file, const Buffer *block)
{
    if (is_label(block, "EOF1") || is_label(block, "EOV1")) {
        file->has_trailer = true;
        file->continues = is_label(block, "EOV1");
        file->counted_blocks = label_number(block->bytes + 54, 6);
    }
}

static void take_block(Mapping *mapping, const Buffer *block, uint64_t item, bool is_bad)
{
    TapeMap *map = mapping->map;
    TapeFile *file = &mapping->file;

    if (item == 0 && is_label(block, "VOL1")) {
        map->has_labels = true;
        label_text(block->bytes + 4, SERIAL_SIZE, map->serial);
        label_text(block->bytes + 41, 10, map->owner);
    }
    if (mapping->section == SECTION_TRAILER) {
        take_trailer(file, block);
    } else if (mapping->section == SECTION_DATA || !map->has_labels ||
               !take_header(mapping, block)) {
        mapping->section = SECTION_DATA;
        if (file->blocks++ == 0)
            file->first_item = item;
        file->bad_blocks += is_bad;
        file->bytes += block->length;
        file->smallest = file->blocks == 1 ? block->length : MIN(file->smallest, block->length);
        file->largest = MAX(file->largest, block->length);
    }
}

/* A tape that has only been initialised has a header label of zeros. */
static void end_file(Mapping *mapping)
{
    const TapeFile *file = &mapping->file;

    if (file->blocks || file->name[strspn(file->name, "0")])
        ARRAY_PUSH(&mapping->map->files, *file);
    *mapping = (Mapping){.map = mapping->map};
}

static void take_mark(Mapping *mapping)
{
    if (mapping->has_labels && mapping->section != SECTION_TRAILER)
        mapping->section++;
    else
        end_file(mapping);
}

bool tape_map(Tape *tape, TapeMap *map, Progress *progress, Error *error)
{
    Mapping mapping = {.map = map};
    Buffer block = {0};
    TapeItem item;

    *map = (TapeMap){0};
    tape_rewind(tape);
    while ((item = tape_read(tape, TAPE_FORWARD, &block, error)) != TAPE_END &&
           item != TAPE_FAILED && progress_report(progress, tape->offset, tape->size, error)) {
        if (item == TAPE_MARK)
            take_mark(&mapping);
        else
            take_block(&mapping, &block, tape->items_passed - 1, item == TAPE_BAD_BLOCK);
    }
    end_file(&mapping);
    buffer_free(&block);
    return item == TAPE_END;
}

bool tape_file_read(Tape *tape, const TapeFile *file, BlockSink *sink, Error *error)
{
    Buffer block = {0};
    bool ok = true;

    if (tape->items_passed > file->first_item)
        tape_rewind(tape);
    while (ok && tape->items_passed < file->first_item + file->blocks) {
        bool is_wanted = tape->items_passed >= file->first_item;
        TapeItem item = tape_read(tape, TAPE_FORWARD, is_wanted ? &block : NULL, error);

        if (item == TAPE_END)
            error_set(error, "%s: the tape has changed", tape->path);
        ok = item != TAPE_END && item != TAPE_FAILED &&
             (!is_wanted || sink->take(sink, block.bytes, block.length, error));
    }
    buffer_free(&block);
    return ok;
}

bool tape_write_labels(Tape *tape, const char *serial, Error *error)
{
    uint8_t volume[LABEL_SIZE];
    uint8_t header[LABEL_SIZE];

    label_encode("VOL1", volume, sizeof volume);
    label_encode(serial, volume + 4, SERIAL_SIZE);
    memset(header, 0xF0, sizeof header);
    label_encode("HDR1", header, 4);
    return tape_write_block(tape, volume, sizeof volume, error) &&
           tape_write_block(tape, header, sizeof header, error) && tape_write_mark(tape, error);
}
