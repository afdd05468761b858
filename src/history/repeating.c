/* The past, and replays: what came in is taken from the journal. */
#include <inttypes.h>

#include "history/saved_media.h"
#include "history/timeline_parts.h"

#define LARGEST_MEDIUM (UINT64_C(1) << 40)

static const Entry *next_entry(const Timeline *timeline)
{
    return journal_entry(&timeline->journal, timeline->next_entry);
}

/* ---- Divergence ---- */

static bool has_diverged(const Timeline *timeline)
{
    return *timeline->divergence.message;
}

static bool diverge(Timeline *timeline, const Error *cause)
{
    uint64_t count = timeline->machine->instructions;

    if (has_diverged(timeline))
        return false;
    timeline->divergence = *cause;
    if (!timeline->machine->outside.is_replay)
        return error_prefix(&timeline->divergence,
                            "the run does not repeat itself, at instruction %" PRIu64 ": ", count);
    return error_prefix(&timeline->divergence,
                        "the replay has diverged at instruction %" PRIu64
                        ", and last agreed at %" PRIu64 ": ",
                        count, MIN(timeline->last_check.instructions, count));
}

/* Without a file to be true to, the machine can go on from here. */
static StopReason report_divergence(Timeline *timeline)
{
    if (!timeline->machine->outside.is_replay)
        make_this_the_present(timeline);
    return STOP_DIVERGED;
}

const char *timeline_divergence(const Timeline *timeline)
{
    return timeline->divergence.message;
}

/* ---- What the machine asks for ---- */

static void pass_time(Timeline *timeline, const Entry *entry)
{
    Clock *clock = &timeline->machine->clock;

    clock->time = MIN(clock->time + entry->value, INT64_MAX);
}

void repeat_readings(Timeline *timeline, uint64_t last_tick)
{
    for (const Entry *entry;
         (entry = next_entry(timeline)) && entry->kind == ENTRY_READING && entry->tick <= last_tick;
         timeline->next_entry++)
        pass_time(timeline, entry);
}

bool repeat_answer(Timeline *timeline, Buffer *answer)
{
    const Entry *entry = next_entry(timeline);

    if (!entry || entry->kind != ENTRY_ANSWER ||
        entry->tick != clock_ticks(&timeline->machine->clock)) {
        clock_end_slice(&timeline->machine->clock);
        return diverge(timeline, &(Error){"the program reads where it did not before"});
    }
    buffer_append(answer, entry->data.bytes, entry->data.length);
    timeline->next_entry++;
    return entry->value;
}

/* ---- What comes between turns ---- */

static bool repeat_write(Media *media, Wire *wire, Error *error)
{
    const char *path = wire_text(wire);
    uint64_t size = wire_number(wire, LARGEST_MEDIUM);
    uint64_t offset = wire_number(wire, LARGEST_MEDIUM);
    Wire bytes = wire_bytes(wire);

    if (wire->has_failed)
        return error_set(error, "damaged: a change makes no sense");

    MediumFile *file = media_hold(media, path, MEDIUM_UPDATE, error);
    bool written = file && medium_file_write(media, file, offset, bytes.bytes, bytes.size, error) &&
                   medium_file_resize(media, file, size, error);

    if (file)
        medium_file_release(media, file, &(Error){0});
    return written;
}

static bool repeat_change(Timeline *timeline, const Entry *entry, Error *error)
{
    Machine *machine = timeline->machine;
    Checkpoints *checkpoints = &timeline->checkpoints;
    Wire wire = wire_of(&entry->data);
    Wire delta = wire_bytes(&wire);
    bool good = true;

    checkpoints_capture(checkpoints, NULL);
    while (good && wire.size)
        good = repeat_write(&machine->outside.media, &wire, error);
    if (good && checkpoints_apply(checkpoints, delta, error))
        return true;
    diverge(timeline, error);
    timeline_return_to(timeline, checkpoints->list.count - 1, &(Error){0});
    return false;
}

static bool repeat_check(Timeline *timeline, const Entry *entry, Error *error)
{
    Buffer own = {0};

    subject_fingerprint(&timeline->checkpoints.subject, &own);

    const char *field = fingerprint_difference(wire_of(&own), wire_of(&entry->data), "");
    bool agrees = !field || error_set(error, "'%s' is not what it was", field);

    if (agrees)
        timeline->last_check = timeline_now(timeline);
    buffer_free(&own);
    return agrees;
}

static bool repeat_entry(Timeline *timeline, const Entry *entry, Error *error)
{
    Moment now = timeline_now(timeline);

    if (entry->kind == ENTRY_ANSWER)
        return error_set(error, "the program does not read where it did before");
    if (entry->tick != now.tick || entry->instructions != now.instructions)
        return error_set(error, "it had got to instruction %" PRIu64 " by this time before",
                         entry->instructions);
    if (entry->kind != ENTRY_MARK)
        timeline->machine->ops->settle(timeline->machine);
    if (entry->kind == ENTRY_TIME)
        pass_time(timeline, entry);
    if (entry->kind == ENTRY_CHANGE)
        return repeat_change(timeline, entry, error);
    return entry->kind != ENTRY_CHECK || repeat_check(timeline, entry, error);
}

static bool is_due(const Entry *entry, Moment now)
{
    if (entry->tick != now.tick)
        return entry->tick < now.tick;
    return !entry_is_asked_for(entry) && (now.has_turned || !entry->follows_turn);
}

/* Capturing makes the components write out what they have buffered, which is not wanted twice. */
static void reach_present(Timeline *timeline)
{
    checkpoints_capture(&timeline->checkpoints, NULL);
    timeline->machine->outside.tense = TENSE_PRESENT;
    clock_resume(&timeline->machine->clock);
}

StopReason repeat_what_is_due(Timeline *timeline)
{
    const Outside *outside = &timeline->machine->outside;
    const Destination *destination = &timeline->destination;
    Error error;

    while (!has_diverged(timeline)) {
        uint64_t tick = clock_ticks(&timeline->machine->clock);

        if (tick)
            repeat_readings(timeline, tick - 1);

        Moment now = timeline_now(timeline);
        const Entry *entry = next_entry(timeline);

        if (destination->has_moment && !moment_precedes(now, destination->moment))
            return STOP_INSTRUCTION_LIMIT;
        if (outside->tense != TENSE_PRESENT && !moment_precedes(now, timeline->present))
            reach_present(timeline);
        if (!entry)
            return outside->is_replay ? STOP_REPLAY_ENDED : STOP_NONE;
        if (!is_due(entry, now))
            return STOP_NONE;
        if (repeat_entry(timeline, entry, &error)) {
            timeline->next_entry++;
            timeline->turned_tick = NEVER;
        } else {
            diverge(timeline, &error);
        }
    }
    return report_divergence(timeline);
}

uint64_t ticks_to_repeat(Timeline *timeline)
{
    const Entry *entry;
    uint64_t now = clock_ticks(&timeline->machine->clock);

    timeline->next_cut = MAX(timeline->next_cut, timeline->next_entry);
    while ((entry = journal_entry(&timeline->journal, timeline->next_cut)) &&
           entry_is_asked_for(entry))
        timeline->next_cut++;

    uint64_t tick = entry && !has_diverged(timeline) ? entry->tick : now;

    /* It is behind something that the machine has failed to ask for, and is soon found overdue. */
    if (tick <= now && timeline->next_cut > timeline->next_entry)
        return 1;
    if (timeline->machine->outside.tense != TENSE_PRESENT)
        tick = MIN(tick, timeline->present.tick);
    if (timeline->destination.has_moment)
        tick = MIN(tick, timeline->destination.moment.tick);
    return tick - MIN(tick, now);
}

/* ---- Replaying ---- */

bool timeline_replay(Timeline *timeline, Snapshot *journal, Error *error)
{
    const Subject *subject = &timeline->checkpoints.subject;
    const Archive *archive = &journal->archive;
    SavedMedia saved = {0};
    bool is_ready = snapshot_fits(journal, subject, error) &&
                    journal_read(&timeline->journal, archive, &timeline->recorded_ending, error) &&
                    saved_media_imitate(&saved, archive, &subject->machine->outside, error) &&
                    (subject_load(subject, &journal->image, error) ||
                     error_prefix(error, "%s: ", archive->path)) &&
                    saved_media_finish(&saved, error);

    saved_media_end(&saved, is_ready);
    if (is_ready) {
        timeline->last_check = timeline_now(timeline);
        timeline_keep_history(timeline);
    }
    return is_ready;
}

const char *timeline_recorded_ending(const Timeline *timeline)
{
    return buffer_text(&timeline->recorded_ending);
}

bool timeline_is_at_last_tick(const Timeline *timeline)
{
    const Journal *journal = &timeline->journal;

    return !next_entry(timeline) || journal_entry(journal, journal_end(journal) - 1)->tick ==
                                        clock_ticks(&timeline->machine->clock);
}
