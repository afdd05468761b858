/* What a tape holds: its files, and with IBM standard labels, its data sets. */
#pragma once

#include "core/memory.h"
#include "media/data_set.h"
#include "media/progress.h"
#include "media/tape.h"

/* A data set between its labels, or else the blocks before a tape mark. */
typedef struct TapeFile {
    char name[NAME_ROOM]; /* empty without labels */
    RecordLayout layout;
    char created[NAME_ROOM]; /* year and day */
    uint64_t first_item;     /* blocks and tape marks before its data */
    uint64_t blocks;
    uint64_t bad_blocks;
    uint64_t bytes;
    size_t smallest;
    size_t largest;
    bool has_trailer;
    bool continues;          /* on another reel */
    uint64_t counted_blocks; /* in the trailer, modulo a million */
} TapeFile;

typedef struct TapeMap {
    bool has_labels;
    char serial[NAME_ROOM];
    char owner[NAME_ROOM];
    ARRAY(TapeFile) files;
} TapeMap;

/* Reads the whole tape. After a failure the map has what came before it. free(files.items). */
bool tape_map(Tape *tape, TapeMap *map, Progress *progress, Error *error);

bool tape_file_read(Tape *tape, const TapeFile *file, BlockSink *sink, Error *error);

/* Writes what IEHINITT does: a volume label, an empty header label and a tape mark. */
bool tape_write_labels(Tape *tape, const char *serial, Error *error);
