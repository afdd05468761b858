/*
 * An EXEC 8 file as a host file: its words from sector 0, as Fieldata text in numbered lines
 * between @ELT and @EOF. This is how the surviving programs were sent about, in files named *.TXT.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/buffer.h"
#include "core/error.h"
#include "media/fieldata.h"
#include "media/text.h"

enum {
    SECTOR_WORDS = 28,
};

typedef struct WordFile {
    WordArray words; /* as far as they are sound */
    Error damage;    /* empty, or the name, the line and why the words stop early */
    Error warning;   /* empty, or about something that has done no harm */
} WordFile;

/* `bytes` is a file or its start. */
bool word_file_recognise(const uint8_t *bytes, size_t size);

/* False if the text is not of this kind. */
bool word_file_decode(WordFile *file, const char *name, const Text *text);

/* Damage is no failure. Errors begin with the file's name. */
bool word_file_read(WordFile *file, const char *path, Error *error);
void word_file_free(WordFile *file);

/* Appends the host's form of a file that EXEC 8 knows as `name`. */
void word_file_encode(const char *name, const uint64_t *words, size_t count, Buffer *text);
