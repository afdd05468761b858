#include "media/compression.h"

#include <bzlib.h>
#include <zlib.h>

#include "core/memory.h"

bool compression_pack(Compression method, int level, const uint8_t *bytes, size_t size,
                      uint8_t *packed, size_t *room)
{
    uLongf zlib_size = *room;
    unsigned bzip2_size = (unsigned)*room;
    bool ok = method == COMPRESSION_ZLIB
                  ? compress2(packed, &zlib_size, bytes, size, level) == Z_OK
                  : BZ2_bzBuffToBuffCompress((char *)packed, &bzip2_size, (char *)bytes,
                                             (unsigned)size, level, 0, 0) == BZ_OK;

    *room = MIN(zlib_size, bzip2_size);
    return ok;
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
