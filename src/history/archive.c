#include "history/archive.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>
#include <zstd.h>

#include "core/bytes.h"
#include "media/file.h"
#include "media/wrapper.h"

#define SIGNATURE "FERRITE"
#define LARGEST_PIPED_ARCHIVE (UINT64_C(1) << 28)
#define LARGEST_RECORD (UINT64_C(1) << 30)

/* Offsets in the skippable frame. Its numbers are little-endian. */
enum {
    HEAD_MAGIC = 0,
    HEAD_LENGTH = 4,
    HEAD_SIGNATURE = 8,
    HEAD_KIND = 15,
    HEAD_VERSION = 16,
    HEAD_TYPE = 18,
    HEAD_FRAME_SIZE = 20,
    HEAD_FRAME_CRC = 24,
    HEAD_CRC = 28, /* so that a damaged size is never taken for a file cut short */
    HEAD_SIZE = 32,
};

enum {
    VERSION = 1,
    BEST_RATIO = ZSTD_BLOCKSIZE_MAX / 4, /* a block of one repeated byte takes four */
    COMPRESSION_LEVEL = 1,
};

static uint32_t checksum(const uint8_t *bytes, size_t size)
{
    return (uint32_t)crc32_z(0, bytes, size);
}

static void begin_head(uint8_t *head)
{
    store_le32(head + HEAD_MAGIC, ZSTD_MAGIC_SKIPPABLE_START);
    store_le32(head + HEAD_LENGTH, HEAD_SIZE - HEAD_SIGNATURE);
    memcpy(head + HEAD_SIGNATURE, SIGNATURE, HEAD_KIND - HEAD_SIGNATURE);
}

void archive_append(Buffer *file, ArchiveKind kind, RecordType type, const void *bytes, size_t size)
{
    size_t start = file->length;
    size_t room = ZSTD_compressBound(size);
    uint8_t *head = buffer_extend(file, HEAD_SIZE + room);
    size_t frame_size = ZSTD_compress(head + HEAD_SIZE, room, bytes, size, COMPRESSION_LEVEL);

    if (ZSTD_isError(frame_size))
        abort(); /* with that much room, only for lack of memory */
    begin_head(head);
    head[HEAD_KIND] = (uint8_t)kind;
    store_le16(head + HEAD_VERSION, VERSION);
    head[HEAD_TYPE] = (uint8_t)type;
    store_le32(head + HEAD_FRAME_SIZE, (uint32_t)frame_size);
    store_le32(head + HEAD_FRAME_CRC, checksum(head + HEAD_SIZE, frame_size));
    store_le32(head + HEAD_CRC, checksum(head, HEAD_CRC));
    buffer_truncate(file, start + HEAD_SIZE + frame_size);
}

static const char *name_of_kind(int kind)
{
    return kind == ARCHIVE_JOURNAL ? "journal" : "snapshot";
}

static bool damaged_at(const Archive *archive, size_t offset, const char *cause, Error *error)
{
    return error_set(error, "%s: damaged at byte %zu: %s", archive->path, offset, cause);
}

bool archive_damaged(const Archive *archive, size_t index, Error *error)
{
    return damaged_at(archive, archive->records.items[index].offset - HEAD_SIZE,
                      "a record makes no sense", error);
}

static bool check_head(const Archive *archive, size_t offset, ArchiveKind kind, Error *error)
{
    const uint8_t *head = archive->contents.bytes + offset;
    unsigned version = load_le16(head + HEAD_VERSION);

    if (load_le32(head + HEAD_CRC) != checksum(head, HEAD_CRC))
        return damaged_at(archive, offset, "a checksum is wrong", error);
    if (head[HEAD_KIND] != kind)
        return error_set(error, "%s: this is a %s, not a %s", archive->path,
                         name_of_kind(head[HEAD_KIND]), name_of_kind((int)kind));
    return version <= VERSION ||
           error_set(error, "%s: it has version %u of the format, and needs a newer Ferrite",
                     archive->path, version);
}

static bool list_records(Archive *archive, ArchiveKind kind, Error *error)
{
    const Wire *contents = &archive->contents;
    size_t offset = 0;

    while (contents->size - offset >= HEAD_SIZE) {
        const uint8_t *head = contents->bytes + offset;
        Record record = {head[HEAD_TYPE], offset + HEAD_SIZE, load_le32(head + HEAD_FRAME_SIZE)};

        if (!check_head(archive, offset, kind, error))
            return false;
        if (record.size > contents->size - record.offset)
            break;
        if (load_le32(head + HEAD_FRAME_CRC) != checksum(head + HEAD_SIZE, record.size))
            return damaged_at(archive, offset, "a checksum is wrong", error);
        ARRAY_PUSH(&archive->records, record);
        offset = record.offset + record.size;
    }
    archive->is_cut_short = offset < contents->size;
    return true;
}

/* Mapping a file saves copying it. A pipe has to be read. */
static bool take_contents(Archive *archive, Error *error)
{
    struct stat status;
    bool is_file = stat(archive->path, &status) == 0 && S_ISREG(status.st_mode);
    int descriptor = is_file ? open(archive->path, O_RDONLY | O_CLOEXEC) : -1;

    if (descriptor >= 0 && fstat(descriptor, &status) == 0) {
        size_t size = (size_t)status.st_size;
        void *bytes = mmap(NULL, size, PROT_READ, MAP_PRIVATE | MAP_POPULATE, descriptor, 0);

        archive->is_mapped = bytes != MAP_FAILED;
        archive->contents = (Wire){bytes, size, false};
    }
    if (descriptor >= 0)
        close(descriptor);
    if (archive->is_mapped)
        return true;

    bool is_read = file_read(archive->path, LARGEST_PIPED_ARCHIVE, &archive->copy, error);

    archive->contents = wire_of(&archive->copy);
    return is_read;
}

/* check_not_wrapped knows these files too, by their start. */
static bool has_our_magic(const Wire *contents)
{
    return contents->size >= HEAD_LENGTH &&
           load_le32(contents->bytes) == ZSTD_MAGIC_SKIPPABLE_START;
}

bool archive_read(Archive *archive, const char *path, ArchiveKind kind, Error *error)
{
    const Wire *contents = &archive->contents;
    uint8_t expected[HEAD_KIND];

    *archive = (Archive){.path = memory_copy_string(path)};
    if (!take_contents(archive, error))
        return false;
    begin_head(expected);
    if (!contents->size)
        return error_set(error, "%s: it is empty, not a %s", path, name_of_kind((int)kind));
    if (memcmp(contents->bytes, expected, MIN(contents->size, sizeof expected)) != 0)
        return (has_our_magic(contents) ||
                check_not_wrapped(path, contents->bytes, contents->size, error)) &&
               error_set(error, "%s: this is not a %s, or its start is damaged", path,
                         name_of_kind((int)kind));
    return list_records(archive, kind, error);
}

void archive_free(Archive *archive)
{
    free(archive->path);
    if (archive->is_mapped)
        munmap((void *)archive->contents.bytes, archive->contents.size);
    buffer_free(&archive->copy);
    free(archive->records.items);
    *archive = (Archive){0};
}

bool archive_unpack(const Archive *archive, size_t index, Buffer *bytes, Error *error)
{
    Record record = archive->records.items[index];
    const uint8_t *frame = archive->contents.bytes + record.offset;
    unsigned long long size = ZSTD_getFrameContentSize(frame, record.size);

    return (size <= MIN(LARGEST_RECORD, (uint64_t)record.size * BEST_RATIO) &&
            ZSTD_decompress(buffer_extend(bytes, size), size, frame, record.size) == size) ||
           archive_damaged(archive, index, error);
}
