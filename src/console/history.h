/* A session's timeline and snapshots: going back, recording, replaying and restoring. */
#pragma once

#include "console/session.h"

/* It is made when it is first needed. */
Timeline *session_timeline(Session *session);

/* The machine can go back to here. It is cheap if it could already. */
void session_keep_history(Session *session);

/* As timeline_begin_change and timeline_end_change. Every command is between the two. */
void session_begin_change(Session *session);
bool session_end_change(Session *session, Error *error);

/* Stops the machine as a debugger does, with no effect on how it goes on. It begins a history. */
void session_hold(Session *session);

/* Lets a held machine go on, or else starts one that is stopped with this key. */
void session_resume(Session *session, PanelKey key);

/* As TargetOps.stop and TargetOps.press. In the past and in a replay, the keys only hold and
 * release. */
void session_stop(Session *session);
bool session_press(Session *session, PanelKey key);

/*
 * Both leave the machine held, and print nothing. They fail if there is no history. `counts` and
 * its context are those of a Guide, and may be NULL.
 */
Arrival session_back(Session *session, uint64_t instructions, Error *error);
Arrival session_reverse(Session *session, bool (*counts)(void *context, StopReason reason),
                        void *context, Error *error);

bool session_snapshot(Session *session, const char *path, Error *error);

/* It may replace the session's target. A failure changes nothing. */
bool session_restore(Session *session, const char *path, Error *error);

/* Carries out --restore, --record and --replay. After a failure, the session has ended. */
void session_begin_history(Session *session);

/* Acts on what machine_run has returned, and gives the reason that the rest should see. */
StopReason session_review_stop(Session *session, StopReason reason);

/* Completes a journal that is being written or replayed, once the session has its ending. */
void session_finish_history(Session *session);
