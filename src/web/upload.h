/* Where a file from the page is kept: under its own name, alone in a new private folder. */
#pragma once

#include "core/buffer.h"

/* Returns the descriptor, or -1. Any name is made into a harmless one. */
int upload_create(const char *name, Buffer *path, Error *error);

/* Removes the file and its folder. */
void upload_remove(const char *path);
