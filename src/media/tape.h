/* Tape image files: AWS, HET and SIMH. Nothing is buffered, so a file is always complete. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/buffer.h"
#include "core/error.h"
#include "core/medium.h"
#include "core/state.h"
#include "media/image.h"

enum {
    LARGEST_TAPE_BLOCK = 2 << 20
};

typedef struct TapeOptions {
    struct Outside *outside; /* of the machine that it is mounted on, if any */
    bool read_only;
    uint64_t chunk_size; /* of AWS and HET */
    /* For HET only. */
    bool compress;
    uint64_t method; /* 1 for zlib, 2 for bzip2 */
    uint64_t level;
} TapeOptions;

#define TAPE_DEFAULT_OPTIONS \
    ((TapeOptions){.chunk_size = UINT16_MAX, .compress = true, .method = 1, .level = 4})

/* A zeroed one is closed. */
typedef struct Tape {
    const char *path;
    Medium *medium;
    ImageKind kind;
    TapeOptions options;
    bool is_read_only;
    uint64_t size;
    uint64_t offset;
    uint64_t items_passed; /* blocks and tape marks */
    uint64_t marks_passed;
    uint16_t previous_chunk; /* AWS and HET: the length of the one before `offset` */
    bool is_unpadded;        /* SIMH: it has a block of odd length with no pad byte */
    Buffer scratch;
} Tape;

typedef enum TapeDirection {
    TAPE_FORWARD,
    TAPE_BACKWARD,
} TapeDirection;

typedef enum TapeItem {
    TAPE_BLOCK,
    TAPE_BAD_BLOCK, /* whoever made the image could not read it cleanly */
    TAPE_MARK,
    TAPE_END,    /* of what is recorded, or going backward, the load point */
    TAPE_FAILED, /* the error says where and why; the tape has not moved */
} TapeItem;

/*
 * The contents decide the format. An empty file is a blank tape, in the format that its name
 * suggests: ".het", ".tap" or else AWS. It reads as two tape marks. A file that cannot be written
 * is opened read-only.
 */
bool tape_open(Tape *tape, const char *path, TapeOptions options, Error *error);
bool tape_close(Tape *tape, Error *error);
void tape_rewind(Tape *tape);
void tape_walk_state(Tape *tape, StateWalk *walk);

/* Passes over one item. `block`, unless it is NULL, gets the bytes in their forward order. */
TapeItem tape_read(Tape *tape, TapeDirection direction, Buffer *block, Error *error);

/* What is written becomes the end of the tape. After a failure, the item before it is. */
bool tape_write_block(Tape *tape, const uint8_t *bytes, size_t size, Error *error);
bool tape_write_mark(Tape *tape, Error *error);
bool tape_erase_rest(Tape *tape, Error *error);
