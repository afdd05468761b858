/*
 * The container of snapshots and journals: a list of records, each checksummed and compressed by
 * itself. It is a Zstandard file, in which a skippable frame describes each real one.
 */
#pragma once

#include "core/memory.h"
#include "history/wire.h"

typedef enum ArchiveKind {
    ARCHIVE_SNAPSHOT = 'S',
    ARCHIVE_JOURNAL = 'J',
} ArchiveKind;

/* Files hold these values. A reader passes over a type that it does not know. */
typedef enum RecordType {
    RECORD_STATE = 1,   /* deltas, the first from the empty image */
    RECORD_MEDIUM = 2,  /* a file's name, size and digest */
    RECORD_EXTENT = 3,  /* some of its contents */
    RECORD_READY = 4,   /* the snapshot, or the journal's first state, is complete */
    RECORD_ENTRIES = 5, /* of a journal */
    RECORD_END = 6,     /* of a journal */
} RecordType;

void archive_append(Buffer *file, ArchiveKind kind, RecordType type, const void *bytes,
                    size_t size);

typedef struct Record {
    uint8_t type;
    size_t offset; /* of its frame */
    size_t size;
} Record;

typedef struct Archive {
    char *path;
    Wire contents;
    bool is_mapped; /* or else they are those of `copy` */
    Buffer copy;
    ARRAY(Record) records;
    bool is_cut_short; /* the records are those that are whole */
} Archive;

/* Reads the file and checks every record. archive_free follows in any case. */
bool archive_read(Archive *archive, const char *path, ArchiveKind kind, Error *error);
void archive_free(Archive *archive);

/* Appends what a record holds. */
bool archive_unpack(const Archive *archive, size_t index, Buffer *bytes, Error *error);

/* Sets the error, and returns false. */
bool archive_damaged(const Archive *archive, size_t index, Error *error);
