#include "history/checkpoints.h"

#include <stdlib.h>

#include "core/huge_page.h"

static Media *media_of(const Checkpoints *checkpoints)
{
    return &checkpoints->subject.machine->outside.media;
}

static Buffer *latest_undo(Checkpoints *checkpoints)
{
    size_t count = checkpoints->list.count;

    return count ? &checkpoints->list.items[count - 1].undo : NULL;
}

void checkpoints_free(Checkpoints *checkpoints)
{
    Media *media = media_of(checkpoints);

    for (size_t i = 0; i < checkpoints->list.count; i++)
        buffer_free(&checkpoints->list.items[i].undo);
    free(checkpoints->list.items);
    image_free(&checkpoints->image);
    media_forget_before(media, media_mark(media));
    media->logs_writes = false;
    *checkpoints = (Checkpoints){.subject = checkpoints->subject};
}

void checkpoints_capture(Checkpoints *checkpoints, Buffer *change)
{
    subject_capture(&checkpoints->subject, &checkpoints->image, change, latest_undo(checkpoints));
}

bool checkpoints_apply(Checkpoints *checkpoints, Wire change, Error *error)
{
    if (!image_apply(&checkpoints->image, change, latest_undo(checkpoints)))
        return error_set(error, "damaged: a change makes no sense");
    return subject_load(&checkpoints->subject, &checkpoints->image, error);
}

/* A program that changed megabytes last time will probably do so again. */
static void expect_length(Buffer *undo, size_t length)
{
    if (length < HUGE_PAGE)
        return;
    undo->bytes = memory_reserve(undo->bytes, &undo->capacity, length + HUGE_PAGE, 1);
    huge_page_advise(undo->bytes, undo->capacity);
}

void checkpoints_add(Checkpoints *checkpoints, Moment moment)
{
    Media *media = media_of(checkpoints);

    if (checkpoints->list.count > 1)
        expect_length(latest_undo(checkpoints),
                      checkpoints->list.items[checkpoints->list.count - 2].undo.length);
    checkpoints_capture(checkpoints, NULL);
    if (checkpoints->list.count)
        buffer_shrink(latest_undo(checkpoints));
    ARRAY_PUSH(&checkpoints->list, (Checkpoint){moment, media_take_mark(media), {0}});
    image_begin_epoch(&checkpoints->image);
}

bool checkpoints_return_to(Checkpoints *checkpoints, size_t index, Error *error)
{
    for (size_t i = checkpoints->list.count; i-- > index;) {
        Buffer *undo = &checkpoints->list.items[i].undo;

        image_apply(&checkpoints->image, wire_of(undo), NULL);
        buffer_free(undo);
    }
    checkpoints->list.count = index + 1;
    image_begin_epoch(&checkpoints->image);

    bool has_media =
        media_roll_back(media_of(checkpoints), checkpoints->list.items[index].media_mark, error);

    return subject_load(&checkpoints->subject, &checkpoints->image, error) && has_media;
}

size_t checkpoints_bytes_held(const Checkpoints *checkpoints)
{
    size_t bytes = 0;

    for (size_t i = 0; i < checkpoints->list.count; i++)
        bytes += checkpoints->list.items[i].undo.length;
    return bytes;
}

/* The first and the last stay. There are at least three. */
void checkpoints_thin(Checkpoints *checkpoints)
{
    Checkpoint *list = checkpoints->list.items;
    size_t last = checkpoints->list.count - 1;
    size_t chosen = 1;
    double least = 1;

    for (size_t i = 1; i < last; i++) {
        uint64_t gap = list[i + 1].moment.instructions - list[i - 1].moment.instructions;
        uint64_t age = list[last].moment.instructions - list[i - 1].moment.instructions;
        double loss = (double)gap / (double)(age + 1);

        if (loss < least) {
            least = loss;
            chosen = i;
        }
    }
    delta_merge(&checkpoints->image, &list[chosen - 1].undo, &list[chosen].undo);
    buffer_free(&list[chosen].undo);
    ARRAY_REMOVE(&checkpoints->list, chosen, 1);
}

void checkpoints_drop_oldest(Checkpoints *checkpoints)
{
    buffer_free(&checkpoints->list.items[0].undo);
    ARRAY_REMOVE(&checkpoints->list, 0, 1);
    media_forget_before(media_of(checkpoints), checkpoints->list.items[0].media_mark);
}
