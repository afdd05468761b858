/*
 * A copy of a machine's state, field by field, and the differences between such copies.
 *
 * A delta is a list of pages, each with its field's name and size. It serves as a snapshot (from
 * the empty image), as an input in a journal, and as the way back to a checkpoint.
 */
#pragma once

#include "core/state.h"
#include "history/wire.h"

typedef struct ImageField ImageField;

/* Empty when zeroed. */
typedef struct Image {
    ARRAY(ImageField *) fields;
    size_t next;     /* after the last that was found: they mostly come in the same order */
    uint32_t *index; /* by the hash of a name: one more than the field's place, or zero */
    size_t index_size;
    ARRAY(uint8_t *)
    slabs; /* for the pages of a large image, which would be slow to get one by one */
    size_t slab_left;
    size_t page_count;
    size_t bytes_held;
    uint32_t walks;
    uint32_t epoch; /* an undo delta gets each page once in one of these */
} Image;

/* Calls the functions of core/state.h. */
typedef void Walker(void *context, StateWalk *walk);

void image_free(Image *image);

/* Brings the image up to date. Each delta, unless it is NULL, has what changed appended. */
void image_capture(Image *image, Walker *walker, void *context, Buffer *redo, Buffer *undo);

/* Begins a new undo delta. */
static inline void image_begin_epoch(Image *image)
{
    image->epoch++;
}

/* Fails for a malformed delta, of which a part may have been applied. `undo` may be NULL. */
bool image_apply(Image *image, Wire delta, Buffer *undo);

/* After a failure the state is unsound, and another image has to be loaded. */
bool image_load(Image *image, Walker *walker, void *context, Error *error);

/* The name of a field, beginning with `prefix`, that the images do not agree on; or NULL. */
const char *image_difference(Image *image, Image *other, const char *prefix);

/* Makes `older` undo what `newer` does, and then what it did itself. */
void delta_merge(Image *image, Buffer *older, const Buffer *newer);

/* Moves whole pages from the front of a delta to `part`, until that has `size` bytes or all. */
void delta_take_part(Image *image, Wire *delta, size_t size, Buffer *part);

/* The name of the first field that it changes. */
const char *delta_first_name(const Buffer *delta);
