/* An 1100/80, for snapshots and timelines. */
#pragma once

#include "history/snapshot.h"
#include "univac/system.h"

#define UNIVAC_NAME "u1100"

Subject univac_subject(UnivacSystem *system);

/* Fills in what a machine needs to fit the snapshot. */
bool univac_options_for(Snapshot *snapshot, UnivacOptions *options, Error *error);
