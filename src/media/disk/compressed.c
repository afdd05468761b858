/* Opening a compressed file, and the stored form of its units. */
#include "media/disk/compressed.h"

#include <inttypes.h>
#include <stdlib.h>

#include "media/disk/track.h"

/* Tracks that take no room in the file. */
typedef enum NullForm {
    NULL_END_OF_FILE, /* record zero and an end-of-file record */
    NULL_EMPTY,
    NULL_PAGES, /* twelve records of 4K, as Linux formats a 3390 */
} NullForm;

enum {
    NULL_PAGE_COUNT = 12,
    NULL_PAGE_SIZE = 4096,
    NULL_PAGES_LENGTH = 29 + NULL_PAGE_COUNT * (COUNT_SIZE + NULL_PAGE_SIZE),
    SHORTEST_COMPRESSED = 128,
    METHOD_MASK = 3,
    USUAL_LEVEL = 6,
};

static NullForm null_form(const Compressed *file, uint16_t length)
{
    uint8_t usual = file->header[HEADER_NULL_FORM];

    return length > NULL_PAGES || (length == 0 && usual == NULL_PAGES) ? usual : length;
}

static size_t make_null(const DiskGeometry *geometry, uint32_t unit, NullForm form, uint8_t *image)
{
    size_t length = geometry_make_empty_unit(geometry, unit, image);

    if (geometry_is_fba(geometry) || form == NULL_EMPTY)
        return length;
    if (form != NULL_PAGES || geometry->unit_size < NULL_PAGES_LENGTH)
        return track_append(image, length, 1, 0, 0, NULL);
    for (unsigned number = 1; number <= NULL_PAGE_COUNT; number++)
        length = track_append(image, length, (uint8_t)number, 0, NULL_PAGE_SIZE, NULL);
    return length;
}

/* A track's home address is the header of its stored form; a group's number is added. */
static size_t header_in_image(const DiskGeometry *geometry)
{
    return geometry_is_fba(geometry) ? 0 : STORED_HEADER_SIZE;
}

static bool expand(const Compressed *file, size_t length, UnitImage *image, Error *error)
{
    const DiskGeometry *geometry = &file->layer.geometry;
    Compression method = file->stored[0] & METHOD_MASK;
    const uint8_t *packed = file->stored + STORED_HEADER_SIZE;
    size_t start = header_in_image(geometry);
    size_t room = geometry->unit_size - start;

    length -= STORED_HEADER_SIZE;
    if (geometry_is_fba(geometry) && load_be32(file->stored + 1) != image->unit)
        return error_set(error, "another group is stored in its place");
    if (method == COMPRESSION_NONE && length <= room)
        memcpy(image->bytes + start, packed, room = length);
    else if ((method != COMPRESSION_ZLIB && method != COMPRESSION_BZIP2) ||
             !compression_expand(method, packed, length, image->bytes + start, &room))
        return error_set(error, "what is stored cannot be decompressed");
    if (start) {
        memcpy(image->bytes, file->stored, start);
        image->bytes[0] = 0;
    }
    image->length = geometry_check_unit(geometry, image->unit, image->bytes, start + room, error);
    return image->length != 0;
}

static bool read_unit(Layer *layer, UnitImage *image, Error *error)
{
    Compressed *file = (Compressed *)layer;
    Entry entry;

    image->length = 0;
    if (!entry_read(file, image->unit, &entry, error))
        return false;
    if (entry.offset == OFFSET_BELOW && layer->kind == HEADER_SHADOW)
        return true;
    if (entry.offset == OFFSET_NULL) {
        image->length =
            make_null(&layer->geometry, image->unit, null_form(file, entry.length), image->bytes);
        return true;
    }
    if (entry.offset == OFFSET_BELOW || entry.length < STORED_HEADER_SIZE ||
        entry.length > LARGEST_STORED)
        error_set(error, "its entry in the table is damaged");
    else if (!image_file_read(&layer->file, entry.offset, file->stored, entry.length, error))
        return false;
    else if (expand(file, entry.length, image, error))
        return true;
    return geometry_locate_error(&layer->geometry, layer->file.path, image->unit, error);
}

static bool is_null(Compressed *file, const UnitImage *image, NullForm form)
{
    return null_form(file, (uint16_t)form) == form &&
           make_null(&file->layer.geometry, image->unit, form, file->stored) == image->length &&
           memcmp(file->stored, image->bytes, image->length) == 0;
}

static int compression_level(const Compressed *file)
{
    uint8_t level = file->header[HEADER_LEVEL + is_big_endian_file(file)];

    if (file->layer.compression == COMPRESSION_BZIP2)
        return 1; /* its smallest block is larger than any unit */
    return level >= 1 && level <= 9 ? level : USUAL_LEVEL;
}

static bool write_unit(Compressed *file, const UnitImage *image, Compression method, Error *error)
{
    const DiskGeometry *geometry = &file->layer.geometry;
    const uint8_t *bytes = image->bytes + header_in_image(geometry);
    size_t size = image->length - header_in_image(geometry);
    size_t length = size;

    for (NullForm form = NULL_END_OF_FILE; form <= NULL_EMPTY; form++)
        if (is_null(file, image, form))
            return entry_replace(file, image->unit, (uint16_t)form, true, error);
    if (method == COMPRESSION_NONE || size < SHORTEST_COMPRESSED ||
        !compression_pack(method, compression_level(file), bytes, size,
                          file->stored + STORED_HEADER_SIZE, &length)) {
        method = COMPRESSION_NONE;
        memcpy(file->stored + STORED_HEADER_SIZE, bytes, length = size);
    }
    file->stored[0] = (uint8_t)method;
    store_be32(file->stored + 1,
               geometry_is_fba(geometry) ? image->unit : load_be32(image->bytes + 1));
    return entry_replace(file, image->unit, (uint16_t)(STORED_HEADER_SIZE + length), false, error);
}

/* A guest writes a track a record at a time, so compression waits for `store`. */
static bool update(Layer *layer, const UnitImage *image, Change change, Error *error)
{
    (void)change;
    return write_unit((Compressed *)layer, image, COMPRESSION_NONE, error);
}

static bool store(Layer *layer, const UnitImage *image, Error *error)
{
    return write_unit((Compressed *)layer, image, layer->compression, error);
}

static bool settle(Layer *layer, bool sync, Error *error)
{
    return accounts_close((Compressed *)layer, error) &&
           (!sync || image_file_sync(&layer->file, error));
}

static bool set_writable(Layer *layer, bool is_writable, Error *error)
{
    return (!is_writable || accounts_open((Compressed *)layer, error)) &&
           image_file_set_writable(&layer->file, is_writable, error);
}

static void free_compressed(Layer *layer)
{
    Compressed *file = (Compressed *)layer;

    image_file_close(&layer->file);
    free(file->directory);
    free(file->space.holes.items);
    free(file);
}

static const LayerOps compressed_ops = {read_unit, update,       store,
                                        settle,    set_writable, free_compressed};

/* ---- Opening ---- */

static bool check_headers(Compressed *file, const uint8_t *device_header, Error *error)
{
    Layer *layer = &file->layer;
    uint8_t *header = file->header;
    uint32_t file_size = load_number(file, header + HEADER_FILE_SIZE);

    if (!device_header_geometry(device_header, load_le32(header + HEADER_DISK_SIZE),
                                &layer->geometry, error))
        return false;

    uint32_t needed = PIECES_OF(layer->geometry.units, TABLE_ENTRIES);

    file->tables = load_number(file, header + HEADER_TABLES);
    if (file->tables != needed && file->tables != needed + 1)
        return error_set(error, "the header is damaged: it has %u tables where %u are needed",
                         file->tables, needed);
    if (!(header[HEADER_OPTIONS] & OPTION_OPEN) && layer->file.size < file_size)
        return error_set(error, "the file is cut short: it has %" PRIu64 " of its %u bytes",
                         layer->file.size, file_size);
    if (header[HEADER_NULL_FORM] > NULL_PAGES)
        header[HEADER_NULL_FORM] = NULL_END_OF_FILE;
    layer->compression =
        header[HEADER_METHOD] <= COMPRESSION_BZIP2 ? header[HEADER_METHOD] : COMPRESSION_ZLIB;
    return true;
}

static bool read_directory(Compressed *file, Error *error)
{
    file->directory = memory_allocate(file->tables, LINK_SIZE);
    if (!image_file_read(&file->layer.file, DIRECTORY_OFFSET, file->directory,
                         (size_t)file->tables * LINK_SIZE, error))
        return false;
    for (uint32_t i = 0; i < file->tables; i++)
        file->directory[i] = load_number(file, (const uint8_t *)&file->directory[i]);
    return true;
}

Layer *compressed_open(ImageFile host, const uint8_t *header, Error *error)
{
    Compressed *file = memory_allocate(1, sizeof *file);

    file->layer = (Layer){.ops = &compressed_ops, .file = host, .kind = device_header_kind(header)};
    if (image_file_read(&host, DEVICE_HEADER_SIZE, file->header, sizeof file->header, error) &&
        (check_headers(file, header, error) || error_prefix(error, "%s: ", host.path)) &&
        read_directory(file, error) && (!host.is_writable || accounts_open(file, error)))
        return &file->layer;
    free_compressed(&file->layer);
    return NULL;
}

/* ---- Making ---- */

static bool write_empty(const ImageFile *host, const DiskGeometry *geometry, HeaderKind kind,
                        uint8_t options, NullForm form, Compression compression, Error *error)
{
    void (*store_in_order)(uint8_t *, uint32_t) =
        options & OPTION_BIG_ENDIAN ? store_be32 : store_le32;
    uint32_t tables = PIECES_OF(geometry->units, TABLE_ENTRIES);
    uint32_t size = DIRECTORY_OFFSET + tables * LINK_SIZE;
    uint8_t *bytes = memory_allocate(size, 1);
    uint8_t *header = bytes + DEVICE_HEADER_SIZE;

    device_header_make(bytes, geometry, kind);
    store_be(header, 3, 0x000301); /* the format's version */
    header[HEADER_OPTIONS] = options | OPTION_NO_FUDGE | OPTION_UNCHECKED;
    store_in_order(header + HEADER_TABLES, tables);
    store_in_order(header + HEADER_TABLE_ENTRIES, TABLE_ENTRIES);
    store_in_order(header + HEADER_FILE_SIZE, size);
    store_in_order(header + HEADER_USED, size);
    store_le32(header + HEADER_DISK_SIZE, geometry->size);
    header[HEADER_NULL_FORM] = (uint8_t)form;
    header[HEADER_METHOD] = (uint8_t)compression;
    store_le16(header + HEADER_LEVEL, UINT16_MAX); /* the method's usual one */
    memset(bytes + DIRECTORY_OFFSET, kind == HEADER_SHADOW ? 0xFF : 0, size - DIRECTORY_OFFSET);

    bool ok = image_file_write(host, 0, bytes, size, error);

    free(bytes);
    return ok;
}

bool compressed_write_empty(const ImageFile *file, const DiskGeometry *geometry,
                            Compression compression, bool is_big_endian, Error *error)
{
    return write_empty(file, geometry, HEADER_COMPRESSED, is_big_endian ? OPTION_BIG_ENDIAN : 0,
                       geometry_is_fba(geometry) ? 0 : NULL_EMPTY, compression, error);
}

bool compressed_write_shadow(const ImageFile *file, const Layer *below, Error *error)
{
    if (below->kind == HEADER_PLAIN)
        return write_empty(file, &below->geometry, HEADER_SHADOW, 0, 0, COMPRESSION_ZLIB, error);
    return write_empty(file, &below->geometry, HEADER_SHADOW, 0,
                       ((const Compressed *)below)->header[HEADER_NULL_FORM], below->compression,
                       error);
}
