/* The device behind ferrite_connect. It has no medium, and no console ever sees it. */
#pragma once

#include "devices/device.h"
#include "ferrite.h"

Device *own_device_create(DeviceRoom *room, uint16_t address, FerriteCommand *handler,
                          void *context);
