/* The operator's way to a disk drive's volume. */
#pragma once

#include "devices/device.h"
#include "media/disk/disk.h"

/* NULL unless the device is a disk drive with a volume. */
Disk *device_disk(const Device *device);

/* Before anything but the guest changes what the volume holds, so that the machine can go back. */
bool device_foretell_new_volume(Device *device, Error *error);
