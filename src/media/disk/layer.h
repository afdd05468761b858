/* A disk is a stack of layers: an image, and the shadow files over it. */
#pragma once

#include "media/compression.h"
#include "media/disk/geometry.h"
#include "media/disk/image_file.h"
#include "media/progress.h"

typedef struct Layer Layer;

typedef struct UnitImage {
    uint32_t unit;
    uint8_t *bytes; /* with room for the geometry's unit_size */
    size_t length;  /* zero if a shadow file does not hold the unit */
} UnitImage;

typedef struct Change {
    size_t offset;
    size_t count;
    const uint8_t *before; /* what this layer last gave or was given there, or NULL */
} Change;

/* A write that fails, or that a kill cuts short, leaves the unit as it was. */
typedef struct LayerOps {
    bool (*read)(Layer *layer, UnitImage *image, Error *error);
    /* The unit has changed, and may soon change again. */
    bool (*update)(Layer *layer, const UnitImage *image, Change change, Error *error);
    /* Writes the whole unit, in its most compact form. */
    bool (*store)(Layer *layer, const UnitImage *image, Error *error);
    /* Brings the file's own records up to date, and with `sync`, waits for the host's disk. */
    bool (*settle)(Layer *layer, bool sync, Error *error);
    /* A writable layer must have been settled. A failure changes nothing. */
    bool (*set_writable)(Layer *layer, bool is_writable, Error *error);
    void (*free)(Layer *layer);
} LayerOps;

struct Layer {
    const LayerOps *ops;
    ImageFile file; /* its first */
    DiskGeometry geometry;
    HeaderKind kind;
    Compression compression;
};

/* These take over the open file, even if they fail. */
Layer *plain_ckd_open(ImageFile file, const uint8_t *header, Error *error);
Layer *compressed_open(ImageFile host, const uint8_t *header, Error *error);

/* The disk is `blocks` of the file from `origin`; with zero blocks, all the rest. */
Layer *plain_fba_open(ImageFile file, uint32_t origin, uint32_t blocks, Error *error);

/* The rest are for compressed files only. This writes one that holds no unit yet. */
bool compressed_write_empty(const ImageFile *file, const DiskGeometry *geometry,
                            Compression compression, bool is_big_endian, Error *error);

/* The same for a shadow file, in which an empty track means what it does in the layer below. */
bool compressed_write_shadow(const ImageFile *file, const Layer *below, Error *error);

typedef struct SpaceUse {
    uint64_t size;
    uint64_t free;
    uint32_t units;     /* that the file holds */
    bool was_left_open; /* so that its list of free space is out of date */
} SpaceUse;

/* Fails if the tables contradict each other, or the list of free space. */
bool compressed_survey(Layer *layer, SpaceUse *use, Error *error);

/* Closes up the free space. */
bool compressed_compact(Layer *layer, Progress *progress, Error *error);
