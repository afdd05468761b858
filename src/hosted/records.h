/*
 * Host files as sequences of records. A record is a line of text, unless the file is binary. Here
 * a variable-length record is its data alone. After a failure, the program has been ended.
 */
#pragma once

#include "hosted/hosted.h"
#include "media/output_file.h"
#include "media/text.h"

/* Closed when zeroed. */
typedef struct Reader {
    const DataDefinition *definition;
    bool binary;
    Text text;
    Buffer bytes;
    size_t next; /* line or byte */
} Reader;

/* All who write to one file share one of these, so that their records stay in order. */
typedef struct Writer {
    const DataDefinition *definition;
    uint32_t users;
    OutputFile file;
    Buffer pending;
    uint64_t pending_since; /* as Machine.instructions counts */
    bool line_is_open;      /* the next line may be printed over it */
    bool has_lost_data;
    struct Writer *next;
} Writer;

/* What --carriage-control makes of a record's first character. */
typedef enum FirstCharacter {
    FIRST_IS_DATA,
    FIRST_MAY_CONTROL, /* if it is one of the codes */
    FIRST_CONTROLS,
} FirstCharacter;

/* reader.c. A file is read whole when it is opened. */
bool reader_open(Supervisor *supervisor, Reader *reader, const DataDefinition *definition,
                 RecordFormat format);

/* Leaves the record in supervisor->record. */
ReadResult reader_next(Supervisor *supervisor, Reader *reader, RecordFormat format);
void reader_close(Reader *reader);
void reader_walk_state(Reader *reader, StateWalk *walk);

/* writer.c. NULL on failure. */
Writer *writer_open(Supervisor *supervisor, const DataDefinition *definition, bool append);
/* The same, but a failure does not end the program. */
Writer *writer_find(Supervisor *supervisor, const DataDefinition *definition, bool append,
                    Error *error);
bool writer_put(Supervisor *supervisor, Writer *writer, const uint8_t *record, size_t length,
                FirstCharacter first);

/* Whole lines of UTF-8, such as a dump. */
bool writer_print(Supervisor *supervisor, Writer *writer, const Buffer *lines);
bool writer_flush(Supervisor *supervisor, Writer *writer);

/* Brings every file up to date, with its last line ended. */
bool writers_settle(Supervisor *supervisor);
bool writer_close(Supervisor *supervisor, Writer *writer);
