/* Finding the files that start a system, in a folder that was made for Hercules. */
#pragma once

#include <stdbool.h>

#include "core/buffer.h"
#include "core/error.h"

/*
 * Looks in the current folder: for $HERCULES_CNF, hercules.cnf, or the one configuration file,
 * there or in conf/, that sets the size of storage.
 */
bool folder_find_configuration(Buffer *path, Error *error);

/* $HERCULES_RC or hercules.rc; if `searches`, then also scripts/ipl.rc. NULL if there is none. */
const char *folder_find_startup(bool searches);
