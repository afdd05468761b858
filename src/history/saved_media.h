/*
 * Tapes and disks in snapshots and journals. One that the machine may write is saved whole, unless
 * it is huge. Of any other there is only a digest, which the file has to match.
 */
#pragma once

#include "core/outside.h"
#include "history/archive.h"

/* Appends the file's records. */
bool saved_media_append(Buffer *archive, ArchiveKind kind, MediumFile *file, Error *error);

typedef struct SavedMedium {
    char *path;
    uint64_t size;
    uint64_t digest;
    bool has_contents;
    bool is_nameless;
    size_t page_size; /* of a store; zero for a plain file */
    size_t record;    /* its extents follow this one */
    MediumFile *file; /* held */
    char *backup;     /* the name of the copy, if one has been made */
} SavedMedium;

typedef struct SavedMedia {
    const Archive *archive;
    Outside *outside;
    ARRAY(SavedMedium) list;
} SavedMedia;

/* For a replay: gives the machine private copies. saved_media_end follows in any case. */
bool saved_media_imitate(SavedMedia *saved, const Archive *archive, Outside *outside, Error *error);

/*
 * For a snapshot: puts the files back as they were, through the log of writes. The same follows.
 * Stores exist only once the state is loaded and their drives have mounted them, so they come then.
 */
bool saved_media_put_back(SavedMedia *saved, const Archive *archive, Outside *outside,
                          Error *error);
bool saved_media_finish(SavedMedia *saved, Error *error);

/* After a success it tells of the copies that were kept, and otherwise removes them. */
void saved_media_end(SavedMedia *saved, bool has_succeeded);
