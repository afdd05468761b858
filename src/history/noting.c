/* The present: what comes in is noted in the journal. */
#include <inttypes.h>

#include "history/timeline_parts.h"

/* In nanoseconds. */
enum {
    CLOCK_STEP = 1000,   /* two instructions never read the same microsecond */
    CLOCK_LAG = 1000000, /* that a machine which does not read the clock may have */
    FLUSH_INTERVAL = 100000000,
    CHECK_INTERVAL = 1000000000,
};

static void note_at(Timeline *timeline, Moment moment, Entry entry)
{
    entry.tick = moment.tick;
    entry.instructions = moment.instructions;
    entry.follows_turn = moment.has_turned;
    journal_add(&timeline->journal, entry);
    timeline->next_entry++;
}

static void note(Timeline *timeline, Entry entry)
{
    note_at(timeline, timeline_now(timeline), entry);
    if (!entry_is_asked_for(&entry))
        timeline->turned_tick = NEVER;
}

/* ---- Time ---- */

static void note_time(Timeline *timeline, EntryKind kind, uint64_t time)
{
    Clock *clock = &timeline->machine->clock;

    /* What is kept lazily must not depend on whether the run happened to pause here. */
    if (kind == ENTRY_TIME)
        timeline->machine->ops->settle(timeline->machine);
    note(timeline, (Entry){.kind = kind, .value = time - clock->time});
    clock->time = time;
}

void note_reading(Timeline *timeline)
{
    const Clock *clock = &timeline->machine->clock;
    uint64_t time;

    if (timeline->read_tick == clock_ticks(clock))
        return;
    do
        time = clock_host_time(clock);
    while (time - clock->time < CLOCK_STEP);
    timeline->read_tick = clock_ticks(clock);
    note_time(timeline, ENTRY_READING, time);
}

static void note_time_if_it_matters(Timeline *timeline, uint64_t host_time)
{
    const Clock *clock = &timeline->machine->clock;
    uint64_t time = host_time - clock->host_origin;
    uint64_t due = clock->timer_events ? clock->timer_events->due : NEVER;

    if (clock->kind == CLOCK_KIND_HOST && time > clock->time &&
        time >= MIN(due, clock->time + CLOCK_LAG))
        note_time(timeline, ENTRY_TIME, time);
}

bool note_answer(Timeline *timeline, Informant *inform, void *context, Buffer *answer)
{
    Entry entry = {.kind = ENTRY_ANSWER, .value = inform(context, answer)};

    buffer_append(&entry.data, answer->bytes, answer->length);
    note(timeline, entry);
    return entry.value;
}

/* ---- Keeping the file up to date ---- */

void note_check(Timeline *timeline)
{
    Entry entry = {.kind = ENTRY_CHECK};

    timeline->machine->ops->settle(timeline->machine);
    subject_fingerprint(&timeline->checkpoints.subject, &entry.data);
    note(timeline, entry);
}

static void flush(Timeline *timeline)
{
    journal_flush(&timeline->journal);
    if (!timeline->checkpoints.list.count)
        journal_drop_before(&timeline->journal, timeline->next_entry);
}

void note_what_is_due(Timeline *timeline, uint64_t host_time)
{
    note_time_if_it_matters(timeline, host_time);
    if (!timeline->journal.path || host_time < timeline->next_flush)
        return;
    timeline->next_flush = host_time + FLUSH_INTERVAL;
    if (host_time < timeline->next_check) {
        note(timeline, (Entry){.kind = ENTRY_MARK});
    } else {
        timeline->next_check = host_time + CHECK_INTERVAL;
        note_check(timeline);
    }
    flush(timeline);
}

/* A mark cannot be in the middle of a turn, so a machine that waits there gets one before it. */
void note_rest(Timeline *timeline)
{
    const Outside *outside = &timeline->machine->outside;
    Moment start = timeline->last_turn;

    start.has_turned = false;
    if (outside->is_asking && start.entry == timeline->next_entry)
        note_at(timeline, start, (Entry){.kind = ENTRY_MARK});
    else if (!outside->is_asking && !outside_is_repeating(outside) && !timeline->is_held)
        note(timeline, (Entry){.kind = ENTRY_MARK});
    flush(timeline);
}

/* ---- Changes ---- */

void note_coming_change(Timeline *timeline)
{
    Machine *machine = timeline->machine;
    Media *media = &machine->outside.media;

    if (!timeline->is_held && !outside_is_repeating(&machine->outside) &&
        machine->clock.kind == CLOCK_KIND_HOST)
        note_time(timeline, ENTRY_TIME, clock_host_time(&machine->clock));
    machine->ops->settle(machine);
    if (machine->outside.is_replay && !timeline->is_held)
        timeline_checkpoint(timeline); /* to undo it */
    else
        checkpoints_capture(&timeline->checkpoints, NULL);
    timeline->expects_change = true;
    timeline->is_operators_change = false;
    timeline->change_mark = media_take_mark(media);
}

void timeline_begin_change(Timeline *timeline)
{
    timeline_end_change(timeline, &(Error){0});
    note_coming_change(timeline);
    timeline->is_operators_change = true;
}

/* Each is the file's name and final size, and what is now where the write went. */
static void put_writes(const Media *media, uint64_t mark, Buffer *wire)
{
    for (size_t i = mark - media->first_mark; i < media->log.count; i++) {
        const MediumUndo *write = &media->log.items[i];
        const MediumFile *file = write->file;
        size_t size = MIN(write->length, file->size - MIN(write->offset, file->size));

        wire_put_text(wire, file->path);
        wire_put_number(wire, file->size);
        wire_put_number(wire, write->offset);
        wire_put_number(wire, size);
        medium_file_read(file, write->offset, buffer_extend(wire, size), size, &(Error){0});
    }
}

static void note_change(Timeline *timeline, const Buffer *delta, uint64_t mark)
{
    Entry entry = {.kind = ENTRY_CHANGE, .value = timeline->is_operators_change};

    wire_put_bytes(&entry.data, delta->bytes, delta->length);
    put_writes(&timeline->machine->outside.media, mark, &entry.data);
    note(timeline, entry);
}

void make_this_the_present(Timeline *timeline)
{
    Machine *machine = timeline->machine;

    if (machine->outside.tense != TENSE_PRESENT || timeline->is_held)
        clock_resume(&machine->clock);
    journal_drop_from(&timeline->journal, timeline->next_entry);
    machine->outside.tense = TENSE_PRESENT;
    if (timeline->is_held)
        note_change(timeline, &timeline->hold, media_mark(&machine->outside.media));
    timeline->is_held = false;
}

static bool refuse_change(Timeline *timeline, const Buffer *delta, Error *error)
{
    bool was_held = timeline->is_held;

    timeline_return_to(timeline, timeline->checkpoints.list.count - 1, error);
    if (was_held)
        timeline_hold(timeline);
    return error_set(
        error, "the replay would diverge at instruction %" PRIu64 ": this changes '%s'",
        timeline->machine->instructions, delta->length ? delta_first_name(delta) : "a medium");
}

bool timeline_end_change(Timeline *timeline, Error *error)
{
    Outside *outside = &timeline->machine->outside;
    Media *media = &outside->media;
    Buffer delta = {0};
    bool is_allowed = true;

    if (!timeline->expects_change)
        return true;
    timeline->expects_change = false;
    checkpoints_capture(&timeline->checkpoints, &delta);
    if (delta.length || media_mark(media) > timeline->change_mark) {
        is_allowed = !outside->is_replay || refuse_change(timeline, &delta, error);
        if (is_allowed) {
            make_this_the_present(timeline);
            journal_save_media(&timeline->journal, media);
            note_change(timeline, &delta, timeline->change_mark);
        }
    }
    if (!timeline->checkpoints.list.count) {
        media_forget_before(media, media_mark(media));
        media->logs_writes = false;
    }
    buffer_free(&delta);
    return is_allowed;
}

/* ---- Recording ---- */

bool timeline_record(Timeline *timeline, const char *path, Posture posture, Error *error)
{
    Buffer start = {0};
    bool has_begun =
        media_spare(&timeline->machine->outside.media, path, error) &&
        snapshot_append(&start, ARCHIVE_JOURNAL, &timeline->checkpoints.subject, posture, error) &&
        journal_create(&timeline->journal, path, &start, error);

    buffer_free(&start);
    return has_begun;
}

bool timeline_is_recording(const Timeline *timeline)
{
    return timeline->journal.path != NULL;
}

bool timeline_finish_recording(Timeline *timeline, const char *ending, Error *error)
{
    timeline_end_change(timeline, error);
    make_this_the_present(timeline);
    note_check(timeline);
    return journal_close(&timeline->journal, ending, error);
}
