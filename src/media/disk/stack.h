/* What disk.c shares with shadow.c. */
#pragma once

#include "media/disk/disk.h"
#include "media/disk/layer.h"

enum {
    MOST_SHADOWS = 8,
    MOST_SLOTS = 64,
};

typedef struct Slot {
    UnitImage image; /* of no length if the slot is free */
    uint64_t last_use;
    bool is_loose; /* written, but not yet compressed */
} Slot;

struct Disk {
    Layer *layers[1 + MOST_SHADOWS]; /* only the last can be writable */
    size_t count;
    char *shadows;
    bool protects_image;

    Slot slots[MOST_SLOTS];
    size_t slot_count;
    Slot *newest;
    uint64_t uses;
    Buffer replaced; /* by the last write */
};

static inline Layer *top_layer(const Disk *disk)
{
    return disk->layers[disk->count - 1];
}

Layer *layer_open(const char *path, bool is_writable, DiskOptions options, Error *error);

/* Opens the next shadow file, which must be one of this disk's. It is not yet on the stack. */
Layer *shadow_open(const Disk *disk, const char *path, bool is_writable, Error *error);

/* Compresses what is loose, forgets all that is in memory, and settles the newest file. */
bool disk_settle(Disk *disk, Error *error);
