/* Tells what a file holds from its contents, whatever its name. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/error.h"
#include "core/medium.h"

typedef enum ImageKind {
    IMAGE_EMPTY,
    IMAGE_BINARY_DECK, /* EBCDIC cards, and whatever is nothing else */
    IMAGE_TEXT_DECK,
    IMAGE_AWS_TAPE,
    IMAGE_HET_TAPE,
    IMAGE_SIMH_TAPE,
    IMAGE_PAPER_TAPE,
    IMAGE_DISK,       /* any of Hercules' formats that has a header */
    IMAGE_EXEC8_FILE, /* a program file, or another file in the same wrapping */
    IMAGE_DRUM,
} ImageKind;

/*
 * Fails for a file that cannot be read, an archive or a Git LFS pointer, and says which.
 * A pipe is left unread and counts as a binary deck; the reader tells what it really is.
 */
bool image_recognise(const char *path, ImageKind *kind, Error *error);

/* The same for a file that is open. */
bool image_recognise_medium(const Medium *medium, ImageKind *kind, Error *error);

/* `bytes` is a file, or enough of its start to hold some records. */
ImageKind image_kind_of(const uint8_t *bytes, size_t size);

static inline bool image_is_tape(ImageKind kind)
{
    return kind == IMAGE_AWS_TAPE || kind == IMAGE_HET_TAPE || kind == IMAGE_SIMH_TAPE;
}

/* Such as "an AWS tape". */
const char *image_kind_name(ImageKind kind);
