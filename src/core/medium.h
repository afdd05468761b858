/*
 * The file under a tape or a disk. Code that reads and writes one only through these functions goes
 * back with its machine, is kept in snapshots, and leaves the user's file alone in a replay.
 *
 * So the bytes may change whenever a state is loaded. A device writes through before it presents
 * status, and its walk, when loading, drops whatever it has cached: tracks, tables, free space.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/error.h"

struct Outside;

typedef struct Medium Medium;

typedef enum MediumUse {
    MEDIUM_READ,
    MEDIUM_UPDATE, /* or only read, if the file cannot be written */
} MediumUse;

/* The file must exist. `outside` is the machine's, or NULL for a tool. Errors name the file. */
Medium *medium_open(struct Outside *outside, const char *path, MediumUse use, Error *error);

/* A medium that is not simply the bytes of one file, such as a compressed disk. Embedded first. */
typedef struct MediumStore MediumStore;

struct MediumStore {
    size_t page_size; /* it is written only in whole pages, and never resized */
    uint64_t page_count;
    bool is_writable;
    bool (*read)(MediumStore *store, uint64_t page, uint8_t *bytes, Error *error);
    bool (*write)(MediumStore *store, uint64_t page, const uint8_t *bytes, Error *error);
    /* Replaces the file at `path` with an image that the user can mount. */
    bool (*copy)(MediumStore *store, const char *path, Error *error);
    /* Its Medium is closed, but going back may still read and write it. */
    void (*unmount)(MediumStore *store);
    void (*destroy)(MediumStore *store);
    const char *title; /* the file by which the user knows it */
};

/* Takes over the store. The name tells it from any other, in this run and in later ones. */
Medium *medium_adopt(struct Outside *outside, const char *name, MediumStore *store);

/* Unless this is true, the owner of a store may use it directly, if it foretells its changes. */
bool medium_is_private(const Medium *medium);
bool medium_foretell(Medium *medium, uint64_t offset, uint64_t size, Error *error);

/* It may be NULL. */
bool medium_close(Medium *medium, Error *error);

const char *medium_path(const Medium *medium);
bool medium_is_read_only(const Medium *medium);
uint64_t medium_size(const Medium *medium);

/* Fails unless the file has all the bytes. */
bool medium_read(const Medium *medium, uint64_t offset, void *bytes, size_t size, Error *error);

/* Writing beyond the end, like resizing, fills with zeros. */
bool medium_write(Medium *medium, uint64_t offset, const void *bytes, size_t size, Error *error);
bool medium_resize(Medium *medium, uint64_t size, Error *error);

/* Waits until what has been written would survive a failure of the host. */
bool medium_sync(Medium *medium, Error *error);
