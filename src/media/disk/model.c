#include "media/disk/model.h"

#include <stdio.h>
#include <strings.h>

#include "core/memory.h"
#include "media/disk/track.h"

enum {
    CELL = 32,
    SUBBLOCK_CELL = 34,
    SUBBLOCK = 232,
    SUBBLOCK_CHECK_BYTES = 6,
};

/* clang-format off */
/*                                 formula         heads length record zero overheads tol. origin sectors */
static const TrackFormat t2305_1 = {FORMULA_LINEAR,     8, 14568, 14136, 14568, 432, 202,   0,  632,  90, 168};
static const TrackFormat t2305_2 = {FORMULA_LINEAR,     8, 14858, 14660, 14858, 198,  91,   0,  234, 180,  84};
static const TrackFormat t2311   = {FORMULA_TOLERANCE, 10,  3625,  3625,  3694,  61,  20, 537,    0,   0,   0};
static const TrackFormat t2314   = {FORMULA_TOLERANCE, 20,  7294,  7294,  7403, 101,  45, 534,    0,   0,   0};
static const TrackFormat t3330   = {FORMULA_LINEAR,    19, 13165, 13030, 13165, 135,  56,   0,  237, 128, 105};
static const TrackFormat t3340   = {FORMULA_LINEAR,    12,  8535,  8368,  8535, 167,  75,   0,  353,  64, 140};
static const TrackFormat t3350   = {FORMULA_LINEAR,    30, 19254, 19069, 19254, 185,  82,   0,  389, 128, 156};
static const TrackFormat t3375   = {FORMULA_CELLS,     12, 36000, 35616, 36000, 384, 160,   0,  832, 196, 192};
static const TrackFormat t3380   = {FORMULA_CELLS,     15, 47968, 47476, 47988, 492, 236,   0, 1088, 222, 224};
static const TrackFormat t3390   = {FORMULA_SUBBLOCKS, 15, 58786, 56664, 57326, 646, 306,   0, 1428, 224, 272};
/* clang-format on */

/* Those of a type are in order of size. */
static const DiskModel models[] = {
    {"2305-1", 0x2305, 0x00, 0, &t2305_1, 48, 0},
    {"2305-2", 0x2305, 0x02, 0, &t2305_2, 96, 0},
    {"2311-1", 0x2311, 0x00, 0, &t2311, 200, 3},
    {"2314-1", 0x2314, 0x00, 0, &t2314, 200, 3},
    {"3330-1", 0x3330, 0x01, 0, &t3330, 404, 7},
    {"3330-11", 0x3330, 0x11, 0, &t3330, 808, 7},
    {"3340-35", 0x3340, 0x01, 0, &t3340, 348, 1},
    {"3340-70", 0x3340, 0x02, 0, &t3340, 696, 2},
    {"3350-1", 0x3350, 0x00, 0, &t3350, 555, 5},
    {"3375-1", 0x3375, 0x02, 0x0E, &t3375, 959, 3},
    {"3380-1", 0x3380, 0x02, 0x0E, &t3380, 885, 1},
    {"3380-E", 0x3380, 0x0A, 0x0E, &t3380, 1770, 2},
    {"3380-K", 0x3380, 0x1E, 0x0E, &t3380, 2655, 3},
    {"3390-1", 0x3390, 0x02, 0x26, &t3390, 1113, 1},
    {"3390-2", 0x3390, 0x06, 0x27, &t3390, 2226, 1},
    {"3390-3", 0x3390, 0x0A, 0x24, &t3390, 3339, 1},
    {"3390-9", 0x3390, 0x0C, 0x32, &t3390, 10017, 3},
    {"3390-27", 0x3390, 0x0C, 0x32, &t3390, 32760, 3},
    {"3390-54", 0x3390, 0x0C, 0x32, &t3390, 65520, 3},
    {"3310-1", 0x3310, 0x01, 0x01, NULL, 125664, 0},
    {"3370-1", 0x3370, 0x00, 0x02, NULL, 558000, 0},
    {"3370-2", 0x3370, 0x04, 0x05, NULL, 712752, 0},
};

/* Hercules' other names for them. */
static const char *const aliases[][2] = {
    {"3330-2", "3330-11"}, {"3340-1", "3340-35"}, {"3340-2", "3340-70"}, {"3380-2", "3380-E"},
    {"3380-3", "3380-K"},  {"3380-A", "3380-1"},  {"3380-D", "3380-1"},  {"3380-J", "3380-1"},
};

const DiskModel *disk_model_named(const char *name)
{
    const size_t digits = 4;

    for (size_t i = 0; i < COUNT_OF(aliases); i++)
        if (strcasecmp(name, aliases[i][0]) == 0)
            name = aliases[i][1];
    for (size_t i = 0; i < COUNT_OF(models); i++)
        if (strcasecmp(name, models[i].name) == 0 ||
            (strncasecmp(name, models[i].name, digits) == 0 && !name[digits]))
            return &models[i];
    return NULL;
}

const DiskModel *disk_model_of(uint8_t type, uint32_t size)
{
    const DiskModel *found = NULL;

    for (size_t i = 0; i < COUNT_OF(models); i++)
        if ((uint8_t)models[i].type == type &&
            (!found || size > found->size + found->alternate_cylinders))
            found = &models[i];
    return found;
}

void disk_model_names(char *text, size_t size)
{
    for (size_t i = 0, length = 0; i < COUNT_OF(models) && length < size; i++)
        length += (size_t)snprintf(text + length, size - length, " %s", models[i].name);
}

static uint32_t field_cost(const TrackFormat *format, uint32_t length, uint32_t overhead)
{
    if (format->formula == FORMULA_CELLS)
        return ROUND_UP(overhead + length, CELL);
    if (format->formula != FORMULA_SUBBLOCKS)
        return overhead + length;
    length += SUBBLOCK_CHECK_BYTES;
    return ROUND_UP(overhead + length + SUBBLOCK_CHECK_BYTES * PIECES_OF(length, SUBBLOCK),
                    SUBBLOCK_CELL);
}

uint32_t track_format_cost(const TrackFormat *format, uint32_t key_length, uint32_t data_length,
                           bool is_last)
{
    uint32_t key = key_length ? field_cost(format, key_length, format->key_overhead) : 0;

    if (format->formula != FORMULA_TOLERANCE)
        return key + field_cost(format, data_length, format->record_overhead);
    if (is_last)
        return key + data_length;
    return format->record_overhead + key - key_length +
           (key_length + data_length) * format->tolerance / 512;
}

uint32_t track_format_capacity(const TrackFormat *format)
{
    return format->length + track_format_cost(format, 0, RECORD_ZERO_DATA, false);
}

uint8_t track_format_sector(const TrackFormat *format, uint32_t cost)
{
    uint32_t record_zero = track_format_cost(format, 0, RECORD_ZERO_DATA, false);

    if (cost < record_zero)
        return 0;
    return (uint8_t)MIN((format->origin + cost - record_zero) / format->sector_length,
                        format->sectors - 1U);
}
