#include "history/image.h"

#include <stdio.h>
#include <stdlib.h>

#include "core/bytes.h"
#include "core/huge_page.h"
#include "core/state_walk.h"

/* For files that lie. */
#define LARGEST_FIELD (UINT64_C(1) << 30)
#define LARGEST_IMAGE (UINT64_C(1) << 31)
#define MOST_ZEROS (UINT64_C(1) << 28) /* in all fields; a delta does not have to spell them */

enum {
    MOST_FIELDS = 1 << 18,
    MOST_PAGES = 1 << 22,
    SMALLEST_INDEX = 1024,
    SMALL_IMAGE = 1 << 20,
};

typedef struct ImagePage {
    uint8_t *bytes;
    uint16_t length; /* the rest is zeros */
    bool is_marked;  /* during a merge */
    bool is_in_slab; /* and so has room for a whole page */
    uint32_t epoch;  /* in which it was last put in an undo delta */
} ImagePage;

/* The pages go on for ever, as zeros, whatever the size is. */
struct ImageField {
    char *name;
    size_t size;
    ARRAY(ImagePage) pages;
    uint32_t walk; /* the last that had it */
    uint32_t epoch;
    size_t size_before_epoch;
};

/* One page of a delta. An empty name stands for that of the page before. */
typedef struct Piece {
    ImageField *field;
    size_t size;
    size_t page;
    Wire bytes;
} Piece;

typedef struct DeltaWriter {
    Buffer *delta;
    const ImageField *last;
} DeltaWriter;

void image_free(Image *image)
{
    for (size_t i = 0; i < image->fields.count; i++) {
        ImageField *field = image->fields.items[i];

        for (size_t page = 0; page < field->pages.count; page++)
            if (!field->pages.items[page].is_in_slab)
                free(field->pages.items[page].bytes);
        free(field->pages.items);
        free(field->name);
        free(field);
    }
    for (size_t i = 0; i < image->slabs.count; i++)
        free(image->slabs.items[i]);
    free((void *)image->slabs.items);
    free(image->index);
    free((void *)image->fields.items);
    *image = (Image){0};
}

/* ---- Fields and pages ---- */

static bool has_name(const Image *image, size_t place, const char *name)
{
    return strcmp(image->fields.items[place]->name, name) == 0;
}

/* That of the field, or else the empty one where it belongs. */
static uint32_t *slot_for(const Image *image, const char *name)
{
    size_t at = state_hash_bytes(0, name, strlen(name)) % image->index_size;

    while (image->index[at] && !has_name(image, image->index[at] - 1, name))
        at = (at + 1) % image->index_size;
    return &image->index[at];
}

static ImageField *find_field(Image *image, const char *name)
{
    size_t next = image->next + 1;

    if (next > image->fields.count || !has_name(image, next - 1, name))
        next = image->index ? *slot_for(image, name) : 0;
    if (!next)
        return NULL;
    image->next = next;
    return image->fields.items[next - 1];
}

static void grow_index(Image *image)
{
    free(image->index);
    image->index_size = MAX(4 * image->index_size, SMALLEST_INDEX);
    image->index = memory_allocate(image->index_size, sizeof *image->index);
    for (uint32_t i = 0; i < image->fields.count; i++)
        *slot_for(image, image->fields.items[i]->name) = i + 1;
}

static ImageField *provide_field(Image *image, const char *name)
{
    ImageField *field = find_field(image, name);

    if (field)
        return field;
    if (2 * image->fields.count >= image->index_size)
        grow_index(image);
    field = memory_allocate(1, sizeof *field);
    field->name = memory_copy_string(name);
    ARRAY_PUSH(&image->fields, field);
    image->next = image->fields.count;
    *slot_for(image, name) = (uint32_t)image->next;
    return field;
}

/* A walk that uses a name again means another field, and that one gets a number. */
static ImageField *visit_field(Image *image, const char *name)
{
    ImageField *field = provide_field(image, name);
    char numbered[LONGEST_STATE_PATH + 16];

    for (unsigned number = 2; field->walk == image->walks; number++) {
        snprintf(numbered, sizeof numbered, "%s %u", name, number);
        field = provide_field(image, numbered);
    }
    field->walk = image->walks;
    return field;
}

static ImagePage *provide_page(Image *image, ImageField *field, size_t page)
{
    for (; field->pages.count <= page; image->bytes_held += sizeof(ImagePage)) {
        ARRAY_PUSH(&field->pages, (ImagePage){0});
        image->page_count++;
    }
    return &field->pages.items[page];
}

static StateValue page_of(const ImageField *field, size_t page)
{
    if (!field || page >= field->pages.count)
        return (StateValue){0};
    return (StateValue){field->pages.items[page].bytes, field->pages.items[page].length};
}

static void put_piece(DeltaWriter *writer, const ImageField *field, size_t size, size_t page,
                      StateValue value)
{
    if (!writer->delta)
        return;
    wire_put_text(writer->delta, writer->last == field ? "" : field->name);
    wire_put_number(writer->delta, size);
    wire_put_number(writer->delta, page);
    wire_put_bytes(writer->delta, value.bytes, value.size);
    writer->last = field;
}

static void make_room(Image *image, ImagePage *page, size_t size)
{
    free(page->bytes);
    page->is_in_slab = size > STATE_PAGE / 2 && image->bytes_held > SMALL_IMAGE;
    if (!page->is_in_slab) {
        page->bytes = memory_allocate(size, 1);
        return;
    }
    if (!image->slab_left) {
        ARRAY_PUSH(&image->slabs, huge_page_allocate());
        image->slab_left = HUGE_PAGE;
    }
    image->slab_left -= STATE_PAGE;
    page->bytes = image->slabs.items[image->slabs.count - 1] + image->slab_left;
}

static void set_page(Image *image, Piece piece, DeltaWriter *undo)
{
    ImageField *field = piece.field;
    ImagePage *page = provide_page(image, field, piece.page);

    if (undo->delta && field->epoch != image->epoch) {
        field->epoch = image->epoch;
        field->size_before_epoch = field->size;
    }
    if (undo->delta && page->epoch != image->epoch) {
        page->epoch = image->epoch;
        put_piece(undo, field, field->size_before_epoch, piece.page, page_of(field, piece.page));
    }
    if (piece.bytes.size > page->length && !page->is_in_slab)
        make_room(image, page, piece.bytes.size);
    if (piece.bytes.size)
        memcpy(page->bytes, piece.bytes.bytes, piece.bytes.size);
    image->bytes_held += piece.bytes.size - page->length;
    page->length = (uint16_t)piece.bytes.size;
    field->size = piece.size;
}

/* ---- Capturing ---- */

typedef struct Capture {
    StateWalk walk;
    Image *image;
    DeltaWriter redo;
    DeltaWriter undo;
} Capture;

static void capture_field(Capture *capture, ImageField *field, const StateStorage *storage)
{
    size_t extent = MAX(storage->size, field->size);

    for (size_t page = 0; page * STATE_PAGE < extent; page++) {
        StateValue value = state_page(storage, page * STATE_PAGE);

        if (field->size == storage->size && state_values_are_equal(value, page_of(field, page)))
            continue;
        value.size = bytes_before_zeros(value.bytes, value.size);
        put_piece(&capture->redo, field, storage->size, page, value);
        set_page(capture->image,
                 (Piece){field, storage->size, page, {value.bytes, value.size, false}},
                 &capture->undo);
    }
}

static void give(StateWalk *walk, const StateStorage *storage)
{
    Capture *capture = (Capture *)walk;

    capture_field(capture, visit_field(capture->image, walk->path), storage);
}

void image_capture(Image *image, Walker *walker, void *context, Buffer *redo, Buffer *undo)
{
    Capture capture = {.walk.give = give, .image = image, .redo.delta = redo, .undo.delta = undo};

    image->walks++;
    walker(context, &capture.walk);
    for (size_t i = 0; i < image->fields.count; i++)
        if (image->fields.items[i]->walk != image->walks)
            capture_field(&capture, image->fields.items[i], &(StateStorage){0});
}

/* ---- Deltas ---- */

/* False at the end, and at a mistake. */
static bool next_piece(Image *image, Wire *delta, Piece *piece)
{
    if (!delta->size)
        return false;

    const char *name = wire_text(delta);

    piece->size = wire_number(delta, LARGEST_FIELD);
    piece->page = wire_number(delta, LARGEST_FIELD / STATE_PAGE);
    piece->bytes = wire_bytes(delta);
    if (*name && !delta->has_failed)
        piece->field = provide_field(image, name);
    if (!piece->field || piece->bytes.size > STATE_PAGE || image->fields.count > MOST_FIELDS ||
        image->page_count > MOST_PAGES || image->bytes_held > LARGEST_IMAGE)
        wire_fail(delta);
    return piece->field && !delta->has_failed;
}

bool image_apply(Image *image, Wire delta, Buffer *undo)
{
    DeltaWriter writer = {.delta = undo};

    for (Piece piece = {0}; next_piece(image, &delta, &piece);)
        set_page(image, piece, &writer);
    return !delta.has_failed;
}

/* A field takes its size from the last piece that names it. */
void delta_merge(Image *image, Buffer *older, const Buffer *newer)
{
    Buffer merged = {0};
    DeltaWriter writer = {.delta = &merged};
    Wire wire = wire_of(older);

    for (Piece piece = {0}; next_piece(image, &wire, &piece);)
        provide_page(image, piece.field, piece.page)->is_marked = true;
    wire = wire_of(newer);
    for (Piece piece = {0}; next_piece(image, &wire, &piece);)
        if (!provide_page(image, piece.field, piece.page)->is_marked)
            put_piece(&writer, piece.field, piece.size, piece.page,
                      (StateValue){piece.bytes.bytes, piece.bytes.size});
    wire = wire_of(older);
    for (Piece piece = {0}; next_piece(image, &wire, &piece);)
        provide_page(image, piece.field, piece.page)->is_marked = false;
    if (!merged.length)
        return;
    buffer_append(&merged, older->bytes, older->length);
    buffer_free(older);
    *older = merged;
}

void delta_take_part(Image *image, Wire *delta, size_t size, Buffer *part)
{
    DeltaWriter writer = {.delta = part};
    /* The first page may have no name, and then belongs to the field that was last found. */
    Piece piece = {.field = image->next ? image->fields.items[image->next - 1] : NULL};

    while (part->length < size && next_piece(image, delta, &piece))
        put_piece(&writer, piece.field, piece.size, piece.page,
                  (StateValue){piece.bytes.bytes, piece.bytes.size});
}

const char *delta_first_name(const Buffer *delta)
{
    Wire wire = wire_of(delta);

    return wire_text(&wire);
}

/* ---- Loading and comparing ---- */

typedef struct Load {
    StateWalk walk;
    Image *image;
    const ImageField *field;
    uint64_t total; /* of the sizes that have been found */
} Load;

static size_t find(StateWalk *walk)
{
    Load *load = (Load *)walk;

    load->field = visit_field(load->image, walk->path);
    load->total += load->field->size;
    return load->total <= load->image->bytes_held + MOST_ZEROS ? load->field->size : SIZE_MAX;
}

static StateValue take(StateWalk *walk, size_t offset)
{
    return page_of(((Load *)walk)->field, offset / STATE_PAGE);
}

bool image_load(Image *image, Walker *walker, void *context, Error *error)
{
    Load load = {.walk = {.find = find, .take = take}, .image = image};

    image->walks++;
    walker(context, &load.walk);
    if (load.walk.is_refused)
        *error = load.walk.refusal;
    return !load.walk.is_refused;
}

const char *image_difference(Image *image, Image *other, const char *prefix)
{
    for (size_t i = 0; i < image->fields.count; i++) {
        const ImageField *field = image->fields.items[i];

        if (strncmp(field->name, prefix, strlen(prefix)) != 0)
            continue;

        const ImageField *twin = find_field(other, field->name);

        for (size_t page = 0; page < MAX(field->pages.count, twin ? twin->pages.count : 0); page++)
            if (!state_values_are_equal(page_of(field, page), page_of(twin, page)))
                return field->name;
    }
    return NULL;
}
