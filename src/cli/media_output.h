/* Where `ferrite media extract` puts the records of a data set. */
#pragma once

#include "cli/media.h"
#include "media/data_set.h"

/* Feeds the sink. */
typedef bool BlockSource(const void *context, BlockSink *sink, Error *error);

typedef struct Extraction {
    const char *folder; /* NULL if there is one output */
    const char *name;   /* of its file in the folder, and for messages */
    RecordLayout layout;
    BlockSource *source;
    const void *context;
} Extraction;

/* Prints any error. */
ExitStatus media_extract_records(const MediaRequest *request, Extraction extraction);

/* Makes a folder for a name within another, and returns its path in `path`. */
bool media_make_subfolder(const char *folder, const char *name, Buffer *path, Error *error);
