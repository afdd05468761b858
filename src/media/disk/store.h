/*
 * A disk as a Medium: its units end to end, each filled up with zeros. That is the same for every
 * format and any number of shadow files, so it is what goes back, and what snapshots hold.
 */
#pragma once

#include "core/medium.h"
#include "media/disk/disk.h"

/* The disk has to stay open until the medium is closed. `options` are those that opened it. */
Medium *disk_medium(struct Outside *outside, Disk *disk, DiskOptions options, bool is_writable);
