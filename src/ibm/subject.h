/* A machine of the System/360 family, for snapshots and timelines. */
#pragma once

#include "history/snapshot.h"
#include "ibm/system.h"

Subject ibm_subject(IbmSystem *system);

/* Fills in what a machine needs to fit the snapshot. The rest is state, which the snapshot has. */
bool ibm_options_for(Snapshot *snapshot, IbmOptions *options, Error *error);
