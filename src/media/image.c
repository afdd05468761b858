#include "media/image.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/memory.h"
#include "media/drum.h"
#include "media/file.h"
#include "media/paper_tape.h"
#include "media/tape_format.h"
#include "media/text.h"
#include "media/word_file.h"
#include "media/wrapper.h"

enum {
    SAMPLE_SIZE = 4096 * CARD_COLUMNS,
};

static bool is_disk(const uint8_t *bytes, size_t size)
{
    return size >= 8 && (memcmp(bytes, "CKD_", 4) == 0 || memcmp(bytes, "FBA_", 4) == 0) &&
           (memcmp(bytes + 5, "370", 3) == 0 || memcmp(bytes + 5, "064", 3) == 0);
}

/* A tape that is damaged or cut short further on is still a tape. */
static bool is_aws(const uint8_t *bytes, size_t size, bool *compressed)
{
    size_t at = 0;
    size_t headers = 0;

    for (uint16_t previous = 0; at + AWS_HEADER_SIZE <= size; headers++) {
        AwsHeader header = aws_header(bytes + at);

        if (!aws_header_is_sound(header) || header.previous_length != previous)
            return headers >= 2;
        if (at == 0 && (!(header.flags & (AWS_FIRST_CHUNK | AWS_TAPE_MARK)) || bytes[5] != 0))
            return false;
        *compressed |= (header.flags & HET_COMPRESSION) != 0;
        previous = header.length;
        at += AWS_HEADER_SIZE + header.length;
    }
    return at == size || headers >= 2 || (headers == 1 && size % CARD_COLUMNS != 0);
}

static bool has_marker(const uint8_t *bytes, size_t size, size_t at, uint32_t marker)
{
    return at + SIMH_MARKER_SIZE <= size && load_le32(bytes + at) == marker;
}

/* An IPL deck often begins with zeros too, so tape marks alone prove little. */
static bool is_simh(const uint8_t *bytes, size_t size)
{
    size_t at = 0;

    while (has_marker(bytes, size, at, SIMH_TAPE_MARK) ||
           has_marker(bytes, size, at, SIMH_ERASE_GAP))
        at += SIMH_MARKER_SIZE;
    if (at + SIMH_MARKER_SIZE > size)
        return at == size && size % CARD_COLUMNS != 0;

    uint32_t marker = load_le32(bytes + at);
    size_t length = marker & ~SIMH_BAD_BLOCK;

    at += SIMH_MARKER_SIZE;
    if (marker == SIMH_END_OF_MEDIUM)
        return at == size;
    return length <= SIMH_LENGTH_MASK &&
           (has_marker(bytes, size, at + length, marker) ||
            has_marker(bytes, size, at + length + length % 2, marker));
}

ImageKind image_kind_of(const uint8_t *bytes, size_t size)
{
    bool compressed = false;

    if (size == 0)
        return IMAGE_EMPTY;
    if (is_disk(bytes, size))
        return IMAGE_DISK;
    if (drum_recognise(bytes, size))
        return IMAGE_DRUM;
    if (is_aws(bytes, size, &compressed))
        return compressed ? IMAGE_HET_TAPE : IMAGE_AWS_TAPE;
    if (is_simh(bytes, size))
        return IMAGE_SIMH_TAPE;
    if (word_file_recognise(bytes, size))
        return IMAGE_EXEC8_FILE;
    if (paper_tape_recognise(bytes, size) && text_encoding(bytes, size) != TEXT_EBCDIC_CARDS)
        return IMAGE_PAPER_TAPE;

    TextEncoding encoding = text_encoding(bytes, size);

    return encoding == TEXT_NONE || encoding == TEXT_EBCDIC_CARDS ? IMAGE_BINARY_DECK
                                                                  : IMAGE_TEXT_DECK;
}

static bool recognise_start(int descriptor, const char *path, ImageKind *kind, Error *error)
{
    uint8_t *sample = memory_allocate(SAMPLE_SIZE, 1);
    ssize_t size = read(descriptor, sample, SAMPLE_SIZE);
    bool ok =
        size < 0 ? file_error(path, error) : check_not_wrapped(path, sample, (size_t)size, error);

    if (ok)
        *kind = image_kind_of(sample, (size_t)size);
    free(sample);
    return ok;
}

bool image_recognise_medium(const Medium *medium, ImageKind *kind, Error *error)
{
    size_t size = MIN(medium_size(medium), SAMPLE_SIZE);
    uint8_t *sample = memory_allocate(size, 1);
    bool ok = medium_read(medium, 0, sample, size, error) &&
              check_not_wrapped(medium_path(medium), sample, size, error);

    if (ok)
        *kind = image_kind_of(sample, size);
    free(sample);
    return ok;
}

bool image_recognise(const char *path, ImageKind *kind, Error *error)
{
    struct stat status;

    *kind = IMAGE_BINARY_DECK;
    if (stat(path, &status) == 0 && S_ISFIFO(status.st_mode))
        return true;

    int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);

    if (descriptor < 0)
        return file_error(path, error);

    bool ok = recognise_start(descriptor, path, kind, error);

    close(descriptor);
    return ok;
}

const char *image_kind_name(ImageKind kind)
{
    static const char *const names[] = {
        [IMAGE_EMPTY] = "an empty file",   [IMAGE_BINARY_DECK] = "a binary deck",
        [IMAGE_TEXT_DECK] = "a text file", [IMAGE_AWS_TAPE] = "an AWS tape",
        [IMAGE_HET_TAPE] = "a HET tape",   [IMAGE_SIMH_TAPE] = "a SIMH tape",
        [IMAGE_DISK] = "a disk image",     [IMAGE_PAPER_TAPE] = "a paper tape",
        [IMAGE_DRUM] = "a drum",           [IMAGE_EXEC8_FILE] = "an EXEC 8 file",
    };

    return names[kind];
}
