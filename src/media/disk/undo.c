#include "media/disk/undo.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "core/bytes.h"
#include "core/memory.h"
#include "media/disk/geometry.h"
#include "media/file.h"

/* The log has one entry: this header, little-endian, then the old bytes, then the new. */
enum {
    ENTRY_CHECK = 8, /* CRC-32 of all that follows it */
    ENTRY_LENGTH = 12,
    ENTRY_OFFSET = 16,
    ENTRY_BYTES = 24,
    LARGEST_ENTRY = ENTRY_BYTES + 2 * LARGEST_UNIT,
    SMALLEST_PAGE = 4096, /* of any host */
};

static const uint8_t signature[ENTRY_CHECK] = "FERUNDO1";

static Buffer log_name(const ImageFile *file)
{
    Buffer name = {0};

    buffer_printf(&name, "%s.undo", file->path);
    return name;
}

static uint32_t check_of(const uint8_t *entry, size_t length)
{
    return (uint32_t)crc32_z(0, entry + ENTRY_LENGTH, ENTRY_BYTES - ENTRY_LENGTH + 2 * length);
}

static bool is_whole(const Buffer *entry)
{
    if (entry->length < ENTRY_BYTES || memcmp(entry->bytes, signature, sizeof signature) != 0)
        return false;

    size_t length = load_le32(entry->bytes + ENTRY_LENGTH);

    return length <= (entry->length - ENTRY_BYTES) / 2 &&
           load_le32(entry->bytes + ENTRY_CHECK) == check_of(entry->bytes, length);
}

/* Notes how much of the entry's write has to be taken back. */
static void find_tear(Undo *undo, const ImageFile *file, bool has_failed)
{
    size_t length = load_le32(undo->entry.bytes + ENTRY_LENGTH);
    const uint8_t *before = undo->entry.bytes + ENTRY_BYTES;
    const uint8_t *after = before + length;
    Buffer now = {0};
    size_t written = 0;

    undo->torn_offset = load_le64(undo->entry.bytes + ENTRY_OFFSET);
    if (image_file_read(file, undo->torn_offset, buffer_extend(&now, length), length,
                        &(Error){0})) {
        while (written < length && now.bytes[written] == after[written])
            written++;
        if ((written == length && !has_failed) ||
            memcmp(now.bytes + written, before + written, length - written) != 0)
            written = 0;
        while (written && now.bytes[written - 1] == before[written - 1])
            written--;
    }
    undo->torn_length = written;
    buffer_free(&now);
}

static bool mend(Undo *undo, const ImageFile *file, Error *error)
{
    if (undo->torn_length &&
        !image_file_write(file, undo->torn_offset, undo->entry.bytes + ENTRY_BYTES,
                          undo->torn_length, error))
        return false;
    undo->torn_length = 0;
    return true;
}

bool undo_open(Undo *undo, const ImageFile *file, Error *error)
{
    Buffer name = log_name(file);
    bool ok = true;

    if (file_read(buffer_text(&name), LARGEST_ENTRY, &undo->entry, &(Error){0})) {
        if (is_whole(&undo->entry))
            find_tear(undo, file, false);
        ok = !file->is_writable || mend(undo, file, error);
        if (ok && file->is_writable &&
            memcmp(buffer_text(&undo->entry), signature,
                   MIN(undo->entry.length, sizeof signature)) == 0)
            unlink(buffer_text(&name));
    }
    buffer_free(&name);
    return ok;
}

static void close_log(Undo *undo)
{
    if (undo->log.path && !undo->torn_length)
        unlink(undo->log.path);
    memory_unmap(undo->view, LARGEST_ENTRY);
    undo->view = NULL;
    image_file_close(&undo->log);
}

void undo_close(Undo *undo)
{
    close_log(undo);
    buffer_free(&undo->entry);
    *undo = (Undo){0};
}

bool undo_read(const Undo *undo, const ImageFile *file, uint64_t offset, uint8_t *bytes,
               size_t size, Error *error)
{
    uint64_t first = MAX(offset, undo->torn_offset);
    uint64_t end = MIN(offset + size, undo->torn_offset + undo->torn_length);

    if (!image_file_read(file, offset, bytes, size, error))
        return false;
    if (first < end)
        memcpy(bytes + (first - offset),
               undo->entry.bytes + ENTRY_BYTES + (first - undo->torn_offset), end - first);
    return true;
}

static void open_log(Undo *undo, const ImageFile *file)
{
    Buffer name = log_name(file);
    struct stat image;
    mode_t mode = fstat(file->descriptor, &image) == 0 ? image.st_mode & 0666 : 0600;
    int descriptor = open(buffer_text(&name), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, mode);

    undo->has_no_log = descriptor < 0;
    if (undo->has_no_log)
        buffer_free(&name);
    else
        undo->log = (ImageFile){.path = (char *)name.bytes, .descriptor = descriptor};
}

/* With its room set aside, the log can be written as memory, which outlasts a kill as well. */
static void map_log(Undo *undo)
{
    void *view = MAP_FAILED;

    if (image_file_write(&undo->log, 0, signature, sizeof signature, &(Error){0}) &&
        fallocate(undo->log.descriptor, 0, 0, LARGEST_ENTRY) == 0)
        view = mmap(NULL, LARGEST_ENTRY, PROT_WRITE, MAP_SHARED, undo->log.descriptor, 0);
    undo->view = view == MAP_FAILED ? NULL : view;
}

/* A full host disk need not stop a write to an image that has its room already. */
static void write_log(Undo *undo, const ImageFile *file, const uint8_t *bytes, size_t size)
{
    if (!undo->log.path && !undo->has_no_log) {
        open_log(undo, file);
        if (undo->log.path)
            map_log(undo);
    }
    if (undo->view)
        memcpy(undo->view, bytes, size);
    else if (undo->log.path && !image_file_write(&undo->log, 0, bytes, size, &(Error){0}))
        close_log(undo);
}

/* A kill cannot tear a write within a page. But it must not be mistaken for an earlier tear. */
static void log_entry(Undo *undo, const ImageFile *file, uint64_t offset, size_t size)
{
    static const uint8_t no_entry[ENTRY_BYTES] = "FERUNDO1";
    bool could_tear = offset % SMALLEST_PAGE + size > SMALLEST_PAGE;

    if (could_tear) {
        store_le32(undo->entry.bytes + ENTRY_CHECK, check_of(undo->entry.bytes, size));
        write_log(undo, file, undo->entry.bytes, undo->entry.length);
    } else if (undo->is_logged) {
        write_log(undo, file, no_entry, sizeof no_entry);
    }
    undo->is_logged = could_tear;
}

bool undo_write(Undo *undo, const ImageFile *file, uint64_t offset, const uint8_t *before,
                const uint8_t *after, size_t size, Error *error)
{
    if (!mend(undo, file, error))
        return false;
    buffer_truncate(&undo->entry, 0);

    uint8_t *entry = buffer_extend(&undo->entry, ENTRY_BYTES + 2 * size);

    if (before)
        memcpy(entry + ENTRY_BYTES, before, size);
    else if (!image_file_read(file, offset, entry + ENTRY_BYTES, size, error))
        return false;
    memcpy(entry, signature, sizeof signature);
    memcpy(entry + ENTRY_BYTES + size, after, size);
    store_le32(entry + ENTRY_LENGTH, (uint32_t)size);
    store_le64(entry + ENTRY_OFFSET, offset);
    log_entry(undo, file, offset, size);
    if (image_file_write(file, offset, after, size, error))
        return true;
    find_tear(undo, file, true);
    mend(undo, file, &(Error){0});
    return false;
}
