/* The models of disk: their sizes, and how much their tracks hold. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* How a record's lengths become the bytes that it takes of a track. */
typedef enum TrackFormula {
    FORMULA_TOLERANCE, /* records but the last are allowed for a drive that runs fast */
    FORMULA_LINEAR,
    FORMULA_CELLS,     /* fields are whole cells of 32 bytes */
    FORMULA_SUBBLOCKS, /* cells of 34, with check bytes for each 232 of a field */
} TrackFormula;

typedef struct TrackFormat {
    TrackFormula formula;
    uint16_t heads;
    uint16_t length; /* what is left after a standard record zero */
    uint16_t largest_record;
    uint16_t largest_record_zero;
    uint16_t record_overhead;
    uint16_t key_overhead;
    uint16_t tolerance; /* in 512ths */
    uint16_t origin;    /* from the index point to record one */
    uint16_t sectors;   /* zero if the drive cannot sense its rotation */
    uint16_t sector_length;
} TrackFormat;

typedef struct DiskModel {
    const char *name;
    uint16_t type; /* the type number, with its digits in hexadecimal */
    uint8_t model; /* as Sense ID gives it */
    uint8_t type_code;
    const TrackFormat *track; /* NULL for a fixed-block disk */
    uint32_t size;            /* primary cylinders, or blocks */
    uint16_t alternate_cylinders;
} DiskModel;

/* Such as "3330" or "3390-3". These return NULL if there is none. */
const DiskModel *disk_model_named(const char *name);

/*
 * The smallest model of a type that has `size` cylinders or blocks, or else the largest. As in an
 * image's header, the type is its last two digits.
 */
const DiskModel *disk_model_of(uint8_t type, uint32_t size);

/* The names, each after a blank. */
void disk_model_names(char *text, size_t size);

/* What a record takes of a track. Record zero counts too. */
uint32_t track_format_cost(const TrackFormat *format, uint32_t key_length, uint32_t data_length,
                           bool is_last);
uint32_t track_format_capacity(const TrackFormat *format);

/* Where the record is that follows records of this total cost. */
uint8_t track_format_sector(const TrackFormat *format, uint32_t cost);
