/* The tables of a compressed file, changed in an order that is safe against a kill. */
#include "media/disk/compressed.h"

enum {
    ATOMIC_WRITE = 512 /* the host does not stop a write within one of these */
};

static uint16_t load_half(const Compressed *file, const uint8_t *bytes)
{
    return is_big_endian_file(file) ? load_be16(bytes) : load_le16(bytes);
}

Entry entry_decode(const Compressed *file, const uint8_t *bytes)
{
    return (Entry){load_number(file, bytes), load_half(file, bytes + 4),
                   load_half(file, bytes + 6)};
}

static void entry_encode(const Compressed *file, uint8_t *bytes, Entry entry)
{
    void (*store_half)(uint8_t *, uint16_t) = is_big_endian_file(file) ? store_be16 : store_le16;

    store_number(file, bytes, entry.offset);
    store_half(bytes + 4, entry.length);
    store_half(bytes + 6, entry.room);
}

/* What every entry is, of a table that the file does not have. */
static Entry implied_entry(const Compressed *file, uint32_t link)
{
    uint16_t form = link == OFFSET_BELOW ? UINT16_MAX : file->header[HEADER_NULL_FORM];

    return (Entry){link, form, form};
}

static uint64_t entry_offset(const Compressed *file, uint32_t unit)
{
    return (uint64_t)file->directory[unit / TABLE_ENTRIES] + unit % TABLE_ENTRIES * ENTRY_SIZE;
}

bool entry_read(const Compressed *file, uint32_t unit, Entry *entry, Error *error)
{
    uint32_t link = file->directory[unit / TABLE_ENTRIES];
    uint8_t bytes[ENTRY_SIZE];

    *entry = implied_entry(file, link);
    if (!is_stored(link))
        return true;
    if (!image_file_read(&file->layer.file, entry_offset(file, unit), bytes, sizeof bytes, error))
        return false;
    *entry = entry_decode(file, bytes);
    return true;
}

bool table_read(const Compressed *file, uint32_t number, uint8_t *table, Error *error)
{
    uint32_t link = file->directory[number];

    if (is_stored(link))
        return image_file_read(&file->layer.file, link, table, TABLE_SIZE, error);
    for (size_t i = 0; i < TABLE_ENTRIES; i++)
        entry_encode(file, table + i * ENTRY_SIZE, implied_entry(file, link));
    return true;
}

bool header_write(const Compressed *file, Error *error)
{
    return image_file_write(&file->layer.file, DEVICE_HEADER_SIZE, file->header,
                            sizeof file->header, error);
}

static bool mark_open(Compressed *file, Error *error)
{
    uint8_t options = file->header[HEADER_OPTIONS];

    file->header[HEADER_OPTIONS] |= OPTION_OPEN | OPTION_UNCHECKED;
    if (options & OPTION_OPEN || header_write(file, error))
        return true;
    file->header[HEADER_OPTIONS] = options;
    return false;
}

static bool place(Compressed *file, const uint8_t *bytes, uint32_t length, uint32_t *offset,
                  Error *error)
{
    if (!space_allocate(&file->space, length, offset))
        return error_set(error, "%s: the file has reached the format's limit of 4 GB",
                         file->layer.file.path);
    if (image_file_write(&file->layer.file, *offset, bytes, length, error))
        return true;
    space_release(&file->space, *offset, length);
    return false;
}

bool table_replace(Compressed *file, uint32_t number, const uint8_t *table, Error *error)
{
    uint32_t old = file->directory[number];
    uint32_t offset = 0;
    uint8_t link[LINK_SIZE];

    if (!mark_open(file, error) || !place(file, table, TABLE_SIZE, &offset, error))
        return false;
    store_number(file, link, offset);
    if (!image_file_write(&file->layer.file, DIRECTORY_OFFSET + number * LINK_SIZE, link,
                          sizeof link, error)) {
        space_release(&file->space, offset, TABLE_SIZE);
        return false;
    }
    file->directory[number] = offset;
    if (is_stored(old))
        space_release(&file->space, old, TABLE_SIZE);
    return true;
}

/* Tables lie anywhere, so a few entries could be torn. Those get a new table. */
static bool entry_write(Compressed *file, uint32_t unit, Entry entry, Error *error)
{
    uint32_t number = unit / TABLE_ENTRIES;
    uint64_t offset = entry_offset(file, unit);
    uint8_t table[TABLE_SIZE];

    if (is_stored(file->directory[number]) && offset % ATOMIC_WRITE + ENTRY_SIZE <= ATOMIC_WRITE) {
        entry_encode(file, table, entry);
        return image_file_write(&file->layer.file, offset, table, ENTRY_SIZE, error);
    }
    if (!table_read(file, number, table, error))
        return false;
    entry_encode(file, table + unit % TABLE_ENTRIES * ENTRY_SIZE, entry);
    return table_replace(file, number, table, error);
}

static void release_entry(Compressed *file, Entry entry)
{
    if (is_stored(entry.offset)) {
        space_release(&file->space, entry.offset, entry.room);
        file->slack -= (uint32_t)(entry.room - entry.length);
    }
}

bool entry_replace(Compressed *file, uint32_t unit, uint16_t length, bool is_null, Error *error)
{
    Entry entry = {OFFSET_NULL, length, length};
    Entry old = file->recent;

    if ((unit != file->recent_unit || !old.length) && !entry_read(file, unit, &old, error))
        return false;
    if (is_null && old.offset == OFFSET_NULL && old.length == length)
        return true;
    if (!mark_open(file, error) ||
        (!is_null && !place(file, file->stored, length, &entry.offset, error)))
        return false;

    bool ok = entry_write(file, unit, entry, error);

    release_entry(file, ok ? old : entry);
    file->recent_unit = unit;
    file->recent = ok ? entry : old;
    return ok;
}
