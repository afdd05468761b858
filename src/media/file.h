/* Whole files. Errors begin with the file's name. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "core/buffer.h"
#include "core/error.h"

/* Appends the contents. Works on pipes too, and refuses more than `limit` bytes. */
bool file_read(const char *path, size_t limit, Buffer *contents, Error *error);

/* A regular file is replaced whole or left as it was. */
bool file_write(const char *path, const void *bytes, size_t size, Error *error);

/* Fails as file_write would, if that can be told beforehand. It changes nothing. */
bool file_check_writable(const char *path, Error *error);

/* Turns the backslashes of a path from Windows into slashes, unless a file has that very name. */
void file_mend_path(char *path);

/* Writes it all, however many calls that takes. On failure, errno says why. */
bool file_write_all(int descriptor, const void *bytes, size_t size);

/* Like mkstemp, but with the permissions that the user's umask asks for. */
int file_create_beside(const char *path, Buffer *name);

/* Sets the error to the name and errno's text, and returns false. */
bool file_error(const char *path, Error *error);

/* Whether writing to `a` would replace `b`. Either may be NULL, and "-" is standard output. */
bool is_same_file(const char *a, const char *b);
