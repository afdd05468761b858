/* What each byte of a compressed file is used for. */
#include <stdlib.h>
#include <unistd.h>

#include "media/disk/compressed.h"
#include "media/file.h"

typedef struct Piece {
    Entry entry;
    uint32_t number : 31; /* of the unit or the table */
    uint32_t is_table : 1;
} Piece;

typedef ARRAY(Piece) Pieces;

typedef struct Survey {
    Pieces pieces; /* in the order of the file */
    Space space;
    uint32_t slack;
    uint32_t units;
} Survey;

static void survey_free(Survey *survey)
{
    free(survey->pieces.items);
    free(survey->space.holes.items);
}

static bool list_table(const Compressed *file, uint32_t number, Survey *survey, Error *error)
{
    uint32_t first = number * TABLE_ENTRIES;
    uint8_t table[TABLE_SIZE];

    if (!table_read(file, number, table, error))
        return false;
    if (is_stored(file->directory[number]))
        ARRAY_PUSH(
            &survey->pieces,
            (Piece){{file->directory[number], TABLE_SIZE, TABLE_SIZE}, number & INT32_MAX, 1});
    for (uint32_t unit = first; unit < first + TABLE_ENTRIES; unit++) {
        Entry entry = entry_decode(file, table + (unit - first) * ENTRY_SIZE);

        if (is_stored(entry.offset))
            ARRAY_PUSH(&survey->pieces, (Piece){entry, unit & INT32_MAX, 0});
        survey->units += entry.offset != OFFSET_BELOW && unit < file->layer.geometry.units;
    }
    return true;
}

static int by_offset(const void *left, const void *right)
{
    uint32_t a = ((const Piece *)left)->entry.offset;
    uint32_t b = ((const Piece *)right)->entry.offset;

    return (a > b) - (a < b);
}

static bool misplaced(const Compressed *file, const Piece *piece, const char *cause, Error *error)
{
    const Layer *layer = &file->layer;

    error_set(error, "%s at byte %u %s", piece->is_table ? "its table" : "what is stored",
              piece->entry.offset, cause);
    return geometry_locate_error(&layer->geometry, layer->file.path,
                                 piece->number * (piece->is_table ? TABLE_ENTRIES : 1U), error);
}

static bool account_for(const Compressed *file, const Piece *piece, uint64_t file_size,
                        Survey *survey, Error *error)
{
    Entry entry = piece->entry;
    Space *space = &survey->space;

    if (entry.offset < space->end)
        return misplaced(file, piece, "overlaps something else", error);
    if ((uint64_t)entry.offset + entry.length > file_size ||
        entry.room >= UINT32_MAX - entry.offset)
        return misplaced(file, piece, "is past the end of the file", error);
    if (entry.length < SMALLEST_HOLE || entry.length > MIN(entry.room, LARGEST_STORED))
        return misplaced(file, piece, "has an impossible length", error);
    if (entry.offset > space->end)
        ARRAY_PUSH(&space->holes, (Hole){space->end, entry.offset - space->end});
    space->end = entry.offset + entry.room;
    survey->slack += (uint32_t)(entry.room - entry.length);
    return true;
}

static uint64_t present_size(const Compressed *file)
{
    return (uint64_t)lseek(file->layer.file.descriptor, 0, SEEK_END);
}

static bool survey_file(const Compressed *file, Survey *survey, Error *error)
{
    Pieces *pieces = &survey->pieces;
    uint64_t file_size = present_size(file);

    *survey = (Survey){.space.end = directory_end(file)};
    for (uint32_t number = 0; number < file->tables; number++)
        if (!list_table(file, number, survey, error))
            return false;
    if (pieces->count)
        qsort(pieces->items, pieces->count, sizeof(Piece), by_offset);
    for (size_t i = 0; i < pieces->count; i++)
        if (!account_for(file, &pieces->items[i], file_size, survey, error))
            return false;
    return true;
}

bool accounts_open(Compressed *file, Error *error)
{
    Survey survey;
    bool ok = survey_file(file, &survey, error);

    if (ok) {
        Space old = file->space;

        file->space = survey.space;
        file->slack = survey.slack;
        survey.space = old;
    }
    survey_free(&survey);
    return ok;
}

/* ---- Closing up ---- */

/* Moves it to the first place that is free, and says where that is. */
static bool move(Compressed *file, const Piece *piece, uint32_t *offset, Error *error)
{
    Entry entry;

    if (piece->is_table) {
        bool ok = table_read(file, piece->number, file->stored, error) &&
                  table_replace(file, piece->number, file->stored, error);

        *offset = file->directory[piece->number];
        return ok;
    }
    if (!entry_read(file, piece->number, &entry, error) ||
        !image_file_read(&file->layer.file, entry.offset, file->stored, entry.length, error) ||
        !entry_replace(file, piece->number, entry.length, false, error) ||
        !entry_read(file, piece->number, &entry, error))
        return false;
    *offset = entry.offset;
    return true;
}

/* If the hole before a piece is too small, the piece steps out, and returns to the larger hole. */
static bool close_up(Compressed *file, const Piece *piece, Error *error)
{
    const Space *space = &file->space;
    uint32_t offset = 0;

    if (piece->entry.length == piece->entry.room &&
        (!space->holes.count || space->holes.items[0].offset > piece->entry.offset))
        return true;
    return move(file, piece, &offset, error) &&
           (offset < piece->entry.offset || move(file, piece, &offset, error));
}

bool compressed_compact(Layer *layer, Progress *progress, Error *error)
{
    Compressed *file = (Compressed *)layer;
    Survey survey;
    bool ok = survey_file(file, &survey, error);

    for (size_t i = 0; ok && i < survey.pieces.count; i++)
        ok = close_up(file, &survey.pieces.items[i], error) &&
             progress_report(progress, i + 1, survey.pieces.count, error);
    survey_free(&survey);
    return ok;
}

/* ---- The list of free space ---- */

/* Of its two forms, the chain through the holes needs no room, which a full host disk lacks. */
static bool write_chain(const Compressed *file, Error *error)
{
    const Hole *holes = file->space.holes.items;
    size_t count = file->space.holes.count;

    for (size_t i = 0; i < count; i++) {
        uint8_t link[SMALLEST_HOLE];

        store_number(file, link, i + 1 < count ? holes[i + 1].offset : 0);
        store_number(file, link + 4, holes[i].length);
        if (!image_file_write(&file->layer.file, holes[i].offset, link, sizeof link, error))
            return false;
    }
    return true;
}

static void set_totals(Compressed *file)
{
    const Space *space = &file->space;
    uint32_t free_total = space_free_bytes(space) + file->slack;
    uint32_t largest = 0;

    for (size_t i = 0; i < space->holes.count; i++)
        largest = MAX(largest, space->holes.items[i].length);
    store_number(file, file->header + HEADER_FILE_SIZE, space->end);
    store_number(file, file->header + HEADER_USED, space->end - free_total);
    store_number(file, file->header + HEADER_FREE_LIST, largest ? space->holes.items[0].offset : 0);
    store_number(file, file->header + HEADER_FREE_TOTAL, free_total);
    store_number(file, file->header + HEADER_LARGEST_HOLE, largest);
    store_number(file, file->header + HEADER_HOLES, (uint32_t)space->holes.count);
    store_number(file, file->header + HEADER_SLACK, file->slack);
}

static bool has_tiny_hole(const Space *space)
{
    for (size_t i = 0; i < space->holes.count; i++)
        if (space->holes.items[i].length < SMALLEST_HOLE)
            return true;
    return false;
}

bool accounts_close(Compressed *file, Error *error)
{
    const ImageFile *host = &file->layer.file;

    if (!host->is_writable || !(file->header[HEADER_OPTIONS] & OPTION_OPEN))
        return true;
    if (space_free_bytes(&file->space) > file->space.end / 4 || has_tiny_hole(&file->space))
        compressed_compact(&file->layer, NULL, &(Error){0}); /* it is sound without */
    if (has_tiny_hole(&file->space))
        return true; /* no chain can pass through that, so the flag stays */
    if (!write_chain(file, error))
        return false;
    if (ftruncate(host->descriptor, file->space.end) != 0)
        return file_error(host->path, error);
    set_totals(file);
    file->header[HEADER_OPTIONS] &= (uint8_t)~OPTION_OPEN;
    if (header_write(file, error))
        return true;
    file->header[HEADER_OPTIONS] |= OPTION_OPEN;
    return false;
}

/* The other form is a signature and an array of offsets and lengths. */
static bool lists_holes(const Compressed *file, const Space *space)
{
    uint64_t next = load_number(file, file->header + HEADER_FREE_LIST);
    uint8_t item[SMALLEST_HOLE];
    Error ignored;
    bool is_array = next && image_file_read(&file->layer.file, next, item, sizeof item, &ignored) &&
                    memcmp(item, "FREE_BLK", sizeof item) == 0;

    for (size_t i = 0; i < space->holes.count; i++) {
        next += is_array ? sizeof item : 0;
        if (!image_file_read(&file->layer.file, next, item, sizeof item, &ignored) ||
            (is_array ? load_number(file, item) : next) != space->holes.items[i].offset ||
            load_number(file, item + 4) != space->holes.items[i].length)
            return false;
        next = is_array ? next : load_number(file, item);
    }
    return load_number(file, file->header + HEADER_HOLES) == space->holes.count;
}

bool compressed_survey(Layer *layer, SpaceUse *use, Error *error)
{
    const Compressed *file = (const Compressed *)layer;
    bool is_open = (file->header[HEADER_OPTIONS] & OPTION_OPEN) != 0;
    uint32_t claimed_end = load_number(file, file->header + HEADER_FILE_SIZE);
    Survey survey;
    bool ok = survey_file(file, &survey, error);

    *use = (SpaceUse){present_size(file), space_free_bytes(&survey.space) + survey.slack,
                      survey.units, is_open && !layer->file.is_writable};
    if (ok && claimed_end > survey.space.end)
        ARRAY_PUSH(&survey.space.holes, (Hole){survey.space.end, claimed_end - survey.space.end});
    if (ok && !is_open && !lists_holes(file, &survey.space))
        ok = error_set(error,
                       "%s: the list of free space is wrong (no data is lost, and it is made "
                       "again when the image is next written)",
                       layer->file.path);
    survey_free(&survey);
    return ok;
}
