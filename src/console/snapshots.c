/* The part of console/history.h that reads and writes whole machines. */
#include <string.h>

#include "console/history.h"
#include "console/ibm/ibm_target.h"
#include "console/univac/univac_target.h"
#include "ibm/subject.h"
#include "univac/subject.h"

static Subject subject_of(const Target *target)
{
    return target->ops->subject(target);
}

static Posture posture_of(const Session *session)
{
    if (!session->timeline || !timeline_is_held(session->timeline))
        return POSTURE_FREE;
    return session->held_by_step ? POSTURE_HELD_BY_STEP : POSTURE_HELD;
}

static void take_posture(Session *session, Posture posture)
{
    if (posture != POSTURE_FREE)
        session_hold(session);
    session->held_by_step = posture == POSTURE_HELD_BY_STEP;
}

bool session_snapshot(Session *session, const char *path, Error *error)
{
    Subject subject = subject_of(session->target);
    Posture posture = posture_of(session);

    if (posture != POSTURE_FREE)
        timeline_release(session->timeline);

    bool written = snapshot_write(path, &subject, posture, error);

    if (posture != POSTURE_FREE)
        session_hold(session);
    return written;
}

/* ---- A machine that fits ---- */

static Target *create_target(Snapshot *snapshot, Engine engine, Error *error)
{
    UnivacOptions univac = {.engine = engine};
    IbmOptions ibm = {.engine = engine};
    bool is_univac = snapshot_is_of(snapshot, UNIVAC_NAME);

    if (!(is_univac ? univac_options_for(snapshot, &univac, error)
                    : ibm_options_for(snapshot, &ibm, error)))
        return NULL;

    Target *target =
        is_univac ? univac_target_create(&univac, error) : ibm_target_create(&ibm, error);

    if (!target)
        error_prefix(error, "%s: damaged: ", snapshot->archive.path);
    return target;
}

/* What the user has asked for is never overruled, and a run in progress keeps its machine. */
static bool may_rebuild(const Session *session, const char *misfit)
{
    const SessionOptions *options = &session->options;

    if (session->machine->program_digest || session->advances)
        return false;
    if (strcmp(misfit, SETUP_MACHINE) == 0)
        return !options->has_chosen_machine;
    return strcmp(misfit, "storage_size") != 0 || !options->has_chosen_storage;
}

/* The session's own, or a new one. NULL on failure. */
static Target *fitting_target(Session *session, Snapshot *snapshot, Error *error)
{
    Subject subject = subject_of(session->target);
    Buffer name = {0};
    const char *misfit = subject_misfit(&subject, &snapshot->image, &name);
    bool is_kept = !misfit || !may_rebuild(session, misfit);

    buffer_free(&name);
    if (is_kept)
        return session->target;

    Target *target = create_target(snapshot, session->options.engine, error);

    if (target)
        target->machine->outside.observer = session->machine->outside.observer;
    return target;
}

/* `ferrite ipl` shows the printers that have no file, and so does a machine that comes from it. */
static void show_printers(Session *session)
{
    const Device *device;

    if (!session->options.is_bare)
        return;
    session->shown_printers.count = 0;
    for (size_t i = 0; (device = session->target->ops->device_at(session->target, i)); i++) {
        DeviceArguments arguments = device_arguments(device);

        if (device_class(device) == DEVICE_PRINTER && arguments.count &&
            strcmp(arguments.words[0], "/dev/null") == 0)
            ARRAY_PUSH(&session->shown_printers, device_address(device));
    }
}

/* ---- Restoring ---- */

static bool load_snapshot(Session *session, Snapshot *snapshot, Error *error)
{
    Target *target = fitting_target(session, snapshot, error);

    if (!target)
        return false;

    Subject subject = subject_of(target);
    bool had_timeline = session->timeline != NULL;

    if (!snapshot_restore(snapshot, &subject, error)) {
        if (target != session->target)
            target->ops->destroy(target);
        return false;
    }
    timeline_destroy(session->timeline);
    session->timeline = NULL;
    if (target != session->target)
        session_replace_target(session, target);
    session->halt = STOP_NONE;
    session->is_idle = session->is_stopped_by_key = false;
    show_printers(session);
    if (had_timeline)
        session_keep_history(session);
    return true;
}

static bool restore(Session *session, const char *path, Posture *posture, Error *error)
{
    Snapshot snapshot;
    bool restored = snapshot_read(&snapshot, path, ARCHIVE_SNAPSHOT, error) &&
                    load_snapshot(session, &snapshot, error);

    *posture = snapshot.posture;
    snapshot_free(&snapshot);
    return restored;
}

bool session_restore(Session *session, const char *path, Error *error)
{
    Posture posture;

    if (session->options.record || session->options.replay)
        return error_set(error, "a run that is %s cannot jump to a snapshot",
                         session->options.record ? "being recorded" : "a replay");
    if (!restore(session, path, &posture, error))
        return false;
    take_posture(session, posture);
    return true;
}

/* ---- The options ---- */

/* A deck that the user names has to be the one that was recorded, though the journal has that. */
static bool check_devices(Session *session, const Buffer *given, Error *error)
{
    Subject subject = subject_of(session->target);
    Buffer recorded = {0};

    subject_fingerprint(&subject, &recorded);

    const char *field = fingerprint_difference(wire_of(given), wire_of(&recorded), "device ");

    if (field)
        error_set(error,
                  "%s: the replay has diverged at its start: '%s' is not what it was ('ferrite "
                  "console --replay' uses the recorded media)",
                  session->options.replay, field);
    buffer_free(&recorded);
    return !field;
}

static Ending replay(Session *session, Snapshot *journal, Error *error)
{
    Subject subject = subject_of(session->target);
    Buffer given = {0};
    Target *target = fitting_target(session, journal, error);
    Ending ending = ENDING_BAD_FILE;

    if (!target)
        return ending;
    if (!session->options.is_bare && !journal->posture)
        subject_fingerprint(&subject, &given);
    if (target != session->target) {
        outside_begin_replay(&target->machine->outside);
        session_replace_target(session, target);
    }
    subject = subject_of(target);
    session->timeline = timeline_create(&subject);
    if (timeline_replay(session->timeline, journal, error))
        ending = check_devices(session, &given, error) ? ENDING_NONE : ENDING_DIVERGED;
    show_printers(session);
    buffer_free(&given);
    return ending;
}

static Ending begin_replay(Session *session, Error *error)
{
    Snapshot journal;
    Ending ending = snapshot_read(&journal, session->options.replay, ARCHIVE_JOURNAL, error)
                        ? replay(session, &journal, error)
                        : ENDING_BAD_FILE;

    snapshot_free(&journal);
    return ending;
}

static bool begin_live(Session *session, Error *error)
{
    const SessionOptions *options = &session->options;
    Posture posture = POSTURE_FREE;

    if (options->restore && !restore(session, options->restore, &posture, error))
        return false;
    if (options->record &&
        !timeline_record(session_timeline(session), options->record,
                         options->restore ? POSTURE_RESTORED : POSTURE_FREE, error))
        return false;
    take_posture(session, posture);
    return true;
}

void session_begin_history(Session *session)
{
    Error error;
    Ending ending = session->options.replay       ? begin_replay(session, &error)
                    : begin_live(session, &error) ? ENDING_NONE
                                                  : ENDING_BAD_FILE;

    if (ending) {
        terminal_message(&session->terminal, "%s", error.message);
        session_end(session, ending);
    }
}
