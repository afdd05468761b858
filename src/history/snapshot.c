#include "history/snapshot.h"

#include <string.h>

#include "history/saved_media.h"
#include "media/file.h"

enum {
    STATE_RECORD_SIZE = 256 << 10 /* small enough to stay in the host's cache when it is read */
};

static void append_state(Buffer *archive, ArchiveKind kind, const Subject *subject)
{
    Image image = {0};
    Buffer state = {0};
    Buffer part = {0};

    subject_capture(subject, &image, &state, NULL);
    for (Wire rest = wire_of(&state); rest.size; buffer_truncate(&part, 0)) {
        delta_take_part(&image, &rest, STATE_RECORD_SIZE, &part);
        archive_append(archive, kind, RECORD_STATE, part.bytes, part.length);
    }
    image_free(&image);
    buffer_free(&state);
    buffer_free(&part);
}

bool snapshot_append(Buffer *archive, ArchiveKind kind, const Subject *subject, Posture posture,
                     Error *error)
{
    const Media *media = &subject->machine->outside.media;
    uint8_t ready = (uint8_t)posture;

    append_state(archive, kind, subject);
    for (size_t i = 0; i < media->files.count; i++) {
        MediumFile *file = media->files.items[i];

        if (file->mounts && !saved_media_append(archive, kind, file, error))
            return false;
        file->is_journalled |= file->mounts && kind == ARCHIVE_JOURNAL;
    }
    archive_append(archive, kind, RECORD_READY, &ready, sizeof ready);
    return true;
}

bool snapshot_write(const char *path, const Subject *subject, Posture posture, Error *error)
{
    Buffer archive = {0};
    bool written = media_spare(&subject->machine->outside.media, path, error) &&
                   snapshot_append(&archive, ARCHIVE_SNAPSHOT, subject, posture, error) &&
                   file_write(path, archive.bytes, archive.length, error);

    buffer_free(&archive);
    return written;
}

static bool take_record(Snapshot *snapshot, size_t index, Error *error)
{
    const Archive *archive = &snapshot->archive;
    Buffer bytes = {0};
    bool good = archive_unpack(archive, index, &bytes, error);
    Wire wire = wire_of(&bytes);

    if (archive->records.items[index].type == RECORD_READY)
        snapshot->posture = (Posture)wire_number(&wire, POSTURE_RESTORED);
    else if (good && !image_apply(&snapshot->image, wire, NULL))
        wire_fail(&wire);
    buffer_free(&bytes);
    return good && (!wire.has_failed || archive_damaged(archive, index, error));
}

bool snapshot_read(Snapshot *snapshot, const char *path, ArchiveKind kind, Error *error)
{
    Archive *archive = &snapshot->archive;

    *snapshot = (Snapshot){0};
    if (!archive_read(archive, path, kind, error))
        return false;
    for (size_t i = 0; i < archive->records.count; i++) {
        uint8_t type = archive->records.items[i].type;

        if ((type == RECORD_STATE || type == RECORD_READY) && !take_record(snapshot, i, error))
            return false;
        if (type == RECORD_READY)
            return kind == ARCHIVE_JOURNAL || !archive->is_cut_short ||
                   error_set(error, "%s: damaged: something follows its end", path);
    }
    return error_set(error, "%s: damaged: it is cut short, at byte %zu", path,
                     archive->contents.size);
}

void snapshot_free(Snapshot *snapshot)
{
    archive_free(&snapshot->archive);
    image_free(&snapshot->image);
}

typedef struct SetupWalker {
    Walker *walker;
    void *options;
} SetupWalker;

static void walk_in_scope(void *context, StateWalk *walk)
{
    const SetupWalker *setup = context;

    state_enter(walk, SETUP_SCOPE);
    setup->walker(setup->options, walk);
    state_leave(walk);
}

bool snapshot_load_setup(Snapshot *snapshot, Walker *walker, void *options, Error *error)
{
    return image_load(&snapshot->image, walk_in_scope, &(SetupWalker){walker, options}, error) ||
           error_prefix(error, "%s: ", snapshot->archive.path);
}

static void walk_name(void *name, StateWalk *walk)
{
    state_buffer(walk, SETUP_MACHINE, name, LONGEST_MACHINE_NAME);
}

bool snapshot_is_of(Snapshot *snapshot, const char *machine)
{
    Buffer name = {0};

    snapshot_load_setup(snapshot, walk_name, &name, &(Error){0});

    bool is_same = strcmp(buffer_text(&name), machine) == 0;

    buffer_free(&name);
    return is_same;
}

static void explain_misfit(Snapshot *snapshot, const Subject *subject, const char *misfit,
                           Error *error)
{
    Buffer name = {0};

    snapshot_load_setup(snapshot, walk_name, &name, error);
    if (strcmp(misfit, SETUP_MACHINE) == 0)
        error_set(error, "it is for --machine %s", buffer_text(&name));
    else if (strcmp(misfit, SETUP_PROGRAM) != 0)
        error_set(error, "it is of a machine that differs from this one in '%s'", misfit);
    else if (subject->machine->program_digest)
        error_set(error, "it is not of this program, so the run would diverge from it");
    else
        error_set(error, "it is of a program, which has to be given to 'ferrite run' again");
    error_prefix(error, "%s: ", snapshot->archive.path);
    buffer_free(&name);
}

bool snapshot_fits(Snapshot *snapshot, const Subject *subject, Error *error)
{
    Buffer name = {0};
    const char *misfit = subject_misfit(subject, &snapshot->image, &name);

    if (misfit)
        explain_misfit(snapshot, subject, misfit, error);
    buffer_free(&name);
    return !misfit;
}

bool snapshot_restore(Snapshot *snapshot, const Subject *subject, Error *error)
{
    Outside *outside = &subject->machine->outside;
    Media *media = &outside->media;
    bool logged_writes = media->logs_writes;
    Image former = {0};
    SavedMedia saved;

    if (!snapshot_fits(snapshot, subject, error))
        return false;
    subject_capture(subject, &former, NULL, NULL);

    uint64_t mark = media_take_mark(media);
    bool restored = saved_media_put_back(&saved, &snapshot->archive, outside, error) &&
                    (subject_load(subject, &snapshot->image, error) ||
                     error_prefix(error, "%s: ", snapshot->archive.path)) &&
                    saved_media_finish(&saved, error);

    if (restored) {
        media_forget_before(media, media_mark(media));
    } else {
        media_roll_back(media, mark, &(Error){0});
        subject_load(subject, &former, &(Error){0});
    }
    media->logs_writes = logged_writes;
    saved_media_end(&saved, restored);
    image_free(&former);
    return restored;
}
