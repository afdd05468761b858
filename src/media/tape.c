#include "media/tape.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "media/tape_codec.h"

/* Systems look for labels on a work tape before they write, so a blank one must be readable. */
enum {
    MARKS_ON_BLANK_TAPE = 2
};

static bool has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');

    return dot && strcasecmp(dot, extension) == 0;
}

static bool find_kind(const Medium *medium, ImageKind *kind, Error *error)
{
    const char *path = medium_path(medium);

    if (!image_recognise_medium(medium, kind, error))
        return false;
    if (*kind == IMAGE_EMPTY)
        *kind = has_extension(path, ".tap") ? IMAGE_SIMH_TAPE : IMAGE_AWS_TAPE;
    if (*kind == IMAGE_AWS_TAPE && has_extension(path, ".het"))
        *kind = IMAGE_HET_TAPE;
    if (*kind == IMAGE_BINARY_DECK)
        return error_set(error, "%s: this is no AWS, HET or SIMH tape, or its start is damaged",
                         path);
    return image_is_tape(*kind) ||
           error_set(error, "%s: this is %s, not a tape", path, image_kind_name(*kind));
}

bool tape_open(Tape *tape, const char *path, TapeOptions options, Error *error)
{
    ImageKind kind;
    Medium *medium =
        medium_open(options.outside, path, options.read_only ? MEDIUM_READ : MEDIUM_UPDATE, error);

    if (!medium || !find_kind(medium, &kind, error)) {
        medium_close(medium, &(Error){0});
        return false;
    }
    *tape = (Tape){.path = medium_path(medium),
                   .medium = medium,
                   .kind = kind,
                   .options = options,
                   .is_read_only = medium_is_read_only(medium),
                   .size = medium_size(medium)};
    return true;
}

bool tape_close(Tape *tape, Error *error)
{
    bool ok = medium_close(tape->medium, error);

    buffer_free(&tape->scratch);
    *tape = (Tape){0};
    return ok;
}

void tape_rewind(Tape *tape)
{
    tape->offset = tape->items_passed = tape->marks_passed = 0;
    tape->previous_chunk = 0;
}

/* Only the count of items is hashed: the rest differs between images of the same tape. */
void tape_walk_state(Tape *tape, StateWalk *walk)
{
    STATE_FIELD(walk, tape, items_passed);
    if (state_is_hashing(walk))
        return;
    if (state_is_loading(walk))
        tape->size = tape->medium ? medium_size(tape->medium) : 0;
    STATE_AT_MOST(walk, tape, offset, tape->size);
    STATE_FIELD(walk, tape, marks_passed);
    STATE_FIELD(walk, tape, previous_chunk);
    STATE_FIELD(walk, tape, is_unpadded);
    state_require(walk, tape->size || tape->items_passed <= MARKS_ON_BLANK_TAPE, "items_passed");
}

bool tape_damaged(const Tape *tape, uint64_t offset, const char *cause, Error *error)
{
    return error_set(error, "%s: damaged at byte %" PRIu64 ": %s", tape->path, offset, cause);
}

bool tape_fetch(const Tape *tape, uint64_t offset, uint8_t *bytes, size_t size, Error *error)
{
    if (offset > tape->size || size > tape->size - offset)
        return tape_damaged(tape, offset, "the file ends in a block", error);
    return medium_read(tape->medium, offset, bytes, size, error);
}

static TapeItem read_item(Tape *tape, TapeDirection direction, Buffer *block, Error *error)
{
    if (tape->size == 0)
        return tape->items_passed == (direction == TAPE_FORWARD ? MARKS_ON_BLANK_TAPE : 0)
                   ? TAPE_END
                   : TAPE_MARK;
    return tape->kind == IMAGE_SIMH_TAPE ? simh_read(tape, direction, block, error)
                                         : aws_read(tape, direction, block, error);
}

TapeItem tape_read(Tape *tape, TapeDirection direction, Buffer *block, Error *error)
{
    uint64_t step = direction == TAPE_FORWARD ? 1 : UINT64_MAX;

    if (block)
        buffer_truncate(block, 0);

    TapeItem item = read_item(tape, direction, block, error);

    if (item != TAPE_END && item != TAPE_FAILED)
        tape->items_passed += step;
    if (item == TAPE_MARK)
        tape->marks_passed += step;
    return item;
}

bool tape_erase_rest(Tape *tape, Error *error)
{
    if (tape->size > tape->offset && !medium_resize(tape->medium, tape->offset, error))
        return false;
    tape->size = tape->offset;
    return true;
}

static bool append_encoded(Tape *tape, const Buffer *encoded, Error *error)
{
    Error ignored;

    tape->size = tape->offset + encoded->length;
    if (medium_write(tape->medium, tape->offset, encoded->bytes, encoded->length, error)) {
        tape->offset = tape->size;
        return true;
    }
    tape_erase_rest(tape, &ignored); /* half a block would leave a damaged image */
    return false;
}

static bool write_item(Tape *tape, const uint8_t *bytes, size_t size, Error *error)
{
    uint16_t last_chunk = 0;

    buffer_truncate(&tape->scratch, 0);
    if (tape->kind == IMAGE_SIMH_TAPE)
        simh_encode(tape, bytes, size, &tape->scratch);
    else
        last_chunk = aws_encode(tape, bytes, size, &tape->scratch);
    if (!tape_erase_rest(tape, error) || !append_encoded(tape, &tape->scratch, error))
        return false;
    tape->previous_chunk = last_chunk;
    tape->items_passed++;
    tape->marks_passed += size == 0;
    return true;
}

bool tape_write_block(Tape *tape, const uint8_t *bytes, size_t size, Error *error)
{
    uint64_t unwritten_marks = tape->size == 0 ? tape->items_passed : 0;

    if (unwritten_marks)
        tape_rewind(tape);
    while (unwritten_marks--)
        if (!write_item(tape, NULL, 0, error))
            return false;
    return write_item(tape, bytes, size, error);
}

bool tape_write_mark(Tape *tape, Error *error)
{
    return tape_write_block(tape, NULL, 0, error);
}
