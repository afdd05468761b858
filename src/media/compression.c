#include "media/compression.h"

#include <bzlib.h>
#include <stdlib.h>
#include <zlib.h>

#include "core/memory.h"

/* From the heap, zlib's tables would go back to the host after each track, and cost more than it.
 */
typedef struct Workspace {
    size_t used;
    _Alignas(max_align_t) uint8_t bytes[280 << 10];
} Workspace;

static void *take_room(void *context, unsigned count, unsigned size)
{
    Workspace *space = context;
    size_t wanted = ROUND_UP((size_t)count * size, sizeof(max_align_t));

    if (wanted > sizeof space->bytes - space->used)
        return malloc(wanted);
    space->used += wanted;
    return space->bytes + space->used - wanted;
}

static void return_room(void *context, void *room)
{
    const Workspace *space = context;

    if ((uintptr_t)room - (uintptr_t)space->bytes >= sizeof space->bytes)
        free(room);
}

static bool pack_with_zlib(int level, const uint8_t *bytes, size_t size, uint8_t *packed,
                           size_t *room)
{
    Workspace space;
    z_stream stream = {.next_in = (uint8_t *)bytes,
                       .avail_in = (unsigned)size,
                       .next_out = packed,
                       .avail_out = (unsigned)*room,
                       .zalloc = take_room,
                       .zfree = return_room,
                       .opaque = &space};

    space.used = 0;

    bool ok = deflateInit(&stream, level) == Z_OK && deflate(&stream, Z_FINISH) == Z_STREAM_END;

    *room = stream.total_out;
    deflateEnd(&stream);
    return ok;
}

bool compression_pack(Compression method, int level, const uint8_t *bytes, size_t size,
                      uint8_t *packed, size_t *room)
{
    if (method == COMPRESSION_ZLIB)
        return pack_with_zlib(level, bytes, size, packed, room);

    unsigned length = (unsigned)*room;
    int result = BZ2_bzBuffToBuffCompress((char *)packed, &length, (char *)bytes, (unsigned)size,
                                          level, 0, 0);

    *room = length;
    return result == BZ_OK;
}

bool compression_expand(Compression method, const uint8_t *packed, size_t size, uint8_t *bytes,
                        size_t *room)
{
    uLongf zlib_size = *room;
    unsigned bzip2_size = (unsigned)*room;
    bool ok = method == COMPRESSION_ZLIB
                  ? uncompress(bytes, &zlib_size, packed, size) == Z_OK
                  : BZ2_bzBuffToBuffDecompress((char *)bytes, &bzip2_size, (char *)packed,
                                               (unsigned)size, 0, 0) == BZ_OK;

    *room = MIN(zlib_size, bzip2_size);
    return ok;
}
