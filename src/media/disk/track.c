#include "media/disk/track.h"

static bool is_end_marker(const uint8_t *track, size_t size, size_t offset)
{
    return offset + END_MARKER_SIZE <= size && load_be64(track + offset) == UINT64_MAX;
}

bool track_record(const uint8_t *track, size_t size, size_t offset, TrackRecord *record)
{
    if (offset + COUNT_SIZE > size || is_end_marker(track, size, offset))
        return false;

    const uint8_t *count = track + offset;
    uint8_t key_length = count[5];
    uint16_t data_length = load_be16(count + 6);
    size_t end = offset + COUNT_SIZE + key_length + data_length;

    if (end + END_MARKER_SIZE > size)
        return false;
    *record = (TrackRecord){
        offset,      count, count + COUNT_SIZE, count + COUNT_SIZE + key_length, key_length,
        data_length, end,
    };
    return true;
}

bool track_next_record(const uint8_t *track, size_t size, TrackRecord *record)
{
    return track_record(track, size, record->end, record);
}

bool track_first_record(const uint8_t *track, size_t size, TrackRecord *record)
{
    return track_record(track, size, HOME_ADDRESS_SIZE, record) &&
           track_next_record(track, size, record);
}

size_t track_length(const uint8_t *track, size_t size)
{
    TrackRecord record = {.end = HOME_ADDRESS_SIZE};

    while (track_next_record(track, size, &record))
        continue;
    return is_end_marker(track, size, record.end) ? record.end + END_MARKER_SIZE : 0;
}

size_t track_append(uint8_t *track, size_t length, uint8_t number, uint8_t key_length,
                    uint16_t data_length, const uint8_t *contents)
{
    uint8_t *count = track + length - END_MARKER_SIZE;
    size_t size = (size_t)key_length + data_length;

    memcpy(count, track + 1, 4);
    count[4] = number;
    count[5] = key_length;
    store_be16(count + 6, data_length);
    if (contents)
        memcpy(count + COUNT_SIZE, contents, size);
    else
        memset(count + COUNT_SIZE, 0, size);
    store_be64(count + COUNT_SIZE + size, UINT64_MAX);
    return length + COUNT_SIZE + size;
}

size_t track_make_empty(uint8_t *track, uint32_t cylinder, uint32_t head)
{
    track[0] = 0;
    store_be16(track + 1, (uint16_t)cylinder);
    store_be16(track + 3, (uint16_t)head);
    return track_append(track, HOME_ADDRESS_SIZE + END_MARKER_SIZE, 0, 0, RECORD_ZERO_DATA, NULL);
}
