/* What media_disk.c and media_vtoc.c share. */
#pragma once

#include "cli/media.h"
#include "media/disk/vtoc.h"

typedef ExitStatus DiskAction(const MediaRequest *request, Disk *disk);

DiskAction media_list_volume;
DiskAction media_check_volume;
DiskAction media_extract_from_volume;

/* Prints the start of a line. */
void media_describe_disk(const Disk *disk);
