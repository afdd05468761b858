#include "history/saved_media.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/bytes.h"
#include "core/state_walk.h"
#include "media/file.h"

#define LARGEST_SAVED_MEDIUM (UINT64_C(1) << 30)

enum {
    EXTENT_SIZE = 1 << 20, /* files depend on it */
    COMPARED_AT_ONCE = 1 << 12,
    MOST_BACKUPS = 10000,
};

static size_t page_size_of(const MediumFile *file)
{
    return file->store ? file->store->page_size : 0;
}

static const char *title_of(const SavedMedium *medium)
{
    return medium->file->store ? medium->file->store->title : medium->path;
}

/* A store's extents are whole pages. */
static size_t full_extent(size_t page_size)
{
    return page_size ? EXTENT_SIZE - EXTENT_SIZE % page_size : EXTENT_SIZE;
}

static bool read_extent(const MediumFile *file, uint64_t offset, size_t size, Buffer *extent,
                        Error *error)
{
    buffer_truncate(extent, 0);
    return medium_file_read(file, offset, buffer_extend(extent, size), size, error);
}

/* Each extent is appended to `archive` too, unless that is NULL. */
static bool digest_file(const MediumFile *file, uint64_t *digest, Buffer *archive, ArchiveKind kind,
                        Error *error)
{
    size_t full = full_extent(page_size_of(file));
    Buffer extent = {0};
    bool good = true;

    *digest = 1;
    for (uint64_t offset = 0; good && offset < file->size; offset += full) {
        good = read_extent(file, offset, MIN(full, file->size - offset), &extent, error);
        *digest = state_hash_bytes(*digest, extent.bytes, extent.length);
        if (archive)
            archive_append(archive, kind, RECORD_EXTENT, extent.bytes,
                           bytes_before_zeros(extent.bytes, extent.length));
    }
    buffer_free(&extent);
    return good;
}

bool saved_media_append(Buffer *archive, ArchiveKind kind, MediumFile *file, Error *error)
{
    bool has_contents = file->is_writable && file->size <= LARGEST_SAVED_MEDIUM;
    Buffer extents = {0};
    Buffer head = {0};
    uint64_t digest;
    bool good = digest_file(file, &digest, has_contents ? &extents : NULL, kind, error);

    if (good && kind == ARCHIVE_SNAPSHOT)
        file->saved_digest = digest;
    wire_put_text(&head, file->path);
    wire_put_number(&head, file->size);
    wire_put_number(&head, digest);
    wire_put_number(&head, has_contents);
    wire_put_number(&head, file->is_nameless);
    wire_put_number(&head, page_size_of(file));
    archive_append(archive, kind, RECORD_MEDIUM, head.bytes, head.length);
    buffer_append(archive, extents.bytes, extents.length);
    buffer_free(&extents);
    buffer_free(&head);
    return good;
}

/* ---- Reading ---- */

static size_t count_extents(const Archive *archive, size_t record)
{
    size_t last = record;

    while (last + 1 < archive->records.count &&
           archive->records.items[last + 1].type == RECORD_EXTENT)
        last++;
    return last - record;
}

static bool is_listed(const SavedMedia *saved, const char *path)
{
    for (size_t i = 0; i < saved->list.count; i++)
        if (strcmp(saved->list.items[i].path, path) == 0)
            return true;
    return false;
}

static bool list_medium(SavedMedia *saved, size_t record, Error *error)
{
    const Archive *archive = saved->archive;
    Buffer head = {0};
    bool good = archive_unpack(archive, record, &head, error);
    Wire wire = wire_of(&head);
    const char *path = wire_text(&wire);
    SavedMedium medium = {.size = wire_number(&wire, INT64_MAX), .record = record};
    size_t extents = count_extents(archive, record);

    medium.digest = wire_number(&wire, UINT64_MAX);
    medium.has_contents = wire_number(&wire, true);
    medium.is_nameless = wire_number(&wire, medium.has_contents);
    medium.page_size = wire_number(&wire, EXTENT_SIZE);

    size_t full = full_extent(medium.page_size);
    bool is_whole = !medium.has_contents || extents == (medium.size + full - 1) / full;
    /* A journal that ends here never gets as far as the medium. */
    bool is_last = record + extents + 1 == archive->records.count;

    if (good && (wire.has_failed || (!is_whole && !is_last)))
        good = archive_damaged(archive, record, error);
    if (good && is_whole && !is_listed(saved, path)) {
        medium.path = memory_copy_string(path);
        ARRAY_PUSH(&saved->list, medium);
    }
    buffer_free(&head);
    return good;
}

static bool list_media(SavedMedia *saved, const Archive *archive, Outside *outside, Error *error)
{
    *saved = (SavedMedia){.archive = archive, .outside = outside};
    for (size_t i = 0; i < archive->records.count; i++)
        if (archive->records.items[i].type == RECORD_MEDIUM && !list_medium(saved, i, error))
            return false;
    return true;
}

static bool not_mounted(const SavedMedia *saved, const SavedMedium *medium, Error *error)
{
    return error_set(error, "%s: no device has mounted %s", saved->archive->path, medium->path);
}

/* Holds the user's file. Only one whose contents were saved may have changed. */
static bool examine(SavedMedia *saved, SavedMedium *medium, bool *has_changed, Error *error)
{
    MediumUse use = medium->has_contents ? MEDIUM_UPDATE : MEDIUM_READ;
    uint64_t digest = 0;

    if (medium->page_size && !media_find(&saved->outside->media, medium->path))
        return not_mounted(saved, medium, error);
    medium->file = media_hold(&saved->outside->media, medium->path, use, error);
    if (!medium->file || (medium->file->size == medium->size &&
                          !digest_file(medium->file, &digest, NULL, ARCHIVE_SNAPSHOT, error)))
        return error_prefix(error, "%s needs ", saved->archive->path);
    *has_changed = medium->file->size != medium->size || digest != medium->digest;
    if (*has_changed && !(medium->has_contents && medium->file->is_writable))
        return error_set(error, "%s: %s has changed since, and cannot be put back",
                         saved->archive->path, title_of(medium));
    return true;
}

/* Only what differs is written, so holes stay holes and the log stays small. */
static bool write_extent(Media *media, const SavedMedium *medium, uint64_t offset,
                         const Buffer *wanted, Error *error)
{
    size_t piece = medium->page_size ? medium->page_size : COMPARED_AT_ONCE;
    Buffer present = {0};
    bool good = read_extent(medium->file, offset, wanted->length, &present, error);

    for (size_t at = 0; good && at < wanted->length; at += piece) {
        size_t size = MIN(piece, wanted->length - at);

        if (memcmp(present.bytes + at, wanted->bytes + at, size) != 0)
            good = medium_file_write(media, medium->file, offset + at, wanted->bytes + at, size,
                                     error);
    }
    buffer_free(&present);
    return good;
}

static bool write_contents(const SavedMedia *saved, const SavedMedium *medium, Error *error)
{
    Media *media = &saved->outside->media;
    size_t full = full_extent(medium->page_size);
    Buffer extent = {0};
    bool good = medium_file_resize(media, medium->file, medium->size, error);

    for (uint64_t offset = 0; good && offset < medium->size; offset += full) {
        size_t record = medium->record + 1 + offset / full;
        size_t size = MIN(full, medium->size - offset);

        buffer_truncate(&extent, 0);
        good = archive_unpack(saved->archive, record, &extent, error) &&
               (extent.length <= size || archive_damaged(saved->archive, record, error));
        if (good) {
            buffer_extend(&extent, size - extent.length);
            good = write_extent(media, medium, offset, &extent, error);
        }
    }
    buffer_free(&extent);
    return good;
}

static bool imitate(SavedMedia *saved, SavedMedium *medium, Error *error)
{
    medium->file = media_hold_private(&saved->outside->media, medium->path, error);
    if (medium->file)
        medium->file->is_nameless = medium->is_nameless;
    return medium->file && write_contents(saved, medium, error);
}

bool saved_media_imitate(SavedMedia *saved, const Archive *archive, Outside *outside, Error *error)
{
    bool good = list_media(saved, archive, outside, error);

    for (size_t i = 0; good && i < saved->list.count; i++) {
        SavedMedium *medium = &saved->list.items[i];
        bool has_changed;

        if (medium->has_contents)
            good = imitate(saved, medium, error);
        else if (!medium->page_size)
            good = examine(saved, medium, &has_changed, error);
    }
    return good;
}

/* Under the first free name of the form NAME.~1~. */
static bool keep_copy(SavedMedium *medium, Error *error)
{
    MediumStore *store = medium->file->store;
    Buffer name = {0};
    int descriptor = -1;

    errno = EEXIST;
    for (int number = 1; descriptor < 0 && errno == EEXIST && number <= MOST_BACKUPS; number++) {
        buffer_truncate(&name, 0);
        buffer_printf(&name, "%s.~%d~", title_of(medium), number);
        descriptor = open(buffer_text(&name), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    }

    bool good = descriptor >= 0 || file_error(buffer_text(&name), error);

    if (good) {
        medium->backup = memory_copy_string(buffer_text(&name));
        good = store ? store->copy(store, medium->backup, error)
                     : medium_file_copy(medium->file, descriptor, error);
        good &= close(descriptor) == 0 || file_error(medium->backup, error);
    }
    buffer_free(&name);
    return good;
}

static bool put_back(SavedMedia *saved, SavedMedium *medium, Error *error)
{
    bool has_changed = false;

    if (medium->is_nameless)
        return imitate(saved, medium, error);
    if (!examine(saved, medium, &has_changed, error))
        return false;
    /* If this run has had the file in that state, the changes are its own to drop. */
    return !has_changed ||
           ((medium->file->saved_digest == medium->digest || keep_copy(medium, error)) &&
            write_contents(saved, medium, error));
}

bool saved_media_put_back(SavedMedia *saved, const Archive *archive, Outside *outside, Error *error)
{
    bool good = list_media(saved, archive, outside, error);

    for (size_t i = 0; good && i < saved->list.count; i++)
        good = saved->list.items[i].page_size || put_back(saved, &saved->list.items[i], error);
    return good;
}

/* A replay may have media that are mounted only later. Its checks find out about those. */
bool saved_media_finish(SavedMedia *saved, Error *error)
{
    const Outside *outside = saved->outside;

    for (size_t i = 0; i < saved->list.count; i++) {
        SavedMedium *medium = &saved->list.items[i];

        if (outside->is_replay && (medium->file || !media_find(&outside->media, medium->path)))
            continue;
        if (!medium->file && !put_back(saved, medium, error))
            return false;
        if (!medium->file || !medium->file->mounts)
            return not_mounted(saved, medium, error);
    }
    return true;
}

void saved_media_end(SavedMedia *saved, bool has_succeeded)
{
    for (size_t i = 0; i < saved->list.count; i++) {
        SavedMedium *medium = &saved->list.items[i];

        if (medium->backup && has_succeeded)
            outside_notice(saved->outside, "%s had changed, and is put back; what it held is in %s",
                           title_of(medium), medium->backup);
        else if (medium->backup)
            unlink(medium->backup);
        if (has_succeeded && medium->file)
            medium->file->saved_digest = medium->digest;
        if (medium->file)
            medium_file_release(&saved->outside->media, medium->file, &(Error){0});
        free(medium->backup);
        free(medium->path);
    }
    free(saved->list.items);
    *saved = (SavedMedia){0};
}
