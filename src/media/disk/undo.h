/*
 * Writing in place, all or nothing. The host may stop a write part of the way, when it kills the
 * process or has no room. So the old and the new bytes of one that spans pages first go to
 * FILE.undo, which lasts until the file is closed. If one is found later, and the file holds the
 * start of the new bytes and the rest of the old, the old ones are put back. In any other case it
 * is ignored, so it does no harm to a file that has been replaced or changed since.
 */
#pragma once

#include "core/buffer.h"
#include "media/disk/image_file.h"

/* A zeroed one has nothing to undo. */
typedef struct Undo {
    ImageFile log;
    uint8_t *view;   /* of the log, or NULL */
    bool has_no_log; /* it cannot be made, and only a kill goes unguarded */
    bool is_logged;  /* the log has an entry */
    Buffer entry;
    uint64_t torn_offset; /* of a write that is still to be taken back */
    size_t torn_length;
} Undo;

/* Looks for a torn write, and takes it back if the file is writable. */
bool undo_open(Undo *undo, const ImageFile *file, Error *error);
void undo_close(Undo *undo);

/* Reads the file as it was before any torn write. */
bool undo_read(const Undo *undo, const ImageFile *file, uint64_t offset, uint8_t *bytes,
               size_t size, Error *error);

/* `before` is the old bytes, or NULL if they have to be read. */
bool undo_write(Undo *undo, const ImageFile *file, uint64_t offset, const uint8_t *before,
                const uint8_t *after, size_t size, Error *error);
