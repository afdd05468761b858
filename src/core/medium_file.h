/* The other side of core/medium.h: a machine's files, for snapshots and for going back. */
#pragma once

#include <sys/types.h>

#include "core/buffer.h"
#include "core/medium.h"
#include "core/memory.h"

/* One for each file, however often it is open. It lasts as long as something refers to it. */
typedef struct MediumFile {
    char *path;
    int descriptor;     /* or -1 */
    MediumStore *store; /* or NULL; a private copy comes before it */
    dev_t device;
    ino_t inode;
    uint64_t size;
    uint32_t users;
    uint32_t mounts; /* those of its users that are a Medium */
    bool is_writable;
    bool is_private;       /* the descriptor is of a copy in memory */
    bool is_nameless;      /* it is private, and no file of the user's stands behind it */
    bool is_journalled;    /* the journal has its contents */
    uint64_t saved_digest; /* of the last snapshot that this run has taken or restored */
} MediumFile;

/* What a write replaced. */
typedef struct MediumUndo {
    MediumFile *file;
    uint64_t size; /* of the file */
    uint64_t offset;
    uint64_t length; /* of the change, of which `bytes` has what existed */
    Buffer bytes;
} MediumUndo;

/* Empty when zeroed. A mark counts the writes that have been logged. */
typedef struct Media {
    ARRAY(MediumFile *) files;
    bool are_private; /* no file is ever written */
    bool logs_writes;
    ARRAY(MediumUndo) log;
    uint64_t first_mark;
    uint64_t latest_mark; /* that anyone may come back to */
    size_t logged_bytes;
} Media;

void media_free(Media *media);

/* Opens the file, or finds it open. It is held until medium_file_release. NULL on failure. */
MediumFile *media_hold(Media *media, const char *path, MediumUse use, Error *error);

MediumFile *media_hold_store(Media *media, const char *name, MediumStore *store);

/* The store or private file of that name, or NULL. */
MediumFile *media_find(const Media *media, const char *name);

/* Holds a private file, empty if it is new, which stands for any at that path. */
MediumFile *media_hold_private(Media *media, const char *path, Error *error);

/* The file, which is open, is about to lose its name. It then lasts as long as the machine. */
void media_keep_nameless(Media *media, const char *path);
bool medium_file_release(Media *media, MediumFile *file, Error *error);

/* Fails if the file at `path` is one of them, and so must not be replaced. */
bool media_spare(const Media *media, const char *path, Error *error);

bool medium_file_read(const MediumFile *file, uint64_t offset, void *bytes, size_t size,
                      Error *error);
bool medium_file_write(Media *media, MediumFile *file, uint64_t offset, const void *bytes,
                       size_t size, Error *error);
bool medium_file_resize(Media *media, MediumFile *file, uint64_t size, Error *error);

/* Logs what is there, if writes are being logged, for a change that is about to be made. */
bool medium_file_log(Media *media, MediumFile *file, uint64_t offset, uint64_t length,
                     Error *error);

/* Copies the contents to an empty file, leaving holes for zeros. */
bool medium_file_copy(const MediumFile *file, int descriptor, Error *error);

static inline uint64_t media_mark(const Media *media)
{
    return media->first_mark + media->log.count;
}

/* For one who may come back to it. */
static inline uint64_t media_take_mark(Media *media)
{
    media->logs_writes = true;
    return media->latest_mark = media_mark(media);
}

/* Undoes the writes since the mark; and drops the log of those before it. */
bool media_roll_back(Media *media, uint64_t mark, Error *error);
void media_forget_before(Media *media, uint64_t mark);
