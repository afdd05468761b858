/*
 * Happenings that the automatic operator can answer. Rules written for Hercules wait for its
 * message numbers, so each happening is also offered to them under the numbers that it has there.
 */
#pragma once

#include "console/session.h"

/* For DeviceRoom.hear; the context is the session. */
void news_of_device(void *context, uint16_t address, DeviceNews news);

/* `message` is what the user was told of the processor. */
void news_of_processor(Session *session, const char *message, bool is_disabled_wait);
