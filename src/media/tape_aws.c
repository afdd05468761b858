/* AWS and HET images. HET compresses a whole block and then cuts it into chunks. */
#include "core/memory.h"
#include "media/compression.h"
#include "media/tape_codec.h"

enum {
    USUAL_LARGEST_BLOCK = 1 << 16
};

/* A place between chunks. */
typedef struct Place {
    uint64_t offset;
    uint16_t previous_chunk;
} Place;

static bool fetch_header(const Tape *tape, uint64_t offset, AwsHeader *header, Error *error)
{
    uint8_t bytes[AWS_HEADER_SIZE];

    if (!tape_fetch(tape, offset, bytes, sizeof bytes, error))
        return false;
    *header = aws_header(bytes);
    if (!aws_header_is_sound(*header))
        return tape_damaged(tape, offset, "this is no block header", error);
    if (offset + AWS_HEADER_SIZE + header->length > tape->size)
        return tape_damaged(tape, offset, "the file ends in a block", error);
    return true;
}

static bool ends_item(uint8_t flags)
{
    return (flags & (AWS_LAST_CHUNK | AWS_TAPE_MARK)) != 0;
}

/* Steps over one item, and gives its first chunk's flags. `stored` may be NULL. */
static bool gather(const Tape *tape, Place *place, uint8_t *flags, Buffer *stored, Error *error)
{
    AwsHeader header = {0};

    for (uint64_t start = place->offset; !ends_item(header.flags);) {
        uint64_t at = place->offset;

        if (!fetch_header(tape, at, &header, error))
            return false;
        if (at == start)
            *flags = header.flags;
        else if (header.flags & (AWS_FIRST_CHUNK | AWS_TAPE_MARK))
            return tape_damaged(tape, at, "the block before has no end", error);
        if (stored && stored->length + header.length > LARGEST_TAPE_BLOCK)
            return tape_damaged(tape, start, "the block is longer than 2 MB", error);
        if (stored && !tape_fetch(tape, at + AWS_HEADER_SIZE, buffer_extend(stored, header.length),
                                  header.length, error))
            return false;
        *place = (Place){at + AWS_HEADER_SIZE + header.length, header.length};
    }
    return true;
}

static bool step_back(const Tape *tape, Place *place, Error *error)
{
    AwsHeader header = {0};

    while (place->offset && !(header.flags & (AWS_FIRST_CHUNK | AWS_TAPE_MARK))) {
        uint64_t distance = (uint64_t)AWS_HEADER_SIZE + place->previous_chunk;
        bool is_inside = distance <= place->offset;

        if (is_inside && !fetch_header(tape, place->offset - distance, &header, error))
            return false;
        if (!is_inside || header.length != place->previous_chunk)
            return tape_damaged(tape, place->offset, "the length of the block before is wrong",
                                error);
        *place = (Place){place->offset - distance, header.previous_length};
    }
    return true;
}

static bool expand_into(Buffer *block, size_t room, uint8_t method, const Buffer *stored)
{
    buffer_truncate(block, 0);

    uint8_t *bytes = buffer_extend(block, room);
    bool ok = compression_expand(method, stored->bytes, stored->length, bytes, &room);

    buffer_truncate(block, room);
    return ok;
}

/* The file does not say how long the block will be, and few need the larger room. */
static bool expand(Tape *tape, uint64_t offset, uint8_t method, Buffer *block, Error *error)
{
    Buffer stored = *block;

    *block = tape->scratch;
    tape->scratch = stored;
    return expand_into(block, USUAL_LARGEST_BLOCK, method, &stored) ||
           expand_into(block, LARGEST_TAPE_BLOCK, method, &stored) ||
           tape_damaged(tape, offset, "the block cannot be decompressed", error);
}

TapeItem aws_read(Tape *tape, TapeDirection direction, Buffer *block, Error *error)
{
    Place start = {tape->offset, tape->previous_chunk};
    uint8_t flags = 0;

    if (direction == TAPE_FORWARD ? tape->offset >= tape->size : tape->offset == 0)
        return TAPE_END;
    if (direction == TAPE_BACKWARD && !step_back(tape, &start, error))
        return TAPE_FAILED;

    Place end = start;

    if (!gather(tape, &end, &flags, block, error) ||
        (block && flags & HET_COMPRESSION &&
         !expand(tape, start.offset, flags & HET_COMPRESSION, block, error)))
        return TAPE_FAILED;

    Place reached = direction == TAPE_FORWARD ? end : start;

    tape->offset = reached.offset;
    tape->previous_chunk = reached.previous_chunk;
    return flags & AWS_TAPE_MARK ? TAPE_MARK : TAPE_BLOCK;
}

/* False unless it makes the block smaller. */
static bool shrink(TapeOptions options, const uint8_t *bytes, size_t size, Buffer *stored)
{
    size_t room = size - 1;
    uint8_t *packed = buffer_extend(stored, room);
    bool ok = compression_pack((Compression)options.method, (int)options.level, bytes, size, packed,
                               &room);

    buffer_truncate(stored, room);
    return ok;
}

static void append_header(Buffer *encoded, AwsHeader header)
{
    uint8_t *bytes = buffer_extend(encoded, AWS_HEADER_SIZE);

    store_le16(bytes, header.length);
    store_le16(bytes + 2, header.previous_length);
    bytes[4] = header.flags;
}

static uint16_t append_chunks(const Tape *tape, const uint8_t *bytes, size_t size, uint8_t method,
                              Buffer *encoded)
{
    uint16_t previous = tape->previous_chunk;

    for (size_t done = 0; done < size; done += previous) {
        uint16_t length = (uint16_t)MIN(size - done, tape->options.chunk_size);
        int flags =
            (done == 0 ? AWS_FIRST_CHUNK : 0) | (done + length == size ? AWS_LAST_CHUNK : 0);

        append_header(encoded, (AwsHeader){length, previous, (uint8_t)(flags | method)});
        buffer_append(encoded, bytes + done, length);
        previous = length;
    }
    return previous;
}

uint16_t aws_encode(const Tape *tape, const uint8_t *bytes, size_t size, Buffer *encoded)
{
    if (size == 0) {
        append_header(encoded, (AwsHeader){0, tape->previous_chunk, AWS_TAPE_MARK});
        return 0;
    }

    Buffer stored = {0};
    bool is_compressed = tape->kind == IMAGE_HET_TAPE && tape->options.compress &&
                         shrink(tape->options, bytes, size, &stored);
    uint16_t last = is_compressed ? append_chunks(tape, stored.bytes, stored.length,
                                                  (uint8_t)tape->options.method, encoded)
                                  : append_chunks(tape, bytes, size, 0, encoded);

    buffer_free(&stored);
    return last;
}
