/* Snapshots: a whole machine in one file. A journal begins with one. */
#pragma once

#include "history/archive.h"
#include "history/subject.h"

/* How the operator had left the machine. Files hold these values. */
typedef enum Posture {
    POSTURE_FREE = 0,
    POSTURE_HELD = 1,         /* as by timeline_hold */
    POSTURE_HELD_BY_STEP = 2, /* the same, until a command waits for it */
    POSTURE_RESTORED = 3,     /* of a journal that begins at a snapshot */
} Posture;

/* Appends the records. */
bool snapshot_append(Buffer *archive, ArchiveKind kind, const Subject *subject, Posture posture,
                     Error *error);

/* The file is replaced whole or left as it was. */
bool snapshot_write(const char *path, const Subject *subject, Posture posture, Error *error);

typedef struct Snapshot {
    Archive archive;
    Image image;
    Posture posture;
} Snapshot;

/* snapshot_free follows in any case. */
bool snapshot_read(Snapshot *snapshot, const char *path, ArchiveKind kind, Error *error);
void snapshot_free(Snapshot *snapshot);

/* For making a machine that fits: loads the fields of SubjectOps.walk_setup. */
bool snapshot_load_setup(Snapshot *snapshot, Walker *walker, void *options, Error *error);
bool snapshot_is_of(Snapshot *snapshot, const char *machine);
bool snapshot_fits(Snapshot *snapshot, const Subject *subject, Error *error);

/* A failure leaves the machine and its media as they were. A success ends its history. */
bool snapshot_restore(Snapshot *snapshot, const Subject *subject, Error *error);
