/*
 * The image of a count-key-data track: a home address (a flag, the cylinder and the head), the
 * records one after another, and eight bytes of X'FF'. What follows those means nothing.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/bytes.h"

enum {
    HOME_ADDRESS_SIZE = 5,
    RECORD_ID_SIZE = 5, /* cylinder, head and record number */
    COUNT_SIZE = 8,     /* those, the key length and the data length */
    END_MARKER_SIZE = 8,
    RECORD_ZERO_DATA = 8,
    OVERFLOW_FLAG = 0x80, /* in a count's first byte: the record goes on on the next track */
};

typedef struct TrackRecord {
    size_t offset; /* of its count */
    const uint8_t *count;
    const uint8_t *key;
    const uint8_t *data;
    uint8_t key_length;
    uint16_t data_length;
    size_t end;
} TrackRecord;

/* False at the end marker, or if what is at `offset` leaves no room for one in `size` bytes. */
bool track_record(const uint8_t *track, size_t size, size_t offset, TrackRecord *record);

/* The first after record zero, and the one after `record`. */
bool track_first_record(const uint8_t *track, size_t size, TrackRecord *record);
bool track_next_record(const uint8_t *track, size_t size, TrackRecord *record);

/* With its end marker. Zero if the records lead to none. */
size_t track_length(const uint8_t *track, size_t size);

/* These build a track, and return its length. A NULL `contents` stands for zeros. */
size_t track_make_empty(uint8_t *track, uint32_t cylinder, uint32_t head);
size_t track_append(uint8_t *track, size_t length, uint8_t number, uint8_t key_length,
                    uint16_t data_length, const uint8_t *contents);
