/* What the operator can do with a 3270 display, whether or not it has a client. */
#pragma once

#include "devices/device.h"
#include "devices/display/keys.h"

/* NULL if the device is no display. */
const Screen *display_screen(const Device *device);

/*
 * These queue keystrokes, which are made as the machine runs, while the keyboard is unlocked. Text
 * goes into the field at the cursor, or else the next one, and a tab in it is the Tab key.
 */
bool display_type(Device *device, const char *text, Error *error);
bool display_press(Device *device, Key key, Error *error);
