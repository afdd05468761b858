#include "media/drum.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/bytes.h"
#include "core/memory.h"
#include "media/file.h"
#include "media/image.h"

#define MAGIC "FERRDRUM"
#define STORED_BITS ((UINT64_C(1) << 36) - 1)

enum {
    VERSION = 1,
    VERSION_OFFSET = sizeof MAGIC - 1,
    SIZE_OFFSET = VERSION_OFFSET + 4,
    HEADER_BYTES = SIZE_OFFSET + 4,
    WORD_BYTES = 5,
};

static uint64_t offset_of(uint32_t address)
{
    return HEADER_BYTES + (uint64_t)address * WORD_BYTES;
}

bool drum_recognise(const uint8_t *bytes, size_t size)
{
    return size >= VERSION_OFFSET && memcmp(bytes, MAGIC, VERSION_OFFSET) == 0;
}

bool drum_create(const char *path, uint32_t words, Error *error)
{
    uint8_t header[HEADER_BYTES] = MAGIC;
    int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);

    if (descriptor < 0)
        return file_error(path, error);
    store_be32(header + VERSION_OFFSET, VERSION);
    store_be32(header + SIZE_OFFSET, words);

    bool created = (file_write_all(descriptor, header, sizeof header) &&
                    ftruncate(descriptor, (off_t)offset_of(words)) == 0) ||
                   file_error(path, error);

    close(descriptor);
    if (!created)
        unlink(path);
    return created;
}

static bool read_header(Drum *drum, const char *path, Error *error)
{
    uint8_t header[HEADER_BYTES];
    uint64_t length = medium_size(drum->medium);

    if (length >= sizeof header && !medium_read(drum->medium, 0, header, sizeof header, error))
        return false;
    if (length < sizeof header || !drum_recognise(header, sizeof header))
        return image_recognise_medium(drum->medium, &(ImageKind){0}, error) &&
               error_set(error, "%s: this is not a drum", path);
    if (load_be32(header + VERSION_OFFSET) != VERSION)
        return error_set(error, "%s: this drum has version %u of the format, and only %d is known",
                         path, load_be32(header + VERSION_OFFSET), VERSION);
    drum->size = load_be32(header + SIZE_OFFSET);
    if (drum->size < FEWEST_DRUM_WORDS || drum->size > MOST_DRUM_WORDS)
        return error_set(error, "%s: byte %d: no drum has %u words", path, SIZE_OFFSET, drum->size);
    return length == offset_of(drum->size) ||
           error_set(error, "%s: a drum of %u words takes %" PRIu64 " bytes, and this has %" PRIu64,
                     path, drum->size, offset_of(drum->size), length);
}

bool drum_open(Drum *drum, struct Outside *outside, const char *path, MediumUse use, Error *error)
{
    Drum opened = {.medium = medium_open(outside, path, use, error)};

    if (!opened.medium || !read_header(&opened, path, error)) {
        medium_close(opened.medium, &(Error){0});
        return false;
    }
    *drum = opened;
    return true;
}

bool drum_read(const Drum *drum, uint32_t address, uint64_t *words, size_t count, Error *error)
{
    uint8_t *bytes = memory_allocate(count, WORD_BYTES);
    bool read = medium_read(drum->medium, offset_of(address), bytes, count * WORD_BYTES, error);

    for (size_t i = 0; i < count; i++)
        words[i] = load_be(bytes + i * WORD_BYTES, WORD_BYTES) & STORED_BITS;
    free(bytes);
    return read;
}

bool drum_write(Drum *drum, uint32_t address, const uint64_t *words, size_t count, Error *error)
{
    uint8_t *bytes = memory_allocate(count, WORD_BYTES);

    for (size_t i = 0; i < count; i++)
        store_be(bytes + i * WORD_BYTES, WORD_BYTES, words[i]);

    bool written = medium_write(drum->medium, offset_of(address), bytes, count * WORD_BYTES, error);

    free(bytes);
    return written;
}
